//! Checks a result against its request, with no code of the engine's.

use serde_json::Value;

use crate::{codes, list, number, shipment, shipments};

fn ensure(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.into()) }
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + a.abs())
}

pub fn supplier<'a>(place: &'a Value, id: &Value) -> Option<&'a Value> {
    list(&place["suppliers"]).iter().find(|terms| terms["id"] == *id)
}

pub fn takes_orders(terms: &Value, period: u64) -> bool {
    let (first, every) =
        (terms["next_review_in"].as_u64().unwrap_or(0), terms["review_period"].as_u64());
    match terms["order_periods"].as_array() {
        Some(periods) => periods.contains(&period.into()),
        None => period >= first && (period - first).is_multiple_of(every.unwrap_or(1)),
    }
}

pub fn is_allowed(terms: &Value, units: f64) -> bool {
    let packs = units / terms["pack_sizes"][0].as_f64().unwrap_or(1e-3);
    let most = terms["max_order"].as_f64().unwrap_or(f64::MAX);
    units == 0.0
        || (is_near(packs, packs.round()) && (number(&terms["min_order"])..=most).contains(&units))
}

/// What the warehouse has today, with the orders that arrive at once.
pub fn available(item: &Value, result: &Value) -> f64 {
    let (warehouse, stock) = (&item["warehouse"], &item["warehouse"]["stock"]);
    let due = list(&stock["open_orders"]).iter().filter(|order| order["arrives_in"] == 0);
    let is_instant = |order: &&Value| {
        let terms = supplier(warehouse, &order["supplier"]).unwrap();
        number(&terms["lead_time"]) + number(&terms["lead_time_days"]) == 0.0
            && terms["lead_time_probabilities"].is_null()
    };
    let bought = list(&result["warehouse"]["orders"]).iter().filter(is_instant);
    let arrivals: f64 = due.chain(bought).map(|order| number(&order["quantity"])).sum();
    (number(&stock["on_hand"]) - number(&stock["backorders"]) + arrivals).max(0.0)
}

fn check_place(place: &Value, reply: &Value) -> Result<(), String> {
    ensure(
        reply["error"].is_null() && reply["id"] == place["id"],
        "a place is refused or misplaced",
    )?;
    let mut total = 0.0;
    for order in list(&reply["orders"]) {
        let (terms, units) = (
            supplier(place, &order["supplier"]).ok_or("an unknown supplier")?,
            number(&order["quantity"]),
        );
        ensure(units > 0.0 && is_allowed(terms, units), "an order breaks its supplier's terms")?;
        ensure(takes_orders(terms, 0), "an order on the wrong day")?;
        total += units;
    }
    ensure(is_near(total, number(&reply["quantity"])), "the orders do not add up")?;
    let (sum, costs) =
        (&reply["explanation"]["calculation"], &reply["explanation"]["expected_cost"]);
    let total_of =
        |parts: &Value, names: &[&str]| names.iter().map(|name| number(&parts[name])).sum::<f64>();
    let need = total_of(sum, &["demand", "buffer", "backorders", "expiring"])
        - total_of(sum, &["on_hand", "on_order", "lost_before_delivery"]);
    let parts =
        total_of(costs, &["ordering", "price_premium", "holding", "shortage", "leftover", "waste"]);
    let adds_up = (need - number(&sum["need"])).abs() < 1e-4 + 1e-8 * number(&sum["on_hand"])
        && is_near(total_of(sum, &["need", "adjustment"]), total)
        && is_near(parts, number(&costs["total"]));
    ensure(sum.is_null() || adds_up, "the explanation does not add up")
}

/// For a store that is supplied at once and every period, with samples: what today's shipment does
/// to its rules on fill rate and stock.
fn check_rules(store: &Value, reply: &Value) -> Result<(), String> {
    let (stock, rules) =
        (number(&store["stock"]["on_hand"]) + number(&reply["quantity"]), &store["rules"]);
    let is_plain = list(&store["suppliers"]).iter().all(|terms| {
        let is_timed = |name: &&str| !terms[name].is_null();
        number(&terms["lead_time"]) == 0.0
            && !["review_period", "order_periods", "lead_time_days"].iter().any(is_timed)
    });
    let paths = list(&store["forecast"]["samples"]);
    if !is_plain || paths.is_empty() || store["stock"].as_object().unwrap().len() > 1 {
        return Ok(());
    }
    let most = rules["max_stock"].as_f64().unwrap_or(f64::MAX);
    ensure(number(&reply["quantity"]) == 0.0 || stock <= most, "max_stock is passed")?;
    let served = |stock: f64| paths.iter().map(|path| number(&path[0]).min(stock)).sum::<f64>();
    let is_missed = served(stock) < number(&rules["fill_rate"]) * served(f64::MAX) - 1e-9;
    let is_told = list(&reply["warnings"]).iter().any(|warning| warning["rule"] == "fill_rate");
    ensure(is_missed == is_told, "a fill rate is missed in silence, or said to be missed")
}

pub fn check(item: &Value, result: &Value) -> Result<(), String> {
    let (stores, replies) = (list(&item["stores"]), list(&result["stores"]));
    ensure(
        result["error"].is_null() && stores.len() == replies.len(),
        "not every store is answered",
    )?;
    check_place(&item["warehouse"], &result["warehouse"])?;
    let (available, shipped) = (available(item, result), shipments(result).iter().sum::<f64>());
    ensure(shipped <= available + 1e-9, "more is shipped than there is")?;
    for (store, reply) in stores.iter().zip(replies) {
        check_place(store, reply)?;
        check_rules(store, reply)?;
        let told = &reply["explanation"]["shipment"];
        let is_true = number(&told["quantity"]) == shipment(reply)
            && shipment(reply) <= number(&told["with_plenty"]);
        ensure(told.is_null() || is_true, "a store's shipment is misreported")?;
        // A floor gives way only if the stock that is left cannot help.
        let blames_warehouse = |warning: &Value| {
            warning["rule"] != "average_fill_rate"
                && warning["message"].as_str().unwrap().contains("the warehouse has too little")
        };
        if list(&reply["warnings"]).iter().any(blames_warehouse) {
            let terms = supplier(store, &"dc".into()).unwrap();
            let least =
                terms["pack_sizes"][0].as_f64().unwrap_or(1.0) + number(&terms["min_order"]);
            let is_alone = list(&store["suppliers"]).len() == 1;
            ensure(
                available - shipped < least || !is_alone,
                "stock stays back while a floor is missed",
            )?;
            ensure(
                codes(&result["warehouse"]["warnings"]).contains(&"rules_conflict"),
                "the warehouse does not warn",
            )?;
        }
    }
    let outlook = &result["warehouse"]["explanation"]["warehouse"];
    if outlook.is_null() {
        return Ok(());
    }
    ensure(is_near(number(&outlook["shipped"]), shipped), "the shipped total is misreported")?;
    ensure(is_near(number(&outlook["available"]), available), "the stock is misreported")?;
    ensure(
        is_near(number(&outlook["shipments"][0]["shipped"]), shipped)
            || !item["stores"][0]["calendar"].is_null(),
        "period 0 is misreported",
    )?;
    let is_sound = |period: &Value| {
        ["requested", "shipped", "closing_stock"]
            .iter()
            .all(|name| period[name].as_f64() >= Some(0.0))
    };
    ensure(
        list(&outlook["shipments"]).iter().all(is_sound)
            && outlook["unit_value"].as_f64() >= Some(0.0),
        "a figure is below 0",
    )
}
