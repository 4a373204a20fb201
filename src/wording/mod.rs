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

/// "1 pack", "3 packs". The noun's plural must end in a plain s.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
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
        assert_eq!(list(["a", "b", "c"].map(String::from).into()), "a, b and c");
    }
}
