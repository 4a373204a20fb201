//! Runs the README's request.

use serde_json::Value;

use crate::common::Server;

/// Whether `whole` holds all that `part` shows.
fn shows_part_of(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Object(fields), _) => {
            fields.iter().all(|(name, value)| shows_part_of(value, &whole[name]))
        }
        _ => part == whole,
    }
}

#[test]
fn the_request_in_the_readme_gets_the_reply_in_the_readme() {
    let readme = include_str!("../../README.md");
    let curl = readme.lines().find(|line| line.starts_with("curl ")).unwrap();
    let after = |start| curl.split(' ').find_map(|word| word.strip_prefix(start)).unwrap();
    let body = std::fs::read(after("@")).unwrap();
    let reply: Value = Server::start().send(after("http://127.0.0.1:8080"), body).json().unwrap();

    let shown = readme.split("```json").nth(1).unwrap().split("```").next().unwrap();
    let shown: Value = serde_json::from_str(shown).unwrap();
    assert!(shown["quantity"].is_number() && shows_part_of(&shown, &reply), "{reply:#}");
}
