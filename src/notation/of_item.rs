//! The class of an item's own problem.

use super::{
    ClassControl, ClassCustomers, ClassDemand, ClassHorizon, ClassItems, ClassLeadTime,
    ClassLotSize, ClassParameters, ClassPolicy, ClassServiceLevel, ClassShortage, ClassSuppliers,
    ProblemClass,
};
use crate::demand::Demand;
use crate::inventory::{HorizonEnd, Item, OrderDays, Supplier, UnmetDemand};

/// Sample means that lie within this many standard errors of their mean may differ by chance.
const CHANCE: f64 = 4.0;

impl ProblemClass {
    pub(crate) fn of_item(item: &Item) -> Self {
        let any = |holds: fn(&Supplier) -> bool| item.suppliers.iter().any(holds);
        let mut class = Self::one_location();
        class.time.lead_time = Some(if any(|supplier| supplier.schedule.is_random()) {
            ClassLeadTime::Stochastic
        } else if any(|supplier| supplier.schedule.lead_times[0].0 > 0) {
            ClassLeadTime::Deterministic
        } else {
            ClassLeadTime::Zero
        });
        class.customers = customers(item);
        let has_order_days = any(|Supplier { schedule, .. }| {
            !matches!(schedule.order_days, OrderDays::Every { periods: 1, .. })
                || schedule.open_days.is_some()
        });
        class.control = ClassControl {
            policy: Some(if has_order_days {
                ClassPolicy::PeriodicReview
            } else {
                ClassPolicy::Dynamic
            }),
            lot_size: ClassLotSize::of(item.suppliers.iter().flat_map(|s| s.packs.sizes())),
        };
        let is_once = item.demand.periods() == 1 && item.horizon_end == HorizonEnd::Stop;
        class.parameters = ClassParameters {
            items: Some(ClassItems::Single),
            suppliers: Some(match item.suppliers.len() {
                1 => ClassSuppliers::Single,
                _ => ClassSuppliers::Multiple,
            }),
            horizon: Some(if is_once {
                ClassHorizon::SinglePeriod
            } else {
                ClassHorizon::MultiPeriod
            }),
        };
        class
    }
}

impl ClassLotSize {
    /// From the sizes of all the packs on offer.
    pub(crate) fn of(mut sizes: impl Iterator<Item = i64>) -> Option<Self> {
        let first = sizes.next()?;
        Some(match (sizes.all(|size| size == first), first) {
            (true, 1) => Self::Unit,
            (true, _) => Self::Single,
            (false, _) => Self::Multiple,
        })
    }
}

fn customers(item: &Item) -> ClassCustomers {
    let shortage = match item.unmet_demand {
        UnmetDemand::Lost => ClassShortage::Lost,
        UnmetDemand::Backordered => ClassShortage::Backordered,
        UnmetDemand::Mixed => ClassShortage::Mixed,
        UnmetDemand::Forbidden => ClassShortage::Forbidden,
    };
    // The notation has room for one target.
    let alpha = item.rules.cycle_service_level.filter(|_| shortage != ClassShortage::Forbidden);
    let beta =
        item.rules.fill_rate.or(item.rules.average_fill_rate).map(|_| ClassServiceLevel::FillRate);
    ClassCustomers {
        demand: Some(demand(&item.demand)),
        shortage: Some(shortage),
        service_level: alpha.map(|_| ClassServiceLevel::CycleServiceLevel).or(beta),
    }
}

fn demand(demand: &Demand) -> ClassDemand {
    if demand.is_certain() {
        return ClassDemand::Deterministic;
    }
    let (mean, deviation) = (demand.mean_per_period(), demand.deviation_per_period());
    let (mean_error, deviation_error) = match demand.laws() {
        Some(_) => (1e-9 * mean, 1e-9 * deviation),
        // The spread of a few skewed samples varies too much to be judged.
        None => (CHANCE * deviation / demand.paths().effective_count().sqrt(), f64::MAX),
    };
    let is_flat = (0..demand.periods()).map(|period| demand.moments(period)).all(|own| {
        (own.mean - mean).abs() <= mean_error
            && (own.variance.sqrt() - deviation).abs() <= deviation_error
    });
    if is_flat { ClassDemand::Stationary } else { ClassDemand::NonStationary }
}
