//! Sets today's choice against waiting for the next order day.

use super::choice::{Chosen, choose};
use super::future::Future;
use super::menu::{Menu, menus};
use super::range::Range;
use crate::stop::{Stop, Stopped};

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
        let mut burdens = vec![0.0; range.terms.len()];
        for is_first in [true, false] {
            if decision.credit_waiting(future, &burdens) || is_first {
                decision.chosen = choose(&decision.menus, &range.terms, range.budget, stop)?;
                burdens = decision.burdens(range, future);
            }
        }
        Ok(decision)
    }

    /// Where waiting has newly become better, lets the supplier's regulars gain by it, each in
    /// proportion to what an order would save it. Returns whether it has anywhere.
    fn credit_waiting(&mut self, future: &Future, burdens: &[f64]) -> bool {
        let saving = |menu: &Menu| {
            let Some(sheet) = menu.sheet_of(menu.home) else { return 0.0 };
            let pick = menu.wanted(sheet, sheet.freight);
            (menu.nothing.money - pick.money - sheet.freight * pick.quantity as f64).max(0.0)
        };
        let mut savings = vec![0.0; burdens.len()];
        self.menus.iter().for_each(|menu| savings[menu.home] += saving(menu));
        let mut shares = vec![None; burdens.len()];
        for (link, prospect) in future.prospects.iter().enumerate() {
            let Some(timing) = &prospect.timing else { continue };
            if timing.advantage <= burdens[link] && self.waiting_gains[link].is_none() {
                self.waiting_gains[link] = Some(burdens[link] - timing.advantage);
                // Of two days that cost the same, the later wins.
                let credit = savings[link] * (1.0 + 1e-9) - prospect.cadence.paid;
                let credit = (credit - timing.advantage).max(0.0);
                shares[link] = (savings[link] > 0.0).then(|| credit / savings[link]);
            }
        }
        for menu in &mut self.menus {
            menu.credit = shares[menu.home].map_or(menu.credit, |share| share * saving(menu));
        }
        shares.iter().any(Option::is_some)
    }

    /// By the range's terms: what its minimum costs today, beyond what later orders expect to pay.
    fn burdens(&self, range: &Range, future: &Future) -> Vec<f64> {
        let mut burdens = vec![0.0; range.terms.len()];
        for (menu, choice) in self.menus.iter().zip(&self.chosen.choices) {
            let Some((sheet, pick)) = choice else { continue };
            let sheet = &menu.sheets[*sheet];
            let wanted = menu.wanted(sheet, 0.0);
            if pick.quantity > wanted.quantity && range.terms[sheet.link].min_value > 0.0 {
                burdens[sheet.link] += pick.money - wanted.money;
            }
        }
        let mut values = vec![0.0; range.terms.len()];
        let lines = self.menus.iter().zip(&self.chosen.choices).flat_map(|(m, c)| m.lines(c));
        lines.for_each(|(link, usage)| values[link] += usage[0]);
        for (link, terms) in range.terms.iter().enumerate().filter(|(link, _)| values[*link] > 0.0)
        {
            // A surcharge that the budget forces would be due tomorrow too.
            let is_forced = range.budget.is_some_and(|budget| budget < terms.min_value);
            let surcharge = terms.charges(values[link], [0.0; 3]).surcharge;
            let planned = future.prospects[link].cadence.surcharge;
            burdens[link] += if is_forced { 0.0 } else { (surcharge - planned).max(0.0) };
        }
        burdens
    }
}
