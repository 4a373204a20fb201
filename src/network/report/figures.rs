//! The figures of the warehouse's explanation, from a run of the network.

use std::ops::Range;

use crate::inventory::{Served, serve};
use crate::network::chain::Chain;
use crate::network::play::Day;
use crate::order::{self, ExpectedCost, ExpectedShipments, ProjectedPeriod, Service};
use crate::wording::{significant, tidy};

pub struct Figures<'a> {
    pub chain: &'a Chain,
    pub diary: &'a [Day],
}

impl Figures<'_> {
    fn mean(&self, on_path: impl Fn(usize) -> f64) -> f64 {
        let paths = self.chain.horizon.paths;
        (0..paths).map(on_path).sum::<f64>() / paths as f64
    }

    fn units(&self, steps: f64) -> f64 {
        tidy(self.chain.depot.item.step.units(steps))
    }

    /// What became of the demand of the warehouse's own customers.
    fn served(&self, period: usize, path: usize) -> Served {
        let depot = &self.chain.depot;
        serve(
            self.diary[period].left[path],
            depot.demand(period)[path],
            depot.item.shortage.backorder_share(),
        )
    }

    fn asked(&self, period: usize, path: usize) -> f64 {
        self.diary[period].asked[path] + self.chain.depot.demand(period)[path]
    }

    fn refused(&self, period: usize, path: usize) -> f64 {
        self.diary[period].asked[path] - self.diary[period].shipped[path]
            + self.served(period, path).unmet
    }

    fn is_short(&self, mut periods: Range<usize>, path: usize) -> f64 {
        f64::from(periods.any(|period| self.refused(period, path) > Served::ROUNDING))
    }

    /// How much of what the stores and its own customers ask for they get at once.
    pub fn service(&self, periods: Range<usize>) -> Service {
        let total = |part: fn(&Self, usize, usize) -> f64| {
            self.mean(|path| periods.clone().map(|t| part(self, t, path)).sum())
        };
        let asked = total(Self::asked);
        Service {
            fill_rate: if asked > 0.0 { tidy(1.0 - total(Self::refused) / asked) } else { 1.0 },
            cycle_service_level: tidy(1.0 - self.mean(|path| self.is_short(periods.clone(), path))),
        }
    }

    pub fn closing_stock(&self, period: usize) -> f64 {
        self.units(self.mean(|path| self.served(period, path).on_hand()))
    }

    /// The warehouse's own.
    pub fn costs(&self) -> ExpectedCost {
        let (item, mut costs) = (&self.chain.depot.item, ExpectedCost::default());
        for (period, day) in self.diary.iter().enumerate() {
            let discount = item.costs.discount(period);
            for (supplier, steps) in &day.orders {
                let terms = &item.suppliers[*supplier];
                let premium =
                    |steps: f64| (terms.price(steps as i64) - item.costs.base_price) * steps;
                costs.ordering +=
                    discount * terms.order_cost * self.mean(|path| f64::from(steps[path] > 0.0));
                costs.price_premium += discount * self.mean(|path| premium(steps[path]));
            }
            let stock = discount * self.mean(|path| self.served(period, path).on_hand());
            costs.holding += item.costs.holding * stock;
            costs.leftover += (self.chain.depot.holding(period) - item.costs.holding) * stock;
            costs.shortage +=
                discount * self.mean(|path| item.costs.shortage(self.served(period, path)));
        }
        let parts = [
            &mut costs.ordering,
            &mut costs.price_premium,
            &mut costs.holding,
            &mut costs.shortage,
            &mut costs.leftover,
        ];
        let rounded = |part: &mut f64| {
            *part = tidy(*part);
            *part
        };
        costs.total = significant(parts.into_iter().map(rounded).sum(), 15);
        costs
    }

    /// The caller's periods that were played in full, as the periods of the run.
    fn periods(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        let all =
            (0..).map(|period: u32| (period, self.chain.depot.item.periods_in(period as usize)));
        let within = all.take_while(|(period, days)| *period == 0 || days.end <= self.diary.len());
        within.map(|(period, days)| (period, days.start..days.end.min(self.diary.len())))
    }

    pub fn shipments(&self) -> Vec<ExpectedShipments> {
        let (depot, draws) = (&self.chain.depot, &self.chain.draws);
        let period = |(period, days): (u32, Range<usize>)| {
            let own = |t: usize| self.mean(|path| depot.demand(t)[path]);
            let requested = days.clone().map(|t| draws.moments(t).mean - own(t)).sum::<f64>();
            ExpectedShipments {
                period,
                date: depot.item.date(days.start),
                requested: self.units(if requested > 1e-9 { requested } else { 0.0 }),
                shipped: self.units(
                    days.clone().map(|t| self.mean(|path| self.diary[t].shipped[path])).sum(),
                ),
                closing_stock: self.closing_stock(days.end - 1),
            }
        };
        self.periods().map(period).collect()
    }

    fn range(&self, on_path: impl Fn(usize) -> f64) -> order::Range {
        let mut values: Vec<_> = (0..self.chain.horizon.paths).map(&on_path).collect();
        values.sort_unstable_by(f64::total_cmp);
        let [p10, p50, p90] =
            [1, 5, 9].map(|tenths| self.units(values[(tenths * values.len()).div_ceil(10) - 1]));
        order::Range { mean: self.units(self.mean(on_path)), p10, p50, p90 }
    }

    pub fn projection(&self) -> Vec<ProjectedPeriod> {
        let period = |(period, days): (u32, Range<usize>)| {
            let orders = || self.diary[days.clone()].iter().flat_map(|day| &day.orders);
            let ordered = |path: usize| orders().map(|(_, steps)| steps[path]).sum::<f64>();
            ProjectedPeriod {
                period,
                date: self.chain.depot.item.date(days.start),
                demand: self.range(|path| days.clone().map(|t| self.asked(t, path)).sum()),
                stock: self.range(|path| self.served(days.end - 1, path).net),
                stockout_probability: tidy(self.mean(|path| self.is_short(days.clone(), path))),
                order_probability: tidy(self.mean(|path| f64::from(ordered(path) > 0.0))),
                waste: None,
                stock_by_life: None,
                expected_order: self.units(self.mean(ordered)),
            }
        };
        self.periods().map(period).collect()
    }
}
