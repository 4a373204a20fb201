//! Validates the stores: their demand, their targets and the buyer's own order.

use std::collections::{HashMap, HashSet};

use super::catalogue::{Catalogue, hint};
use super::reply::{PromotionWarning, PromotionWarningCode};
use super::request::{PromotionDemand, PromotionRequest, PromotionStore};
use super::settings::{self, number};
use crate::api::faults::{At, Faults, excerpt};
use crate::api::problem::FaultCode;
use crate::promotion::{Demand, Line, Plan, ServiceLevels, Store, Target};
use crate::wording::counted;

const MAX_UNITS: f64 = 1e7;

pub(super) struct Chain {
    pub stores: Vec<Store>,
    pub has_actuals: bool,
}

struct Reader<'a> {
    levels: ServiceLevels,
    weights: Option<&'a [f64]>,
    /// The length that most scenario lists have.
    scenario_count: usize,
    has_actuals: bool,
    has_packs: bool,
}

pub(super) fn read<'a>(
    request: &'a PromotionRequest,
    catalogue: &mut Catalogue<'a>,
    warnings: &mut Vec<PromotionWarning>,
    faults: &mut Faults,
) -> Chain {
    let rows =
        || request.stores.iter().flat_map(|store| store.demand.iter().map(move |row| (store, row)));
    let scenario_count = usual_length(rows().filter_map(|(_, row)| row.scenarios.as_deref()));
    let mut weights = settings::scenario_weights(request, faults);
    if let Some(weights) = weights.take_if(|weights| weights.len() != scenario_count) {
        let detail = format_args!(
            "this gives {} for {}; send one for each scenario",
            counted(weights.len(), "weight"),
            counted(scenario_count, "scenario")
        );
        faults.add(At::Root.field("scenario_weights"), FaultCode::WrongLength, detail);
    }
    let reader = Reader {
        levels: settings::service_levels(request, faults),
        weights,
        scenario_count,
        has_actuals: rows().any(|(_, row)| row.actual_sales.is_some()),
        has_packs: !request.packs.is_empty(),
    };
    let mut negative = rows().filter(|(_, row)| row.on_hand.is_some_and(|units| units < 0));
    if let Some((store, row)) = negative.next() {
        let message = format!(
            "Negative on_hand counts were read as 0: {}, the first being item {:?} in store {:?}.",
            1 + negative.count(),
            row.item,
            store.id
        );
        warnings.push(PromotionWarning { code: PromotionWarningCode::NegativeStock, message });
    }
    let (list, mut ids) = (At::Root.field("stores"), HashSet::new());
    faults.length(list, request.stores.len(), 1..=10_000);
    let stores = request.stores.iter().enumerate().map(|(position, store)| {
        let at = list.index(position);
        faults.unique_id(at.field("id"), &store.id, &mut ids);
        Store { id: store.id.clone(), lines: reader.lines(store, at, catalogue, faults) }
    });
    Chain { stores: stores.collect(), has_actuals: reader.has_actuals }
}

/// The commonest length, so that the odd list is blamed; among equals, the first.
fn usual_length<'a>(lists: impl Iterator<Item = &'a [f64]>) -> usize {
    let mut tally = HashMap::new();
    for (position, list) in lists.enumerate().filter(|(_, list)| !list.is_empty()) {
        tally.entry(list.len()).or_insert((0, usize::MAX - position)).0 += 1;
    }
    tally.into_iter().max_by_key(|&(_, rank)| rank).map_or(0, |(length, _)| length)
}

impl Reader<'_> {
    fn lines<'a>(
        &self,
        store: &'a PromotionStore,
        at: At,
        catalogue: &mut Catalogue<'a>,
        faults: &mut Faults,
    ) -> Vec<Line> {
        let (list, rows) = (at.field("demand"), &store.demand);
        faults.length(list, rows.len(), 0..=100_000);
        let demands =
            rows.iter().enumerate().map(|(i, row)| self.demand(row, list.index(i), faults));
        let demands: Vec<_> = demands.collect();
        let classes = self.levels.classify(&demands.iter().map(Demand::mean).collect::<Vec<_>>());
        let mut ids = HashSet::with_capacity(rows.len());
        let lines = rows.iter().zip(demands).zip(classes).enumerate();
        let lines = lines.map(|(position, ((row, demand), class))| {
            let at = list.index(position);
            let is_named = faults.unique_id(at.field("item"), &row.item, &mut ids);
            let item = catalogue.number(&row.item);
            let target = own_target(row, at, faults)
                .unwrap_or_else(|| self.levels.target(catalogue.items[item].criticality, class));
            let on_hand = row.on_hand.map(|units| units as f64);
            let on_hand = number(at.field("on_hand"), on_hand, -MAX_UNITS..=MAX_UNITS, faults);
            let on_hand = on_hand.unwrap_or(0.0).max(0.0);
            let is_unpacked = self.has_packs && catalogue.items[item].packs.is_empty();
            let is_given_up = is_unpacked && row.min_demand_share == Some(0.0);
            let need = if is_given_up { 0.0 } else { target.need(&demand, on_hand) };
            if need > 0.0 && is_named && is_unpacked {
                let packed = catalogue.items.iter().filter(|item| !item.packs.is_empty());
                let hint = hint(&row.item, packed.map(|item| item.id.as_str()), faults);
                let detail = format_args!(
                    "{:?} has demand, but no pack contains it{hint}; add a pack, correct the id, or set its min_demand_share to 0 to plan without it",
                    row.item
                );
                faults.add(at.field("item"), FaultCode::UnknownReference, detail);
            }
            if self.has_actuals && row.actual_sales.is_none() {
                let detail = "other items have actual_sales; give it for all or for none";
                faults.add(at.field("actual_sales"), FaultCode::MissingField, detail);
            }
            let actual_sales =
                number(at.field("actual_sales"), row.actual_sales, 0.0..=MAX_UNITS, faults);
            Line { item, demand, on_hand, class, target, need, actual_sales }
        });
        lines.collect()
    }

    /// A faulty forecast reads as no demand.
    fn demand(&self, row: &PromotionDemand, at: At, faults: &mut Faults) -> Demand {
        match (row.mean, &row.scenarios) {
            (Some(_), None) => {
                let mean = number(at.field("mean"), row.mean, 0.0..=MAX_UNITS, faults);
                return Demand::Certain(mean.unwrap_or(0.0).abs());
            }
            (None, Some(values)) => {
                let at = at.field("scenarios");
                let is_sound = faults.length(at, values.len(), 1..=1000)
                    && faults.each(at, values, 0.0..=MAX_UNITS);
                if is_sound && values.len() == self.scenario_count {
                    return Demand::from_scenarios(values, self.weights);
                } else if is_sound {
                    let detail = format_args!(
                        "this list has {}, where others have {}; give all the same number",
                        counted(values.len(), "scenario"),
                        self.scenario_count
                    );
                    faults.add(at, FaultCode::WrongLength, detail);
                }
            }
            (Some(_), Some(_)) => {
                let detail = "mean and scenarios are both given; keep one";
                faults.add(at.field("scenarios"), FaultCode::Conflict, detail);
            }
            (None, None) => {
                let detail = "there is no forecast; give mean or scenarios";
                faults.add(at.field("mean"), FaultCode::MissingField, detail);
            }
        }
        Demand::Certain(0.0)
    }
}

fn own_target(row: &PromotionDemand, at: At, faults: &mut Faults) -> Option<Target> {
    if row.min_demand_share.is_some() && row.fill_rate.is_some() {
        let detail = "min_demand_share and fill_rate are both given; keep one";
        faults.add(at.field("fill_rate"), FaultCode::Conflict, detail);
    }
    let share = number(at.field("min_demand_share"), row.min_demand_share, 0.0..=1.0, faults);
    let rate = number(at.field("fill_rate"), row.fill_rate, 0.0..=1.0, faults);
    share.map(Target::DemandShare).or(rate.map(Target::FillRate))
}

pub(super) fn proposed_plan(
    request: &PromotionRequest,
    catalogue: &Catalogue,
    is_required: bool,
    faults: &mut Faults,
) -> Option<Plan> {
    if !is_required && request.stores.iter().all(|store| store.proposed_packs.is_none()) {
        return None;
    }
    let pack_ids = || catalogue.packs.iter().map(|pack| pack.id.as_str());
    let pack_numbers: HashMap<_, _> = pack_ids().zip(0..).collect();
    let stores = At::Root.field("stores");
    let plan = request.stores.iter().enumerate().map(|(position, store)| {
        let at = stores.index(position);
        let (list, mut ids, mut packs) = (at.field("proposed_packs"), HashSet::new(), Vec::new());
        let Some(lines) = &store.proposed_packs else {
            let detail =
                "a plan to score needs proposed_packs in every store; send [] for no packs";
            faults.add(list, FaultCode::MissingField, detail);
            return packs;
        };
        faults.length(list, lines.len(), 0..=100_000);
        for (position, line) in lines.iter().enumerate() {
            let at = list.index(position);
            let is_named = faults.unique_id(at.field("pack"), &line.pack, &mut ids);
            faults.whole(at.field("count"), line.count, 0..=MAX_UNITS as i64);
            match pack_numbers.get(line.pack.as_str()) {
                Some(&pack) if line.count > 0 => packs.push((pack, line.count as u32)),
                None if is_named => {
                    let (id, hint) =
                        (excerpt(&line.pack, 60), hint(&line.pack, pack_ids(), faults));
                    let detail =
                        format_args!("there is no pack {id:?}{hint}; use an id from packs");
                    faults.add(at.field("pack"), FaultCode::UnknownReference, detail);
                }
                _ => {}
            }
        }
        packs.sort_unstable();
        packs
    });
    Some(plan.collect())
}
