//! What the budget cost, and what more of it would earn.

use super::effect::adding;
use super::{Report, amount, totals};
use crate::joint::BudgetUse;
use crate::joint::menu::{Choice, Usage, load_of};
use crate::wording::{figure, tidy};

impl Report<'_> {
    pub(super) fn budget(&self) -> Option<BudgetUse> {
        let (limit, chosen) = (self.range.budget?, &self.decision.chosen);
        let [(spent, cost), (wanted, least)] =
            [&chosen.choices, &chosen.unlimited].map(|choices| self.value_and_cost(choices));
        let (spent, wanted, cost) = (amount(spent), amount(wanted), tidy((cost - least).max(0.0)));
        if wanted <= limit {
            let summary = format!("The orders take {spent} of the budget of {limit}.");
            return Some(BudgetUse { limit, spent, wanted, cost, marginal_return: 0.0, summary });
        }
        // If no order that is placed can grow, more money would go to one that is not.
        let marginal_return = tidy(self.best_return().unwrap_or(cost / (wanted - spent)));
        let summary = format!(
            "The budget of {limit} holds the orders to {spent} instead of {wanted}{}. One more unit of budget would earn about {}.",
            adding(cost, "the"),
            figure(marginal_return)
        );
        Some(BudgetUse { limit, spent, wanted, cost, marginal_return, summary })
    }

    fn value_and_cost(&self, choices: &[Choice]) -> (f64, f64) {
        let totals = totals(self.range, self.decision, choices);
        let (mut value, mut cost) = (0.0, 0.0);
        for (terms, usage) in self.range.terms.iter().zip(&totals) {
            let Some(usage) = usage else { continue };
            value += usage[0];
            cost += terms.charges(usage[0], load_of(*usage)).total();
        }
        for (menu, choice) in self.decision.menus.iter().zip(choices) {
            let waits = choice.is_none() && totals[menu.home].is_none();
            cost += menu.pick(choice).money - if waits { menu.credit } else { 0.0 };
        }
        (value, cost)
    }

    /// The most that any larger line saves for each unit of its value, on the trucks that are paid for.
    fn best_return(&self) -> Option<f64> {
        let range = self.range;
        let has_room =
            |link: usize, extra: Usage| match (range.terms[link].truck, self.totals[link]) {
                (Some(truck), Some(used)) => {
                    let more = [0, 1, 2, 3].map(|k| used[k] + extra[k]);
                    truck.count(load_of(more)) <= truck.count(load_of(used))
                }
                (_, used) => used.is_some() || link == range.free(),
            };
        let mut best = None;
        for (menu, choice) in self.decision.menus.iter().zip(&self.decision.chosen.choices) {
            let now = menu.pick(choice);
            let is_same = |place: usize| match choice {
                Some((chosen, _)) => *chosen == place,
                None => menu.sheets[place].beside.is_empty(),
            };
            for sheet in (0..menu.sheets.len()).filter(|&k| is_same(k)).map(|k| &menu.sheets[k]) {
                for pick in sheet.picks.iter().filter(|pick| pick.value > now.value) {
                    let steps = (pick.quantity - now.quantity) as f64;
                    let [weight, volume, pallets] = sheet.load.map(|load| load * steps);
                    let earns = (now.money - pick.money) / (pick.value - now.value);
                    if earns > best.unwrap_or(0.0)
                        && has_room(sheet.link, [0.0, weight, volume, pallets])
                    {
                        best = Some(earns);
                    }
                }
            }
        }
        best
    }
}
