//! What warehouses and their stores need beyond one item's work: a product's stores are in memory
//! together, each with its paths.

use memchr::memmem;

use super::fields::Effect;
use super::{PERIOD_BYTES, count, inner_objects, named_values, number, to_solve};
use crate::api::limits;

/// Per store and period: its demand on the paths, its law, its levels and its ladder.
const STORE_PERIOD_BYTES: usize = 2 << 10;
/// Per period of a store's forecast from history: its paths, of which `rules` call for four times as many.
const HISTORY_PERIOD_BYTES: usize = 4 << 10;
/// Per store, until the reply is written: its explanation.
const REPLY_BYTES: usize = 6 << 10;
/// The most periods that are played for the sake of a warehouse's lots, and a few more.
const PERIODS_FOR_LOTS: usize = 44;
/// A run lasts up to this many lead times or waits for an order day.
const DELAYS_PLAYED: usize = 4;

/// 0 for a request without a warehouse.
pub fn to_hold_stores(json: &[u8]) -> usize {
    if memmem::find(json, b"\"warehouse\"").is_none() {
        return 0;
    }
    let (mut replies, mut all, mut largest) = (0, 0, 0);
    for item in inner_objects(json).map(|place| &json[place]) {
        let stores = memmem::find_iter(item, b"\"stock\"").count();
        let delay = |(name, value): (&[u8], &[u8])| match Effect::of(name)? {
            Effect::Delay | Effect::Dated => Some(number(value).min(limits::PERIODS)),
            Effect::DelayPerEntry => Some(count(b',', value)),
            _ => None,
        };
        let delay = named_values(item).filter_map(delay).max().unwrap_or(0);
        let forecast = to_solve(item) / PERIOD_BYTES;
        let periods = forecast.max(DELAYS_PLAYED * delay + PERIODS_FOR_LOTS);
        let named = |name: &[u8]| memmem::find_iter(item, name).count();
        let histories = named(b"\"history\"");
        let paths = (histories + 3 * named(b"\"rules\"").min(histories)) * HISTORY_PERIOD_BYTES;
        let own = (stores * periods).min(limits::NETWORK_STORE_PERIODS) * STORE_PERIOD_BYTES
            + (paths * forecast).min(limits::NETWORK_FORECAST_VALUES * size_of::<f64>());
        (replies, all, largest) = (replies + stores * REPLY_BYTES, all + own, largest.max(own));
    }
    replies + all.min(largest * rayon::current_num_threads())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stores_are_charged_by_the_product_and_only_beside_a_warehouse() {
        let stores = [r#"{"forecast": {"mean": [1, 2]}, "stock": {}}"#; 1000].join(",");
        let item = format!(r#"{{"warehouse": {{}}, "stores": [{stores}]}}"#);
        let one = to_hold_stores(format!(r#"{{"items": [{item}]}}"#).as_bytes());
        assert_eq!(one, 1000 * (REPLY_BYTES + PERIODS_FOR_LOTS * STORE_PERIOD_BYTES));
        assert_eq!(to_hold_stores(format!(r#"{{"items": [{stores}]}}"#).as_bytes()), 0);
        let learning = item.replace(r#""mean": [1, 2]"#, r#""history": {}, "periods": 20"#);
        let simulated = to_hold_stores(format!(r#"{{"networks": [{learning}]}}"#).as_bytes());
        assert_eq!(simulated, one + 1000 * 20 * HISTORY_PERIOD_BYTES);
    }
}
