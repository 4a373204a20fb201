//! An item's demand in one store over the whole promotion.

pub(crate) enum Demand {
    Certain(f64),
    /// In rising order of demand; never empty.
    Scenarios(Box<[Scenario]>),
}

pub(crate) struct Scenario {
    demand: f64,
    /// The chance of this demand or less.
    chance_up_to: f64,
    /// The expected leftover, and lost sales, of a stock equal to this demand.
    leftover: f64,
    lost_sales: f64,
}

impl Demand {
    /// Weights are relative, one for each value, and at least one is positive.
    pub fn from_scenarios(values: &[f64], weights: Option<&[f64]>) -> Self {
        let weighted = values.iter().enumerate().map(|(i, &v)| (v, weights.map_or(1.0, |w| w[i])));
        let mut weighted: Vec<_> = weighted.filter(|&(_, weight)| weight > 0.0).collect();
        weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
        let mut scenarios: Vec<Scenario> = Vec::new();
        let mut weight_up_to = 0.0;
        for equal in weighted.chunk_by(|a, b| a.0 == b.0) {
            let demand = equal[0].0;
            equal.iter().for_each(|&(_, weight)| weight_up_to += weight);
            let leftover = scenarios.last().map_or(0.0, |below| below.leftover_at(demand));
            let chance_up_to = weight_up_to / total;
            scenarios.push(Scenario { demand, chance_up_to, leftover, lost_sales: 0.0 });
        }
        for i in (1..scenarios.len()).rev() {
            let step = scenarios[i].demand - scenarios[i - 1].demand;
            scenarios[i - 1].lost_sales =
                scenarios[i].lost_sales + step * (1.0 - scenarios[i - 1].chance_up_to);
        }
        match scenarios.as_slice() {
            [] => Self::Certain(0.0),
            [only] => Self::Certain(only.demand),
            _ => Self::Scenarios(scenarios.into()),
        }
    }

    pub fn mean(&self) -> f64 {
        self.lost_sales(0.0)
    }

    pub fn highest(&self) -> f64 {
        match self {
            Self::Certain(demand) => *demand,
            Self::Scenarios(all) => all[all.len() - 1].demand,
        }
    }

    /// The values that demand can take, rising.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let (certain, scenarios) = match self {
            Self::Certain(demand) => (Some(*demand), &[][..]),
            Self::Scenarios(all) => (None, &all[..]),
        };
        certain.into_iter().chain(scenarios.iter().map(|scenario| scenario.demand))
    }

    /// Expected unsold units (7.2).
    pub fn leftover(&self, stock: f64) -> f64 {
        match self {
            Self::Certain(demand) => (stock - demand).max(0.0),
            Self::Scenarios(all) => match all.partition_point(|s| s.demand <= stock) {
                0 => 0.0,
                below => all[below - 1].leftover_at(stock),
            },
        }
    }

    /// Expected unmet demand (7.1).
    pub fn lost_sales(&self, stock: f64) -> f64 {
        match self {
            Self::Certain(demand) => (demand - stock).max(0.0),
            Self::Scenarios(all) => {
                let below = all.partition_point(|s| s.demand <= stock);
                let chance_above = below.checked_sub(1).map_or(1.0, |i| 1.0 - all[i].chance_up_to);
                all.get(below).map_or(0.0, |s| s.lost_sales + (s.demand - stock) * chance_above)
            }
        }
    }
}

impl Scenario {
    fn leftover_at(&self, stock: f64) -> f64 {
        self.leftover + (stock - self.demand) * self.chance_up_to
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    #[test]
    fn leftover_and_lost_sales_are_the_weighted_means_over_the_scenarios() {
        let mut random = Pcg64::seed_from_u64(1);
        for _ in 0..200 {
            // Few different values, so that some repeat. Some weights are 0, but never the first.
            let values: Vec<_> = (0..random.random_range(1..8))
                .map(|_| f64::from(random.random_range(0..9_u32)) * 1.5)
                .collect();
            let mut weights: Vec<_> =
                values.iter().map(|_| f64::from(random.random_range(0..4_u32))).collect();
            weights[0] += 1.0;
            let demand = Demand::from_scenarios(&values, Some(&weights));
            for stock in (0..30).map(|halves| f64::from(halves) / 2.0) {
                let mean_excess = |sign: f64| {
                    let each = values.iter().zip(&weights);
                    let total: f64 = each
                        .map(|(value, weight)| weight * (sign * (stock - value)).max(0.0))
                        .sum();
                    total / weights.iter().sum::<f64>()
                };
                assert!((demand.leftover(stock) - mean_excess(1.0)).abs() < 1e-12, "{values:?}");
                assert!((demand.lost_sales(stock) - mean_excess(-1.0)).abs() < 1e-12, "{values:?}");
            }
        }
    }
}
