//! The hidden state of not selling: out of season, off the shelf unrecorded, or dropped for good.

/// Before an item's own pauses are seen, one starts in a period with this chance.
const USUAL_START: f64 = 0.003;
/// How many periods that assumption counts for.
const USUAL_PERIODS: f64 = 50.0;
/// A pause outlasts k periods with the chance c / (c + k), so the longer it is, the longer it stays.
const PAUSE_SCALE: f64 = 2.0;
/// The chance that an item's first pause never ends. Each one that did end makes it less.
const FOR_GOOD: f64 = 0.2;
/// How many pauses those two assumptions count for.
const USUAL_PAUSES: f64 = 2.0;
/// A smaller chance of selling again is none: the paths could not show it.
const LEAST_WAKING: f64 = 0.003;
/// Only the latest pauses tell how long the next will be.
const MOST_KEPT: usize = 32;

/// The pauses that have ended.
#[derive(Clone, Debug, Default)]
pub(super) struct Pauses {
    /// Each one's length, and the chance that it was a pause and not bad luck.
    ended: Vec<(f64, f64)>,
    count: f64,
    selling_periods: f64,
}

impl Pauses {
    pub fn note_selling(&mut self, periods: f64) {
        self.selling_periods += periods;
    }

    pub fn note_ended(&mut self, length: usize, chance: f64) {
        self.count += chance;
        if chance > 0.1 {
            self.ended.push((length as f64, chance));
            self.ended.drain(..self.ended.len().saturating_sub(MOST_KEPT));
        }
    }

    /// The chance that a run of zeros was a pause by its end, from each period's chance of no sale
    /// while selling.
    pub fn chance(&self, zero_chances: impl Iterator<Item = f64>, has_ended: bool) -> f64 {
        let start =
            (USUAL_START * USUAL_PERIODS + self.count) / (USUAL_PERIODS + self.selling_periods);
        let start = start.min(0.5);
        let (mut paused, mut age) = (0.0, 0.0);
        for zero in zero_chances {
            let (stayed, began) = (paused * (1.0 - self.usual_waking(age)), (1.0 - paused) * start);
            age = 1.0 + age * stayed / (stayed + began);
            paused = (stayed + began) / (stayed + began + (1.0 - paused) * (1.0 - start) * zero);
        }
        let woke = if has_ended { paused * self.usual_waking(age).max(1e-9) } else { paused };
        woke / (woke + (1.0 - paused))
    }

    fn usual_waking(&self, age: f64) -> f64 {
        let for_good = FOR_GOOD / (1.0 + self.count);
        let lasting = (1.0 - for_good) * PAUSE_SCALE / (PAUSE_SCALE + (age - 1.0).max(0.0));
        lasting / (lasting + for_good) / (PAUSE_SCALE + age)
    }

    /// The chance that a pause of `age` periods is over in the next one. The item's own pauses count
    /// from that age to twice that age.
    pub fn waking(&self, age: f64) -> f64 {
        let mut exposure = USUAL_PAUSES * (age + 1.0);
        let mut ends = exposure * self.usual_waking(age);
        for &(length, chance) in self.ended.iter().filter(|(length, _)| *length >= age) {
            ends += chance * f64::from(length <= 2.0 * age);
            exposure += chance * (length.min(2.0 * age) - age + 1.0);
        }
        Some(ends / exposure).filter(|&chance| chance >= LEAST_WAKING).unwrap_or(0.0)
    }

    /// The chance that a pause starts in a period. One pause is no habit.
    pub fn start(&self) -> f64 {
        ((self.count - 1.0).max(0.0) / (USUAL_PERIODS + self.selling_periods)).min(0.5)
    }
}
