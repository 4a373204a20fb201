//! The fields that an order request and a simulated item have in common, listed once.

/// Hands the list to the macro `$declare`, which makes a struct of it.
///
/// A field added here is in both structs and both schemas, and a simulation passes it on to the
/// order's validation. Its comment describes it in an order, and `simulated` in a simulation.
/// Give an optional field's type without `Option`, and by its full path.
macro_rules! with_shared_fields {
    ($declare:ident) => { $declare! {
        required {
            /// Stock now, and what is on its way.
            #[simulated("Stock at the start of period 0.")]
            stock: $crate::api::orders::StockRequest,
            /// What holding and shortage cost.
            #[simulated("As in an order request.")]
            costs: $crate::api::orders::CostsRequest,
            /// What happens to demand that finds no stock. `mixed` needs `backorder_share`; `forbidden`
            /// covers every path.
            #[simulated("As in an order request. `forbidden` shortages are backordered.")]
            unmet_demand: $crate::UnmetDemand,
        }
        optional {
            /// What customers have ordered: certain demand, on top of the forecast unless that
            /// `includes_customer_orders`.
            #[simulated(
                "Certain demand, which the policies know from the start. It joins demand that is drawn from",
                "the forecast, and is taken to be part of a `demand` or `recorded` that you send."
            )]
            #[schema(max_items = 1000)]
            customer_orders: Vec<$crate::api::orders::CustomerOrderRequest>,
            /// With `mixed`: the share of unmet demand that waits, from 0 to 1.
            #[simulated("With `mixed`: the share of unmet demand that waits, from 0 to 1.")]
            #[schema(minimum = 0, maximum = 1)]
            backorder_share: f64,
            /// `continue` (default): the item keeps selling as if the forecast repeated. `stop`: the season
            /// ends with the forecast.
            #[simulated(
                "`continue` (default): the forecast repeats. `stop`: the season ends with the forecast, or",
                "with the simulation if there is none, or a `history` without `periods`."
            )]
            horizon_end: $crate::HorizonEnd,
            /// Default: one supplier, `default`, with no costs and no lead time.
            #[simulated("As in an order request.")]
            #[serde(default, deserialize_with = "crate::api::lists::unless_empty")]
            #[schema(max_items = 16)]
            suppliers: Vec<$crate::api::orders::SupplierRequest>,
            /// `dynamic` (default): any period may use several suppliers. `common`: one for the whole
            /// horizon.
            #[simulated("With `common`, the engine stays with the supplier of its first order.")]
            supplier_selection: $crate::SupplierSelection,
            /// Service targets and stock limits.
            #[simulated("What the engine must keep to.")]
            rules: $crate::api::orders::RulesRequest,
            /// For goods that expire: how long a delivery can be sold.
            #[simulated("As in an order request. Stock then ages under every policy.")]
            shelf_life: $crate::api::orders::ShelfLifeRequest,
            /// The smallest quantity, in stock units, with at most six decimals; default 1. No quantity may
            /// be more than 1e12 steps.
            #[simulated("The smallest quantity, in stock units; default 1.")]
            #[schema(minimum = 0.000001, maximum = 1e6)]
            quantity_step: f64,
            /// For joint orders by truck: the weight of a stock unit, in the unit of `truck.max_weight`.
            #[simulated(
                "For a shared truck: the weight of a stock unit, in the unit of `truck.max_weight`."
            )]
            #[schema(minimum = 0, maximum = 1e12)]
            unit_weight: f64,
            /// For joint orders by truck: the volume of a stock unit, in the unit of `truck.max_volume`.
            #[simulated(
                "For a shared truck: the volume of a stock unit, in the unit of `truck.max_volume`."
            )]
            #[schema(minimum = 0, maximum = 1e12)]
            unit_volume: f64,
            /// For joint orders by truck: the stock units on a full pallet. Items may share a pallet.
            #[simulated("For a shared truck: the stock units on a full pallet.")]
            #[schema(minimum = 0.000001, maximum = 1e12)]
            units_per_pallet: f64,
            /// Gives the periods dates.
            #[simulated("Gives the periods dates. The items that have one must agree.")]
            calendar: $crate::api::orders::CalendarRequest,
            /// How the order is found; default `auto`.
            #[simulated("For `engine` and `joint` policies that name no method.")]
            method: $crate::order::Method,
            /// For `oh-ieca` and `eh-ieca`: the thesis's robustness factor r, from 0 (default) to 1. It is
            /// added to the quantile level of the last period served, to guard against wider demand.
            #[simulated("Goes with the item's `method`.")]
            #[schema(minimum = 0, maximum = 1)]
            robustness: f64,
            /// The planner's own order, in stock units, to be scored beside the recommendation.
            #[simulated(
                "In stock units. Accepted so that an order request can be sent as it is; it has no effect."
            )]
            #[schema(minimum = 0, maximum = 1e9)]
            proposed_quantity: f64,
            /// How much explanation to give; default `summary`.
            #[simulated("Accepted for the same reason; it has no effect.")]
            explain: $crate::order::Explain,
            /// For anything drawn at random; default 0.
            #[simulated("For the engine's paths and the item's draws; default 0.")]
            #[schema(minimum = 0, maximum = 9007199254740991_i64)]
            seed: i64,
        }
    }};
}

pub(crate) use with_shared_fields;
