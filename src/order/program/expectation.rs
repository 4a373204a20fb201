//! The step of the program from one review's values to their expectation at the review before.

use std::rc::Rc;

use super::Values;
use super::curve::Curve;
use super::masses::Mass;
use super::memo::GroupKey;
use super::pass::Pass;
use crate::order::horizon::groups::{Group, Groups};

impl Pass<'_> {
    /// Turns the next review's values into their expectation over the demand until then, for each
    /// of this review's groups. Returns the weight of those values now.
    pub(super) fn meet_demand(&mut self, index: usize, values: &mut Vec<Values>) -> f64 {
        let (timeline, lane, grid, item) =
            (self.timeline, self.lane, self.grid, self.timeline.item);
        let review = &lane.reviews[index];
        let Some(next) = lane.after(index) else {
            values.resize(lane.each_group(index).len(), values[0].clone());
            return 0.0;
        };
        let receipts =
            timeline.received_by(next.arrival.latest) - timeline.received_by(review.arrival.latest);
        let receipts = receipts / grid.cell;
        if lane.groups_at(index).is_none() && values.len() == 1 {
            let demand = self.masses.over(review.period..next.period);
            for curve in values[0].curves() {
                curve.values = curve.after(&demand, receipts, item.shortage, grid);
            }
            return item.costs.discount(next.period - review.period);
        }
        let [own, later] = [index, index + 1].map(|review| &lane.groups[review]);
        let (cut_in, periods) = ([own.cut_in, later.cut_in], [review.period, next.period]);
        let moves = self.masses.shelf.by_group(GroupKey::Moves { cut_in, periods }, || {
            let demand = timeline.distinct_paths().totals(review.period..next.period);
            let never = Rc::new(Mass { first: 0, chances: Vec::new(), excess: 0.0 });
            own.all.iter().map(|group| self.moves(group, later, &demand, &never)).collect()
        });
        let expected = |curve: fn(&Values) -> &Curve| {
            let mut sums = vec![vec![0.0; grid.levels]; own.all.len()];
            for (to, values) in values.iter().enumerate() {
                let demands = || moves.iter().map(|own| &own[to]).enumerate();
                let possible = || demands().filter(|(_, demand)| !demand.chances.is_empty());
                let deepest = possible().map(|(_, demand)| demand.most()).max().unwrap_or(0);
                let reach = curve(values).reach(deepest, receipts, item.shortage, grid);
                possible().for_each(|(from, demand)| reach.add(demand, &mut sums[from]));
            }
            let outside = values[0].objective.outside;
            sums.into_iter().map(move |values| Curve { values, outside })
        };
        let has_money = values.iter().any(|values| values.money.is_some());
        let mut money = has_money.then(|| expected(Values::money));
        let both = |objective| Values { objective, money: money.as_mut().and_then(Iterator::next) };
        *values = expected(|values| &values.objective).map(both).collect();
        item.costs.discount(next.period - review.period)
    }

    /// For each of the `next` groups: the chances that a member of `group` moves there with each
    /// demand, or `never`. Nothing is fitted: each path brings its own demand.
    fn moves(
        &self,
        group: &Group,
        next: &Groups,
        demand: &[f64],
        never: &Rc<Mass>,
    ) -> Vec<Rc<Mass>> {
        let size = group.members.len();
        // A stretch of `size` entries for each of the next groups.
        let mut entries = vec![0.0; 2 * size * next.all.len()];
        let (demands, weights) = entries.split_at_mut(size * next.all.len());
        let mut counts = vec![0; next.all.len()];
        for (&path, &weight) in group.members.iter().zip(&group.weights) {
            let to = usize::from(next.of_path[path as usize]);
            let at = to * size + counts[to];
            (demands[at], weights[at]) = (demand[path as usize], weight);
            counts[to] += usize::from(weight > 0.0);
        }
        let move_to = |(to, count): (usize, usize)| {
            let own = to * size..to * size + count;
            match count {
                0 => Rc::clone(never),
                _ => Rc::new(self.masses.binned(&demands[own.clone()], &weights[own])),
            }
        };
        counts.into_iter().enumerate().map(move_to).collect()
    }
}
