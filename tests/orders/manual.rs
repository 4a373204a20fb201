//! Runs the worked examples of `docs/orders.md`.

use serde_json::{Value, json};

use crate::{quantity, with};

#[test]
fn every_worked_example_gives_the_documented_order() {
    let page = include_str!("../../docs/orders.md");
    let item: Value =
        serde_json::from_str(page.split("```json").nth(1).unwrap().split("```").next().unwrap())
            .unwrap();
    let poisson = with(&item, json!({"forecast": {"mean": item["forecast"]["mean"]}}));
    assert_eq!((quantity(&item), quantity(&poisson)), (10.0, 13.0));

    let rows = page.lines().map(|line| line.split(" | ").collect::<Vec<_>>());
    let examples: Vec<_> =
        rows.filter(|cells| cells.len() == 3 && cells[1].contains("`{")).collect();
    assert!(examples.len() > 20);
    let is_wrong = |cells: &&Vec<&str>| {
        let changes = serde_json::from_str(cells[1].split('`').nth(1).unwrap()).unwrap();
        let found = quantity(&with(
            if cells[1].starts_with("Poisson") { &poisson } else { &item },
            changes,
        ));
        found.to_string() != cells[2].trim_end_matches(" |")
    };
    assert_eq!(examples.iter().filter(is_wrong).collect::<Vec<_>>(), Vec::<&Vec<&str>>::new());
}
