//! The manual's requests run, what it quotes of their replies is true, and its links lead somewhere.

use std::path::{Path, PathBuf};

use crate::common::Server;

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let files = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|path| path.is_file()).chain(["README.md".into()]);
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

#[test]
fn each_sections_request_gets_the_reply_that_it_quotes() {
    let (server, mut quotes) = (Server::start(), 0);
    for (path, text) in pages() {
        for section in text.split("\n## ") {
            let after =
                |start| section.split_whitespace().find_map(|word| word.strip_prefix(start));
            let (Some(file), Some(route)) =
                (after("@examples/"), after("http://127.0.0.1:8080/v1/"))
            else {
                continue;
            };
            let body = std::fs::read(Path::new("examples").join(file)).unwrap();
            let reply = server.send(&format!("/v1/{route}"), body);
            assert_eq!(reply.status(), 200, "{path:?}");
            let reply = reply.text().unwrap().replace("\\\"", "\"");
            let quote: Vec<_> =
                section.lines().filter_map(|line| line.strip_prefix("> ")).collect();
            assert!(reply.contains(&quote.join(" ")), "{path:?} quotes {quote:?} of {reply}");
            quotes += usize::from(!quote.is_empty());
        }
    }
    assert!(quotes >= 4, "{quotes}");
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |line: &str| {
        let title = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
        Some(
            title
                .replace(|c: char| !c.is_alphanumeric() && !" -".contains(c), "")
                .replace(' ', "-"),
        )
    };
    for (path, text) in pages() {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{path:?}: {link}");
            if !heading.is_empty() {
                let page = std::fs::read_to_string(target).unwrap();
                assert!(
                    page.lines().filter_map(anchor).any(|own| own == heading),
                    "{path:?}: {link}"
                );
            }
        }
    }
}
