//! The simulator against a slow, plain one.

use crate::*;

#[derive(Debug)]
struct Case {
    demand: Vec<f64>,
    share: f64,
    lead_time: usize,
    review: usize,
    pack: f64,
    stops: bool,
    discount: f64,
}

/// Closing stock and discounted cost, by period. `wanted` turns a position into a quantity.
fn plain(case: &Case, wanted: impl Fn(usize, f64) -> f64) -> (Vec<f64>, Vec<f64>) {
    let periods = case.demand.len();
    let (mut shelf, mut owed, mut coming) = (10.0_f64, 2.0_f64, vec![(1, 5.0)]);
    let period = |t: usize| {
        let position = shelf - owed + coming.iter().map(|order| order.1).sum::<f64>();
        let is_open =
            t.is_multiple_of(case.review) && !(case.stops && t + case.lead_time >= periods);
        let packs = ((wanted(t, position) - 1e-6) / case.pack).ceil();
        let mut cost = 0.0;
        if is_open && packs > 0.0 {
            let quantity = (packs * case.pack).min(24.0);
            coming.push((t + case.lead_time, quantity));
            cost += 4.0 - if quantity >= 18.0 { 0.5 * quantity } else { 0.0 };
        }
        shelf += coming.extract_if(.., |order| order.0 == t).map(|order| order.1).sum::<f64>();
        let late = shelf.min(owed);
        (shelf, owed) = (shelf - late, owed - late);
        let sold = shelf.min(case.demand[t]);
        shelf -= sold;
        owed += case.share * (case.demand[t] - sold);
        cost += 0.2 * shelf + 3.0 * (1.0 - case.share) * (case.demand[t] - sold) + 1.5 * owed;
        cost += if case.stops && t + 1 == periods { (6.0 - 1.0) * shelf } else { 0.0 };
        (shelf, cost * case.discount.powi(t as i32))
    };
    (0..periods).map(period).unzip()
}

#[test]
fn simple_policies_match_a_plain_simulator() {
    for seed in 0..60 {
        let random = &mut random(seed);
        let case = Case {
            demand: poisson_path(5.0, 30, random),
            share: [0.0, 0.25, 1.0][random.random_range(0..3)],
            lead_time: random.random_range(0..4),
            review: random.random_range(1..4),
            pack: [1.0, 6.0][random.random_range(0..2)],
            stops: random.random(),
            discount: [1.0, 0.99][random.random_range(0..2)],
        };
        let means: Vec<_> = (0..30).map(|t| f64::from(3 + t % 4)).collect();
        let reply = simulate(&json!({
            "items": [{
                "demand": case.demand, "forecast": {"mean": means},
                "stock": {"on_hand": 10, "backorders": 2, "open_orders": [{"quantity": 5, "arrives_in": 1}]},
                "costs": {"holding": 0.2, "shortage": 3, "backorder": 1.5, "salvage": 1, "discount_factor": case.discount},
                "unmet_demand": "mixed", "backorder_share": case.share,
                "horizon_end": if case.stops { "stop" } else { "continue" },
                "suppliers": [{
                    "id": "s", "lead_time": case.lead_time, "review_period": case.review, "order_cost": 4,
                    "pack_sizes": [case.pack], "max_order": 24, "unit_price": 6,
                    "price_breaks": [{"min_quantity": 18, "unit_price": 5.5}]
                }]
            }],
            "policies": [
                {"name": "a", "type": "min_max", "min": 9, "max": 28},
                {"name": "b", "type": "order_up_to", "level": 20},
                {"name": "c", "type": "reorder_point", "reorder_point": 14, "quantity": 6},
                {"name": "d", "type": "days_of_cover", "cover": 2.5}
            ],
            "warm_up": 4
        }));
        let ahead = |t: usize| if case.stops && t >= 30 { 0.0 } else { means[t % 30] };
        let expected = [
            plain(&case, |_, position| if position <= 9.0 { 28.0 - position } else { 0.0 }),
            plain(&case, |_, position| 20.0 - position),
            plain(&case, |_, position| {
                (0..).map(|n| f64::from(6 * n)).find(|q| position + q > 14.0).unwrap()
            }),
            plain(&case, |t, position| ahead(t) + ahead(t + 1) + 0.5 * ahead(t + 2) - position),
        ];
        for (run, (stock, costs)) in reply["policies"].as_array().unwrap().iter().zip(expected) {
            for t in 0..30 {
                assert_close(&run["periods"][t]["on_hand"], stock[t]);
                assert_close(&run["periods"][t]["costs"]["total"], costs[t]);
            }
            assert_close(&run["costs"]["total"], costs[4..].iter().sum());
        }
    }
}

#[test]
fn stock_and_demand_are_conserved_under_every_policy() {
    let suppliers = json!([
        {"id": "slow", "lead_time_probabilities": [0.2, 0, 0.3, 0.5], "pack_sizes": [1.5]},
        {"id": "quick", "lead_time": 1, "unit_price": 0.5}
    ]);
    let own = item(json!({
        "forecast": {"mean": [4, 6, 2, 5, 4], "std_dev": [2, 3, 1, 2, 2]}, "quantity_step": 0.5,
        "unmet_demand": "mixed", "backorder_share": 0.4, "suppliers": suppliers,
        "fixed_orders": vec![3; 12]
    }));
    let reply = simulate(&json!({
        "items": [own], "periods": 12, "replications": 2,
        "policies": [
            {"name": "a", "type": "engine", "method": "dp"},
            {"name": "b", "type": "order_up_to", "level": 9, "supplier": "quick"},
            {"name": "c", "type": "fixed_orders"}
        ]
    }));
    for run in reply["policies"].as_array().unwrap() {
        let (mut stock, mut owed, mut coming) = (10.0, 0.0, 0.0);
        for period in run["periods"].as_array().unwrap() {
            let of = |field: &str| number(&period[field]);
            stock += of("received") - of("sales");
            owed += of("demand") - of("lost") - of("sales");
            coming += of("ordered") - of("received");
            assert!((stock - of("on_hand")).abs() < 1e-6 && (owed - of("backorders")).abs() < 1e-6);
            assert!(coming > -1e-6);
        }
        assert!(series(run, "received").iter().sum::<f64>() > 10.0);
    }
}

#[test]
fn deliveries_follow_the_suppliers_calendar() {
    // 2026-12-17 is a Thursday. Two working days from Friday, with Monday closed, end on Wednesday.
    let supplier = json!({
        "id": "s", "lead_time": 2, "order_weekdays": ["fri"], "closed_dates": ["2026-12-21"],
        "working_weekdays": ["mon", "tue", "wed", "thu", "fri"]
    });
    let own = item(json!({
        "demand": vec![1; 8], "suppliers": [supplier], "calendar": {"start": "2026-12-17", "period": "day"},
        "fixed_orders": [3, 0, 0, 0, 0, 0, 0, 0], "rules": {"max_stock": 12}
    }));
    let policies = json!([{"name": "p", "type": "order_up_to", "level": 20}, {"name": "q", "type": "fixed_orders"}]);
    let reply = simulate(&json!({"items": [own], "policies": policies}));
    let run = &reply["policies"][0];
    assert_eq!(series(run, "ordered"), [0.0, 11.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(
        (&run["periods"][6]["date"], &run["periods"][6]["received"]),
        (&json!("2026-12-23"), &json!(11.0))
    );
    assert_eq!(codes(&reply), ["terms_broken", "max_stock_passed"]);
}

#[test]
fn many_items_add_up_to_their_groups_and_to_each_alone() {
    let own = |index: u32| {
        item(json!({
            "id": format!("item-{index}"), "group": format!("group-{}", index % 3),
            "forecast": {"mean": [1 + index % 5]},
            "policy_settings": [{"policy": "p", "level": 3 + index % 7}]
        }))
    };
    let run = |items: Vec<Value>| {
        let policies = [json!({"name": "p", "type": "order_up_to"})];
        simulate(&json!({"items": items, "policies": policies, "periods": 20, "replications": 3}))["policies"][0].take()
    };
    let all = run((0..100).map(own).collect());
    let (group, alone) = (run((1..100).step_by(3).map(own).collect()), run(vec![own(41)]));
    assert_eq!(
        (&all["groups"][1]["kpis"], &all["groups"][1]["costs"]),
        (&group["kpis"], &group["costs"])
    );
    assert_eq!(all["items"][41], alone["items"][0]);
    let parts = all["items"].as_array().unwrap().iter().map(|item| number(&item["costs"]["total"]));
    assert_close(&all["costs"]["total"], parts.sum());
}

#[test]
fn stock_that_is_never_sold_does_not_pass_for_a_saving() {
    let run = |changes: Value| {
        let supplier = json!({"id": "a", "unit_price": 10, "lead_time": 2,
            "price_breaks": [{"min_quantity": 100, "unit_price": 8}]});
        let item =
            item(json!({"demand": [5, 5], "fixed_orders": [0, 100], "suppliers": [supplier]}));
        simulate(
            &json!({"items": [with(item, changes)], "policies": [{"name": "p", "type": "fixed_orders"}]}),
        )
    };
    assert_eq!(codes(&run(json!({}))), ["unsold_discount"]);
    // The order comes after the season, so all of it is left over.
    assert_close(&run(json!({"horizon_end": "stop"}))["policies"][0]["costs"]["leftover"], 1000.0);
}
