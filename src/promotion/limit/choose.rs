//! Picks one plan from each menu under the leftover limit: a multiple-choice knapsack.

use super::menu::Menu;
use crate::promotion::budget::Budget;
use crate::promotion::tuning::{MAX_CHANGES, MAX_STATES};

/// Leftovers that differ by less are equal.
const SAME_LEFTOVER: f64 = 1e-12;

/// For each menu, the position of its choice.
pub(super) type Picks = Vec<usize>;

pub(super) fn cost_of(menus: &[Menu], picks: &[usize]) -> f64 {
    menus.iter().zip(picks).map(|(menu, &pick)| menu.0[pick].cost()).sum()
}

fn leftover_of(menus: &[Menu], picks: &[usize]) -> f64 {
    menus.iter().zip(picks).map(|(menu, &pick)| menu.0[pick].leftover()).sum()
}

/// The steps along every menu's hull as (saving rate, menu, from, to), the best rate first.
fn moves(menus: &[Menu]) -> Vec<(f64, usize, usize, usize)> {
    let mut moves = Vec::new();
    for (position, menu) in menus.iter().enumerate().filter(|(_, menu)| menu.0.len() > 1) {
        let hull = menu.hull();
        moves.extend(hull.windows(2).map(|w| (menu.saving_rate(w[0], w[1]), position, w[0], w[1])));
    }
    moves.sort_by(|a, b| b.0.total_cmp(&a.0));
    moves
}

/// The picks before the first move that does not fit, and the menus of the `next` moves.
pub(super) fn until_full(menus: &[Menu], limit: f64, next: usize) -> (Picks, Vec<usize>) {
    let mut picks = vec![0; menus.len()];
    let mut room = limit - leftover_of(menus, &picks);
    let left = moves(menus).into_iter().skip_while(|&(_, position, from, to)| {
        room -= menus[position].0[to].leftover() - menus[position].0[from].leftover();
        picks[position] = if room >= 0.0 { to } else { from };
        room >= 0.0
    });
    let next_in_line = left.map(|(_, position, ..)| position).take(next).collect();
    (picks, next_in_line)
}

/// Spends the limit where it saves most for each unit. Also returns the saving rate at which it
/// ran out, which is the price of leftover in the linear relaxation.
pub(super) fn by_saving_rate(menus: &[Menu], limit: f64) -> (Picks, f64) {
    let mut picks = vec![0; menus.len()];
    let (mut room, mut price) = (limit - leftover_of(menus, &picks), None);
    for (rate, position, from, to) in moves(menus) {
        let extra = menus[position].0[to].leftover() - menus[position].0[from].leftover();
        if picks[position] == from && extra <= room {
            picks[position] = to;
            room -= extra;
        } else {
            price.get_or_insert(rate);
        }
    }
    (picks, price.unwrap_or(0.0))
}

/// Some menus moved off their best choice at the price.
#[derive(Clone, Copy)]
struct State {
    leftover: f64,
    cost: f64,
    last_change: Option<usize>,
}

struct Change {
    menu: usize,
    pick: usize,
    previous: Option<usize>,
}

/// Improves `picks` by dynamic programming, and says whether they are now the best in the menus.
///
/// A plan costs the Lagrangian bound at `price` plus at least what its choices lose against the
/// best at that price, so only choices that lose less than the gap can be part of a better one.
pub(super) fn improve(
    menus: &[Menu],
    limit: f64,
    price: f64,
    picks: &mut Picks,
    budget: &mut Budget,
) -> bool {
    let base: Picks = menus.iter().map(|menu| menu.best_at(price)).collect();
    let room = limit - leftover_of(menus, &base);
    let mut best_cost = cost_of(menus, picks) - cost_of(menus, &base);
    let mut best = None;
    let loss = |state: &State| state.cost + price * state.leftover;
    let moves_of = |menu: usize| {
        let (from, start) = (&menus[menu].0[base[menu]], base[menu]);
        let others = menus[menu].0.iter().enumerate().filter(move |(pick, _)| *pick != start);
        others
            .map(move |(pick, to)| (pick, to.leftover() - from.leftover(), to.cost() - from.cost()))
    };
    let least_loss = |menu| moves_of(menu).map(|(_, l, cost)| cost + price * l).reduce(f64::min);
    let mut order: Vec<_> = (0..menus.len()).filter_map(|m| Some((least_loss(m)?, m))).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut states = vec![State { leftover: 0.0, cost: 0.0, last_change: None }];
    if room >= 0.0 && best_cost > 0.0 {
        (best_cost, best) = (0.0, Some(None));
    }
    let (mut changes, mut is_complete) = (Vec::new(), true);
    for (least_loss, menu) in order {
        let gap = best_cost + price * room;
        states.retain(|state| loss(state) + least_loss < gap);
        if states.is_empty() {
            break;
        }
        let mut reached: Vec<_> = states.iter().map(|&state| (state, None)).collect();
        for (pick, leftover, cost) in moves_of(menu).filter(|&(_, l, cost)| cost + price * l < gap)
        {
            let moved = states.iter().map(|state| State {
                leftover: state.leftover + leftover,
                cost: state.cost + cost,
                ..*state
            });
            reached
                .extend(moved.filter(|state| loss(state) < gap).map(|state| (state, Some(pick))));
            keep_undominated(&mut reached);
            if !budget.spend(100 + 40 * reached.len()) {
                break;
            }
        }
        if reached.len() > MAX_STATES {
            // Thinning evenly keeps the whole range of leftover within reach.
            let stride = reached.len().div_ceil(MAX_STATES / 2);
            let least = |run: &[(State, _)]| {
                run.iter().copied().min_by(|a, b| loss(&a.0).total_cmp(&loss(&b.0)))
            };
            reached = reached.chunks(stride).filter_map(least).collect();
            is_complete = false;
        }
        states.clear();
        for (mut state, pick) in reached {
            if let Some(pick) = pick {
                changes.push(Change { menu, pick, previous: state.last_change });
                state.last_change = Some(changes.len() - 1);
            }
            if state.leftover <= room && state.cost < best_cost {
                (best_cost, best) = (state.cost, Some(state.last_change));
            }
            states.push(state);
        }
        if budget.left() == 0 || changes.len() > MAX_CHANGES {
            is_complete = false;
            break;
        }
    }
    if let Some(mut last_change) = best {
        *picks = base;
        while let Some(change) = last_change.map(|position| &changes[position]) {
            picks[change.menu] = change.pick;
            last_change = change.previous;
        }
    }
    is_complete
}

fn keep_undominated(states: &mut Vec<(State, Option<usize>)>) {
    states.sort_by(|a, b| a.0.leftover.total_cmp(&b.0.leftover));
    states.dedup_by(|later, kept| {
        let is_level = later.0.leftover - kept.0.leftover < SAME_LEFTOVER;
        if is_level && later.0.cost < kept.0.cost {
            *kept = *later;
        }
        is_level || later.0.cost >= kept.0.cost
    });
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::super::menu::Choice;
    use super::*;
    use crate::promotion::group::Figures;
    use crate::stop::Stop;

    /// From no leftover up, with each choice cheaper than the one before.
    fn menu(random: &mut Pcg64) -> Menu {
        let mut figures = Figures { value: 100.0, ..Figures::default() };
        let choices = (0..random.random_range(1..5)).map(|_| {
            let choice = Choice { counts: Vec::new(), figures };
            figures.leftover += random.random_range(0.5..9.0);
            figures.value -= random.random_range(0.5..9.0);
            choice
        });
        Menu(choices.collect())
    }

    fn least_cost(menus: &[Menu], room: f64) -> f64 {
        let Some((menu, rest)) = menus.split_first() else { return 0.0 };
        let fitting = menu.0.iter().filter(|choice| choice.leftover() <= room);
        fitting
            .map(|choice| choice.cost() + least_cost(rest, room - choice.leftover()))
            .fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn the_picks_are_the_cheapest_of_all_that_fit() {
        let (mut random, stop, mut improved) = (Pcg64::seed_from_u64(3), Stop::default(), 0);
        for _ in 0..300 {
            let menus: Vec<_> = (0..5).map(|_| menu(&mut random)).collect();
            let limit = random.random_range(0.0..40.0);
            let (mut picks, price) = by_saving_rate(&menus, limit);
            let (greedy, least) = (cost_of(&menus, &picks), least_cost(&menus, limit));
            assert!(leftover_of(&menus, &picks) <= limit);
            assert!(improve(&menus, limit, price, &mut picks, &mut Budget::new(u64::MAX, &stop)));
            assert!(leftover_of(&menus, &picks) <= limit);
            assert!((cost_of(&menus, &picks) - least).abs() < 1e-9);
            improved += usize::from(greedy > least + 1e-9);
        }
        assert!(improved > 20, "only {improved} cases were too hard for the greedy choice");
    }

    #[test]
    fn the_hull_holds_the_best_choice_at_every_price() {
        let mut random = Pcg64::seed_from_u64(4);
        for _ in 0..300 {
            let menu = menu(&mut random);
            let hull = menu.hull();
            assert!((0..100).all(|tenths| hull.contains(&menu.best_at(f64::from(tenths) / 10.0))));
            let rates: Vec<_> =
                hull.windows(2).map(|pair| menu.saving_rate(pair[0], pair[1])).collect();
            assert!(rates.is_sorted_by(|a, b| a > b), "{rates:?}");
        }
    }
}
