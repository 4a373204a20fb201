//! What the title of a forecast's column says about its numbers.

use crate::tables::table::is_among;
use crate::wording::tidy;

pub const DATES: &[&str] = &[
    "date",
    "ds",
    "timestamp",
    "time",
    "datetime",
    "period",
    "week",
    "day",
    "month",
    "week_start",
    "week_starting",
    "horizon",
    "step",
];
pub const PATHS: &[&str] =
    &["sample", "sample_id", "path", "path_id", "scenario", "draw", "simulation"];
pub const LEVELS: &[&str] = &["quantile", "quantile_level", "percentile"];
/// What forecasters write beside a forecast.
pub const BYSTANDERS: &[&str] = &["y", "actual", "actuals", "cutoff", "index", "target_name"];
pub const POINTS: &[&str] = &["forecast", "demand", "predictions", "prediction", "value", "yhat"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Path(u32),
    Quantile(f64),
    /// One end of an interval: the upper one if true.
    Bound(bool, Width),
    Mean,
    StdDev,
    /// A forecast that may be a mean or a median.
    Point,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    /// By the title.
    Given(f64),
    /// The default of the tool that writes such titles.
    Usual(f64),
    /// That of a confidence interval, which may be about the mean alone.
    Confidence,
    Unknown,
}

const PROPHET_WIDTH: f64 = 0.8;
/// The default of statsmodels, BigQuery and modeltime.
pub const STATISTICAL_WIDTH: f64 = 0.95;
const PREDICTED: Width = Width::Usual(STATISTICAL_WIDTH);

/// Titles that name no model, though they have several words.
#[rustfmt::skip]
const WHOLE_TITLES: &[(&[&str], Role)] = &[
    (&["std_dev", "std_deviation", "standard_deviation", "standard_error", "mean_se"], Role::StdDev),
    (&["predicted_mean", "forecast_value"], Role::Mean),
    (&["obs_ci_lower", "pi_lower", "prediction_interval_lower_bound", "conf_lo"], Role::Bound(false, PREDICTED)),
    (&["obs_ci_upper", "pi_upper", "prediction_interval_upper_bound", "conf_hi"], Role::Bound(true, PREDICTED)),
    (&["mean_ci_lower", "confidence_interval_lower_bound"], Role::Bound(false, Width::Confidence)),
    (&["mean_ci_upper", "confidence_interval_upper_bound"], Role::Bound(true, Width::Confidence)),
];

/// The model that a column belongs to, in lower case, and its role.
pub fn read(title: &str) -> (String, Role) {
    if let Some((_, role)) = WHOLE_TITLES.iter().find(|(titles, _)| is_among(title, titles)) {
        return (String::new(), *role);
    }
    if is_among(title, &["point_forecast"]) {
        return ("forecast".into(), Role::Point);
    }
    let title = spaced(&title.to_lowercase());
    let words: Vec<_> = title.split_whitespace().collect();
    if let Some((model, role)) = bound(&words) {
        return (model.join("_"), role);
    }
    if let [model @ .., name, figure] = &words[..]
        && let Some(role) = numbered(name, figure)
    {
        return (model.join("_"), role);
    }
    let Some((last, model)) = words.split_last() else { return (title, Role::Point) };
    let (name, figure) =
        last.split_at(last.find(|c: char| !c.is_alphabetic()).unwrap_or(last.len()));
    let role = match *last {
        "median" => Some(Role::Quantile(0.5)),
        "mean" => Some(Role::Mean),
        "std" | "sd" | "stdev" | "stddev" | "sigma" => Some(Role::StdDev),
        // A number after a name, as in Model_2, is part of the name.
        _ if name.is_empty() && !model.is_empty() && !figure.ends_with('%') => None,
        _ => numbered(name, figure),
    };
    role.map_or_else(|| (words.join("_"), Role::Point), |role| (model.join("_"), role))
}

/// With spaces between its words. R writes a point for a space, as in `Lo.80`.
fn spaced(title: &str) -> String {
    let mut spaced = String::new();
    for character in title.chars() {
        let is_decimal = spaced.ends_with(|c: char| c.is_ascii_digit())
            || spaced == "q"
            || spaced.ends_with(" q");
        let is_space = "_-()".contains(character) || character == '.' && !is_decimal;
        spaced.push(if is_space { ' ' } else { character });
    }
    spaced
}

/// The model's words and the role, if the title is that of an interval's end.
fn bound<'a>(words: &[&'a str]) -> Option<(Vec<&'a str>, Role)> {
    let is_filler = |word: &str| ["bound", "limit", "ci", "pi", "interval"].contains(&word);
    let kept: Vec<_> = words.iter().copied().filter(|word| !is_filler(word)).collect();
    let side = |word: &str| match word {
        "lo" | "low" | "lower" | "lwr" => Some(false),
        "hi" | "high" | "upper" | "upr" => Some(true),
        _ => None,
    };
    // R makes X95. of 95%.
    let width = |word: &str| {
        level(word.trim_start_matches('x').trim_end_matches('.')).filter(|_| !word.starts_with('p'))
    };
    let (last, before) = kept.split_last()?;
    let (name, figure) =
        last.split_at(last.find(|c: char| !c.is_alphabetic()).unwrap_or(last.len()));
    let (model, is_upper, width) = match (before, side(name)) {
        (_, Some(is_upper)) if !figure.is_empty() => {
            (before, is_upper, Width::Given(width(figure)?))
        }
        ([model @ .., word], Some(is_upper)) if width(word).is_some_and(|width| width >= 0.5) => {
            (model, is_upper, Width::Given(width(word)?))
        }
        (_, Some(is_upper)) if ["lower", "upper"].contains(last) && kept.len() == words.len() => {
            (before, is_upper, Width::Usual(PROPHET_WIDTH))
        }
        (_, Some(is_upper)) if ["lower", "upper", "lwr", "upr"].contains(last) => {
            (before, is_upper, Width::Unknown)
        }
        ([model @ .., word], None) if width(last).is_some() => {
            (model, side(word)?, Width::Given(width(last)?))
        }
        // statsmodels' conf_int puts the name of the series second.
        ([word @ ("lower" | "upper")], None) => (&[][..], side(word)?, PREDICTED),
        _ => return None,
    };
    Some((model.to_vec(), Role::Bound(is_upper, width)))
}

/// The number in a title such as `s3` or `scenario_3`.
pub fn path_number(title: &str) -> Option<u32> {
    if let Role::Path(number) = read(title).1 { Some(number) } else { None }
}

fn numbered(name: &str, figure: &str) -> Option<Role> {
    let width = || figure.replace(',', ".").parse::<f64>().ok().filter(|w| *w > 0.0 && *w < 100.0);
    match name {
        "p" => Some(Role::Quantile(tidy(width()? / 100.0))),
        "q" | "ql" | "quantile" => level(figure).map(Role::Quantile),
        "s" | "sample" | "path" | "scenario" => figure.parse().ok().map(Role::Path),
        "" if figure.ends_with('%') || figure.starts_with("0.") || figure.starts_with("0,") => {
            level(figure).map(Role::Quantile)
        }
        "" => figure.parse().ok().map(Role::Path),
        _ => None,
    }
}

/// A quantile's level, written as 0.9, 90, 90% or p90.
pub fn level(text: &str) -> Option<f64> {
    let figure = text.trim_start_matches(['p', 'P']).trim_end_matches('%');
    let number: f64 = figure.replace(',', ".").parse().ok()?;
    let is_percent = number >= 1.0 || figure.len() < text.len();
    Some(if is_percent { tidy(number / 100.0) } else { number }).filter(|l| *l > 0.0 && *l < 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_of_the_usual_tools() {
        for (title, model, role) in [
            ("AutoETS-lo-90", "autoets", Role::Bound(false, Width::Given(0.9))),
            ("Lo.80", "", Role::Bound(false, Width::Given(0.8))),
            ("95%_upper", "", Role::Bound(true, Width::Given(0.95))),
            ("yhat1 5.0%", "yhat1", Role::Quantile(0.05)),
            ("Auto ETS Hi 99.5", "auto_ets", Role::Bound(true, Width::Given(0.995))),
            ("NHITS-median", "nhits", Role::Quantile(0.5)),
            ("TimeGPT-q-10", "timegpt", Role::Quantile(0.1)),
            ("y_q0.100", "y", Role::Quantile(0.1)),
            ("y_s17", "y", Role::Path(17)),
            ("P90", "", Role::Quantile(0.9)),
            ("0,1", "", Role::Quantile(0.1)),
            ("yhat_lower", "yhat", Role::Bound(false, Width::Usual(0.8))),
            ("Std Dev", "", Role::StdDev),
            ("LGBM_2", "lgbm_2", Role::Point),
        ] {
            assert_eq!(read(title), (model.into(), role), "{title}");
        }
    }
}
