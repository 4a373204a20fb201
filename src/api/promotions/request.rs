//! The request of every promotion route.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use utoipa::ToSchema;

use crate::promotion::{
    PromotionCriticality, PromotionGreedyRule, PromotionMethod, PromotionObjective,
};

/// A promotion: the packs on offer and each store's demand. One body serves all three routes.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionRequest {
    /// Your name for the request, repeated in the reply.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_length = 1, max_length = 256)]
    pub id: Option<String>,
    /// What to minimise. Default `leftover`. The frontier always trades lost sales against leftover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<PromotionObjective>,
    /// The packs that can be ordered. A single unit is a pack of one.
    #[schema(min_items = 1, max_items = 100_000)]
    pub packs: Vec<PromotionPack>,
    /// The stores. Stores times (items plus entries in all `contents`) may be at most 20 million.
    #[schema(min_items = 1, max_items = 10_000)]
    pub stores: Vec<PromotionStore>,
    /// Criticality and prices, for the items that have them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 100_000)]
    pub items: Option<Vec<PromotionItem>>,
    /// A relative weight for each scenario, 0 to 1e12. Default: equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 1000)]
    pub scenario_weights: Option<Vec<f64>>,
    /// The targets of items that have none of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_levels: Option<PromotionServiceLevels>,
    /// The most expected leftover over all stores, in units. It also ends the frontier.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e15)]
    pub max_leftover: Option<f64>,
    /// Added to the objective for each pack: in units for `lost_sales`, in money for `cost`. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub pack_penalty: Option<f64>,
    /// The most pack types that may bring one item to one store. Default: no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 100_000)]
    pub max_pack_types_per_item: Option<i64>,
    /// How to find the plan. Default `auto`, which is the only method of the frontier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<PromotionMethod>,
    /// The first plan of `greedy` and `igsh`. Default `gh2`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub greedy_rule: Option<PromotionGreedyRule>,
    /// For `igsh`: the packs that one perturbation adds (theta). Default 5.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 100)]
    pub perturbation_size: Option<i64>,
    /// For `igsh`: the perturbations in one round (gamma). Default 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 1000)]
    pub perturbation_count: Option<i64>,
    /// How long to search, in milliseconds. Default 10000.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 3_600_000)]
    pub time_limit_ms: Option<i64>,
    /// For the random choices of a search. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 9_007_199_254_740_991_i64)]
    pub seed: Option<i64>,
    /// How much to explain. Default `summary`. It never changes the plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<PromotionExplain>,
    /// For the frontier: how many plans to look for. Default 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 2, maximum = 100)]
    pub points: Option<i64>,
    /// For the frontier: whether each point carries its plan. Default false. Points times stores
    /// times packs may then be at most 10 million.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub include_plans: Option<bool>,
}

impl PromotionRequest {
    /// A promotion of these packs in these stores.
    pub fn new(packs: Vec<PromotionPack>, stores: Vec<PromotionStore>) -> Self {
        Self { packs, stores, ..Self::default() }
    }
}

/// `none` gives packs and totals. `summary` adds the explanation and about 10,000 items, shared
/// equally among the stores: those with the most leftover. `full` lists every item and pack,
/// for at most 1 million stores times items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PromotionExplain {
    None,
    #[default]
    Summary,
    Full,
}

/// A pack that can be ordered in any whole number.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionPack {
    /// Unique among the packs.
    #[schema(min_length = 1, max_length = 256)]
    pub id: String,
    /// For each of its 1 to 1,000 items, by id, the units in one pack: 1 to 100,000.
    #[schema(value_type = HashMap<String, i64>)]
    #[serde(serialize_with = "as_object", deserialize_with = "entries")]
    pub contents: Vec<(String, i64)>,
}

impl PromotionPack {
    /// A pack that holds so many units of each item.
    pub fn new(
        id: impl Into<String>,
        contents: impl IntoIterator<Item = (impl Into<String>, i64)>,
    ) -> Self {
        Self {
            id: id.into(),
            contents: contents.into_iter().map(|(item, units)| (item.into(), units)).collect(),
        }
    }
}

fn as_object<S: Serializer>(entries: &[(String, i64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(item, units)| (item, units)))
}

/// A map would silently keep only the last of two entries for one item.
fn entries<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, i64)>, D::Error> {
    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = Vec<(String, i64)>;

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("an object of units by item")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    deserializer.deserialize_map(Entries)
}

/// A store.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionStore {
    /// Unique among the stores.
    #[schema(min_length = 1, max_length = 256)]
    pub id: String,
    /// The items that it sells. Any other item that a pack brings is all leftover.
    #[schema(max_items = 100_000)]
    pub demand: Vec<PromotionDemand>,
    /// The buyer's own order, to be scored. Give it for every store or for none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_items = 100_000)]
    pub proposed_packs: Option<Vec<PromotionProposedPack>>,
}

impl PromotionStore {
    /// A store that sells these items.
    pub fn new(id: impl Into<String>, demand: Vec<PromotionDemand>) -> Self {
        Self { id: id.into(), demand, ..Self::default() }
    }
}

/// One item in one store, over the whole promotion. Give `mean` or `scenarios`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionDemand {
    /// The item's id, as in the packs' contents.
    #[schema(min_length = 1, max_length = 256)]
    pub item: String,
    /// A point forecast, in units.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e7)]
    pub mean: Option<f64>,
    /// Demand in each scenario, 0 to 1e7 units. All lists in a request have one length.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 1000)]
    pub scenarios: Option<Vec<f64>>,
    /// Stock at least this share of mean demand; 0 is no minimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub min_demand_share: Option<f64>,
    /// Instead of `min_demand_share`: expect to meet at least this share of demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub fill_rate: Option<f64>,
    /// Units already in the store. A negative count is read as 0, with a warning. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -10_000_000, maximum = 10_000_000)]
    pub on_hand: Option<i64>,
    /// The units that really sold, to score plans against. Give it everywhere or nowhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e7)]
    pub actual_sales: Option<f64>,
}

impl PromotionDemand {
    /// Demand for this item. Set `mean` or `scenarios` next.
    pub fn new(item: impl Into<String>) -> Self {
        Self { item: item.into(), ..Self::default() }
    }
}

/// A line of the buyer's own order.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionProposedPack {
    /// The pack's id.
    #[schema(min_length = 1, max_length = 256)]
    pub pack: String,
    /// How many packs.
    #[schema(minimum = 0, maximum = 10_000_000)]
    pub count: i64,
}

impl PromotionProposedPack {
    /// So many of this pack.
    pub fn new(pack: impl Into<String>, count: i64) -> Self {
        Self { pack: pack.into(), count }
    }
}

/// What is known of an item in all stores. The `cost` objective needs both prices of every item.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionItem {
    /// The item's id, as in the packs' contents.
    #[schema(min_length = 1, max_length = 256)]
    pub id: String,
    /// Picks the row of the service level table. Default `essential`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub criticality: Option<PromotionCriticality>,
    /// What one unit costs to buy. It also prices the purchase order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub unit_price: Option<f64>,
    /// What one unit sells for in the promotion; at least `unit_price`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1e9)]
    pub selling_price: Option<f64>,
    /// What an unsold unit fetches; at most `unit_price`, and negative for a disposal cost. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1e9, maximum = 1e9)]
    pub salvage: Option<f64>,
}

impl PromotionItem {
    /// An item without a criticality or prices yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }
}

/// Targets by criticality and class. What is left out keeps its default.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionServiceLevels {
    /// The shares of a store's volume at which classes A and B end. Default [0.5, 0.8].
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
    #[schema(max_items = 2)]
    pub class_cuts: Option<Vec<f64>>,
    /// Default 0.95, 0.9, 0.85.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vital: Option<PromotionClassLevels>,
    /// Default 0.9, 0.85, 0.8.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub essential: Option<PromotionClassLevels>,
    /// Default 0.85, 0.8, 0.75.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub desired: Option<PromotionClassLevels>,
    /// What the levels mean. Default `min_demand_share`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measure: Option<PromotionMeasure>,
}

/// A target for each class; 0 is no minimum.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PromotionClassLevels {
    /// For class A.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub a: Option<f64>,
    /// For class B.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub b: Option<f64>,
    /// For class C.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub c: Option<f64>,
}

/// A share of mean demand, or a true expected fill rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PromotionMeasure {
    MinDemandShare,
    FillRate,
}
