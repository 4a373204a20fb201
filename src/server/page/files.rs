//! The page's files, built into the binary.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::body::Bytes;

use crate::charts;

macro_rules! embed {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("web/", $name)))),*] };
}

pub const INDEX: &str = include_str!("web/index.html");

/// Names under `/page/`, with their text.
pub const SOURCES: &[(&str, &str)] = embed![
    "api.js",
    "blocks.js",
    "charts.js",
    "dom.js",
    "files/columns.js",
    "files/contents.js",
    "files/files.css",
    "files/json.js",
    "files/panel.js",
    "files/picker.js",
    "files/settings.js",
    "form/codecs.js",
    "form/controls.js",
    "form/forecast.js",
    "form/form.css",
    "form/form.js",
    "form/groups.js",
    "form/item.js",
    "format.js",
    "icon.svg",
    "layout.css",
    "list/card.js",
    "list/detail.js",
    "list/example.json",
    "list/figures.js",
    "list/list.css",
    "list/network.js",
    "list/plan.js",
    "list/pricing.js",
    "list/product.js",
    "list/review.js",
    "list/row.js",
    "list/sheet.js",
    "list/supplier.js",
    "list/view.js",
    "main.js",
    "order/charts.js",
    "order/example.json",
    "order/shelf-life.js",
    "order/view.js",
    "pointer.js",
    "promotion/example.json",
    "promotion/plan.js",
    "promotion/view.js",
    "request-panel.js",
    "results.css",
    "simulation/example.json",
    "simulation/report.js",
    "simulation/view.js",
    "workbench.js",
];

/// Prepared at the first visit, so a service whose page is never opened holds none of it.
pub static CHART_SCRIPT: LazyLock<File> = LazyLock::new(|| {
    let gzip = Some(Bytes::from_static(charts::SCRIPT_GZIP));
    File { gzip, ..File::new("plotly.min.js", charts::script()) }
});

#[derive(Clone)]
pub struct File {
    pub content_type: &'static str,
    pub etag: String,
    pub body: Bytes,
    pub gzip: Option<Bytes>,
}

impl File {
    pub fn new(name: &str, body: impl Into<Bytes>) -> Self {
        let body = body.into();
        let content_type = match name.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("json") => "application/json",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        };
        let mut hasher = DefaultHasher::new();
        body.hash(&mut hasher);
        // Weak, because it also stands for the gzip.
        Self { content_type, etag: format!("W/\"{:x}\"", hasher.finish()), body, gzip: None }
    }
}
