//! Sample paths, laid side by side so that one period of all paths is one vector.

use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, OnceLock};

use multiversion::multiversion;

use super::spread::widen;
use super::{FEWEST_SAMPLES, Laps, Moments};
use crate::simd::{LANES, expect, indicator, is_whole, largest};

/// Rows are padded to a whole number of vectors with weightless copies of the first path. Clones
/// share the demand.
#[derive(Clone, Debug)]
pub struct Paths {
    count: usize,
    laps: Laps,
    values: Arc<Vec<f64>>,
    /// They add up to 1.
    weights: Vec<f64>,
    totals_before: Arc<OnceLock<Vec<f64>>>,
}

impl Paths {
    /// `fill` writes one period's demand on every path. `weights` are relative and above 0.
    pub fn from_rows(
        count: usize,
        periods: usize,
        weights: Option<&[f64]>,
        mut fill: impl FnMut(usize, &mut [f64]),
    ) -> Self {
        let width = count.next_multiple_of(LANES);
        let mut values = vec![0.0; width * periods];
        for (period, row) in values.chunks_exact_mut(width).enumerate() {
            fill(period, &mut row[..count]);
            let first = row[0];
            row[count..].fill(first);
        }
        let mut shares = match weights {
            None => vec![1.0 / count as f64; count],
            Some(weights) => {
                let total: f64 = weights.iter().sum();
                weights.iter().map(|weight| weight / total).collect()
            }
        };
        shares.resize(width, 0.0);
        let laps = Laps::of(periods);
        Self { count, laps, values: values.into(), weights: shares, totals_before: Arc::default() }
    }

    /// As many paths, as likely as these, with other demand.
    pub(super) fn remade(&self, periods: usize, fill: impl FnMut(usize, &mut [f64])) -> Self {
        Self::from_rows(self.count, periods, Some(&self.weights[..self.count]), fill)
    }

    pub(super) fn repeat_from(&mut self, period: usize) {
        self.laps.from = period;
    }

    pub fn laps(&self) -> Laps {
        self.laps
    }

    pub fn are_equally_likely(&self) -> bool {
        self.weights[..self.count].iter().all(|&weight| weight == self.weights[0])
    }

    pub(super) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.values, &other.values)
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The length of a row, padding included.
    pub fn width(&self) -> usize {
        self.weights.len()
    }

    pub fn periods(&self) -> usize {
        self.laps.held
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// How many equally likely paths would be as informative as these.
    pub fn effective_count(&self) -> f64 {
        1.0 / expect(&self.weights, &self.weights, |weight| weight)
    }

    /// One period's demand on every path. Past the end, each path repeats itself.
    pub fn row(&self, period: usize) -> &[f64] {
        &self.values[self.laps.place(period) * self.width()..][..self.width()]
    }

    /// Each path's total demand over these periods.
    pub fn totals(&self, periods: Range<usize>) -> Vec<f64> {
        if periods.len() == 1 {
            return self.row(periods.start).to_vec();
        }
        let laps = (self.laps.completed(periods.end) - self.laps.completed(periods.start)) as f64;
        let [end, start] =
            [periods.end, periods.start].map(|period| self.before(self.laps.place(period)));
        differences([end, start], laps, [self.before(self.periods()), self.before(self.laps.from)])
    }

    /// For each path and end in `ends`: its total demand from `start` until then. The ends lie in `span`.
    pub fn totals_until(
        &self,
        start: usize,
        span: RangeInclusive<usize>,
        ends: impl Iterator<Item = (u32, u32)>,
    ) -> Vec<f64> {
        let (first, lap) =
            (*span.start(), [self.periods(), self.laps.from].map(|t| self.before(t)));
        let laps_since =
            |end: usize| (self.laps.completed(end) - self.laps.completed(start)) as f64;
        let rows: Vec<_> =
            span.map(|end| (self.before(self.laps.place(end)), laps_since(end))).collect();
        let starts = self.before(self.laps.place(start));
        let total = |(path, end): (u32, u32)| {
            let (path, (row, laps)) = (path as usize, rows[end as usize - first]);
            row[path] - starts[path] + laps * (lap[0][path] - lap[1][path])
        };
        ends.map(total).collect()
    }

    /// Each path's total demand before a held period, or after the last.
    fn before(&self, period: usize) -> &[f64] {
        let width = self.width();
        let sums = self.totals_before.get_or_init(|| {
            let mut sums = [&vec![0.0; width], &self.values[..]].concat();
            for period in 0..self.periods() {
                let (earlier, later) = sums[period * width..].split_at_mut(width);
                later.iter_mut().zip(earlier).for_each(|(sum, earlier)| *sum += *earlier);
            }
            sums
        });
        &sums[period * width..][..width]
    }

    /// Adds these periods' demand to each path's `seen`, which fades by `memory` each period.
    pub fn remember(&self, seen: &mut [f64], periods: Range<usize>, memory: f64) {
        for period in periods {
            seen.iter_mut()
                .zip(self.row(period))
                .for_each(|(seen, demand)| *seen = memory * *seen + demand);
        }
    }

    /// Every path `times` times over, so that each can meet several lead times. They are sorted
    /// first, so that which ones it meets does not depend on its place in the request, and then
    /// taken in steps of [`mixing_stride`].
    pub fn repeated(&self, times: usize) -> Self {
        let mut sorted: Vec<_> = (0..self.count).collect();
        sorted.sort_by(|&a, &b| self.compare(a, b));
        let stride = mixing_stride(self.count);
        let sorted: Vec<_> = (0..self.count).map(|k| sorted[k * stride % self.count]).collect();
        let weights: Vec<_> = sorted.iter().map(|&path| self.weights[path]).collect();
        let copies = Self::from_rows(
            self.count * times,
            self.periods(),
            Some(&weights.repeat(times)),
            |period, row| {
                let own = self.row(period);
                row.iter_mut().zip(&sorted).for_each(|(demand, &path)| *demand = own[path]);
                (1..times).for_each(|copy| row.copy_within(..self.count, copy * self.count));
            },
        );
        Self { laps: self.laps, ..copies }
    }

    fn compare(&self, a: usize, b: usize) -> Ordering {
        let path = |path: usize| self.values[path..].iter().step_by(self.width());
        path(a).partial_cmp(path(b)).unwrap_or(Ordering::Equal)
    }

    /// The paths with `laps` more laps written out, which then repeat. A path that repeated itself
    /// would take its luck for its level, so each lap is that of another path. `persistence` is the
    /// correlation between the two paths' ranks in total demand. `None` if they are few or unequal.
    pub fn continued(&self, laps: usize, persistence: f64) -> Option<Self> {
        if self.count < FEWEST_SAMPLES || !self.are_equally_likely() {
            return None;
        }
        let (held, length) = (self.laps.held, self.laps.length());
        let mut totals = vec![0.0; self.width()];
        self.remember(&mut totals, 0..held, 1.0);
        let mut ranked: Vec<_> = (0..self.count).collect();
        ranked.sort_unstable_by(|&a, &b| {
            totals[a].total_cmp(&totals[b]).then_with(|| self.compare(a, b))
        });
        let (luck, mut donors) = ((1.0 - persistence * persistence).sqrt(), vec![0; self.count]);
        let longer = Self::from_rows(self.count, held + laps * length, None, |period, row| {
            let own = self.row(period);
            if period < held {
                return row.copy_from_slice(&own[..self.count]);
            }
            if (period - held).is_multiple_of(length) {
                // Multiples of an irrational number are spread more evenly than random numbers.
                let stride = ((3 * ((period - held) / length) + 2) as f64).sqrt();
                let key = |rank: usize| {
                    let place = rank as f64 / self.count as f64;
                    ((persistence * place + luck * (rank as f64 * stride).fract()).to_bits(), rank)
                };
                let mut keys: Vec<_> = (0..self.count).map(key).collect();
                keys.sort_unstable();
                keys.iter()
                    .zip(&ranked)
                    .for_each(|(&(_, rank), &donor)| donors[ranked[rank]] = donor);
            }
            row.iter_mut().zip(&donors).for_each(|(demand, &donor)| *demand = own[donor]);
        });
        Some(Self { laps: Laps { from: held, ..longer.laps }, ..longer })
    }

    /// Sets negative demand to 0. If there was any, returns the mean per period before and after.
    pub fn clip_negatives(&mut self) -> Option<(f64, f64)> {
        if !has_negatives(&self.values) {
            return None;
        }
        let mean = |paths: &Self| {
            let means = (0..paths.periods()).map(|t| expect(&paths.weights, paths.row(t), |x| x));
            means.sum::<f64>() / paths.periods() as f64
        };
        let before = mean(self);
        Arc::make_mut(&mut self.values).iter_mut().for_each(|value| *value = value.max(0.0));
        self.totals_before = Arc::default();
        Some((before, mean(self)))
    }

    /// Moves demand away from each period's mean by `factor`.
    pub fn widen(&mut self, factor: f64) {
        for row in Arc::make_mut(&mut self.values).chunks_exact_mut(self.weights.len()) {
            widen(row, &self.weights, factor);
        }
        self.totals_before = Arc::default();
    }

    /// Each period's moments, and whether all demand is whole.
    pub(super) fn summarise(&self) -> (Vec<Moments>, bool) {
        summarise(&self.values, &self.weights)
    }
}

/// A step that visits each of `count` places once. It is near the golden section, so that the first
/// visits, however many, are spread evenly.
pub fn mixing_stride(count: usize) -> usize {
    let factors = || (2..=count.isqrt()).filter(|&by| count.is_multiple_of(by));
    let shares_no_factor = |&stride: &usize| {
        factors().all(|by| !stride.is_multiple_of(by) && !stride.is_multiple_of(count / by))
    };
    (count * 618 / 1000..count).find(shares_no_factor).unwrap_or(1)
}

/// The difference of two rows, plus `laps` times that of two others.
#[multiversion(targets = "simd")]
fn differences(ends: [&[f64]; 2], laps: f64, lap: [&[f64]; 2]) -> Vec<f64> {
    let mut totals = ends[0].to_vec();
    totals.iter_mut().zip(ends[1]).for_each(|(total, start)| *total -= start);
    if laps > 0.0 {
        for ((total, end), start) in totals.iter_mut().zip(lap[0]).zip(lap[1]) {
            *total += laps * (end - start);
        }
    }
    totals
}

#[multiversion(targets = "simd")]
fn has_negatives(values: &[f64]) -> bool {
    largest(values, |x| -x) > 0.0
}

#[multiversion(targets = "simd")]
fn summarise(values: &[f64], weights: &[f64]) -> (Vec<Moments>, bool) {
    let mut moments = Vec::with_capacity(values.len() / weights.len());
    for row in values.chunks_exact(weights.len()) {
        // Measured from the first path, so that certain demand comes out exact.
        let first = row[0];
        let mean = first + expect(weights, row, |x| x - first);
        let variance = expect(weights, row, |x| (x - mean) * (x - mean));
        moments.push(Moments { mean, variance, high: largest(row, |x| x) });
    }
    (moments, largest(values, |x| indicator(!is_whole(x))) == 0.0)
}
