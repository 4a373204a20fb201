//! The typed functions give the service's answers, and their types survive JSON in both directions.

use replenish::UnmetDemand;
use replenish::api::classify::ClassifyRequest;
use replenish::api::joint::JointRequest;
use replenish::api::network::NetworkRequest;
use replenish::api::orders::{
    self, BatchReply, BatchRequest, CostsRequest, ForecastRequest, HistoryRequest, OrderRequest,
    StockRequest, SupplierRequest,
};
use replenish::api::problem::{Problem, ProblemCode};
use replenish::api::promotions::PromotionRequest;
use replenish::api::simulations::{
    ForecastItemRequest, ForecastsRequest, KpisRequest, SimulationItemRequest, SimulationRequest,
};
use replenish::stop::Stop;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::common::Server;

fn example<T: DeserializeOwned>(name: &str) -> T {
    serde_json::from_slice(&std::fs::read(format!("examples/{name}.json")).unwrap()).unwrap()
}

/// Returns the reply, once the service has given the same one to the request's JSON.
fn agreed<Request: Serialize, Reply: Serialize + DeserializeOwned>(
    server: &Server,
    route: &str,
    request: Request,
    answer: impl FnOnce(Request, &Stop) -> Result<Reply, Problem>,
) -> Reply {
    let served = server.send(route, serde_json::to_vec(&request).unwrap()).text().unwrap();
    let reply = answer(request, &Stop::default()).unwrap();
    assert_eq!(serde_json::to_string(&reply).unwrap(), served, "{route}");
    let read: Reply = serde_json::from_str(&served).unwrap();
    assert_eq!(json!(read), serde_json::from_str::<Value>(&served).unwrap(), "{route}");
    reply
}

fn item(id: &str, on_hand: f64) -> OrderRequest {
    let mut past = HistoryRequest::new([2.0, 9.0, on_hand.abs().min(20.0), 4.0].repeat(6));
    past.season_length = Some(4);
    let mut costs = CostsRequest::new(0.1);
    costs.shortage = Some(4.0);
    let (forecast, stock) = (ForecastRequest::from_history(past), StockRequest::new(on_hand));
    let mut item = OrderRequest::new(forecast, stock, costs, UnmetDemand::Lost);
    item.id = Some(id.into());
    item.suppliers = Some(vec![SupplierRequest::new(format!("maker of {id}"))]);
    item
}

#[test]
fn every_example_gets_the_services_reply() {
    let server = &Server::start();
    agreed(server, "/v1/orders/recommend", example("order"), |r: OrderRequest, s| r.recommend(s));
    agreed(server, "/v1/orders/joint", example("joint"), |r: JointRequest, s| r.recommend(s));
    agreed(server, "/v1/orders/network", example("network"), |r: NetworkRequest, s| r.recommend(s));
    agreed(server, "/v1/simulations", example("simulation"), SimulationRequest::simulate);
    agreed(server, "/v1/kpis", example("kpis"), KpisRequest::measure);
    agreed(server, "/v1/forecasts", example("forecasts"), |r: ForecastsRequest, s| r.forecast(s));
    let class: ClassifyRequest = example("classify");
    agreed(server, "/v1/problems/classify", class, |r, _| r.classify());
    let [plain, frontier, scored]: [PromotionRequest; 3] =
        ["promotion", "promotion-frontier", "promotion-score"].map(example);
    agreed(server, "/v1/promotions/optimize", plain, |r, s| r.optimize(s));
    agreed(server, "/v1/promotions/frontier", frontier, |r, s| r.frontier(s));
    agreed(server, "/v1/promotions/score", scored, |r, _| r.score());
}

#[test]
fn typed_items_are_pooled_and_refused_as_their_json_is() {
    let (server, stop) = (&Server::start(), &Stop::default());
    let items = [item("tea", 3.0), item("too much", 1e30), item("mint", 7.0)];
    for is_pooled in [false, true] {
        let mut batch = BatchRequest::new(items.clone());
        batch.pool_seasonality = Some(is_pooled);
        let results = batch.recommend(stop).unwrap();
        let refused: Vec<_> = results.iter().map(|result| result.error.is_some()).collect();
        assert_eq!(refused, [false, true, false]);
        let served = server.send("/v1/orders/batch", serde_json::to_vec(&batch).unwrap());
        let served: BatchReply = serde_json::from_str(&served.text().unwrap()).unwrap();
        assert_eq!(served.results().unwrap(), results);

        let mut joint = JointRequest::new(items.clone());
        joint.pool_seasonality = Some(is_pooled);
        let reply = agreed(server, "/v1/orders/joint", joint, |r, s| r.recommend(s));
        let warned = reply.purchase_orders.iter().filter(|order| !order.warnings.is_empty());
        assert_eq!(warned.map(|order| &order.supplier).collect::<Vec<_>>(), ["maker of too much"]);

        let mut forecasts = ForecastsRequest::new(items.clone().map(|item| {
            let mut past = ForecastItemRequest::new(item.forecast.history.unwrap());
            past.history.sales[0] = item.stock.on_hand;
            past.id = item.id;
            past
        }));
        forecasts.pool_seasonality = Some(is_pooled);
        let reply = agreed(server, "/v1/forecasts", forecasts, |r, s| r.forecast(s));
        assert!(reply.results[1].error.is_some() && reply.results[2].error.is_none());
    }
}

#[test]
fn an_order_request_becomes_a_simulated_item_with_all_its_fields() {
    let order: OrderRequest = example("order");
    assert_eq!(json!(SimulationItemRequest::from(order.clone())), json!(order));
    assert_eq!(
        orders::recommend(&serde_json::to_vec(&order).unwrap(), &Stop::default()),
        order.recommend(&Stop::default())
    );
}

/// JSON cannot hold these numbers, but a struct can. TOML carries them into each field in turn.
fn refuses_what_is_not_finite<T: Serialize + DeserializeOwned, Reply>(
    request: T,
    answer: impl Fn(T) -> Result<Reply, Problem>,
) {
    fn numbers<'a>(value: &'a mut toml::Value, found: &mut Vec<&'a mut f64>) {
        match value {
            toml::Value::Float(number) => found.push(number),
            toml::Value::Array(list) => list.iter_mut().take(2).for_each(|v| numbers(v, found)),
            toml::Value::Table(table) => table.iter_mut().for_each(|(_, v)| numbers(v, found)),
            _ => {}
        }
    }
    let sound = toml::Value::try_from(request).unwrap();
    for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for place in 0.. {
            let (mut request, mut found) = (sound.clone(), Vec::new());
            numbers(&mut request, &mut found);
            assert!(!found.is_empty());
            let Some(number) = found.into_iter().nth(place) else { break };
            *number = odd;
            let code = answer(request.clone().try_into().unwrap()).err().map(|p| p.code);
            assert_eq!(code, Some(ProblemCode::InvalidRequest), "{request}");
        }
    }
}

#[test]
fn a_number_that_is_not_finite_is_refused() {
    let stop = &Stop::default();
    let lists = ["batch", "joint"].map(|name| example::<Value>(name)["items"].clone());
    let mut orders: Vec<OrderRequest> = lists
        .into_iter()
        .flat_map(|list| Vec::<OrderRequest>::deserialize(list).unwrap())
        .collect();
    orders.extend([example("order"), example("order-oh-ieca"), item("tea", 3.0)]);
    for forecast in [
        json!({"samples": [[1, 2], [3, 4]], "weights": [1, 2], "spread": 1.5}),
        json!({"mean": [3, 4], "std_dev": [1, 2], "correlation": 0.2}),
        json!({"probabilities": [[0.5, 0.5], [0.2, 0.8]]}),
        json!({"history": {"sales": [3, 4], "season_factors": [1, 2]}}),
    ] {
        let order = json!({
            "forecast": forecast, "unmet_demand": "mixed", "backorder_share": 0.5,
            "stock": {"on_hand": 0, "backorders": 1, "open_orders": [{"quantity": 1, "arrives_in": 1}]},
            "costs": {"holding": 1, "shortage": 9, "backorder": 2, "discount_factor": 0.99},
            "rules": {"min_stock": 1, "max_stock": 90, "soft_max_stock": 50, "fill_rate": 0.5, "cycle_service_level": 0.5},
            "suppliers": [{"id": "a", "unit_price": 2, "min_order": 1, "max_order": 50,
                "lead_time_probabilities": [0.5, 0.5], "price_breaks": [{"min_quantity": 9, "unit_price": 1}]}],
            "quantity_step": 1, "proposed_quantity": 4, "unit_volume": 1, "units_per_pallet": 9,
        });
        orders.push(serde_json::from_value(order).unwrap());
    }
    for order in orders {
        order.recommend(stop).unwrap();
        refuses_what_is_not_finite(order, |order| order.recommend(stop));
    }
    for name in ["promotion", "promotion-frontier", "promotion-score"] {
        refuses_what_is_not_finite(example(name), |r: PromotionRequest| r.optimize(stop));
    }
    for name in ["simulation", "simulation-delta"] {
        refuses_what_is_not_finite(example(name), |r: SimulationRequest| r.simulate(stop));
    }
    refuses_what_is_not_finite(example("kpis"), |r: KpisRequest| r.measure(stop));
}
