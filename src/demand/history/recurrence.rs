//! How much of what sales did at each place of a cycle came back in the other cycles.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

/// A pattern is used only if chance would show one this strong less often than this.
const SIGNIFICANCE: f64 = 0.002;
/// The same, in standard errors.
const LEAST_EVIDENCE: f64 = 2.9;
/// What a cycle's age multiplies its weight by: the week's pattern drifts over the years.
const CYCLE_MEMORY: f64 = 0.98;
/// A place that is this many variances from its expected factor is trusted on its own evidence.
const OUTSTANDING: f64 = 6.0;
/// Sales happened only once if they are this many times the most that other cycles had at the
/// place, and this many deviations above it.
const ONE_OFF: f64 = 2.0;
const ONE_OFF_DEVIATIONS: f64 = 4.0;
/// That is judged only where the usual sales are at least this share of the dispersion.
const LEAST_DENSITY: f64 = 0.4;
/// A ratio with more variance than this rests on too few sales for the F-test to hold.
const MOST_TESTED_VARIANCE: f64 = 0.4;
/// Estimates that are more precise than this all weigh about the same.
const SMALL_VARIANCE: f64 = 0.05;

/// The sales at one place of one cycle, and what the level foresaw.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub sales: f64,
    pub expected: f64,
}

/// Cells, cycle after cycle, the latest cycle first.
#[derive(Clone)]
pub(super) struct Table {
    pub places: usize,
    pub cells: Vec<Cell>,
}

/// The variance of a cell's sales over what is expected, and the degrees of freedom behind it.
#[derive(Clone, Copy, Default)]
pub(super) struct Noise {
    pub dispersion: f64,
    pub freedom: f64,
}

#[derive(Clone, Copy)]
struct Place {
    /// Sales over what the level foresaw.
    ratio: f64,
    /// The variance of a ratio near 1, from the noise of all places. It grows with the ratio.
    variance: f64,
    /// That of this ratio, from how its own cycles disagree; `None` if it has only one.
    own_variance: Option<f64>,
}

impl Place {
    /// The ratio's variance if the true factor is `factor`.
    fn variance_at(self, factor: f64) -> f64 {
        (self.variance * factor.max(1.0)).max(self.own_variance.unwrap_or(0.0))
    }
}

/// An analysis of variance. A place that was never seen is `None`.
pub(super) struct Recurrence {
    places: Vec<Option<Place>>,
    freedom: f64,
    /// Whether a place that was seen once tells anything, as it does if many items agree on it.
    trusts_one_cycle: bool,
}

impl Table {
    /// `known` is what is known of the noise apart from the differences between cycles.
    pub fn analyse(mut self, known: Noise) -> Recurrence {
        let (mut places, mut between) = self.compare_cycles();
        if self.cut_one_offs(between.dispersion) {
            (places, between) = self.compare_cycles();
        }
        let freedom = between.freedom + known.freedom;
        if freedom < 1.0 {
            places.fill(None);
        }
        let dispersion =
            (between.freedom * between.dispersion + known.freedom * known.dispersion) / freedom;
        // Only the shape counts: the level takes care of the rest.
        let seen = || places.iter().flatten();
        let total: f64 = seen().map(|place| place.ratio / place.variance).sum();
        let weight: f64 = seen().map(|place| 1.0 / place.variance).sum();
        let mean = if total > 0.0 { total / weight } else { 1.0 };
        for place in places.iter_mut().flatten() {
            place.ratio /= mean;
            place.variance = (dispersion * place.variance / (mean * mean)).max(1e-12);
            place.own_variance = place.own_variance.map(|variance| variance / (mean * mean));
        }
        Recurrence { places, freedom, trusts_one_cycle: known.freedom > 0.0 }
    }

    /// Adds the evidence that the true factors differ from these, as a share of them: the products
    /// of two cycles' excess sales. Noise drops out, because that of two cycles is independent.
    pub fn add_departures(&self, factors: &[f64], sum: &mut TrueVariance) {
        let (mut total, mut squares) = (0.0, 0.0);
        for (cell, factor) in self.cells.iter().zip(factors.iter().cycle()) {
            total += cell.expected * factor;
            squares += f64::powi(cell.sales - cell.expected * factor, 2);
        }
        // Sales that are steadier than this only show rounding.
        let dispersion = f64::max(squares / total, 1e-6 * total / self.cells.len() as f64);
        if !dispersion.is_normal() {
            return;
        }
        for (place, factor) in factors.iter().enumerate() {
            let (mut expected, mut excess, mut expected_pairs, mut excess_pairs) =
                (0.0, 0.0, 0.0, 0.0);
            for cell in self.cells.iter().skip(place).step_by(self.places) {
                let mean = cell.expected * factor / dispersion;
                let more = cell.sales / dispersion - mean;
                expected_pairs += expected * mean;
                excess_pairs += excess * more;
                (expected, excess) = (expected + mean, excess + more);
            }
            // No item weighs more than one whose ratio has the variance `SMALL_VARIANCE`.
            let share = f64::powi(1.0 + SMALL_VARIANCE * expected, -2);
            sum.add(share * excess_pairs, share * expected_pairs);
        }
    }

    /// The places, with a `variance` that is still to be multiplied by the dispersion.
    fn compare_cycles(&self) -> (Vec<Option<Place>>, Noise) {
        let (mut all_squares, mut all_room, mut freedom) = (0.0, 0.0, 0.0);
        let compare = |place: usize| {
            let weights = std::iter::successors(Some(1.0), |weight| Some(weight * CYCLE_MEMORY));
            let seen = (self.cells[place..].iter().step_by(self.places).zip(weights))
                .filter(|(cell, _)| cell.expected > 0.0);
            let (mut sales, mut expected, mut noise, mut cycles) = (0.0, 0.0, 0.0, 0.0);
            for (cell, weight) in seen.clone() {
                sales += weight * cell.sales;
                expected += weight * cell.expected;
                noise += weight * weight * cell.expected;
                cycles += weight;
            }
            if expected < 1e-12 {
                return None;
            }
            let (ratio, mut squares, mut room) = (sales / expected, 0.0, 0.0);
            for (cell, weight) in seen {
                squares += weight * (cell.sales - ratio * cell.expected).powi(2);
                room += weight * cell.expected * (1.0 - weight * cell.expected / expected);
            }
            (all_squares, all_room) = (all_squares + squares, all_room + room);
            freedom += f64::max(cycles - 1.0, 0.0);
            let variance = noise / (expected * expected);
            let own_variance = (room > 1e-9 * expected).then(|| squares / room * variance);
            Some(Place { ratio, variance, own_variance })
        };
        let places = match self.cells.is_empty() {
            true => vec![None; self.places],
            false => (0..self.places).map(compare).collect(),
        };
        let dispersion = if all_room > 0.0 { all_squares / all_room } else { 0.0 };
        (places, Noise { dispersion, freedom })
    }

    /// Cuts a peak that no other cycle had, such as a panic, down to the next highest. Returns
    /// whether there was any.
    fn cut_one_offs(&mut self, dispersion: f64) -> bool {
        let mut has_cut = false;
        for place in 0..self.places {
            let (mut top, mut highest, mut second) = (place, -1.0, -1.0f64);
            for at in (place..self.cells.len()).step_by(self.places) {
                let Cell { sales, expected } = self.cells[at];
                let ratio = if expected > 0.0 { sales / expected } else { -1.0 };
                second = second.max(ratio.min(highest));
                if ratio > highest {
                    (top, highest) = (at, ratio);
                }
            }
            if second >= 0.0 {
                let cell = &mut self.cells[top];
                let usual = cell.expected * second.max(1.0);
                let noise = ONE_OFF_DEVIATIONS * (dispersion * usual).sqrt();
                // Where sales are rare, every one would pass for a one-off.
                let is_dense = usual > LEAST_DENSITY * dispersion;
                if is_dense && cell.sales > (ONE_OFF * usual).max(usual + noise) {
                    (cell.sales, has_cut) = (usual, true);
                }
            }
        }
        has_cut
    }
}

impl Recurrence {
    /// Each place that tells something, with its one of `factors`.
    fn beside(&self, factors: &[f64]) -> impl Iterator<Item = (Place, f64)> {
        (self.places.iter().zip(factors))
            .filter_map(|(place, &factor)| Some(((*place)?, factor)))
            .filter(|(place, _)| self.trusts_one_cycle || place.own_variance.is_some())
    }

    /// By how much more strongly than as given the sales follow `factors`.
    pub fn extra_response(&self, factors: &[f64]) -> Option<Estimate> {
        let (mut score, mut precision, mut squares) = (0.0, 0.0, 0.0);
        for (place, factor) in self.places.iter().zip(factors) {
            if let Some(place) = place {
                let weight = (factor - 1.0) / (place.variance * factor.max(1.0));
                score += weight * (place.ratio - factor);
                precision += weight * (factor - 1.0);
                squares += weight * weight * place.variance_at(*factor);
            }
        }
        (precision > 1e-9)
            .then(|| Estimate { value: score / precision, variance: squares / precision.powi(2) })
    }

    /// If an F-test shows that the true factors are not these, moves each towards its place's ratio
    /// by as much as that is certain. Returns whether it did.
    pub fn correct(&self, factors: &mut [f64]) -> bool {
        let (mut count, mut strength, mut strongest, mut spread) = (-1f64, 0f64, 0f64, 0f64);
        for (place, factor) in self.beside(factors) {
            let square = (place.ratio - factor).powi(2);
            let own = square / place.variance_at(factor.midpoint(place.ratio));
            let own = if place.variance > MOST_TESTED_VARIANCE { own.min(1.0) } else { own };
            (strength, strongest) = (strength + own, strongest.max(own));
            (count, spread) = (count + 1.0, spread + square);
        }
        let strength = strength / count;
        let by_chance = |strength: f64, count: f64| {
            let test = FisherSnedecor::new(count, self.freedom.min(1e4)).ok();
            let test = test.filter(|_| strength.is_finite() && strength > 1.0);
            test.map_or(1.0, |test| test.sf(strength))
        };
        // Either all places differ a little, or one by much. The two tests share the significance.
        if count < 1.0
            || by_chance(strength, count).min(count * by_chance(strongest, 1.0))
                > SIGNIFICANCE / 2.0
        {
            return false;
        }
        let signal = spread / count * (1.0 - 1.0 / strength.max(1.0));
        for (place, factor) in self.places.iter().zip(factors) {
            let Some(place) = *place else { continue };
            let (departure, variance) = (place.ratio - *factor, place.variance_at(*factor));
            let is_proved = self.trusts_one_cycle || place.own_variance.is_some();
            let outstanding = departure * departure - OUTSTANDING * place.variance_at(place.ratio);
            let signal = if is_proved { signal.max(outstanding) } else { signal };
            *factor += departure * signal / (signal + variance);
            // Far too many sales are missing for chance: the store is closed then.
            if is_proved && place.ratio == 0.0 && place.variance < 0.1 {
                *factor = 0.0;
            }
        }
        true
    }

    /// Moves each factor towards its place's ratio, given the true variance of such departures.
    pub fn nudge(&self, factors: &mut [f64], signal: f64) {
        for (place, factor) in self.places.iter().zip(factors) {
            if let Some(place) = place.filter(|_| *factor > 0.0) {
                let signal = signal * factor.max(1.0).powi(2);
                *factor += (place.ratio - *factor) * signal / (signal + place.variance_at(*factor));
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub value: f64,
    pub variance: f64,
}

/// The variance around 0 of the true values behind many estimates.
#[derive(Default)]
pub(super) struct TrueVariance {
    sum: f64,
    squares: f64,
    weight: f64,
}

impl TrueVariance {
    /// `square` is a true value's square, as far as it is known, times `weight`.
    fn add(&mut self, square: f64, weight: f64) {
        self.sum += square;
        self.squares += square * square;
        self.weight += weight;
    }

    pub fn add_estimate(&mut self, Estimate { value, variance }: Estimate) {
        let weight = (variance + SMALL_VARIANCE).powi(-2);
        self.add(weight * (value * value - variance), weight);
    }

    /// 0 unless it is more than chance would give.
    pub fn proved(&self) -> f64 {
        if self.weight > 0.0 && self.sum > LEAST_EVIDENCE * self.squares.sqrt() {
            self.sum / self.weight
        } else {
            0.0
        }
    }
}
