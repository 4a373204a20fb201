//! The released functions, methods and hand-written traits.

use std::collections::HashSet;
use std::process::ExitCode;
use std::time::Duration;

use replenish::Quantity;
use replenish::api::faults::{self, At, Faults};
use replenish::api::orders::{self, BatchReply, BatchResult, OrderRequest, StockRequest};
use replenish::api::problem::{FaultCode, Problem, ProblemCode, isolated};
use replenish::api::promotions::{self, PromotionFrontier, PromotionPlan, PromotionReview};
use replenish::api::rows::Rows;
use replenish::api::simulations::{self, ForecastsReply, SimulationRequest};
use replenish::api::{classify, joint, json, schema};
use replenish::order::Recommendation;
use replenish::server::{self, Secret, Settings};
use replenish::simulation::{LedgerReport, SimulationReport};
use replenish::stop::{Stop, Stopped};
use serde_json::{Value, json};

use crate::example;

type Route<Reply> = fn(&[u8], &Stop) -> Result<Reply, Problem>;

const _: Route<Recommendation> = orders::recommend;
const _: Route<BatchReply> = orders::batch;
const _: Route<joint::JointReply> = joint::joint;
const _: Route<PromotionPlan> = promotions::optimize;
const _: Route<PromotionFrontier> = promotions::frontier;
const _: Route<PromotionReview> = promotions::score;
const _: Route<SimulationReport> = simulations::simulate;
const _: Route<ForecastsReply> = simulations::forecasts;
const _: Route<LedgerReport> = simulations::kpis;
const _: Route<classify::Classification> = classify::classify;
const _: fn(SimulationRequest, &Stop) -> Result<SimulationReport, Problem> =
    |request, stop| request.simulate(stop);
const _: fn() -> ExitCode = replenish::cli::run;
const _: fn() -> String = server::openapi_json;
const _: fn(Problem) -> axum::response::Response = axum::response::IntoResponse::into_response;
const _: fn(tokio::net::TcpListener, &Settings) = |listener, settings| {
    fn runs_anywhere(_: impl Future<Output = std::io::Result<()>> + Send) {}
    runs_anywhere(server::serve(listener, settings, async {}));
};

mod traits {
    use std::fmt::{Debug, Display};

    use serde::Serialize;
    use serde::de::DeserializeOwned;
    use utoipa::ToSchema;

    use super::*;

    structs! {
        Quantity [Copy, Debug, Default, Display, PartialOrd, Serialize, DeserializeOwned, ToSchema] {}
        Rows [Serialize, DeserializeOwned] {}
        Stopped [Copy, Debug, Eq] {}
    }
}

#[test]
fn an_order_is_the_same_by_each_way_of_asking() {
    let (body, stop) = (example("order"), Stop::default());
    let reply = orders::recommend(&body, &stop).unwrap();
    let Quantity(units) = reply.quantity;
    assert!(units > 0.0);
    let request: OrderRequest = serde_json::from_slice(&body).unwrap();
    assert_eq!(request.recommend(&stop).unwrap(), reply);
    assert_eq!(BatchResult::of(&body, &stop), BatchResult::from(reply));
}

#[test]
fn a_class_is_written_in_symbols_and_in_words() {
    let class = classify::classify(&example("classify"), &Stop::default()).unwrap();
    assert_eq!(class.problem.to_string(), class.notation);
    assert_eq!(class.problem.in_words(), class.description);
}

#[test]
fn a_stop_fires_when_raised_or_overdue() {
    let stop = Stop::default();
    assert!(!stop.is_set() && stop.within(Duration::ZERO).is_set());
    stop.raise();
    assert_eq!(stop.check(), Err(Stopped));
    assert_eq!(Problem::from(Stopped).code, ProblemCode::DeadlineExceeded);
}

#[test]
fn a_caller_validates_its_own_input() {
    let (root, mut faults) = (At::Root, Faults::default());
    let (list, other) = (root.field("list"), At::Field(&root, "other"));
    assert_eq!(list.index(2).to_string(), At::Index(&list, 2).to_string());
    assert!(list.name().contains("list"));
    assert!(faults.range(list, 1.0, 0.0..=2.0) && faults.whole(list, 1, 0..=2));
    assert!(faults.each(list, &[1.0], 0.0..=2.0) && faults.length(list, 1, 0..=2));
    assert!(faults.id(list, "a") && faults.unique_id(list, "a", &mut HashSet::new()));
    faults.add(other, FaultCode::Conflict, "is at odds with the list");
    assert!(faults.count() == 1 && faults.is_sound(list) && !faults.is_sound(other));
    assert_eq!(faults.finish(Some(())).unwrap_err().errors[0].pointer, "/other");

    let on_hand = |stock: StockRequest, _: &mut Faults| Some(stock.on_hand);
    assert_eq!(json::read(br#"{"on_hand": 3}"#, on_hand), Ok(3.0));
    assert_eq!(json::read_with_raw_list(b"{}", None, on_hand).unwrap_err().status, 422);
}

#[test]
fn problems_are_errors() {
    let problem = Problem::new(ProblemCode::Overloaded, "try later");
    assert_eq!(isolated(|| Err::<(), _>(problem.clone())), Err(problem.clone()));
    assert!(Box::<dyn std::error::Error>::from(problem).to_string().contains("try later"));
    assert_eq!(Problem::from(serde_json::from_str::<Value>("").unwrap_err()).status, 500);
}

#[test]
fn the_small_helpers_keep_their_meaning() {
    assert_eq!(faults::excerpt("milk", 10), "milk");
    assert_eq!(faults::number(2.5), "2.5");
    assert_eq!(faults::nearest("holdng", ["holding", "shortage"]), Some("holding"));
    assert!(!format!("{:?}", Secret::from("password")).contains("password"));

    let mut nullable = json!({"type": ["number", "null"]});
    schema::drop_nulls(&mut nullable);
    assert_eq!(nullable, json!({"type": "number"}));

    let rows: Rows = [[1.0, 2.0], [3.0, 4.0]].into_iter().collect();
    assert!(rows.len() == 2 && !rows.is_empty() && rows.values() == [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(rows.iter().clone().last(), Some(&[3.0, 4.0][..]));
}
