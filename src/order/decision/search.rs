//! A local search over today's orders, on quantities that the suppliers accept.

use crate::inventory::Item;
use crate::order::rollout::score::{Orders, Score};
use crate::order::tuning;

pub struct Search<'a, F> {
    pub item: &'a Item,
    /// The suppliers whose orders may change.
    pub suppliers: &'a [usize],
    /// The first and the last size of a move, in steps.
    pub strides: (i64, i64),
    pub noise: f64,
    pub score: F,
    pub tried: Vec<(Orders, Score)>,
    pub trials: usize,
}

impl<F: FnMut(&[i64]) -> Score> Search<'_, F> {
    /// The best orders near the best of `seeds` that are not all 0, if there is such a seed.
    pub fn best_order(&mut self, seeds: impl IntoIterator<Item = Orders>) -> Option<Orders> {
        let mut best = None;
        seeds.into_iter().for_each(|seed| _ = self.challenge(&mut best, seed));
        let mut stride = self.strides.0;
        loop {
            let mut improved = false;
            for &supplier in self.suppliers {
                improved |= self.climb(&mut best, stride, Some(supplier), None)?
                    || self.climb(&mut best, stride, None, Some(supplier))?;
                for &other in self.suppliers.iter().filter(|&&other| other != supplier) {
                    improved |= self.climb(&mut best, stride, Some(other), Some(supplier))?;
                }
                if self.suppliers.len() > 1 && stride == self.strides.0 {
                    for to in std::iter::once(None).chain(
                        self.suppliers.iter().copied().filter(|&to| to != supplier).map(Some),
                    ) {
                        improved |= self.climb(&mut best, i64::MAX / 4, to, Some(supplier))?;
                    }
                }
            }
            if self.trials >= tuning::MOST_TRIALS || (!improved && stride <= self.strides.1) {
                return best;
            }
            stride = if improved { stride } else { (stride / 2).max(self.strides.1) };
        }
    }

    /// Whether `a` beats `b`. Of equals the smaller wins, then the one from earlier suppliers.
    pub fn beats(&mut self, a: &[i64], b: &[i64]) -> bool {
        let total = |orders: &[i64]| orders.iter().sum::<i64>();
        let (score, other) = (self.score(a), self.score(b));
        score.compare(&other, self.noise).then(total(a).cmp(&total(b))).then(b.cmp(a)).is_lt()
    }

    fn score(&mut self, orders: &[i64]) -> Score {
        if let Some((_, score)) = self.tried.iter().rfind(|(tried, _)| tried == orders) {
            return *score;
        }
        let score = (self.score)(orders);
        self.tried.push((orders.to_vec(), score));
        score
    }

    fn challenge(&mut self, best: &mut Option<Orders>, orders: Orders) -> bool {
        let is_new = orders.iter().any(|&quantity| quantity > 0) && best.as_ref() != Some(&orders);
        self.trials += usize::from(is_new);
        let wins = is_new && best.as_ref().is_none_or(|best| self.beats(&orders, best));
        if wins {
            *best = Some(orders);
        }
        wins
    }

    /// Moves quantity to and from suppliers in ever longer strides, for as long as that helps.
    fn climb(
        &mut self,
        best: &mut Option<Orders>,
        mut stride: i64,
        to: Option<usize>,
        from: Option<usize>,
    ) -> Option<bool> {
        for moves in 0..64 {
            let mut orders = best.clone()?;
            let mut moved = stride;
            if let Some(from) = from {
                let (terms, before) = (&self.item.suppliers[from], orders[from]);
                let stops_at_minimum = before > terms.least && stride < i64::MAX / 4;
                orders[from] = terms.round_down((before - stride).max(if stops_at_minimum {
                    terms.least
                } else {
                    0
                }));
                moved = before - orders[from];
            }
            if let Some(to) = to.filter(|_| moved > 0) {
                orders[to] = self.item.suppliers[to].round_up(orders[to] + moved);
            }
            if self.trials >= tuning::MOST_TRIALS || !self.challenge(best, orders) {
                return Some(moves > 0);
            }
            stride = if moves > 0 { stride.saturating_mul(2).min(i64::MAX / 4) } else { stride };
        }
        Some(true)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::item;

    #[test]
    fn the_search_finds_the_bottom_of_a_bowl_in_whole_packs() {
        let item = item(
            json!({"suppliers": [{"id": "a", "pack_sizes": [6]}, {"id": "b", "min_order": 10}]}),
        );
        let score = |orders: &[i64]| Score {
            objective: ((orders[0] - 500).pow(2) + (orders[1] - 7).pow(2)) as f64,
            ..Score::default()
        };
        let mut search = Search {
            item: &item,
            suppliers: &[0, 1],
            strides: (8, 1),
            noise: 0.0,
            score,
            tried: Vec::new(),
            trials: 0,
        };
        assert_eq!(search.best_order([vec![6, 0]]), Some(vec![498, 10]));
    }
}
