//! The thesis's classification of inventory problems (2.3, table 2.2).
//!
//! A class is written as six fields between `||`, each with its sub-fields between `;`, such as
//! `1;φ;φ||0;D||S;B;φ||C||D;U||S;S;M`. A φ is a sub-field that does not apply or is not known.

mod of_item;
mod text;
mod values;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use values::*;

/// A class of problems. What is left out does not apply or is not known. It displays as its notation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ProblemClass {
    /// Field 1: the supply chain network.
    #[serde(default)]
    pub network: ClassNetwork,
    /// Field 2: temporal aspects.
    #[serde(default)]
    pub time: ClassTime,
    /// Field 3: customers and other external factors.
    #[serde(default)]
    pub customers: ClassCustomers,
    /// Field 4: what is optimised.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<ClassObjective>,
    /// Field 5: internal control measures.
    #[serde(default)]
    pub control: ClassControl,
    /// Field 6: the problem's parameters.
    #[serde(default)]
    pub parameters: ClassParameters,
}

/// The supply chain network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassNetwork {
    /// How many levels hold stock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub echelons: Option<ClassEchelons>,
    /// How several echelons are linked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure: Option<ClassStructure>,
    /// Another source of stock than an order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub special_measure: Option<ClassSpecialMeasure>,
}

/// Temporal aspects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassTime {
    /// The delay from order to delivery.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lead_time: Option<ClassLeadTime>,
    /// Whether time passes in periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub axis: Option<ClassTimeAxis>,
}

/// Customers and other external factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassCustomers {
    /// Whether demand is known, or else keeps its distribution over time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<ClassDemand>,
    /// What happens to demand that finds no stock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortage: Option<ClassShortage>,
    /// The kind of service target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_level: Option<ClassServiceLevel>,
}

/// Internal control measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassControl {
    /// When orders can be placed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<ClassPolicy>,
    /// The packs in which they come.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lot_size: Option<ClassLotSize>,
}

/// The problem's parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassParameters {
    /// Whether items are planned together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub items: Option<ClassItems>,
    /// Whether there is a supplier to choose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suppliers: Option<ClassSuppliers>,
    /// Whether more than one period is planned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<ClassHorizon>,
}

impl ProblemClass {
    /// What all the problems that this service solves have in common.
    pub(crate) fn one_location() -> Self {
        let mut class = Self { objective: Some(ClassObjective::Cost), ..Self::default() };
        class.network.echelons = Some(ClassEchelons::Single);
        class.time.axis = Some(ClassTimeAxis::Discrete);
        class
    }
}
