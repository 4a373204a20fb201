//! What the title of a forecast's column says about its numbers.

use crate::tables::table::is_among;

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
    /// One end of an interval whose width the title does not give.
    Lower,
    Upper,
    Mean,
    StdDev,
    /// A forecast that may be a mean or a median.
    Point,
}

/// The model that a column belongs to, in lower case, and its role.
pub fn read(title: &str) -> (String, Role) {
    let title = title.to_lowercase();
    let words: Vec<_> = title.split([' ', '_', '-', '\u{a0}']).filter(|w| !w.is_empty()).collect();
    if is_among(&title, &["std_dev", "std_deviation", "standard_deviation"]) {
        return (String::new(), Role::StdDev);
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
        "lower" => Some(Role::Lower),
        "upper" => Some(Role::Upper),
        "median" => Some(Role::Quantile(0.5)),
        "mean" => Some(Role::Mean),
        "std" | "sd" | "stdev" | "stddev" | "sigma" => Some(Role::StdDev),
        // A number after a name, as in Model_2, is part of the name.
        _ if name.is_empty() && !model.is_empty() => None,
        _ => numbered(name, figure),
    };
    role.map_or_else(|| (words.join("_"), Role::Point), |role| (model.join("_"), role))
}

/// The number in a title such as `s3` or `scenario_3`.
pub fn path_number(title: &str) -> Option<u32> {
    if let Role::Path(number) = read(title).1 { Some(number) } else { None }
}

fn numbered(name: &str, figure: &str) -> Option<Role> {
    let width = || figure.replace(',', ".").parse::<f64>().ok().filter(|w| *w > 0.0 && *w < 100.0);
    match name {
        "lo" => Some(Role::Quantile(tidy((100.0 - width()?) / 200.0))),
        "hi" => Some(Role::Quantile(tidy((100.0 + width()?) / 200.0))),
        "p" => Some(Role::Quantile(tidy(width()? / 100.0))),
        "q" | "ql" | "quantile" => level(figure).map(Role::Quantile),
        "lower" => numbered("lo", figure),
        "upper" => numbered("hi", figure),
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

pub fn tidy(level: f64) -> f64 {
    (level * 1e9).round() / 1e9
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_of_the_usual_tools() {
        for (title, model, role) in [
            ("AutoETS-lo-90", "autoets", Role::Quantile(0.05)),
            ("Auto ETS Hi 99.5", "auto_ets", Role::Quantile(0.9975)),
            ("NHITS-median", "nhits", Role::Quantile(0.5)),
            ("TimeGPT-q-10", "timegpt", Role::Quantile(0.1)),
            ("y_q0.100", "y", Role::Quantile(0.1)),
            ("y_s17", "y", Role::Path(17)),
            ("P90", "", Role::Quantile(0.9)),
            ("0,1", "", Role::Quantile(0.1)),
            ("yhat_lower", "yhat", Role::Lower),
            ("Std Dev", "", Role::StdDev),
            ("LGBM_2", "lgbm_2", Role::Point),
        ] {
            assert_eq!(read(title), (model.into(), role), "{title}");
        }
    }
}
