//! Imports point up the architecture page's table, never down.

use std::fs;
use std::path::{Path, PathBuf};

const ORDER_STEPS: [&str; 7] =
    ["horizon", "program", "rollout", "decision", "explain", "methods", "quotes"];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

/// The names that a path starts with: one, or several in braces.
fn first_names(path: &str) -> impl Iterator<Item = &str> {
    let members = path.strip_prefix('{').map(|list| list.split(';').next().unwrap());
    let starts = members.map_or(vec![path], |list| list.split(',').collect());
    starts
        .into_iter()
        .filter_map(|start| start.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next())
}

/// No layer in `folder` may name a later one after `prefix`. Tests and comments may.
fn assert_layered(folder: &str, prefix: &str, layers: &[&str]) {
    for (rank, layer) in layers.iter().enumerate() {
        let files = sources(&Path::new(folder).join(layer));
        assert!(!files.is_empty(), "{layer} has no source");
        for file in files.iter().filter(|file| !file.ends_with("testing.rs")) {
            let text = fs::read_to_string(file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
            let code: String = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            for name in code.split(prefix).skip(1).flat_map(first_names) {
                assert!(!layers[rank + 1..].contains(&name), "{file:?} imports {name}");
            }
        }
    }
}

#[test]
fn modules_import_only_from_those_above_them() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| module")).skip(2);
    let cells = table.map_while(|line| line.split('|').nth(1));
    let layers: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    for entry in fs::read_dir("src").unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(["lib", "main"].contains(&name) || layers.contains(&name), "{name} is not listed");
    }
    assert_layered("src", "crate::", &layers);
}

#[test]
fn the_order_engines_steps_import_only_from_earlier_ones() {
    assert_layered("src/order", "order::", &ORDER_STEPS);
}
