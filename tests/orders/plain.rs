//! A slow, plain store, written from the definition of a period.

use serde_json::{Value, json};

/// `due[k]` arrives in `k` periods.
pub fn stock(net: f64, due: &[f64]) -> Value {
    let open = due.iter().enumerate().filter(|(_, quantity)| **quantity > 0.0);
    let open: Vec<_> = open
        .map(|(periods, quantity)| json!({"quantity": quantity, "arrives_in": periods}))
        .collect();
    json!({"on_hand": net.max(0.0), "backorders": (-net).max(0.0), "open_orders": open})
}

#[derive(Clone, Copy, Debug)]
pub struct Shelf {
    pub on_hand: f64,
    pub owed: f64,
}

/// What became of a period's demand.
pub struct Sales {
    pub unmet: f64,
    pub lost: f64,
}

impl Shelf {
    pub fn new(net: f64) -> Self {
        Self { on_hand: net.max(0.0), owed: (-net).max(0.0) }
    }

    pub fn net(&self) -> f64 {
        self.on_hand - self.owed
    }

    pub fn receive(&mut self, quantity: f64) {
        self.on_hand += quantity;
        let handed_over = self.on_hand.min(self.owed);
        self.on_hand -= handed_over;
        self.owed -= handed_over;
    }

    pub fn sell(&mut self, demand: f64, backorder_share: f64) -> Sales {
        let sold = demand.min(self.on_hand);
        let unmet = demand - sold;
        self.on_hand -= sold;
        self.owed += unmet * backorder_share;
        Sales { unmet, lost: unmet * (1.0 - backorder_share) }
    }

    pub fn is_short(&self, sales: &Sales) -> bool {
        sales.unmet > 1e-9 || self.owed > 1e-9
    }
}

/// The mean of some observations, and its standard error.
pub fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (
        mean,
        (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count * (count - 1.0)))
            .sqrt(),
    )
}
