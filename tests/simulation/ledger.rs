use crate::*;

fn kpis(request: &Value) -> Value {
    call(simulations::kpis, request)
}

fn left_out(kpis: &Value) -> Vec<&str> {
    kpis["left_out"].as_array().unwrap().iter().map(|gap| gap["kpi"].as_str().unwrap()).collect()
}

fn ledger() -> Value {
    json!({
        "cover_targets": {"min": 1, "target": 2, "slow": 3},
        "items": [
            {
                "id": "a", "group": "g", "opening_stock": 6,
                "orders": [0, 0, 21, 0], "receipts": [0, 0, 0, 21],
                "demand": [2, 5, 3, 6], "sales": [2, 4, 0, 6], "written_off": [0, 0, 0, 1],
                "closing_stock": [4, 0, 0, 14],
                "costs": {"holding": 0.5, "order_cost": 7},
                "accounting": {"selling_price": 10, "unit_cost": 4, "transport_cost": 0.1, "shortage_penalty": 2}
            },
            {
                "id": "idle", "opening_stock": 5, "orders": [0, 0, 0, 0], "demand": [0, 0, 0, 0],
                "sales": [0, 0, 0, 0], "closing_stock": [5, 5, 5, 5],
                "accounting": {"selling_price": 3, "unit_cost": 2}
            },
            {
                "id": "b", "group": "g", "opening_stock": 3, "orders": [0, 4, 0, 0],
                "demand": [2, 2, 2, 2], "sales": [2, 2, 2, 1], "closing_stock": [1, 3, 1, 0],
                "accounting": {"selling_price": 2, "unit_cost": 1}
            }
        ]
    })
}

#[test]
fn each_kpi_of_an_item_matches_a_count_by_hand() {
    let a = &kpis(&ledger())["items"][0]["kpis"];
    let parts = [
        ("revenue", 120.0),
        ("cost_of_goods", 48.0),
        ("transport", 2.1),
        ("ordering", 7.0),
        ("penalties", 8.0),
        ("obsolescence", 4.0),
        ("holding", 9.0),
    ];
    parts.into_iter().for_each(|(part, money)| assert_close(&a["profit_parts"][part], money));
    // Demand is 4 a period, so the covers are 4, 8 and 12 units, and a unit is worth 4.
    let classes = [("deficit", 0.0), ("healthy", 12.0), ("surplus", 4.0), ("slow_moving", 2.0)];
    classes
        .into_iter()
        .for_each(|(class, money)| assert_close(&a["inventory_classes"][class], money));
    for (kpi, value) in [
        ("value_chain_profitability", 41.9),
        ("total_inventory_value", 18.0),
        ("inventory_turnover", 48.0 / 18.0),
        ("inventory_level", 4.5),
        ("inventory_variance", (16.0 + 196.0) / 4.0 - 4.5 * 4.5),
        ("order_variance", 441.0 / 4.0 - 5.25 * 5.25),
        ("inventory_quality_ratio", 12.0 / 18.0),
        ("alpha_service_level", 0.5),
        ("beta_service_level", 12.0 / 16.0),
        ("availability", 0.75),
    ] {
        assert_close(&a[kpi]["value"], value);
    }
    assert_eq!(a["left_out"], json!([]));
}

#[test]
fn groups_and_the_whole_add_their_items_up() {
    let reply = kpis(&ledger());
    let (group, all) = (&reply["groups"][0]["kpis"], &reply["kpis"]);
    assert_eq!((&reply["groups"][0]["id"], &reply["discrepancy_count"]), (&json!("g"), &json!(0)));
    assert_close(&group["inventory_variance"]["value"], variance(&[5.0, 3.0, 1.0, 14.0]));
    assert_close(&group["order_variance"]["value"], variance(&[0.0, 4.0, 21.0, 0.0]));
    assert_close(&group["inventory_turnover"]["value"], 55.0 / 19.25);
    assert_close(&group["beta_service_level"]["value"], 19.0 / 24.0);
    assert_close(&all["value_chain_profitability"]["value"], 41.9 + 7.0);
    assert_close(&all["alpha_service_level"]["value"], 9.0 / 12.0);
    assert_close(&all["availability"]["value"], 11.0 / 12.0);
    assert_close(&all["inventory_classes"]["deficit"], 0.5);
    assert_close(&all["inventory_classes"]["non_moving"], 10.0);
    assert_close(&all["inventory_quality_ratio"]["value"], 13.25 / 29.25);
}

#[test]
fn a_kpi_without_its_data_is_left_out_with_the_reason() {
    assert_eq!(left_out(&kpis(&ledger())["items"][1]["kpis"]), ["beta_service_level"]);

    let bare = &kpis(&json!({"items": [{"id": "a", "sales": [1, 2]}]}))["kpis"];
    assert_eq!((left_out(bare).len(), bare.as_object().unwrap().len()), (10, 1));

    let empty =
        json!({"id": "a", "sales": [1, 2], "closing_stock": [0, 0], "had_shortage": [true, false]});
    let found = &kpis(&json!({"items": [empty]}))["kpis"];
    assert_eq!(
        found["left_out"][2],
        json!({"kpi": "inventory_turnover", "reason": "no stock of any value was held"})
    );
    assert!(left_out(found).contains(&"beta_service_level"));
    assert_close(&found["alpha_service_level"]["value"], 0.5);
}

#[test]
fn stock_that_does_not_add_up_is_reported_by_item_and_period() {
    let mut request = ledger();
    request["items"][0]["closing_stock"][3] = json!(16);
    request["items"][1]["closing_stock"] = json!([5, 3, 3, 3]);
    let reply = kpis(&request);
    assert_eq!(
        reply["discrepancies"],
        json!([
            {"item": "a", "period": 3, "expected_stock": 14.0, "recorded_stock": 16.0},
            {"item": "idle", "period": 1, "expected_stock": 5.0, "recorded_stock": 3.0},
        ])
    );
    assert_eq!(codes(&reply), ["stock_discrepancy"; 2]);
}

#[test]
fn a_simulation_and_its_own_ledger_have_the_same_kpis() {
    let shared = json!({
        "id": "a",
        "accounting": {"selling_price": 9, "unit_cost": 5, "transport_cost": 0.3, "shortage_penalty": 1},
        "cover_targets": {"min": 0.5, "target": 1, "slow": 2}
    });
    for unmet in [
        json!({"unmet_demand": "lost"}),
        json!({"unmet_demand": "backordered"}),
        json!({"unmet_demand": "mixed", "backorder_share": 0.5}),
    ] {
        let demand = poisson_path(6.0, 60, &mut random(1));
        let own =
            json!({"demand": demand, "suppliers": [{"id": "s", "lead_time": 2, "order_cost": 4}]});
        let policy = json!({"name": "p", "type": "min_max", "min": 8, "max": 30});
        let items = [with(with(item(own), unmet), shared.clone())];
        let run =
            &simulate(&json!({"items": items, "policies": [policy], "warm_up": 5}))["policies"][0];
        let records = json!({
            "opening_stock": 10, "demand": demand, "sales": series(run, "sales"),
            "closing_stock": series(run, "on_hand"), "orders": series(run, "ordered"),
            "receipts": series(run, "received"), "backorders": series(run, "backorders"),
            "costs": {"holding": 0.2, "order_cost": 4}
        });
        let reply = kpis(&json!({"items": [with(records, shared.clone())], "warm_up": 5}));
        assert_eq!((&reply["warnings"], &reply["kpis"]["left_out"]), (&json!([]), &json!([])));
        assert!(number(&reply["kpis"]["beta_service_level"]["value"]) < 0.95);
        for (name, kpi) in reply["kpis"].as_object().unwrap() {
            for (part, figure) in kpi.as_object().into_iter().flatten() {
                assert_close(&run["kpis"][name][part], number(figure));
            }
        }
    }
}
