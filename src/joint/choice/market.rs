//! Items that compete for the same limits, and the kinds of purchase order open to their suppliers.

use std::cell::Cell;
use std::collections::BTreeMap;

use crate::joint::menu::{Choice, Menu, Pick, Sheet, Usage, load_of, totals};
use crate::joint::terms::{ROUNDING, Terms};

/// The float error of a sum of costs that is near 0.
const ABSOLUTE_ERROR: f64 = 1e-10;

/// The float error of a sum of costs, as a share of it.
const RELATIVE_ERROR: f64 = 1e-13;

/// What fixes a purchase order's shared costs, and leaves its limits linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mode {
    pub is_open: bool,
    pub reaches_minimum: bool,
    pub trucks: u32,
}

/// A limit: the orders' usage, by [`Row::weights`], is at most `limit`.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// `None` for the budget.
    pub supplier: Option<usize>,
    /// The place in a [`Usage`].
    pub measure: usize,
    pub limit: f64,
}

impl Row {
    pub fn weights(&self, link: usize) -> Usage {
        let mut weights = [0.0; 4];
        weights[self.measure] = match self.supplier {
            None => 1.0,
            Some(supplier) if supplier != link => 0.0,
            // A minimum is a limit on the negative value.
            Some(_) if self.measure == 0 => -1.0,
            Some(_) => 1.0,
        };
        weights
    }

    /// The limit, with half the room for rounding that a plan's final check allows.
    pub fn lenient(&self) -> f64 {
        self.limit + self.limit.abs() * ROUNDING / 2.0
    }
}

pub fn dot(weights: Usage, usage: Usage) -> f64 {
    weights.iter().zip(usage).map(|(weight, usage)| weight * usage).sum()
}

/// Weights on usage, worked out for one sheet.
pub struct Rate {
    fixed: f64,
    per_value: f64,
    per_step: f64,
}

impl Rate {
    pub fn new(sheet: &Sheet, weights: impl Fn(usize) -> Usage) -> Self {
        let (own, [weight, volume, pallets]) = (weights(sheet.link), sheet.load);
        Self {
            fixed: sheet.beside.iter().map(|&(link, usage)| dot(weights(link), usage)).sum(),
            per_value: own[0],
            per_step: dot(own, [0.0, weight, volume, pallets]),
        }
    }

    #[inline]
    pub fn of(&self, pick: &Pick) -> f64 {
        self.fixed + self.per_value * pick.value + self.per_step * pick.quantity as f64
    }
}

/// A choice for each item of a market that keeps every limit.
#[derive(Clone)]
pub struct Plan {
    pub choices: Vec<Choice>,
    pub cost: f64,
    pub spent: f64,
}

pub struct Market<'a> {
    pub menus: Vec<&'a Menu<'a>>,
    /// Of the whole range. The last has no terms, and is always open.
    pub terms: &'a [Terms],
    /// The places in `terms` that matter here, each with the items that it can supply.
    pub suppliers: Vec<(usize, Vec<usize>)>,
    pub budget: Option<f64>,
    /// A cost on each unit of value, which stands for a budget that other markets share.
    pub budget_price: f64,
    /// The picks looked at so far. Searches are bounded by it, so that any machine ends alike.
    work: Cell<usize>,
    pub size: usize,
}

impl<'a> Market<'a> {
    pub fn new(menus: Vec<&'a Menu<'a>>, terms: &'a [Terms], budget: Option<f64>) -> Self {
        let mut able = BTreeMap::<_, Vec<_>>::new();
        for (item, menu) in menus.iter().enumerate() {
            for link in menu.sheets.iter().flat_map(Sheet::links) {
                let items = able.entry(link).or_default();
                items.extend((items.last() != Some(&item)).then_some(item));
            }
        }
        able.remove(&(terms.len() - 1));
        let sheets = menus.iter().flat_map(|menu| &menu.sheets);
        let size = menus.len() + sheets.map(|sheet| sheet.picks.len()).sum::<usize>();
        let suppliers = able.into_iter().collect();
        Self { menus, terms, suppliers, budget, budget_price: 0.0, work: Cell::new(0), size }
    }

    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub fn count_work(&self, picks: usize) {
        self.work.set(self.work.get() + picks);
    }

    pub fn items_of(&self, link: usize) -> &[usize] {
        let place = self.suppliers.binary_search_by_key(&link, |(link, _)| *link);
        place.map_or(&[], |place| &self.suppliers[place].1)
    }

    /// By the range's terms.
    pub fn all_closed(&self) -> Vec<Mode> {
        let mut modes = vec![Mode::default(); self.terms.len()];
        modes[self.terms.len() - 1].is_open = true;
        modes
    }

    pub fn rows(&self, modes: &[Mode]) -> Vec<Row> {
        let mut rows = Vec::new();
        for &(link, _) in self.suppliers.iter().filter(|(link, _)| modes[*link].is_open) {
            let (terms, mode) = (&self.terms[link], modes[link]);
            let row = |measure, limit| Row { supplier: Some(link), measure, limit };
            rows.extend(mode.reaches_minimum.then(|| row(0, -terms.min_value)));
            let capacities = (1..).zip(terms.truck.iter().flat_map(|truck| truck.capacity));
            let limited = capacities.filter(|(_, capacity)| capacity.is_finite());
            rows.extend(limited.map(|(k, capacity)| row(k, capacity * f64::from(mode.trucks))));
        }
        rows.extend(self.budget.map(|limit| Row { supplier: None, measure: 0, limit }));
        rows
    }

    pub fn shared_cost(&self, modes: &[Mode]) -> f64 {
        let cost = |&(link, _): &(usize, _)| {
            let (terms, mode) = (&self.terms[link], modes[link]);
            let surcharge = terms.surcharge.filter(|_| !mode.reaches_minimum).unwrap_or(0.0);
            let freight = terms.truck.map_or(0.0, |truck| truck.cost * f64::from(mode.trucks));
            if mode.is_open { terms.order_cost + surcharge + freight } else { 0.0 }
        };
        self.suppliers.iter().map(cost).sum()
    }

    /// The sheets of an item whose suppliers are all open, with their places.
    pub fn sheets<'s>(
        &'s self,
        item: usize,
        modes: &'s [Mode],
    ) -> impl Iterator<Item = (usize, &'a Sheet)> + 's {
        let sheets = self.menus[item].sheets.iter().enumerate();
        let open = sheets.filter(|(_, sheet)| sheet.links().all(|link| modes[link].is_open));
        open.inspect(|(_, sheet)| self.count_work(sheet.picks.len()))
    }

    /// No order, and then all picks of those sheets.
    pub fn choices<'s>(
        &'s self,
        item: usize,
        modes: &'s [Mode],
    ) -> impl Iterator<Item = Choice> + 's {
        let picks = |(place, sheet): (usize, &'a Sheet)| {
            sheet.picks.iter().map(move |pick| Some((place, *pick)))
        };
        std::iter::once(None).chain(self.sheets(item, modes).flat_map(picks))
    }

    /// The cost of a choice with these weights on its usage.
    pub fn cost(
        &self,
        item: usize,
        modes: &[Mode],
        choice: &Choice,
        weights: impl Fn(usize) -> Usage,
    ) -> f64 {
        let menu = self.menus[item];
        match choice {
            None if modes[menu.home].is_open => menu.nothing.cost,
            None => menu.nothing.cost - menu.credit,
            Some((sheet, pick)) => pick.cost + Rate::new(&menu.sheets[*sheet], weights).of(pick),
        }
    }

    pub fn usage(&self, item: usize, choice: &Choice, row: &Row) -> f64 {
        self.menus[item].lines(choice).map(|(link, usage)| dot(row.weights(link), usage)).sum()
    }

    /// The choice with the least `cost_weight` times its cost plus its weighted usage, and that sum.
    pub fn cheapest(
        &self,
        item: usize,
        modes: &[Mode],
        cost_weight: f64,
        weights: impl Fn(usize) -> Usage,
    ) -> (Choice, f64) {
        self.count_work(1);
        let (mut best, mut least) = (None, cost_weight * self.cost(item, modes, &None, &weights));
        for (place, sheet) in self.sheets(item, modes) {
            let rate = Rate::new(sheet, &weights);
            for pick in &sheet.picks {
                let cost = cost_weight * pick.cost + rate.of(pick);
                if cost < least {
                    (best, least) = (Some((place, pick)), cost);
                }
            }
        }
        (best.map(|(place, pick)| (place, *pick)), least)
    }

    pub fn totals(&self, choices: &[Choice]) -> Vec<Option<Usage>> {
        totals(self.menus.iter().copied(), choices, self.terms.len())
    }

    /// The choices at their true cost, whatever modes they were made for. `None` past a limit.
    pub fn plan(&self, choices: Vec<Choice>) -> Option<Plan> {
        let totals = self.totals(&choices);
        let (mut cost, mut spent) = (0.0, 0.0);
        for (terms, usage) in self.terms.iter().zip(&totals) {
            let Some(usage) = usage else { continue };
            let charges = terms.charges(usage[0], load_of(*usage));
            cost += charges.is_allowed.then(|| charges.total())?;
            spent += usage[0];
        }
        for (menu, choice) in self.menus.iter().zip(&choices) {
            let waits = choice.is_none() && totals[menu.home].is_none();
            cost += menu.pick(choice).cost - if waits { menu.credit } else { 0.0 };
        }
        let fits = self.budget.is_none_or(|budget| spent <= budget * (1.0 + ROUNDING));
        fits.then_some(Plan { choices, cost: cost + self.budget_price * spent, spent })
    }
}

/// What a cost must be under to beat this one by more than float error.
pub fn clearly_under(cost: f64) -> f64 {
    if cost.is_finite() { cost - RELATIVE_ERROR * cost.abs() - ABSOLUTE_ERROR } else { cost }
}
