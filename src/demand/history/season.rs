//! Season factors from the sales of one item or of many.
//!
//! A long season has two layers, which are judged apart: single periods that stand out from their
//! neighbours, such as Christmas, and the slow swell of the year.

use super::Season;
use super::pattern::{Pattern, Series};
use super::recurrence::{Cell, Estimate, Noise, Recurrence, Table, TrueVariance};

/// The least number of periods that an item's running level is averaged over.
const SHORTEST_WINDOW: usize = 12;
/// A season of this many periods or more is long.
pub const LONG_SEASON: usize = 24;
/// A long season's swell is measured at this many places, with straight lines between them.
const SWELL_PLACES: usize = 13;
/// Its peaks are measured against the level of a cycle around them, or of this many periods.
const PEAK_WINDOW: usize = 56;
/// A sale just outside last year's season must not be taken for an enormous level.
const LEAST_SWELL: f64 = 0.15;
/// A run of zeros is a pause if the item would usually have sold in this many of its periods.
const MISSED_IN_PAUSE: f64 = 6.0;
/// The degrees of freedom that the scatter between items counts for. It is few, since it cannot
/// show what struck all items at once and will not come back.
const SCATTER_FREEDOM: usize = 10;
/// A response that is this many variances from the group's is trusted on its own evidence.
const CLEARLY_UNLIKE: f64 = 12.0;

#[derive(Clone, Copy)]
struct Layer {
    length: usize,
    places: usize,
    /// The periods that the running level is averaged over.
    window: usize,
}

pub(super) fn learn(all: &mut [Series]) {
    learn_season(all, |series| &series.past.season, |pattern| &mut pattern.season);
    learn_season(all, |series| &series.past.year, |pattern| &mut pattern.year);
}

fn learn_season(
    all: &mut [Series],
    asked: for<'a> fn(&'a Series) -> &'a Season,
    found: fn(&mut Pattern) -> &mut Vec<f64>,
) {
    let is_open = |series: &&mut Series| matches!(asked(series), Season::Length(2..));
    let mut open: Vec<_> = all.iter_mut().filter(is_open).collect();
    let Some(length) = open.first().map(|series| asked(series).length()) else { return };
    let longest = open.iter().map(|series| series.past.sales.len() - series.start).max();
    if longest < Some(length * if open.len() == 1 { 2 } else { 1 }) {
        return;
    }
    let layers = match length {
        ..LONG_SEASON => vec![(length, SHORTEST_WINDOW.next_multiple_of(length))],
        _ => vec![(length, PEAK_WINDOW.min(length)), (SWELL_PLACES, length)],
    };
    for (places, window) in layers {
        let layer = Layer { length, places, window };
        let tables = open.iter().map(|series| layer.tabulate(series)).collect();
        for (series, factors) in open.iter_mut().zip(factors_of_items(tables, places)) {
            let so_far = found(&mut series.pattern);
            if factors.iter().any(|&factor| factor != 1.0) {
                let both = so_far.iter().cycle().zip(layer.by_period(factors)).map(|(a, b)| a * b);
                *so_far = normalised(both.collect());
            }
        }
    }
}

/// The group's factors, as far as each item follows them, and then moved towards its own sales.
fn factors_of_items(tables: Vec<Table>, places: usize) -> Vec<Vec<f64>> {
    let mut shared = vec![1.0; places];
    let is_group = tables.len() > 1;
    if is_group {
        together(&tables, places).correct(&mut shared);
    }
    let items: Vec<_> =
        tables.iter().map(|table| table.clone().analyse(Noise::default())).collect();
    let mut factors = followed(&items, &shared);
    let mut departures = TrueVariance::default();
    if is_group {
        for (table, own) in tables.iter().zip(&factors) {
            table.add_departures(own, &mut departures);
        }
    }
    for (item, own) in items.iter().zip(&mut factors) {
        if !item.correct(own) {
            item.nudge(own, departures.proved());
        }
    }
    factors
}

/// The shared factors for each item, made weaker where its sales do not follow them.
fn followed(items: &[Recurrence], shared: &[f64]) -> Vec<Vec<f64>> {
    let extras: Vec<_> = items.iter().map(|item| item.extra_response(shared)).collect();
    let mut between = TrueVariance::default();
    extras.iter().flatten().for_each(|&extra| between.add_estimate(extra));
    let follow = |extra: &Option<Estimate>| -> Vec<f64> {
        let extra = extra.map_or(0.0, |Estimate { value, variance }| {
            // An item that is clearly unlike the rest need not wait for others to be.
            let signal = between.proved().max(value * value - CLEARLY_UNLIKE * variance);
            value * signal / (signal + variance)
        });
        // A stronger season than the group's is most often one lucky peak, so the item's own sales
        // must prove it place by place.
        let response = (1.0 + extra).clamp(0.0, 1.0);
        let scale =
            |&factor: &f64| if factor == 0.0 { 0.0 } else { 1.0 + response * (factor - 1.0) };
        shared.iter().map(scale).collect()
    };
    extras.iter().map(follow).collect()
}

/// The items' sales added up, so that what struck all of them in one cycle counts only once.
fn together(tables: &[Table], places: usize) -> Recurrence {
    // Large items say more than small ones, but not in proportion.
    let weight = |table: &Table| {
        let seen = table.cells.iter().filter(|cell| cell.expected > 0.0);
        let total: f64 = seen.clone().map(|cell| cell.expected).sum();
        if total > 1e-9 { (seen.count() as f64 / total).sqrt() } else { 0.0 }
    };
    let weights: Vec<_> = tables.iter().map(weight).collect();
    let longest = tables.iter().map(|table| table.cells.len()).max().unwrap_or(0);
    let mut cells = vec![Cell::default(); longest];
    for (table, weight) in tables.iter().zip(&weights) {
        for (sum, cell) in cells.iter_mut().zip(&table.cells) {
            sum.sales += weight * cell.sales;
            sum.expected += weight * cell.expected;
        }
    }
    let (mut squares, mut room) = (0.0, 0.0);
    for (table, weight) in tables.iter().zip(&weights) {
        for (sum, cell) in cells.iter().zip(&table.cells).filter(|(sum, _)| sum.expected > 0.0) {
            let share = weight * cell.expected / sum.expected;
            squares += (weight * cell.sales - share * sum.sales).powi(2);
            room += weight * cell.expected * (1.0 - share);
        }
    }
    let freedom = SCATTER_FREEDOM.min((tables.len() - 1) * places) as f64;
    let scatter =
        if room > 1e-9 { Noise { dispersion: squares / room, freedom } } else { Noise::default() };
    Table { places, cells }.analyse(scatter)
}

impl Layer {
    fn tabulate(self, series: &Series) -> Table {
        let (past, start, factors) = (series.past, series.start, series.factors());
        let (sales, in_stock, factors) =
            (&past.sales[start..], &past.in_stock[start..], &factors[start..]);
        let factors = &self.without_pauses(sales, factors);
        let expected = self.running_means(sales, in_stock, factors);
        let mut cells = vec![Cell::default(); sales.len().div_ceil(self.length) * self.places];
        for (cycle, means) in
            cells.chunks_mut(self.places).zip(0..).zip(expected.rchunks(self.length))
        {
            let (cycle, ago) = cycle;
            let first = past.sales.len() - ago * self.length - means.len();
            for (k, &mean) in means.iter().enumerate().filter(|(_, mean)| **mean > 0.0) {
                if let Some(demand) = series.demand(first + k, mean) {
                    let cell = &mut cycle[self.place(self.length - means.len() + k)];
                    cell.sales += demand;
                    cell.expected += mean;
                }
            }
        }
        Table { places: self.places, cells }
    }

    /// Sets the factors of long runs of zeros to 0, so that the swell leaves them out. A pause's dates
    /// vary, and sales that began early would be divided by a tiny factor.
    fn without_pauses(self, sales: &[f64], factors: &[f64]) -> Vec<f64> {
        let mut factors = factors.to_vec();
        if self.places < self.length {
            let selling = sales.iter().filter(|&&sales| sales > 0.0).count() as f64;
            let mut first = 0;
            for run in sales.chunk_by(|&a, &b| a == 0.0 && b == 0.0) {
                let missed = selling * run.len() as f64 / (sales.len() - run.len()).max(1) as f64;
                if run[0] == 0.0 && missed >= MISSED_IN_PAUSE {
                    factors[first..first + run.len()].fill(0.0);
                }
                first += run.len();
            }
        }
        factors
    }

    fn place(self, phase: usize) -> usize {
        if self.places == self.length { phase } else { phase * self.places / self.length }
    }

    /// Each period's factor times the level of the periods with stock around it.
    fn running_means(self, sales: &[f64], in_stock: &[bool], factors: &[f64]) -> Vec<f64> {
        let mut before = Vec::with_capacity(factors.len() + 1);
        let mut sums = (0.0, 0.0);
        before.push(sums);
        for ((sales, &in_stock), &factor) in sales.iter().zip(in_stock).zip(factors) {
            if in_stock && factor > 0.0 {
                sums = (sums.0 + sales, sums.1 + factor);
            }
            before.push(sums);
        }
        let width = self.window.min(factors.len());
        let mean = |(t, factor): (usize, &f64)| {
            let from = t.saturating_sub(width / 2).min(factors.len() - width);
            let (first, last) = (before[from], before[from + width]);
            let (sales, exposure) = (last.0 - first.0, last.1 - first.1);
            if sales > 1e-9 && exposure > 1e-9 { factor * sales / exposure } else { 0.0 }
        };
        factors.iter().enumerate().map(mean).collect()
    }

    /// The factor of each period of the cycle, from those of its places.
    fn by_period(self, factors: Vec<f64>) -> Vec<f64> {
        if self.places == self.length {
            return factors;
        }
        let between = |phase: usize| {
            let at = ((phase as f64 + 0.5) / self.length as f64 + 1.0) * self.places as f64 - 0.5;
            let [before, after] = [0, 1].map(|next| factors[(at as usize + next) % self.places]);
            (before + at.fract() * (after - before)).max(LEAST_SWELL)
        };
        (0..self.length).map(between).collect()
    }
}

fn normalised(factors: Vec<f64>) -> Vec<f64> {
    let mean = factors.iter().sum::<f64>() / factors.len() as f64;
    // A sale divided by less than this would set the level by itself.
    let scaled = |factor: &f64| if factor / mean < 1e-6 { 0.0 } else { factor / mean };
    if mean.is_normal() { factors.iter().map(scaled).collect() } else { vec![1.0] }
}
