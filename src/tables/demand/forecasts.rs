//! A forecaster's output.

use std::time::{SystemTime, UNIX_EPOCH};

use jiff::tz::Offset;

use super::closed::Closed;
use super::gather::{Axis, Gathered};
use super::grid::{Grid, missing};
use super::layout::{self, Form};
use super::timeline::{Now, Timeline, Timing};
use super::{DemandFiles, json, titles};
use crate::api::faults::excerpt;
use crate::api::orders::{ForecastRequest, QuantilesRequest};
use crate::tables::Input;
use crate::tables::table::{Content, Reading, Table};
use crate::wording::counted;

/// Output of Prophet that is longer than this probably begins with the history.
const LONGEST_PROPHET_FUTURE: i64 = 31;

pub struct Forecasts {
    pub table: Gathered,
    pub timeline: Timeline,
    form: Form,
    /// The slots by path number or level, so that the order of the rows does not matter.
    ranked: Vec<usize>,
    /// For each item.
    closed: Vec<Closed>,
}

impl Forecasts {
    pub fn read(
        input: &Input,
        files: &DemandFiles,
        timing: Timing,
        reading: &Reading,
    ) -> Result<Self, String> {
        let (table, mut form, is_prophet) = match Content::load(input, reading)? {
            Content::Text(source) if source.start().starts_with(['[', '{']) => {
                let file = input.name();
                let text =
                    source.into_text().map_err(|why| format!("cannot read {file}: {why}"))?;
                let (table, is_prophet) = json::gather(&text, file, files.rows, timing.period)?;
                (table, Form::Paths, is_prophet)
            }
            content => {
                let mut table = Table::from_content(content, input, reading, &layout::knows)?;
                table.allow_no_header(files.first_row, reading);
                let (layout, form) = layout::recognise(&table, files, timing, reading)?;
                let is_prophet =
                    table.heading.names[layout.values[0]].to_lowercase().starts_with("yhat");
                (Gathered::read(&table, layout, reading)?, form, is_prophet)
            }
        };
        if let (Form::Quantiles(levels), Axis::Column(column)) = (&mut form, table.layout.slots) {
            for (text, &row) in table.slots.texts.iter().zip(&table.slots.rows) {
                levels.push(titles::level(text).ok_or_else(|| {
                    let place = table.heading.place(row, Some(column));
                    format!("{place}: \"{text}\" is not a quantile's level; write one such as 0.9")
                })?);
            }
        }
        let timeline = Timeline::new(&table, timing, Now::First, reading)?;
        let (first, last) = timeline.span();
        if is_prophet && timing.start.is_none() && last - first >= LONGEST_PROPHET_FUTURE {
            return Err(format!(
                "{} runs from {} to {}, and Prophet's output often begins with the history; name the first period to plan with --start",
                table.heading.file,
                timeline.name(first),
                timeline.name(last),
            ));
        }
        let closed = Closed::of_items(&table, &timeline, reading);
        let forecasts = Self { ranked: rank(&table, &form), closed, table, timeline, form };
        forecasts.describe(timing.start.is_some(), reading);
        Ok(forecasts)
    }

    /// Says how the table was understood.
    fn describe(&self, has_start: bool, reading: &Reading) {
        let Self { table, timeline, ranked, .. } = self;
        let columns = table.heading.list(table.layout.values.iter().copied().take(2));
        let form = match &self.form {
            Form::Paths => counted(ranked.len(), "path"),
            Form::Quantiles(levels) => {
                let mean = if ranked.len() > levels.len() { " and the mean" } else { "" };
                let levels: Vec<_> =
                    ranked.iter().filter_map(|&slot| Some(levels.get(slot)?.to_string())).collect();
                format!("the quantiles {}{mean}", excerpt(&levels.join(", "), 80))
            }
            Form::Moments if ranked.len() > 1 => format!("means and deviations from {columns}"),
            Form::Moments if table.layout.slots == Axis::Single => "means, taken as Poisson".into(),
            Form::Moments => format!("means from {columns}, taken as Poisson"),
        };
        let (file, (first, last)) = (&table.heading.file, timeline.span());
        let items = counted(table.series.len(), "item");
        let (from, to) = (timeline.name(0), timeline.name(last));
        let earlier = if first < 0 { "; earlier periods are left out" } else { "" };
        reading.note(format_args!("{file}: {items}, {from} to {to}, {form}{earlier}"));
        // The clock only ever adds this note, so a rerun gives the same orders.
        let seconds =
            SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs());
        if let (Some(calendar), Ok(now)) =
            (timeline.calendar, jiff::Timestamp::from_second(seconds as i64))
            && !has_start
            && calendar.period_of(Offset::UTC.to_datetime(now).date()) > 1
        {
            reading.note(format_args!(
                "{file}: {from} is taken as now, though it is past; --start names another period"
            ));
        }
    }

    pub fn request(&self, item: usize) -> Result<ForecastRequest, String> {
        let mut grid = Grid::new(&self.table, &self.timeline, item, 0..i64::MAX, &self.ranked)?;
        grid.fill_closed(self.closed[item]);
        let is_late = grid.periods.start > 0 || grid.periods.is_empty();
        if let Some((slot, period)) = if is_late { Some((0, 0)) } else { grid.gap() } {
            if self.ranked.is_empty() {
                return Err(format!(
                    "{}: the item has no numbers; add them",
                    self.table.heading.file
                ));
            }
            let gap = missing(&self.table, &self.timeline, item, slot, period);
            return Err(format!(
                "{gap}; a forecast needs every period from {}",
                self.timeline.name(0)
            ));
        }
        let mut request = ForecastRequest::default();
        match &self.form {
            Form::Paths => {
                request.samples = Some(grid.rows().map(|path| path.iter().copied()).collect())
            }
            Form::Quantiles(levels) => {
                let periods = 0..grid.periods.end as usize;
                let levels: Vec<_> =
                    grid.slots.iter().filter_map(|&slot| levels.get(slot).copied()).collect();
                let quantiles = grid.rows().take(levels.len());
                let values =
                    periods.map(|period| quantiles.clone().map(move |row| row[period])).collect();
                // A model's mean may dip below 0, as its quantiles do.
                request.mean = grid
                    .rows()
                    .nth(levels.len())
                    .map(|means| means.iter().map(|mean| mean.max(0.0)).collect());
                request.quantiles = Some(QuantilesRequest { levels, values });
            }
            Form::Moments => {
                let mut rows = grid.rows().map(<[f64]>::to_vec);
                (request.mean, request.std_dev) = (rows.next(), rows.next());
            }
        }
        Ok(request)
    }
}

fn rank(table: &Gathered, form: &Form) -> Vec<usize> {
    let labels = &table.slots.texts;
    let mut slots: Vec<_> = (0..labels.len()).collect();
    match form {
        // Among labels that differ only in a number, the shorter has the smaller one.
        Form::Paths => slots.sort_by_key(|&slot| (labels[slot].len(), &labels[slot])),
        Form::Quantiles(levels) => {
            let level = |slot: usize| levels.get(slot).unwrap_or(&f64::INFINITY);
            slots.sort_by(|&a, &b| level(a).total_cmp(level(b)));
        }
        Form::Moments => {}
    }
    slots
}
