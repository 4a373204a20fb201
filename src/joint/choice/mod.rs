//! Today's choice: one pick from each item's menu, under the suppliers' terms and the budget.
//!
//! It is a multiple-choice knapsack with fixed charges. `modes` searches the charges, `prices`
//! relaxes the limits, `fitting` restores them, and `branch` closes the gap that is left.

mod branch;
mod fitting;
mod market;
mod modes;
mod prices;
mod shares;

use rayon::prelude::*;

use super::menu::{Choice, Menu, Sheet};
use super::terms::{ROUNDING, Terms};
use crate::joint::tuning::{
    BUDGET_PRICE_GROWTH, BUDGET_PRICE_ROUNDS, FEW_GROUPS, LEAST_BUDGET_PRICE,
};
use crate::stop::{Stop, Stopped};
use market::{Market, Mode};
use modes::Search;
use prices::Prices;

/// By menu.
pub struct Chosen {
    pub choices: Vec<Choice>,
    /// What they would be without the budget.
    pub unlimited: Vec<Choice>,
}

pub fn choose(
    menus: &[Menu],
    terms: &[Terms],
    budget: Option<f64>,
    stop: &Stop,
) -> Result<Chosen, Stopped> {
    let groups = groups(menus, terms.len() - 1);
    let market = |group: &Vec<usize>| {
        Market::new(group.iter().map(|&item| &menus[item]).collect(), terms, None)
    };
    let plans = groups.par_iter().map(|group| Search::new(&market(group), &[], stop).best_plan());
    let plans: Vec<_> = plans.collect::<Result<_, _>>()?;
    let (mut unlimited, mut spent) = (vec![None; menus.len()], 0.0);
    for (group, plan) in groups.iter().zip(plans) {
        group.iter().zip(plan.choices).for_each(|(&item, choice)| unlimited[item] = choice);
        spent += plan.spent;
    }
    let Some(budget) = budget.filter(|budget| spent > budget * (1.0 + ROUNDING)) else {
        return Ok(Chosen { choices: unlimited.clone(), unlimited });
    };

    let whole = Market::new(menus.iter().collect(), terms, Some(budget));
    let mut seeds = Vec::new();
    if groups.len() > FEW_GROUPS {
        let gains = menus.iter().zip(&unlimited).map(|(m, c)| m.nothing.money - m.pick(c).money);
        let mut budget_price = (gains.sum::<f64>() / spent).max(LEAST_BUDGET_PRICE);
        let (mut low, mut high) = (0.0, f64::INFINITY);
        let mut sides = [whole.all_closed(), whole.all_closed()];
        for _ in 0..BUDGET_PRICE_ROUNDS {
            let at_price = |group| modes_at(market(group), budget_price, stop);
            let (mut modes, mut spent) = (whole.all_closed(), 0.0);
            for (own, value) in groups.par_iter().map(at_price).collect::<Vec<_>>() {
                own.into_iter().for_each(|(link, mode)| modes[link] = mode);
                spent += value;
            }
            (low, high) = if spent > budget { (budget_price, high) } else { (low, budget_price) };
            budget_price = if high.is_finite() {
                (low + high) / 2.0
            } else {
                BUDGET_PRICE_GROWTH * budget_price
            };
            sides[usize::from(spent > budget)] = modes;
        }
        seeds = sides.to_vec();
    }
    Ok(Chosen { choices: Search::new(&whole, &seeds, stop).best_plan()?.choices, unlimited })
}

/// The best modes of a group's suppliers if value had this price, and about what they would spend.
fn modes_at(mut market: Market, budget_price: f64, stop: &Stop) -> (Vec<(usize, Mode)>, f64) {
    market.budget_price = budget_price;
    let mut search = Search::new(&market, &[], stop);
    search.improve();
    let totals = market.totals(&market.choices_at(&search.modes, &search.prices));
    let modes = market.suppliers.iter().map(|(link, _)| (*link, search.modes[*link]));
    (modes.collect(), totals.iter().flatten().map(|usage| usage[0]).sum())
}

/// Whether any order at all reaches a supplier's minimum within the other limits.
pub fn can_reach_minimum(
    menus: &[Menu],
    terms: &[Terms],
    budget: Option<f64>,
    link: usize,
) -> bool {
    let able = menus.iter().filter(|menu| menu.sheets.iter().any(|sheet| sheet.link == link));
    let market = Market::new(able.collect(), terms, budget);
    let mut modes = market.all_closed();
    let trucks = terms[link].truck.map_or(0, |truck| truck.most);
    modes[link] = Mode { is_open: true, reaches_minimum: true, trucks };
    let plan = market.best_plan_in(&modes, &Prices::none(&market), f64::INFINITY);
    plan.is_some_and(|plan| market.totals(&plan.choices)[link].is_some())
}

/// The items, grouped so that no supplier with terms serves two groups.
fn groups(menus: &[Menu], free: usize) -> Vec<Vec<usize>> {
    fn root(parents: &mut [usize], mut link: usize) -> usize {
        while parents[link] != link {
            parents[link] = parents[parents[link]];
            link = parents[link];
        }
        link
    }
    let links = |menu: &Menu| -> Vec<usize> {
        menu.sheets.iter().flat_map(Sheet::links).filter(|&link| link != free).collect()
    };
    let mut parents: Vec<_> = (0..=free).collect();
    for links in menus.iter().map(links) {
        for pair in links.windows(2) {
            let from = root(&mut parents, pair[1]);
            parents[from] = root(&mut parents, pair[0]);
        }
    }
    let mut groups = vec![Vec::new(); free + 1];
    for (item, menu) in menus.iter().enumerate() {
        groups[root(&mut parents, links(menu).first().copied().unwrap_or(free))].push(item);
    }
    groups.retain(|group| !group.is_empty());
    groups
}
