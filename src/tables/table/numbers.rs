//! Numbers as people write them.

pub const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// With the decimal mark that its spelling proves, if any.
    Certain(f64, Option<Mark>),
    /// `1,234` or `1.234`: its value under each decimal mark.
    Either { point: f64, comma: f64 },
}

/// The short way for nearly every cell of a large table. What it leaves is for [`parse`].
#[inline]
pub fn plain(text: &str, decimal: impl FnOnce() -> Option<Mark>) -> Option<f64> {
    let (mark, value) = match text.parse::<f64>() {
        Ok(value) => (Mark::Point, value),
        Err(_) => (Mark::Comma, with_point(text)?),
    };
    let bytes = text.as_bytes();
    let may_be_thousands = (5..=8).contains(&bytes.len())
        && matches!(bytes[bytes.len() - 4], b'.' | b',')
        && bytes[0] != b'0';
    (value.is_finite() && (!may_be_thousands || decimal() == Some(mark))).then_some(value)
}

fn with_point(text: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let copy = buffer.get_mut(..text.len())?;
    copy.copy_from_slice(text.as_bytes());
    *copy.iter_mut().find(|byte| **byte == b',')? = b'.';
    str::from_utf8(copy).ok()?.parse().ok()
}

pub fn parse(text: &str) -> Option<Number> {
    let is_ornament = |c: char| c.is_whitespace() || CURRENCIES.contains(&c);
    let text: String = text.chars().map(narrow).collect();
    let text = text.trim_matches(is_ornament);
    let negative = (text.strip_prefix('-').or_else(|| text.strip_suffix('-')))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let sign = if negative.is_some() { -1.0 } else { 1.0 };
    let digits = negative.or(text.strip_prefix('+')).unwrap_or(text).trim_matches(is_ornament);
    match [('.', ','), (',', '.')].map(|marks| unsigned(digits, marks).map(|value| sign * value)) {
        [Some(point), Some(comma)] if point != comma => Some(Number::Either { point, comma }),
        [Some(value), Some(_)] => Some(Number::Certain(value, None)),
        [Some(value), None] => Some(Number::Certain(value, Some(Mark::Point))),
        [None, Some(value)] => Some(Number::Certain(value, Some(Mark::Comma))),
        [None, None] => None,
    }
}

/// The plain form of a full-width character or a typeset minus.
pub fn narrow(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((character as u32 - 0xFEE0) as u8),
        '\u{2212}' | '\u{2013}' => '-',
        other => other,
    }
}

fn unsigned(text: &str, (decimal, thousands): (char, char)) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<_> =
        whole.split(|c: char| c == thousands || c.is_whitespace() || "'’".contains(c)).collect();
    let is_grouped = match groups[..] {
        // India groups by two above the thousands.
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
                && last.len() == 3
                && mantissa.len() == text.len()
        }
        _ => true,
    };
    let whole = groups.concat();
    let is_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    let value = format!("{whole}.{fraction}e{exponent}").parse().ok();
    value.filter(|value: &f64| is_grouped && is_digits && value.is_finite())
}

/// The decimal marks that a file's numbers have proved.
#[derive(Default)]
pub struct Evidence {
    point: bool,
    comma: bool,
}

impl Evidence {
    pub fn add(&mut self, text: &str) {
        if text.contains(['.', ','])
            && let Some(Number::Certain(_, Some(mark))) = parse(text)
        {
            self.point |= mark == Mark::Point;
            self.comma |= mark == Mark::Comma;
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.point && !self.comma
    }

    pub fn mark(&self) -> Option<Mark> {
        (self.point != self.comma).then_some(if self.point { Mark::Point } else { Mark::Comma })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_that_can_mean_one_thing() {
        for (text, value) in [
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1\u{a0}234", 1234.0),
            ("1'234.50", 1234.5),
            ("12,34,567", 1_234_567.0),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("(5)", -5.0),
            ("5-", -5.0),
            ("−2,5", -2.5),
            ("-$1.50", -1.5),
            ("2,5 €", 2.5),
            ("1,234E-05", 1.234e-5),
            ("１２", 12.0),
        ] {
            assert!(
                matches!(parse(text), Some(Number::Certain(read, _)) if read == value),
                "{text}"
            );
        }
    }

    #[test]
    fn three_digits_after_one_mark_can_mean_two() {
        assert_eq!(parse("1,234"), Some(Number::Either { point: 1234.0, comma: 1.234 }));
        assert_eq!(parse("-123.400"), Some(Number::Either { point: -123.4, comma: -123_400.0 }));
        let read = |mark| ["1.234", "-123,400", "0.125", "2,5"].map(|text| plain(text, || mark));
        assert_eq!(read(None), [None, None, Some(0.125), Some(2.5)]);
        assert_eq!(read(Some(Mark::Point)), [Some(1.234), None, Some(0.125), Some(2.5)]);
        assert_eq!(read(Some(Mark::Comma)), [None, Some(-123.4), Some(0.125), Some(2.5)]);
    }

    #[test]
    fn the_rest_is_refused() {
        for text in
            ["", "-", ".", "NaN", "inf", "1e999", "6 12", "1,2,3", "1.2.2027", "5 kg", "--5"]
        {
            assert_eq!((parse(text), plain(text, || None)), (None, None), "{text}");
        }
    }
}
