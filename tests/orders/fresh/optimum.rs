//! Orders against brute force over every stock by age, and against a published optimum.

use std::collections::HashMap;

use rand::RngExt;
use serde_json::{Value, json};

use super::{Shelf, published};
use crate::problem::random;
use crate::quantity;

const PERIODS: usize = 6;
const LARGEST_ORDER: usize = 10;

#[derive(Debug)]
struct Season {
    /// By period, the chances of a demand of 0, 1, 2, ...
    demand: Vec<Vec<f64>>,
    life: usize,
    newest: f64,
    lead_time: usize,
    pack: usize,
    order_cost: f64,
    shortage: f64,
    disposal: f64,
    waits: bool,
}

const HOLDING: f64 = 0.05;
const PRICE: f64 = 1.0;

/// The shelf after a period's delivery.
type Known = HashMap<(usize, Shelf), f64>;

/// Every way in which so many customers can leave the shelf: its chance, and the sales lost.
fn outcomes(shelf: &Shelf, customers: usize, newest: f64, waits: bool) -> Vec<(f64, Shelf, usize)> {
    let mut all = vec![(1.0, shelf.clone(), 0)];
    for _ in 0..customers {
        let mut next: Vec<(f64, Shelf, usize)> = Vec::new();
        for (chance, shelf, lost) in all {
            for (takes_newest, own) in [(true, newest), (false, 1.0 - newest)] {
                let mut shelf = shelf.clone();
                let lost = lost + usize::from(shelf.sell(takes_newest, waits));
                match next.iter_mut().find(|other| other.1 == shelf) {
                    Some(other) => other.0 += chance * own,
                    None if own > 0.0 => next.push((chance * own, shelf, lost)),
                    None => {}
                }
            }
        }
        all = next;
    }
    all
}

impl Season {
    fn cost(&self, period: usize, shelf: &Shelf, order: usize, known: &mut Known) -> f64 {
        let (mut opening, expiry) = (shelf.clone(), period + self.lead_time + self.life - 1);
        if self.lead_time == 0 {
            opening.receive(order, expiry);
        }
        let mut cost = if order > 0 { self.order_cost } else { 0.0 };
        for (customers, chance) in self.demand[period].iter().enumerate() {
            for (own, mut shelf, lost) in outcomes(&opening, customers, self.newest, self.waits) {
                let waste = shelf.discard(period) as f64 * (PRICE + self.disposal);
                let keeping = HOLDING + if period + 1 == PERIODS { PRICE } else { 0.0 };
                let now = waste
                    + keeping * shelf.units.len() as f64
                    + self.shortage * (lost + shelf.owed) as f64;
                if self.lead_time == 1 {
                    shelf.receive(order, expiry);
                }
                cost += chance * own * (now + self.best(period + 1, shelf, known));
            }
        }
        cost
    }

    fn best(&self, period: usize, shelf: Shelf, known: &mut Known) -> f64 {
        if period == PERIODS {
            return 0.0;
        }
        if let Some(&cost) = known.get(&(period, shelf.clone())) {
            return cost;
        }
        let room = (LARGEST_ORDER + shelf.owed).saturating_sub(shelf.units.len());
        let most = if period + self.lead_time < PERIODS { room } else { 0 };
        let costs =
            (0..=most).step_by(self.pack).map(|order| self.cost(period, &shelf, order, known));
        let cost = costs.fold(f64::MAX, f64::min);
        known.insert((period, shelf), cost);
        cost
    }

    fn request(&self, shelf: &Shelf) -> Value {
        json!({
            "forecast": {"probabilities": self.demand},
            "stock": shelf.stock(0),
            "costs": {"holding": HOLDING, "shortage": self.shortage, "disposal": self.disposal},
            "unmet_demand": if self.waits { "backordered" } else { "lost" },
            "horizon_end": "stop",
            "suppliers": [{"id": "farm", "unit_price": PRICE, "lead_time": self.lead_time, "pack_sizes": [self.pack], "order_cost": self.order_cost}],
            "shelf_life": {"periods": self.life, "newest_first_share": self.newest},
            "explain": "none",
        })
    }
}

#[test]
fn todays_order_is_that_of_brute_force_or_costs_hardly_more() {
    let regrets = (0..60).map(|seed| {
        let random = &mut random(seed);
        let laws = [[0.5, 0.3, 0.2, 0.0], [0.1, 0.3, 0.4, 0.2], [0.0, 0.1, 0.3, 0.6]];
        let season = Season {
            demand: (0..PERIODS).map(|_| laws[random.random_range(0..3)].to_vec()).collect(),
            life: random.random_range(1..=3),
            newest: [0.0, 0.4, 1.0][random.random_range(0..3)],
            lead_time: random.random_range(0..2),
            pack: [1, 1, 2, 3][random.random_range(0..4)],
            order_cost: [0.0, 0.0, 1.5][random.random_range(0..3)],
            shortage: [0.8, 2.0, 6.0][random.random_range(0..3)],
            disposal: [-0.5, 0.0, 1.0][random.random_range(0..3)],
            waits: random.random_bool(0.3),
        };
        let mut shelf = Shelf::default();
        (0..season.life).for_each(|expiry| shelf.receive(random.random_range(0..3), expiry));
        let (order, known) = (quantity(&season.request(&shelf)), &mut Known::new());
        let regret = season.cost(0, &shelf, order as usize, known)
            / season.best(0, shelf.clone(), known)
            - 1.0;
        assert!((-1e-9..0.03).contains(&regret), "{regret} by {order} for {season:?} {shelf:?}");
        regret
    });
    let mean = regrets.sum::<f64>() / 60.0;
    assert!(mean < 0.002, "{mean}");
}

#[test]
#[ignore = "long; --include-ignored runs it"]
fn following_the_orders_costs_within_a_percent_of_the_long_run_optimum() {
    let instances = published::instances();
    for instance in [instances[0], instances[2]] {
        let gap = instance.gap();
        assert!((-0.01..1.0).contains(&gap), "{gap}% for {instance:?}");
    }
}
