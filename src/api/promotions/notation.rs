//! The class of a promotion's own problem.

use super::task::Task;
use crate::notation::{
    ClassDemand, ClassHorizon, ClassItems, ClassLeadTime, ClassLotSize, ClassObjective,
    ClassPolicy, ClassServiceLevel, ClassShortage, ClassSuppliers, ProblemClass,
};
use crate::promotion::{Demand, Target};

impl Task {
    pub(super) fn notation(&self) -> String {
        let promotion = &self.promotion;
        let lines = || promotion.stores.iter().flat_map(|store| &store.lines);
        let is_known = lines().all(|line| matches!(line.demand, Demand::Certain(_)));
        let has_target = lines().any(
            |line| matches!(line.target, Target::DemandShare(x) | Target::FillRate(x) if x > 0.0),
        );
        let contents = promotion.packs.iter().flat_map(|pack| &pack.contents);

        let mut class = ProblemClass::one_location();
        class.time.lead_time = Some(ClassLeadTime::Zero);
        class.customers.demand =
            Some(if is_known { ClassDemand::Deterministic } else { ClassDemand::Stationary });
        class.customers.shortage = Some(ClassShortage::Lost);
        class.customers.service_level = has_target.then_some(ClassServiceLevel::FillRate);
        // A limit on leftover picks one point of the trade-off between two objectives.
        if self.options.max_leftover.is_some() {
            class.objective = Some(ClassObjective::Multiple);
        }
        class.control.policy = Some(ClassPolicy::Dynamic);
        class.control.lot_size = ClassLotSize::of(contents.map(|&(_, units)| i64::from(units)));
        class.parameters.items =
            Some(if promotion.items.len() > 1 { ClassItems::Joint } else { ClassItems::Single });
        class.parameters.suppliers = Some(ClassSuppliers::Single);
        class.parameters.horizon = Some(ClassHorizon::SinglePeriod);
        class.to_string()
    }
}
