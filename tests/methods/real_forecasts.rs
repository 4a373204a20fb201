//! Forecasts as they really come, against exact optima.

use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::published::instances::{self, Told};
use crate::published::learning::{Bayes, by_method, seasons};
use crate::published::score::{Bed, Effort};
use crate::{ask, number};

#[test]
fn seasons_that_teach_are_near_the_exact_bayesian_optimum() {
    for (index, season) in seasons().into_iter().enumerate() {
        let (name, bayes) = (season.name, Bayes::new(season));
        let gap = bayes.gap(20, 200, by_method("auto"));
        assert!((-1e-9..2.5).contains(&gap), "{name}: {gap}");
        assert!(index > 0 || bayes.gap(20, 200, by_method("dp")) > 20.0);
    }
}

#[test]
fn a_joint_order_plans_on_what_sales_reveal() {
    let bayes = Bayes::new(seasons().remove(0));
    // The order cost moves from the item to the purchase order, which changes nothing.
    let jointly = |mut item: Value| {
        let order_cost = item["suppliers"][0]["order_cost"].take();
        let request =
            json!({"items": [item], "suppliers": [{"id": "a", "order_cost": order_cost}]});
        let reply =
            replenish::api::joint::joint(request.to_string().as_bytes(), &Default::default());
        number(&serde_json::to_value(reply.unwrap()).unwrap()["results"][0]["quantity"]) as i64
    };
    let gap = bayes.gap(20, 200, jointly);
    assert!(gap < 2.5, "{gap}");
}

#[test]
fn every_kind_of_link_and_of_shortage_holds_back_a_seasons_first_order() {
    let mut season =
        Bayes::new(seasons().remove(0)).request(0, 0, 0, 200, &mut Pcg64::seed_from_u64(1));
    season["explain"] = "summary".into();
    let changes = [
        ("unmet_demand", json!("backordered")),
        ("unmet_demand", json!("forbidden")),
        ("rules", json!({"fill_rate": 0.9})),
        ("rules", json!({"average_fill_rate": 0.98})),
        ("suppliers", json!([{"id": "a", "unit_price": 10, "order_cost": 30, "lead_time": 1}])),
        (
            "suppliers",
            json!([{"id": "a", "unit_price": 10, "order_cost": 30, "lead_time_probabilities": [0.7, 0.3]}]),
        ),
        ("forecast", json!({"samples": [vec![1; 8], vec![9; 8]]})),
        ("forecast", json!({"mean": vec![5; 8], "std_dev": vec![5; 8], "correlation": 0.97})),
    ];
    for (field, value) in changes {
        let mut request = season.clone();
        request[field] = value.clone();
        let learning = ask(&request);
        request["method"] = "dp".into();
        let blind = ask(&request);
        assert!(
            number(&learning["quantity"]) < 0.9 * number(&blind["quantity"]),
            "{field}: {} {}",
            learning["quantity"],
            blind["quantity"]
        );
    }
}

#[test]
fn a_grocers_costs_are_met_from_a_law_and_from_few_paths() {
    for (told, draws, most) in [(Told::Law, 1, 0.5), (Told::Paths, 4, 4.0)] {
        let score = Bed::new(instances::grocery(told)).score(&json!({}), Effort::of_draws(draws));
        assert!(score.mean() < most, "{:?}", score.gaps);
    }
}
