//! Endings that repeat, customer orders and days, each against the same item written out in full.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::{find, number, quantity, recommend, with};

fn item(forecast: Value, changes: Value) -> Value {
    let item = json!({"forecast": forecast, "stock": {"on_hand": 0}, "unmet_demand": "lost",
        "costs": {"holding": 0.1, "shortage": 4}});
    with(&item, changes)
}

fn refusal(request: &Value) -> (String, String) {
    let reply = replenish::api::orders::recommend(request.to_string().as_bytes(), &Stop::default());
    let fault = reply.expect_err("it was answered").errors.remove(0);
    (fault.pointer, fault.detail)
}

/// Each form of forecast, for demand around these means.
fn forms(means: &[f64]) -> [Value; 4] {
    let rows = |row: fn(f64) -> Vec<f64>| means.iter().copied().map(row).collect::<Vec<_>>();
    let chances = rows(|mean| [vec![0.0; mean as usize - 1], vec![0.25, 0.5, 0.25]].concat());
    let quantiles = rows(|mean| vec![0.7 * mean, 1.3 * mean + 0.01]);
    [
        json!({"samples": [means]}),
        json!({"mean": means}),
        json!({"probabilities": chances}),
        json!({"quantiles": {"levels": [0.1, 0.9], "values": quantiles}}),
    ]
}

#[test]
fn only_the_last_periods_repeat() {
    let short = [90.0, 90.0, 90.0, 12.0, 20.0];
    let long = [&short[..], &[12.0, 20.0].repeat(15)].concat();
    for unmet_demand in ["lost", "backordered"] {
        let terms = json!({"stock": {"on_hand": 330}, "unmet_demand": unmet_demand,
            "suppliers": [{"id": "a", "lead_time": 4, "review_period": 5}]});
        for (mut short, long) in forms(&short).into_iter().zip(forms(&long)) {
            let twice = quantity(&item(short.clone(), terms.clone()));
            short["repeat_last"] = 2.into();
            let [found, expected] = [short, long].map(|one| quantity(&item(one, terms.clone())));
            assert!((found - expected).abs() <= 2.0 && twice > found + 150.0, "{found} {expected}");
        }
    }
}

#[test]
fn a_short_ending_does_not_make_each_path_high_or_low_for_ever() {
    let random = &mut Pcg64::seed_from_u64(3);
    let mut paths = |periods: usize| -> Vec<Vec<u32>> {
        (0..400).map(|_| (0..periods).map(|_| random.random_range(0..41)).collect()).collect()
    };
    let terms = json!({"suppliers": [{"id": "a", "lead_time": 1, "review_period": 14}]});
    let short = quantity(&item(json!({"samples": paths(8), "repeat_last": 1}), terms.clone()));
    let long = quantity(&item(json!({"samples": paths(40)}), terms));
    assert!((short / long - 1.0).abs() < 0.05, "{short} {long}");
}

#[test]
fn customer_orders_are_demand_that_happens_once() {
    let random = &mut Pcg64::seed_from_u64(4);
    for case in 0..60 {
        let (is_included, mut written_out) = (case % 2 == 0, vec![10; 40]);
        let orders: Vec<(usize, i32)> =
            (0..2).map(|_| (random.random_range(0..7), random.random_range(1..40))).collect();
        for (period, demand) in written_out.iter_mut().enumerate() {
            let due = orders.iter().filter(|order| order.0 == period).map(|order| order.1).sum();
            *demand = if is_included { 10.max(due) } else { 10 + due };
        }
        let terms = json!({"unmet_demand": (["lost", "backordered"][case / 2 % 2]), "suppliers":
            [{"id": "a", "lead_time": case % 3, "review_period": random.random_range(1..9)}]});
        let forecast =
            json!({"samples": [[10, 10, 10, 10]], "includes_customer_orders": is_included});
        let mut request = item(forecast, terms.clone());
        // Past due counts as due now.
        let order = |&(due_in, quantity): &(usize, i32)| json!({"quantity": quantity, "due_in": if due_in == 0 { -3 } else { due_in as i32 }});
        request["customer_orders"] = orders.iter().map(order).collect();
        let expected = quantity(&item(json!({"samples": [written_out]}), terms));
        assert_eq!(quantity(&request), expected, "{request}");
    }
}

#[test]
fn a_customer_order_moves_an_uncertain_order_by_its_quantity() {
    for method in ["auto", "dp", "oh-ieca", "rdp"] {
        for forecast in forms(&[12.0; 6]) {
            let plain = item(forecast, json!({"method": method, "unmet_demand": "backordered"}));
            let booked = with(&plain, json!({"customer_orders": [{"quantity": 25, "due_in": 0}]}));
            assert!((quantity(&booked) - quantity(&plain) - 25.0).abs() <= 1.0, "{booked}");
        }
    }
}

/// An item in weeks or months, and the same by the day.
fn twins(random: &mut Pcg64, form: usize) -> [Value; 2] {
    let (period, lengths) = match random.random_bool(0.5) {
        true => ("week", [7; 12]),
        false => ("month", [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]),
    };
    let rates = lengths.map(|_| f64::from(random.random_range(2..9)));
    let forecast = |means: Vec<f64>| match form {
        0 => json!({"samples": [means]}),
        1 => json!({"mean": means}),
        _ => json!({"samples": ([0.5, 1.0, 1.5].map(|level| {
            means.iter().map(|mean| level * mean).collect::<Vec<_>>()
        }))}),
    };
    let periods = || rates.into_iter().zip(lengths);
    let totals = forecast(periods().map(|(rate, days)| rate * days as f64).collect());
    let daily = forecast(periods().flat_map(|(rate, days)| vec![rate; days]).collect());
    let first_days: Vec<usize> = (0..12).map(|count| lengths[..count].iter().sum()).collect();
    let days = lengths.iter().sum::<usize>() as f64 / 12.0;
    let (lead_time, waits) = (random.random_range(0..25), random.random_bool(0.5));
    let mut date = || format!("2027-01-{:02}", random.random_range(1..32));
    let facts = json!({"horizon_end": "stop", "explain": "full",
        "unmet_demand": if waits { "backordered" } else { "lost" },
        "stock": {"on_hand": 30, "open_orders": [{"quantity": 20, "arrives_on": date()}]},
        "customer_orders": [{"quantity": 15, "due_on": date()}]});
    let order_cost = [0, 20][random.random_range(0..2)];
    let in_periods = json!({"calendar": {"start": "2027-01-01", "period": period},
        "suppliers": [{"id": "a", "lead_time_days": lead_time, "order_cost": order_cost}]});
    let by_day = json!({"calendar": {"start": "2027-01-01", "period": "day"},
        "costs": {"holding": 0.1 / days, "shortage": if waits { 4.0 / days } else { 4.0 }},
        "suppliers": [{"id": "a", "lead_time": lead_time, "order_cost": order_cost,
            "order_periods": first_days}]});
    [(totals, in_periods), (daily, by_day)]
        .map(|(own, terms)| with(&item(own, facts.clone()), terms))
}

#[test]
fn planning_with_days_agrees_with_the_item_written_out_by_the_day() {
    let random = &mut Pcg64::seed_from_u64(5);
    for case in 0..36 {
        let [request, by_day] = twins(random, case % 3);
        let [found, expected] = [&request, &by_day].map(recommend);
        // Scenarios teach a little differently when their days are known to move together.
        let slack = if case % 3 == 2 { 0.03 } else { 1e-6 };
        for figure in ["/quantity", "/explanation/expected_cost/total"] {
            let [own, other] =
                [&found, &expected].map(|reply| number(reply.pointer(figure).unwrap()));
            assert!((own - other).abs() <= slack * other, "{figure}: {own} {other} {request}");
        }
        assert_eq!(found["orders"][0]["arrives_on"], expected["orders"][0]["arrives_on"]);
        let demand = |reply: &Value| -> Vec<f64> {
            let periods = reply["explanation"]["projection"].as_array().unwrap().iter();
            periods.map(|period| number(&period["demand"]["mean"])).collect()
        };
        let (periods, days) = (demand(&found), demand(&expected));
        assert_eq!(periods.len(), 12);
        assert!((periods.iter().sum::<f64>() - days.iter().sum::<f64>()).abs() < 0.01);
    }
}

fn weekly(changes: Value) -> Value {
    let calendar = json!({"calendar": {"start": "2027-03-01", "period": "week"}});
    with(&item(json!({"samples": [vec![70; 8]]}), calendar), changes)
}

#[test]
fn the_reply_counts_the_callers_periods_and_gives_exact_days() {
    let reply = recommend(&weekly(json!({"suppliers": [{"id": "a", "lead_time_days": 10}],
        "stock": {"on_hand": 80, "open_orders": [{"quantity": 30, "arrives_on": "2027-03-16"}]}})));
    let (order, explanation) = (&reply["orders"][0], &reply["explanation"]);
    // Days 10 to 16 need 70, and the open order serves the last two of them.
    assert_eq!(json!([order["quantity"], order["arrives_in"]]), json!([50, 1]));
    assert_eq!(order["arrives_on"], "2027-03-11");
    let (basis, stockout) = (&explanation["basis"], &explanation["early_stockout"]);
    assert_eq!(json!([basis["window_start"], basis["window_end"]]), json!([1, 2]));
    assert_eq!(json!([stockout["expected_in"], stockout["expected_on"]]), json!([1, "2027-03-09"]));
    assert_eq!(stockout["expedite"]["arrives_in"], 2);
    let text = explanation.to_string();
    assert!((3..60).all(|day| !text.contains(&format!("period {day}"))), "{text}");
}

#[test]
fn a_lead_time_in_months_ends_on_a_first_day_beside_a_dated_order() {
    let request = item(
        json!({"samples": [[310, 280, 310, 300, 310, 300]]}),
        json!({"calendar": {"start": "2027-01-01", "period": "month"},
            "stock": {"on_hand": 0, "open_orders": [{"quantity": 100, "arrives_on": "2027-01-29"}]},
            "suppliers": [{"id": "a", "lead_time": 1}]}),
    );
    // January's last three days take 30 of the open order, and February needs 280.
    assert_eq!(quantity(&request), 210.0);
}

#[test]
fn days_that_cannot_be_planned_are_refused_or_named() {
    let in_days = json!({"suppliers": [{"id": "a", "lead_time_days": 10}]});
    let dated = json!({"stock": {"open_orders": [{"quantity": 5, "arrives_on": "2027-03-03"}]}});
    for obstacle in [json!({"method": "oh-ieca"}), json!({"forecast": {"mean": vec![5; 200]}})] {
        let request = weekly(obstacle);
        assert_eq!(refusal(&with(&request, in_days.clone())).0, "/suppliers/0/lead_time_days");
        let reply = recommend(&with(&request, dated.clone()));
        assert!(find(&reply["warnings"], "code", "date_rounded").is_some());
    }
    for (changes, pointer) in [
        (in_days, "/suppliers/0/lead_time_days"),
        (json!({"customer_orders": [{"quantity": 1}]}), "/customer_orders/0/due_in"),
        (json!({"forecast": {"mean": [1], "repeat_last": 2}}), "/forecast/repeat_last"),
    ] {
        assert_eq!(refusal(&item(json!({"mean": vec![5; 20]}), changes)).0, pointer);
    }
}

#[test]
fn no_hint_leads_to_a_field_of_another_meaning() {
    let hint = |changes: Value| refusal(&weekly(changes)).1;
    for name in ["reserved", "customer_orders", "sales_orders", "open_sales_orders", "allocated"] {
        let hint = hint(json!({"stock": {name: 5}}));
        assert!(hint.contains("customer_orders") && !hint.contains("open_orders"), "{hint}");
    }
    let breaks = json!([{"min_quantity": 5, "max_quantity": 9, "unit_price": 0}]);
    for supplier in
        [json!({"id": "a", "price_breaks": breaks}), json!({"id": "a", "lead_time_weeks": 2})]
    {
        assert!(!hint(json!({"suppliers": [supplier]})).contains("did you mean"));
    }
    assert!(hint(json!({"stock": {"openOrder": []}})).contains("did you mean \"open_orders\""));
}

#[test]
fn empty_lists_read_as_absent_but_for_order_periods() {
    let plain = item(json!({"mean": [9, 9, 9]}), json!({"suppliers": [{"id": "a"}]}));
    let mut padded = with(&plain, json!({"customer_orders": [], "stock": {"open_orders": []}}));
    for name in ["samples", "weights", "std_dev", "probabilities"] {
        padded["forecast"][name] = json!([]);
    }
    for name in ["lead_time_probabilities", "pack_sizes", "order_weekdays", "working_weekdays"] {
        padded["suppliers"][0][name] = json!([]);
    }
    assert_eq!(recommend(&padded), recommend(&plain));
    assert_eq!(quantity(&with(&plain, json!({"suppliers": []}))), quantity(&plain));
    padded["suppliers"][0]["order_periods"] = json!([]);
    let never = recommend(&padded);
    assert!(never["quantity"] == 0 && find(&never["warnings"], "code", "never_orders").is_some());
    padded["suppliers"][0]["review_period"] = 1.into();
    assert_eq!(recommend(&padded), recommend(&plain));
}

#[test]
fn a_customer_order_does_not_change_how_samples_are_read() {
    let random = &mut Pcg64::seed_from_u64(7);
    let mut lumps = || (0..14).map(|_| 6 * u32::from(random.random_bool(0.1))).collect::<Vec<_>>();
    let samples: Vec<_> = (0..100).map(|_| lumps()).collect();
    let terms = json!({"unmet_demand": "backordered", "costs": {"holding": 0.005},
        "suppliers": [{"id": "a", "lead_time": 3}]});
    let plain = item(json!({"samples": samples}), terms);
    for (due_in, added) in [(2, 50.0), (9, 0.0)] {
        let booked = with(&plain, json!({"customer_orders": [{"quantity": 50, "due_in": due_in}]}));
        assert_eq!(quantity(&booked), quantity(&plain) + added);
    }
}
