//! A table of sales: the history before period 0 and, for a simulation, what happened from then on.

use std::ops::Range;

use super::MissingSales;
use super::gather::{Axis, Gathered, Layout};
use super::grid::{Grid, missing};
use super::layout::period_columns;
use super::timeline::{Now, Timeline, Timing};
use super::titles::DATES;
use crate::api::orders::HistoryRequest;
use crate::tables::Input;
use crate::tables::table::key::{Key, is_key};
use crate::tables::table::{Reading, Table, is_among};
use crate::wording::counted;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Sales,
    InStock,
    ClosingStock,
    Receipts,
    Orders,
}

const MEASURES: [(Measure, &[&str]); 5] = [
    (
        Measure::Sales,
        &["sales", "demand", "y", "target", "quantity", "qty", "units", "sold", "units_sold"],
    ),
    (Measure::InStock, &["in_stock"]),
    (Measure::ClosingStock, &["closing_stock"]),
    (Measure::Receipts, &["receipts", "received"]),
    (Measure::Orders, &["orders", "ordered"]),
];

pub struct Sales {
    pub table: Gathered,
    pub timeline: Timeline,
    /// What each slot holds.
    measures: Vec<Measure>,
    missing: Option<MissingSales>,
}

pub struct SalesOptions {
    pub timing: Timing,
    pub now: Now,
    pub missing: Option<MissingSales>,
    /// Whether stock, receipts and orders are wanted too.
    pub is_replayed: bool,
}

impl Sales {
    pub fn read(input: &Input, options: SalesOptions, reading: &Reading) -> Result<Self, String> {
        let wanted = &MEASURES[..if options.is_replayed { MEASURES.len() } else { 2 }];
        let knows = |title: &str| {
            is_key(title) || is_among(title, DATES) || MEASURES.iter().any(|m| is_among(title, m.1))
        };
        let table = Table::open(input, reading, &knows)?;
        let heading = &table.heading;
        let mut layout = Layout { key: Key::find(heading)?, ..Layout::default() };
        let mut measures = Vec::new();
        if let Some(dates) = heading.find(DATES)? {
            (layout.periods, layout.slots) = (Axis::Column(dates), Axis::Titles);
            heading.require(MEASURES[0].1)?;
            for (measure, names) in wanted {
                let column = heading.find(names)?;
                layout.values.extend(column);
                measures.extend(column.map(|_| *measure));
            }
            layout.flag = heading.find(MEASURES[1].1)?;
        } else {
            (layout.periods, layout.values) = (Axis::Titles, period_columns(&table));
            measures.push(Measure::Sales);
            if layout.values.is_empty() {
                return Err(heading.lacks("date"));
            }
        }
        let table = Gathered::read(&table, layout, reading)?;
        let timeline = Timeline::new(&table, options.timing, options.now, reading)?;
        let (first, last) = timeline.span();
        let is_cut = last >= 0 && !options.is_replayed;
        reading.note(format_args!(
            "{}: {}, {} to {}{}; now is {}{}",
            table.heading.file,
            counted(table.series.len(), "item"),
            timeline.name(first),
            timeline.name(last),
            if measures.contains(&Measure::InStock) { ", with stock-outs marked" } else { "" },
            timeline.name(0),
            if is_cut { ", and sales from then on are left out" } else { "" },
        ));
        Ok(Self { table, timeline, measures, missing: options.missing })
    }

    pub fn has(&self, measure: Measure) -> bool {
        self.slot(measure).is_some()
    }

    fn slot(&self, measure: Measure) -> Option<usize> {
        self.measures.iter().position(|&each| each == measure)
    }

    fn grid(&self, item: usize, within: Range<i64>) -> Result<Grid, String> {
        let slots: Vec<_> = (0..self.measures.len()).collect();
        Grid::new(&self.table, &self.timeline, item, within, &slots)
    }

    /// From the item's first number to the period before now.
    pub fn history(&self, item: usize) -> Result<HistoryRequest, String> {
        let grid = self.grid(item, i64::MIN..0)?;
        let Some(first) = grid.periods.clone().find(|&period| grid.get(0, period).is_some()) else {
            let place = self.table.heading.place(self.table.ids.rows[item], None);
            let now = self.timeline.name(0);
            return Err(format!(
                "{place}: the item has no sales before {now}; give it a forecast instead"
            ));
        };
        let (mut sales, mut in_stock) = (Vec::new(), Vec::new());
        for period in first..0 {
            let is_out =
                self.slot(Measure::InStock).is_some_and(|at| grid.get(at, period) == Some(0.0));
            let sold = grid.get(0, period);
            if sold.is_none() && !is_out && self.missing.is_none() {
                let gap = missing(&self.table, &self.timeline, item, 0, period);
                return Err(format!(
                    "{gap}; pass --missing-sales zero if nothing sold, or --missing-sales unknown"
                ));
            }
            sales.push(sold.unwrap_or(0.0));
            in_stock.push(!is_out && (sold.is_some() || self.missing == Some(MissingSales::Zero)));
        }
        let in_stock = in_stock.contains(&false).then_some(in_stock);
        Ok(HistoryRequest { sales, in_stock, ..HistoryRequest::default() })
    }

    /// A measure from now to the table's end, if the table has it.
    pub fn later(&self, item: usize, measure: Measure) -> Result<Option<Vec<f64>>, String> {
        let Some(slot) = self.slot(measure) else { return Ok(None) };
        let grid = self.grid(item, 0..i64::MAX)?;
        let is_zero = match measure {
            Measure::Sales => self.missing == Some(MissingSales::Zero),
            _ => measure != Measure::ClosingStock,
        };
        let value = |period| {
            grid.get(slot, period).or(is_zero.then_some(0.0)).ok_or_else(|| {
                let gap = missing(&self.table, &self.timeline, item, slot, period);
                format!("{gap}; a replay needs every period")
            })
        };
        (0..=self.timeline.span().1).map(value).collect::<Result<_, _>>().map(Some)
    }
}
