//! Validates a whole simulation request: its own fields, and the rules that span its items.

use std::cell::Cell;
use std::collections::HashSet;

use super::accounting::warm_up;
use super::item::{Shared, ValidItem};
use super::network::addressed;
use super::outlook::nothing;
use super::{PolicyType, SimulationRequest};
use crate::api::faults::{At, Faults, excerpt, nearest};
use crate::api::joint::{SharedTerms, read_shared};
use crate::api::limits;
use crate::api::orders::check::Check;
use crate::api::orders::history::pool_histories;
use crate::api::problem::FaultCode;
use crate::inventory::{Calendar, Step};
use crate::simulation::{
    Chain, Policy, Roster, Sharing, Simulation, SimulationWarning, SimulationWarningCode,
};
use crate::stop::Stop;
use crate::wording::counted;

const USUAL_LOST_SHARES: [f64; 3] = [0.02, 0.05, 0.1];
const USUAL_NEAR_STOCKOUT: f64 = 0.1;
/// The shortest past that the thesis allows for the Delta method.
const SHORTEST_PAST_DAYS: i64 = 60;

impl SimulationRequest {
    /// `None` without a fault if `stop` fired.
    pub(super) fn validate(mut self, faults: &mut Faults, stop: &Stop) -> Option<Simulation> {
        let (at, at_items) = (At::Root, At::Root.field("items"));
        if !(self.has_items(faults)
            & faults.length(at.field("policies"), self.policies.len(), 1..=limits::POLICIES))
        {
            return None;
        }
        let (replications, lost_shares) = (self.replications(faults), self.lost_shares(faults));
        let periods = self.periods(faults)?;
        if !self.fits(periods, replications * lost_shares.len().max(1), faults) {
            return None;
        }
        let (warm_up, baseline) = (warm_up(self.warm_up, periods, faults), self.baseline(faults));
        let confidence = self.confidence.unwrap_or(0.95);
        faults.range(at.field("confidence"), confidence, 0.5..=0.999);
        self.check_names_and_calendars(faults);
        self.check_networks(faults);
        if self.pool_seasonality == Some(true) {
            self.pool_seasons(faults);
        }
        let (terms, budget) = read_shared(at, self.suppliers.as_deref(), self.budget, faults);
        let by_supplier = SharedTerms::new(&terms, budget.is_some());
        let shared = self.shared(periods, &lost_shares, by_supplier, stop, faults);
        let (is_random, shares_anything) = (self.is_random(), self.shares_anything());
        let mut unit_loads = Vec::new();
        let mut policies: Vec<_> = (self.policies.iter())
            .map(|policy| Policy { name: policy.name.clone(), items: Vec::new() })
            .collect();
        let (mut items, mut listings, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut keep = |mut valid: ValidItem| {
            // The engine's item is copied each period, and its demand replaced.
            valid.item.item.demand = nothing(&valid.item.item);
            items.push(valid.item);
            listings.push(valid.listing);
            unit_loads.push(valid.unit_load);
            warnings.extend(valid.warnings);
            policies.iter_mut().zip(valid.policies).for_each(|(all, own)| all.items.push(own));
        };
        let (mut chains, mut first) = (Vec::new(), self.items.len());
        for (index, request) in self.items.into_iter().enumerate() {
            stop.check().ok()?;
            let valid = request.validate(at_items.index(index), &shared, &self.policies, faults);
            valid.into_iter().for_each(&mut keep);
            shared.can_draw(at_items, index, faults).then_some(())?;
        }
        for (index, network) in self.networks.into_iter().flatten().enumerate() {
            let (warehouse_id, shared_paths) =
                (network.warehouse.id.clone(), network.shared_paths == Some(true));
            let places = first..first + 1 + network.stores.len();
            first = places.end;
            chains.push(Chain { places, warehouse_id, shared_paths });
            network
                .validate(index, &shared, &self.policies, faults)
                .into_iter()
                .flatten()
                .for_each(&mut keep);
            stop.check().ok()?;
            shared.can_draw(at.field("networks"), index, faults).then_some(())?;
        }
        if !lost_shares.is_empty() {
            let calendar = items.iter().find_map(|item| item.item.calendar);
            warnings.extend(short_past(warm_up, periods, calendar));
        }
        drop(shared);
        let sharing = shares_anything.then(|| Sharing::new(terms, budget, &items, unit_loads));
        warnings.extend(sharing.iter().flat_map(Sharing::unused).map(|id| {
            let message = format!(
                "no item names the supplier {id:?}, so its terms are not used; check the id"
            );
            SimulationWarning::new(SimulationWarningCode::SupplierLeftOut, message)
        }));
        Some(Simulation {
            sharing,
            chains,
            roster: Roster::new(listings, periods, warm_up),
            items,
            policies,
            baseline,
            replications,
            is_random,
            confidence,
            lost_shares,
            detail: self.detail.unwrap_or_default(),
            warnings,
        })
    }

    fn shared<'a>(
        &self,
        periods: usize,
        lost_shares: &[f64],
        terms: SharedTerms<'a>,
        stop: &'a Stop,
        faults: &mut Faults,
    ) -> Shared<'a> {
        let (at, delta) = (At::Root, At::Root.field("delta"));
        let at_spread = at.field("demand_spread");
        let spread = (self.demand_spread).filter(|&spread| {
            faults.range(at_spread, spread, 1.0..=limits::SPREAD) && spread > 1.0
        });
        if spread.is_some() && !self.draws_demand() {
            let detail = "demand_spread widens demand that is drawn from a forecast, but every item has demand or recorded; remove it";
            faults.add(at_spread, FaultCode::Conflict, detail);
        }
        let seed = self.seed.filter(|&seed| faults.whole(at.field("seed"), seed, 0..=limits::SEED));
        let near_stockout = (self.delta.as_ref().and_then(|delta| delta.near_stockout))
            .filter(|&near| faults.range(delta.field("near_stockout"), near, 0.0..=10.0));
        let cover = self.cover_targets.as_ref();
        let at_policies = at.field("policies");
        let check = &mut Check::new(faults, Step::ONE, None);
        for (index, policy) in self.policies.iter().enumerate() {
            policy.check(at_policies.index(index), check);
        }
        Shared {
            stop,
            terms,
            lost_shares: lost_shares.to_vec(),
            ready_points: Cell::new(0),
            drawn_points: Cell::new(0),
            periods,
            seed: seed.unwrap_or(0) as u64,
            demand_spread: spread.unwrap_or(1.0),
            near_stockout: near_stockout.unwrap_or(USUAL_NEAR_STOCKOUT),
            cover: cover.map(|cover| cover.validate(at.field("cover_targets"), faults)),
            uses_forecast: self.policies.iter().enumerate().any(|(index, policy)| {
                (policy.kind.calls_engine() || policy.kind == PolicyType::DaysOfCover)
                    && faults.is_sound(at_policies.index(index).field("type"))
            }),
            has_networks: !self.networks().is_empty(),
            settled: (self.sellers().map(|(_, item)| &item.policy_settings))
                .chain(self.networks().iter().map(|network| &network.warehouse.policy_settings))
                .flatten()
                .flatten()
                .map(|settings| settings.policy.clone())
                .collect(),
        }
    }

    fn lost_shares(&self, faults: &mut Faults) -> Vec<f64> {
        let delta = At::Root.field("delta");
        if !self.sellers().any(|(_, item)| item.has_hidden_demand()) {
            if self.delta.is_some() {
                let detail = "delta is for items that have recorded and no demand, and there are none; remove it";
                faults.add(delta, FaultCode::Conflict, detail);
            }
            return Vec::new();
        }
        let (at, check) = (delta.field("lost_shares"), &mut Check::new(faults, Step::ONE, None));
        let given = (self.delta.as_ref().and_then(|delta| delta.lost_shares.as_deref()))
            .filter(|given| check.faults.length(at, given.len(), 1..=limits::LOST_SHARES));
        let mut shares = given.unwrap_or(&USUAL_LOST_SHARES).to_vec();
        for (index, &share) in shares.iter().enumerate() {
            if check.share(at.index(index), share) == share {
                check.faults.range(at.index(index), share, 0.0..=0.9);
            }
        }
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        shares
    }

    fn baseline(&self, faults: &mut Faults) -> usize {
        let mut policies = self.policies.iter();
        let Some(name) = &self.baseline else {
            return policies.position(|policy| policy.kind == PolicyType::Recorded).unwrap_or(0);
        };
        policies.position(|policy| policy.name == *name).unwrap_or_else(|| {
            let names = self.policies.iter().map(|policy| policy.name.as_str());
            unknown(At::Root.field("baseline"), name, "policy", names, faults);
            0
        })
    }

    fn check_names_and_calendars(&self, faults: &mut Faults) {
        let policies = At::Root.field("policies");
        let (mut names, mut ids, mut first_calendar) = (HashSet::new(), HashSet::new(), None);
        for (index, policy) in self.policies.iter().enumerate() {
            faults.unique_id(policies.index(index).field("name"), &policy.name, &mut names);
        }
        for (address, item) in self.sellers() {
            // Each network has its own ids.
            if address.index == 0 {
                ids.clear();
            }
            if let Some(id) = &item.id {
                address.visit(|at| faults.unique_id(at.field("id"), id, &mut ids));
            }
            if let Some(group) = &item.group {
                address.visit(|at| faults.id(at.field("group"), group));
            }
            let Some(own) = &item.calendar else { continue };
            let (other, first) = *first_calendar.get_or_insert((address, own));
            if (&own.start, own.period) != (&first.start, first.period) {
                let detail = format!(
                    "this calendar differs from that of {other}, so their periods cannot be added up; make them agree"
                );
                address.visit(|at| faults.add(at.field("calendar"), FaultCode::Conflict, detail));
            }
        }
    }

    fn pool_seasons(&mut self, faults: &mut Faults) {
        let networks = self.networks.iter_mut().flatten().enumerate();
        let stores =
            networks.flat_map(|(index, network)| addressed(Some(index), &mut network.stores));
        pool_histories(addressed(None, &mut self.items).chain(stores).filter_map(
            |(address, item)| {
                let period = item.calendar.as_ref().map(|calendar| calendar.period);
                let history = item.forecast.as_mut()?.history.as_mut()?;
                address.visit(|at| {
                    history.check_poolable(
                        at.field("forecast").field("history"),
                        period.is_some(),
                        faults,
                    )
                });
                Some((history, period))
            },
        ));
    }
}

/// Reports a name that is not among `known`.
pub(super) fn unknown<'a>(
    at: At,
    name: &str,
    kind: &str,
    known: impl IntoIterator<Item = &'a str>,
    faults: &mut Faults,
) {
    let [name, meant] =
        [name, nearest(name, known).unwrap_or_default()].map(|text| excerpt(text, 60));
    let detail = format!("there is no {kind} {name:?}; did you mean {meant:?}?");
    faults.add(at, FaultCode::UnknownReference, detail);
}

fn short_past(
    warm_up: usize,
    periods: usize,
    calendar: Option<Calendar>,
) -> Option<SimulationWarning> {
    let (days, doubt) = match calendar {
        Some(calendar) => {
            let [first, end] = [warm_up, periods].map(|period| calendar.date(period as i64));
            (end.duration_since(first).as_hours() / 24, "")
        }
        None => ((periods - warm_up) as i64, " if a period is a day (send calendar if not)"),
    };
    (days < SHORTEST_PAST_DAYS).then(|| {
        let days = counted(days, "day");
        let message = format!("the measured past is {days}{doubt}; the Delta method needs at least {SHORTEST_PAST_DAYS} to be trusted");
        SimulationWarning::new(SimulationWarningCode::ShortPast, message)
    })
}
