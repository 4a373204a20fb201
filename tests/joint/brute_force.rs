//! Today's choice against every possible one, for a season of one period, whose costs are plain.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::checker::{price, shared_cost, trucks};
use crate::{list, number, order, with};

const IDS: [&str; 2] = ["a", "b"];
const MOST_UNITS: u32 = 16;

fn item(random: &mut Pcg64, suppliers: &[&str]) -> Value {
    let weights: Vec<f64> = (0..random.random_range(3..14)).map(|_| random.random()).collect();
    let chances: Vec<_> = weights.iter().map(|w| w / weights.iter().sum::<f64>()).collect();
    let list_price = random.random_range(4..12);
    let mut supplier = |id: &&str| {
        let pack = [1, 2, 2, 3, 4][random.random_range(0..5)];
        let mut terms = json!({"id": id, "unit_price": list_price + random.random_range(0..3),
            "order_cost": random.random_range(0..4), "pack_sizes": [pack], "max_order": MOST_UNITS,
            "min_order": random.random_range(0..5)});
        if random.random_bool(0.2) {
            terms["price_breaks"] = json!([{"min_quantity": 8, "unit_price": list_price - 1}]);
        }
        terms
    };
    let suppliers: Vec<_> = suppliers.iter().map(&mut supplier).collect();
    json!({"forecast": {"probabilities": [chances]}, "stock": {"on_hand": random.random_range(0..4)},
        "costs": {"holding": random.random_range(0.1..2.0), "shortage": random.random_range(5.0..40.0),
            "salvage": list_price - 2},
        "unmet_demand": "lost", "horizon_end": "stop", "suppliers": suppliers, "explain": "none",
        "unit_weight": random.random_range(1..6), "unit_volume": random.random_range(1..6)})
}

pub fn request(seed: u64, overlaps: bool) -> Value {
    let random = &mut Pcg64::seed_from_u64(seed);
    let count = if overlaps { 3 } else { 4 };
    let own = |k: usize| if overlaps { &IDS[..] } else { &IDS[k / 3..=k / 3] };
    let items: Vec<_> = (0..count).map(|k| item(random, own(k + seed as usize % 2))).collect();
    let mut shared = |id: &str| {
        let mut terms = json!({"id": id, "order_cost": random.random_range(0..30)});
        if random.random_bool(0.6) {
            terms["min_value"] = random.random_range(40..250).into();
            if random.random_bool(0.5) {
                terms["below_min_surcharge"] = random.random_range(1..40).into();
            }
        }
        if random.random_bool(0.6) {
            terms["truck"] = json!({"max_weight": random.random_range(15..60),
                "max_volume": random.random_range(15..60), "cost": random.random_range(0..25)});
            if random.random_bool(0.5) {
                terms["truck"]["max_count"] = random.random_range(1..3).into();
            }
        }
        terms
    };
    let mut request = json!({"items": items, "suppliers": IDS.map(&mut shared)});
    if random.random_bool(0.6) {
        request["budget"] = random.random_range(30..300).into();
    }
    request
}

/// What an item's orders, as (supplier, quantity), cost it and add to each purchase order.
pub struct Outcome {
    pub cost: f64,
    by_supplier: [(f64, f64); 2],
}

pub fn outcome(item: &Value, orders: &[(&Value, f64)]) -> Outcome {
    let prices = list(&item["suppliers"]).iter().map(|terms| number(&terms["unit_price"]));
    let (base, costs) = (prices.fold(f64::MAX, f64::min), &item["costs"]);
    let mut outcome = Outcome { cost: 0.0, by_supplier: [(0.0, 0.0); 2] };
    let mut stock = number(&item["stock"]["on_hand"]);
    for &(terms, quantity) in orders {
        outcome.cost += number(&terms["order_cost"]) + (price(terms, quantity) - base) * quantity;
        outcome.by_supplier[usize::from(terms["id"] == "b")] =
            (quantity, price(terms, quantity) * quantity);
        stock += quantity;
    }
    for (demand, chance) in list(&item["forecast"]["probabilities"][0]).iter().enumerate() {
        let left = stock - demand as f64;
        let each = match left > 0.0 {
            true => number(&costs["holding"]) + base - number(&costs["salvage"]),
            false => -number(&costs["shortage"]),
        };
        outcome.cost += number(chance) * each * left;
    }
    outcome
}

/// `None` past a limit.
fn total(request: &Value, outcomes: &[&Outcome]) -> Option<f64> {
    let values = [0, 1].map(|j| outcomes.iter().map(|one| one.by_supplier[j].1).sum::<f64>());
    if request["budget"].as_f64().is_some_and(|budget| values[0] + values[1] > budget) {
        return None;
    }
    let mut cost: f64 = outcomes.iter().map(|one| one.cost).sum();
    for (j, terms) in list(&request["suppliers"]).iter().enumerate().filter(|t| values[t.0] > 0.0) {
        let quantities = outcomes.iter().map(|one| one.by_supplier[j].0);
        let lines: Vec<_> = list(&request["items"]).iter().zip(quantities).collect();
        cost += shared_cost(terms, values[j], trucks(&terms["truck"], &lines))?;
    }
    Some(cost)
}

/// The least cost with one supplier for each item, if it is under `ceiling`.
fn least<'a>(
    request: &Value,
    options: &'a [Vec<Outcome>],
    taken: &mut Vec<&'a Outcome>,
    mut ceiling: f64,
) -> f64 {
    let Some((first, rest)) = options.split_first() else {
        // Shared costs only add.
        let may_win = taken.iter().map(|one| one.cost).sum::<f64>() < ceiling;
        return may_win.then(|| total(request, taken)).flatten().unwrap_or(ceiling).min(ceiling);
    };
    for option in first {
        taken.push(option);
        ceiling = least(request, rest, taken, ceiling);
        taken.pop();
    }
    ceiling
}

/// The cost of a reply's orders, whatever the budget.
pub fn cost_of(request: &Value, reply: &Value) -> f64 {
    let items = list(&request["items"]);
    let answered = |(item, result): (&Value, &Value)| {
        let line = |order: &Value| {
            let terms = list(&item["suppliers"]).iter().find(|t| t["id"] == order["supplier"]);
            (terms.unwrap(), number(&order["quantity"]))
        };
        outcome(item, &list(&result["orders"]).iter().map(line).collect::<Vec<_>>())
    };
    let outcomes: Vec<_> = items.iter().zip(list(&reply["results"])).map(answered).collect();
    let unlimited = with(request.clone(), json!({"budget": null}));
    total(&unlimited, &outcomes.iter().collect::<Vec<_>>()).unwrap()
}

/// For each item: no order, and then each one that it can place.
fn options(request: &Value) -> Vec<Vec<Outcome>> {
    let options = |item: &Value| {
        let mut options = vec![outcome(item, &[])];
        for terms in list(&item["suppliers"]) {
            let quantities = (1..=MOST_UNITS).map(f64::from).filter(|quantity| {
                quantity % number(&terms["pack_sizes"][0]) == 0.0
                    && *quantity >= number(&terms["min_order"])
            });
            options.extend(quantities.map(|quantity| outcome(item, &[(terms, quantity)])));
        }
        options
    };
    list(&request["items"]).iter().map(options).collect()
}

/// The reply's cost and the least one, and the reply.
fn compare(request: &Value) -> (f64, f64, Value) {
    let reply = order(request);
    let cost = cost_of(request, &reply);
    (cost, least(request, &options(request), &mut Vec::new(), cost + 1.0), reply)
}

/// Whether any order from the `supplier`th keeps to all limits.
pub fn can_order(request: &Value, supplier: usize) -> bool {
    let mut options = options(request);
    for own in &mut options {
        own.retain(|option| option.by_supplier[1 - supplier].0 == 0.0);
        // Any order then beats none.
        own.iter_mut().skip(1).for_each(|option| option.cost = -1e6);
    }
    least(request, &options, &mut Vec::new(), -1e5) < -1e5
}

#[test]
fn minimums_trucks_and_budgets_give_the_best_choice() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..400 {
        let request = request(seed, false);
        let (cost, best, reply) = compare(&request);
        assert!(
            (cost - best).abs() < 1e-6,
            "seed {seed}: {cost} against {best}\n{request}\n{reply}"
        );
        for order in list(&reply["purchase_orders"]) {
            seen.extend(crate::codes(&order["reasons"]).into_iter().map(String::from));
        }
    }
    for code in
        ["fills_minimum", "pays_surcharge", "below_minimum", "cut_by_truck", "cut_by_budget"]
    {
        assert!(seen.contains(code), "no case has {code}");
    }
}

#[test]
fn no_choice_of_one_supplier_for_each_item_is_better() {
    for seed in 0..300 {
        let request = request(seed, true);
        let (cost, best, reply) = compare(&request);
        assert!(cost < best + 1e-6, "seed {seed}: {cost} against {best}\n{request}\n{reply}");
    }
}
