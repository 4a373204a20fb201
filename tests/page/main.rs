//! How the page's files are served. What they do in a browser is tested by `.ci/checks/page.sh`.

#[path = "../common/mod.rs"]
mod common;

use std::fs;
use std::io::read_to_string;
use std::path::{Path, PathBuf};

use common::Server;
use flate2::read::GzDecoder;

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn every_source_file_is_served_with_its_type() {
    let server = Server::start();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/server/page/web");
    for path in files_under(&root) {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        let kind = match path.extension().and_then(|extension| extension.to_str()) {
            _ if name == "types.js" => continue,
            Some("html") => "text/html",
            Some("css") => "text/css",
            Some("js") => "text/javascript",
            Some("json") => "application/json",
            Some("svg") => "image/svg+xml",
            _ => continue,
        };
        let route = if name == "index.html" { "/".into() } else { format!("/page/{name}") };
        let response = server.get(&route);
        assert_eq!(response.status(), 200, "add {name} to SOURCES");
        assert!(response.headers()["content-type"].to_str().unwrap().starts_with(kind), "{name}");
        assert!(response.text().unwrap() == fs::read_to_string(&path).unwrap(), "{name}");
    }
    assert_eq!(server.get("/page/missing.js").status(), 404);
}

#[test]
fn the_policy_allows_no_inline_script_and_no_other_site() {
    let response = Server::start().get("/");
    let policy = response.headers()["content-security-policy"].to_str().unwrap();
    assert!(policy.starts_with("default-src 'none'; script-src 'self';"), "{policy}");
    assert!(["unsafe", "*", "http"].iter().all(|opening| !policy.contains(opening)), "{policy}");
}

#[test]
fn the_chart_script_is_plotly_alone_and_comes_as_gzip_on_request() {
    let server = Server::start();
    let plain = server.get("/page/plotly.min.js").text().unwrap();
    assert!(plain[..40].contains("plotly.js (basic") && plain.trim_end().ends_with("}));"));

    let request = server.client.get(format!("{}/page/plotly.min.js", server.url));
    let response = request.header("accept-encoding", "br, gzip").send().unwrap();
    assert_eq!(response.headers()["content-encoding"], "gzip");
    let packed = response.bytes().unwrap();
    assert!(packed.len() < plain.len() / 2);
    assert!(read_to_string(GzDecoder::new(&packed[..])).unwrap() == plain);
}

#[test]
fn a_file_is_sent_again_only_if_it_differs() {
    let server = Server::start();
    let etag = server.get("/page/main.js").headers()["etag"].clone();
    let status = |path: &str| {
        let request = server.client.get(format!("{}{path}", server.url));
        request.header("if-none-match", &etag).send().unwrap().status()
    };
    assert_eq!(status("/page/main.js"), 304);
    assert_eq!(status("/page/api.js"), 200);
}
