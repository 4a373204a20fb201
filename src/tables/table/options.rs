//! The choices that settle what a file leaves open.

use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;

use super::dates::DateOrder;
use super::limits::Limits;
use super::numbers::Mark;
use crate::tables::Listener;

#[derive(Clone)]
pub struct Reading {
    pub renamings: Vec<Renaming>,
    /// The headers of columns to leave out.
    pub ignored: Vec<String>,
    pub decimal: Option<Mark>,
    pub date_order: Option<DateOrder>,
    /// For files that are not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// Whether `id` beside a column of locations names the product, and not the row.
    pub is_by_location: bool,
    pub limits: Limits,
    pub listener: Arc<dyn Listener>,
}

/// Reads the column `header` as `name`, in every table that has it.
#[derive(Clone)]
pub struct Renaming {
    pub name: String,
    pub header: String,
    pub(super) used: Arc<OnceLock<()>>,
}

impl Renaming {
    pub fn new(name: &str, header: &str) -> Self {
        Self { name: name.into(), header: header.into(), used: Arc::default() }
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        match text.split_once('=').map(|(name, header)| (name.trim(), header.trim())) {
            Some((name, header)) if !name.is_empty() && !header.is_empty() => {
                Ok(Self::new(name, header))
            }
            _ => Err("write NAME=HEADER, as in on_hand=Stock".into()),
        }
    }
}

pub fn encoding(name: &str) -> Result<&'static Encoding, String> {
    let name = name.to_lowercase();
    let label = match name.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "use a name such as windows-1252, windows-1251, gbk or shift_jis".into())
}

impl Reading {
    /// With nothing settled.
    pub fn new(listener: Arc<dyn Listener>) -> Self {
        let (renamings, ignored, decimal, date_order, encoding, limits) = Default::default();
        Self {
            renamings,
            ignored,
            decimal,
            date_order,
            encoding,
            is_by_location: false,
            limits,
            listener,
        }
    }

    /// Whether the user has said which column has this name.
    pub fn has_chosen(&self, name: &str) -> bool {
        self.renamings.iter().any(|each| super::is_among(&each.name, &[name]))
    }

    pub fn note(&self, message: impl Display) {
        self.listener.note(message.to_string());
    }

    /// Call it once all tables are open: a mistyped header must not pass for an absent column.
    pub fn check_used(&self) -> Result<(), String> {
        match self.renamings.iter().find(|renaming| renaming.used.get().is_none()) {
            Some(Renaming { name, header, .. }) => Err(format!(
                "--column {name}={header}: no table has a column \"{header}\"; check its spelling"
            )),
            None => Ok(()),
        }
    }
}
