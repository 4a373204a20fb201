//! Runs the recipes of `docs/integration.md`.

use serde_json::Value;

use crate::{recommend, with};

#[test]
fn every_recipe_gives_the_order_that_it_states() {
    let page = include_str!("../../docs/integration.md");
    let section = page.split("\n## ").find(|section| section.starts_with("Recipes")).unwrap();
    let parts: Vec<_> = section.split("\n### ").collect();
    let fields = |part: &str| -> Value {
        let block = part.split("```").nth(1).unwrap();
        serde_json::from_str(block.strip_prefix("json").unwrap()).unwrap()
    };
    assert_eq!(parts.len(), 5);
    for part in &parts {
        let reply = recommend(&with(&fields(parts[0]), fields(part)));
        let [order] = &reply["orders"].as_array().unwrap()[..] else { panic!("{reply}") };
        let stated =
            format!("orders {} from `{}`", order["quantity"], order["supplier"].as_str().unwrap());
        assert!(part.replace('\n', " ").contains(&stated), "it {stated}: {part}");
    }
}
