//! Policies, from `--policy` and from the levels in the items table.

use crate::api::simulations::{PolicyRequest, PolicySettingsRequest, PolicyType};
use crate::tables::fields::Kind::{Choice, Number, Text, YesOrNo};
use crate::tables::fields::{Field, Lines, slot};
use crate::tables::items::{ItemRow, Levels, METHODS};
use crate::tables::sheets::word;
use crate::tables::table::Mark;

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
pub const TYPE: Field<PolicyRequest> =
    Field::new(&["type"], slot!(PolicyRequest: kind), Choice(TYPES));
pub const OPTIONS: &[Field<PolicyRequest>] = &[
    Field::new(&["name"], slot!(PolicyRequest: name), Text),
    Field::new(&["supplier"], slot!(PolicyRequest: supplier), Text),
    Field::new(&["method"], slot!(PolicyRequest: method), Choice(METHODS)),
    Field::new(&["ignore_shelf_life"], slot!(PolicyRequest: ignore_shelf_life), YesOrNo),
];
pub const NUMBERS: &[Field<PolicyRequest>] = &[
    Field::new(&["min"], slot!(PolicyRequest: min), Number),
    Field::new(&["max"], slot!(PolicyRequest: max), Number),
    Field::new(&["reorder_point"], slot!(PolicyRequest: reorder_point), Number),
    Field::new(&["quantity"], slot!(PolicyRequest: quantity), Number),
    Field::new(&["level"], slot!(PolicyRequest: level), Number),
    Field::new(&["cover"], slot!(PolicyRequest: cover), Number),
    Field::new(&["robustness"], slot!(PolicyRequest: robustness), Number),
];

/// The columns that give an item its own levels, for each type of policy.
#[rustfmt::skip]
pub const LEVELS: &[(PolicyType, &[Field<ItemRow>])] = &[
    (PolicyType::MinMax, &[
        Field::new(&["min"], slot!(ItemRow: extra.levels.min_max?.min), Number),
        Field::new(&["max"], slot!(ItemRow: extra.levels.min_max?.max), Number),
    ]),
    (PolicyType::ReorderPoint, &[
        Field::new(&["reorder_point"], slot!(ItemRow: extra.levels.reorder_point?.reorder_point), Number),
        Field::new(&["reorder_quantity"], slot!(ItemRow: extra.levels.reorder_point?.quantity), Number),
    ]),
    (PolicyType::OrderUpTo, &[
        Field::new(&["order_up_to"], slot!(ItemRow: extra.levels.order_up_to?.level), Number),
    ]),
    (PolicyType::DaysOfCover, &[
        Field::new(&["cover"], slot!(ItemRow: extra.levels.days_of_cover?.cover), Number),
    ]),
];

/// Reads `min_max,min=10,max=40`. Without a `name`, that text is the policy's name.
pub fn parse_policy(text: &str) -> Result<PolicyRequest, String> {
    let mut parts = text.split(',').map(str::trim);
    let mut policy = PolicyRequest { name: text.into(), ..PolicyRequest::default() };
    TYPE.fill(&mut policy, &TYPE.kind.read(parts.next().unwrap_or_default(), &|| None)?);
    for part in parts {
        let (name, value) = part.split_once('=').unwrap_or((part, ""));
        let number = NUMBERS.iter().find(|field| field.is_called(name));
        let field = number.or_else(|| OPTIONS.iter().find(|field| field.name() == name.trim()));
        let field = field.ok_or_else(|| {
            let names: Vec<_> = OPTIONS.iter().chain(NUMBERS).map(Field::name).collect();
            format!("\"{part}\" is not NAME=VALUE for {}", names.join(", "))
        })?;
        field.fill(&mut policy, &field.kind.read(value.trim(), &|| Some(Mark::Point))?);
    }
    Ok(policy)
}

/// The engine comes last, so that it is compared with the present way of ordering. `past` is the
/// type that repeats what was done then, if that is known.
pub fn implied(
    lines: &Lines<ItemRow>,
    past: Option<PolicyType>,
    is_shared: bool,
) -> Vec<PolicyRequest> {
    let with_levels =
        LEVELS.iter().filter(|(_, fields)| fields.iter().all(|field| lines.has(field.name())));
    let kinds = past
        .into_iter()
        .chain(with_levels.map(|(kind, _)| *kind))
        .chain([PolicyType::Engine])
        .chain(is_shared.then_some(PolicyType::Joint));
    kinds.map(|kind| PolicyRequest { name: word(kind), kind, ..PolicyRequest::default() }).collect()
}

/// An item's levels for this policy, other than those that `--policy` gives to all.
pub fn settings(policy: &PolicyRequest, levels: &Levels) -> Option<PolicySettingsRequest> {
    let own = match policy.kind {
        PolicyType::MinMax => levels.min_max.as_ref(),
        PolicyType::ReorderPoint => levels.reorder_point.as_ref(),
        PolicyType::OrderUpTo => levels.order_up_to.as_ref(),
        PolicyType::DaysOfCover => levels.days_of_cover.as_ref(),
        _ => None,
    }?;
    let unless = |given: Option<f64>, own: Option<f64>| own.filter(|_| given.is_none());
    Some(PolicySettingsRequest {
        policy: policy.name.clone(),
        min: unless(policy.min, own.min),
        max: unless(policy.max, own.max),
        reorder_point: unless(policy.reorder_point, own.reorder_point),
        quantity: unless(policy.quantity, own.quantity),
        level: unless(policy.level, own.level),
        cover: unless(policy.cover, own.cover),
        ..PolicySettingsRequest::default()
    })
}
