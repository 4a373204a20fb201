//! The fields that can make a request need more memory than its size suggests.

/// The field under which a batch parses all its items at once.
pub const POOLING: &[u8] = b"pool_seasonality";

/// What a field's value says about the work.
pub enum Effect {
    /// It is a number of periods that may all be held in memory.
    Periods,
    PeriodPerEntry,
    PeriodPerRow,
    /// Its numbers are kept as paths.
    Samples,
    /// The horizon may follow from the suppliers' terms, which are the effects below.
    History,
    /// It is a number of periods that an order waits or travels.
    Delay,
    DelayPerEntry,
    OrderPeriods,
    ClosedDays,
    WorkingDays,
    /// It may make the plan one by the day.
    Dated,
    /// It says how many days a period then has.
    PeriodLength,
    /// The forecast holds more periods than it was given with.
    Lengthening,
}

impl Effect {
    /// It holds wherever the name stands in a request.
    pub fn of(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"periods" | b"expires_in" => Self::Periods,
            b"mean" => Self::PeriodPerEntry,
            b"values" | b"probabilities" => Self::PeriodPerRow,
            b"samples" => Self::Samples,
            b"history" => Self::History,
            b"lead_time_days" | b"arrives_on" | b"due_on" | b"expires_on" | b"days" => Self::Dated,
            b"period" => Self::PeriodLength,
            b"repeat_last" | b"customer_orders" | b"shelf_life" => Self::Lengthening,
            b"lead_time" | b"review_period" | b"next_review_in" => Self::Delay,
            b"lead_time_probabilities" => Self::DelayPerEntry,
            b"order_periods" => Self::OrderPeriods,
            b"closed_dates" => Self::ClosedDays,
            b"working_weekdays" => Self::WorkingDays,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::Value;

    use super::*;
    use crate::server::spec;

    /// A schema's name, a field's name, and whether the estimate reads that field.
    type Field = (String, String, bool);

    /// Each schema's name is followed by a colon and its fields, with `*` before those that the
    /// estimate reads. A simulated item and a warehouse also have the fields of an order.
    fn reviewed() -> BTreeSet<Field> {
        let (mut fields, mut schema) = (BTreeSet::new(), "");
        for word in include_str!("reviewed.txt").split_whitespace() {
            if let Some(name) = word.strip_suffix(':') {
                schema = name;
                continue;
            }
            let heirs = ["SimulationItemRequest", "SimulationWarehouseRequest", "WarehouseRequest"];
            for schema in heirs.into_iter().filter(|_| schema == "OrderRequest").chain([schema]) {
                let name = word.trim_start_matches('*');
                fields.insert((schema.into(), name.into(), name != word));
            }
        }
        fields
    }

    /// Adds the fields of every schema that `part` refers to, however deep.
    fn collect(part: &Value, schemas: &Value, fields: &mut BTreeSet<Field>) {
        if let Some((_, schema)) = part["$ref"].as_str().and_then(|path| path.rsplit_once('/')) {
            for (name, inner) in schemas[schema]["properties"].as_object().into_iter().flatten() {
                let is_read = Effect::of(name.as_bytes()).is_some() || name.as_bytes() == POOLING;
                if fields.insert((schema.into(), name.clone(), is_read)) {
                    collect(inner, schemas, fields);
                }
            }
        }
        let members = part.as_object().into_iter().flat_map(|object| object.values());
        for inner in members.chain(part.as_array().into_iter().flatten()) {
            collect(inner, schemas, fields);
        }
    }

    #[test]
    fn every_field_of_every_request_has_been_reviewed_for_memory() {
        let (spec, mut fields) = (spec::document(), BTreeSet::new());
        for route in spec["paths"].as_object().unwrap().values() {
            collect(&route["post"]["requestBody"], &spec["components"]["schemas"], &mut fields);
        }
        let reviewed = reviewed();
        let [new, stale] = [&fields - &reviewed, &reviewed - &fields];
        assert!(
            new.is_empty() && stale.is_empty(),
            "Not in src/server/appetite/reviewed.txt: {new:?}. Only there: {stale:?}. If a field \
             can lengthen the horizon, or take far more memory than its text, give it an Effect \
             and list it with a *. Otherwise list its name alone."
        );
    }
}
