//! An item's result, once the joint order has fixed its quantities.

use super::{JointItem, NextOrder};
use crate::notation::{ClassItems, ProblemClass};
use crate::order::decision::warnings;
use crate::order::explain::{Setting, explain};
use crate::order::horizon::timeline::Timeline;
use crate::order::rollout::compliance::Compliance;
use crate::order::words::Words;
use crate::order::{Explain, Reason, ReasonCode, Recommendation};
use crate::stop::{Stop, Stopped};

/// What the joint order did to the item.
pub struct Note {
    pub reason: Reason,
    /// Whether it set the quantity, so that the item's own summary would mislead.
    pub is_decisive: bool,
}

impl JointItem<'_> {
    /// `best` is that of the item's quote. `is_cut` says that a limit made the orders smaller.
    pub fn answer(
        &self,
        next: Option<&NextOrder>,
        orders: &[i64],
        (best, is_cut): (&[i64], bool),
        note: Option<Note>,
        stop: &Stop,
    ) -> Result<Recommendation, Stopped> {
        let plain = Recommendation::new(self.item, orders, self.options.method);
        // Whether an average fill rate is within reach takes the programs to tell.
        if self.options.explain == Explain::None && self.item.rules.average_fill_rate.is_none() {
            let item = self.with_shared_costs();
            let timeline = Timeline::new(&item, &self.shortlist(&item, stop)?.suppliers, None);
            let compliance = || Box::new(Compliance::new(&timeline));
            let warnings = warnings::on_timeline(&timeline, compliance, orders);
            return stop.check().map(|()| Recommendation { warnings, ..plain });
        }
        self.with_model(next.map(NextOrder::last_period), stop, |model, shortlist| {
            let mut planner = self.planner(model, next, stop)?;
            planner.orders = best.to_vec();
            let mut warnings = warnings::about(&planner, orders);
            if is_cut {
                warnings::add_cut_average(
                    "a limit decided the order",
                    &mut warnings,
                    &planner,
                    [orders, best],
                );
            }
            if self.options.explain == Explain::None {
                return Ok(Recommendation { warnings, ..plain });
            }
            let bids = shortlist.into_bids(&planner)?;
            let setting = Setting::Joint(self.item);
            let mut explanation = explain(&planner, orders, &bids, &self.options, setting)
                .in_callers_periods(model.timeline.item);
            let mut class = ProblemClass::of_item(self.item);
            class.parameters.items = Some(ClassItems::Joint);
            explanation.notation = class.to_string();
            if let Some(Note { reason, is_decisive }) = note {
                if is_decisive {
                    explanation.summary =
                        format!("{} {}", Words(self.item).verdict(&plain.orders), reason.message);
                    let contradicts = [ReasonCode::NotWorthOrdering, ReasonCode::CloseCall];
                    explanation.reasons.retain(|reason| !contradicts.contains(&reason.code));
                }
                let place = usize::from(!is_decisive).min(explanation.reasons.len());
                explanation.reasons.insert(place, reason);
            }
            Ok(Recommendation { explanation: Some(explanation), warnings, ..plain })
        })
    }
}
