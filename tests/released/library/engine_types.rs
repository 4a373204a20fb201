//! The released types of `order`, `joint`, `promotion`, `simulation` and `notation`.

use std::fmt::Debug;

use replenish::Quantity;
use replenish::joint::{
    BudgetUse, JointSaving, PurchaseCosts, PurchaseCut, PurchaseLine, PurchaseLoad, PurchaseOrder,
    PurchaseReason, PurchaseReasonCode,
};
use replenish::notation::{
    ClassControl, ClassCustomers, ClassDemand, ClassEchelons, ClassHorizon, ClassItems,
    ClassLeadTime, ClassLotSize, ClassNetwork, ClassObjective, ClassParameters, ClassPolicy,
    ClassServiceLevel, ClassShortage, ClassSpecialMeasure, ClassStructure, ClassSuppliers,
    ClassTime, ClassTimeAxis, ProblemClass,
};
use replenish::order::{
    Alternative, AlternativeKind, Basis, BesideAuto, CostPoint, EarlyStockout, ExpectedCost,
    Expedite, Explain, Explanation, Method, Order, PackCount, PlannedOrder, ProjectedPeriod, Range,
    Reason, ReasonCode, Recommendation, Rule, Service, StaticPlan, Warning, WarningCode,
};
use replenish::promotion::{
    PromotionActual, PromotionBrokenRule, PromotionClass, PromotionCost, PromotionCriticality,
    PromotionExplanation, PromotionGreedyRule, PromotionItemPlan, PromotionMethod,
    PromotionObjective, PromotionOrderLine, PromotionOverstock, PromotionOverstockCause,
    PromotionPackCount, PromotionPackLeftover, PromotionRule, PromotionStatus, PromotionStorePlan,
    PromotionTotals,
};
use replenish::simulation::{
    ComparisonOutcome, DeltaReport, DeltaShare, Discrepancy, Estimate, InventoryClasses, Kpi, Kpis,
    LedgerKpis, LedgerReport, LeftOutKpi, PolicyComparison, PolicyPart, PolicyResult, ProfitParts,
    SimulatedPeriod, SimulationDetail, SimulationReport, SimulationWarning, SimulationWarningCode,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

structs! {
    PurchaseOrder [Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        supplier: String, lines: Vec<PurchaseLine>, value: f64, load: Option<PurchaseLoad>,
        costs: PurchaseCosts, summary: String, reasons: Vec<PurchaseReason>,
        cuts: Vec<PurchaseCut>, next_order_in: Option<u32>, saving: JointSaving,
        warnings: Vec<Warning>,
    }
    PurchaseLine [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        item: u32, id: Option<String>, quantity: Quantity, packs: Vec<PackCount>,
        unit_price: Quantity, value: f64, added: Option<Quantity>, added_for: Option<Rule>,
    }
    PurchaseLoad [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        trucks: u32, utilization: f64, weight: Option<f64>, volume: Option<f64>,
        pallets: Option<f64>,
    }
    PurchaseCosts [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        total: f64, order: f64, lines: f64, surcharge: f64, trucks: f64,
    }
    PurchaseCut [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        item: u32, id: Option<String>, quantity: Quantity, rule: Rule, cost: f64,
    }
    JointSaving [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        today: f64, per_period: Option<f64>,
    }
    BudgetUse [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        limit: f64, spent: f64, wanted: f64, cost: f64, marginal_return: f64, summary: String,
    }
    PurchaseReason [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        code: PurchaseReasonCode, message: String,
    }
    ProblemClass [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        network: ClassNetwork, time: ClassTime, customers: ClassCustomers,
        objective: Option<ClassObjective>, control: ClassControl, parameters: ClassParameters,
    }
    ClassNetwork [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        echelons: Option<ClassEchelons>, structure: Option<ClassStructure>,
        special_measure: Option<ClassSpecialMeasure>,
    }
    ClassTime [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        lead_time: Option<ClassLeadTime>, axis: Option<ClassTimeAxis>,
    }
    ClassCustomers [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        demand: Option<ClassDemand>, shortage: Option<ClassShortage>,
        service_level: Option<ClassServiceLevel>,
    }
    ClassControl [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        policy: Option<ClassPolicy>, lot_size: Option<ClassLotSize>,
    }
    ClassParameters [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        items: Option<ClassItems>, suppliers: Option<ClassSuppliers>,
        horizon: Option<ClassHorizon>,
    }
    Explanation [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        summary: String, reasons: Vec<Reason>, expected_cost: ExpectedCost, service: Service,
        alternatives: Vec<Alternative>, basis: Basis, early_stockout: Option<EarlyStockout>,
        projection: Option<Vec<ProjectedPeriod>>, cost_curve: Option<Vec<CostPoint>>,
        reorder_point: Option<Quantity>, order_up_to: Option<Quantity>, notation: String,
        coverage_periods: Option<u32>, beside_auto: Option<BesideAuto>, plan: Option<StaticPlan>,
    }
    Reason [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        code: ReasonCode, message: String, rule: Option<Rule>, cost: Option<f64>,
    }
    ExpectedCost [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        total: f64, ordering: f64, price_premium: f64, holding: f64, shortage: f64, leftover: f64,
    }
    Service [Copy, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        fill_rate: f64, cycle_service_level: f64,
    }
    Alternative [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        kind: AlternativeKind, quantity: Quantity, supplier: Option<String>, extra_cost: f64,
        fill_rate: f64, cycle_service_level: f64, breaks: Vec<Rule>,
    }
    Basis [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        on_hand: Quantity, backorders: Quantity, on_order: Quantity, window_start: u32,
        window_end: u32, demand_before_window: f64, demand_in_window: f64,
        stock_at_window_start: f64, paths: u32,
    }
    EarlyStockout [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        probability: f64, expected_in: u32, expected_on: Option<String>, unmet_demand: f64,
        expedite: Option<Expedite>,
    }
    Expedite [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, quantity: Quantity, arrives_in: u32, demand_saved: f64, saving: f64,
    }
    ProjectedPeriod [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        period: u32, date: Option<String>, demand: Range, stock: Range, stockout_probability: f64,
        order_probability: f64, expected_order: f64,
    }
    Range [Copy, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        mean: f64, p10: f64, p50: f64, p90: f64,
    }
    CostPoint [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        quantity: Quantity, extra_cost: f64, fill_rate: f64, breaks: Vec<Rule>,
    }
    BesideAuto [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        quantity: Quantity, orders: Vec<Order>, extra_cost: f64,
    }
    PlannedOrder [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        period: u32, date: Option<String>, quantity: Quantity, arrives_in: u32,
    }
    StaticPlan [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        orders: Vec<PlannedOrder>, cost: f64, lower_bound: f64,
    }
    Recommendation [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, quantity: Quantity, orders: Vec<Order>, method: Method,
        explanation: Option<Explanation>, warnings: Vec<Warning>,
    }
    Order [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        supplier: String, quantity: Quantity, packs: Vec<PackCount>, unit_price: Quantity,
        arrives_in: u32, arrives_on: Option<String>,
    }
    PackCount [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        size: Quantity, count: i64,
    }
    Warning [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        code: WarningCode, message: String, rule: Option<Rule>,
    }
    PromotionCost [Copy, Debug, Serialize, ToSchema] {
        total: f64, shortage: f64, leftover: f64, packs: f64,
    }
    PromotionExplanation [Debug, Serialize, ToSchema] {
        summary: String, expected_cost: Option<PromotionCost>,
        leftover_by_pack: Vec<PromotionPackLeftover>, leftover_from_other_packs: f64,
        leftover_from_stock: f64, notation: String,
    }
    PromotionOrderLine [Debug, Serialize, ToSchema] {
        pack: String, count: u64, units: u64, stores: usize, value: Option<f64>,
    }
    PromotionPackLeftover [Debug, Serialize, ToSchema] {
        pack: String, leftover: f64, unsold_share: f64,
    }
    PromotionItemPlan [Debug, Serialize, ToSchema] {
        item: String, class: PromotionClass, criticality: PromotionCriticality,
        min_demand_share: Option<f64>, min_fill_rate: Option<f64>, min_units: u64, demand: f64,
        on_hand: u64, units: u64, leftover: f64, lost_sales: f64, fill_rate: f64,
        actual: Option<PromotionActual>, overstock: Option<PromotionOverstock>,
    }
    PromotionOverstock [Debug, Serialize, ToSchema] {
        units: f64, cause: PromotionOverstockCause, pack: Option<String>, for_item: Option<String>,
        message: String,
    }
    PromotionBrokenRule [Debug, Serialize, ToSchema] {
        rule: PromotionRule, store: Option<String>, item: Option<String>, message: String,
    }
    PromotionActual [Copy, Debug, Default, Serialize, ToSchema] { leftover: f64, lost_sales: f64 }
    PromotionPackCount [Debug, Serialize, ToSchema] { pack: String, count: u32 }
    PromotionStorePlan [Debug, Serialize, ToSchema] {
        id: String, packs: Vec<PromotionPackCount>, totals: PromotionTotals,
        actual: Option<PromotionActual>, items: Option<Vec<PromotionItemPlan>>,
        omitted_items: Option<usize>,
    }
    PromotionTotals [Copy, Debug, Default, Serialize, ToSchema] {
        leftover: f64, lost_sales: f64, packs: u64, units: u64, demand: f64, fill_rate: f64,
    }
    Estimate [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        value: f64, low: Option<f64>, high: Option<f64>,
    }
    Kpis [Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        value_chain_profitability: Option<Estimate>, total_inventory_value: Option<Estimate>,
        inventory_turnover: Option<Estimate>, inventory_level: Option<Estimate>,
        inventory_variance: Option<Estimate>, order_variance: Option<Estimate>,
        inventory_quality_ratio: Option<Estimate>, alpha_service_level: Option<Estimate>,
        beta_service_level: Option<Estimate>, availability: Option<Estimate>,
        profit_parts: Option<ProfitParts>, inventory_classes: Option<InventoryClasses>,
        left_out: Vec<LeftOutKpi>,
    }
    ProfitParts [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        revenue: f64, cost_of_goods: f64, transport: f64, ordering: f64, penalties: f64,
        obsolescence: f64, holding: f64,
    }
    InventoryClasses [Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        deficit: f64, healthy: f64, surplus: f64, slow_moving: f64, non_moving: f64,
    }
    LeftOutKpi [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        kpi: Kpi, reason: String,
    }
    Discrepancy [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        item: String, period: u32, expected_stock: f64, recorded_stock: f64,
    }
    LedgerKpis [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        id: String, kpis: Kpis,
    }
    LedgerReport [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        kpis: Kpis, groups: Vec<LedgerKpis>, items: Vec<LedgerKpis>,
        discrepancies: Vec<Discrepancy>, discrepancy_count: u64, warnings: Vec<SimulationWarning>,
    }
    SimulationReport [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        verdict: String, baseline: String, replications: u32, policies: Vec<PolicyResult>,
        delta: Option<DeltaReport>, warnings: Vec<SimulationWarning>,
    }
    PolicyResult [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        name: String, kpis: Kpis, costs: ExpectedCost, total_cost: Estimate,
        comparison: Option<PolicyComparison>, periods: Vec<SimulatedPeriod>,
        groups: Vec<PolicyPart>, items: Vec<PolicyPart>,
    }
    PolicyPart [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        id: Option<String>, kpis: Kpis, costs: ExpectedCost, total_cost: Estimate,
        cost_difference: Option<Estimate>,
    }
    PolicyComparison [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        outcome: ComparisonOutcome, verdict: String, cost_difference: Estimate,
        cost_change: Option<f64>, kpi_differences: Kpis, cheaper_items: u32, costlier_items: u32,
    }
    SimulatedPeriod [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        period: u32, date: Option<String>, warm_up: bool, ordered: f64, received: f64, demand: f64,
        sales: f64, lost: f64, written_off: f64, on_hand: f64, backorders: f64,
        shortage_share: f64, costs: ExpectedCost,
    }
    DeltaReport [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        verdict_holds: bool, reported_share: f64, shares: Vec<DeltaShare>,
    }
    DeltaShare [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        lost_share: f64, added_share: f64, verdict: String, policies: Vec<PolicyResult>,
    }
    SimulationWarning [Clone, Debug, PartialEq, Serialize, DeserializeOwned, ToSchema] {
        code: SimulationWarningCode, message: String, item: Option<String>, policy: Option<String>,
    }
}

enums! {
    PurchaseReasonCode [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        WorthOrdering, RuleBinds, NoItems, NothingNeeded, NotAnOrderDay, CheaperToWait,
        NotWorthOrdering, BelowMinimum, FillsMinimum, PaysSurcharge, FillsTruck, CutByTruck,
        CutByBudget,
    }
    ClassEchelons [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Single, Multiple, Logistic,
    }
    ClassStructure [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Serial, Convergent, Divergent, GeneralAcyclic, GeneralCyclic,
    }
    ClassSpecialMeasure [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Transshipment, Subcontracting,
    }
    ClassLeadTime [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Deterministic, Stochastic, Zero,
    }
    ClassTimeAxis [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] { Continuous, Discrete }
    ClassDemand [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Deterministic, Stationary, NonStationary,
    }
    ClassShortage [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Lost, Backordered, Mixed, Forbidden,
    }
    ClassServiceLevel [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        CycleServiceLevel, FillRate,
    }
    ClassObjective [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Cost, Profit, Multiple,
    }
    ClassPolicy [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        PeriodicReview, ContinuousReview, Dynamic,
    }
    ClassLotSize [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] { Unit, Single, Multiple }
    ClassItems [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] { Single, Joint }
    ClassSuppliers [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] { Single, Multiple }
    ClassHorizon [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        SinglePeriod, MultiPeriod,
    }
    Method [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Auto, Dp, OhIeca, EhIeca, Rdp, Eca, Rca,
    }
    Explain [Copy, Debug, Default, Ord, Serialize, DeserializeOwned, ToSchema] {
        None, Summary, Full,
    }
    ReasonCode [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        StockoutRisk, EnoughStock, NoDemand, NotWorthOrdering, NotAnOrderDay, LaterOrderInTime,
        RuleBinds, OrderCost, PriceBreak, MinOrder, MaxOrder, PackSize, SupplierChoice,
        EarlyStockout, Expedite, ProposedQuantity, CloseCall, SmoothedForecast, Method, JoinsOrder,
        WaitsForOrder, FillsMinimum, FillsTruck, CutByLimit,
    }
    AlternativeKind [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        NoOrder, PackLess, PackMore, OtherSupplier, BestOrder, Proposed,
    }
    Rule [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        MaxStock, Forbidden, CycleServiceLevel, FillRate, MinStock, SoftMaxStock, LaterService,
        PackSizes, MinOrder, MaxOrder, OrderDay, MinValue, Truck, Budget,
    }
    WarningCode [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        NegativeStock, NegativeDemand, FractionalDemand, CrossingQuantiles, StdDevAdjusted,
        ShortHistory, OverdueOrder, OrderBeyondForecast, MissingPrice, SupplierLeftOut,
        ItemLeftOut, RepeatedItem, BeyondForecast, RulesConflict, SearchLimit,
    }
    PromotionObjective [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Leftover, LostSales, Cost,
    }
    PromotionGreedyRule [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Gh1, Gh2,
    }
    PromotionMethod [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Auto, Exact, Igsh, Greedy,
    }
    PromotionStatus [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Optimal, Feasible, Infeasible,
    }
    PromotionOverstockCause [Copy, Debug, Eq, Serialize, ToSchema] {
        MixedPack, PackSize, FewerLostSales, NotNeeded, ServiceTarget, OnHand,
    }
    PromotionRule [Copy, Debug, Eq, Serialize, ToSchema] {
        ServiceTarget, MaxPackTypesPerItem, MaxLeftover,
    }
    PromotionClass [Copy, Debug, Eq, Serialize, ToSchema] { A, B, C }
    PromotionCriticality [Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ToSchema] {
        Vital, Essential, Desired,
    }
    Kpi [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        ValueChainProfitability, TotalInventoryValue, InventoryTurnover, InventoryLevel,
        InventoryVariance, OrderVariance, InventoryQualityRatio, AlphaServiceLevel,
        BetaServiceLevel, Availability,
    }
    ComparisonOutcome [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        Cheaper, Costlier, Same, Unclear,
    }
    SimulationDetail [Copy, Debug, Default, Ord, Serialize, DeserializeOwned, ToSchema] {
        Overall, Groups, Items,
    }
    SimulationWarningCode [Copy, Debug, Eq, Serialize, DeserializeOwned, ToSchema] {
        NegativeStock, NegativeDemand, ShortHistory, OverdueOrder, InputAdjusted, RulesConflict,
        MaxStockPassed, TermsBroken, SupplierLeftOut, ShortageUnpriced, UnsoldDiscount,
        SeasonUnfinished, StockDiscrepancy, SalesAboveDemand, OpenOrdersInferred, NeverRanOut,
        UnlikelyLostShare, ShortPast,
    }
}
