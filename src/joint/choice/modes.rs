//! The search over which suppliers get an order, with how many trucks, and whether at the minimum.
//!
//! Modes are compared by their bounds, which are cheap. Choices are then made for the best, and for
//! any other whose bound leaves it a chance.

use std::collections::BTreeMap;

use super::fitting::Fitting;
use super::market::{Market, Mode, Plan, clearly_under};
use super::prices::Prices;
use crate::joint::menu::{Choice, load_of};
use crate::joint::tuning::{
    BASE_WORK, LOOKS_FOR_BOUNDS, LOOKS_FOR_CHOICES, MOST_COMBINATIONS, MOST_ITEMS_TO_EXHAUST,
    MOST_MODES_TRIED, MOST_TRUCKS_TO_EXHAUST, TRUCK_STRIDES,
};
use crate::stop::{Stop, Stopped};

pub struct Search<'a> {
    market: &'a Market<'a>,
    stop: &'a Stop,
    tried: BTreeMap<Vec<Mode>, f64>,
    pub modes: Vec<Mode>,
    pub prices: Prices,
    bound: f64,
    /// By the market's suppliers: the trucks that all it could usefully deliver would take.
    usual_trucks: Vec<u32>,
}

impl<'a> Search<'a> {
    /// Starts from the best of no order, a guess, and `seeds`.
    pub fn new(market: &'a Market<'a>, seeds: &[Vec<Mode>], stop: &'a Stop) -> Self {
        let mut search = Self {
            market,
            stop,
            tried: BTreeMap::new(),
            modes: market.all_closed(),
            prices: Prices::none(market),
            bound: f64::INFINITY,
            usual_trucks: Vec::new(),
        };
        let mut guess = market.all_closed();
        for (link, items) in &market.suppliers {
            let terms = &market.terms[*link];
            let (mut saving, mut own, mut all) = (0.0, [0.0; 4], [0.0; 4]);
            for menu in items.iter().map(|&item| market.menus[item]) {
                let Some(sheet) = menu.sheet_of(*link) else { continue };
                let (pick, is_home) = (menu.wanted(sheet, sheet.freight), menu.home == *link);
                for (k, usage) in sheet.lines(&pick).flat_map(|(_, usage)| (0..4).zip(usage)) {
                    all[k] += usage;
                    own[k] += if is_home { usage } else { 0.0 };
                }
                saving += if is_home { menu.nothing.cost - menu.credit - pick.cost } else { 0.0 };
            }
            let trucks = |usage| terms.truck.map_or(0, |t| t.count(load_of(usage)).min(t.most));
            let charges = terms.charges(own[0], load_of(own));
            let reaches_minimum = terms.min_value > 0.0 && charges.surcharge == 0.0;
            if saving > terms.order_cost + charges.surcharge {
                guess[*link] = Mode { is_open: true, reaches_minimum, trucks: trucks(own) };
            }
            search.usual_trucks.push(trucks(all));
        }
        for modes in [&market.all_closed(), &guess].into_iter().chain(seeds) {
            search.try_modes(modes.clone(), &[]);
        }
        search
    }

    fn try_modes(&mut self, modes: Vec<Mode>, changed: &[usize]) -> bool {
        let is_spent = self.market.work() > BASE_WORK + LOOKS_FOR_BOUNDS * self.market.size;
        if is_spent
            || self.tried.len() >= MOST_MODES_TRIED
            || self.tried.contains_key(&modes)
            || self.stop.is_set()
        {
            return false;
        }
        let enough = clearly_under(self.bound);
        let (prices, bound) = self.market.relax(&modes, &self.prices, changed, enough);
        self.tried.insert(modes.clone(), bound);
        if bound < enough {
            (self.modes, self.prices, self.bound) = (modes, prices, bound);
        }
        bound < enough
    }

    /// The open modes of a supplier with each of these numbers of trucks.
    fn open_modes(&self, link: usize, trucks: impl IntoIterator<Item = u32>) -> Vec<Mode> {
        let terms = &self.market.terms[link];
        let minimums: &[bool] = match (terms.min_value > 0.0, terms.surcharge) {
            (false, _) => &[false],
            (true, None) => &[true],
            (true, Some(_)) => &[true, false],
        };
        let allowed = |trucks: u32| terms.truck.map_or(0, |truck| trucks.clamp(1, truck.most));
        let with = |trucks| {
            let mode = move |&reaches_minimum| Mode { is_open: true, reaches_minimum, trucks };
            minimums.iter().map(mode)
        };
        let mut modes: Vec<_> = trucks.into_iter().map(allowed).flat_map(with).collect();
        modes.sort_unstable();
        modes.dedup();
        modes
    }

    /// The modes worth a try for the market's `place`th supplier, from where it stands.
    fn neighbours(&self, place: usize) -> Vec<Mode> {
        let link = self.market.suppliers[place].0;
        let (now, usual) = (self.modes[link], self.usual_trucks[place]);
        if !now.is_open {
            return self.open_modes(link, [1, usual / 2, usual, usual.saturating_add(1)]);
        }
        let strides = [0, 1, now.trucks / TRUCK_STRIDES[0], now.trucks / TRUCK_STRIDES[1]];
        let around = |by: u32| [now.trucks.saturating_sub(by), now.trucks.saturating_add(by)];
        let mut modes = self.open_modes(link, strides.into_iter().flat_map(around));
        modes.push(Mode::default());
        modes
    }

    fn change(&mut self, changes: &[(usize, Mode)]) -> bool {
        let mut modes = self.modes.clone();
        changes.iter().for_each(|&(link, mode)| modes[link] = mode);
        self.try_modes(modes, &changes.iter().map(|(link, _)| *link).collect::<Vec<_>>())
    }

    /// Changes one supplier at a time, and when that is no help, swaps one for another.
    pub fn improve(&mut self) {
        let suppliers = &self.market.suppliers;
        loop {
            let mut improved = false;
            for (place, (link, _)) in suppliers.iter().enumerate() {
                for mode in self.neighbours(place) {
                    improved |= self.change(&[(*link, mode)]);
                }
            }
            if !improved && !self.swap() {
                return;
            }
        }
    }

    fn swap(&mut self) -> bool {
        let market = self.market;
        for (place, (closed, items)) in market.suppliers.iter().enumerate() {
            let sheets = items.iter().flat_map(|&item| &market.menus[item].sheets);
            let mut rivals: Vec<_> = match market.budget {
                _ if self.modes[*closed].is_open => continue,
                Some(_) => market.suppliers.iter().map(|(link, _)| *link).collect(),
                None => sheets.map(|sheet| sheet.link).collect(),
            };
            rivals.retain(|&link| self.modes[link].is_open && link + 1 < market.terms.len());
            rivals.sort_unstable();
            rivals.dedup();
            for open in rivals {
                for mode in self.neighbours(place) {
                    if self.change(&[(*closed, mode), (open, Mode::default())]) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Tries every combination of modes, if there are few.
    fn exhaust(&mut self) {
        let market = self.market;
        let mut combinations = vec![market.all_closed()];
        for (link, items) in &market.suppliers {
            let truck = market.terms[*link].truck;
            let largest = |&item: &usize| {
                let sheets = market.menus[item].sheets.iter().filter(|sheet| sheet.link == *link);
                let lines = sheets.filter_map(|sheet| sheet.lines(sheet.picks.last()?).next());
                let shares = lines.filter_map(|(_, usage)| Some(truck?.share(load_of(usage))));
                shares.fold(0.0, f64::max)
            };
            let trucks =
                items.iter().map(largest).sum::<f64>().ceil().clamp(1.0, MOST_TRUCKS_TO_EXHAUST)
                    as u32;
            let mut modes = self.open_modes(*link, 1..=trucks);
            modes.push(Mode::default());
            if combinations.len() * modes.len() > MOST_COMBINATIONS {
                return;
            }
            let with = |(others, mode): (&Vec<Mode>, &Mode)| {
                let mut modes = others.clone();
                modes[*link] = *mode;
                modes
            };
            let pairs = combinations.iter().flat_map(|all| modes.iter().map(move |one| (all, one)));
            combinations = pairs.map(with).collect();
        }
        let links: Vec<_> = market.suppliers.iter().map(|(link, _)| *link).collect();
        combinations.into_iter().for_each(|modes| _ = self.try_modes(modes, &links));
    }

    pub fn best_plan(mut self) -> Result<Plan, Stopped> {
        let market = self.market;
        self.improve();
        if market.menus.len() <= MOST_ITEMS_TO_EXHAUST {
            self.exhaust();
        }
        let mut best = market.no_order();
        let mut ranked: Vec<_> = self.tried.into_iter().collect();
        ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        let most_work = market.work() + BASE_WORK + LOOKS_FOR_CHOICES * market.size;
        for (modes, bound) in ranked {
            self.stop.check()?;
            if bound > best.cost || market.work() > most_work {
                break;
            }
            // Among plans that cost the same, one that keeps to the items' own choices is better.
            let ceiling = if modes == self.modes { best.cost } else { clearly_under(best.cost) };
            best = market.best_plan_in(&modes, &self.prices, ceiling).unwrap_or(best);
        }
        self.stop.check().map(|()| market.shared_equally(best))
    }
}

impl Market<'_> {
    fn no_order(&self) -> Plan {
        let cost = self.menus.iter().map(|menu| menu.nothing.cost - menu.credit).sum();
        Plan { choices: vec![None; self.menus.len()], cost, spent: 0.0 }
    }

    pub fn choices_at(&self, modes: &[Mode], prices: &Prices) -> Vec<Choice> {
        let choice = |item| self.cheapest(item, modes, 1.0, |link| prices.weights(link)).0;
        (0..self.menus.len()).map(choice).collect()
    }

    /// The best plan found in these modes, if it costs less than `ceiling`.
    pub fn best_plan_in(&self, modes: &[Mode], from: &Prices, ceiling: f64) -> Option<Plan> {
        let (prices, bound) = self.relax(modes, from, &[], ceiling);
        if bound >= ceiling {
            return None;
        }
        let finish = |choices: Vec<Choice>| {
            let mut fitting = Fitting::new(self, modes, choices.clone());
            fitting.use_up_room();
            self.plan(fitting.choices).or_else(|| self.plan(choices))
        };
        let suggested = self.choices_at(modes, &prices);
        if self.rows(modes).is_empty() {
            return self.plan(suggested).filter(|plan| plan.cost < ceiling);
        }
        let mut fitting = Fitting::new(self, modes, suggested);
        fitting.fit(&prices);
        let fitted = finish(fitting.choices.clone()).filter(|plan| plan.cost < ceiling);
        let ceiling = fitted.as_ref().map_or(ceiling, |plan| clearly_under(plan.cost));
        let better = (bound < ceiling)
            .then(|| self.branch(modes, &prices, fitting.choices, ceiling - bound))
            .flatten();
        better.and_then(finish).filter(|plan| plan.cost < ceiling).or(fitted)
    }
}
