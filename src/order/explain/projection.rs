//! What following the recommendation, and the engine's later orders, is expected to bring.

use multiversion::multiversion;

use super::Case;
use crate::inventory::{Ages, Costs, HorizonEnd, Quantity, serve};
use crate::order::decision::Planner;
use crate::order::horizon::timeline::Review;
use crate::order::rollout::tables::{Entry, Table};
use crate::order::rollout::{Observer, Rollout, RolloutPlan};
use crate::order::tuning;
use crate::order::{ExpectedCost, ProjectedPeriod, Range};
use crate::simd::{expect, expect_pair, indicator};
use crate::wording::{significant, tidy};

struct Ledger<'a, 'c> {
    case: &'a Case<'c>,
    costs: ExpectedCost,
    /// The item's, without what only steers a joint order.
    prices: Costs,
    /// In the caller's current period: each path's order, and whether it has been short.
    ordered: Vec<f64>,
    short: Vec<f64>,
    /// In that period so far: the expected steps thrown away.
    wasted: f64,
    periods: Option<Vec<ProjectedPeriod>>,
}

/// The sum of a planner's own expected costs.
pub fn total(planner: &Planner) -> f64 {
    let periods = planner.timeline.item.demand.periods();
    let (policy, adjustments) = planner.policy(periods);
    let today = RolloutPlan::only(&planner.orders, periods);
    Rollout::new(planner.timeline)
        .play(RolloutPlan { policy: Some((&policy, &adjustments)), ..today }, &mut ())
}

pub fn project(case: &Case, by_period: bool) -> (ExpectedCost, Option<Vec<ProjectedPeriod>>) {
    let (timeline, item) = (case.planner.timeline, case.item);
    let mut ledger = Ledger {
        case,
        costs: ExpectedCost::default(),
        prices: case.planner.correction.as_ref().map_or(item.costs, |correction| correction.costs),
        ordered: vec![case.total() as f64; timeline.paths().width()],
        short: vec![0.0; if by_period { timeline.paths().width() } else { 0 }],
        wasted: 0.0,
        periods: by_period.then(Vec::new),
    };
    for (supplier, &quantity) in
        case.orders.iter().enumerate().filter(|(_, quantity)| **quantity > 0)
    {
        let (spend, suppliers) = (item.spend(supplier, quantity), 1 << supplier);
        let review = &timeline.lanes[timeline.lane_of(supplier)].reviews[0];
        ledger.buy(Entry { quantity: quantity as f64, spend, suppliers }, 1.0);
        ledger.late(review, quantity as f64);
    }
    let rollout = Rollout::new(timeline);
    let mut rollout = if by_period { rollout.with_ages() } else { rollout };
    rollout.play(case.run(case.orders, item.demand.periods()), &mut ledger);
    let parts = ledger.costs;
    // The premium is what is left of the spending, with the float error of that difference.
    let is_noise = parts.price_premium.abs() < 1e-10 * parts.ordering.abs().max(1e-3);
    let premium = if is_noise { 0.0 } else { parts.price_premium };
    // So is what waste leaves of the holding and the leftover.
    let rest =
        |part: f64| if part.abs() < 1e-10 * parts.waste.unwrap_or(0.0).abs() { 0.0 } else { part };
    let ordering = if parts.ordering.abs() < 1e-12 { 0.0 } else { parts.ordering };
    let [ordering, price_premium, holding, shortage, leftover] =
        [ordering, premium, rest(parts.holding), parts.shortage, rest(parts.leftover)].map(tidy);
    let waste = item.shelf_life.map(|_| tidy(parts.waste.unwrap_or(0.0)));
    let total = significant(
        ordering + price_premium + holding + shortage + leftover + waste.unwrap_or(0.0),
        15,
    );
    (
        ExpectedCost { total, ordering, price_premium, holding, shortage, leftover, waste },
        ledger.periods,
    )
}

impl Ledger<'_, '_> {
    fn buy(&mut self, entry: Entry, weight: f64) {
        let (planner, item) = (self.case.planner, self.case.item);
        let share = entry.quantity / f64::from(entry.suppliers.count_ones());
        self.costs.price_premium += weight * entry.spend;
        for supplier in (0..item.suppliers.len()).filter(|j| entry.suppliers >> j & 1 == 1) {
            let cost_share =
                planner.correction.as_ref().map(|correction| correction.cost_shares[supplier]);
            let cost_share = cost_share.unwrap_or_default();
            let ordering = item.suppliers[supplier].order_cost + cost_share.per_step * share;
            self.costs.price_premium -= weight * ordering;
            self.costs.ordering += weight * (ordering - cost_share.unpaid);
        }
    }

    fn late(&mut self, review: &Review, quantity: f64) {
        if self.case.item.horizon_end == HorizonEnd::Stop {
            self.costs.leftover += self.case.planner.timeline.lateness(review) * quantity;
        }
    }
}

impl Observer for Ledger<'_, '_> {
    fn ordered(&mut self, table: &Table, picks: &[u32]) {
        let timeline = self.case.planner.timeline;
        let mut chances = vec![0.0; table.entries.len()];
        for ((ordered, &pick), weight) in
            self.ordered.iter_mut().zip(picks).zip(timeline.paths().weights())
        {
            *ordered += table.entries[pick as usize].quantity;
            chances[pick as usize] += weight;
        }
        let (discount, mut quantity) = (self.prices.discount(table.period), 0.0);
        for (&entry, chance) in
            table.entries.iter().zip(chances).filter(|(_, chance)| *chance > 0.0)
        {
            self.buy(entry, discount * chance);
            quantity += chance * entry.quantity;
        }
        self.late(&timeline.lanes[table.lane].reviews[table.review], quantity);
    }

    fn opened(&mut self, period: usize, net: &[f64]) {
        charge(self, period, net);
        let (case, paths) = (self.case, self.case.planner.timeline.paths());
        if let Some(periods) = &mut self.periods {
            let (weights, demand, share) =
                (paths.weights(), paths.row(period), case.item.shortage.backorder_share());
            for ((short, &net), &demand) in self.short.iter_mut().zip(net).zip(demand) {
                *short = short.max(indicator(serve(net, demand, share).is_short()));
            }
            let days = case.item.periods_in(case.item.callers_period(period));
            if period + 1 < days.end {
                return;
            }
            let closing: Vec<_> = net
                .iter()
                .zip(demand)
                .map(|(&net, &demand)| serve(net, demand, share).net)
                .collect();
            periods.push(ProjectedPeriod {
                period: periods.len() as u32,
                date: case.item.date(days.start),
                demand: range(case, weights, &paths.totals(days)),
                stock: range(case, weights, &closing),
                stockout_probability: tidy(expect(weights, &self.short, |short| short)),
                order_probability: tidy(expect(weights, &self.ordered, |quantity| {
                    indicator(quantity > 0.0)
                })),
                expected_order: case.units(expect(weights, &self.ordered, |quantity| quantity)),
                waste: None,
                stock_by_life: None,
            });
        }
        self.ordered.fill(0.0);
        self.short.fill(0.0);
    }

    fn closed(&mut self, period: usize, net: &[f64], ages: &Ages) {
        let (case, item, costs) = (self.case, self.case.item, &mut self.costs);
        let weights = case.planner.timeline.paths().weights();
        let waste = expect(weights, ages.waste(), |waste| waste);
        // It was charged as closing stock when the period opened.
        let discounted = self.prices.discount(period) * waste;
        costs.waste = Some(costs.waste.unwrap_or(0.0) + item.waste_cost() * discounted);
        costs.holding -= self.prices.holding * discounted;
        if period + 1 == item.demand.periods() {
            costs.leftover -= item.leftover_cost() * discounted;
        }
        self.wasted += waste;
        let now = item.callers_period(period);
        let Some(projected) = self.periods.as_mut().and_then(|periods| periods.get_mut(now)) else {
            return;
        };
        let (mut by_life, mut older) = (Vec::new(), 0.0);
        for (expiry, row) in ages.expiring_by() {
            let entry = (item.callers_period(expiry) - now).clamp(1, tuning::LIVES_SHOWN);
            by_life.resize(entry, 0.0);
            let held = expect(weights, row, |held| held);
            by_life[entry - 1] += (held - std::mem::replace(&mut older, held)).max(0.0);
        }
        projected.stock = range(case, weights, net);
        projected.waste = Some(case.units(std::mem::take(&mut self.wasted)));
        projected.stock_by_life =
            Some(by_life.into_iter().map(|steps| case.units(steps)).collect());
    }
}

#[multiversion(targets = "simd")]
fn charge(ledger: &mut Ledger, period: usize, net: &[f64]) {
    let (item, paths) = (ledger.case.item, ledger.case.planner.timeline.paths());
    let (costs, share, rows) =
        (ledger.prices, item.shortage.backorder_share(), [net, paths.row(period)]);
    let stock = costs.discount(period)
        * expect_pair(paths.weights(), rows, |net, demand| serve(net, demand, share).on_hand());
    ledger.costs.holding += costs.holding * stock;
    ledger.costs.shortage += costs.discount(period)
        * expect_pair(paths.weights(), rows, |net, demand| {
            costs.shortage(serve(net, demand, share))
        });
    if period + 1 == item.demand.periods() {
        ledger.costs.leftover += item.leftover_cost() * stock;
    }
}

fn range(case: &Case, weights: &[f64], values: &[f64]) -> Range {
    let mut ranked: Vec<_> = values.iter().copied().zip(weights.iter().copied()).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let quantile = |level: f64| {
        let mut passed = 0.0;
        let reached = ranked.iter().find(|(_, weight)| {
            passed += weight;
            passed >= level - 1e-12
        });
        case.units(reached.map_or(0.0, |(value, _)| *value))
    };
    Range {
        mean: case.units(expect(weights, values, |value| value)),
        p10: quantile(0.1),
        p50: quantile(0.5),
        p90: quantile(0.9),
    }
}

/// The reorder point and order-up-to level of the main supplier's next order day.
pub fn reorder_levels(case: &Case) -> Option<(Quantity, Quantity)> {
    let main = case.planner.model.main_lane();
    let in_use = |table: &&Table| !case.adjustments[table.lane].idle;
    let tables = || case.policy.tables.iter().filter(in_use);
    let table = tables().find(|table| table.lane == main).or_else(|| tables().next())?;
    // Where sales will tell the paths apart before that day, the middle group stands for them.
    let row = &table.rows[table.rows.len() / 2];
    let order = table.entries[row.entries.clone()].iter().rev().nth(1)?.quantity;
    let reorder_point =
        row.reorder_point + row.offset_and_least(case.planner.uncapped(table.lane), table.cell).0;
    let whole = |steps: f64| case.item.step.quantity(steps as i64);
    // Between two levels, a position is read as the nearer one.
    let lowest = (reorder_point + (1.0 - tuning::ROUNDING_TO_LEVEL) * table.cell).floor();
    Some((whole(lowest), whole((reorder_point + order).round().max(lowest + 1.0))))
}
