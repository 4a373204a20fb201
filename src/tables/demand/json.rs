//! Sample paths in JSON, as GluonTS and Prophet give them.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use super::RowMeaning;
use super::gather::{Entry, Gathered};
use super::layout::bare_matrix;
use crate::PeriodLength;
use crate::api::limits;
use crate::api::rows::Rows;
use crate::inventory::Calendar;
use crate::tables::table::Heading;
use crate::tables::table::dates::{self, DateOrder};

#[derive(Default, Deserialize)]
struct Record {
    #[serde(alias = "id", alias = "unique_id")]
    item_id: Option<Value>,
    #[serde(alias = "start")]
    start_date: Option<String>,
    /// Paths by periods.
    samples: Option<Rows>,
    /// Periods by paths.
    yhat: Option<Rows>,
}

/// Also tells whether they are Prophet's. A record counts as a row.
pub fn gather(
    text: &str,
    file: String,
    rows: Option<RowMeaning>,
    period: Option<PeriodLength>,
) -> Result<(Gathered, bool), String> {
    let malformed = |error| {
        format!(
            "{file}: {error}; a JSON forecast holds objects with item_id, start_date and samples, or one with yhat"
        )
    };
    let records: Vec<Record> = match text.trim_start().strip_prefix('[').map(str::trim_start) {
        Some(rest) if rest.starts_with('[') => {
            let matrix = Some(serde_json::from_str(text).map_err(malformed)?);
            vec![match rows.ok_or_else(|| bare_matrix(&file))? {
                RowMeaning::Paths => Record { samples: matrix, ..Record::default() },
                RowMeaning::Periods => Record { yhat: matrix, ..Record::default() },
            }]
        }
        Some(_) => serde_json::from_str(text).map_err(malformed)?,
        None => {
            let records = serde_json::Deserializer::from_str(text).into_iter();
            records.collect::<Result<_, _>>().map_err(malformed)?
        }
    };
    if records.is_empty() {
        return Err(format!("{file} holds no forecasts; export it again"));
    }
    let heading = Arc::new(Heading { file, ..Heading::default() });
    let mut all = Gathered { heading, ..Gathered::default() };
    for (row, record) in (1..).zip(&records) {
        let id = match &record.item_id {
            Some(Value::String(id)) => id.trim().to_owned(),
            id => id.as_ref().map(Value::to_string).unwrap_or_default(),
        };
        let item = all.item(&id, row);
        if let Err(why) = record.add(&mut all, item, row, period) {
            all.series[item].fault = Some(format!("{}, record {row}: {why}", all.heading.file));
        }
    }
    Ok((all, records.iter().any(|record| record.yhat.is_some())))
}

impl Record {
    fn add(
        &self,
        all: &mut Gathered,
        item: usize,
        row: u32,
        period: Option<PeriodLength>,
    ) -> Result<(), String> {
        let matrix = self.samples.as_ref().or(self.yhat.as_ref());
        let matrix = matrix.ok_or("it has neither samples nor yhat; add one")?;
        let (height, width) = (matrix.len(), matrix.iter().map(<[f64]>::len).max().unwrap_or(0));
        let is_by_path = self.samples.is_some();
        let (paths, periods) = if is_by_path { (height, width) } else { (width, height) };
        let too_many = || format!("it has over {} paths or periods; keep fewer", limits::PATHS);
        if paths.max(periods) > limits::PATHS {
            return Err(too_many());
        }
        let calendar =
            self.start_date.as_deref().map(|start| calendar(start, period)).transpose()?;
        let label = |period: usize| match calendar {
            Some(calendar) => calendar.date(period as i64).to_string(),
            None => period.to_string(),
        };
        let periods =
            (0..periods).map(|period| u16::try_from(all.periods.number(&label(period), row)));
        let periods: Vec<_> = periods.collect::<Result<_, _>>().map_err(|_| too_many())?;
        (all.slots.texts.len()..paths)
            .for_each(|path| _ = all.slots.number(&path.to_string(), row));
        for (outer, values) in matrix.iter().enumerate() {
            for (inner, &value) in values.iter().enumerate() {
                let (path, period) = if is_by_path { (outer, inner) } else { (inner, outer) };
                let entry = Entry { period: periods[period], slot: path as u16, row, value };
                all.series[item].push(entry);
            }
        }
        Ok(())
    }
}

/// GluonTS starts at a pandas period, whose spelling shows its length.
fn calendar(text: &str, given: Option<PeriodLength>) -> Result<Calendar, String> {
    let date = |text: &str| dates::parse(text, DateOrder::Dmy)?.date();
    let start = date(text).filter(|_| text.as_bytes().get(4) == Some(&b'-'));
    let start = start.ok_or("start_date is not a date; write it as YYYY-MM-DD")?;
    let spelled = match text.split_once('/') {
        Some((_, last)) => date(last).and_then(|last| dates::step(start, last.tomorrow().ok()?)),
        None if text.len() == "YYYY-MM".len() => Some(PeriodLength::Month),
        None => (text.len() == "YYYY-MM-DD".len()).then_some(PeriodLength::Day),
    };
    let period =
        given.or(spelled).ok_or("start_date does not show a period's length; pass --period")?;
    Ok(Calendar { start, period })
}
