//! Branch and bound over the items whose choice is closest at the prices. On a small order that is
//! all of them, and the result is the best there is.

use super::market::{Market, Mode, Row, clearly_under, dot};
use super::prices::Prices;
use crate::joint::menu::Choice;
use crate::joint::tuning::{
    MOST_BRANCHED_ITEMS, MOST_NODES, MOST_NODES_OF_MANY, ROWS_AT_FULL_NODES,
};

struct Branch {
    choice: Choice,
    /// What it costs beyond the item's cheapest choice, at the prices.
    loss: f64,
    /// By row.
    usage: Vec<f64>,
}

struct Tree {
    /// By depth, in order of loss.
    levels: Vec<Vec<Branch>>,
    prices: Vec<f64>,
    /// By depth and row: the room left, and the least and most that all deeper items can use.
    room: Vec<Vec<f64>>,
    reach: Vec<Vec<(f64, f64)>>,
    path: Vec<usize>,
    best: Option<Vec<usize>>,
    /// The loss, unused room included, that a leaf must stay under.
    gap: f64,
    nodes_left: usize,
}

impl Tree {
    fn descend(&mut self, depth: usize, loss: f64) {
        let mut least = loss;
        let rows = self.room[depth].iter().zip(&self.reach[depth]).zip(&self.prices);
        for ((room, (low, high)), price) in rows {
            if low > room {
                return;
            }
            least += price * (room - high).max(0.0);
        }
        if least >= self.gap {
            return;
        }
        if depth == self.levels.len() {
            (self.best, self.gap) = (Some(self.path.clone()), clearly_under(least));
            return;
        }
        for place in 0..self.levels[depth].len() {
            let branch = &self.levels[depth][place];
            let loss = loss + branch.loss;
            if loss >= self.gap || self.nodes_left == 0 {
                return;
            }
            for (row, usage) in branch.usage.iter().enumerate() {
                self.room[depth + 1][row] = self.room[depth][row] - usage;
            }
            (self.path[depth], self.nodes_left) = (place, self.nodes_left - 1);
            self.descend(depth + 1, loss);
        }
    }
}

/// By depth and row: the least and the most that the items from there on can use.
fn reach(levels: &[Vec<Branch>], rows: usize) -> Vec<Vec<(f64, f64)>> {
    let mut reach = vec![vec![(0.0, 0.0); rows]; levels.len() + 1];
    for (depth, level) in levels.iter().enumerate().rev() {
        let with_level = |(row, (low, high)): (usize, &(f64, f64))| {
            let usages = || level.iter().map(|branch| branch.usage[row]);
            (low + usages().fold(f64::MAX, f64::min), high + usages().fold(f64::MIN, f64::max))
        };
        reach[depth] = reach[depth + 1].iter().enumerate().map(with_level).collect();
    }
    reach
}

impl Market<'_> {
    /// Choices in these modes that cost less than `gap` above the prices' bound, if any are found.
    /// Items that are not searched keep theirs.
    pub fn branch(
        &self,
        modes: &[Mode],
        prices: &Prices,
        mut choices: Vec<Choice>,
        gap: f64,
    ) -> Option<Vec<Choice>> {
        let weights = |link| prices.weights(link);
        let items = 0..choices.len();
        let least: Vec<_> =
            items.clone().map(|item| self.cheapest(item, modes, 1.0, weights).1).collect();
        let loss = |item: usize, choice: &Choice| {
            (self.cost(item, modes, choice, weights) - least[item]).max(0.0)
        };
        let closeness = |item: usize| {
            let others = self.choices(item, modes).filter(|choice| *choice != choices[item]);
            let closest = others.map(|choice| loss(item, &choice)).reduce(f64::min);
            closest.filter(|&loss| loss < gap).map(|loss| (loss, item))
        };
        let mut core: Vec<_> = items.clone().filter_map(closeness).collect();
        core.sort_by(|a, b| a.0.total_cmp(&b.0));
        let nodes = if core.len() > MOST_BRANCHED_ITEMS { MOST_NODES_OF_MANY } else { MOST_NODES };
        // Backtracking varies the deepest items most, so the closest go there.
        let core: Vec<_> =
            core.into_iter().take(MOST_BRANCHED_ITEMS).rev().map(|(_, item)| item).collect();

        let rows = self.rows(modes);
        let totals = self.totals(&choices);
        let room = |row: &Row| {
            let weighed = totals
                .iter()
                .enumerate()
                .filter_map(|(link, usage)| usage.map(|usage| dot(row.weights(link), usage)));
            let searched = core.iter().map(|&item| self.usage(item, &choices[item], row));
            row.lenient() - weighed.sum::<f64>() + searched.sum::<f64>()
        };
        let level = |&item: &usize| {
            let branch = |choice: Choice| {
                let loss = Some(loss(item, &choice)).filter(|&loss| loss < gap)?;
                let usage = rows.iter().map(|row| self.usage(item, &choice, row)).collect();
                Some(Branch { choice, loss, usage })
            };
            let mut branches: Vec<_> = self.choices(item, modes).filter_map(branch).collect();
            branches.sort_by(|a, b| a.loss.total_cmp(&b.loss));
            branches
        };
        let levels: Vec<_> = core.iter().map(level).collect();
        let reach = reach(&levels, rows.len());
        let nodes = nodes * ROWS_AT_FULL_NODES / rows.len().max(ROWS_AT_FULL_NODES);
        let mut tree = Tree {
            levels,
            prices: rows.iter().map(|row| prices.of(row)).collect(),
            room: vec![rows.iter().map(room).collect(); core.len() + 1],
            reach,
            path: vec![0; core.len()],
            best: None,
            gap,
            nodes_left: nodes,
        };
        let kept = items.filter(|item| !core.contains(item));
        tree.descend(0, kept.map(|item| loss(item, &choices[item])).sum());
        self.count_work((nodes - tree.nodes_left) * (2 + rows.len() / 2));
        for ((item, level), place) in core.into_iter().zip(&tree.levels).zip(tree.best?) {
            choices[item] = level[place].choice;
        }
        Some(choices)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    /// The least loss of any branches that fit, with the room that they leave charged at its price.
    fn least_loss(levels: &[Vec<Branch>], room: [f64; 2], prices: [f64; 2]) -> f64 {
        let Some((level, deeper)) = levels.split_first() else {
            let fits = room.iter().all(|&room| room >= 0.0);
            return if fits { room[0] * prices[0] + room[1] * prices[1] } else { f64::INFINITY };
        };
        let with = |one: &Branch| {
            one.loss + least_loss(deeper, [0, 1].map(|row| room[row] - one.usage[row]), prices)
        };
        level.iter().map(with).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn the_tree_finds_the_least_loss_within_a_capacity_and_a_minimum() {
        let (mut random, mut solved) = (Pcg64::seed_from_u64(2), 0);
        for _ in 0..300 {
            let mut draw = |most: u32| f64::from(random.random_range(0..=most));
            let mut level = || {
                // The second row is a minimum, so its usage and its limit are negative.
                let branch =
                    |_| Branch { choice: None, loss: draw(9), usage: vec![draw(9), -draw(9)] };
                let mut branches: Vec<_> = (0..3).map(branch).collect();
                branches.sort_by(|a, b| a.loss.total_cmp(&b.loss));
                branches
            };
            let levels: Vec<_> = (0..4).map(|_| level()).collect();
            let (room, prices) = ([8.0 + draw(15), -10.0 - draw(15)], [draw(2), draw(2)]);
            let least = least_loss(&levels, room, prices);
            let mut tree = Tree {
                reach: reach(&levels, 2),
                levels,
                prices: prices.into(),
                room: vec![room.into(); 5],
                path: vec![0; 4],
                best: None,
                gap: f64::INFINITY,
                nodes_left: usize::MAX,
            };
            tree.descend(0, 0.0);
            let found = tree.best.map_or(f64::INFINITY, |path| {
                let taken: Vec<_> = tree
                    .levels
                    .into_iter()
                    .zip(path)
                    .map(|(mut level, place)| vec![level.remove(place)])
                    .collect();
                least_loss(&taken, room, prices)
            });
            assert_eq!(found, least);
            solved += usize::from(least.is_finite());
        }
        assert!((50..280).contains(&solved), "{solved} of the cases have an answer");
    }
}
