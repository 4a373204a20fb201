//! The benchmark's requests.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

/// Mean demand of the thesis's seasonal pattern P2.
const P2: [f64; 12] = [68.0, 83.0, 88.0, 83.0, 69.0, 50.0, 31.0, 17.0, 12.0, 17.0, 32.0, 50.0];
const WEEK: [f64; 7] = [14.0, 11.0, 12.0, 15.0, 22.0, 28.0, 9.0];

/// Poisson samples around repeating means, times `volume`.
fn samples(means: &[f64], paths: usize, periods: usize, volume: f64) -> Value {
    let mut random = Pcg64::seed_from_u64(1);
    let mut draw = |mean: f64| {
        let (mut count, mut product) = (0.0, random.random::<f64>());
        while product > (-mean).exp() {
            (count, product) = (count + 1.0, product * random.random::<f64>());
        }
        // Scaled demand fills the gaps between multiples of the scale, as real demand would.
        ((count + random.random::<f64>()) * volume) as u64
    };
    let path = |_| means.iter().cycle().take(periods).map(|&mean| draw(mean)).collect::<Vec<_>>();
    json!({"samples": (0..paths).map(path).collect::<Vec<_>>()})
}

/// The same request, with each path's demand at its own level of 0.5 to 1.5 times the mean.
pub fn teaching(request: &Value) -> Value {
    let mut request = request.clone();
    let paths = request["forecast"]["samples"].as_array_mut().expect("samples");
    let count = paths.len() as f64;
    for (path, rank) in paths.iter_mut().zip(0..) {
        let scaled = |demand: &Value| {
            (demand.as_f64().expect("a number") * (0.5 + f64::from(rank) / count)).round()
        };
        *path = path.as_array().expect("a path").iter().map(scaled).collect();
    }
    request
}

pub fn with(request: &Value, field: &str, value: &str) -> Value {
    let mut request = request.clone();
    request[field] = value.into();
    request
}

pub fn backorders(paths: usize, periods: usize, volume: f64) -> Value {
    json!({
        "forecast": samples(&P2, paths, periods, volume),
        "stock": {"on_hand": 20.0 * volume},
        "costs": {"holding": 1, "shortage": 10},
        "unmet_demand": "backordered",
        "suppliers": [{"id": "depot", "order_cost": 50.0 * volume}],
        "explain": "none",
    })
}

pub fn lost_sales(paths: usize, periods: usize, volume: f64) -> Value {
    let mut request = with(&backorders(paths, periods, volume), "unmet_demand", "lost");
    request["stock"] = json!({"on_hand": 90.0 * volume, "open_orders": [{"quantity": 84.0 * volume, "arrives_in": 1}]});
    request["suppliers"] =
        json!([{"id": "depot", "order_cost": 50.0 * volume, "lead_time": 2, "pack_sizes": [6]}]);
    request
}

/// Two weeks of days from a supplier who needs one, with stock of three ages if there is a life.
pub fn fresh(life: Option<u32>, volume: f64) -> Value {
    let mut request = json!({
        "forecast": samples(&WEEK, 100, 14, volume),
        "stock": {"on_hand": 24.0 * volume},
        "costs": {"holding": 0.02, "shortage": 1.2},
        "unmet_demand": "lost",
        "suppliers": [{"id": "depot", "unit_price": 1.5, "lead_time": 1}],
        "explain": "none",
    });
    if let Some(periods) = life {
        request["shelf_life"] = json!({"periods": periods, "newest_first_share": 0.3});
        let lots = [0, 2, 4].map(|left| json!({"quantity": 8.0 * volume, "expires_in": left}));
        request["stock"]["lots"] = json!(lots);
    }
    request
}

/// Three suppliers of different speed, all open on the first day, which is a Monday.
pub fn daily() -> Value {
    let weekdays = ["mon", "tue", "wed", "thu", "fri"];
    json!({
        "forecast": samples(&WEEK, 100, 28, 1.0),
        "stock": {"on_hand": 35},
        "costs": {"holding": 0.02, "shortage": 0.8},
        "unmet_demand": "lost",
        "calendar": {"start": "2027-03-01", "period": "day"},
        "rules": {"fill_rate": 0.98},
        "suppliers": [
            {"id": "local", "unit_price": 2.3, "order_cost": 2, "lead_time": 1, "order_weekdays": weekdays, "working_weekdays": weekdays},
            {"id": "depot", "unit_price": 2.1, "order_cost": 4, "lead_time": 2, "pack_sizes": [6], "order_weekdays": ["mon", "thu"], "working_weekdays": weekdays},
            {"id": "maker", "unit_price": 2.0, "order_cost": 10, "lead_time": 4, "pack_sizes": [24], "min_order": 48, "order_weekdays": ["mon"], "working_weekdays": weekdays},
        ],
        "explain": "none",
    })
}
