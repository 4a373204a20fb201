//! Sets today's choice against waiting for the next order day.

use super::choice::{Chosen, choose};
use super::future::{Future, LaterOrders};
use super::menu::{Menu, Sheet, menus};
use super::range::Range;
use super::terms::Terms;
use super::tuning::LAST_ORDER_SHARE;
use crate::inventory::HorizonEnd;
use crate::stop::{Stop, Stopped};

/// Two costs within this share of each other are the same.
const TIE_MARGIN: f64 = 1e-9;

pub struct Decision<'a> {
    /// The members that share anything, and their menus.
    pub members: Vec<usize>,
    pub menus: Vec<Menu<'a>>,
    pub chosen: Chosen,
    /// By the range's terms: what waiting saves against the best order today, if it does.
    pub waiting_gains: Vec<Option<f64>>,
}

impl<'a> Decision<'a> {
    pub fn new(range: &Range<'a>, future: &Future, stop: &Stop) -> Result<Self, Stopped> {
        let members: Vec<_> =
            (0..range.members.len()).filter(|&member| range.shares_anything(member)).collect();
        let mut decision = Self {
            menus: menus(range, future, &members, stop)?,
            members,
            chosen: Chosen { choices: Vec::new(), unlimited: Vec::new() },
            waiting_gains: vec![None; range.terms.len()],
        };
        // Tomorrow's order would meet the same trucks and budget, so they are no reason to wait.
        // The cost of reaching a minimum is one, and is known only after a first choice.
        let mut minimum_savings = vec![0.0; range.terms.len()];
        for is_first in [true, false] {
            if decision.credit_waiting(future, &minimum_savings) || is_first {
                decision.chosen = choose(&decision.menus, &range.terms, range.budget, stop)?;
                minimum_savings = decision.minimum_savings(range, future);
            }
        }
        Ok(decision)
    }

    /// Where waiting has newly become better, lets the supplier's regulars gain by it, each in
    /// proportion to what an order would save it. Returns whether it has anywhere.
    fn credit_waiting(&mut self, future: &Future, minimum_savings: &[f64]) -> bool {
        let saving = |menu: &Menu| {
            let Some(sheet) = menu.sheet_of(menu.home) else { return 0.0 };
            let pick = menu.wanted(sheet, sheet.freight);
            (menu.nothing.money - pick.money - sheet.freight * pick.quantity as f64).max(0.0)
        };
        let mut savings = vec![0.0; minimum_savings.len()];
        self.menus.iter().for_each(|menu| savings[menu.home] += saving(menu));
        let mut shares = vec![None; minimum_savings.len()];
        for (link, later) in future.later_orders.iter().enumerate() {
            let Some(timing) = &later.timing else { continue };
            if timing.advantage <= minimum_savings[link] && self.waiting_gains[link].is_none() {
                self.waiting_gains[link] = Some(minimum_savings[link] - timing.advantage);
                // Of two days that cost the same, the later wins.
                let credit = savings[link] * (1.0 + TIE_MARGIN) - later.cadence.paid;
                let credit = (credit - timing.advantage).max(0.0);
                shares[link] = (savings[link] > 0.0).then(|| credit / savings[link]);
            }
        }
        for menu in &mut self.menus {
            menu.credit = shares[menu.home].map_or(menu.credit, |share| share * saving(menu));
        }
        shares.iter().any(Option::is_some)
    }

    /// By the range's terms: what waiting for the next order day saves on reaching its minimum.
    fn minimum_savings(&self, range: &Range, future: &Future) -> Vec<f64> {
        let mut minimums = vec![Minimum::default(); range.terms.len()];
        for (menu, choice) in self.menus.iter().zip(&self.chosen.unlimited) {
            menu.lines(choice).for_each(|(link, usage)| minimums[link].value += usage[0]);
            let wanted = |sheet: &Sheet| menu.wanted(sheet, 0.0);
            if let Some((sheet, pick)) = choice.map(|(sheet, pick)| (&menu.sheets[sheet], pick))
                && pick.quantity > wanted(sheet).quantity
            {
                minimums[sheet.link].filling += pick.money - wanted(sheet).money;
                minimums[sheet.link].filled += pick.value - wanted(sheet).value;
            }
            let (member, timing) = (menu.member, &future.later_orders[menu.home].timing);
            if let (Some(sheet), Some(timing)) = (menu.sheet_of(menu.home), timing) {
                let is_last = member.item.horizon_end == HorizonEnd::Stop
                    && wanted(sheet).quantity as f64
                        >= LAST_ORDER_SHARE * member.still_to_buy(sheet.own);
                let used = if is_last { 0.0 } else { member.used_before(timing.next_day) };
                minimums[menu.home].growth +=
                    used * member.item.suppliers[sheet.own].prices[0].price;
            }
        }
        let minimum_saving = |((minimum, terms), later): ((Minimum, &Terms), &LaterOrders)| {
            minimum.relief(terms, later.cadence.surcharge)
        };
        minimums
            .into_iter()
            .zip(&range.terms)
            .zip(&future.later_orders)
            .map(minimum_saving)
            .collect()
    }
}

/// How today's order stands to a supplier's minimum.
#[derive(Clone, Copy, Default)]
struct Minimum {
    value: f64,
    /// The part of the value that is only there to reach it, and what that costs.
    filled: f64,
    filling: f64,
    /// The value that demand adds to the need by the next order day.
    growth: f64,
}

impl Minimum {
    /// What one order day's wait saves. `planned` is what later orders expect to pay anyway.
    fn relief(&self, terms: &Terms, planned: f64) -> f64 {
        if terms.min_value == 0.0 || self.value == 0.0 || self.growth == 0.0 {
            return 0.0;
        }
        let surcharge = terms.charges(self.value, [0.0; 3]).surcharge;
        let gap = self.filled + (terms.min_value - self.value).max(0.0);
        let closed = (self.growth / gap).min(1.0);
        // Filling costs about the square of the gap. A surcharge goes only with the last of it.
        let share = if surcharge > 0.0 { closed } else { 1.0 - (1.0 - closed).powi(2) };
        share * (self.filling + surcharge - planned).max(0.0)
    }
}
