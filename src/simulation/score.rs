//! The formulas of the KPIs (thesis 3.4), and what each needs of the data.

use super::accounts::{Statement, Sums};
use super::scorecard::Listing;
use super::statistics::{Paired, Ratio, Reach};
use super::{Estimate, InventoryClasses, Kpi, Kpis, LeftOutKpi, ProfitParts};
use crate::wording::tidy;

/// The items that a set of KPIs is about.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub items: usize,
    /// The measured periods.
    pub periods: usize,
    /// By [`Need`]: how many items lack it.
    lacking: [usize; 8],
    pub has_shelf_life: bool,
    pub warehouses: usize,
    /// The items that have customers.
    pub sellers: usize,
}

#[derive(Clone, Copy)]
enum Need {
    Stock,
    Demand,
    Shortages,
    Orders,
    UnitCost,
    SellingPrice,
    CoverTargets,
    CostRecords,
}

impl Need {
    fn fields(self) -> &'static str {
        match self {
            Self::Stock => "closing_stock",
            Self::Demand => "demand, which sales do not show",
            Self::Shortages => "demand or had_shortage",
            Self::Orders => "orders",
            Self::UnitCost => "accounting.unit_cost",
            Self::SellingPrice => "accounting.selling_price",
            Self::CoverTargets => "cover_targets",
            Self::CostRecords => {
                "the records that costs fall on (closing_stock for holding, orders or receipts for order_cost, receipts for transport_cost, demand for shortage_penalty)"
            }
        }
    }
}

impl Scope {
    pub fn new(periods: usize) -> Self {
        Self { periods, ..Self::default() }
    }

    pub fn with(mut self, listing: &Listing) -> Self {
        let known = &listing.known;
        let has = [
            (Need::Stock, known.stock),
            (Need::Demand, known.demand),
            (Need::Shortages, known.shortages),
            (Need::Orders, known.orders),
            (Need::UnitCost, known.unit_cost),
            (Need::SellingPrice, known.selling_price),
            (Need::CoverTargets, known.cover_targets),
            (Need::CostRecords, known.cost_records),
        ];
        has.into_iter().for_each(|(need, has)| self.lacking[need as usize] += usize::from(!has));
        self.items += 1;
        self.warehouses += usize::from(listing.role.is_warehouse());
        self.sellers += usize::from(listing.role.has_customers());
        self.has_shelf_life |= listing.accounting.disposal.is_some();
        self
    }

    fn kpis(&self) -> &'static [Kpi] {
        if self.has_shelf_life { &Kpi::ALL } else { &Kpi::ALL[..Kpi::IN_THESIS] }
    }

    fn obstacle(&self, kpi: Kpi) -> Option<String> {
        let needs: &[Need] = match kpi {
            Kpi::ValueChainProfitability => {
                &[Need::SellingPrice, Need::UnitCost, Need::CostRecords]
            }
            // One item's unit cost cancels out.
            Kpi::InventoryTurnover if self.items == 1 => &[Need::Stock],
            Kpi::TotalInventoryValue | Kpi::InventoryTurnover => &[Need::Stock, Need::UnitCost],
            Kpi::InventoryLevel | Kpi::InventoryVariance | Kpi::Availability => &[Need::Stock],
            Kpi::OrderVariance => &[Need::Orders],
            Kpi::InventoryQualityRatio => &[Need::Stock, Need::UnitCost, Need::CoverTargets],
            Kpi::AlphaServiceLevel => &[Need::Shortages],
            Kpi::BetaServiceLevel => &[Need::Demand],
            Kpi::Waste | Kpi::WasteShare | Kpi::RemainingLife => &[],
        };
        let gap = |&need: &Need| match self.lacking[need as usize] {
            0 => None,
            count if count == self.items => Some(format!("needs {}", need.fields())),
            count => Some(format!("for {count} of {} items, needs {}", self.items, need.fields())),
        };
        let mut gaps: Vec<_> = needs.iter().filter_map(gap).collect();
        if self.periods < 2 && matches!(kpi, Kpi::InventoryVariance | Kpi::OrderVariance) {
            gaps.push("needs at least 2 periods".into());
        }
        (!gaps.is_empty()).then(|| gaps.join("; "))
    }

    #[inline]
    fn ratio(&self, kpi: Kpi, statement: &Statement) -> Ratio {
        let (sums, periods) = (&statement.sums, self.periods as f64);
        let entries = &sums.entries;
        // Beside its stores, a warehouse's shipments only move stock about.
        let shipments = f64::from(self.warehouses == self.items);
        match kpi {
            Kpi::ValueChainProfitability => {
                let [revenue, costs @ ..] = profit_parts(sums);
                [revenue - costs.iter().sum::<f64>(), 1.0]
            }
            Kpi::TotalInventoryValue => [sums.stock_value, periods],
            Kpi::InventoryTurnover if self.items == 1 => {
                [entries.sales + entries.shipped, entries.on_hand / periods]
            }
            Kpi::InventoryTurnover => {
                [sums.sold_value + shipments * sums.shipped_value, sums.stock_value / periods]
            }
            Kpi::InventoryLevel => [entries.on_hand, periods],
            Kpi::InventoryVariance => [statement.stock_variance, 1.0],
            Kpi::OrderVariance => [statement.order_variance, 1.0],
            Kpi::InventoryQualityRatio => {
                [sums.classes.deficit + sums.classes.healthy, sums.stock_value]
            }
            Kpi::AlphaServiceLevel => [sums.selling_periods - entries.short, sums.selling_periods],
            Kpi::BetaServiceLevel => [entries.demand - entries.unmet, entries.demand],
            Kpi::Availability => [entries.available, sums.selling_periods],
            Kpi::Waste => [entries.wasted, 1.0],
            Kpi::WasteShare => [entries.wasted, sums.fresh_received],
            Kpi::RemainingLife => [entries.life_left, sums.fresh_sales],
        }
    }
}

/// In the order of [`ProfitParts`].
fn profit_parts(sums: &Sums) -> [f64; 7] {
    let charges = &sums.entries.charges;
    [
        sums.revenue,
        sums.sold_value + charges.price_premium,
        sums.transport,
        charges.ordering,
        sums.penalties,
        sums.written_off_value + charges.leftover,
        charges.holding,
    ]
}

/// One policy's results for one scope, over the replications so far, paired with the baseline's.
#[derive(Clone, Default)]
pub struct Score {
    /// One for each of the scope's KPIs.
    kpis: Vec<Paired>,
    pub cost: Paired,
    pub sums: Sums,
    pub replications: f64,
}

impl Score {
    pub fn add(&mut self, scope: &Scope, own: &Statement, baseline: &Statement) {
        self.kpis.resize(scope.kpis().len(), Paired::default());
        for (paired, &kpi) in self.kpis.iter_mut().zip(scope.kpis()) {
            paired.add(scope.ratio(kpi, own), scope.ratio(kpi, baseline));
        }
        let cost = |statement: &Statement| [statement.sums.discounted.total(), 1.0];
        self.cost.add(cost(own), cost(baseline));
        self.sums += own.sums;
        self.replications += 1.0;
    }

    pub fn kpis(&self, scope: &Scope, reach: Reach) -> Kpis {
        let mut kpis = self.collect(scope, |kpi, paired| {
            let (least, most) = match kpi {
                Kpi::ValueChainProfitability | Kpi::InventoryTurnover => (f64::MIN, f64::MAX),
                Kpi::InventoryQualityRatio
                | Kpi::AlphaServiceLevel
                | Kpi::BetaServiceLevel
                | Kpi::Availability => (0.0, 1.0),
                _ => (0.0, f64::MAX),
            };
            let (found, within) = (paired.own(reach)?, |end: f64| end.clamp(least, most));
            Some(Estimate { low: found.low.map(within), high: found.high.map(within), ..found })
        });
        kpis.profit_parts = kpis.value_chain_profitability.map(|_| {
            let [revenue, cost_of_goods, transport, ordering, penalties, obsolescence, holding] =
                profit_parts(&self.sums).map(|sum| tidy(sum / self.replications));
            ProfitParts {
                revenue,
                cost_of_goods,
                transport,
                ordering,
                penalties,
                obsolescence,
                holding,
            }
        });
        kpis.inventory_classes = kpis.inventory_quality_ratio.map(|_| {
            let mean = |sum: f64| tidy(sum / self.replications / scope.periods as f64);
            let classes = &self.sums.classes;
            InventoryClasses {
                deficit: mean(classes.deficit),
                healthy: mean(classes.healthy),
                surplus: mean(classes.surplus),
                slow_moving: mean(classes.slow_moving),
                non_moving: mean(classes.non_moving),
            }
        });
        kpis
    }

    /// Each KPI less the baseline's.
    pub fn differences(&self, scope: &Scope, reach: Reach) -> Kpis {
        self.collect(scope, |_, paired| paired.difference(reach))
    }

    fn collect(&self, scope: &Scope, estimate: impl Fn(Kpi, &Paired) -> Option<Estimate>) -> Kpis {
        let mut kpis = Kpis::default();
        for (paired, kpi) in self.kpis.iter().zip(Kpi::ALL) {
            let undefined = || match kpi {
                Kpi::AlphaServiceLevel | Kpi::BetaServiceLevel | Kpi::Availability
                    if scope.sellers == 0 =>
                {
                    "it has no customers of its own".into()
                }
                Kpi::BetaServiceLevel => "there was no demand".into(),
                Kpi::WasteShare => "nothing with a shelf life was received".into(),
                Kpi::RemainingLife => "nothing with a shelf life was sold".into(),
                _ => "no stock of any value was held".into(),
            };
            match scope
                .obstacle(kpi)
                .map_or_else(|| estimate(kpi, paired).ok_or_else(undefined), Err)
            {
                Ok(found) => *kpis.slot(kpi) = Some(found),
                Err(reason) => kpis.left_out.push(LeftOutKpi { kpi, reason }),
            }
        }
        kpis
    }
}
