//! What the buyer will know at each later review. Paths that have sold alike so far form a group,
//! and a later order may depend on its path's group.

use std::rc::Rc;

use super::timeline::{Lane, Timeline};
use crate::demand::{FEWEST_SAMPLES, Lesson, Paths};
use crate::order::tuning;
use crate::simd::{LANES, expect, max, min};

/// The paths at one review, in groups from the lowest sales so far to the highest.
#[derive(Debug)]
pub struct Groups {
    /// The period before which their sales count.
    pub cut_in: usize,
    /// Of repeated paths, these hold only the first copy.
    pub all: Vec<Group>,
    /// The same with every copy, if there are copies and rules to check on them.
    with_copies: Vec<Group>,
    /// Each path's place in `all`.
    pub of_path: Vec<u8>,
    /// Each path's group's [`Group::level`].
    pub levels: Vec<f64>,
    /// 1 over each of those.
    pub per_level: Vec<f64>,
}

#[derive(Debug)]
pub struct Group {
    /// Padded like a row of paths, with weightless copies of the first.
    pub members: Vec<u32>,
    /// They add up to 1.
    pub weights: Vec<f64>,
    /// Its demand in the coming periods, as a multiple of all paths'.
    pub level: f64,
}

impl Group {
    /// Its members' entries of a row of paths.
    pub fn pick(&self, row: &[f64]) -> Vec<f64> {
        self.members.iter().map(|&path| row[path as usize]).collect()
    }

    fn with_copies(&self, copies: usize, distinct: usize) -> Self {
        let size = self.weights.iter().rposition(|&weight| weight > 0.0).map_or(0, |last| last + 1);
        let (mut members, mut weights) = (Vec::new(), Vec::new());
        for copy in 0..copies {
            members.extend(self.members[..size].iter().map(|path| path + (copy * distinct) as u32));
            weights.extend(self.weights[..size].iter().map(|weight| weight / copies as f64));
        }
        let width = members.len().next_multiple_of(LANES);
        members.resize(width, self.members[0]);
        weights.resize(width, 0.0);
        Self { members, weights, level: self.level }
    }

    pub fn mean_and_deviation(&self, row: &[f64]) -> (f64, f64) {
        let own = self.pick(row);
        let mean = expect(&self.weights, &own, |value| value);
        (mean, expect(&self.weights, &own, |value| (value - mean) * (value - mean)).sqrt())
    }

    /// Its mean of a row of paths, as a multiple of `overall`, the mean of all paths. Never quite
    /// 0, so it can divide.
    pub fn level_in(&self, row: &[f64], overall: f64) -> f64 {
        let parts = self
            .members
            .iter()
            .zip(&self.weights)
            .map(|(&path, weight)| weight * row[path as usize]);
        if overall > 0.0 { (parts.sum::<f64>() / overall).max(tuning::LOWEST_LEVEL) } else { 1.0 }
    }
}

impl Groups {
    /// `seen` is each path's demand so far, and `coming` its demand in the periods that follow.
    fn new(timeline: &Timeline, cut_in: usize, seen: &[f64], coming: &[f64]) -> Self {
        let (paths, samples) = (timeline.distinct_paths(), timeline.item.demand.paths());
        let bins = binned(paths, seen);
        let mut chances = [0.0; tuning::SALES_BINS];
        bins.iter().zip(paths.weights()).for_each(|(&bin, weight)| chances[bin as usize] += weight);
        let group_of_bin = cluster(&chances, samples);
        let mut of_path: Vec<_> = bins.iter().map(|&bin| group_of_bin[bin as usize]).collect();
        let mut sizes = vec![(0_usize, 0.0); usize::from(group_of_bin[tuning::SALES_BINS - 1]) + 1];
        let places = || {
            of_path[..paths.count()].iter().map(|&group| usize::from(group)).zip(paths.weights())
        };
        places().for_each(|(group, weight)| {
            sizes[group] = (sizes[group].0 + 1, sizes[group].1 + weight)
        });
        let empty = |&(size, _): &(usize, f64)| {
            let width = size.next_multiple_of(LANES);
            Group { members: vec![0; width], weights: vec![0.0; width], level: 1.0 }
        };
        let mut all: Vec<_> = sizes.iter().map(empty).collect();
        for (path, (group, weight)) in places().enumerate().rev() {
            let (left, total) = &mut sizes[group];
            *left -= 1;
            (all[group].members[*left], all[group].weights[*left]) = (path as u32, weight / *total);
        }
        let overall = expect(paths.weights(), coming, |demand| demand);
        for group in &mut all {
            let first = group.members[0];
            let padding = group
                .members
                .iter_mut()
                .zip(&group.weights)
                .rev()
                .take_while(|(_, weight)| **weight == 0.0);
            padding.for_each(|(path, _)| *path = first);
            group.level = group.level_in(coming, overall);
        }
        let copies = timeline.paths().count() / paths.count();
        of_path = of_path[..paths.count()].repeat(copies);
        of_path.resize(timeline.paths().width(), of_path[0]);
        let copied = all.iter().filter(|_| copies > 1 && timeline.item.rules.any());
        let by_path = |figure: fn(f64) -> f64| {
            let figures: Vec<_> = all.iter().map(|group| figure(group.level)).collect();
            of_path.iter().map(|&group| figures[usize::from(group)]).collect()
        };
        Self {
            cut_in,
            with_copies: copied.map(|group| group.with_copies(copies, paths.count())).collect(),
            levels: by_path(|level| level),
            per_level: by_path(f64::recip),
            of_path,
            all,
        }
    }
}

/// Each path's bin of the root of its sales, in which counts are about equally noisy at any level.
fn binned(paths: &Paths, seen: &[f64]) -> Vec<u8> {
    let roots: Vec<_> = seen.iter().map(|sales| sales.sqrt()).collect();
    let mean = expect(paths.weights(), &roots, |root| root);
    let reach = tuning::BINNED_DEVIATIONS
        * expect(paths.weights(), &roots, |root| (root - mean) * (root - mean)).sqrt();
    let (low, last) = (max(mean - reach, 0.0), (tuning::SALES_BINS - 1) as f64);
    let per_root = if reach > tuning::TIE * mean { last / (mean + reach - low) } else { 0.0 };
    roots.iter().map(|root| min(max((root - low) * per_root + 0.5, 0.0), last) as u8).collect()
}

/// Each bin's group. Lloyd's iteration moves equal cuts towards the gaps, such as that between a
/// flop and a hit. Every group gets some weight.
fn cluster(chances: &[f64; tuning::SALES_BINS], samples: &Paths) -> [u8; tuning::SALES_BINS] {
    let count = samples.effective_count();
    let are_scenarios = samples.count() < FEWEST_SAMPLES;
    let groups = (count / tuning::USUAL_GROUP_SIZE).clamp(2.0, tuning::MOST_GROUPS).floor();
    let mut passed = 0.0;
    let mut labels: [usize; tuning::SALES_BINS] = std::array::from_fn(|bin| {
        passed += chances[bin];
        if are_scenarios {
            bin
        } else {
            ((passed - chances[bin] / 2.0) * groups + tuning::TIE) as usize
        }
    });
    for _ in (0..tuning::CLUSTERING_ROUNDS).filter(|_| !are_scenarios) {
        let mut sums = [(0.0, 0.0); tuning::SALES_BINS];
        for (bin, (&label, chance)) in labels.iter().zip(chances).enumerate() {
            sums[label] = (sums[label].0 + chance, sums[label].1 + chance * bin as f64);
        }
        let used = sums.iter().filter(|(chance, _)| *chance > 0.0);
        let centres: Vec<_> = used.map(|(chance, sum)| sum / chance).collect();
        let mut label = 0;
        labels = std::array::from_fn(|bin| {
            while centres
                .get(label + 1)
                .is_some_and(|next| centres[label] + next < (2 * bin) as f64 - tuning::TIE)
            {
                label += 1;
            }
            label
        });
    }
    // A group that is too small would know its members' futures, so it joins its neighbour.
    let least = if are_scenarios { 0.0 } else { (tuning::FEWEST_IN_GROUP - tuning::TIE) / count };
    let (mut group, mut held, mut left, mut label) = (0, 0.0, 1.0, 0);
    std::array::from_fn(|bin| {
        if chances[bin] > 0.0 {
            if labels[bin] != label && held > least && left >= least {
                (group, held) = (group + 1, 0.0);
            }
            (held, left, label) = (held + chances[bin], left - chances[bin], labels[bin]);
        }
        group
    })
}

impl Lane {
    /// The groups at a review; `None` where there is nothing to tell the paths apart.
    pub fn groups_at(&self, review: usize) -> Option<&Groups> {
        self.groups.get(review).map(Rc::as_ref).filter(|groups| groups.all.len() > 1)
    }

    /// Each of those groups, or `None` once for all paths.
    pub fn each_group(&self, review: usize) -> impl ExactSizeIterator<Item = Option<&Group>> {
        let groups = self.groups_at(review).map_or(&[][..], |groups| &groups.all);
        (0..groups.len().max(1)).map(|group| groups.get(group))
    }

    /// As [`Self::each_group`], for what differs between the copies of a path.
    pub fn each_group_with_copies(&self, review: usize) -> impl Iterator<Item = Option<&Group>> {
        let copied = self.groups_at(review).map_or(&[][..], |groups| &groups.with_copies);
        self.each_group(review).enumerate().map(|(place, group)| copied.get(place).or(group))
    }

    /// The program has a row for each review and group. This is the first of a review's.
    pub fn first_row(&self, review: usize) -> usize {
        self.first_rows.get(review).copied().unwrap_or(review)
    }

    pub fn rows(&self) -> usize {
        self.first_row(self.reviews.len())
    }
}

impl Timeline<'_> {
    /// Lets later orders depend on the sales until then, if those tell anything.
    pub fn learning(mut self) -> Self {
        self.lesson = self.item.demand.lesson();
        let Some(lesson) = self.lesson else { return self };
        for index in 0..self.lanes.len() {
            let groups = self.groups_by_review(&self.lanes[index], lesson);
            let lane = &mut self.lanes[index];
            lane.first_rows = vec![0];
            for (review, groups) in groups.iter().enumerate() {
                lane.first_rows.push(lane.first_rows[review] + groups.all.len());
            }
            lane.groups = groups;
        }
        self
    }

    fn groups_by_review(&self, lane: &Lane, lesson: Lesson) -> Vec<Rc<Groups>> {
        let (paths, samples) = (self.distinct_paths(), self.item.demand.paths());
        let (mut seen, mut seen_until) = (vec![0.0; paths.width()], 0);
        let mut all: Vec<Rc<Groups>> = Vec::new();
        for (index, review) in lane.reviews.iter().chain(&lane.continuation).enumerate() {
            let has_grown = review.period as f64 >= tuning::REGROUPING_GROWTH * seen_until as f64;
            let has_news = lesson.memory < 1.0 || (has_grown && seen_until < samples.periods());
            // The run-in averages each group's values over reviews, so its groups must stay.
            if let Some(last) = all.last().filter(|_| !has_news || index > lane.planned) {
                all.push(Rc::clone(last));
                continue;
            }
            paths.remember(&mut seen, seen_until..review.period, lesson.memory);
            seen_until = review.period;
            let end =
                lane.after(index).map_or(review.arrival.latest + 1, |next| next.arrival.latest);
            let coming = paths.totals(review.period..end.max(review.period + 1));
            all.push(Rc::new(Groups::new(self, seen_until, &seen, &coming)));
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::item;

    #[test]
    fn groups_know_the_past_and_nothing_of_the_future() {
        // All paths start alike, then 3 in 10 are hits.
        let path = |k: usize| {
            let level = if k % 10 < 3 { 30 } else { 2 };
            [5, level + k % 7, level + k % 3, level + k % 4, level, level + k % 2]
        };
        let item = item(json!({"forecast": {"samples": (0..200).map(path).collect::<Vec<_>>()}}));
        let timeline = Timeline::new(&item, &[0], None).learning();
        let lane = &timeline.lanes[0];
        assert!(lane.groups_at(0).is_none() && lane.groups_at(1).is_none());
        let groups = &lane.groups_at(2).unwrap().of_path;
        for (a, b) in (0..200).flat_map(|a| (0..200).map(move |b| (a, b))) {
            assert!(path(a)[1] != path(b)[1] || groups[a] == groups[b]);
            assert!((a % 10 < 3) == (b % 10 < 3) || groups[a] != groups[b]);
        }
    }
}
