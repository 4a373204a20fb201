//! The replies for the warehouse and its stores.

mod alternatives;
mod figures;
mod store;
mod warehouse;

use rayon::prelude::*;

use super::chain::Chain;
use super::plan::Plan;
use super::store::Store;
use super::{Answers, Network, tuning};
use crate::inventory::HorizonEnd;
use crate::order::quotes::{strip_terms, terms_of};
use crate::order::{Explain, Recommendation, Warning, WarningCode};
use crate::stop::{Stop, Stopped};
use crate::wording::counted;

/// Today at the warehouse, in steps.
#[derive(Clone, Copy)]
struct Today {
    available: i64,
    requested: i64,
    shipped: i64,
}

impl Today {
    fn of(plan: &Plan) -> Self {
        Self {
            available: plan.chain.available(&plan.purchase),
            requested: plan.chain.requested(),
            shipped: plan.shipments(&plan.purchase).iter().sum(),
        }
    }
}

pub fn write(network: &Network, mut chain: Chain, stop: &Stop) -> Result<Answers, Stopped> {
    let place = &network.warehouse;
    let explains = place.options.explain != Explain::None;
    let need = if explains { without_terms(&mut chain, stop)? } else { None };
    let (decision, today, warehouse) = Plan::with(&mut chain, stop, |plan| {
        let mut reply = Recommendation::new(place.item, &plan.purchase, place.options.method);
        reply.warnings = warnings(plan);
        if explains {
            reply.explanation = Some(warehouse::explain(network, plan, need)?);
        }
        Ok((plan.decision(), Today::of(plan), reply))
    })?;
    let mut wishes = decision.stores.clone();
    chain.stores.into_iter().for_each(|own| wishes[own.index].clone_from(&own.wish().orders));
    let answer = |index: usize| {
        let orders = [&decision.stores[index][..], &wishes[index]];
        store::answer(network, &network.stores[index], orders, today, stop)
    };
    let all = (0..network.stores.len()).into_par_iter().with_min_len(tuning::STORES_AT_ONCE);
    Ok(Answers { warehouse, stores: all.map(answer).collect::<Result<_, _>>()? })
}

/// The steps to buy if the suppliers sold any quantity at list price with no order cost. `None`
/// if they do, or none takes orders today.
fn without_terms(chain: &mut Chain, stop: &Stop) -> Result<Option<i64>, Stopped> {
    let own = chain.depot.item.suppliers.clone();
    let has_terms = own.iter().any(|supplier| terms_of(supplier).next().is_some());
    if !has_terms || !own.iter().any(|supplier| supplier.schedule.takes_orders(0)) {
        return Ok(None);
    }
    chain.depot.item.suppliers.iter_mut().for_each(strip_terms);
    let need = Plan::with(chain, stop, |plan| Ok(plan.purchase.iter().sum()));
    chain.depot.item.suppliers = own;
    need.map(Some)
}

fn warnings(plan: &Plan) -> Vec<Warning> {
    let mut warnings = plan.buyer.map_or(Vec::new(), |buyer| buyer.conflicts(&plan.purchase));
    let (chain, shipments) = (&plan.chain, plan.shipments(&plan.purchase));
    let short =
        chain.stores.iter().zip(shipments).filter(|(store, steps)| *steps < store.floor()).count();
    if short > 0 {
        let message = format!(
            "there is too little stock for the service targets and min_stock of {}; see their warnings",
            counted(short, "store")
        );
        warnings.push(Warning::new(WarningCode::RulesConflict, message));
    }
    let ends_early = |store: &&Store| {
        let item = &store.site.item;
        let arrivals =
            chain.depot.item.suppliers.iter().zip(&plan.purchase).filter(|(_, own)| **own > 0);
        let mut served = arrivals
            .map(|(own, _)| store.terms().schedule.usual_arrival(own.schedule.usual_arrival(0)));
        item.horizon_end == HorizonEnd::Continue && served.any(|period| period >= store.forecast)
    };
    let count = chain.stores.iter().filter(ends_early).count();
    if count > 0 {
        let message = format!(
            "this order reaches {} only after the forecast ends, when that is taken to repeat; send longer forecasts, or set horizon_end to stop",
            counted(count, "store")
        );
        warnings.push(Warning::new(WarningCode::BeyondForecast, message));
    }
    warnings
}
