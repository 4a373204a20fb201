//! An item's shelf life, from the columns of its rows. Each row is about what its supplier delivers.

use super::{Item, ItemRow, Items};
use crate::PeriodLength;
use crate::tables::demand::{Timeline, length_name};
use crate::tables::fields::{Line, Lines};
use crate::tables::table::{Reading, is_among, simplified};

/// In the order in which they count, where a row has several.
const NAMES: [&str; 4] = ["shelf_life", "shelf_life_days", "shelf_life_weeks", "shelf_life_months"];
const DAYS_A_MONTH: f64 = 365.0 / 12.0;

/// A length of time in the form that is quickest to plan: days only where whole periods will not do.
#[derive(Clone, Copy, PartialEq)]
struct Length {
    periods: Option<i64>,
    days: Option<i64>,
}

impl Items {
    /// The item's life is that of the first row that has one. Returns a note if waste is valued at
    /// `unit_cost`.
    pub(super) fn add_shelf_life(
        &self,
        item: &Item,
        row: &mut ItemRow,
    ) -> Result<Option<String>, String> {
        let lives = item.lines.iter().map(|&line| self.life(item, &self.lines.all[line]));
        let lives: Vec<_> = lives.collect::<Result<_, _>>()?;
        let Some(&usual) = lives.iter().flatten().next() else { return Ok(None) };
        let own = row.order.shelf_life.get_or_insert_default();
        (own.periods, own.days) = (usual.periods, usual.days);
        own.newest_first_share = row.life.newest_first_share;
        row.order.costs.disposal = row.life.disposal;
        let suppliers = row.order.suppliers.as_deref_mut().unwrap_or_default();
        for (supplier, life) in suppliers.iter_mut().zip(lives) {
            if let Some(life) = life.filter(|life| *life != usual) {
                let own = supplier.shelf_life.get_or_insert_default();
                (own.periods, own.days) = (life.periods, life.days);
            }
        }
        // Without a price, throwing away would be free.
        let is_priced =
            suppliers.iter().any(|each| each.unit_price.is_some() || each.price_breaks.is_some());
        let cost = row.extra.accounting.as_ref().and_then(|accounting| accounting.unit_cost);
        let Some(cost) = cost.filter(|&cost| !is_priced && cost > 0.0) else { return Ok(None) };
        suppliers.iter_mut().for_each(|supplier| supplier.unit_price = Some(cost));
        Ok(Some(format!("a wasted unit is taken to cost its unit_cost, {cost}")))
    }

    fn life(&self, item: &Item, line: &Line<ItemRow>) -> Result<Option<Length>, String> {
        let life = self.row_of(line).life;
        let Timeline { calendar, length, .. } = self.demand_of(item).timeline();
        let whole_months = life.months.filter(|months| months.fract() == 0.0);
        let (periods, days) = match (life.periods, life.days, life.weeks, life.months) {
            (Some(periods), ..) => (Some(periods), None),
            (_, Some(days), ..) => (None, Some(days)),
            (_, _, Some(weeks), _) => (None, Some((weeks * 7.0) as i64)),
            (.., Some(months))
                if whole_months.is_some() && *length == Some(PeriodLength::Month) =>
            {
                (Some(months as i64), None)
            }
            (.., Some(months)) => (None, Some((months * DAYS_A_MONTH) as i64)),
            _ => return Ok(None),
        };
        let refuse = |why: &str| Err(format!("{}: {why}", self.place_of_life(line)));
        let periods = match (days, length) {
            _ if periods.or(days) < Some(1) => {
                return refuse("a shelf life must be 1 or more; for goods that keep, give none");
            }
            (None, _) => periods,
            (Some(days), Some(PeriodLength::Day)) => Some(days),
            (Some(days), Some(PeriodLength::Week)) if days % 7 == 0 => Some(days / 7),
            _ if calendar.is_some() => return Ok(Some(Length { periods: None, days })),
            _ => return refuse(super::terms::NO_DATES),
        };
        Ok(Some(Length { periods, days: None }))
    }

    /// The cell or flag that gives the item's life.
    pub(super) fn place_of_usual_life(&self, item: &Item) -> String {
        let mut lines = item.lines.iter().map(|&line| &self.lines.all[line]);
        let given = lines.find(|line| self.name_of_life(line).is_some());
        self.place_of_life(given.unwrap_or(&self.lines.all[item.lines[0]]))
    }

    pub(super) fn place_of_life(&self, line: &Line<ItemRow>) -> String {
        let name = self.name_of_life(line).unwrap_or(NAMES[0]);
        self.lines.place(line, &format!("/supplier/{name}"))
    }

    pub(super) fn name_of_life(&self, line: &Line<ItemRow>) -> Option<&'static str> {
        let own = NAMES.into_iter().find(|name| line.get(name).is_some());
        own.or(NAMES.into_iter().find(|name| self.lines.wanted.has_default(name)))
    }
}

/// ERPs count a shelf life in days, and the API in periods. A title without a unit may be either.
pub fn check_unit(
    lines: &Lines<ItemRow>,
    timeline: &Timeline,
    reading: &Reading,
) -> Result<(), String> {
    let heading = &lines.heading;
    let Some(column) = lines.column(NAMES[0]) else { return Ok(()) };
    let (file, title) = (&heading.file, heading.list([column]));
    let is_unit = |at: &usize| {
        let name = simplified(&heading.names[*at]);
        ["lifeunit", "lifeuom", "periodind"].iter().any(|sign| name.contains(sign))
    };
    if let Some(unit) = (0..heading.names.len()).find(is_unit) {
        let unit = heading.list([unit]);
        return Err(format!(
            "{file}: {title} seems to be in the units of {unit}, which is not read; give every life in days, and pass --ignore-column {unit}"
        ));
    }
    let is_settled =
        reading.has_chosen(NAMES[0]) || is_among(&heading.names[column], &["shelf_life_periods"]);
    match timeline.length.filter(|&length| length != PeriodLength::Day && !is_settled) {
        None => Ok(()),
        Some(length) => Err(format!(
            "{file}: does {title} count days or {name}s? For days, pass --column shelf_life_days={title}; for {name}s, --column shelf_life={title}",
            name = length_name(length)
        )),
    }
}
