//! Turns any form of forecast into a [`Demand`].

use std::sync::Arc;

use multiversion::multiversion;

use super::check::Check;
use super::{ForecastRequest, history};
use crate::api::faults::{At, number};
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::api::rows::Rows;
use crate::demand::{Demand, Drawing, Law, Paths};
use crate::inventory::{Step, Supplier, forecast_horizon};
use crate::order::WarningCode;
use crate::wording::{counted, figure};

const FORMS: &str = "samples, quantiles, mean, probabilities or history";
/// Beyond this ratio to the mean, nearly all of a law's mean lies in events that never happen.
const MOST_DEVIATIONS_PER_MEAN: f64 = 100.0;

impl ForecastRequest {
    /// The number of periods, if the forecast says so plainly, whatever else is wrong with it.
    fn given_length(&self) -> Option<usize> {
        let lengths = [
            self.samples.as_ref().and_then(|samples| samples.iter().next()).map(<[f64]>::len),
            self.quantiles.as_ref().map(|quantiles| quantiles.values.len()),
            self.mean.as_ref().map(Vec::len),
            self.probabilities.as_ref().map(Rows::len),
        ];
        lengths.into_iter().flatten().next().filter(|&length| length > 0)
    }

    /// The number of periods, which for a history depends on the suppliers unless it is given.
    pub(crate) fn length(&self, suppliers: &[Supplier]) -> Option<usize> {
        self.given_length().or_else(|| match (self.history.as_ref(), self.periods) {
            (None, _) => None,
            (_, None) => Some(forecast_horizon(suppliers)),
            (_, Some(periods)) => usize::try_from(periods)
                .ok()
                .filter(|periods| (1..=limits::PERIODS).contains(periods)),
        })
    }

    /// `periods` is [`Self::length`]. `drawing` gives the seed and resolution of paths that have to
    /// be drawn.
    pub(crate) fn validate(
        &self,
        at: At,
        periods: Option<usize>,
        drawing: Drawing,
        check: &mut Check,
    ) -> Option<Demand> {
        self.check_combination(at, check);
        let demand = self.demand(at, periods, drawing, check);
        let Some(count) = self.repeat_last else { return demand };
        let at = at.field("repeat_last");
        let is_in_range = check.faults.whole(at, count, 1..=limits::PERIODS as i64);
        let (demand, count) = (demand.filter(|_| is_in_range)?, count as usize);
        if count > demand.periods() {
            let periods = demand.periods();
            check.conflict(
                at,
                format_args!(
                    "repeat_last is {count}, but the forecast has {}; send {periods} or less",
                    counted(periods, "period")
                ),
            );
            return None;
        }
        Some(demand.repeating_last(count))
    }

    fn demand(
        &self,
        at: At,
        periods: Option<usize>,
        drawing: Drawing,
        check: &mut Check,
    ) -> Option<Demand> {
        let spread = self
            .spread
            .filter(|&spread| check.faults.range(at.field("spread"), spread, 1.0..=limits::SPREAD))
            .unwrap_or(1.0);
        let correlation = self
            .correlation
            .filter(|&value| check.faults.range(at.field("correlation"), value, -1.0..=1.0))
            .unwrap_or(0.0);
        if let Some(samples) = &self.samples {
            return sample_paths(at, samples, self.weights.as_deref(), spread, check);
        }
        if let Some(past) = &self.history {
            let (past, step) = (past.validate(at.field("history"), check)?, check.step);
            let model = history::fit(&past, check).widened(spread);
            return Some(Demand::from_paths(
                model.paths(periods?, drawing, |units| step.steps(units)),
            ));
        }
        let laws = if let Some(quantiles) = &self.quantiles {
            quantiles.laws(at, self.mean.as_deref(), spread, check)
        } else if let Some(means) = &self.mean {
            moment_laws(at, means, self.std_dev.as_deref(), spread, check)
        } else {
            listed_laws(at.field("probabilities"), self.probabilities.as_ref()?, spread, check)
        };
        let mut demand = Demand::from_laws(laws?, Drawing { correlation, ..drawing });
        demand.may_hide_demand = self.mean.is_none()
            && self.quantiles.as_ref().is_some_and(|quantiles| quantiles.has_empty_period());
        Some(demand)
    }

    fn check_combination(&self, at: At, check: &mut Check) {
        let forms = [
            ("samples", self.samples.is_some()),
            ("quantiles", self.quantiles.is_some()),
            ("mean", self.mean.is_some() && self.quantiles.is_none()),
            ("probabilities", self.probabilities.is_some()),
            ("history", self.history.is_some()),
        ];
        let mut given = forms.into_iter().filter(|(_, is_given)| *is_given).map(|(form, _)| form);
        match given.next() {
            None => check
                .missing(at, format_args!("the forecast has no demand in it; send one of {FORMS}")),
            Some(first) => given.for_each(|form| {
                check.conflict(
                    at.field(form),
                    format_args!("{form} and {first} are both given; send only one of {FORMS}"),
                )
            }),
        }
        if self.weights.is_some() && self.samples.is_none() {
            check.conflict(
                at.field("weights"),
                "weights go with samples; remove weights, or send samples",
            );
        }
        if self.std_dev.is_some() && self.quantiles.is_some() {
            check.conflict(
                at.field("std_dev"),
                "std_dev and quantiles both give the spread; keep one",
            );
        } else if self.std_dev.is_some() && self.mean.is_none() {
            check.conflict(
                at.field("std_dev"),
                "std_dev goes with mean; remove std_dev, or send mean",
            );
        }
        if self.correlation.is_some_and(|correlation| correlation != 0.0)
            && (self.samples.is_some() || self.history.is_some())
        {
            check.conflict(
                at.field("correlation"),
                "samples and history carry their own correlation; remove correlation",
            );
        }
        let periods = self.periods.filter(|&periods| {
            check.faults.whole(at.field("periods"), periods, 1..=limits::PERIODS as i64)
        });
        if let Some((periods, length)) =
            periods.zip(self.given_length()).filter(|&(periods, length)| periods != length as i64)
        {
            let is_transposed =
                self.samples.as_ref().is_some_and(|samples| samples.len() as i64 == periods);
            let remedy = if is_transposed {
                "samples look transposed: send one list for each path"
            } else {
                "make the two agree"
            };
            check.faults.add(
                at.field("periods"),
                FaultCode::WrongLength,
                format_args!("periods is {periods} but the forecast has {length}; {remedy}"),
            );
        }
    }
}

/// Whether every row has `width` numbers of a size that demand can have.
pub(super) fn check_matrix(
    at: At,
    rows: &Rows,
    width: usize,
    why: &str,
    check: &mut Check,
) -> bool {
    let (mut is_sound, largest) = (true, check.largest());
    let is_in_range = all_within(rows.values(), largest);
    for (index, row) in
        rows.iter().enumerate().filter(|(_, row)| row.len() != width || !is_in_range)
    {
        is_sound &= check.faults.each(at.index(index), row, -largest..=largest);
        if row.len() != width {
            is_sound = false;
            let at = at.index(index);
            check.faults.add(
                at,
                FaultCode::WrongLength,
                format_args!(
                    "{} has {}; send {width}, {why}",
                    at.name(),
                    counted(row.len(), "value")
                ),
            );
        }
    }
    is_sound
}

#[multiversion(targets = "simd")]
fn all_within(values: &[f64], largest: f64) -> bool {
    values.iter().fold(true, |all, value| all & (value.abs() <= largest))
}

fn sample_paths(
    forecast: At,
    samples: &Rows,
    weights: Option<&[f64]>,
    spread: f64,
    check: &mut Check,
) -> Option<Demand> {
    let at = forecast.field("samples");
    let periods = samples.iter().next().map_or(0, <[f64]>::len);
    let mut is_sound = check.faults.length(at, samples.len(), 1..=limits::PATHS)
        && check.faults.length(at.index(0), periods, 1..=limits::PERIODS)
        && check_matrix(at, samples, periods, "as many as the first path", check);
    if let Some(weights) = weights {
        let at = forecast.field("weights");
        is_sound &= check.faults.each(at, weights, 0.0..=limits::MONEY);
        if weights.len() != samples.len() {
            is_sound = false;
            check.faults.add(
                at,
                FaultCode::WrongLength,
                format_args!(
                    "weights has {}; send {}, one for each path",
                    counted(weights.len(), "entry"),
                    samples.len()
                ),
            );
        } else if !weights.is_empty() && weights.iter().all(|&weight| weight == 0.0) {
            is_sound = false;
            check.faults.add(
                at,
                FaultCode::InvalidValue,
                "weights are all 0; give at least one path a weight",
            );
        }
    }
    if !is_sound {
        return None;
    }
    // A path without weight cannot happen, so not even `forbidden` has to cover it.
    let kept: Vec<_> = samples
        .iter()
        .enumerate()
        .filter(|(path, _)| weights.is_none_or(|weights| weights[*path] > 0.0))
        .map(|(_, path)| path)
        .collect();
    let weights: Option<Vec<_>> =
        weights.map(|weights| weights.iter().copied().filter(|&weight| weight > 0.0).collect());
    let step = check.step;
    let mut paths = Paths::from_rows(kept.len(), periods, weights.as_deref(), |period, row| {
        row.iter_mut().zip(&kept).for_each(|(demand, path)| *demand = path[period]);
        if step != Step::ONE {
            row.iter_mut().for_each(|demand| *demand = step.steps(*demand));
        }
    });
    if let Some((before, after)) = paths.clip_negatives() {
        warn_of_negatives(before, after, check);
    }
    let mut demand = Demand::from_paths(paths);
    if !demand.is_whole() && !step.is_fractional() {
        let message = format!(
            "some samples are not multiples of quantity_step ({}); they count as they are, not rounded",
            number(step.size())
        );
        check.warn(WarningCode::FractionalDemand, message);
    }
    if spread > 1.0 {
        let mut paths = demand.paths().clone();
        paths.widen(spread);
        demand = Demand::from_paths(paths);
    }
    Some(demand)
}

/// The means are per period, in steps.
pub(super) fn warn_of_negatives(before: f64, after: f64, check: &mut Check) {
    let [before, after] = [before, after].map(|steps| check.step.units(steps));
    let rise = if before > 0.0 {
        format!(", {}%", figure(100.0 * (after - before) / before))
    } else {
        String::new()
    };
    let message = format!(
        "negative demand counts as 0, which moves the mean per period from {} to {} (up {}{rise})",
        figure(before),
        figure(after),
        figure(after - before)
    );
    check.warn(WarningCode::NegativeDemand, message);
}

/// One law for each input, shared with the period before where the inputs are equal.
pub(super) fn laws_of<T: PartialEq + Copy>(
    inputs: impl Iterator<Item = T>,
    mut law: impl FnMut(T) -> Law,
) -> Vec<Arc<Law>> {
    let mut previous: Option<(T, Arc<Law>)> = None;
    let shared = inputs.map(|input| match &previous {
        Some((same, known)) if *same == input => Arc::clone(known),
        _ => Arc::clone(&previous.insert((input, Arc::new(law(input)))).1),
    });
    shared.collect()
}

fn moment_laws(
    at: At,
    means: &[f64],
    deviations: Option<&[f64]>,
    spread: f64,
    check: &mut Check,
) -> Option<Vec<Arc<Law>>> {
    let (step, largest, at_deviations) = (check.step, check.largest(), at.field("std_dev"));
    let mut is_sound = check.faults.length(at.field("mean"), means.len(), 1..=limits::PERIODS)
        & check.faults.each(at.field("mean"), means, -largest..=largest);
    is_sound &= check.faults.each(at_deviations, deviations.unwrap_or_default(), 0.0..=largest);
    match deviations.map(<[f64]>::len) {
        Some(length) if length != means.len() => check.faults.add(at_deviations, FaultCode::WrongLength, format_args!("std_dev has {}; send {}, one for each entry of mean", counted(length, "entry"), means.len())),
        None if step.is_fractional() => check.missing(at_deviations, "std_dev is missing; with a fractional quantity_step demand cannot be Poisson, so send it beside mean"),
        _ if is_sound => return Some(laws_from_moments(means, deviations, spread, check)),
        _ => {}
    }
    None
}

fn laws_from_moments(
    means: &[f64],
    deviations: Option<&[f64]>,
    spread: f64,
    check: &mut Check,
) -> Vec<Arc<Law>> {
    let step = check.step;
    if means.iter().any(|&mean| mean < 0.0) {
        let average = |least: f64| {
            means.iter().map(|mean| step.steps(mean.max(least))).sum::<f64>() / means.len() as f64
        };
        warn_of_negatives(average(f64::MIN), average(0.0), check);
    }
    let moments = means
        .iter()
        .enumerate()
        .map(|(period, mean)| (mean.max(0.0), deviations.map(|deviations| deviations[period])));
    let is_too_wide = |(mean, deviation): &(f64, Option<f64>)| {
        deviation.is_some_and(|deviation| deviation > MOST_DEVIATIONS_PER_MEAN * mean)
    };
    if let Some(first) = moments.clone().position(|moments| is_too_wide(&moments)) {
        let message = format!(
            "std_dev is over {MOST_DEVIATIONS_PER_MEAN} times the mean, first in period {first}; demand cannot be negative, so it was lowered to that"
        );
        check.warn(WarningCode::StdDevAdjusted, message);
    }
    laws_of(moments, |(mean, deviation)| {
        let variance = spread
            * spread
            * deviation
                .map_or(mean, |deviation| deviation.min(MOST_DEVIATIONS_PER_MEAN * mean).powi(2));
        match step.is_fractional() {
            true if variance == 0.0 => Law::certain(step.steps(mean)),
            true => Law::gamma(step.steps(mean), variance / step.size().powi(2)),
            // Customers buy units even where orders come in larger steps.
            false => Law::counts(mean, variance).in_steps_of(step.size()),
        }
    })
}

fn listed_laws(
    at: At,
    probabilities: &Rows,
    spread: f64,
    check: &mut Check,
) -> Option<Vec<Arc<Law>>> {
    if !check.faults.length(at, probabilities.len(), 1..=limits::PERIODS) {
        return None;
    }
    let unsound = probabilities.iter().enumerate().filter(|(period, chances)| {
        !check.chances(at.index(*period), chances, limits::PROBABILITIES)
    });
    (unsound.count() == 0).then(|| {
        laws_of(probabilities.iter(), |chances| {
            let mut law = Law::from_chances(0, chances);
            law.widen(spread);
            law
        })
    })
}
