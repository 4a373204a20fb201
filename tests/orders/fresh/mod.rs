//! Goods that expire, against a shelf of single units.

mod books;
mod cases;
mod optimum;
#[path = "../../../benches/quality/fresh.rs"]
mod published;

use serde_json::{Value, json};

/// Each unit on hand is its last period of sale.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Shelf {
    units: Vec<usize>,
    owed: usize,
}

impl Shelf {
    fn receive(&mut self, count: usize, expiry: usize) {
        let handed_over = count.min(self.owed);
        self.owed -= handed_over;
        self.units.extend(std::iter::repeat_n(expiry, count - handed_over));
        self.units.sort_unstable();
    }

    /// One customer. Returns whether the sale is lost.
    fn sell(&mut self, takes_newest: bool, waits: bool) -> bool {
        match (self.units.len(), takes_newest) {
            (0, _) if waits => self.owed += 1,
            (0, _) => return true,
            (_, true) => _ = self.units.pop(),
            (_, false) => _ = self.units.remove(0),
        }
        false
    }

    fn discard(&mut self, period: usize) -> usize {
        let before = self.units.len();
        self.units.retain(|&expiry| expiry > period);
        before - self.units.len()
    }

    /// As a request gives it in this period.
    fn stock(&self, period: usize) -> Value {
        let lot = |expiry: &usize| json!({"quantity": 1, "expires_in": expiry - period});
        let lots: Vec<_> = self.units.iter().map(lot).collect();
        json!({"on_hand": self.units.len(), "backorders": self.owed, "lots": lots})
    }
}

/// A certain demand of 10 a period, lost if unmet, and a life of 3.
fn yoghurt() -> Value {
    json!({
        "forecast": {"samples": [vec![10; 12]]},
        "stock": {"on_hand": 0},
        "costs": {"holding": 0.01, "shortage": 2},
        "unmet_demand": "lost",
        "suppliers": [{"id": "dairy", "unit_price": 1}],
        "shelf_life": {"periods": 3},
    })
}
