//! Turns quantiles, and the means beside them, into laws.

use std::sync::Arc;

use super::QuantilesRequest;
use super::check::Check;
use super::forecast::{check_matrix, laws_of, warn_of_negatives};
use crate::api::faults::At;
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::demand::{Law, QuantileLevels};
use crate::order::WarningCode;
use crate::wording::{figure, percent};

/// A mean that is missed by more than this share of it is worth a warning.
const MISSED_MEAN: f64 = 0.02;
/// So is one that makes the upper tail this many times as long as the quantiles alone would.
const LONG_TAIL: f64 = 3.0;

impl QuantilesRequest {
    /// `forecast` is the place of the forecast, which holds both the quantiles and the means.
    pub(super) fn laws(
        &self,
        forecast: At,
        means: Option<&[f64]>,
        spread: f64,
        check: &mut Check,
    ) -> Option<Vec<Arc<Law>>> {
        let (at_mean, largest, periods) =
            (forecast.field("mean"), check.largest(), self.values.len());
        let has_sound_means = means.is_none_or(|means| {
            check.faults.each(at_mean, means, -largest..=largest)
                & check.same_length(at_mean, means.len(), periods, "period of quantiles")
        });
        let ascending =
            self.ascending(forecast.field("quantiles"), check).filter(|_| has_sound_means)?;
        let crosses = |row: &&[f64]| ascending.windows(2).any(|pair| row[pair[0]] > row[pair[1]]);
        if let Some(first) = self.values.iter().position(|row| crosses(&row)) {
            let count = self.values.iter().filter(crosses).count();
            check.warn(WarningCode::CrossingQuantiles, format!("quantiles cross in {count} of {periods} periods, first in period {first}; each period's values were sorted"));
        }
        let levels: Vec<_> = ascending.iter().map(|&k| self.levels[k]).collect();
        if means.is_none() {
            self.warn_of_hidden_demand(levels[levels.len() - 1], check);
        }

        let (levels, step, all) = (QuantileLevels::new(&levels), check.step, self.values.values());
        let counts = !step.is_fractional() && all.iter().all(|value| value.fract() == 0.0);
        let mean = |period: usize| means.map(|means| means[period]);
        let inputs = self.values.iter().enumerate().map(|(period, row)| (row, mean(period)));
        let (mut unclipped, mut missed, mut stretched) = (Vec::new(), None, None);
        let laws = laws_of(inputs, |(row, mean)| {
            let mut sorted = row.to_vec();
            sorted.sort_by(f64::total_cmp);
            let law = levels.law(&sorted, mean, counts);
            let misses = |mean: &f64| (law.mean() - mean).abs() > MISSED_MEAN * mean.abs();
            missed = missed.or(mean.filter(misses).map(|mean| (mean, law.mean())));
            let (highest, high) = (sorted[sorted.len() - 1], law.moments().high);
            if let Some(mean) = mean.filter(|_| highest > 0.0 && stretched.is_none()) {
                let usual = levels.law(&sorted, None, counts).moments().high - highest;
                let is_long = high - highest > LONG_TAIL * usual.max(step.size());
                stretched = is_long.then_some([mean, highest, high]);
            }
            let mut law = law.in_steps_of(step.size());
            unclipped.push(law.mean());
            law.clip(limits::STEPS * 1e3);
            law.widen(spread);
            law
        });
        if let Some(figures) = stretched {
            let [mean, highest, high] = figures.map(figure);
            check.warn(WarningCode::LongTail, format!("a period's mean of {mean} is high for its quantiles, which end at {highest}; to fit both, rare demand of up to about {high} is planned for, so check that they come from the same forecast"));
        }
        if let Some((given, found)) = missed {
            let [given, found] = [given, found].map(figure);
            check.warn(WarningCode::MeanAdjusted, format!("no distribution was found with a period's quantiles and its mean of {given}; the quantiles were kept, with a mean of {found}"));
        }
        if all.iter().any(|&value| value < 0.0) {
            let runs = laws.chunk_by(Arc::ptr_eq).zip(unclipped);
            let before: f64 = runs.map(|(same, mean)| same.len() as f64 * mean).sum();
            let after: f64 = laws.iter().map(|law| law.mean()).sum();
            warn_of_negatives(before / periods as f64, after / periods as f64, check);
        }
        Some(laws)
    }

    /// The places of the levels in ascending order, if levels and values are sound.
    fn ascending(&self, at: At, check: &mut Check) -> Option<Vec<usize>> {
        let (Self { levels, values }, at_levels, at_values) =
            (self, at.field("levels"), at.field("values"));
        let has_levels = check.faults.length(at_levels, levels.len(), 2..=limits::QUANTILE_LEVELS);
        let mut is_sound = has_levels & check.faults.each(at_levels, levels, 0.000_001..=0.999_999);
        let mut ascending: Vec<_> = (0..levels.len()).filter(|_| is_sound).collect();
        ascending.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
        for pair in ascending.windows(2).filter(|pair| levels[pair[1]] - levels[pair[0]] < 1e-7) {
            is_sound = false;
            check.faults.add(
                at_levels.index(pair[1]),
                FaultCode::Duplicate,
                format_args!("the level {} is given twice; keep one", levels[pair[1]]),
            );
        }
        is_sound &= check.faults.length(at_values, values.len(), 1..=limits::PERIODS)
            && has_levels
            && check_matrix(at_values, values, levels.len(), "one for each level", check);
        is_sound.then_some(ascending)
    }

    /// Whether some period's quantiles are all 0, which a slow mover's may be.
    pub(super) fn has_empty_period(&self) -> bool {
        self.values.iter().any(is_empty)
    }

    fn warn_of_hidden_demand(&self, highest_level: f64, check: &mut Check) {
        let Some(first) = self.values.iter().position(is_empty) else { return };
        let message = format!(
            "the highest quantile ({}) is 0 in {} of {} periods, first in period {first}; any sales then lie above it and are not planned for, so send forecast.mean beside the quantiles",
            percent(highest_level),
            self.values.iter().filter(|row| is_empty(row)).count(),
            self.values.len()
        );
        check.warn(WarningCode::DemandHiddenInTail, message);
    }
}

fn is_empty(quantiles: &[f64]) -> bool {
    quantiles.iter().all(|&value| value <= 0.0)
}
