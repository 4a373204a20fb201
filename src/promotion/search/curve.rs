//! An item's cost as a convex, piecewise linear function of the units ordered.

pub(in crate::promotion) struct Curve {
    /// Rising, never empty. The first is the least order allowed.
    pub corners: Vec<Corner>,
}

#[derive(Clone, Copy)]
pub(in crate::promotion) struct Corner {
    pub units: f64,
    pub cost: f64,
    /// The slope from here to the next corner.
    pub slope: f64,
}

impl Curve {
    /// Joins the values of `cost` at the multiples of `step` from `need` on. Orders come in such
    /// multiples only, so this is exact, and it gives tighter bounds than `cost` itself would.
    /// `cost` bends only at `bends`, which rise, and has the slope `last_slope` after them.
    pub fn new(
        need: f64,
        step: f64,
        bends: impl Iterator<Item = f64>,
        last_slope: f64,
        cost: impl Fn(f64) -> f64,
    ) -> Self {
        let corner = |units| Corner { units, cost: cost(units), slope: last_slope };
        let mut last = corner((need.max(0.0) / step).ceil() * step);
        let mut corners = Vec::with_capacity(3);
        let mut least_slope = f64::NEG_INFINITY;
        for units in bends.flat_map(|at| [(at / step).floor() * step, (at / step).ceil() * step]) {
            if units > last.units {
                let next = corner(units);
                // Round-off must not break convexity.
                let slope = (next.cost - last.cost) / (units - last.units);
                least_slope = slope.max(least_slope).min(last_slope);
                corners.push(Corner { slope: least_slope, ..last });
                last = next;
            }
        }
        corners.push(last);
        Self { corners }
    }

    pub fn need(&self) -> f64 {
        self.corners[0].units
    }

    pub fn last(&self) -> Corner {
        self.corners[self.corners.len() - 1]
    }

    /// The position of the lowest corner.
    pub fn lowest(&self) -> usize {
        self.corners.partition_point(|corner| corner.slope < 0.0)
    }

    pub fn at(&self, units: f64) -> f64 {
        let after = self.corners.partition_point(|corner| corner.units <= units);
        let corner = self.corners[after.saturating_sub(1)];
        corner.cost + corner.slope * (units - corner.units)
    }

    /// The curve for further units, once `ordered` are fixed.
    pub fn after(&self, ordered: f64, step: f64) -> Self {
        let bends = self.corners[1..].iter().map(|corner| corner.units - ordered);
        Self::new(self.need() - ordered, step, bends, self.last().slope, |u| self.at(u + ordered))
    }
}
