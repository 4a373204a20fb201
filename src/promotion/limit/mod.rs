//! Plans under one leftover limit over all stores (7.15).
//!
//! A price on leftover makes the groups independent again. Each price tried adds a plan to every
//! group's menu and gives a Lagrangian bound; the menus in turn suggest the next price. Then the
//! plans close to the best at the last price are listed, and choosing among them closes the gap.

mod choose;
mod menu;
mod top_up;

use rayon::prelude::*;

use self::choose::Picks;
use self::menu::Menu;
use super::budget::Budget;
use super::goal::Goal;
use super::group::{Counts, Figures, Group};
use super::search::{self, Effort, Finding, Model};
use crate::promotion::tuning::{
    CHOOSING_DIVISOR, EARLY_TOP_UP_SHARE, GAP_CLOSING_SHARE, GROUPS_PER_NEW_PLAN, LISTING_REACHES,
    LISTING_SHARE, MAX_PRICES, ONE_PRICE_SHARE, PRICING_SHARE, WIDE_GAP,
};

/// A plan must be better by this much to replace another.
const LEAST_GAIN: f64 = 1e-9;

/// Two plans of almost equal leftover must not make the price infinite.
const HIGHEST_PRICE: f64 = 1e18;

/// A plan for every group, and how good it is known to be.
pub(super) struct ChainPlan {
    pub counts: Vec<Counts>,
    pub figures: Figures,
    pub bound: f64,
    pub is_proved: bool,
}

/// Sums of leftover carry round-off, which must not make a plan at the limit infeasible.
pub(super) fn with_round_off(limit: f64) -> f64 {
    limit + 1e-7 + 1e-13 * limit
}

pub(super) struct Menus<'a> {
    groups: &'a [Group<'a>],
    goal: Goal,
    menus: Vec<Menu>,
    /// For each group, the rising prices at which a search proved its best plan.
    proved_prices: Vec<Vec<f64>>,
    trials: Vec<Trial>,
}

/// The result of solving every group at one price.
#[derive(Clone, Copy)]
struct Trial {
    price: f64,
    bound: f64,
    is_proved: bool,
}

impl<'a> Menus<'a> {
    /// Starts from the plans of least leftover.
    pub fn new(groups: &'a [Group<'a>], goal: Goal, leanest: Vec<Counts>) -> Self {
        let menus = groups.par_iter().zip(leanest).map(|(group, counts)| {
            let mut menu = Menu::default();
            menu.add(group, &goal, counts);
            menu
        });
        let proved_prices = vec![Vec::new(); groups.len()];
        Self { groups, goal, menus: menus.collect(), proved_prices, trials: Vec::new() }
    }

    /// The best plan within `limit`, which the plans of least leftover must meet.
    pub fn solve(&mut self, given_limit: f64, effort: &mut Effort) -> ChainPlan {
        let limit = with_round_off(given_limit);
        let trial = effort.part(PRICING_SHARE, |effort| self.find_price(limit, effort));
        let bounds =
            self.trials.iter().map(|t| t.bound - if t.price > 0.0 { t.price * limit } else { 0.0 });
        let mut bound = bounds.fold(0.0, f64::max);
        let (mut picks, _) = choose::by_saving_rate(&self.menus, limit);
        let (mut is_proved, mut early) = (false, None);
        match trial {
            Some(Trial { price: 0.0, is_proved: is_best, .. }) if self.is_slack(&picks) => {
                is_proved = is_best;
            }
            Some(trial) => {
                // Where a few groups hold much of the limit, this comes first, in case the clock
                // cuts the listing short.
                let gap = choose::cost_of(&self.menus, &picks) - bound;
                if gap > WIDE_GAP * bound {
                    early = Some(
                        effort.part(EARLY_TOP_UP_SHARE, |effort| self.top_up(given_limit, effort)),
                    );
                }
                let proved_to = effort.part(GAP_CLOSING_SHARE, |effort| {
                    self.close_gap(limit, trial, &mut picks, effort)
                });
                is_proved = proved_to == f64::INFINITY;
                bound = bound.max(trial.bound - trial.price * limit + proved_to);
            }
            None => {}
        }
        let mut best = top_up::plan_of(&self.menus, &picks);
        let late = (!is_proved && !effort.is_used_up()).then(|| self.top_up(given_limit, effort));
        for other in early.into_iter().chain(late).filter(|_| !is_proved) {
            if other.figures.value < best.figures.value - LEAST_GAIN {
                best = other;
            }
        }
        ChainPlan { bound: bound.min(best.figures.value), is_proved, ..best }
    }

    fn top_up(&self, limit: f64, effort: &mut Effort) -> ChainPlan {
        top_up::from_relaxation(self.groups, &self.goal, &self.menus, limit, effort)
    }

    fn is_slack(&self, picks: &[usize]) -> bool {
        self.menus.iter().zip(picks).all(|(menu, &pick)| pick + 1 == menu.0.len())
    }

    /// Tries the price that the menus suggest until that brings nothing new.
    fn find_price(&mut self, limit: f64, effort: &mut Effort) -> Option<Trial> {
        let mut last = None;
        for _ in 0..MAX_PRICES {
            if effort.stop.is_set() || (last.is_some() && effort.is_used_up()) {
                break;
            }
            let price = choose::by_saving_rate(&self.menus, limit).1.min(HIGHEST_PRICE);
            if let Some(&known) = self.trials.iter().find(|t| t.price == price && t.is_proved) {
                return Some(known);
            }
            let share = if limit.is_finite() { ONE_PRICE_SHARE } else { 1.0 };
            let (trial, is_new) = effort.part(share, |effort| self.try_price(price, effort));
            last = Some(trial);
            if !is_new && trial.is_proved {
                break;
            }
        }
        last
    }

    fn try_price(&mut self, price: f64, effort: &mut Effort) -> (Trial, bool) {
        let start = |(menu, proved): (&Menu, &Vec<f64>)| {
            let known = menu.known_best_at(price, proved);
            let best = known.unwrap_or_else(|| &menu.0[menu.best_at(price)]);
            let finding = Finding {
                counts: Some(best.counts.clone()),
                is_proved: known.is_some(),
                bound: known.map_or(0.0, |best| best.figures.value + price * best.leftover()),
            };
            (finding, known.is_some())
        };
        let (mut findings, was_known): (Vec<_>, Vec<_>) =
            self.menus.par_iter().zip(&self.proved_prices).map(start).unzip();
        search::solve_all(
            self.groups,
            &self.goal.with_leftover_price(price),
            &mut findings,
            effort,
        );
        effort.spend(1000 * self.groups.len() as u64);
        let trial = Trial {
            price,
            bound: findings.iter().map(|finding| finding.bound).sum(),
            is_proved: findings.iter().all(|finding| finding.is_proved),
        };
        self.trials.push(trial);
        let found = (&mut self.menus, &mut self.proved_prices, self.groups, findings, was_known);
        let found = found.into_par_iter().filter(|&(.., was_known)| !was_known);
        let added = found.map(|(menu, proved, group, finding, _)| {
            if finding.is_proved {
                proved.insert(proved.partition_point(|&other| other < price), price);
            }
            finding.counts.is_some_and(|counts| menu.add(group, &self.goal, counts))
        });
        (trial, added.filter(|&is_new| is_new).count() > 0)
    }

    /// Lists ever more plans near the best at the price and chooses among them. Returns how far
    /// above the Lagrangian bound the optimum is known to be: infinitely, if `picks` is optimal.
    fn close_gap(
        &mut self,
        limit: f64,
        trial: Trial,
        picks: &mut Picks,
        effort: &mut Effort,
    ) -> f64 {
        let price = trial.price;
        self.choose(limit, price, picks, effort);
        let mut proved_to = 0.0;
        let mut is_sparse = false;
        for share_of_gap in LISTING_REACHES {
            // Where hardly a group has a plan so near, a pass costs the same whatever its reach.
            if is_sparse && share_of_gap < 1.0 {
                continue;
            }
            let least: f64 = self.menus.iter().map(|m| m.0[m.best_at(price)].priced(price)).sum();
            let relaxed = least - price * limit;
            let reach = share_of_gap * (choose::cost_of(&self.menus, picks) - relaxed);
            if effort.is_used_up() {
                break;
            }
            let chosen: Vec<_> =
                self.menus.iter().zip(&*picks).map(|(m, &p)| m.0[p].leftover()).collect();
            let before = self.plan_count();
            let is_listed =
                effort.part(LISTING_SHARE, |effort| self.list_near(price, reach, effort));
            let added = self.plan_count().saturating_sub(before);
            is_sparse = is_listed && GROUPS_PER_NEW_PLAN * (added + 1) < self.groups.len();
            // Each old choice is still there, or one that dominates it.
            for ((pick, menu), leftover) in picks.iter_mut().zip(&self.menus).zip(chosen) {
                *pick = menu.0.partition_point(|choice| choice.leftover() <= leftover) - 1;
            }
            let is_chosen = self.choose(limit, price, picks, effort);
            if is_listed && is_chosen && trial.is_proved {
                if share_of_gap == 1.0 || choose::cost_of(&self.menus, picks) - relaxed <= reach {
                    return f64::INFINITY;
                }
                let ties: f64 = self.groups.iter().map(|group| group.most_ties(&self.goal)).sum();
                proved_to = (reach - ties).max(proved_to);
            }
        }
        proved_to
    }

    fn plan_count(&self) -> usize {
        self.menus.iter().map(|menu| menu.0.len()).sum()
    }

    fn choose(&self, limit: f64, price: f64, picks: &mut Picks, effort: &mut Effort) -> bool {
        let mut budget = Budget::new(effort.steps / CHOOSING_DIVISOR, &effort.stop);
        let is_complete = choose::improve(&self.menus, limit, price, picks, &mut budget);
        effort.spend(budget.spent() + 200 * self.menus.len() as u64);
        is_complete
    }

    /// Returns whether every plan within `reach` of its group's best is now on the menu.
    fn list_near(&mut self, price: f64, reach: f64, effort: &mut Effort) -> bool {
        let priced_goal = self.goal.with_leftover_price(price);
        let mut is_listed = vec![false; self.groups.len()];
        let mut last_share = 0;
        loop {
            let open = is_listed.iter().filter(|&&done| !done).count() as u64;
            let share = effort.steps / open.max(1);
            if open == 0 || share <= 2 * last_share || effort.stop.is_set() {
                return open == 0;
            }
            last_share = share;
            let work = self.menus.par_iter_mut().zip(self.groups).zip(&mut is_listed);
            let work = work.filter(|(_, done)| !**done && !effort.stop.is_set());
            let spent = work.map(|((menu, group), done)| {
                let mut budget = Budget::new(share, &effort.stop);
                let model = Model::new(group, &priced_goal);
                let best = &menu.0[menu.best_at(price)].counts;
                let (plans, is_complete) = search::plans_near(&model, best, reach, &mut budget);
                budget.spend((1 + plans.len()) * model.reading_steps() / 4);
                plans.into_iter().for_each(|counts| _ = menu.add(group, &self.goal, counts));
                *done = is_complete;
                budget.spent()
            });
            let spent = spent.sum();
            effort.spend(spent);
        }
    }
}
