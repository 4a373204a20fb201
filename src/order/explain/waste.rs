//! What will be thrown away, under the recommendation and under its alternatives.

use super::{Case, projection};
use crate::inventory::{Ages, Calendar, Item, PeriodLength, Quantity};
use crate::order::horizon::timeline::Timeline;
use crate::order::rollout::{Observer, Rollout, RolloutPlan};
use crate::order::{ExpiringLot, Explanation, Reason, ReasonCode, ShelfLifeOutlook, tuning};
use crate::simd::{expect, min};
use crate::wording::{figure, list, tidy};

/// Lots beyond this many are counted in a sentence, not named.
const MOST_LOTS_NAMED: usize = 3;

/// The periods whose waste an order of today is judged by, and those in which its stock expires.
pub fn horizons(timeline: &Timeline) -> Option<(usize, usize)> {
    let item = timeline.item;
    let expired = |supplier: usize| {
        let terms = &item.suppliers[supplier];
        Some(terms.schedule.latest_arrival(0) + item.life_from(terms)?)
    };
    let limit = if timeline.ends() { timeline.end } else { tuning::LONGEST_WASTE_OUTLOOK };
    let own = item.suppliers_within_reach().into_iter().filter_map(expired).max()?.min(limit);
    let held = item.lots_held_or_due().last().map_or(0, |(expiry, _)| expiry + 1);
    Some((own, own.max(held.min(limit))))
}

struct Bin<'a> {
    weights: &'a [f64],
    /// By period: the expected waste.
    waste: Vec<f64>,
    /// Each lot's expiry, steps and expected waste.
    lots: Vec<(usize, f64, f64)>,
}

impl Observer for Bin<'_> {
    fn closed(&mut self, period: usize, _net: &[f64], ages: &Ages) {
        self.waste.push(expect(self.weights, ages.waste(), |waste| waste));
        if let Some((_, steps, waste)) = self.lots.iter_mut().find(|lot| lot.0 == period) {
            // A new order may expire together with the lot.
            *waste = expect(self.weights, ages.waste(), |waste| min(waste, *steps));
        }
    }
}

impl Case<'_> {
    fn bin(&self, orders: &[i64], periods: usize, lots: &[(usize, f64)]) -> Bin<'_> {
        let timeline = self.planner.timeline;
        let lots = lots.iter().map(|&(expiry, steps)| (expiry, steps, 0.0)).collect();
        let mut bin = Bin { weights: timeline.paths().weights(), waste: Vec::new(), lots };
        if timeline.perishes && !self.planner.stop.is_set() {
            Rollout::new(timeline).play(self.run(orders, periods), &mut bin);
        }
        bin
    }

    /// In steps, before the period `until`; `None` if the goods keep.
    pub(super) fn waste_before(&self, orders: &[i64], until: usize) -> Option<f64> {
        self.item.shelf_life.map(|_| self.bin(orders, until, &[]).waste.iter().sum::<f64>() + 0.0)
    }

    /// In stock units and in money, over the periods that an order of today is judged by.
    pub(super) fn waste_of(&self, orders: &[i64]) -> Option<(f64, f64)> {
        let steps = self.waste_before(orders, horizons(self.planner.timeline)?.0)?;
        Some(self.priced(steps))
    }

    /// As [`Self::waste_of`], for a supplier that the plan leaves out, if it placed all later orders too.
    pub(super) fn waste_with_other_supplier(
        &self,
        supplier: usize,
        orders: &[i64],
    ) -> Option<(f64, f64)> {
        let (periods, _) = horizons(self.planner.timeline)?;
        if !self.planner.timeline.perishes {
            return Some(self.priced(0.0));
        }
        self.plan(self.item, &[supplier], |planner| {
            let (policy, adjustments) = planner.policy(periods);
            let run = RolloutPlan {
                policy: Some((&policy, &adjustments)),
                ..RolloutPlan::only(orders, periods)
            };
            let mut bin = Bin {
                weights: planner.timeline.paths().weights(),
                waste: Vec::new(),
                lots: Vec::new(),
            };
            Rollout::new(planner.timeline).play(run, &mut bin);
            self.priced(bin.waste.iter().sum())
        })
    }

    fn priced(&self, waste: f64) -> (f64, f64) {
        (self.units(waste), tidy(waste * self.item.waste_cost()))
    }
}

/// Its periods are the item's. `total` is the recommendation's expected cost.
pub fn outlook(case: &Case, total: f64) -> Option<ShelfLifeOutlook> {
    let (item, (periods, all)) = (case.item, horizons(case.planner.timeline)?);
    let bin = case.bin(case.orders, all, &item.lots_held_or_due());
    let (expected_waste, waste_cost) =
        case.priced(bin.waste.iter().take(periods).sum::<f64>() + 0.0);
    let at_risk = bin.lots.iter().filter(|lot| lot.2 >= tuning::WASTE_WORTH_TELLING);
    let lots = at_risk.map(|&(expiry, steps, waste)| ExpiringLot {
        quantity: Quantity(case.units(steps)),
        expires_in: expiry as u32,
        expires_on: last_day(item, expiry),
        expected_waste: case.units(waste),
    });
    let longer = case.planner.timeline.perishes.then(|| cost_with_longer_life(case, total));
    Some(ShelfLifeOutlook {
        last_period: periods as u32 - 1,
        expected_waste,
        waste_cost,
        longer_life_saves: tidy(
            longer
                .flatten()
                .filter(|&saving| saving > tuning::LEAST_SAVING * total.abs().max(1.0))
                .unwrap_or(0.0),
        ),
        lots: lots.collect(),
    })
}

/// What it saves. An order that was chosen jointly is compared by the item's own best plans.
fn cost_with_longer_life(case: &Case, total: f64) -> Option<f64> {
    let own_total = |item: &Item| case.replanned(item, projection::total);
    let now = if case.is_own_choice() { total } else { own_total(case.item)? };
    Some(now - own_total(&case.item.with_longer_life())?)
}

fn last_day(item: &Item, period: usize) -> Option<String> {
    let calendar = item.calendar?;
    let days = Calendar { period: PeriodLength::Day, ..calendar };
    Some(days.date(calendar.first_day(period + 1) as i64 - 1).to_string())
}

/// Whether a planner could do something about it, such as a markdown.
pub fn needs_attention(case: &Case, outlook: &ShelfLifeOutlook) -> bool {
    let waste: f64 = outlook.lots.iter().map(|lot| lot.expected_waste).sum();
    let held: f64 = case.item.lots_held_or_due().iter().map(|(_, steps)| steps).sum();
    waste >= case.units((tuning::WASTE_FOR_ATTENTION * held).max(tuning::LEAST_WASTE_FOR_ATTENTION))
}

/// For the summary, with a space in front; empty if hardly anything expires.
pub fn in_words(case: &Case, explanation: &Explanation) -> String {
    let is_worth_telling =
        |own: &&ShelfLifeOutlook| own.expected_waste >= case.units(tuning::WASTE_WORTH_TELLING);
    explanation.shelf_life.as_ref().filter(is_worth_telling).map_or(String::new(), |outlook| {
        format!(
            " By the end of {}, about {} will expire unsold, at a cost of {}.",
            case.words.period(outlook.last_period as usize),
            figure(outlook.expected_waste),
            figure(outlook.waste_cost)
        )
    })
}

pub fn reasons(case: &Case, explanation: &Explanation) -> Vec<Reason> {
    let Some(outlook) = &explanation.shelf_life else { return Vec::new() };
    let (mut reasons, all) = (Vec::new(), in_words(case, explanation));
    if !all.is_empty() {
        let without = explanation.alternatives[0].expected_waste.filter(|_| case.total() > 0);
        let without =
            without.map(|units| format!(" Without today's order, about {} would.", figure(units)));
        reasons.push(Reason::new(
            ReasonCode::Waste,
            all.trim_start().to_owned() + &without.unwrap_or_default(),
        ));
    }
    if !outlook.lots.is_empty() {
        let mut worst: Vec<_> = outlook.lots.iter().collect();
        worst.sort_by(|a, b| b.expected_waste.total_cmp(&a.expected_waste));
        let rest = worst.split_off(worst.len().min(MOST_LOTS_NAMED));
        worst.sort_by_key(|lot| lot.expires_in);
        let named = worst.iter().map(|lot| {
            let (waste, when) =
                (figure(lot.expected_waste), case.words.period(lot.expires_in as usize));
            format!("about {waste} of the {} whose last sale is in {when}", lot.quantity)
        });
        let rest = (!rest.is_empty()).then(|| {
            format!(
                "about {} of other lots",
                figure(rest.iter().map(|lot| lot.expected_waste).sum())
            )
        });
        let message = format!(
            "Of stock and open orders, {} will be thrown away.",
            list(named.chain(rest).collect())
        );
        reasons.push(Reason::new(ReasonCode::Expiring, message));
    }
    if outlook.longer_life_saves > 0.0 {
        let message = format!(
            "If deliveries kept for one more period, the costs over the forecast would be about {} lower.",
            figure(outlook.longer_life_saves)
        );
        reasons.push(Reason::new(ReasonCode::LongerLife, message));
    }
    reasons
}
