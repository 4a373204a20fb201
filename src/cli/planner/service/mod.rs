//! Who answers: the engines in this process, or a running service. Both give the API's types.

mod orders;
mod remote;
mod replies;

use std::fmt::Display;
use std::marker::PhantomData;
use std::path::Path;
use std::time::Duration;

pub use orders::{Question, split_results};
use remote::Remote;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::paths::whole_file;
use super::terminal::{Progress, Terminal};
use crate::api;
use crate::api::joint::{JointReply, JointRequest};
use crate::api::network::{NetworkReply, NetworkRequest};
use crate::api::orders::{BatchReply, BatchRequest};
use crate::api::problem::{Problem, isolated};
use crate::api::promotions::{PromotionFrontier, PromotionPlan, PromotionRequest, PromotionReview};
use crate::api::simulations::SimulationRequest;
use crate::simulation::SimulationReport;
use crate::stop::Stop;
use crate::tables::Failure;
use crate::tables::sheets::to_json;
use crate::tables::table::{Reading, read_text};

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

pub struct Route<Request, Reply> {
    path: &'static str,
    answer: fn(&[u8], &Stop) -> Result<Reply, Problem>,
    request: PhantomData<Request>,
}

impl<Request, Reply> Route<Request, Reply> {
    const fn new(path: &'static str, answer: fn(&[u8], &Stop) -> Result<Reply, Problem>) -> Self {
        Self { path, answer, request: PhantomData }
    }
}

pub const BATCH: Route<BatchRequest, BatchReply> =
    Route::new("/v1/orders/batch", api::orders::batch);
pub const JOINT: Route<JointRequest, JointReply> =
    Route::new("/v1/orders/joint", api::joint::joint);
pub const NETWORK: Route<NetworkRequest, NetworkReply> =
    Route::new("/v1/orders/network", api::network::network);
pub const PROMOTION: Route<PromotionRequest, PromotionPlan> =
    Route::new("/v1/promotions/optimize", api::promotions::optimize);
pub const FRONTIER: Route<PromotionRequest, PromotionFrontier> =
    Route::new("/v1/promotions/frontier", api::promotions::frontier);
pub const SCORE: Route<PromotionRequest, PromotionReview> =
    Route::new("/v1/promotions/score", api::promotions::score);
pub const SIMULATION: Route<SimulationRequest, SimulationReport> =
    Route::new("/v1/simulations", api::simulations::simulate);

pub struct Received<Reply> {
    pub reply: Reply,
    /// As a service sent it. A newer one may say more than `reply` can hold.
    sent: Option<String>,
}

impl<Reply> From<Reply> for Received<Reply> {
    fn from(reply: Reply) -> Self {
        Self { reply, sent: None }
    }
}

impl<Reply: Serialize + DeserializeOwned> Received<Reply> {
    fn parse(json: String) -> Result<Self, String> {
        Ok(Self { reply: serde_json::from_str(&json).map_err(strange)?, sent: Some(json) })
    }

    pub fn json(&self) -> String {
        self.sent.clone().unwrap_or_else(|| to_json(&self.reply))
    }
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
    /// The request goes as JSON to the engines here too, so that they read the same numbers as a
    /// service would.
    pub fn ask<Request: Serialize, Reply: Serialize + DeserializeOwned>(
        &self,
        route: &Route<Request, Reply>,
        request: &Request,
    ) -> Result<Received<Reply>, Failure> {
        self.send(route, &to_json(request))
    }

    /// For a request that the user wrote in JSON.
    pub fn ask_file<Request, Reply: Serialize + DeserializeOwned>(
        &self,
        route: &Route<Request, Reply>,
        path: &Path,
        reading: &Reading,
    ) -> Result<Received<Reply>, String> {
        let input = whole_file(path);
        let reply = self.send(route, &read_text(&input, reading)?);
        reply.map_err(|failure| failure.explain_in(&Terminal, &input.name()))
    }

    pub fn send<Request, Reply: Serialize + DeserializeOwned>(
        &self,
        route: &Route<Request, Reply>,
        body: &str,
    ) -> Result<Received<Reply>, Failure> {
        let progress = Progress::spinner("working");
        match self {
            Self::Remote(remote) => {
                Received::parse(remote.post(route.path, body, &progress)?).map_err(Failure::Broken)
            }
            Self::Local => isolated(|| (route.answer)(body.as_bytes(), &Stop::default()))
                .map(Received::from)
                .map_err(Failure::Refused),
        }
    }
}

pub fn strange(why: impl Display) -> String {
    format!("the reply is not one of replenish's ({why}); check --server")
}
