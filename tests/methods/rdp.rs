use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::json;

use crate::plain::{Item, Terms, cheapest};
use crate::{ask, quantity, with};

/// The recursion of 6.17 to 6.19, with every quantity tried: the least cost, and the first order.
/// `stock` is the state; `None` is each path's own stock.
fn recursion(item: &Item, suppliers: &[Terms], start: usize, stock: Option<f64>) -> (f64, usize) {
    if start == item.periods() {
        return (0.0, 0);
    }
    let opening = |path: &Vec<f64>| match stock {
        None => {
            let mut net = item.net;
            (0..start).for_each(|t| _ = item.sell(t, &mut net, path[t]));
            net
        }
        Some(stock) if item.is_lost => stock,
        Some(stock) => {
            stock + (start - item.lead_time..start).map(|t| item.mean(t) - path[t]).sum::<f64>()
        }
    };
    let openings: Vec<_> = item.paths.iter().map(opening).collect();
    let mut options = Vec::new();
    for end in item.arrivals().into_iter().filter(|&t| t > start).chain([item.periods()]) {
        for terms in suppliers {
            let cost = |order: usize| {
                let on_path = |(path, opening): (&Vec<f64>, &f64)| {
                    let mut net = opening + order as f64;
                    (start..end).map(|t| item.sell(t, &mut net, path[t])).sum::<f64>()
                };
                let spend = terms.order_cost + (terms.price - item.base_price()) * order as f64;
                let stock_cost = item.expect(item.paths.iter().zip(&openings).map(on_path));
                (stock_cost + if order > 0 { spend } else { 0.0 }, order)
            };
            let (cost, order) = cheapest(terms.orders(60).into_iter().map(cost));
            let mut left = stock.unwrap_or_else(|| item.expect(openings.clone()));
            (start..end).for_each(|t| _ = item.sell(t, &mut left, item.mean(t)));
            let later = recursion(item, suppliers, end, Some(if order > 0 { 0.0 } else { left }));
            options.push((cost + later.0, order));
        }
    }
    cheapest(options)
}

#[test]
fn rdp_equals_the_printed_recursion() {
    let mut ordering = 0;
    for seed in 0..500 {
        let mut item = Item::random(seed, 4, 7);
        if seed % 2 == 0 {
            item.suppliers.push(Terms::random(&mut Pcg64::seed_from_u64(!seed)));
        }
        let (request, start) = (item.request("rdp"), item.lead_time);
        let dynamic = recursion(&item, &item.suppliers, start, None).1;
        assert_eq!(quantity(&request), dynamic as f64, "{request}");
        let common =
            cheapest(item.suppliers.chunks(1).map(|one| recursion(&item, one, start, None)));
        let request = with(&request, json!({"supplier_selection": "common"}));
        assert_eq!(quantity(&request), common.1 as f64, "{request}");
        ordering += usize::from(dynamic > 0);
    }
    assert!(ordering > 200, "{ordering}");
}

#[test]
fn known_demand_gets_the_cheapest_lots() {
    let request = json!({
        "forecast": {"samples": [[10, 10, 80, 10, 10]]}, "stock": {"on_hand": 0}, "method": "rdp",
        "costs": {"holding": 1, "shortage": 99}, "unmet_demand": "backordered",
        "suppliers": [{"id": "a", "order_cost": 50}],
    });
    // Lots of 20 and 100 cost 50 + 10 and 50 + 30; one lot would cost 50 + 240.
    let reply = ask(&request);
    assert_eq!(reply["quantity"], 20);
    assert_eq!(reply["explanation"]["coverage_periods"], 2);
}

#[test]
fn dynamic_selection_mixes_suppliers_and_common_keeps_to_one() {
    let request = json!({
        "forecast": {"samples": [[2, 100]]}, "stock": {"on_hand": 0}, "method": "rdp",
        "costs": {"holding": 5, "shortage": 99}, "unmet_demand": "backordered",
        "suppliers": [{"id": "shop", "unit_price": 3}, {"id": "mill", "unit_price": 1, "order_cost": 30}],
    });
    // The shop for 2 and the mill for 100 cost 4 + 30. Alone, the mill costs 60 and the shop 204.
    assert_eq!(ask(&request)["orders"][0]["supplier"], "shop");
    let mut common = with(&request, json!({"supplier_selection": "common"}));
    assert_eq!(ask(&common)["orders"][0]["supplier"], "mill");
    // A period's wait for the mill adds 2 * 99 - 30, which tips the choice.
    common["suppliers"][1]["lead_time"] = 1.into();
    assert_eq!(ask(&common)["orders"][0]["supplier"], "shop");
}
