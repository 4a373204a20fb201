//! Policies, from `--policy` and from the levels in the items table.

use serde_json::{Value, json};

use crate::tables::fields::Kind::{Choice, Number, Text};
use crate::tables::fields::{Field, Lines};
use crate::tables::items::METHODS;
use crate::tables::table::{Mark, simplified};

const TYPES: &[&str] = &[
    "engine",
    "joint",
    "min_max",
    "reorder_point",
    "order_up_to",
    "days_of_cover",
    "fixed_orders",
    "recorded",
];
const NUMBERS: &[&str] =
    &["min", "max", "reorder_point", "quantity", "level", "cover", "robustness"];

/// An item's own levels. Each pointer has the policy's type and the name of its setting.
pub const LEVELS: &[Field] = &[
    Field::new(&["min"], "/extra/levels/min_max/min", Number),
    Field::new(&["max"], "/extra/levels/min_max/max", Number),
    Field::new(&["reorder_point"], "/extra/levels/reorder_point/reorder_point", Number),
    Field::new(&["reorder_quantity"], "/extra/levels/reorder_point/quantity", Number),
    Field::new(&["order_up_to"], "/extra/levels/order_up_to/level", Number),
    Field::new(&["cover"], "/extra/levels/days_of_cover/cover", Number),
];

/// As the API takes it.
#[derive(Clone)]
pub struct Policy(pub Value);

impl Policy {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut parts = text.split(',').map(str::trim);
        let kind = Choice(TYPES).read(parts.next().unwrap_or_default(), &|| None)?;
        let mut policy = json!({"name": text, "type": kind});
        for part in parts {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            let number = NUMBERS.iter().find(|known| simplified(known) == simplified(name));
            let (name, kind) = match (name.trim(), number) {
                (_, Some(&known)) => (known, Number),
                ("name" | "supplier", _) => (name.trim(), Text),
                ("method", _) => ("method", Choice(METHODS)),
                _ => {
                    let names = NUMBERS.join(", ");
                    return Err(format!(
                        "\"{part}\" is not NAME=VALUE for name, supplier, method, {names}"
                    ));
                }
            };
            policy[name] = kind.read(value.trim(), &|| Some(Mark::Point))?;
        }
        Ok(Self(policy))
    }

    /// The engine comes last, so that it is compared with the present way of ordering. `past` is
    /// the type that repeats what was done then, if that is known.
    pub fn implied(lines: &Lines, past: Option<&str>, is_shared: bool) -> Vec<Self> {
        let has_levels = |kind: &&str| {
            let prefix = format!("/extra/levels/{kind}/");
            let mut fields =
                LEVELS.iter().filter(|field| field.pointer.starts_with(&prefix)).peekable();
            fields.peek().is_some() && fields.all(|field| lines.has(field.name()))
        };
        let kinds = past
            .into_iter()
            .chain(TYPES.iter().copied().filter(has_levels))
            .chain(["engine"])
            .chain(is_shared.then_some("joint"));
        kinds.map(|kind| Self(json!({"name": kind, "type": kind}))).collect()
    }

    /// An item's `levels` for this policy, other than those that `--policy` gives to all.
    pub fn settings(&self, levels: &Value) -> Option<Value> {
        let mut own = levels[self.0["type"].as_str()?].as_object()?.clone();
        own.retain(|name, _| self.0[name].is_null());
        own.insert("policy".into(), self.0["name"].clone());
        Some(own.into())
    }
}
