//! Checks a reply against its request, from the documented rules alone.

use serde_json::{Value, json};

use crate::{list, number};

macro_rules! require {
    ($holds:expr, $($why:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($why)*));
        }
    };
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(1.0)
}

fn find<'a>(suppliers: &'a Value, id: &Value) -> &'a Value {
    list(suppliers).iter().find(|supplier| supplier["id"] == *id).unwrap_or(&Value::Null)
}

pub fn price(terms: &Value, quantity: f64) -> f64 {
    let reached = list(&terms["price_breaks"]).iter();
    let reached = reached.filter(|tier| number(&tier["min_quantity"]) <= quantity);
    reached.map(|tier| number(&tier["unit_price"])).fold(number(&terms["unit_price"]), f64::min)
}

/// The trucks that these quantities of these items need; 0 if the supplier has none.
pub fn trucks(truck: &Value, lines: &[(&Value, f64)]) -> f64 {
    let total = |each: &dyn Fn(&Value) -> f64| lines.iter().map(|(item, q)| each(item) * q).sum();
    let loads: [(&str, f64); 3] = [
        ("max_weight", total(&|item| number(&item["unit_weight"]))),
        ("max_volume", total(&|item| number(&item["unit_volume"]))),
        ("max_pallets", total(&|item| 1.0 / number(&item["units_per_pallet"]))),
    ];
    let needed =
        |(name, load): (&str, f64)| Some((load / truck[name].as_f64()? - 1e-10).ceil().max(1.0));
    loads.into_iter().filter_map(needed).fold(0.0, f64::max)
}

/// The shared costs of an order with at least one line; `None` if the supplier refuses it.
pub fn shared_cost(terms: &Value, value: f64, trucks: f64) -> Option<f64> {
    let surcharge = match value < number(&terms["min_value"]) - 1e-9 {
        true => terms["below_min_surcharge"].as_f64()?,
        false => 0.0,
    };
    let cost = number(&terms["order_cost"]) + surcharge + trucks * number(&terms["truck"]["cost"]);
    terms["truck"]["max_count"].as_f64().is_none_or(|most| trucks <= most).then_some(cost)
}

pub fn check(request: &Value, reply: &Value) -> Result<(), String> {
    let (items, results) = (list(&request["items"]), list(&reply["results"]));
    require!(reply["results"].is_array() && items.len() == results.len(), "a result each");
    require!(!reply.to_string().contains("null"), "a figure is not a number");
    let (mut spent, mut lines, mut seen) = (0.0, 0, Vec::new());
    for order in list(&reply["purchase_orders"]) {
        require!(!seen.contains(&&order["supplier"]), "two orders for {}", order["supplier"]);
        seen.push(&order["supplier"]);
        check_order(request, results, order).map_err(|why| format!("{why} in {order}"))?;
        spent += number(&order["value"]);
        lines += list(&order["lines"]).len();
    }
    let ordered: usize = results.iter().map(|result| list(&result["orders"]).len()).sum();
    require!(ordered == lines, "{ordered} orders in results, but {lines} lines");
    if let Some(budget) = request["budget"].as_f64() {
        require!(spent <= budget + 1e-9, "{spent} is over the budget");
        require!(is_near(spent, number(&reply["budget"]["spent"])), "budget.spent");
    }
    Ok(())
}

fn check_order(request: &Value, results: &[Value], order: &Value) -> Result<(), String> {
    let (id, shared) = (&order["supplier"], find(&request["suppliers"], &order["supplier"]));
    let (mut value, mut line_costs, mut loads) = (0.0, 0.0, Vec::new());
    for line in list(&order["lines"]) {
        let index = number(&line["item"]) as usize;
        let (item, quantity) = (&request["items"][index], number(&line["quantity"]));
        let terms = find(&item["suppliers"], id);
        require!(!terms.is_null() || id == "default", "the item has no such supplier");
        let is_same = |own: &Value| own["supplier"] == *id && own["quantity"] == line["quantity"];
        require!(list(&results[index]["orders"]).iter().any(is_same), "results differ");
        require!(quantity > 0.0 && quantity >= number(&terms["min_order"]), "under min_order");
        require!(terms["max_order"].as_f64().is_none_or(|most| quantity <= most), "over max_order");
        require!(number(&terms["next_review_in"]) == 0.0, "not an order day");
        let loose = json!([item["quantity_step"].as_f64().unwrap_or(1.0)]);
        let sizes = list(terms.get("pack_sizes").unwrap_or(&loose));
        let mut packed = 0.0;
        for packs in list(&line["packs"]) {
            let size = number(&packs["size"]);
            require!(sizes.iter().any(|known| number(known) == size), "an unknown pack");
            packed += size * number(&packs["count"]);
        }
        require!(is_near(packed, quantity), "the packs do not add up");
        require!(is_near(number(&line["value"]), quantity * price(terms, quantity)), "line value");
        require!(number(&line["added"]) <= quantity, "more is added than ordered");
        value += quantity * price(terms, quantity);
        line_costs += number(&terms["order_cost"]);
        loads.push((item, quantity));
    }
    let trucks = if loads.is_empty() { 0.0 } else { trucks(&shared["truck"], &loads) };
    let cost = if loads.is_empty() { Some(0.0) } else { shared_cost(shared, value, trucks) };
    let Some(cost) = cost else { return Err("the supplier would refuse it".into()) };
    let costs = &order["costs"];
    let parts = ["order", "lines", "surcharge", "trucks"].map(|part| number(&costs[part]));
    require!(is_near(number(&order["value"]), value), "the value is {value}");
    require!(number(&order["load"]["trucks"]) == trucks, "it takes {trucks} trucks");
    require!(is_near(number(&costs["total"]), cost + line_costs), "it costs {cost} + {line_costs}");
    require!(is_near(number(&costs["total"]), parts.iter().sum()), "the costs do not add up");
    require!(!list(&order["reasons"]).is_empty(), "no reason");
    Ok(())
}

#[test]
fn the_checker_refuses_orders_past_each_limit() {
    let item = json!({"forecast": {"samples": [[10]]}, "stock": {"on_hand": 0}, "unit_weight": 1,
        "costs": {"holding": 1, "shortage": 9}, "unmet_demand": "lost",
        "suppliers": [{"id": "a", "unit_price": 2}]});
    let truck = json!({"max_weight": 10, "max_count": 1});
    let request = json!({"items": [item], "suppliers": [{"id": "a", "truck": truck}]});
    let reply = crate::order(&request);
    for (pointer, field, value) in [
        ("", "budget", 19),
        ("/suppliers/0", "min_value", 21),
        ("/suppliers/0", "order_cost", 1),
        ("/suppliers/0/truck", "max_weight", 9),
        ("/items/0/suppliers/0", "max_order", 9),
    ] {
        let mut stricter = request.clone();
        stricter.pointer_mut(pointer).unwrap()[field] = value.into();
        assert!(check(&stricter, &reply).is_err(), "{field}");
    }
}
