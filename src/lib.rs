//! Tells a retailer what to order, and why.
//!
//! [`api`] answers requests without any network, and `server` puts it behind HTTP. Each route is a
//! method of its request. `new` takes the required fields, and the optional ones are set afterwards.
//!
//! ```
//! use replenish::UnmetDemand;
//! use replenish::api::orders::{CostsRequest, ForecastRequest, OrderRequest, StockRequest};
//! use replenish::stop::Stop;
//!
//! let mut forecast = ForecastRequest::from_mean(vec![10.0; 4]);
//! forecast.std_dev = Some(vec![0.0; 4]);
//! let mut costs = CostsRequest::new(0.1);
//! costs.shortage = Some(5.0);
//! let request = OrderRequest::new(forecast, StockRequest::new(3.0), costs, UnmetDemand::Lost);
//!
//! // Demand is certain and delivery is at once, so 7 more cover today.
//! let reply = request.recommend(&Stop::default())?;
//! assert_eq!(reply.quantity.0, 7.0);
//! # Ok::<(), replenish::api::problem::Problem>(())
//! ```
//!
//! Each route also has a function that takes JSON. A refusal names every field at fault.
//!
//! ```
//! use replenish::{api, stop::Stop};
//!
//! let json = br#"{"forecast": {"mean": [4, 5]}, "stock": {"on_hand": 2},
//!                 "costs": {"holding": -1, "shortage": 5}, "unmet_demand": "lost"}"#;
//! let problem = api::orders::recommend(json, &Stop::default()).unwrap_err();
//! assert_eq!(problem.errors[0].pointer, "/costs/holding");
//! ```
//!
//! `docs/library.md` lists the methods, `examples/library.rs` is a whole program, and
//! `docs/architecture.md` has a map of the modules.

pub mod api;
#[cfg(any(feature = "cli", feature = "server"))]
mod charts;
#[cfg(feature = "cli")]
pub mod cli;
mod demand;
mod inventory;
pub mod joint;
mod network;
pub mod notation;
pub mod order;
pub mod promotion;
#[cfg(feature = "server")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "the command's part"))]
pub mod server;
mod simd;
pub mod simulation;
pub mod stop;
#[cfg(any(feature = "cli", feature = "server"))]
#[doc(hidden)]
pub mod tables;
mod wording;

pub use inventory::{HorizonEnd, PeriodLength, Quantity, SupplierSelection, UnmetDemand, Weekday};
