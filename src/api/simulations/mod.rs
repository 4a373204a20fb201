//! `POST /v1/simulations`, `/v1/kpis` and `/v1/forecasts`, without the HTTP.

mod forecasts;

pub use forecasts::*;
