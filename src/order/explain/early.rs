//! The periods that no new order can help.

use super::Case;
use crate::inventory::{OpenOrder, Quantity, Stocks};
use crate::order::tuning;
use crate::order::{EarlyStockout, Expedite, Reason, ReasonCode};
use crate::simd::{expect, indicator};
use crate::wording::{figure, list, tidy};

/// In steps, and without today's order.
pub struct BeforeWindow {
    /// Expected net stock when the window opens.
    pub opening_stock: f64,
    /// The expected sales that are lost before any new order can arrive.
    pub lost: f64,
    pub stockout: Option<EarlyStockout>,
}

struct Wait {
    /// By period: the chance of having been short by then.
    short_by: Vec<f64>,
    unmet: f64,
    shortage_cost: f64,
    /// Expected net stock at the end.
    net: f64,
}

/// `hastened` is an open order and the earlier period in which it arrives instead.
fn wait(case: &Case, until: usize, hastened: Option<(&OpenOrder, usize)>) -> Wait {
    let (item, timeline) = (case.item, case.planner.timeline);
    let paths = if timeline.perishes { timeline.paths() } else { item.demand.paths() };
    let (mut stocks, mut short) = (Stocks::new(item, paths.width()), vec![0.0; paths.width()]);
    if timeline.perishes {
        stocks = stocks.with_ages(item);
    }
    let mut wait = Wait { short_by: Vec::new(), unmet: 0.0, shortage_cost: 0.0, net: 0.0 };
    for period in 0..until {
        let moved = hastened.map_or(0.0, |(order, to)| {
            order.quantity * (indicator(period == to) - indicator(period == order.arrives_in))
        });
        let (received, discount) =
            (case.planner.timeline.received_in(period) + moved, item.costs.discount(period));
        if timeline.perishes {
            let is_hastened =
                |order: &OpenOrder| hastened.is_some_and(|(own, _)| std::ptr::eq(own, order));
            let arrival = |order: &OpenOrder| {
                hastened.filter(|_| is_hastened(order)).map_or(order.arrives_in, |(_, to)| to)
            };
            stocks.receive_open_orders(item, |order| arrival(order) == period);
        } else {
            stocks.receive(received);
        }
        stocks.serve(
            paths.row(period),
            short.iter_mut().zip(paths.weights()),
            |(short, weight), served| {
                *short += indicator(served.is_short());
                wait.unmet += weight * served.unmet;
                wait.shortage_cost += discount * weight * item.costs.shortage(served);
            },
        );
        if timeline.perishes {
            stocks.sell_from_lots(timeline.oldest_first(period));
            stocks.discard(period);
        }
        wait.short_by.push(expect(paths.weights(), &short, |periods| indicator(periods > 0.0)));
    }
    Wait { net: expect(paths.weights(), stocks.net(), |net| net), ..wait }
}

pub fn before_window(case: &Case) -> BeforeWindow {
    let (start, until) = (case.window.span.start, case.first_helped());
    let as_planned = wait(case, until, None);
    let net = if until == start { as_planned.net } else { wait(case, start, None).net };
    let opening_stock = net + case.planner.timeline.received_in(start);
    let probability = as_planned
        .short_by
        .last()
        .copied()
        .filter(|&chance| chance >= tuning::STOCKOUT_WORTH_TELLING);
    let stockout = probability.map(|probability| {
        let period = as_planned.short_by.partition_point(|&chance| chance < probability / 2.0);
        EarlyStockout {
            probability: tidy(probability),
            expected_in: period as u32,
            expected_on: case.item.date(period),
            unmet_demand: case.units(as_planned.unmet),
            expedite: best_to_expedite(case, &as_planned, period),
        }
    });
    let lost = as_planned.unmet * (1.0 - case.item.shortage.backorder_share());
    BeforeWindow { opening_stock, lost, stockout }
}

/// The steps that customers still wait for after today's deliveries.
fn owed_now(case: &Case) -> f64 {
    (-case.item.stock.net() - case.planner.timeline.received_in(0)).max(0.0)
}

fn best_to_expedite(case: &Case, as_planned: &Wait, period: usize) -> Option<Expedite> {
    let item = case.item;
    let mut later: Vec<_> =
        item.stock.open_orders.iter().filter(|order| order.arrives_in > period).collect();
    later.sort_by_key(|order| order.arrives_in);
    let gains = later.into_iter().take(tuning::MOST_TO_EXPEDITE).map(|order| {
        let hastened = wait(case, as_planned.short_by.len(), Some((order, period)));
        let saved = as_planned.unmet - hastened.unmet;
        let holding = item.costs.holding
            * (order.quantity - saved - owed_now(case)).max(0.0)
            * (order.arrives_in - period) as f64;
        (order, saved, as_planned.shortage_cost - hastened.shortage_cost - holding)
    });
    // Under a service target a shortage may have no price; then only the units count.
    let worth = |&(_, saved, saving): &(&OpenOrder, f64, f64)| {
        if item.rules.has_floor() || item.rules.average_fill_rate.is_some() {
            saved + owed_now(case)
        } else {
            saving
        }
    };
    let helpful = gains.filter(|gain| gain.1 + owed_now(case) > 1e-6 && worth(gain) > 0.0);
    let (order, saved, saving) =
        helpful.reduce(
            |best, gain| if worth(&gain) > worth(&best) * (1.0 + 1e-9) { gain } else { best },
        )?;
    Some(Expedite {
        id: order.id.clone(),
        quantity: Quantity(case.units(order.quantity)),
        arrives_in: order.arrives_in as u32,
        demand_saved: case.units(saved),
        saving: tidy(saving),
    })
}

pub fn reasons(case: &Case, stockout: &EarlyStockout) -> Vec<Reason> {
    let (words, owed, timeline) = (case.words, owed_now(case), case.planner.timeline);
    let (when, unmet) =
        (words.period(stockout.expected_in as usize), figure(stockout.unmet_demand));
    let has_all = timeline.suppliers().count() == case.item.suppliers.len();
    let wait = format!(
        "No new order{} can arrive before {}.",
        if has_all { "" } else { " from the suppliers in the plan" },
        words.period(case.first_helped())
    );
    let risk = match (owed > 0.0, stockout.unmet_demand > 0.0) {
        (true, false) => format!("Customers are already waiting for {}.", case.units(owed)),
        (true, true) => format!(
            "Customers are already waiting for {}, and about {unmet} more will find no stock before then.",
            case.units(owed)
        ),
        (false, _) => format!(
            "The chance of running out before then is {}, typically by {when}, and about {unmet} of demand will find no stock.",
            words.share(stockout.probability)
        ),
    };
    let expedite = stockout.expedite.iter().map(|order| {
        let name =
            order.id.as_ref().map_or(format!("the open order of {}", order.quantity), |id| {
                format!("open order {id}")
            });
        let gains = [
            (owed > 0.0).then(|| "serve waiting customers sooner".into()),
            (order.demand_saved > 1e-6)
                .then(|| format!("serve about {} more in time", figure(order.demand_saved))),
            (order.saving > 0.0).then(|| format!("save about {}", figure(order.saving))),
        ];
        let message = format!(
            "Bringing {name} forward from {} to {when} would {}.",
            words.period(order.arrives_in as usize),
            list(gains.into_iter().flatten().collect())
        );
        Reason::new(ReasonCode::Expedite, message)
    });
    let first = Reason::new(ReasonCode::EarlyStockout, format!("{wait} {risk}"));
    std::iter::once(first).chain(expedite).collect()
}
