//! What a person should know about a forecast from a history.

use crate::api::faults::excerpt;
use crate::api::orders::check::Check;
use crate::demand::history::{History, LONG_SEASON, Model, Pattern};
use crate::order::WarningCode;
use crate::wording::{counted, figure, list};

/// A forecast from fewer periods than this comes with a warning.
const SHORT_HISTORY: usize = 8;
/// A peak is more than this many times the mean.
const PEAK: f64 = 2.0;
/// A warning names this many periods or events at most.
const MOST_NAMED: usize = 3;

/// Fits the forecaster, and warns of what it lacked, set aside or found odd.
pub(crate) fn fit(history: &History, check: &mut Check) -> Model {
    let model = history.fit();
    let found = [
        (WarningCode::ShortHistory, too_few_periods(history, &model)),
        (WarningCode::ShortHistory, unknown_events(history, &model.pattern)),
        (WarningCode::ShortHistory, unknown_price_effect(history, &model.pattern)),
        (WarningCode::ShortHistory, peak_seen_once(history, &model.pattern)),
        (WarningCode::UnusualSales, unusual_sales(history, &model)),
        (WarningCode::NoRecentSales, no_recent_sales(&model)),
    ];
    for (code, message) in found {
        if let Some(message) = message {
            check.warn(code, message);
        }
    }
    model
}

fn too_few_periods(history: &History, model: &Model) -> Option<String> {
    let used = model.periods_used;
    if !model.has_sales() {
        return Some("the history has no sales to learn from, so the forecast is no demand; for a new item, send expected_sales".into());
    }
    (used < SHORT_HISTORY).then(|| match history.expected_sales {
        Some(_) => format!(
            "the forecast is rough, as it rests on expected_sales and {} of sales",
            counted(used, "period")
        ),
        None => format!(
            "the forecast is rough, as it rests on {used} of the {SHORT_HISTORY} or more periods that it needs; send a longer history in which the item was listed and in stock"
        ),
    })
}

fn unknown_events(history: &History, pattern: &Pattern) -> Option<String> {
    let unknown = (history.events.iter().zip(&pattern.event_factors))
        .filter(|(event, factor)| {
            factor.is_none()
                && event.periods.last().is_some_and(|&last| last >= history.sales.len())
        })
        .map(|(event, _)| format!("{:?}", excerpt(&event.name, 60)));
    let names = named(unknown)?;
    Some(format!(
        "no past sales show the effect of {names}, so the forecast assumes none; send a factor, or pool with items that have had it"
    ))
}

fn unknown_price_effect(history: &History, pattern: &Pattern) -> Option<String> {
    let mut coming = history.prices.iter().skip(history.sales.len());
    (pattern.price_elasticity.is_none() && coming.any(|&price| Some(price) != pattern.usual_price))
        .then(|| {
            format!(
                "no past sales show the effect of a change of price, so the forecast assumes an elasticity of {}; send price_elasticity, or pool with items whose price has changed",
                Pattern::USUAL_ELASTICITY
            )
        })
}

/// A group's one-off, such as a panic, looks just like this until a second cycle is seen.
fn peak_seen_once(history: &History, pattern: &Pattern) -> Option<String> {
    let (sales, length) = (&history.sales, pattern.season.len());
    let mean = sales.iter().sum::<f64>() / sales.len().max(1) as f64;
    let peaks = (0..length).filter(|_| length >= LONG_SEASON).filter_map(|period| {
        let entry = (sales.len() + period).checked_sub(length).filter(|&entry| entry < length)?;
        (pattern.season[period] > PEAK && sales[entry] > PEAK * mean)
            .then(|| format!("sales[{entry}] in period {period}"))
    });
    let peaks = named(peaks)?;
    Some(format!(
        "the season repeats a peak that the sales show only once: {peaks}; if it will not come back, send it in events"
    ))
}

fn unusual_sales(history: &History, model: &Model) -> Option<String> {
    let entry = |&t: &usize| format!("sales[{t}] ({})", figure(history.sales[t]));
    let entries = named(model.set_aside.iter().rev().map(entry))?;
    Some(format!(
        "the level leaves out unusually high sales in {}: {entries}; if they had a known cause, send it in events",
        counted(model.set_aside.len(), "period")
    ))
}

fn no_recent_sales(model: &Model) -> Option<String> {
    Some(format!(
        "the item seems to have stopped selling, as nothing was sold in its last {} with stock; if it was out of stock, say so in in_stock",
        counted(model.stopped_for()?, "period")
    ))
}

/// The first few in words, and how many more there are. `None` if there are none.
fn named(mut all: impl Iterator<Item = String>) -> Option<String> {
    let mut names: Vec<_> = all.by_ref().take(MOST_NAMED).collect();
    names.extend(Some(all.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    (!names.is_empty()).then(|| list(names))
}
