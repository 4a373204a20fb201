//! Who answers: the engines in this process, or a running service. Both give the API's JSON.

mod orders;
mod parts;
mod remote;

use std::fmt::Display;
use std::time::Duration;

pub use orders::{Question, refusal, split_results};
pub use parts::{Parts, request_with};
use remote::Remote;
use serde_json::{Value, to_string};

use super::terminal::{Progress, say_some};
use crate::api;
use crate::api::problem::{Problem, isolated};
use crate::stop::Stop;

#[derive(clap::Args)]
#[command(next_help_heading = "Through a running service")]
pub struct Connection {
    /// Ask this service instead of working here. Its key, if any, goes in REPLENISH_CLIENT_KEY
    #[arg(long, value_name = "URL", value_parser = remote::parse_url)]
    server: Option<reqwest::Url>,
    /// How long to wait for a reply, and to keep trying while the service is busy
    #[arg(long, value_name = "SECONDS", default_value_t = 600, requires = "server")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout_seconds: u64,
}

pub enum Service {
    Local,
    Remote(Remote),
}

pub struct Route {
    path: &'static str,
    answer: fn(&[u8], &Stop) -> Result<String, Problem>,
}

macro_rules! route {
    ($path:literal, $answer:path) => {
        Route { path: $path, answer: |body, stop| Ok(to_string(&$answer(body, stop)?)?) }
    };
}

pub const BATCH: Route = route!("/v1/orders/batch", api::orders::batch);
pub const JOINT: Route = route!("/v1/orders/joint", api::joint::joint);
pub const PROMOTION: Route = route!("/v1/promotions/optimize", api::promotions::optimize);
pub const FRONTIER: Route = route!("/v1/promotions/frontier", api::promotions::frontier);
pub const SCORE: Route = route!("/v1/promotions/score", api::promotions::score);
pub const SIMULATION: Route = route!("/v1/simulations", api::simulations::simulate);

pub enum Failure {
    /// The request is at fault.
    Refused(Problem),
    /// The service gave no answer.
    Broken(String),
}

impl Connection {
    pub fn open(&self) -> Result<Service, String> {
        let patience = Duration::from_secs(self.timeout_seconds);
        self.server
            .as_ref()
            .map_or(Ok(Service::Local), |url| Remote::new(url, patience).map(Service::Remote))
    }
}

impl Service {
    pub fn ask(&self, route: &Route, body: &str) -> Result<String, Failure> {
        let progress = Progress::spinner("working");
        match self {
            Self::Remote(remote) => remote.post(route.path, body, &progress),
            Self::Local => isolated(|| (route.answer)(body.as_bytes(), &Stop::default()))
                .map_err(Failure::Refused),
        }
    }
}

impl Failure {
    /// Says each fault after the `place` of its pointer, and returns the closing message.
    pub fn explain(self, place: impl Fn(&str) -> String) -> String {
        let problem = match self {
            Self::Broken(why) => return why,
            Self::Refused(problem) => problem,
        };
        let placed = |pointer: &str, detail: &str| match place(pointer) {
            place if place.is_empty() => detail.to_owned(),
            place => format!("{place}: {detail}"),
        };
        match &problem.errors[..] {
            [] => placed("", &problem.detail),
            [fault] => placed(&fault.pointer, &fault.detail),
            faults => {
                say_some(faults.iter().map(|fault| placed(&fault.pointer, &fault.detail)));
                "nothing was written; mend these faults first".into()
            }
        }
    }

    /// For a request that came as JSON.
    pub fn explain_in(self, file: &str) -> String {
        self.explain(
            |pointer| {
                if pointer.is_empty() { file.into() } else { format!("{file}, at {pointer}") }
            },
        )
    }
}

pub fn parse_reply(reply: &str) -> Result<Value, String> {
    let object = serde_json::from_str(reply).map_err(strange)?;
    Ok(Value::Object(object))
}

fn strange(why: impl Display) -> String {
    format!("the reply is not one of replenish's ({why}); check --server")
}
