//! The cost of following the joint orders for ever.

use crate::steady::{self, Steady};
use crate::{number, order};

#[test]
#[ignore = "long; --include-ignored runs it"]
fn two_items_cost_within_one_percent_of_the_optimum() {
    let pair = [Steady::new("poisson", 5.0, 9.0, 0.0), Steady::new("poisson", 3.0, 9.0, 0.0)];
    let best = steady::optimum(&pair, 20.0);
    assert!((best - 20.92088).abs() < 2e-3, "{best}");
    let uneven = [Steady::new("uniform", 3.0, 19.0, 5.0), Steady::new("uniform", 1.0, 9.0, 2.0)];
    for (pair, order_cost) in [(pair, 20.0), (uneven, 30.0)] {
        let gap = steady::pair_cost(&pair, order_cost) / steady::optimum(&pair, order_cost) - 1.0;
        assert!((-1e-6..0.01).contains(&gap), "{gap}");
    }
}

#[test]
#[ignore = "long; --include-ignored runs it"]
fn lumpy_items_cost_less_than_at_the_best_fixed_interval() {
    let items = [3.0, 2.0, 2.0, 1.0, 1.0].map(|mean| Steady::new("geometric", mean, 19.0, 0.0));
    let (cost, fixed) =
        (steady::simulated_cost(&items, 60.0, 800), steady::fixed_interval_cost(&items, 60.0));
    assert!(cost < 0.96 * fixed, "{cost} against {fixed}");
}

#[test]
fn the_saving_per_period_is_near_the_true_one() {
    let item = |mean| Steady::new("poisson", mean, 9.0, 0.0);
    // Beside an item that never sells, the optimum is that of one item alone.
    let alone = |mean| steady::optimum(&[item(mean), Steady::new("uniform", 0.0, 0.0, 1e6)], 20.0);
    let pair = [item(5.0), item(3.0)];
    let saving = alone(5.0) + alone(3.0) - steady::optimum(&pair, 20.0);
    let reply = order(&steady::request(&pair, 20.0, &[0, 0], "summary"));
    let stated = number(&reply["purchase_orders"][0]["saving"]["per_period"]);
    assert!((stated / saving - 1.0).abs() < 0.15, "{stated} against {saving}");
}
