//! Days, customer orders and endings that repeat, in simulations.

use serde_json::{Value, json};

use crate::{item, number, simulate, with};

fn replay(item: Value, periods: usize, policy: Value) -> Value {
    let policy = with(json!({"name": "own"}), policy);
    let request =
        json!({"items": [item], "periods": periods, "policies": [policy], "replications": 2});
    simulate(&request)["policies"][0].take()
}

fn column(result: &Value, name: &str) -> Vec<f64> {
    result["periods"].as_array().unwrap().iter().map(|period| number(&period[name])).collect()
}

#[test]
fn weeks_with_days_cost_what_the_same_days_do() {
    for (lead_time, unmet_demand) in [(3, "lost"), (10, "lost"), (9, "backordered"), (14, "lost")] {
        let rates = [4, 9, 2, 7, 7, 3, 8, 5];
        let facts = json!({"unmet_demand": unmet_demand, "horizon_end": "stop",
            "stock": {"on_hand": 10, "open_orders": [{"quantity": 20, "arrives_on": "2027-03-06"}]},
            "customer_orders": [{"quantity": 30, "due_on": "2027-03-25"}]});
        let weeks = json!({"forecast": {"samples": [rates.map(|rate| 7 * rate)]},
            "calendar": {"start": "2027-03-01", "period": "week"},
            "costs": {"holding": 0.7, "shortage": 14},
            "suppliers": [{"id": "a", "lead_time_days": lead_time}]});
        let days = json!({"forecast": {"samples": [rates.map(|rate| [rate; 7]).concat()]},
            "calendar": {"start": "2027-03-01", "period": "day"},
            "costs": {"holding": 0.1, "shortage": if unmet_demand == "lost" { 14 } else { 2 }},
            "suppliers": [{"id": "a", "lead_time": lead_time, "review_period": 7}]});
        for policy in [json!({"type": "engine"}), json!({"type": "order_up_to", "level": 90})] {
            let [weeks, days] = [(&weeks, 8), (&days, 56)].map(|(own, periods)| {
                replay(item(with(facts.clone(), own.clone())), periods, policy.clone())
            });
            for name in ["ordered", "received", "demand", "sales", "lost"] {
                let sums: Vec<f64> =
                    column(&days, name).chunks(7).map(|week| week.iter().sum()).collect();
                assert_eq!(column(&weeks, name), sums, "{name} {lead_time} {policy}");
            }
            let [weeks, days] = [weeks, days].map(|result| number(&result["costs"]["total"]));
            assert!((weeks - days).abs() < 1e-6, "{weeks} {days}");
        }
    }
}

#[test]
fn a_promotion_and_a_customer_order_happen_once() {
    let expected = [50.0, 10.0, 20.0, 10.0, 20.0, 10.0, 45.0, 10.0, 20.0];
    let means = [50, 10, 20];
    for form in [json!({"samples": [means]}), json!({"mean": means, "std_dev": [0, 0, 0]})] {
        let own = item(json!({"forecast": with(form, json!({"repeat_last": 2})),
            "stock": {"on_hand": 0}, "customer_orders": [{"quantity": 25, "due_in": 6}]}));
        for policy in [json!({"type": "engine"}), json!({"type": "days_of_cover", "cover": 1})] {
            let result = replay(own.clone(), expected.len(), policy);
            assert_eq!([column(&result, "demand"), column(&result, "ordered")], [expected; 2]);
        }
    }
}

#[test]
fn a_customer_order_does_not_raise_what_the_forecaster_learns() {
    let ordered = |first: u32, orders: Value| {
        let own = json!({"forecast": {"history": {"sales": vec![10; 20]}}, "stock": {"on_hand": 0},
            "demand": [first, 10, 10], "unmet_demand": "backordered", "customer_orders": orders});
        column(&replay(item(own), 3, json!({"type": "days_of_cover", "cover": 3})), "ordered")
    };
    let (plain, booked) =
        (ordered(10, json!([])), ordered(18, json!([{"quantity": 8, "due_in": 0}])));
    assert_eq!(booked, [plain[0] + 8.0, plain[1], plain[2]]);
}
