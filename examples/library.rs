//! Asks for orders from Rust, without a server: `cargo run --example library`.

use replenish::UnmetDemand;
use replenish::api::joint::{JointRequest, SharedSupplierRequest};
use replenish::api::orders::{
    BatchRequest, CostsRequest, ForecastRequest, HistoryRequest, OrderRequest, StockRequest,
    SupplierRequest,
};
use replenish::api::problem::Problem;
use replenish::api::promotions::{
    PromotionDemand, PromotionPack, PromotionRequest, PromotionStore,
};
use replenish::api::simulations::{
    ForecastItemRequest, ForecastsRequest, PolicyRequest, PolicyType, SimulationRequest,
};
use replenish::stop::Stop;

fn main() -> Result<(), Problem> {
    let stop = Stop::default();
    let espresso = coffee("espresso", ForecastRequest::from_mean(vec![9.0; 12]), 14.0);
    let sales = HistoryRequest::new(vec![4.0, 6.0, 5.0, 3.0, 7.0, 5.0, 4.0, 6.0]);
    let filter = coffee("filter", ForecastRequest::from_history(sales.clone()), 8.0);

    let reply = espresso.recommend(&stop)?;
    println!("One item: order {}.", reply.quantity);

    let miscounted = coffee("decaf", ForecastRequest::from_mean(vec![]), 5.0);
    for result in BatchRequest::new([filter.clone(), miscounted]).recommend(&stop)? {
        let id = result.id.unwrap_or_default();
        match result.error {
            None => println!("In a batch: order {} of {id}.", result.quantity.unwrap_or_default()),
            Some(problem) => println!("In a batch: {id} is refused, as {}.", problem.detail),
        }
    }

    let mut roastery = SharedSupplierRequest::new("roastery");
    roastery.order_cost = Some(25.0);
    let mut joint = JointRequest::new([espresso.clone(), filter]);
    joint.suppliers = Some(vec![roastery]);
    for order in joint.recommend(&stop)?.purchase_orders {
        println!("Together: {}", order.summary);
    }

    for result in ForecastsRequest::new([ForecastItemRequest::new(sales)]).forecast(&stop)?.results
    {
        println!("Forecast: {:.1?}", result.mean.unwrap_or_default());
    }

    let mut today = PolicyRequest::new("today", PolicyType::OrderUpTo);
    today.level = Some(60.0);
    let policies = vec![today, PolicyRequest::new("engine", PolicyType::Engine)];
    let report = SimulationRequest::new(vec![espresso.into()], policies).simulate(&stop)?;
    println!("Simulation: {}", report.verdict);

    for line in shirts().optimize(&stop)?.purchase_order {
        println!("Promotion: order {} of the pack {}.", line.count, line.pack);
    }
    Ok(())
}

/// `new` takes what a request must have. Set the optional fields afterwards.
fn coffee(id: &str, forecast: ForecastRequest, on_hand: f64) -> OrderRequest {
    let mut costs = CostsRequest::new(0.1);
    costs.shortage = Some(6.0);
    let mut roastery = SupplierRequest::new("roastery");
    roastery.lead_time = Some(2);
    roastery.pack_sizes = Some(vec![6.0]);

    let mut item =
        OrderRequest::new(forecast, StockRequest::new(on_hand), costs, UnmetDemand::Lost);
    item.id = Some(id.into());
    item.suppliers = Some(vec![roastery]);
    item
}

fn shirts() -> PromotionRequest {
    let demand = [("medium", 46.0), ("large", 20.0)].map(|(size, mean)| {
        let mut demand = PromotionDemand::new(size);
        demand.mean = Some(mean);
        demand
    });
    let packs = vec![
        PromotionPack::new("mixed", [("medium", 3), ("large", 3)]),
        PromotionPack::new("medium-only", [("medium", 4)]),
    ];
    PromotionRequest::new(packs, vec![PromotionStore::new("high-street", demand.into())])
}
