//! The reduced-state dynamic program (6.3.2), with supplier selection (6.4.5).
//!
//! It cuts the horizon into coverage periods. After one with an order, stock is taken to be 0;
//! after one without, to have fallen by the mean demand (6.6). The recursion runs forwards, which
//! finds the same plan as the printed one and meets only the states that can be reached.

use super::coverage::{Coverage, best_order};
use super::horizon::{Delivery, Horizon};
use super::{Decision, Options, beats, compare};
use crate::inventory::{SupplierSelection, serve};
use crate::stop::{Stop, Stopped};

/// The cheapest way found to a state.
#[derive(Clone, Copy)]
struct Way {
    stock: f64,
    cost: f64,
    /// How it starts today.
    supplier: usize,
    quantity: i64,
    covers: Option<usize>,
}

pub fn decide(horizon: &Horizon, _: &Options, stop: &Stop) -> Result<Decision, Stopped> {
    let item = horizon.item;
    let mut suppliers: Vec<_> = item.suppliers_within_reach();
    if suppliers.is_empty() {
        suppliers.push(0);
    }
    let together = match item.supplier_selection {
        SupplierSelection::Common => 1,
        SupplierSelection::Dynamic => suppliers.len(),
    };
    let ways = suppliers.chunks(together).map(|suppliers| solve(horizon, suppliers, stop));
    let ways = ways.collect::<Result<Vec<_>, _>>()?;
    let Way { supplier, quantity, covers, .. } = cheapest(&ways);
    Ok(Decision { supplier, quantity, covers, plan: None })
}

fn cheapest(ways: &[Way]) -> Way {
    ways.iter().fold(ways[0], |best, &way| if way.beats(&best) { way } else { best })
}

impl Way {
    fn beats(&self, other: &Self) -> bool {
        beats((self.cost, self.quantity), (other.cost, other.quantity))
    }
}

/// The cheapest way through the horizon with these suppliers, whose lead times are the same.
fn solve(horizon: &Horizon, suppliers: &[usize], stop: &Stop) -> Result<Way, Stopped> {
    let item = horizon.item;
    let mut deliveries: Vec<(usize, Delivery)> = Vec::new();
    for &supplier in suppliers {
        deliveries.extend(horizon.deliveries(supplier).into_iter().map(|next| (supplier, next)));
    }
    deliveries.sort_by_key(|(_, delivery)| delivery.arrives);
    let stages: Vec<_> = deliveries.chunk_by(|a, b| a.1.arrives == b.1.arrives).collect();
    let starts: Vec<_> = stages.iter().map(|open| open[0].1.arrives).chain([horizon.end]).collect();

    let opening = horizon.opening(starts[0]);
    let mut ways = vec![Vec::new(); starts.len()];
    let (stock, cost) = (horizon.mean(opening.stocks.net()), horizon.mean(&opening.spent));
    ways[0].push(Way { stock, cost, supplier: suppliers[0], quantity: 0, covers: None });
    for (stage, &open) in stages.iter().enumerate() {
        let (start, here) = (starts[stage], std::mem::take(&mut ways[stage]));
        // The first stage sees each path's own stock; later ones add their state to a surprise.
        let stocks =
            if stage == 0 { opening.stocks.net().to_vec() } else { surprises(horizon, open[0].1) };
        let coverage = Coverage::new(horizon, start, stocks);
        let mut without_order: Vec<_> = here.iter().map(|way| way.stock).collect();
        for next in stage + 1..starts.len() {
            stop.check()?;
            let length = starts[next] - start;
            for period in starts[next - 1]..starts[next] {
                let (received, demand) =
                    (horizon.received[period], item.demand.moments(period).mean);
                for stock in &mut without_order {
                    *stock = serve(*stock + received, demand, item.shortage.backorder_share()).net;
                }
            }
            for &(supplier, delivery) in open {
                let terms = &item.suppliers[supplier];
                let level = coverage.cheapest(length, terms.price(0) - item.costs.base_price);
                for (way, &left) in here.iter().zip(&without_order) {
                    let stock = if stage == 0 { 0.0 } else { way.stock };
                    // 6.12.
                    let (cost, quantity) =
                        best_order(terms, (level - 1.0 - stock, level - stock), |quantity| {
                            item.spend(supplier, quantity)
                                + coverage.cost(length, stock + quantity as f64)
                        });
                    let (stock, cost) = (if quantity > 0 { 0.0 } else { left }, way.cost + cost);
                    let onward = match delivery.placed {
                        0 => Way { stock, cost, supplier, quantity, covers: Some(length) },
                        _ => Way { stock, cost, ..*way },
                    };
                    keep(&mut ways[next], onward);
                }
            }
        }
    }
    Ok(cheapest(&ways[stages.len()]))
}

/// How far each path's stock moves from its mean during the lead time. A shelf that loses sales
/// cannot fall below a state of 0, so its stock is taken as it is.
fn surprises(horizon: &Horizon, delivery: Delivery) -> Vec<f64> {
    let waiting = delivery.placed..delivery.arrives;
    if waiting.is_empty() || horizon.loses_sales() {
        return vec![0.0; horizon.paths.width()];
    }
    let mean = horizon.item.demand.mean(waiting.clone());
    horizon.paths.totals(waiting).into_iter().map(|demand| mean - demand).collect()
}

fn keep(ways: &mut Vec<Way>, way: Way) {
    match ways.iter_mut().find(|known| compare(known.stock, way.stock).is_eq()) {
        Some(known) if way.beats(known) => *known = way,
        Some(_) => {}
        None => ways.push(way),
    }
}
