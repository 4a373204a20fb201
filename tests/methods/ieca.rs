use serde_json::{Value, json};

use crate::plain::{Item, cheapest};
use crate::{ask, quantity, with};

/// Algorithm 1 as printed, with the cost of 5.18.
fn enumeration(item: &Item) -> usize {
    let (start, terms) = (item.lead_time, &item.suppliers[0]);
    let mut options = Vec::new();
    for end in item.arrivals().into_iter().skip(1).chain([item.periods()]) {
        let (length, total) =
            ((end - start) as f64, (start..end).map(|t| item.mean(t)).sum::<f64>());
        let second = item.arrivals().get(1).copied().unwrap_or(item.periods());
        let first = (start..second).map(|t| item.mean(t)).sum::<f64>() / (second - start) as f64;
        let share = if total > 0.0 { first / total } else { 1.0 / length };
        for order in terms.orders(90) {
            let stock_cost = item.expect(item.play(&[(start, order)], start..end));
            let order_cost = if order > 0 { terms.order_cost } else { 0.0 };
            options.push((stock_cost / length + share * order_cost, order));
        }
    }
    cheapest(options).1
}

#[test]
fn eh_ieca_equals_a_plain_enumeration() {
    let mut ordering = 0;
    for seed in 0..1500 {
        let item = Item::random(seed, 6, 9);
        let (request, expected) = (item.request("eh-ieca"), enumeration(&item));
        assert_eq!(quantity(&request), expected as f64, "{request}");
        ordering += usize::from(expected > 0);
    }
    assert!(ordering > 700, "{ordering}");
}

/// One order for three periods, so that the coverage period is given. Their means are 10, 20 and 30.
fn three_periods(holding: f64, shortage: f64) -> Value {
    json!({
        "forecast": {"samples": [[8, 17, 22], [9, 19, 26], [10, 20, 30], [11, 21, 34], [12, 23, 38]]},
        "stock": {"on_hand": 4},
        "costs": {"holding": holding, "shortage": shortage},
        "unmet_demand": "backordered",
        "suppliers": [{"id": "a", "order_periods": [0]}],
        "method": "oh-ieca",
    })
}

#[test]
fn oh_ieca_follows_equation_5_31() {
    // zeta = 9 * 3 / 10 = 2.7: two means, and the 70% quantile of the third period, less the stock.
    assert_eq!(quantity(&three_periods(1.0, 9.0)), 10.0 + 20.0 + 34.0 - 4.0);
    // zeta = 1.5: one mean and the median of the second period.
    assert_eq!(quantity(&three_periods(1.0, 1.0)), 10.0 + 20.0 - 4.0);
    // zeta = 0.75: a quantile of the first period alone.
    assert_eq!(quantity(&three_periods(3.0, 1.0)), 11.0 - 4.0);
    // zeta = 2 is whole, so there is no quantile, even where floats make it 2.0000000000000004.
    assert_eq!(quantity(&three_periods(1.0, 2.0)), 10.0 + 20.0 - 4.0);
    assert_eq!(quantity(&three_periods(0.7, 1.4)), 10.0 + 20.0 - 4.0);
}

#[test]
fn oh_ieca_weighs_its_paths() {
    let mut request = three_periods(1.0, 9.0);
    request["forecast"]["weights"] = json!([6, 2, 0.5, 0.5, 1]);
    // The means are 8.85 and 18.35, and the two lowest paths hold 80%. 49.2 rounds up, as it is cheaper.
    assert_eq!(quantity(&request), 50.0);
}

#[test]
fn robustness_raises_the_quantile_as_in_5_36() {
    let robust = |method: &str, r: f64| {
        quantity(&with(&three_periods(1.0, 9.0), json!({"method": method, "robustness": r})))
    };
    // The levels 0.75, 0.85 and 1 of the third period.
    assert_eq!([0.05, 0.15, 0.9].map(|r| robust("oh-ieca", r)), [60.0, 64.0, 64.0]);
    // The exact order is the 90% quantile of the 15 running totals, 66, less the stock.
    assert_eq!([0.0, 0.05, 0.15].map(|r| robust("eh-ieca", r)), [62.0, 62.0, 66.0]);
}

#[test]
fn packs_and_minimum_orders_are_weighed_against_no_order() {
    let order = |terms: Value, on_hand: f64| {
        let supplier = with(&json!({"id": "a", "order_periods": [0]}), terms);
        let changes = json!({"suppliers": [supplier], "stock": {"on_hand": on_hand}});
        quantity(&with(&three_periods(1.0, 9.0), changes))
    };
    // Around 60, a stock of 52 costs 42 + 22 + 82 and one of 76 costs 66 + 46 + 16.
    assert_eq!(order(json!({"pack_sizes": [24]}), 4.0), 72.0);
    // A stock of 60 costs 50 + 30 + 38, and one of 88 costs 78 + 58 + 28.
    assert_eq!(order(json!({"pack_sizes": [28]}), 4.0), 56.0);
    assert_eq!(order(json!({"min_order": 70}), 4.0), 70.0);
    assert_eq!(order(json!({"min_order": 70}), 60.0), 0.0);
    // The 4 that the formula asks for is above the minimum, but saves less than the order costs.
    assert_eq!(order(json!({"min_order": 2}), 60.0), 4.0);
    assert_eq!(order(json!({"min_order": 2, "order_cost": 50}), 60.0), 0.0);
}

#[test]
fn oh_ieca_extends_to_lead_times_open_orders_and_lost_sales() {
    let later = json!({
        "suppliers": [{"id": "a", "order_periods": [0], "lead_time": 1}],
        "stock": {"on_hand": 4, "open_orders": [{"quantity": 5, "arrives_in": 1}]},
    });
    let later = with(&three_periods(1.0, 3.0), later);
    // zeta = 1.5. The paths owe 4 to 8 on arrival; the median of that plus the last demand is 36.
    assert_eq!(quantity(&later), 20.0 + 36.0 - 5.0);
    assert_eq!(quantity(&with(&later, json!({"unmet_demand": "lost"}))), 20.0 + 30.0 - 5.0);
    // A lost sale of 1.1 pays for 1.1 periods of holding: a mean and the 10% quantile.
    let cheap = with(&three_periods(1.0, 1.1), json!({"unmet_demand": "lost"}));
    assert_eq!(quantity(&cheap), 10.0 + 17.0 - 4.0);
}

#[test]
fn the_coverage_period_has_the_least_cost_per_period() {
    let request = json!({
        "forecast": {"samples": [[10, 10, 10, 10, 10, 10]]}, "stock": {"on_hand": 0},
        "costs": {"holding": 1, "shortage": 99}, "unmet_demand": "backordered",
        "suppliers": [{"id": "a", "order_cost": 45}],
    });
    // Per period: 45, 27.5, 25, 26.25, ...
    for method in ["oh-ieca", "eh-ieca"] {
        let reply = ask(&with(&request, json!({"method": method})));
        assert_eq!(reply["quantity"], 30);
        assert_eq!(reply["explanation"]["coverage_periods"], 3);
    }
}
