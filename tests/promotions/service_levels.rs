use serde_json::{Value, json};

use crate::{list, optimize, with};

/// Items sold singly, named by their position.
fn singles(rows: &[Value]) -> Value {
    let packs =
        (0..rows.len()).map(|i| json!({"id": i.to_string(), "contents": {i.to_string(): 1}}));
    let rows = rows.iter().enumerate().map(|(i, row)| with(row, json!({"item": i.to_string()})));
    json!({"packs": Vec::from_iter(packs), "stores": [{"id": "s", "demand": Vec::from_iter(rows)}]})
}

fn means(means: &[u32]) -> Value {
    singles(&Vec::from_iter(means.iter().map(|mean| json!({"mean": mean}))))
}

fn column(request: &Value, field: &str) -> Value {
    list(&optimize(request)["stores"][0]["items"]).iter().map(|item| item[field].clone()).collect()
}

#[test]
fn the_default_is_table_7_2() {
    let table =
        [("vital", [475, 270, 170]), ("essential", [450, 255, 160]), ("desired", [425, 240, 150])];
    for (criticality, units) in table {
        let items = ["0", "1", "2"].map(|id| json!({"id": id, "criticality": criticality}));
        let request = with(&means(&[500, 300, 200]), json!({"items": items}));
        assert_eq!(column(&request, "class"), json!(["a", "b", "c"]));
        assert_eq!(column(&request, "units"), json!(units));
    }
    assert_eq!(column(&means(&[500, 300, 200]), "min_demand_share"), json!([0.9, 0.85, 0.8]));
}

#[test]
fn table_7_5_leaves_only_one_unit_for_items_without_a_minimum() {
    let rest = json!({"a": 0.95, "b": 0, "c": 0});
    let levels = json!({"vital": {"b": 0.95, "c": 0.95}, "essential": rest, "desired": rest});
    let settings =
        json!({"service_levels": levels, "items": [{"id": "2", "criticality": "vital"}]});
    assert_eq!(column(&with(&means(&[500, 300, 200]), settings), "units"), json!([475, 1, 190]));
}

#[test]
fn classes_follow_each_stores_volume_and_the_cuts() {
    assert_eq!(column(&means(&[5, 90, 0, 5]), "class"), json!(["c", "a", "c", "c"]));
    assert_eq!(column(&means(&[20, 40, 20, 20]), "class"), json!(["a", "a", "a", "a"]));
    let cuts = json!({"service_levels": {"class_cuts": [0.7, 0.95]}});
    assert_eq!(column(&with(&means(&[500, 300, 200]), cuts), "class"), json!(["a", "a", "b"]));
    let mut request = means(&[10, 90]);
    let other = with(&means(&[90, 10])["stores"][0], json!({"id": "other"}));
    request["stores"].as_array_mut().unwrap().insert(0, other);
    assert_eq!(column(&request, "class"), json!(["a", "c"]));
}

#[test]
fn a_true_fill_rate_takes_more_than_a_share_of_the_mean() {
    let rows = [
        json!({"scenarios": [0, 10, 50], "min_demand_share": 0.9}),
        json!({"scenarios": [0, 10, 50], "fill_rate": 0.9}),
        json!({"scenarios": [0, 10, 50]}),
    ];
    let request = with(&singles(&rows), json!({"service_levels": {"measure": "fill_rate"}}));
    assert_eq!(column(&request, "units"), json!([18, 44, 44]));
    assert_eq!(column(&request, "fill_rate"), json!([0.466666667, 0.9, 0.9]));
}

#[test]
fn stock_on_hand_counts_and_round_off_costs_no_unit() {
    let row = |share, on_hand| json!({"mean": 100, "min_demand_share": share, "on_hand": on_hand});
    let request = singles(&[row(0.07, 0), row(1.0, 30), row(1.0, 120), row(0.0, 1), row(1.0, -4)]);
    assert_eq!(column(&request, "units"), json!([7, 70, 0, 0, 100]));
    assert_eq!(optimize(&request)["warnings"][0]["code"], "negative_stock");
}
