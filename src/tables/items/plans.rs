//! The tables of events and of prices. A row without an id is about every item.

use std::collections::{HashMap, HashSet};

use super::matching::Lookalikes;
use super::{Item, ItemFiles};
use crate::api::limits;
use crate::tables::Input;
use crate::tables::demand::{Drivers, Timeline};
use crate::tables::fields::Kind::{Date, Number, Text, Whole};
use crate::tables::fields::{Field, Line, Lines, Wanted, slot};
use crate::tables::table::Reading;
use crate::tables::table::key::Key;
use crate::wording::counted;

#[derive(Default)]
pub struct Plan {
    name: String,
    date: Option<String>,
    end_date: Option<String>,
    starts_in: Option<i64>,
    factor: Option<f64>,
    price: f64,
}

#[rustfmt::skip]
pub(in crate::tables) const START: &[Field<Plan>] = &[
    Field::new(&["date", "start_date", "start", "from", "valid_from", "ds"], slot!(Plan: date), Date).required().or(&["starts_in"]),
    Field::new(&["starts_in"], slot!(Plan: starts_in), Whole),
];
#[rustfmt::skip]
pub(in crate::tables) const EVENT: &[Field<Plan>] = &[
    Field::new(&["event", "event_name", "promotion", "holiday"], slot!(Plan: name), Text).required().spelled(&["campaign", "name"]),
    Field::new(&["end_date", "end", "to", "until", "valid_to"], slot!(Plan: end_date), Date),
    Field::new(&["factor"], slot!(Plan: factor), Number).signs(&["lift", "effect", "multiplier"]),
];
#[rustfmt::skip]
pub(in crate::tables) const PRICE: &[Field<Plan>] = &[
    Field::new(&["price", "selling_price", "sell_price", "retail_price"], slot!(Plan: price), Number).required(),
];
/// A price holds until the next, so a table with one of these means something else.
const ENDS: &[&str] = EVENT[1].names;

/// By id. Those of every item have the empty one.
pub type Plans = HashMap<String, Drivers>;

/// Any item's forecast may depend on any row, so a fault in one stops the run.
pub fn read(
    files: &ItemFiles,
    items: &[Item],
    timeline: &Timeline,
    reading: &Reading,
) -> Result<Plans, String> {
    let (mut plans, mut cells) = (Plans::new(), 0);
    if let Some(input) = &files.events {
        let lines = read_lines(input, EVENT, items, reading)?;
        for line in &lines.all {
            let plan = lines.build(line)?;
            let first = start(&plan, &lines, line, timeline)?;
            let end = plan.end_date.as_ref().map(|date| period_of(date, &lines, line, timeline));
            let last = end.transpose()?.unwrap_or(first);
            if last < first || plan.end_date.is_some() && plan.end_date < plan.date {
                return Err(format!(
                    "{}: the event ends before it starts; correct it",
                    lines.place(line, "/end_date")
                ));
            }
            let reach = limits::HISTORY as i64;
            let periods = first.max(-reach)..last.min(reach) + 1;
            cells += periods.clone().count() as u64;
            reading
                .limits
                .check_cells(cells)
                .map_err(|why| format!("{}: {why}", lines.heading.file))?;
            let event =
                plans.entry(line.id.clone()).or_default().events.entry(plan.name).or_default();
            event.periods.extend(periods);
            if plan.factor.is_some_and(|factor| *event.factor.get_or_insert(factor) != factor) {
                return Err(format!(
                    "{}: an earlier row gives this event another factor; make them agree, or rename one",
                    lines.place(line, "/factor")
                ));
            }
        }
    }
    if let Some(input) = &files.prices {
        let lines = read_lines(input, PRICE, items, reading)?;
        if let Some(column) = lines.heading.best(ENDS) {
            let (file, title) = (&lines.heading.file, lines.heading.list([column]));
            return Err(format!(
                "{file}: a price holds until the next, and {title} is not read; give a row for each change, and pass --ignore-column {title}"
            ));
        }
        let mut all = lines
            .all
            .iter()
            .map(|line| Ok((lines.build(line)?, line)))
            .collect::<Result<Vec<_>, String>>()?;
        // Of two changes in one period, the later holds.
        all.sort_by(|a, b| a.0.date.cmp(&b.0.date));
        for (plan, line) in all {
            if plan.price <= 0.0 {
                return Err(format!(
                    "{}: a price must be above 0; correct it",
                    lines.place(line, "/price")
                ));
            }
            let period = start(&plan, &lines, line, timeline)?;
            plans.entry(line.id.clone()).or_default().prices.insert(period, plan.price);
        }
    }
    Ok(plans)
}

fn read_lines(
    input: &Input,
    fields: &'static [Field<Plan>],
    items: &[Item],
    reading: &Reading,
) -> Result<Lines<Plan>, String> {
    let wanted = Wanted { may_lack_id: true, ..Wanted::new(&[fields, START]) };
    let table = wanted.open(input, &[], reading)?;
    let ids: HashSet<_> = items.iter().map(|item| item.id.as_str()).collect();
    let key = Key::find(&table.heading)?.or_better(&table, |id| ids.contains(id), false, reading);
    let mut lines = Lines::read(&table, &key, wanted, reading)?;
    if let Some(stray) = lines.strays.first() {
        return Err(stray.clone());
    }
    let is_known = |line: &Line<Plan>| line.id.is_empty() || ids.contains(line.id.as_str());
    let (lookalikes, count) = (Lookalikes::among(ids.iter().copied()), lines.all.len());
    let is_foreign = !lines.all.iter().any(is_known);
    if let Some(line) =
        lines.all.iter().find(|line| !is_known(line) && (is_foreign || lookalikes.has(&line.id)))
    {
        let remedy = lookalikes.remedy(&line.id, "give the items' ids, or none for all items");
        return Err(format!(
            "{}: the items have no \"{}\"; {remedy}",
            lines.place(line, ""),
            line.id
        ));
    }
    lines.all.retain(is_known);
    if lines.all.len() < count {
        let rows = counted(count - lines.all.len(), "row");
        reading.note(format_args!("{}: passed over {rows} of other items", lines.heading.file));
    }
    Ok(lines)
}

fn start(
    plan: &Plan,
    lines: &Lines<Plan>,
    line: &Line<Plan>,
    timeline: &Timeline,
) -> Result<i64, String> {
    match &plan.date {
        Some(date) => period_of(date, lines, line, timeline),
        None => Ok(plan.starts_in.unwrap_or(0)),
    }
}

fn period_of(
    date: &str,
    lines: &Lines<Plan>,
    line: &Line<Plan>,
    timeline: &Timeline,
) -> Result<i64, String> {
    let period =
        timeline.calendar.zip(date.parse().ok()).map(|(calendar, date)| calendar.period_of(date));
    period.ok_or_else(|| {
        format!(
            "{}: the sales have no dates to compare this with; pass --start DATE and --period",
            lines.place(line, "/date")
        )
    })
}
