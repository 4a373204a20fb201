//! A period's expected unmet demand by stock, from its law. A few paths show too few shortages.

use super::tuning;
use crate::demand::Law;
use crate::simd::{max, min, nearest_index};

const POINTS: usize = 64;

pub struct Tail {
    origin: f64,
    per_cell: f64,
    /// At each point: the unmet demand, and its change to the next.
    unmet: [[f32; 2]; POINTS],
}

impl Tail {
    pub fn new(law: &Law) -> Self {
        let moments = law.moments();
        let origin = (moments.mean - tuning::TABLE_DEVIATIONS * moments.variance.sqrt()).max(0.0);
        let (origin, top) = (origin.floor(), 2.0 * moments.high - moments.mean);
        let cell = ((top - origin) / (POINTS - 1) as f64).max(1e-9);
        let cell = if law.is_whole() { cell.ceil() } else { cell };
        let (values, chances) = law.values_and_chances();
        let mut points = values.iter().zip(chances).rev().peekable();
        let (mut unmet, mut above, mut total, mut next) = ([[0.0; 2]; POINTS], 0.0, 0.0, None);
        for (point, entry) in unmet.iter_mut().enumerate().rev() {
            let stock = origin + point as f64 * cell;
            while let Some((value, chance)) = points.next_if(|(value, _)| **value > stock) {
                (above, total) = (above + chance, total + value * chance);
            }
            let own = total - above * stock;
            *entry = [own as f32, (next.replace(own).unwrap_or(own) - own) as f32];
        }
        Self { origin, per_cell: 1.0 / cell, unmet }
    }

    #[inline(always)]
    pub fn unmet(&self, net: f64) -> f64 {
        let above = max(net, 0.0) - self.origin;
        let place = min(max(above, 0.0) * self.per_cell, (POINTS - 1) as f64);
        let [unmet, change] = self.unmet[nearest_index(place.floor()) as usize % POINTS];
        f64::from(unmet) + (place - place.floor()) * f64::from(change) - min(above, 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_the_laws_expected_shortage() {
        for (mean, variance) in [(0.2, 0.2), (3.0, 9.0), (900.0, 2500.0)] {
            let law = Law::counts(mean, variance);
            let tail = Tail::new(&law);
            for net in (-2..2 * mean as i32 + 9).map(f64::from) {
                let short = |(value, chance): (f64, f64)| chance * (value - net.max(0.0)).max(0.0);
                let expected: f64 = law.points().map(short).sum();
                assert!(
                    (tail.unmet(net) - expected).abs() < 2e-3 * variance.sqrt(),
                    "{mean} {net}"
                );
            }
        }
    }
}
