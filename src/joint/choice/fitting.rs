//! From the choices that prices suggest to choices that keep the limits and use the room.

use super::market::{Market, Mode, Row, clearly_under};
use super::prices::Prices;
use crate::joint::menu::{Choice, Menu, Usage};
use crate::joint::tuning::{LEAST_REPAIR_SHARE, MOST_IMPROVEMENTS, MOST_REPAIRS};

/// Overspending is a share of the budget, or of this if the budget is 0.
const LEAST_BUDGET: f64 = 1e-6;

/// A change in the excess that is only float error.
const NO_CHANGE: f64 = 1e-14;

/// The purchase orders as they stand, against the limits of some modes.
pub struct Fitting<'a> {
    market: &'a Market<'a>,
    modes: &'a [Mode],
    pub choices: Vec<Choice>,
    /// By the range's terms: the least value and the most of each load.
    limits: Vec<Usage>,
    used: Vec<Usage>,
    spent: f64,
    budget: f64,
}

impl<'a> Fitting<'a> {
    pub fn new(market: &'a Market<'a>, modes: &'a [Mode], choices: Vec<Choice>) -> Self {
        let mut limits = vec![[0.0, f64::MAX, f64::MAX, f64::MAX]; market.terms.len()];
        let mut budget = f64::MAX;
        for row @ Row { supplier, measure, .. } in market.rows(modes) {
            *supplier.map_or(&mut budget, |link| &mut limits[link][measure]) = row.lenient().abs();
        }
        let used: Vec<_> =
            market.totals(&choices).into_iter().map(Option::unwrap_or_default).collect();
        let spent = used.iter().map(|usage| usage[0]).sum();
        Self { market, modes, choices, limits, used, spent, budget }
    }

    /// How far one order is past its limits, as shares of them.
    fn excess(&self, link: usize, added: Usage) -> f64 {
        let (used, limits) = (&self.used[link], &self.limits[link]);
        let past = |k: usize| (used[k] + added[k] - limits[k]) * if k == 0 { -1.0 } else { 1.0 };
        let broken = (0..4).filter(|&k| past(k) > 0.0 && limits[k] > 0.0);
        broken.map(|k| past(k) / limits[k]).sum()
    }

    fn overspent(&self, added: f64) -> f64 {
        (self.spent + added - self.budget).max(0.0) / self.budget.max(LEAST_BUDGET)
    }

    fn added_excess(&self, menu: &Menu, choice: &Choice) -> f64 {
        let (mut excess, mut value) = (0.0, 0.0);
        for (link, usage) in menu.lines(choice) {
            excess += self.excess(link, usage) - self.excess(link, [0.0; 4]);
            value += usage[0];
        }
        excess + self.overspent(value) - self.overspent(0.0)
    }

    fn book(&mut self, item: usize, sign: f64) {
        for (link, usage) in self.market.menus[item].lines(&self.choices[item]) {
            self.used[link].iter_mut().zip(usage).for_each(|(used, usage)| *used += sign * usage);
            self.spent += sign * usage[0];
        }
    }

    /// Lets `find` propose a choice for an item, with a measure of what any would add to the excess.
    fn consider<T>(&mut self, item: usize, find: impl FnOnce(&dyn Fn(&Choice) -> f64) -> T) -> T {
        self.book(item, -1.0);
        let menu = self.market.menus[item];
        let now = self.added_excess(menu, &self.choices[item]);
        let found = find(&|choice| self.added_excess(menu, choice) - now);
        self.book(item, 1.0);
        found
    }

    fn take(&mut self, item: usize, choice: Choice) {
        self.book(item, -1.0);
        self.choices[item] = choice;
        self.book(item, 1.0);
    }

    fn is_within_limits(&self) -> bool {
        let mut links = self.market.suppliers.iter().map(|(link, _)| *link);
        self.overspent(0.0) == 0.0 && links.all(|link| self.excess(link, [0.0; 4]) == 0.0)
    }

    /// Finds each item's move that loses least, at these prices, for what it brings, and makes
    /// the moves in that order. A repair brings less excess, and an improvement less cost.
    fn sweep(&mut self, prices: &Prices, repairs: bool) -> bool {
        let (market, modes, plain) = (self.market, self.modes, Prices::none(self.market));
        let mut moves = Vec::new();
        for item in 0..self.choices.len() {
            let cost = |choice: &Choice, prices: &Prices| {
                market.cost(item, modes, choice, |link| prices.weights(link))
            };
            let now = self.choices[item];
            let (priced, money) = (cost(&now, prices), cost(&now, &plain));
            let best = self.consider(item, |excess| {
                let rate = |choice: Choice| {
                    let brings = match repairs {
                        true => Some(-excess(&choice)).filter(|&relief| relief > NO_CHANGE),
                        false => Some(cost(&choice, &plain))
                            .filter(|&cost| cost < clearly_under(money))
                            .filter(|_| excess(&choice) <= NO_CHANGE)
                            .map(|cost| money - cost),
                    }?;
                    Some(((cost(&choice, prices) - priced) / brings, brings, choice))
                };
                let rated = market.choices(item, modes).filter_map(rate);
                rated.min_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)))
            });
            moves.extend(best.map(|(loss, brings, choice)| (loss, brings, item, choice)));
        }
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut moved = false;
        for (_, brings, item, choice) in moves {
            // A repair that has lost much of its use waits for the next sweep, which may find a smaller.
            let most = if repairs { -brings * LEAST_REPAIR_SHARE } else { NO_CHANGE };
            if self.consider(item, |excess| excess(&choice)) <= most {
                self.take(item, choice);
                moved = true;
            }
        }
        moved
    }

    pub fn fit(&mut self, prices: &Prices) {
        for _ in 0..MOST_REPAIRS {
            if self.is_within_limits() || !self.sweep(prices, true) {
                break;
            }
        }
        for _ in 0..MOST_IMPROVEMENTS {
            if !self.sweep(prices, false) {
                break;
            }
        }
    }

    /// Gives what room is left to quantities between the picks, the greatest gain first.
    pub fn use_up_room(&mut self) {
        let mut gains: Vec<_> = (0..self.choices.len())
            .filter_map(|item| self.nearer(item).map(|(gain, _)| (gain, item)))
            .collect();
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, item) in gains {
            if let Some((_, choice)) = self.nearer(item) {
                self.take(item, choice);
            }
        }
    }

    /// The furthest that an item can go towards a cheaper pick next to its own, and what it gains.
    fn nearer(&mut self, item: usize) -> Option<(f64, Choice)> {
        let (menu, (place, pick)) = (self.market.menus[item], self.choices[item]?);
        let sheet = &menu.sheets[place];
        let terms = &menu.member.item.suppliers[sheet.own];
        let at = sheet.picks.iter().position(|other| *other == pick)?;
        let neighbours = &sheet.picks[at.saturating_sub(1)..sheet.picks.len().min(at + 2)];
        let goal = neighbours.iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let towards = |steps: i64| match goal.quantity > pick.quantity {
            true => menu.between(sheet, [&pick, goal], terms.round_down(pick.quantity + steps)),
            false => menu.between(sheet, [&pick, goal], terms.round_up(pick.quantity - steps)),
        };
        let (mut low, mut high) = (0, (goal.quantity - pick.quantity).abs());
        if goal.cost >= clearly_under(pick.cost) || high <= terms.packs.divisor() {
            return None;
        }
        self.consider(item, |excess| {
            while low < high {
                let middle = high - (high - low) / 2;
                let fits = excess(&Some((place, towards(middle)))) <= 0.0;
                (low, high) = if fits { (middle, high) } else { (low, middle - 1) };
            }
        });
        let found = towards(low);
        (found.cost < pick.cost).then_some((pick.cost - found.cost, Some((place, found))))
    }
}
