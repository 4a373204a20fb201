//! Dates as people write them.

use std::borrow::Cow;

use jiff::civil::{Date, ISOWeekDate, Weekday, date};
use jiff::{Span, ToSpan};

use super::numbers::narrow;
use crate::PeriodLength;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// Day first
    Dmy,
    /// Month first
    Mdy,
}

/// What names a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Date(Date),
    Number(i64),
}

impl Moment {
    pub fn date(self) -> Option<Date> {
        if let Self::Date(date) = self { Some(date) } else { None }
    }
}

/// The dates of one column, which share an order. `None` stands for a text that is no date. The
/// error is the index of a date whose order nothing settles.
///
/// In a column of periods (`is_series`), even steps settle the order too.
pub fn read_column(
    texts: &[impl AsRef<str>],
    order: Option<DateOrder>,
    is_series: bool,
) -> Result<Vec<Option<Moment>>, usize> {
    let read = |order| texts.iter().map(|text| parse(text.as_ref(), order)).collect::<Vec<_>>();
    if let Some(order) = order {
        return Ok(read(order));
    }
    let (day_first, month_first) = (read(DateOrder::Dmy), read(DateOrder::Mdy));
    let pairs = || day_first.iter().zip(&month_first);
    let Some(doubtful) = pairs().position(|(one, other)| one != other) else {
        return Ok(day_first);
    };
    let mut proofs = (
        pairs().any(|(one, other)| one.is_some() && other.is_none()),
        pairs().any(|(one, other)| one.is_none() && other.is_some()),
    );
    if proofs == (false, false) && is_series {
        proofs = (has_even_steps(&day_first), has_even_steps(&month_first));
    }
    match proofs {
        (true, false) => Ok(day_first),
        (false, true) => Ok(month_first),
        _ => Err(doubtful),
    }
}

/// The whole name of a weekday that has at least its first three letters.
pub fn weekday(text: &str) -> Option<&'static str> {
    let text = text.to_lowercase();
    WEEKDAYS.into_iter().find(|name| text.len() >= 3 && name.starts_with(&text))
}

pub fn doubt(text: &str) -> String {
    format!(
        "\"{text}\" may have the day or the month first, and the other dates do not settle it; pass --date-order dmy or --date-order mdy"
    )
}

/// The period that two consecutive dates are apart.
pub fn step(earlier: Date, later: Date) -> Option<PeriodLength> {
    match later.duration_since(earlier).as_hours() / 24 {
        1 => Some(PeriodLength::Day),
        7 => Some(PeriodLength::Week),
        28..=31 if earlier.day() == later.day() || later == later.last_of_month() => {
            Some(PeriodLength::Month)
        }
        _ => None,
    }
}

pub fn distinct(moments: &[Option<Moment>]) -> Vec<Date> {
    let mut dates: Vec<_> = moments.iter().filter_map(|moment| moment.as_ref()?.date()).collect();
    dates.sort_unstable();
    dates.dedup();
    dates
}

fn has_even_steps(moments: &[Option<Moment>]) -> bool {
    let steps: Vec<_> = distinct(moments).windows(2).map(|pair| step(pair[0], pair[1])).collect();
    steps.iter().all(|step| step.is_some() && *step == steps[0])
}

/// A moment without its time of day, so that the lines of one day have one text.
#[inline]
pub fn day_of(text: &str) -> Cow<'_, str> {
    if let [_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', ..] = text.as_bytes() {
        return text[..10].into();
    }
    if let Some((to_the_hour, _)) = text.split_once(':') {
        return to_the_hour
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .trim_end_matches([' ', 'T'])
            .into();
    }
    // Unix time, or a spreadsheet's count of days with a fraction.
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_count = whole.len() >= 9 || (whole.len() == 5 && !fraction.is_empty());
    let date = is_count.then(|| from_number(whole.parse().ok()?)?.date()).flatten();
    date.map_or(text.into(), |date| date.to_string().into())
}

/// What the text is with either the day or the month first.
pub fn parse_either(text: &str) -> Option<Moment> {
    parse(text, DateOrder::Dmy).or_else(|| parse(text, DateOrder::Mdy))
}

/// A time of day and its zone are dropped: the date counts as it is written.
pub fn parse(text: &str, order: DateOrder) -> Option<Moment> {
    let text = text.trim().chars().map(narrow).collect::<String>().to_lowercase();
    if let Ok(number) = text.strip_suffix(".0").unwrap_or(&text).parse() {
        return from_number(number);
    }
    // pandas writes a week as its first and last days.
    let text = text.split_once('/').map(|range| range.0).filter(|a| a.len() >= 10).unwrap_or(&text);
    let day = match text.split_once(':') {
        Some((to_the_hour, _)) => to_the_hour.trim_end_matches(|c: char| c.is_ascii_digit()),
        None => text,
    };
    let day = if day.len() < text.len() { day.trim_end_matches('t') } else { day };
    let numbers = day.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    let numbers: Vec<(i16, usize)> =
        numbers.map(|part| Some((part.parse().ok()?, part.len()))).collect::<Option<_>>()?;
    let starts = |names: &[&str], word: &str| {
        names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
    };
    let words = day.split(|c: char| !c.is_alphabetic()).filter(|word| {
        !["", "st", "nd", "rd", "th", "年", "月", "日"].contains(word) && weekday(word).is_none()
    });
    let found = match (&words.collect::<Vec<_>>()[..], &numbers[..]) {
        ([], &[(year, 4), (month, _), (day, _)]) => civil(year, month, day),
        ([], &[(year, 4), (month, _)] | &[(month, _), (year, 4)]) if !day.contains(['.', ',']) => {
            civil(year, month, 1)
        }
        // Dots are written only where the day comes first.
        ([], &[(first, _), (second, _), (year, 2 | 4)]) => {
            match order == DateOrder::Dmy || day.contains('.') {
                true => civil(year, second, first),
                false => civil(year, first, second),
            }
        }
        (["w"], &[(year, 4), (week, _)]) => {
            ISOWeekDate::new(year, week.try_into().ok()?, Weekday::Monday).ok().map(Date::from)
        }
        (["w" | "wk" | "week" | "d" | "day" | "month" | "period" | "t"], &[(number, _)]) => {
            return Some(Moment::Number(number.into()));
        }
        ([word], numbers) => {
            let month = starts(&MONTHS, word)? as i16 + 1;
            match *numbers {
                [(year, 4), (day, _)] | [(day, _), (year, 2 | 4)] => civil(year, month, day),
                [(year, 4)] => civil(year, month, 1),
                _ => None,
            }
        }
        _ => None,
    };
    found.map(Moment::Date)
}

fn civil(year: i16, month: i16, day: i16) -> Option<Date> {
    let year = if year < 100 { year + 2000 } else { year };
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok();
    date.filter(|_| (1900..3000).contains(&year))
}

/// By its size: a spreadsheet's day count, YYYYMMDD, Unix time, or else the number of a period.
fn from_number(number: i64) -> Option<Moment> {
    let unix = |days: i64| date(1970, 1, 1).checked_add(Span::new().try_days(days).ok()?).ok();
    let found = match number {
        30_000..80_000 => date(1899, 12, 30).checked_add(number.days()).ok(),
        -1_000_000..1_000_000 => return Some(Moment::Number(number)),
        19_000_000..30_000_000 => {
            civil((number / 10_000) as i16, (number / 100 % 100) as i16, (number % 100) as i16)
        }
        500_000_000..5_000_000_000 => unix(number / 86_400),
        500_000_000_000..5_000_000_000_000 => unix(number / 86_400_000),
        _ => None,
    };
    found.map(Moment::Date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_monday() {
        for text in [
            "2027-03-01",
            "2027/3/1",
            "20270301",
            "2027-03-01T00:00:00Z",
            "2027-03-01 23:30:00-05:00",
            "2027-03-01/2027-03-07",
            "01.03.2027",
            "1.3.27",
            "1 March 2027",
            "Mon, Mar 1st, 2027",
            "01-MAR-27",
            "2027年3月1日",
            "2027-W09",
            "2027-03",
            "Mar 2027",
            "46447",
            "1803859200",
            "1803859200000",
        ] {
            let read = read_column(&[text], None, false);
            assert_eq!(read, Ok(vec![Some(Moment::Date(date(2027, 3, 1)))]), "{text}");
        }
    }

    #[test]
    fn other_dates_settle_the_order_or_nothing_does() {
        let first = |texts: &[&str]| Some(read_column(texts, None, true).ok()?[0]?.date()?.month());
        assert_eq!(first(&["03/04/2026", "13/04/2026"]), Some(4));
        assert_eq!(first(&["03/04/2026", "4/13/2026 12:00 AM"]), Some(3));
        assert_eq!(first(&["03/04/2026", "03/11/2026"]), Some(3), "a week, or seven months");
        assert_eq!(first(&["03/04/2026", "04/04/2026"]), None, "a day, or a month");
        assert_eq!(first(&["03/04/2026"]), None);
        assert_eq!(first(&["03/04/2026", "13/04/2026", "04/13/2026"]), None);
    }

    #[test]
    fn the_rest_is_refused() {
        for text in ["", "soon", "2027-02-30", "9999-12-31", "1-2", "0.1", "2027.5", "Mar 27"] {
            assert_eq!(parse(text, DateOrder::Dmy), None, "{text}");
        }
    }
}
