//! What a supplier charges and demands for a whole purchase order.

/// Weight, volume and pallets.
pub type Load = [f64; 3];

/// The share by which a sum of decimals may pass a limit that it meets exactly.
pub const ROUNDING: f64 = 4e-13;

#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub id: String,
    pub order_cost: f64,
    pub min_value: f64,
    /// For an order below the minimum; `None` if there can be none.
    pub surcharge: Option<f64>,
    pub truck: Option<Truck>,
}

#[derive(Clone, Copy, Debug)]
pub struct Truck {
    /// Infinite where there is no limit.
    pub capacity: Load,
    pub cost: f64,
    /// `u32::MAX` if there is no limit.
    pub most: u32,
}

/// The shared costs of one purchase order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Charges {
    pub order_cost: f64,
    pub surcharge: f64,
    pub trucks: u32,
    pub freight: f64,
    /// Whether the supplier accepts the order.
    pub is_allowed: bool,
}

impl Charges {
    pub fn total(&self) -> f64 {
        self.order_cost + self.surcharge + self.freight
    }
}

impl Truck {
    /// The load in trucks, by the measure that is fullest.
    pub fn share(&self, load: Load) -> f64 {
        (0..3).map(|measure| load[measure] / self.capacity[measure]).fold(0.0, f64::max)
    }

    pub fn count(&self, load: Load) -> u32 {
        ((self.share(load) * (1.0 - ROUNDING)).ceil() as u32).max(1)
    }
}

impl Terms {
    /// Whether each line could as well be an order of its own.
    pub fn is_free(&self) -> bool {
        self.order_cost == 0.0 && !self.has_limits()
    }

    pub fn has_limits(&self) -> bool {
        self.min_value > 0.0 || self.truck.is_some()
    }

    pub fn is_below_minimum(&self, value: f64) -> bool {
        value < self.min_value * (1.0 - ROUNDING)
    }

    /// For an order with at least one line.
    pub fn charges(&self, value: f64, load: Load) -> Charges {
        let is_below = self.is_below_minimum(value);
        let trucks = self.truck.map_or(0, |truck| truck.count(load));
        Charges {
            order_cost: self.order_cost,
            surcharge: self.surcharge.filter(|_| is_below).unwrap_or(0.0),
            trucks,
            freight: self.truck.map_or(0.0, |truck| truck.cost * f64::from(trucks)),
            is_allowed: (!is_below || self.surcharge.is_some())
                && self.truck.is_none_or(|truck| trucks <= truck.most),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fullest_measure_sets_the_trucks_and_float_error_adds_none() {
        let truck = Truck { capacity: [0.3, 10.0, f64::INFINITY], cost: 7.0, most: 2 };
        let terms = Terms { order_cost: 5.0, truck: Some(truck), ..Terms::default() };
        let loads = [[0.0; 3], [0.1 + 0.2, 1.0, 99.0], [0.300_001, 1.0, 0.0], [0.1, 21.0, 0.0]];
        let charges = loads.map(|load| terms.charges(1.0, load));
        assert_eq!(charges.map(|one| one.total()), [12.0, 12.0, 19.0, 26.0]);
        assert_eq!(charges.map(|one| one.is_allowed), [true, true, true, false]);
    }

    #[test]
    fn an_order_below_the_minimum_is_surcharged_or_refused() {
        let outcome = |value: f64, surcharge| {
            let charges =
                Terms { min_value: 0.8, surcharge, ..Terms::default() }.charges(value, [0.0; 3]);
            charges.is_allowed.then(|| charges.total())
        };
        assert_eq!([outcome(0.79, Some(4.0)), outcome(0.79, None)], [Some(4.0), None]);
        assert_eq!([outcome(0.7 + 0.1, Some(4.0)), outcome(0.7 + 0.1, None)], [Some(0.0); 2]);
    }
}
