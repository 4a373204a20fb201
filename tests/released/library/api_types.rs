//! The released types of `api`, `server`, `stop` and the crate's root.

use std::fmt::Debug;
use std::net::SocketAddr;
use std::path::PathBuf;

use replenish::api::classify::{Classification, ClassifyRequest};
use replenish::api::faults::Faults;
use replenish::api::joint::{JointReply, JointRequest, SharedSupplierRequest, TruckRequest};
use replenish::api::orders::{
    BatchReply, BatchRequest, BatchResult, CalendarRequest, CostsRequest, ForecastRequest,
    HistoryRequest, OpenOrderRequest, OrderRequest, Overdue, PriceBreakRequest, QuantilesRequest,
    RulesRequest, StockRequest, SupplierRequest,
};
use replenish::api::problem::{Fault, FaultCode, Problem, ProblemCode};
use replenish::api::promotions::{
    PromotionFrontier, PromotionPlan, PromotionPoint, PromotionReview, PromotionScore,
    PromotionWarning, PromotionWarningCode,
};
use replenish::api::rows::Rows;
use replenish::api::simulations::{
    AccountingRequest, CoverTargetsRequest, DeltaRequest, ForecastItemRequest, ForecastQuantiles,
    ForecastResult, ForecastsReply, ForecastsRequest, KpisRequest, LedgerCostsRequest,
    LedgerItemRequest, PolicyRequest, PolicySettingsRequest, PolicyType, RecordedRequest,
    SimulationItemRequest, SimulationRequest,
};
use replenish::joint::{BudgetUse, PurchaseOrder};
use replenish::notation::ProblemClass;
use replenish::order::{Explain, Explanation, Method, Order, Warning};
use replenish::promotion::{
    PromotionActual, PromotionBrokenRule, PromotionExplanation, PromotionMethod,
    PromotionObjective, PromotionOrderLine, PromotionStatus, PromotionStorePlan, PromotionTotals,
};
use replenish::server::{LogFormat, LogLevel, Secret, Settings};
use replenish::simulation::SimulationDetail;
use replenish::stop::Stop;
use replenish::{HorizonEnd, PeriodLength, Quantity, SupplierSelection, UnmetDemand, Weekday};
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

structs! {
    ClassifyRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        notation: Option<String>, problem: Option<ProblemClass>,
    }
    Classification [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        notation: String, problem: ProblemClass, description: String, route: Option<String>,
        advice: String, assumptions: Vec<String>,
    }
    Faults [Debug, Default] {}
    JointReply [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        results: Vec<BatchResult>, purchase_orders: Vec<PurchaseOrder>, budget: Option<BudgetUse>,
    }
    JointRequest [DeserializeOwned, ToSchema] {}
    SharedSupplierRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        id: String, order_cost: Option<f64>, min_value: Option<f64>,
        below_min_surcharge: Option<f64>, truck: Option<TruckRequest>,
    }
    TruckRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        max_weight: Option<f64>, max_volume: Option<f64>, max_pallets: Option<f64>,
        cost: Option<f64>, max_count: Option<i64>,
    }
    BatchReply [Serialize, ToSchema] {}
    BatchRequest [DeserializeOwned, ToSchema] {}
    BatchResult [Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, quantity: Option<Quantity>, orders: Option<Vec<Order>>,
        method: Option<Method>, explanation: Option<Explanation>, warnings: Option<Vec<Warning>>,
        error: Option<Problem>,
    }
    ForecastRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        samples: Option<Rows>, weights: Option<Vec<f64>>, quantiles: Option<QuantilesRequest>,
        mean: Option<Vec<f64>>, std_dev: Option<Vec<f64>>, probabilities: Option<Rows>,
        history: Option<HistoryRequest>, periods: Option<i64>, correlation: Option<f64>,
        spread: Option<f64>,
    }
    QuantilesRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        levels: Vec<f64>, values: Rows,
    }
    HistoryRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        sales: Vec<f64>, in_stock: Option<Vec<bool>>, season_length: Option<i64>,
        season_factors: Option<Vec<f64>>, season_group: Option<String>,
    }
    OrderRequest [Clone, Debug, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, forecast: ForecastRequest, stock: StockRequest, costs: CostsRequest,
        unmet_demand: UnmetDemand, backorder_share: Option<f64>, horizon_end: Option<HorizonEnd>,
        suppliers: Option<Vec<SupplierRequest>>, supplier_selection: Option<SupplierSelection>,
        rules: Option<RulesRequest>, quantity_step: Option<f64>, unit_weight: Option<f64>,
        unit_volume: Option<f64>, units_per_pallet: Option<f64>, calendar: Option<CalendarRequest>,
        method: Option<Method>, robustness: Option<f64>, proposed_quantity: Option<f64>,
        explain: Option<Explain>, seed: Option<i64>,
    }
    StockRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        on_hand: f64, backorders: Option<f64>, open_orders: Option<Vec<OpenOrderRequest>>,
        overdue: Option<Overdue>,
    }
    OpenOrderRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, quantity: f64, arrives_in: Option<i64>, arrives_on: Option<String>,
    }
    CostsRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        holding: f64, shortage: Option<f64>, backorder: Option<f64>, salvage: Option<f64>,
        discount_factor: Option<f64>,
    }
    RulesRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        min_stock: Option<f64>, max_stock: Option<f64>, soft_max_stock: Option<f64>,
        cycle_service_level: Option<f64>, fill_rate: Option<f64>,
    }
    CalendarRequest [Clone, Debug, Serialize, DeserializeOwned, ToSchema] {
        start: String, period: PeriodLength,
    }
    SupplierRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        id: String, order_cost: Option<f64>, unit_price: Option<f64>, lead_time: Option<i64>,
        lead_time_probabilities: Option<Vec<f64>>, pack_sizes: Option<Vec<f64>>,
        min_order: Option<f64>, max_order: Option<f64>,
        price_breaks: Option<Vec<PriceBreakRequest>>, review_period: Option<i64>,
        next_review_in: Option<i64>, order_periods: Option<Vec<i64>>,
        order_weekdays: Option<Vec<Weekday>>, working_weekdays: Option<Vec<Weekday>>,
        closed_dates: Option<Vec<String>>,
    }
    PriceBreakRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        min_quantity: f64, unit_price: f64,
    }
    Fault [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        pointer: String, code: FaultCode, detail: String,
    }
    Problem [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        title: String, status: u16, code: ProblemCode, detail: String, errors: Vec<Fault>,
    }
    PromotionPlan [Debug, Serialize, ToSchema] {
        id: Option<String>, status: PromotionStatus, method: PromotionMethod,
        objective: PromotionObjective, objective_value: f64, lower_bound: f64, timed_out: bool,
        least_leftover: Option<f64>, totals: PromotionTotals, actual: Option<PromotionActual>,
        explanation: Option<PromotionExplanation>, proposed: Option<PromotionScore>,
        warnings: Vec<PromotionWarning>, purchase_order: Vec<PromotionOrderLine>,
        stores: Vec<PromotionStorePlan>,
    }
    PromotionScore [Debug, Serialize, ToSchema] {
        objective_value: f64, totals: PromotionTotals, actual: Option<PromotionActual>,
        broken_rule_count: usize, broken_rules: Vec<PromotionBrokenRule>,
    }
    PromotionReview [Debug, Serialize, ToSchema] {
        id: Option<String>, proposed: PromotionScore, explanation: Option<PromotionExplanation>,
        warnings: Vec<PromotionWarning>, purchase_order: Vec<PromotionOrderLine>,
        stores: Vec<PromotionStorePlan>,
    }
    PromotionFrontier [Debug, Serialize, ToSchema] {
        id: Option<String>, status: PromotionStatus, timed_out: bool, least_leftover: Option<f64>,
        proposed: Option<PromotionScore>, warnings: Vec<PromotionWarning>,
        points: Vec<PromotionPoint>,
    }
    PromotionPoint [Debug, Serialize, ToSchema] {
        max_leftover: f64, status: PromotionStatus, lower_bound: f64, totals: PromotionTotals,
        actual: Option<PromotionActual>, purchase_order: Option<Vec<PromotionOrderLine>>,
        stores: Option<Vec<PromotionStorePlan>>,
    }
    PromotionWarning [Debug, Serialize, ToSchema] { code: PromotionWarningCode, message: String }
    Rows [Clone, Debug, Default, PartialEq] {}
    AccountingRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        selling_price: Option<f64>, unit_cost: Option<f64>, transport_cost: Option<f64>,
        shortage_penalty: Option<f64>,
    }
    CoverTargetsRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        min: Option<f64>, target: f64, slow: f64, demand_per_period: Option<f64>,
    }
    ForecastsRequest [DeserializeOwned, ToSchema] {}
    ForecastItemRequest [DeserializeOwned, ToSchema] {}
    ForecastsReply [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        results: Vec<ForecastResult>,
    }
    ForecastResult [Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, mean: Option<Vec<f64>>, std_dev: Option<Vec<f64>>,
        quantiles: Option<ForecastQuantiles>, samples: Option<Vec<Vec<f64>>>,
        season_factors: Option<Vec<f64>>, periods_used: Option<u32>,
        warnings: Option<Vec<Warning>>, error: Option<Problem>,
    }
    ForecastQuantiles [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        levels: Vec<f64>, values: Vec<Vec<f64>>,
    }
    SimulationItemRequest [Clone, Debug, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, group: Option<String>, demand: Option<Vec<f64>>,
        recorded: Option<RecordedRequest>, fixed_orders: Option<Vec<f64>>,
        forecast: Option<ForecastRequest>, forecasts: Option<Vec<ForecastRequest>>,
        policy_settings: Option<Vec<PolicySettingsRequest>>, accounting: Option<AccountingRequest>,
        cover_targets: Option<CoverTargetsRequest>, stock: StockRequest, costs: CostsRequest,
        unmet_demand: UnmetDemand, backorder_share: Option<f64>, horizon_end: Option<HorizonEnd>,
        suppliers: Option<Vec<SupplierRequest>>, supplier_selection: Option<SupplierSelection>,
        rules: Option<RulesRequest>, quantity_step: Option<f64>, unit_weight: Option<f64>,
        unit_volume: Option<f64>, units_per_pallet: Option<f64>, calendar: Option<CalendarRequest>,
        method: Option<Method>, robustness: Option<f64>, proposed_quantity: Option<f64>,
        explain: Option<Explain>, seed: Option<i64>,
    }
    RecordedRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        sales: Vec<f64>, closing_stock: Vec<f64>, receipts: Option<Vec<f64>>,
        orders: Option<Vec<f64>>,
    }
    KpisRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        items: Vec<LedgerItemRequest>, warm_up: Option<i64>,
        cover_targets: Option<CoverTargetsRequest>,
    }
    LedgerCostsRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        holding: Option<f64>, order_cost: Option<f64>,
    }
    LedgerItemRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        id: String, group: Option<String>, sales: Vec<f64>, opening_stock: Option<f64>,
        closing_stock: Option<Vec<f64>>, receipts: Option<Vec<f64>>, orders: Option<Vec<f64>>,
        written_off: Option<Vec<f64>>, demand: Option<Vec<f64>>, opening_backorders: Option<f64>,
        backorders: Option<Vec<f64>>, had_shortage: Option<Vec<bool>>,
        costs: Option<LedgerCostsRequest>, accounting: Option<AccountingRequest>,
        cover_targets: Option<CoverTargetsRequest>,
    }
    SimulationRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        items: Vec<SimulationItemRequest>, policies: Vec<PolicyRequest>,
        suppliers: Option<Vec<SharedSupplierRequest>>, budget: Option<f64>,
        baseline: Option<String>, periods: Option<i64>, warm_up: Option<i64>,
        replications: Option<i64>, confidence: Option<f64>, demand_spread: Option<f64>,
        delta: Option<DeltaRequest>, pool_seasonality: Option<bool>,
        cover_targets: Option<CoverTargetsRequest>, detail: Option<SimulationDetail>,
        seed: Option<i64>,
    }
    DeltaRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        lost_shares: Option<Vec<f64>>, near_stockout: Option<f64>,
    }
    PolicyRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        name: String, kind: PolicyType, method: Option<Method>, robustness: Option<f64>,
        min: Option<f64>, max: Option<f64>, reorder_point: Option<f64>, quantity: Option<f64>,
        level: Option<f64>, cover: Option<f64>, supplier: Option<String>,
    }
    PolicySettingsRequest [Clone, Debug, Default, Serialize, DeserializeOwned, ToSchema] {
        policy: String, min: Option<f64>, max: Option<f64>, reorder_point: Option<f64>,
        quantity: Option<f64>, level: Option<f64>, cover: Option<f64>, supplier: Option<String>,
        fixed_orders: Option<Vec<f64>>,
    }
    Secret [Clone, DeserializeOwned] {}
    Settings [Clone, Debug, DeserializeOwned] {
        listen: SocketAddr, threads: usize, api_keys: Secret, api_keys_file: PathBuf,
        allow_unauthenticated: bool, cors_origins: Vec<String>, max_memory_bytes: usize,
        max_body_bytes: usize, max_requests: usize, max_long_requests: usize,
        max_connections: usize, header_timeout_ms: u64, body_timeout_ms: u64, work_timeout_ms: u64,
        idle_timeout_ms: u64, shutdown_delay_ms: u64, shutdown_timeout_ms: u64,
        log_level: LogLevel, log_format: LogFormat,
    }
    Stop [Clone, Debug, Default] {}
}

enums! {
    HorizonEnd [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] { Continue, Stop }
    PeriodLength [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] { Day, Week, Month }
    SupplierSelection [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Dynamic, Common,
    }
    UnmetDemand [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Lost, Backordered, Mixed, Forbidden,
    }
    Weekday [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Mon, Tue, Wed, Thu, Fri, Sat, Sun,
    }
    Overdue [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] { Expect, Ignore }
    ProblemCode [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        MalformedJson, UnreadableBody, Unauthorized, NotFound, MethodNotAllowed, RequestTimeout,
        BodyTooLarge, UnsupportedMediaType, InvalidRequest, RateLimited, InternalError, Overloaded,
        DeadlineExceeded, ShuttingDown,
    }
    FaultCode [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        UnknownField, MissingField, WrongType, InvalidValue, OutOfRange, WrongLength, TooLarge,
        Duplicate, Conflict, UnknownReference, ForecastTooShort, UnsupportedRule,
    }
    PromotionWarningCode [Copy, Debug, Eq, Serialize, ToSchema] {
        NegativeStock, UnusedItem, UnlistedItem, LeftoverNotCounted, RulesConflict, TimeLimit,
    }
    PolicyType [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Engine, Joint, MinMax, ReorderPoint, OrderUpTo, DaysOfCover, FixedOrders, Recorded,
    }
    LogFormat [Copy, Debug, Eq, DeserializeOwned] { Text, Json }
    LogLevel [Copy, Debug, Eq, DeserializeOwned] { Error, Warn, Info, Debug, Trace }
}
