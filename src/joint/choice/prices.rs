//! Prices on the limits (a Lagrangian relaxation). They bound the cost of all orders in given
//! modes, and tell which packs earn their room.

use super::market::{Market, Mode, Row};
use crate::joint::menu::Usage;
use crate::joint::tuning::{MOST_CUTS, MOST_PRICE_ROUNDS, PRICE_HEADROOM, PRICE_TOLERANCE};

/// A gain under this share of the costs may be float error.
const LEAST_GAIN: f64 = 1e-12;

#[derive(Clone)]
pub struct Prices {
    /// That of the market's own budget.
    pub money: f64,
    /// That of a budget which other markets share.
    budget_price: f64,
    /// By the range's terms: the minimum's, then the trucks'.
    by_supplier: Vec<Usage>,
}

impl Prices {
    pub fn none(market: &Market) -> Self {
        Self {
            money: 0.0,
            budget_price: market.budget_price,
            by_supplier: vec![[0.0; 4]; market.terms.len()],
        }
    }

    pub fn of(&self, row: &Row) -> f64 {
        row.supplier.map_or(self.money, |link| self.by_supplier[link][row.measure])
    }

    fn set(&mut self, row: &Row, price: f64) {
        match row.supplier {
            Some(link) => self.by_supplier[link][row.measure] = price,
            None => self.money = price,
        }
    }

    /// What a unit of each measure costs on one supplier's order.
    pub fn weights(&self, link: usize) -> Usage {
        let [minimum, weight, volume, pallets] = self.by_supplier[link];
        [self.budget_price + self.money - minimum, weight, volume, pallets]
    }
}

/// An item's cost and its usage of one row, at one price of that row.
type Tangent = (f64, f64);

impl Market<'_> {
    /// No orders in these modes cost less.
    pub fn bound(&self, modes: &[Mode], rows: &[Row], prices: &Prices) -> f64 {
        let cheapest = |item| self.cheapest(item, modes, 1.0, |link| prices.weights(link)).1;
        let worth: f64 = rows.iter().map(|row| prices.of(row) * row.lenient()).sum();
        self.shared_cost(modes) + (0..self.menus.len()).map(cheapest).sum::<f64>() - worth
    }

    /// Raises the bound one price at a time, starting with the suppliers in `first`, until it
    /// settles or reaches `enough`. It is infinite if a limit cannot be kept.
    pub fn relax(
        &self,
        modes: &[Mode],
        from: &Prices,
        first: &[usize],
        enough: f64,
    ) -> (Prices, f64) {
        let (rows, mut prices) = (self.rows(modes), Prices::none(self));
        rows.iter().for_each(|row| prices.set(row, from.of(row)));
        let minimums = rows.iter().filter(|row| row.limit < 0.0).map(|row| -row.lenient());
        if self.budget.is_some_and(|budget| minimums.sum::<f64>() > budget) {
            return (prices, f64::INFINITY);
        }
        let is_first = |row: &&Row| row.supplier.is_some_and(|link| first.contains(&link));
        let mut bound = f64::NEG_INFINITY;
        for round in 0..=MOST_PRICE_ROUNDS {
            let mut changed = 0;
            for row in rows.iter().filter(|row| round > 0 || is_first(row)) {
                let before = prices.of(row);
                let Some(price) = self.best_price(modes, row, &mut prices) else {
                    return (prices, f64::INFINITY);
                };
                prices.set(row, price);
                changed += usize::from((price - before).abs() > PRICE_TOLERANCE * price);
            }
            bound = self.bound(modes, &rows, &prices);
            if bound >= enough || (round > 0 && (changed == 0 || rows.len() == 1)) {
                break;
            }
        }
        (prices, bound)
    }

    /// The price at which the items just keep to one row, found where tangents from both sides
    /// meet. Items that choose alike on both sides drop out.
    fn best_price(&self, modes: &[Mode], row: &Row, prices: &mut Prices) -> Option<f64> {
        let last = prices.of(row);
        prices.set(row, 0.0);
        let others = |link| prices.weights(link);
        let tangent = |item: usize, price: f64| -> Tangent {
            let both = |link| {
                let (others, own) = (others(link), row.weights(link));
                [0, 1, 2, 3].map(|k| others[k] + price * own[k])
            };
            let (choice, _) = match price.is_finite() {
                true => self.cheapest(item, modes, 1.0, both),
                false => self.cheapest(item, modes, 0.0, |link| row.weights(link)),
            };
            (self.cost(item, modes, &choice, others), self.usage(item, &choice, row))
        };
        let mut items = match row.supplier {
            Some(link) => self.items_of(link).to_vec(),
            None => (0..self.menus.len()).collect(),
        };
        let at = |items: &[usize], price: f64| -> Vec<Tangent> {
            items.iter().map(|&item| tangent(item, price)).collect()
        };
        let sum = |all: &[Tangent]| all.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let mut room = row.lenient();
        let mut low = at(&items, 0.0);
        if sum(&low).1 <= room {
            return Some(0.0);
        }
        // The last price is usually near, and a multiple of it nearly always enough.
        let near = (last > 0.0)
            .then(|| at(&items, PRICE_HEADROOM * last))
            .filter(|near| sum(near).1 <= room);
        let mut high = near.unwrap_or_else(|| at(&items, f64::INFINITY));
        if sum(&high).1 > room {
            return None;
        }
        let mut price = 0.0;
        for _ in 0..MOST_CUTS {
            let open: Vec<_> = (0..items.len()).filter(|&k| low[k].1 != high[k].1).collect();
            room -=
                (0..items.len()).filter(|&k| low[k].1 == high[k].1).map(|k| low[k].1).sum::<f64>();
            items = open.iter().map(|&k| items[k]).collect();
            [low, high] = [&low, &high].map(|side| open.iter().map(|&k| side[k]).collect());
            let (below, above) = (sum(&low), sum(&high));
            if below.1 <= above.1 {
                break;
            }
            price = ((above.0 - below.0) / (below.1 - above.1)).max(0.0);
            let middle = at(&items, price);
            let (cost, usage) = sum(&middle);
            let gain = (below.0 - cost) + price * (below.1 - usage);
            if gain <= LEAST_GAIN * (below.0.abs() + above.0.abs()) {
                break;
            }
            *(if usage > room { &mut low } else { &mut high }) = middle;
        }
        Some(price)
    }
}
