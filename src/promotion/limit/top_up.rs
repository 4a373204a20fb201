//! Spends what is left of the limit on single groups.
//!
//! A price only finds plans at the corners of a group's trade-off. With large volumes these lie
//! far apart, and the best plan within the limit has one group somewhere between two of them.

use super::ChainPlan;
use super::choose::{self, Picks};
use super::menu::Menu;
use crate::promotion::goal::Goal;
use crate::promotion::group::{Figures, Group};
use crate::promotion::methods::exact;
use crate::promotion::search::{Effort, Model};
use crate::promotion::tuning::{GROUPS_TRIED, MAX_READING_STEPS, MAX_TOP_UP_NODES, TOP_UP_DIVISOR};

/// What a node of the general solver costs, in readings of the model.
const READINGS_PER_NODE: u64 = 15;

pub(super) fn plan_of(menus: &[Menu], picks: &Picks) -> ChainPlan {
    let chosen = || menus.iter().zip(picks).map(|(menu, &pick)| &menu.0[pick]);
    ChainPlan {
        figures: chosen().fold(Figures::default(), |sum, choice| sum + choice.figures),
        counts: chosen().map(|choice| choice.counts.clone()).collect(),
        bound: 0.0,
        is_proved: false,
    }
}

/// Starts where the linear relaxation runs out of room, and gives the rest to the groups that
/// would save most with it.
pub(super) fn from_relaxation(
    groups: &[Group],
    goal: &Goal,
    menus: &[Menu],
    limit: f64,
    effort: &mut Effort,
) -> ChainPlan {
    let (picks, next_in_line) = choose::until_full(menus, limit, GROUPS_TRIED);
    let mut plan = plan_of(menus, &picks);
    for position in next_in_line {
        let group = &groups[position];
        let reading_steps = Model::new(group, goal).reading_steps();
        let steps_per_node = READINGS_PER_NODE * reading_steps as u64;
        let nodes = MAX_TOP_UP_NODES.min(effort.steps / TOP_UP_DIVISOR / steps_per_node);
        if reading_steps > MAX_READING_STEPS || nodes == 0 || effort.stop.is_set() {
            continue;
        }
        effort.spend(nodes * steps_per_node);
        let before = group.figures(goal, &plan.counts[position]);
        let own_limit = before.leftover + (limit - plan.figures.leftover).max(0.0);
        let start = plan.counts[position].clone();
        let counts = exact::improve_within(group, goal, own_limit, start, nodes, &effort.stop);
        let figures = plan.figures - before + group.figures(goal, &counts);
        if figures.leftover <= super::with_round_off(limit) {
            (plan.figures, plan.counts[position]) = (figures, counts);
        }
    }
    plan
}
