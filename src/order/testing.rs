//! Items for the tests beside the engine's parts.

use serde_json::{Value, json};

use crate::api::faults::{At, Faults};
use crate::api::orders::OrderRequest;
use crate::inventory::Item;

/// An item with lost sales, an empty shelf and demand of 0 to 2, with these fields replaced.
pub fn item(changes: Value) -> Item {
    let mut request = json!({
        "forecast": {"probabilities": vec![CHANCES; 6]},
        "stock": {"on_hand": 0},
        "costs": {"holding": 1, "shortage": 4},
        "unmet_demand": "lost",
    });
    changes.as_object().unwrap().iter().for_each(|(name, value)| request[name] = value.clone());
    let (request, mut faults): (OrderRequest, _) =
        (serde_json::from_value(request).unwrap(), Faults::default());
    let valid = request.validate(At::Root, &mut faults);
    faults.finish(valid).unwrap().item
}

/// Of a demand of 0, 1 and 2 in that item's periods.
pub const CHANCES: [f64; 3] = [0.2, 0.5, 0.3];

/// Every path of that demand over so many periods, with its chance.
pub fn all_paths(periods: u32) -> impl Iterator<Item = (Vec<f64>, f64)> {
    (0..3_usize.pow(periods)).map(move |code| {
        let demands = (0..periods).map(|period| code / 3_usize.pow(period) % 3);
        (
            demands.clone().map(|units| units as f64).collect(),
            demands.map(|units| CHANCES[units]).product(),
        )
    })
}
