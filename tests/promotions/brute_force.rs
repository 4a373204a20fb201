//! Tiny random promotions, and every plan for them.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Map, Value, json};

use crate::checker::{Outcome, store_outcome};
use crate::{list, number};

const MOST_DEMAND: u32 = 9;

/// Up to two stores, three items and four packs, with every kind of forecast, target and stock.
pub fn tiny(seed: u64) -> Value {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut draw = |most: u32| random.random_range(0..=most);
    let items = &["a", "b", "c"][..1 + draw(2) as usize];
    let packs = (0..items.len().max(2 + draw(2) as usize)).map(|pack| {
        let mut contents = Map::new();
        for (position, item) in items.iter().enumerate() {
            if position == pack % items.len() || draw(2) == 0 {
                contents.insert(item.to_string(), json!(1 + draw(5)));
            }
        }
        json!({"id": format!("p{pack}"), "contents": contents})
    });
    let mut request = json!({"packs": packs.collect::<Vec<_>>(), "time_limit_ms": 60_000});
    let has_scenarios = draw(1) == 0;
    let mut stores = Vec::new();
    for store in 0..=draw(1) {
        let mut rows = Vec::new();
        for item in items {
            let mut row = json!({"item": item});
            let mut demand = || f64::from(draw(4 * MOST_DEMAND)) / 4.0;
            if has_scenarios {
                row["scenarios"] = json!([demand(), demand().floor(), demand()]);
            } else {
                row["mean"] = json!(demand());
            }
            let target = if draw(2) == 0 { "fill_rate" } else { "min_demand_share" };
            row[target] = json!([0.0, 0.0, 0.5, 0.8, 1.0][draw(4) as usize]);
            if draw(4) == 0 {
                row["on_hand"] = json!(draw(6));
            }
            if rows.is_empty() || draw(7) > 0 {
                rows.push(row);
            }
        }
        stores.push(json!({"id": format!("s{store}"), "demand": rows}));
    }
    request["stores"] = json!(stores);
    if has_scenarios && draw(1) == 0 {
        request["scenario_weights"] = json!([draw(3), 1 + draw(3), draw(3)]);
    }
    if draw(1) == 0 {
        request["max_pack_types_per_item"] = json!(1 + draw(1));
    }
    let priced = items.iter().map(|item| {
        json!({"id": item, "unit_price": 2.5, "selling_price": 2.5 + f64::from(draw(6)),
               "salvage": f64::from(draw(4)) - 1.5})
    });
    request["items"] = priced.collect();
    request
}

/// The outcomes of all plans that keep the stores' rules, but for those that another plan matches
/// on every figure. The leftover limit is not applied.
pub fn outcomes(request: &Value) -> Vec<Outcome> {
    let most = list(&request["packs"]).iter().map(|pack| {
        let least = pack["contents"].as_object().unwrap().values().map(number).fold(9e9, f64::min);
        (f64::from(MOST_DEMAND) / least).ceil() as u32
    });
    let plans = most.fold(vec![vec![]], |plans: Vec<Vec<f64>>, most| {
        let longer =
            |plan: &Vec<f64>| Vec::from_iter((0..=most).map(|n| [plan, &[n.into()][..]].concat()));
        plans.iter().flat_map(longer).collect()
    });
    list(&request["stores"]).iter().fold(vec![Outcome::default()], |so_far, store| {
        let all = plans.iter().map(|counts| store_outcome(request, store, counts));
        let kept = undominated(all.filter(|outcome| outcome.broken_rules == 0));
        so_far.iter().flat_map(|a| kept.iter().map(|b| a.plus(*b))).collect()
    })
}

fn undominated(outcomes: impl Iterator<Item = Outcome>) -> Vec<Outcome> {
    let covers = |a: &Outcome, b: &Outcome| {
        a.value <= b.value
            && a.leftover <= b.leftover
            && a.lost_sales <= b.lost_sales
            && a.packs <= b.packs
    };
    let mut kept = Vec::new();
    for outcome in outcomes {
        if !kept.iter().any(|other| covers(other, &outcome)) {
            kept.retain(|other| !covers(&outcome, other));
            kept.push(outcome);
        }
    }
    kept
}

/// The least objective within the limit, and the fewest packs that reach it.
pub fn best(outcomes: &[Outcome], max_leftover: f64) -> Option<(f64, f64)> {
    let allowed = || outcomes.iter().filter(|outcome| outcome.leftover <= max_leftover + 1e-9);
    let value = allowed().map(|outcome| outcome.value).reduce(f64::min)?;
    let packs =
        allowed().filter(|outcome| outcome.value < value + 1e-9).map(|outcome| outcome.packs);
    Some((value, packs.reduce(f64::min)?))
}
