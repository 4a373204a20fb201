//! The distribution, on a grid, of the total demand of a run of periods.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use multiversion::multiversion;

use super::grid::Grid;
use super::long_sums::LongSums;
use super::memo::{Basis, ByGroup, GroupKey, Memo, Shelf};
use super::pooling::Pool;
use super::smoothing::{are_alike, smooth};
use crate::demand::{Demand, FEWEST_SAMPLES, Laps, Link, Paths};
use crate::inventory::Item;
use crate::order::horizon::groups::{Group, Groups};
use crate::order::horizon::timeline::Timeline;
use crate::order::tuning;
use crate::simd::{LANES, expect, max, min, nearest_index};

/// The chances of `first`, `first + 1`, ... cells of demand.
#[derive(Clone, Debug)]
pub struct Mass {
    pub first: usize,
    pub chances: Vec<f64>,
    /// Demand far past the grid is cut down to the last cell; this is the mean of what was cut.
    pub excess: f64,
}

impl Mass {
    pub fn nothing() -> Self {
        Self { first: 0, chances: vec![1.0], excess: 0.0 }
    }

    /// Shares each value between the two cells around it, which keeps the mean, and keeps the
    /// expected shortage exact at every level.
    pub fn binned(values: &[f64], weights: &[f64], cell: f64, last: usize) -> Self {
        bin(values, weights, 1.0 / cell, last as f64)
    }

    /// The mean and variance, in cells, without the excess.
    pub fn moments(&self) -> (f64, f64) {
        let (offset, square) = index_moments(&self.chances);
        (self.first as f64 + offset, square - offset * offset)
    }

    /// The highest number of cells.
    pub fn most(&self) -> usize {
        self.first + self.chances.len() - 1
    }

    /// Each number of cells with its chance.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.chances.iter().zip(self.first..).map(|(&chance, cells)| (cells as f64, chance))
    }

    pub fn followed_by(&self, other: &Self, last: usize) -> Self {
        let mut chances = convolve(&self.chances, &other.chances);
        let mut first = self.first + other.first;
        let mut excess = self.excess + other.excess;
        if first + chances.len() > last + 1 {
            let kept = (last + 1).saturating_sub(first).max(1);
            let cut = chances.iter().enumerate().skip(kept - 1);
            excess += cut
                .map(|(k, chance)| (first + k).saturating_sub(last) as f64 * chance)
                .sum::<f64>();
            chances[kept - 1] += chances.drain(kept..).sum::<f64>();
            first = first.min(last);
        }
        let matters = |chance: &f64| *chance > tuning::NEGLIGIBLE_CHANCE;
        chances.truncate(chances.iter().rposition(matters).map_or(1, |at| at + 1));
        let skipped = chances.iter().position(matters).unwrap_or(0);
        chances.drain(..skipped);
        Self { first: first + skipped, chances, excess }
    }
}

#[multiversion(targets = "simd")]
fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let mut sums = vec![0.0; long.len() + short.len() - 1];
    for (shift, factor) in short.iter().enumerate() {
        sums[shift..].iter_mut().zip(long).for_each(|(sum, chance)| *sum += factor * chance);
    }
    sums
}

/// The sums of the chances times their indices, and times the squares of those.
#[multiversion(targets = "simd")]
pub fn index_moments(chances: &[f64]) -> (f64, f64) {
    let (blocks, rest) = chances.as_chunks::<LANES>();
    let mut indices: [f64; LANES] = std::array::from_fn(|lane| lane as f64);
    let mut sums = [[0.0; LANES]; 2];
    for block in blocks {
        // The barrier keeps the compiler from vectorising across blocks instead of within them.
        let block = std::hint::black_box(block);
        for lane in 0..LANES {
            sums[0][lane] += indices[lane] * block[lane];
            sums[1][lane] += indices[lane] * indices[lane] * block[lane];
            indices[lane] += LANES as f64;
        }
    }
    let ([firsts, seconds], indices) = std::hint::black_box((sums, indices));
    let rest = rest.iter().zip(indices);
    rest.fold(
        (firsts.iter().sum(), seconds.iter().sum()),
        |(first, second): (f64, f64), (chance, index)| {
            (first + index * chance, second + index * index * chance)
        },
    )
}

#[multiversion(targets = "simd")]
fn bin(values: &[f64], weights: &[f64], cells_per_step: f64, last: f64) -> Mass {
    let cells = || values.iter().map(|value| min(max(value * cells_per_step, 0.0), last));
    let (mut first, mut highest, mut fractions) = (u32::MAX, 0, 0_u32);
    for cells in cells() {
        let whole = nearest_index(cells.floor());
        (first, highest) = (first.min(whole), highest.max(whole));
        fractions += u32::from(cells.floor() != cells);
    }
    let mut chances = vec![0.0; (highest - first) as usize + 1 + usize::from(fractions > 0)];
    if fractions == 0 {
        for (cells, weight) in cells().zip(weights) {
            chances[(nearest_index(cells) - first) as usize] += weight;
        }
    } else {
        for (cells, weight) in cells().zip(weights) {
            let whole = cells.floor();
            let (at, upper) = ((nearest_index(whole) - first) as usize, (cells - whole) * weight);
            chances[at] += weight - upper;
            chances[at + 1] += upper;
        }
    }
    let cut = |(value, weight): (&f64, &f64)| max(value * cells_per_step - last, 0.0) * weight;
    let excess =
        if f64::from(highest) >= last { values.iter().zip(weights).map(cut).sum() } else { 0.0 };
    Mass { first: first as usize, chances, excess }
}

/// Makes and remembers the masses on one grid.
pub struct Masses<'a> {
    item: &'a Item,
    demand: &'a Demand,
    cell: f64,
    last: usize,
    convolves: bool,
    smooths_groups: bool,
    /// How the masses repeat.
    laps: Laps,
    pub(super) shelf: Rc<Shelf>,
    long_sums: OnceCell<Option<LongSums>>,
}

impl<'a> Masses<'a> {
    pub fn new(timeline: &Timeline<'a>, grid: &Grid) -> Self {
        Self::sharing(timeline, grid, &Memo::default())
    }

    /// `memo` must be for this forecast alone.
    pub fn sharing(timeline: &Timeline<'a>, grid: &Grid, memo: &Memo) -> Self {
        let (demand, range) = (&timeline.item.demand, tuning::RANGES_OF_DEMAND * grid.levels);
        let is_wild = (0..demand.laps().held)
            .any(|period| demand.moments(period).high > range as f64 * grid.cell);
        let last = if is_wild {
            range
        } else {
            range.next_power_of_two().max(tuning::FEWEST_CELLS_OF_DEMAND)
        };
        // Binning adds a little variance, and a convolution adds it up.
        let binning_is_harmless = grid.is_exact
            || tuning::BINNED_CELLS_PER_DEVIATION * grid.cell <= demand.deviation_per_period();
        let needs_tails = demand.is_sampled() && (timeline.is_shortage_rare() || timeline.perishes);
        let pools =
            needs_tails && binning_is_harmless && matches!(demand.link(), Link::Independent);
        let item = timeline.item;
        let is_forecast_alone = item.customer_orders.orders.is_empty();
        let bin = |values: &[f64], weights: &[f64]| Mass::binned(values, weights, grid.cell, last);
        let convolves = pools || (demand.is_independent() && binning_is_harmless);
        let smooths_groups =
            timeline.is_shortage_rare() && (demand.is_sampled() || demand.laws().is_some());
        let basis = Basis { cell: grid.cell, last, convolves, pools, smooths_groups };
        let shelf =
            memo.shelf(basis, || pools.then(|| Pool::new(item.forecast(), grid.cell, &bin)));
        let is_steady = convolves
            && demand.laws().is_some_and(|laws| laws.iter().all(|law| Arc::ptr_eq(law, &laws[0])));
        let is_steady =
            is_steady || (is_forecast_alone && matches!(shelf.pool, Some(Pool::Alike(_))));
        Self {
            item,
            demand,
            cell: grid.cell,
            last,
            convolves,
            smooths_groups,
            laps: if is_steady { Laps::of(1) } else { demand.laps() },
            shelf,
            long_sums: OnceCell::new(),
        }
    }

    pub fn convolves(&self) -> bool {
        self.convolves
    }

    /// One mass after another.
    pub fn sum(&self, first: &Mass, second: &Mass) -> Mass {
        first.followed_by(second, self.last)
    }

    /// The mass of these numbers of cells, with their chances.
    pub fn of_points(&self, points: impl Iterator<Item = (f64, f64)>) -> Mass {
        let (cells, chances): (Vec<_>, Vec<_>) = points.unzip();
        Mass::binned(&cells, &chances, 1.0, self.last)
    }

    pub fn over(&mut self, periods: Range<usize>) -> Rc<Mass> {
        let (start, length) = (self.laps.place(periods.start), periods.len());
        if let Some(mass) = self.pooled(length) {
            return mass;
        }
        if let Some(mass) = self.shelf.run(start, length) {
            return mass;
        }
        let mass = Rc::new(match (self.demand.laws(), length) {
            (_, 0) => Mass::nothing(),
            (Some(laws), 1) => {
                let (values, chances) = laws[start].values_and_chances();
                Mass::binned(values, chances, self.cell, self.last)
            }
            (_, 2..=tuning::LONGEST_CONVOLUTION) if self.convolves => {
                let last_period = start + length - 1;
                self.over(start..last_period)
                    .followed_by(&self.over(last_period..last_period + 1), self.last)
            }
            (_, 1) => match &self.shelf.pool {
                Some(pool) => self.of_pool(pool, start),
                None => self.of_paths(self.demand.paths(), self.demand.paths().row(start)),
            },
            _ => self.long_sum(start..start + length).unwrap_or_else(|| {
                let paths = self.demand.paths();
                self.of_paths(paths, &paths.totals(start..start + length))
            }),
        });
        self.shelf.keep_run(start, length, &mass);
        mass
    }

    fn long_sum(&self, periods: Range<usize>) -> Option<Mass> {
        let is_long = periods.len() > tuning::LONGEST_CONVOLUTION;
        let sums =
            is_long.then(|| self.long_sums.get_or_init(|| LongSums::new(self.demand, self.cell)));
        sums?.as_ref()?.over(periods, self.last)
    }

    /// The pool knows the forecast alone, since customer orders would hide what its periods share.
    fn of_pool(&self, pool: &Pool, period: usize) -> Mass {
        let (forecast, orders) = (self.item.forecast(), &self.item.customer_orders);
        let place = forecast.laps().place(period);
        let mass = pool.mass(forecast, place, &|values, weights| self.binned(values, weights));
        let due = orders.due_in(period) / self.cell;
        if due == 0.0 || period >= self.item.customer_orders_end() {
            return mass;
        }
        let points =
            mass.points().map(|(cells, chance)| (orders.combination()(cells, due), chance));
        let combined = self.of_points(points);
        Mass { excess: combined.excess + mass.excess, ..combined }
    }

    fn pooled(&mut self, length: usize) -> Option<Rc<Mass>> {
        if !self.demand.is_sampled()
            || self.shelf.pool.is_some()
            || !self.item.customer_orders.orders.is_empty()
            || matches!(self.demand.link(), Link::WithinPeriods)
            || !(1..=tuning::LONGEST_CONVOLUTION.min(self.demand.laps().held - 1)).contains(&length)
        {
            return None;
        }
        if let Some(known) = self.shelf.pooled.borrow().get(&length) {
            return known.clone();
        }
        let pooled =
            (length == 1 || self.pooled(1).is_some()).then(|| self.pool_runs(length)).flatten();
        self.shelf.pooled.borrow_mut().entry(length).or_insert(pooled.map(Rc::new)).clone()
    }

    fn pool_runs(&self, length: usize) -> Option<Mass> {
        let (demand, paths) = (self.demand, self.demand.paths());
        let runs = || (0..=paths.periods() - length).map(|start| start..start + length);
        let moments = |run: Range<usize>| match demand.mean(run.clone()) {
            mean if length == 1 => (mean, demand.moments(run.start).variance),
            mean => (
                mean,
                expect(paths.weights(), &paths.totals(run), |total| {
                    (total - mean) * (total - mean)
                }),
            ),
        };
        let moments: Vec<_> = runs().map(moments).collect();
        if !are_alike(&moments, paths.effective_count(), tuning::MOST_KURTOSIS) {
            return None;
        }
        let values: Vec<_> = runs().flat_map(|run| paths.totals(run)).collect();
        let weights: Vec<_> =
            paths.weights().iter().map(|weight| weight / moments.len() as f64).collect();
        let raw = Mass::binned(&values, &weights.repeat(moments.len()), self.cell, self.last);
        let samples = paths.periods() as f64 / length as f64 * paths.effective_count();
        Some(smooth(raw, samples, None, tuning::USUAL_FIT))
    }

    /// The smoothed mass of one value on each path.
    pub fn of_paths(&self, paths: &Paths, values: &[f64]) -> Mass {
        let raw = self.binned(values, paths.weights());
        match paths.count() {
            ..FEWEST_SAMPLES => raw,
            _ => smooth(raw, paths.effective_count(), None, tuning::USUAL_FIT),
        }
    }

    /// The mass of some values, as they are.
    pub fn binned(&self, values: &[f64], weights: &[f64]) -> Mass {
        Mass::binned(values, weights, self.cell, self.last)
    }

    /// Each group's masses for its demand from `start` to each of `ends`.
    pub fn of_groups(
        &self,
        paths: &Paths,
        groups: &Groups,
        start: usize,
        ends: Vec<usize>,
    ) -> Rc<ByGroup> {
        let key = GroupKey::Totals { cut_in: groups.cut_in, start, ends: ends.clone() };
        self.shelf.by_group(key, || {
            let totals: Vec<_> = ends.iter().map(|&end| paths.totals(start..end)).collect();
            let masses = |group| self.of_group(group, &totals).map(Rc::new).collect();
            groups.all.iter().map(masses).collect()
        })
    }

    fn of_group(&self, group: &Group, totals: &[Vec<f64>]) -> impl Iterator<Item = Mass> {
        // A longer run must not get a thinner tail than a shorter, or its last period would gain
        // from shortage.
        let mut dispersion = 0.0_f64;
        totals.iter().map(move |totals| {
            let raw = self.binned(&group.pick(totals), &group.weights);
            if !self.smooths_groups {
                return raw;
            }
            let (mean, variance) = raw.moments();
            dispersion = dispersion.max(if mean > 0.0 { variance / mean } else { 0.0 });
            let samples = expect(&group.weights, &group.weights, |weight| weight).recip();
            smooth(raw, samples, Some((mean, mean * dispersion)), tuning::GROUP_FIT)
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::order::testing::{all_paths, item};

    /// The expected cells above `level`.
    fn shortage(mass: &Mass, level: usize) -> f64 {
        let cells = mass.chances.iter().zip(mass.first..);
        mass.excess
            + cells.map(|(chance, cells)| chance * cells.saturating_sub(level) as f64).sum::<f64>()
    }

    #[test]
    fn binning_keeps_the_expected_shortage_at_every_level() {
        let (values, weights) = ([0.4, 3.3, 7.0, 95.0], [0.1, 0.4, 0.3, 0.2]);
        let mass = Mass::binned(&values, &weights, 2.5, 12);
        for level in 0..=12 {
            let short =
                |(value, weight): (&f64, f64)| weight * (value / 2.5 - level as f64).max(0.0);
            let expected: f64 = values.iter().zip(weights).map(short).sum();
            assert!((shortage(&mass, level) - expected).abs() < 1e-12, "{level}");
        }
    }

    #[test]
    fn a_run_of_periods_agrees_with_all_its_paths() {
        let item = item(json!({}));
        let grid = Grid { cell: 1.0, zero: 0, levels: 32, is_exact: true };
        let mass = Masses::new(&Timeline::new(&item, &[0], None), &grid).over(3..8);
        for level in 0..11 {
            let short = |(path, chance): (Vec<f64>, f64)| {
                chance * (path.iter().sum::<f64>() - level as f64).max(0.0)
            };
            assert!((shortage(&mass, level) - all_paths(5).map(short).sum::<f64>()).abs() < 1e-12);
        }
    }
}
