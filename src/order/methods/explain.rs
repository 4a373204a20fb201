//! What the thesis's methods add to an explanation. The engine of `auto` prices their order.

use super::Decision;
use super::horizon::Horizon;
use super::static_plan::Plan;
use crate::inventory::{HorizonEnd, Item, SupplierSelection};
use crate::order::decision::{Model, Planner, selection};
use crate::order::words::Words;
use crate::order::{
    BesideAuto, Explanation, Method, Options, Order, PlannedOrder, Reason, ReasonCode, StaticPlan,
    Warning, WarningCode, explain,
};
use crate::stop::{Stop, Stopped};
use crate::wording::{figure, tidy};

pub(super) fn explain(
    item: &Item,
    decision: &Decision,
    orders: &[i64],
    options: &Options,
    stop: &Stop,
) -> Result<Explanation, Stopped> {
    let mut suppliers: Vec<_> = item.suppliers_within_reach();
    let (mut bids, mut rival) = (Vec::new(), None);
    if item.supplier_selection == SupplierSelection::Common && suppliers.len() > 1 {
        bids = selection::bids(item, &suppliers, true, stop)?;
        let chosen = bids.iter().position(|bid| bid.supplier == decision.supplier).unwrap_or(0);
        rival = Some((bids[0].orders.clone(), bids[chosen].total.money - bids[0].total.money));
        bids[..=chosen].rotate_right(1);
        suppliers = vec![decision.supplier];
    }
    let model = Model::solve(item, &suppliers, None, true, stop)?;
    let planner = Planner::new(&model, true, stop)?;
    let (autos, for_supplier) = rival.unwrap_or_else(|| (planner.orders.clone(), 0.0));
    let for_quantity = planner.cost(orders).money - planner.cost(&planner.orders).money;
    let beside_auto = BesideAuto {
        quantity: item.step.quantity(autos.iter().sum()),
        orders: Order::list(item, &autos),
        // A gain is one that the engine saw, and judged to be sampling error.
        extra_cost: tidy((for_supplier + for_quantity).max(0.0)),
    };

    let mut explanation =
        explain::explain(&planner, orders, &bids, options, explain::Setting::Method);
    (explanation.reorder_point, explanation.order_up_to) = (None, None);
    let verdict = match figure(beside_auto.extra_cost) {
        _ if autos == orders => "auto gives the same answer.".into(),
        extra if extra == "0" => {
            format!("auto would order {}, at about the same cost.", beside_auto.quantity)
        }
        extra => {
            let described: Vec<_> =
                beside_auto.orders.iter().map(|order| Words(item).order(order)).collect();
            let autos =
                if described.is_empty() { "nothing".into() } else { described.join(", and ") };
            format!("auto would order {autos}, which costs {extra} less.")
        }
    };
    if let Some(basis) = basis(item, decision, options.method) {
        explanation
            .reasons
            .insert(1, Reason::new(ReasonCode::Method, format!("{basis} {verdict}")));
    }
    Ok(Explanation {
        coverage_periods: decision.covers.map(|periods| periods as u32),
        beside_auto: Some(beside_auto),
        plan: decision.plan.as_ref().map(|plan| static_plan(item, plan)),
        ..explanation
    })
}

/// How the method came to its order, if today is a day to order.
fn basis(item: &Item, decision: &Decision, method: Method) -> Option<String> {
    let arrives = item.suppliers[decision.supplier].schedule.earliest_arrival(0);
    let periods = Words(item).periods(&(arrives..arrives + decision.covers?));
    let cover = if decision.quantity > 0 { "one order" } else { "no new order" };
    let criterion = match method {
        Method::Rdp => "starts the cheapest split of the forecast into coverage periods",
        Method::Eca => "starts the fixed plan of least expected cost",
        Method::Rca => "starts the fixed plan of least worst-case cost",
        _ => "has the least cost per period",
    };
    Some(format!("By {}, covering {periods} with {cover} {criterion}.", method.name()))
}

fn static_plan(item: &Item, plan: &Plan) -> StaticPlan {
    let orders = plan.orders.iter().map(|&(delivery, quantity)| PlannedOrder {
        period: delivery.placed as u32,
        date: item.date(delivery.placed),
        quantity: item.step.quantity(quantity),
        arrives_in: delivery.arrives as u32,
    });
    StaticPlan {
        orders: orders.collect(),
        cost: tidy(plan.cost),
        lower_bound: tidy(plan.lower_bound.unwrap_or(plan.cost)),
    }
}

pub(super) fn warnings(horizon: &Horizon, decision: &Decision) -> Vec<Warning> {
    let (item, mut warnings) = (horizon.item, Vec::new());
    let arrives = item.suppliers[decision.supplier].schedule.earliest_arrival(0);
    let reaches_end = decision.covers.is_some_and(|covers| arrives + covers == horizon.end);
    let matters = || decision.quantity > 0 || horizon.deliveries(decision.supplier).len() == 1;
    if reaches_end && item.horizon_end == HorizonEnd::Continue && matters() {
        let message = format!(
            "this decision covers up to the end of the forecast in {}, and the method looks no further; send a longer forecast, or set horizon_end to stop",
            Words(item).period(horizon.end - 1)
        );
        warnings.push(Warning::new(WarningCode::BeyondForecast, message));
    }
    if let Some(Plan { cost, lower_bound: Some(bound), .. }) = &decision.plan {
        let message = format!(
            "the search reached its limit: this plan costs {}, and a better one, if any, at least {}; send fewer periods or paths, or use the method auto",
            tidy(*cost),
            tidy(*bound)
        );
        warnings.push(Warning::new(WarningCode::SearchLimit, message));
    }
    warnings
}
