//! A table of sales: the history before period 0 and, for a simulation, what happened from then on.

mod columns;
mod lines;
mod rollup;
mod units;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use jiff::civil::Date;
use rollup::Rollup;

use super::MissingSales;
use super::closed::Closed;
use super::drivers::Drivers;
use super::gather::Gathered;
use super::grid::{Grid, missing};
use super::timeline::{Now, Timeline, Timing, days_of, length_name};
use crate::PeriodLength;
use crate::api::limits;
use crate::api::orders::HistoryRequest;
use crate::tables::Input;
use crate::tables::table::{Reading, Table, simplified};
use crate::wording::{counted, tidy};

/// An item's lines begin with its first sale, and not with the table, if the wait for that sale is
/// this many times its usual wait. By chance, that happens to under 1% of items.
const NEW_ITEM_WAIT: i64 = 5;
/// Fewer sales show no usual wait.
const NEW_ITEM_SALES: i64 = 3;
/// So few dates, so many days before or after all the others, are probably mistyped.
const MOST_FAR_DATES: usize = 2;
const FAR_DAYS: i64 = 60;
/// Where sales are rare, far is this many usual gaps.
const FAR_GAPS: i64 = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Sales,
    InStock,
    ClosingStock,
    Receipts,
    Orders,
    Price,
    Event,
}

/// A step is one of the table's own periods: a day where days are added up, or else a period.
pub struct Sales {
    pub table: Gathered,
    pub timeline: Timeline,
    rollup: Option<Rollup>,
    /// What each slot holds.
    measures: Vec<Measure>,
    missing: Option<MissingSales>,
    /// For each item, unless something else says what its gaps mean.
    closed: Vec<Closed>,
}

pub struct SalesOptions {
    pub timing: Timing,
    pub now: Now,
    pub missing: Option<MissingSales>,
    /// Whether an item's rows of one period are added up, though nothing shows them to be lines.
    pub sums_rows: bool,
    pub has_item_columns: bool,
    /// Whether, in a table without dates, each of an item's rows is its next period.
    pub counts_rows: bool,
    /// Whether stock, receipts and orders are wanted too.
    pub is_replayed: bool,
}

impl Sales {
    pub fn read(input: &Input, options: SalesOptions, reading: &Reading) -> Result<Self, String> {
        let table = Table::open(input, reading, &columns::knows)?;
        let (layout, measures) = columns::recognise(&table, &options, reading)?;
        let mut table = Gathered::read(&table, layout, reading)?;
        if measures.contains(&Measure::Price) || measures.contains(&Measure::Event) {
            table.is_planned = vec![true; table.periods.texts.len()];
            let entries = table.series.iter().flat_map(|series| &series.entries);
            for entry in entries.filter(|entry| entry.slot == 0 && !entry.value.is_nan()) {
                table.is_planned[usize::from(entry.period)] = false;
            }
        }
        let SalesOptions { mut timing, now, missing, .. } = options;
        let days = days_of(&table, reading);
        if let (Some(dates), None) =
            (days.as_ref().filter(|_| !table.layout.merges.is_empty()), missing)
        {
            check_far_dates(dates, &table.heading.file)?;
        }
        let (rollup, timeline) = match (days, timing.period) {
            (Some(dates), Some(period @ (PeriodLength::Week | PeriodLength::Month))) => {
                let (rollup, timeline) =
                    Rollup::new(&table, &dates, period, (timing, now), reading)?;
                (Some(rollup), timeline)
            }
            (dates, _) => {
                timing.period = timing.period.or(dates.map(|_| PeriodLength::Day));
                (None, Timeline::new(&table, timing, now, reading)?)
            }
        };
        let mut sales = Self { table, timeline, rollup, measures, missing, closed: Vec::new() };
        let (first, last) = sales.timeline.span();
        if sales.is_summed() || missing.is_some() {
            // Gaps are filled in, so a few rows can stand for many cells.
            let periods = (last.max(-1) - first + 1).min(limits::HISTORY as i64) as u64;
            let cells = reading.limits.check_cells(periods * sales.table.series.len() as u64);
            cells.map_err(|why| {
                format!("{}: with its gaps filled in, {why}", sales.table.heading.file)
            })?;
        } else {
            sales.closed = Closed::of_items(&sales.table, sales.steps(), reading);
        }
        sales.note_split_ids(reading);
        sales.describe(options.is_replayed, reading);
        Ok(sales)
    }

    /// In other tables, a mistyped id shows as a gap.
    fn note_split_ids(&self, reading: &Reading) {
        let (mut outlines, ids) =
            (HashMap::new(), self.table.ids.texts.iter().filter(|_| self.is_summed()));
        let mut pairs = ids.filter_map(|id| Some((outlines.insert(simplified(id), id)?, id)));
        if let Some((one, other)) = pairs.next() {
            reading.note(format_args!(
                "warning: {}: \"{one}\" and \"{other}\" differ only in case or punctuation, and are counted apart ({} in all); if they are one item, spell them alike",
                self.table.heading.file,
                counted(1 + pairs.count(), "pair"),
            ));
        }
    }

    fn describe(&self, is_replayed: bool, reading: &Reading) {
        let (Self { table, timeline, .. }, (first, last)) = (self, self.timeline.span());
        let length = timeline.length.map_or("period", length_name);
        let summed = match (self.is_summed(), &self.rollup) {
            (true, _) if self.missing.is_none() => {
                format!(", added up by {length}, with 0 where an item has no row")
            }
            (false, None) => String::new(),
            _ => format!(", added up by {length}"),
        };
        let drivers = match (self.has(Measure::Price), self.has(Measure::Event)) {
            (true, true) => ", with prices and events",
            (true, false) => ", with prices",
            (false, true) => ", with events",
            (false, false) => "",
        };
        let stockouts = match (self.has(Measure::InStock), self.has(Measure::ClosingStock)) {
            (true, _) => ", with stock-outs marked",
            (_, true) => ", with a stock-out wherever closing stock is 0",
            _ => "",
        };
        reading.note(format_args!(
            "{}: {}, {} to {}{summed}{stockouts}{drivers}; now is {}{}",
            table.heading.file,
            counted(table.series.len(), "item"),
            timeline.name(first),
            timeline.name(last),
            timeline.name(0),
            if last >= 0 && !is_replayed { ", and sales from then on are left out" } else { "" },
        ));
    }

    pub fn has(&self, measure: Measure) -> bool {
        self.slot(measure).is_some()
    }

    fn slot(&self, measure: Measure) -> Option<usize> {
        self.measures.iter().position(|&each| each == measure)
    }

    fn is_summed(&self) -> bool {
        !self.table.layout.merges.is_empty()
    }

    fn steps(&self) -> &Timeline {
        self.rollup.as_ref().map_or(&self.timeline, |rollup| &rollup.days)
    }

    fn steps_in(&self, period: i64) -> Range<i64> {
        self.rollup.as_ref().map_or(period..period + 1, |rollup| rollup.days_in(period))
    }

    fn grid(&self, item: usize, within: Range<i64>) -> Result<Grid, String> {
        let slots: Vec<_> = (0..self.measures.len()).collect();
        Grid::new(&self.table, self.steps(), item, within, &slots)
    }

    /// What it means that an item has no sales figure in a step.
    fn gap(&self, item: usize, step: i64) -> Option<MissingSales> {
        let last = self.rollup.as_ref().map_or(self.timeline.span().1, |rollup| rollup.last_day);
        let is_closed = self.closed.get(item).is_some_and(|closed| closed.on(step));
        self.missing
            .or((is_closed || self.is_summed() && step <= last).then_some(MissingSales::Zero))
    }

    /// The step at which the item's history begins.
    fn beginning(&self, grid: &Grid) -> Option<i64> {
        let mut sold = grid.periods.clone().filter(|&step| grid.get(0, step).is_some());
        let (first, start) = (sold.next()?, self.steps().span().0);
        if !self.is_summed() {
            return Some(first);
        }
        let count = 1 + sold.count() as i64;
        let is_new = count >= NEW_ITEM_SALES && (first - start) * count > NEW_ITEM_WAIT * -first;
        Some(if is_new { first } else { start })
    }

    /// From the item's beginning to the period before now.
    pub fn history(&self, item: usize, may_be_empty: bool) -> Result<HistoryRequest, String> {
        let grid = self.grid(item, i64::MIN..0)?;
        let place = || self.table.heading.place(self.table.ids.rows[item], None);
        let Some(beginning) = self.beginning(&grid) else {
            if may_be_empty {
                return Ok(HistoryRequest::default());
            }
            let now = self.timeline.name(0);
            return Err(format!(
                "{}: the item has no sales before {now}; give it a forecast or expected_sales",
                place()
            ));
        };
        // A first period that is not whole is left out, unless there is no other.
        let first = match &self.rollup {
            Some(rollup) if beginning == rollup.days.span().0 => self.timeline.span().0.min(-1),
            Some(rollup) => (rollup.period_of(beginning - 1) + 1).min(-1),
            None => beginning,
        };
        if -first > limits::HISTORY as i64 {
            let (from, most) = (self.timeline.name(first), limits::HISTORY);
            return Err(format!(
                "{}: the item's sales begin at {from}, over {most} periods ago; check the dates",
                place()
            ));
        }
        let stock = self.slot(Measure::InStock).or(self.slot(Measure::ClosingStock));
        let (mut sales, mut in_stock) = (Vec::new(), Vec::new());
        for period in first..0 {
            let (mut total, mut is_known) = (0.0, true);
            for step in self.steps_in(period).filter(|&step| step >= beginning) {
                let is_out =
                    stock.and_then(|slot| grid.get(slot, step)).is_some_and(|stock| stock <= 0.0);
                let sold = grid.get(0, step);
                let gap = self.gap(item, step);
                if sold.is_none() && !is_out && gap.is_none() {
                    let gap = missing(&self.table, self.steps(), item, 0, step);
                    return Err(format!(
                        "{gap}; pass --missing-sales zero if nothing sold, or --missing-sales unknown"
                    ));
                }
                total += sold.unwrap_or(0.0);
                is_known &= !is_out && (sold.is_some() || gap == Some(MissingSales::Zero));
            }
            sales.push(total);
            in_stock.push(is_known);
        }
        let in_stock = in_stock.contains(&false).then_some(in_stock);
        Ok(HistoryRequest { sales, in_stock, ..HistoryRequest::default() })
    }

    /// A period of several days has their mean price, and every event that one of them has.
    pub fn drivers(&self, item: usize) -> Drivers {
        let (mut drivers, mut prices) = (Drivers::default(), BTreeMap::<_, (f64, f64)>::new());
        for entry in self.table.series[item]
            .entries
            .iter()
            .filter(|entry| entry.slot > 0 && entry.value > 0.0)
        {
            let Some(step) = self.steps().known_period(entry) else { continue };
            let period = self.rollup.as_ref().map_or(step, |rollup| rollup.period_of(step));
            match self.measures[usize::from(entry.slot)] {
                Measure::Price => {
                    let (sum, count) = prices.entry(period).or_default();
                    (*sum, *count) = (*sum + entry.value, *count + 1.0);
                }
                Measure::Event => {
                    let name = &self.table.events.texts[entry.value as usize - 1];
                    drivers.events.entry(name.to_string()).or_default().periods.insert(period);
                }
                _ => {}
            }
        }
        drivers.prices =
            prices.into_iter().map(|(period, (sum, count))| (period, tidy(sum / count))).collect();
        drivers
    }

    /// A measure from now to the table's end, if the table has it.
    pub fn later(&self, item: usize, measure: Measure) -> Result<Option<Vec<f64>>, String> {
        let Some(slot) = self.slot(measure) else { return Ok(None) };
        let (grid, last) = (self.grid(item, 0..i64::MAX)?, self.timeline.span().1);
        if last >= limits::SIMULATED_PERIODS as i64 {
            let (file, most) = (&self.table.heading.file, limits::SIMULATED_PERIODS);
            return Err(format!(
                "{file} runs on for over {most} periods from now; check its dates"
            ));
        }
        let value = |period| {
            let steps = self.steps_in(period);
            let lacking = match measure {
                Measure::Sales => steps.clone().find(|&step| {
                    grid.get(slot, step).is_none()
                        && self.gap(item, step) != Some(MissingSales::Zero)
                }),
                Measure::ClosingStock
                    if steps.clone().all(|step| grid.get(slot, step).is_none()) =>
                {
                    Some(steps.start)
                }
                _ => None,
            };
            if let Some(step) = lacking {
                let gap = missing(&self.table, self.steps(), item, slot, step);
                return Err(format!("{gap}; a replay needs every period"));
            }
            let values = steps.filter_map(|step| grid.get(slot, step));
            Ok(values
                .reduce(|earlier, later| measure.merge(true).apply(earlier, later))
                .unwrap_or(0.0))
        };
        (0..=last).map(value).collect::<Result<_, _>>().map(Some)
    }
}

/// One line with a wrong year would give every item a year without sales.
fn check_far_dates(dates: &[Date], file: &str) -> Result<(), String> {
    let days = |from: Date, to: Date| to.duration_since(from).as_hours() / 24;
    for at in 1..dates.len() {
        let (before, after) = dates.split_at(at);
        let (few, many) =
            if before.len() < after.len() { (before, after) } else { (after, before) };
        let (gap, usual) = (
            days(dates[at - 1], dates[at]),
            days(many[0], many[many.len() - 1]) / many.len() as i64,
        );
        if few.len() <= MOST_FAR_DATES && gap > FAR_DAYS.max(FAR_GAPS * usual) {
            return Err(format!(
                "{file}: no item has a row between {} and {}; correct the date {}, or pass --missing-sales zero if nothing sold",
                dates[at - 1],
                dates[at],
                few[0]
            ));
        }
    }
    Ok(())
}
