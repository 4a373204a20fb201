use serde_json::{Value, json};

use crate::plain::{Item, cheapest};
use crate::{ask, is_near, number, with};

/// The mean and the worst cost of a quantity for each arrival.
fn costs(item: &Item, plan: &[(usize, usize)]) -> [f64; 2] {
    let placed = plan.iter().filter(|order| order.1 > 0);
    let discounts: f64 =
        placed.map(|order| item.discount.powi((order.0 - item.lead_time) as i32)).sum();
    let by_path = item.play(plan, 0..item.periods());
    let worst = by_path.iter().copied().fold(0.0, f64::max);
    [item.expect(by_path), worst].map(|cost| cost + discounts * item.suppliers[0].order_cost)
}

fn all_plans(item: &Item, most: usize) -> Vec<Vec<(usize, usize)>> {
    let mut plans = vec![Vec::new()];
    for arrival in item.arrivals() {
        let extend = |plan: Vec<(usize, usize)>| {
            let left = most - plan.iter().map(|order| order.1).sum::<usize>();
            let orders = item.suppliers[0].orders(left).into_iter();
            orders.map(move |order| [&plan[..], &[(arrival, order)]].concat())
        };
        plans = plans.into_iter().flat_map(extend).collect();
    }
    plans
}

/// The reply's plan, which must keep to the terms, start with today's order, and be proved.
fn checked_plan(item: &Item, reply: &Value) -> Vec<(usize, usize)> {
    let plan = &reply["explanation"]["plan"];
    let orders = plan["orders"].as_array().unwrap_or_else(|| panic!("{reply}"));
    let read = |order: &Value| {
        let [placed, arrives, units] =
            ["period", "arrives_in", "quantity"].map(|field| number(&order[field]) as usize);
        assert!(arrives == placed + item.lead_time && item.arrivals().contains(&arrives));
        assert!(units > 0 && item.suppliers[0].orders(units).contains(&units));
        (arrives, units)
    };
    let orders: Vec<_> = orders.iter().map(read).collect();
    let today = orders.iter().find(|order| order.0 == item.lead_time);
    assert_eq!(reply["quantity"], today.map_or(0, |order| order.1));
    assert_eq!(plan["lower_bound"], plan["cost"], "{reply}");
    orders
}

#[test]
fn eca_and_rca_equal_brute_force() {
    let mut with_later_orders = 0;
    for seed in 0..500 {
        let discount = if seed % 4 == 0 { 0.9 } else { 1.0 };
        let mut item = Item { discount, ..Item::random(seed, 4, 3) };
        // Little stock and cheap orders, so that many plans have several.
        if seed % 3 > 0 {
            (item.net, item.review) = (item.net.min(0.0), 1);
            item.due.fill(0.0);
            item.suppliers[0].order_cost /= 10.0;
        }
        let priced = |plan: Vec<(usize, usize)>| (costs(&item, &plan), plan[0].1);
        let most = 3 * item.periods() + 3 + 6;
        let all: Vec<_> = all_plans(&item, most).into_iter().map(priced).collect();
        for (criterion, method) in ["eca", "rca"].into_iter().enumerate() {
            let request = with(&item.request(method), json!({"explain": "summary"}));
            let (least, today) =
                cheapest(all.iter().map(|(costs, today)| (costs[criterion], *today)));
            let reply = ask(&request);
            let plan = checked_plan(&item, &reply);
            assert!(
                is_near(costs(&item, &plan)[criterion], least),
                "{plan:?}, not {least}: {request}"
            );
            assert!(is_near(number(&reply["explanation"]["plan"]["cost"]), least), "{request}");
            assert_eq!(reply["quantity"], today, "{request}");
            with_later_orders += usize::from(plan.len() > 1);
        }
    }
    assert!(with_later_orders > 100, "{with_later_orders}");
}

/// Volumes this large are beyond the dynamic program, so the search must agree with it.
#[test]
fn eca_scales_with_the_volume() {
    for seed in 0..40 {
        let mut item = Item { is_lost: false, ..Item::random(seed, 8, 20) };
        item.paths.iter_mut().flatten().for_each(|demand| *demand = demand.floor());
        let cost = |scale: f64| {
            let mut item = item.clone();
            let stocks =
                item.paths.iter_mut().flatten().chain(&mut item.due).chain([&mut item.net]);
            stocks.for_each(|units| *units *= scale);
            let mut request = with(&item.request("eca"), json!({"explain": "summary"}));
            let order_cost = scale * item.suppliers[0].order_cost;
            request["suppliers"] =
                json!([{"id": "a", "order_cost": order_cost, "lead_time": item.lead_time}]);
            let reply = ask(&request);
            assert!(!reply.to_string().contains("search_limit"), "{request} {}", reply["warnings"]);
            number(&reply["explanation"]["plan"]["cost"]) / scale
        };
        let (small, large) = (cost(1.0), cost(1e6));
        assert!((small - large).abs() <= 1e-6 * (1.0 + small), "{seed}: {small} and {large}");
    }
}

/// At the thesis's size, no plan a few units away is better, and each criterion prefers its own plan.
#[test]
fn plans_of_ten_periods_are_proved_and_cannot_be_improved_nearby() {
    let items = (0..).map(|seed| Item::random(seed, 10, 30));
    for item in items.filter(|item| item.arrivals().len() > 7 && item.holding > 0.0).take(40) {
        let plan = |method| {
            checked_plan(&item, &ask(&with(&item.request(method), json!({"explain": "summary"}))))
        };
        let (plans, allowed) = (["eca", "rca"].map(plan), item.suppliers[0].orders(500));
        for (criterion, plan) in plans.iter().enumerate() {
            let own = costs(&item, plan)[criterion] * (1.0 - 1e-7);
            assert!(own <= costs(&item, &plans[1 - criterion])[criterion]);
            for pair in 0..plan.len() * plan.len() {
                for (more, less) in (0..7).flat_map(|more| (0..7).map(move |less| (more, less))) {
                    let (mut other, giver) = (plan.clone(), pair % plan.len());
                    other[pair / plan.len()].1 += more;
                    other[giver].1 = other[giver].1.saturating_sub(less);
                    let is_allowed = other.iter().all(|order| allowed.contains(&order.1));
                    let cost = costs(&item, &other)[criterion];
                    assert!(!is_allowed || own <= cost, "{other:?} beats {plan:?}");
                }
            }
        }
    }
}

/// The cost is HiGHS's optimum of 5.3 to 5.11. Ties abound here, which tries the simplex's precision.
#[test]
fn rca_agrees_with_a_general_solver() {
    let reply = ask(&json!({
        "forecast": {"samples": [
            [4, 6, 22, 1, 2, 4, 7, 25, 16], [6, 12, 20, 0, 14, 15, 14, 12, 15],
            [18, 6, 28, 26, 12, 2, 15, 7, 24], [0, 22, 8, 16, 13, 15, 28, 29, 12],
        ]},
        "stock": {"on_hand": 7}, "costs": {"holding": 1, "shortage": 12.5},
        "unmet_demand": "backordered", "method": "rca",
    }));
    let plan = &reply["explanation"]["plan"];
    assert_eq!([&plan["cost"], &plan["lower_bound"]].map(number), [334.0; 2]);
}

#[test]
#[ignore = "long; --include-ignored runs it"]
fn a_search_that_reaches_its_limit_says_so() {
    let reply = ask(&json!({
        "forecast": {"mean": vec![5; 31]}, "stock": {"on_hand": 0}, "method": "rca",
        "costs": {"holding": 0.2, "shortage": 3}, "unmet_demand": "lost",
        "suppliers": [{"id": "a", "order_cost": 3}],
    }));
    let plan = &reply["explanation"]["plan"];
    assert_eq!(reply["warnings"][0]["code"], "search_limit", "{reply}");
    assert!(
        0.0 < number(&plan["lower_bound"]) && number(&plan["lower_bound"]) < number(&plan["cost"])
    );
    // Ordering nothing would lose 155 units on the average path.
    assert!(number(&plan["cost"]) < 0.5 * 3.0 * 155.0, "{plan}");
}
