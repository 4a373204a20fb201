//! The step of the program from one review's values to their expectation at the review before.

use super::Values;
use super::curve::Curve;
use super::masses::Mass;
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
        let after = |curve: &Curve, demand: &Mass| {
            curve.after(demand, receipts / grid.cell, item.shortage, grid)
        };
        if lane.groups_at(index).is_none() && values.len() == 1 {
            let demand = self.masses.over(review.period..next.period);
            values[0].curves().for_each(|curve| curve.values = after(curve, &demand));
        } else {
            let demand = timeline.paths().totals(review.period..next.period);
            let has_money = values.iter().any(|values| values.money.is_some());
            let expected = |group: &Group| {
                let moves = self.moves(group, &lane.groups[index + 1], &demand);
                let expect = |curve: fn(&Values) -> &Curve| {
                    let mut parts = moves
                        .iter()
                        .map(|(to, chance, demand)| (chance, after(curve(&values[*to]), demand)));
                    let (chance, mut sums) = parts.next().unwrap_or((&0.0, Vec::new()));
                    sums.iter_mut().for_each(|sum| *sum *= chance);
                    for (chance, part) in parts {
                        sums.iter_mut().zip(part).for_each(|(sum, part)| *sum += chance * part);
                    }
                    Curve { values: sums, outside: values[0].objective.outside }
                };
                Values {
                    objective: expect(|values| &values.objective),
                    money: has_money.then(|| expect(Values::money)),
                }
            };
            *values = lane.groups[index].all.iter().map(expected).collect();
        }
        item.costs.discount(next.period - review.period)
    }

    /// For each of the `next` groups that some members of `group` move to: its place, the chance
    /// of that, and their demand on the way. Nothing is fitted: each path brings its own.
    fn moves(&self, group: &Group, next: &Groups, demand: &[f64]) -> Vec<(usize, f64, Mass)> {
        let place = |member: usize| usize::from(next.of_path[group.members[member] as usize]);
        let size = group.members.len();
        // A stretch of `size` entries for each of the next groups.
        let (mut demands, mut weights) =
            (vec![0.0; size * next.all.len()], vec![0.0; size * next.all.len()]);
        let mut filled = vec![(0, 0.0); next.all.len()];
        for (member, &weight) in group.weights.iter().enumerate() {
            let (count, chance) = &mut filled[place(member)];
            let at = place(member) * size + *count;
            (demands[at], weights[at]) = (demand[group.members[member] as usize], weight);
            (*count, *chance) = (*count + 1, *chance + weight);
        }
        let move_to = |(to, (count, chance)): (usize, (usize, f64))| {
            let own = to * size..to * size + count;
            let mut demand = self.masses.binned(&demands[own.clone()], &weights[own]);
            let per_chance = chance.recip();
            demand
                .chances
                .iter_mut()
                .chain([&mut demand.excess])
                .for_each(|part| *part *= per_chance);
            (to, chance, demand)
        };
        filled
            .into_iter()
            .enumerate()
            .filter(|(_, (_, chance))| *chance > 0.0)
            .map(move_to)
            .collect()
    }
}
