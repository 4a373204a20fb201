//! Validates a policy, and fits it to an item.

use std::collections::HashSet;

use super::accounting::periods_in_words;
use super::item::ItemCheck;
use super::validate::unknown;
use super::{PolicyRequest, PolicySettingsRequest, PolicyType, SimulationItemRequest};
use crate::api::faults::{At, excerpt, number};
use crate::api::limits;
use crate::api::network::places::check_method;
use crate::api::orders::OrderRequest;
use crate::api::orders::check::Check;
use crate::inventory::{Item, Supplier};
use crate::simulation::{ItemPolicy, OrderRule, SimulationWarning, SimulationWarningCode};
use crate::wording;

/// The levels that a policy and an item's settings can both give, with the least value of each.
const LEVELS: [(&str, f64); 6] = [
    ("min", -limits::QUANTITY),
    ("max", 0.0),
    ("reorder_point", -limits::QUANTITY),
    ("quantity", 0.000_001),
    ("level", 0.0),
    ("cover", 0.0),
];
type Levels = [Option<f64>; LEVELS.len()];

impl PolicyType {
    pub(super) fn calls_engine(self) -> bool {
        matches!(self, Self::Engine | Self::Joint | Self::Network)
    }

    /// Its name, and the fields that it takes.
    fn form(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Engine => (
                "engine",
                &["method", "robustness", "ignore_shelf_life", "warehouse_service_level"],
            ),
            Self::Joint => ("joint", &["method", "ignore_shelf_life"]),
            Self::Network => ("network", &["method", "ignore_shelf_life"]),
            Self::MinMax => ("min_max", &["min", "max", "supplier"]),
            Self::ReorderPoint => ("reorder_point", &["reorder_point", "quantity", "supplier"]),
            Self::OrderUpTo => ("order_up_to", &["level", "supplier"]),
            Self::DaysOfCover => ("days_of_cover", &["cover", "supplier"]),
            Self::FixedOrders => ("fixed_orders", &["fixed_orders", "supplier"]),
            Self::Recorded => ("recorded", &["supplier"]),
        }
    }

    /// Checks the levels' ranges, and that they and the `others` that are given belong to this type.
    fn check_fields(self, at: At, levels: Levels, others: &[(&str, bool)], check: &mut Check) {
        for ((name, least), level) in LEVELS.into_iter().zip(levels) {
            let most = if name == "cover" { limits::PERIODS as f64 } else { limits::QUANTITY };
            check.faults.range(at.field(name), level.unwrap_or(least), least..=most);
        }
        let (kind, fields) = self.form();
        let given = LEVELS.iter().zip(levels).map(|((name, _), level)| (*name, level.is_some()));
        for (name, is_given) in given.chain(others.iter().copied()) {
            if is_given && !fields.contains(&name) && check.faults.is_sound(at.field("type")) {
                check.conflict(
                    at.field(name),
                    format_args!(
                        "{name} is not for a policy of type {kind}; remove it, or change the type"
                    ),
                );
            }
        }
    }
}

impl PolicySettingsRequest {
    fn levels(&self) -> Levels {
        [self.min, self.max, self.reorder_point, self.quantity, self.level, self.cover]
    }
}

impl SimulationItemRequest {
    pub(super) fn check_settings(&self, policies: &[PolicyRequest], this: &mut ItemCheck) {
        let (item_at, check) = (this.at, &mut this.check);
        let (at, all) =
            (item_at.field("policy_settings"), self.policy_settings.as_deref().unwrap_or_default());
        if !check.faults.length(at, all.len(), 0..=limits::POLICIES) {
            return;
        }
        let mut seen = HashSet::new();
        for (index, settings) in all.iter().enumerate() {
            let at = at.index(index);
            if !check.faults.unique_id(at.field("policy"), &settings.policy, &mut seen) {
                continue;
            }
            let others = [
                ("supplier", settings.supplier.is_some()),
                ("fixed_orders", settings.fixed_orders.is_some()),
            ];
            let names = policies.iter().map(|policy| policy.name.as_str());
            match policies.iter().find(|policy| policy.name == settings.policy) {
                Some(policy) => policy.kind.check_fields(at, settings.levels(), &others, check),
                None => {
                    unknown(at.field("policy"), &settings.policy, "policy", names, check.faults)
                }
            }
        }
    }
}

/// A policy with one item's settings for it.
struct Fitting<'a> {
    policy: &'a PolicyRequest,
    at_policy: At<'a>,
    settings: Option<&'a PolicySettingsRequest>,
    /// Where the settings are, or would be.
    at_settings: At<'a>,
}

impl PolicyRequest {
    fn levels(&self) -> Levels {
        [self.min, self.max, self.reorder_point, self.quantity, self.level, self.cover]
    }

    pub(super) fn check(&self, at: At, check: &mut Check) {
        let others = [
            ("method", self.method.is_some()),
            ("robustness", self.robustness.is_some()),
            ("ignore_shelf_life", self.ignore_shelf_life == Some(true)),
            ("warehouse_service_level", self.warehouse_service_level.is_some()),
            ("supplier", self.supplier.is_some()),
        ];
        self.kind.check_fields(at, self.levels(), &others, check);
        if let Some(level) = self.warehouse_service_level {
            check.faults.range(at.field("warehouse_service_level"), level, 0.01..=0.999);
        }
    }

    /// `order` is the item's order request; an engine policy sets its method.
    pub(super) fn for_item(
        &self,
        index: usize,
        request: &SimulationItemRequest,
        order: &mut OrderRequest,
        item: &Item,
        this: &mut ItemCheck,
    ) -> Option<ItemPolicy> {
        let (policies, at) = (At::Root.field("policies"), this.at);
        let (at_policy, list) = (policies.index(index), at.field("policy_settings"));
        // A policy's fault is given once, not for every item.
        this.check.faults.is_sound(at_policy).then_some(())?;
        let own = request
            .policy_settings
            .iter()
            .flatten()
            .enumerate()
            .find(|(_, own)| own.policy == self.name);
        let at_settings = own.map_or(list, |(place, _)| list.index(place));
        let fitting =
            Fitting { policy: self, at_policy, settings: own.map(|(_, own)| own), at_settings };
        let supplier = fitting.supplier(item, &mut this.check)?;
        let steps = |units: f64| item.step.steps(units);
        let ignores_shelf_life = self.ignore_shelf_life == Some(true) && item.shelf_life.is_some();
        let rule = match self.kind {
            PolicyType::Engine | PolicyType::Joint | PolicyType::Network => {
                (order.method, order.robustness) = match self.method {
                    Some(method) => (Some(method), self.robustness),
                    None => (request.method, self.robustness.or(request.robustness)),
                };
                let is_policys = self.method.is_some() || self.robustness.is_some();
                let at_method = if is_policys { at_policy } else { at };
                if this.shared.has_networks {
                    check_method(at_method, order.method, this.check.faults);
                    this.check.faults.is_sound(at_method.field("method")).then_some(())?;
                }
                if self.kind == PolicyType::Joint {
                    this.shared.terms.check_method(order, at_method, this.check.faults)?;
                }
                let keeping = ignores_shelf_life.then(|| item.clone().without_shelf_life());
                let item = keeping.as_ref().unwrap_or(item);
                let options = order.options_for(item, at_method, at, &mut this.check)?;
                match self.kind {
                    PolicyType::Joint => OrderRule::Joint(options),
                    PolicyType::Network => OrderRule::Network(options),
                    _ => OrderRule::Engine(options),
                }
            }
            PolicyType::MinMax => {
                let [min, max] = fitting.levels(["min", "max"], this)?;
                if min > max {
                    let at = if own.is_some() { at_settings } else { at_policy };
                    let [min, max] = [min, max].map(number);
                    this.check.conflict(
                        at.field("min"),
                        format_args!("min ({min}) is above max ({max}); lower min or raise max"),
                    );
                }
                OrderRule::MinMax { min: steps(min), max: steps(max) }
            }
            PolicyType::ReorderPoint => {
                let [point, quantity] =
                    fitting.levels(["reorder_point", "quantity"], this)?.map(steps);
                OrderRule::ReorderPoint { point, quantity }
            }
            PolicyType::OrderUpTo => {
                let [level] = fitting.levels(["level"], this)?.map(steps);
                OrderRule::MinMax { min: level, max: level }
            }
            PolicyType::DaysOfCover => OrderRule::Cover(fitting.levels(["cover"], this)?[0]),
            PolicyType::FixedOrders => {
                OrderRule::Fixed(fitting.fixed_orders(request, &item.suppliers[supplier], this)?)
            }
            PolicyType::Recorded if request.recorded.is_some() => OrderRule::Recorded,
            PolicyType::Recorded => {
                return fitting.missing(at.field("recorded"), "send the item's past", this);
            }
        };
        Some(ItemPolicy { rule, supplier, ignores_shelf_life })
    }
}

impl Fitting<'_> {
    fn missing<T>(&self, at: At, remedy: &str, this: &mut ItemCheck) -> Option<T> {
        let (name, policy) = (at.name(), excerpt(&self.policy.name, 60));
        this.check.missing(
            at,
            format_args!("{name} is missing, and the policy {policy:?} needs it; {remedy}"),
        );
        None
    }

    /// The item's own levels, or else the policy's.
    fn levels<const N: usize>(&self, names: [&str; N], this: &mut ItemCheck) -> Option<[f64; N]> {
        let own = self.settings.map(PolicySettingsRequest::levels).unwrap_or_default();
        let found = names.map(|name| {
            let place = LEVELS.iter().position(|(level, _)| *level == name)?;
            own[place].or(self.policy.levels()[place])
        });
        let absent: Vec<_> = (0..N).filter(|&k| found[k].is_none()).map(|k| names[k]).collect();
        let Some(first) = absent.first() else { return Some(found.map(Option::unwrap_or_default)) };
        let at = match (self.settings, this.shared.settled.contains(&self.policy.name)) {
            (Some(_), _) => self.at_settings.field(first),
            (None, true) => self.at_settings,
            (None, false) => self.at_policy.field(first),
        };
        let remedy = format!(
            "send {} in the policy, or in each item's policy_settings",
            wording::list(absent.iter().map(|&name| name.into()).collect())
        );
        self.missing(at, &remedy, this)
    }

    fn supplier(&self, item: &Item, check: &mut Check) -> Option<usize> {
        let (at, id) = match self.settings.and_then(|own| own.supplier.as_ref()) {
            Some(id) => (self.at_settings, id),
            None => match &self.policy.supplier {
                Some(id) => (self.at_policy, id),
                None => return Some(0),
            },
        };
        let ids = || item.suppliers.iter().map(|supplier| supplier.id.as_str());
        ids().position(|known| known == id).or_else(|| {
            unknown(
                at.field("supplier"),
                id,
                "supplier, for at least one item, called",
                ids(),
                check.faults,
            );
            None
        })
    }

    /// They are placed as given, so that a plan can be scored even if the supplier would object.
    fn fixed_orders(
        &self,
        request: &SimulationItemRequest,
        supplier: &Supplier,
        this: &mut ItemCheck,
    ) -> Option<Vec<i64>> {
        let own = self.settings.and_then(|own| own.fixed_orders.as_ref());
        let holder = if own.is_some() { self.at_settings } else { this.at };
        let at = holder.field("fixed_orders");
        this.check.faults.is_sound(at).then_some(())?;
        let Some(given) = own.or(request.fixed_orders.as_ref()) else {
            return self.missing(at, "send the quantity to order in each period", this);
        };
        this.check.same_length(at, given.len(), this.shared.periods, "period").then_some(())?;
        let whole = |(period, &units)| this.check.whole_quantity(at.index(period), units, 0);
        let orders: Vec<_> = given.iter().enumerate().map(whole).collect();
        let is_refused = |&period: &usize| {
            let quantity = orders[period];
            quantity > 0
                && (supplier.round_up(quantity) != quantity
                    || !supplier.schedule.takes_orders(period))
        };
        if let Some(when) = periods_in_words((0..orders.len()).filter(is_refused)) {
            let message = format!(
                "fixed_orders break the packs, limits or order days of {} in {when}; they are placed as given",
                supplier.id
            );
            let warning = SimulationWarning::new(SimulationWarningCode::TermsBroken, message);
            this.warnings.push(warning.of_policy(&self.policy.name));
        }
        Some(orders)
    }
}
