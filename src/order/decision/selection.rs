//! Which suppliers to plan with. Under common selection (thesis 6.4.3) that is one, for the whole
//! horizon.

use super::dominance;
use super::{Model, Planner};
use crate::inventory::{HorizonEnd, Item, SupplierSelection};
use crate::order::horizon::lots::Lot;
use crate::order::horizon::scenarios::Window;
use crate::order::horizon::timeline::Timeline;
use crate::order::rollout::RolloutPlan;
use crate::order::rollout::compliance::Measures;
use crate::order::rollout::score::{Orders, Score};
use crate::order::tuning;
use crate::stop::{Stop, Stopped};

/// What relying on one supplier would mean.
pub struct Bid {
    pub supplier: usize,
    pub orders: Orders,
    pub total: Score,
    pub measures: Measures,
    /// From the quickest supplier's delivery to this one's, if floors hold then.
    pub while_waiting: Option<Measures>,
}

pub struct Shortlist {
    pub suppliers: Vec<usize>,
    /// Those that another supplier beats in every way.
    pub left_aside: Vec<usize>,
    /// Those of a common selection, if there was one.
    pub bids: Vec<Bid>,
}

impl Shortlist {
    pub fn new(item: &Item, looks_ahead: bool, stop: &Stop) -> Result<Self, Stopped> {
        let all = item.suppliers_within_reach();
        if item.supplier_selection == SupplierSelection::Common && all.len() > 1 {
            let bids = bids(item, &all, looks_ahead, stop)?;
            return Ok(Self { suppliers: vec![bids[0].supplier], left_aside: Vec::new(), bids });
        }
        let (suppliers, left_aside) = dominance::split(item, looks_ahead, stop)?;
        Ok(Self { suppliers, left_aside, bids: Vec::new() })
    }

    pub fn of(suppliers: Vec<usize>) -> Self {
        Self { suppliers, left_aside: Vec::new(), bids: Vec::new() }
    }

    /// The bid of the planner's own choice, then those of the suppliers that it does not plan with.
    pub fn into_bids(self, planner: &Planner) -> Result<Vec<Bid>, Stopped> {
        if self.left_aside.is_empty() {
            Ok(self.bids)
        } else {
            dominance::bids(planner, &self.left_aside)
        }
    }
}

/// Every supplier's bid, the best one first, all costed over the same periods.
pub fn bids(
    item: &Item,
    suppliers: &[usize],
    looks_ahead: bool,
    stop: &Stop,
) -> Result<Vec<Bid>, Stopped> {
    let several_lots = |&supplier: &usize| {
        let schedule = &item.suppliers[supplier].schedule;
        let review = schedule.next_order(1).unwrap_or(1) as f64;
        schedule.latest_arrival(0)
            + (tuning::LOTS_COMPARED * Lot::economic(item, supplier).periods.max(review))
                .min(tuning::LONGEST_COMPARISON) as usize
    };
    let end = suppliers
        .iter()
        .map(several_lots)
        .max()
        .filter(|_| item.horizon_end == HorizonEnd::Continue);
    let end = end.map(|end| end.max(item.demand.periods()));
    let simulated =
        suppliers.iter().any(|&supplier| !Timeline::new(item, &[supplier], end).is_exact());
    // Rules start with the quickest delivery that can be ordered now, whoever is chosen.
    let shared = Timeline::new(item, suppliers, end);
    let first_window = shared.window(0..shared.lanes.len(), 0).span.start;

    let mut bids = Vec::new();
    for &supplier in suppliers {
        let model = Model::solve(item, &[supplier], end, looks_ahead, stop)?;
        let planner = Planner::new(&model, looks_ahead, stop)?;
        let mut total = planner.total(&planner.orders, simulated);
        let mut compliance = planner.compliance();
        let measures = compliance.measure(&planner.orders);
        let own_window = compliance.window.span.start;
        let while_waiting = (own_window > first_window && item.rules.has_floor()).then(|| {
            let waiting = Window::fixed(first_window..own_window);
            compliance.measure_over(&waiting, RolloutPlan::only(&planner.orders, 0))
        });
        total.violation[1] += while_waiting.map_or(0.0, |waited| waited.violation(&item.rules)[1]);
        bids.push(Bid { supplier, orders: planner.orders.clone(), total, measures, while_waiting });
    }
    // Near ties make the comparison intransitive, which a sort may not be given.
    let best = (1..bids.len()).fold(0, |best, k| {
        if bids[k].total.compare(&bids[best].total, 0.0).is_lt() { k } else { best }
    });
    bids[..=best].rotate_right(1);
    Ok(bids)
}
