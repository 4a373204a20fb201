//! Figures, plurals and lists, as a planner reads them.

use std::fmt::Display;

/// Rounds to nine significant digits, which hides float error and nothing else.
pub fn tidy(value: f64) -> f64 {
    significant(value, 9)
}

pub fn significant(value: f64, digits: i32) -> f64 {
    if value.abs() < 1e-200 {
        return 0.0;
    }
    let shift = digits - 1 - value.abs().log10().floor() as i32;
    let scale = 10f64.powi(shift.abs());
    if shift >= 0 { (value * scale).round() / scale } else { (value / scale).round() * scale }
}

/// To so many places after the point, and never -0.
pub fn decimals(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale + 0.0
}

/// For a column of figures: two decimals, or from 1,000 on none and a comma between thousands.
pub fn grouped(value: f64) -> String {
    if value.abs() < 999.995 {
        return format!("{value:.2}");
    }
    let mut digits = format!("{:.0}", value.abs());
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    if value < 0.0 { format!("-{digits}") } else { digits }
}

/// Three significant digits, or a whole number if it has more.
pub fn figure(value: f64) -> String {
    match value.abs() {
        100.0.. => format!("{value:.0}"),
        1e-6.. => significant(value, 3).to_string(),
        _ => "0".into(),
    }
}

/// Never rounds a share to 0% or 100% that is not.
pub fn percent(share: f64) -> String {
    match share * 100.0 {
        ..1e-9 => "0%".into(),
        ..0.1 => "under 0.1%".into(),
        99.999_999_999.. => "100%".into(),
        99.9.. if share > 0.999 => "over 99.9%".into(),
        value @ (..1.0 | 90.0..) => format!("{}%", (value * 10.0).round() / 10.0),
        value => format!("{value:.0}%"),
    }
}

/// "a", "a and b", "a, b and c".
pub fn list(mut parts: Vec<String>) -> String {
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{} and {last}", parts.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// "1 pack", "3 packs", "2 entries". The noun's plural must be regular.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    match noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) {
        _ if count == "1" => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits_or_every_whole_one() {
        let written = [0.000_000_1, 0.012_345, 12.345, 12_345.6, -1.005_1].map(figure);
        assert_eq!(written, ["0", "0.0123", "12.3", "12346", "-1.01"]);
        assert_eq!(tidy(0.1 + 0.2), 0.3);
    }

    #[test]
    fn large_figures_are_grouped() {
        let written = [12.346, 999.999, -123_456.0, 1_234_567.4].map(grouped);
        assert_eq!(written, ["12.35", "1,000", "-123,456", "1,234,567"]);
    }

    #[test]
    fn a_share_is_not_rounded_to_none_or_all() {
        let written = [0.0, 0.000_4, 0.004, 0.504, 0.975, 0.999_6, 1.0].map(percent);
        assert_eq!(written, ["0%", "under 0.1%", "0.4%", "50%", "97.5%", "over 99.9%", "100%"]);
    }

    #[test]
    fn only_one_is_singular() {
        assert_eq!(
            [0.0, 1.0, 1.5].map(|count| counted(count, "pack")),
            ["0 packs", "1 pack", "1.5 packs"]
        );
        assert_eq!([counted(2, "entry"), counted(2, "day")], ["2 entries", "2 days"]);
        assert_eq!(list(["a", "b", "c"].map(String::from).into()), "a, b and c");
    }
}
