//! A dual simplex method for a few variables and constraints too many to list.
//!
//! It keeps only the constraints `row · point >= side` that meet at the current point, one for each
//! variable. The caller finds a violated one and brings it in. The objective never falls and is a
//! lower bound at every step, and the sides may change between steps.
//!
//! Float error can lead it astray, so it hands out no verdict of its own, only a sum of its
//! constraints. That sum holds whatever the error, and the caller checks what follows from it.

use crate::simd::max;

/// A rate that is this small beside its edge and row is float error. Variables must be of one scale.
const NOISE: f64 = 1e-9;

pub struct Simplex<Side> {
    objective: Vec<f64>,
    /// Where each constraint's side comes from.
    sides: Vec<Side>,
    rows: Vec<f64>,
    /// For each constraint: how the point moves when its side rises by 1.
    edges: Vec<f64>,
    /// For each constraint: how fast the incoming row rises along its edge.
    rates: Vec<f64>,
}

impl<Side: Copy> Simplex<Side> {
    /// Starts from a lower bound on each variable. No coefficient of `objective` is below 0.
    pub fn new(objective: Vec<f64>, sides: Vec<Side>) -> Self {
        let size = objective.len();
        let mut edges = vec![0.0; size * size];
        edges.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal = 1.0);
        Self { objective, sides, rows: edges.clone(), edges, rates: vec![0.0; size] }
    }

    pub fn locate(&self, value: impl Fn(Side) -> f64, point: &mut [f64]) {
        point.fill(0.0);
        for (edge, &side) in self.edges.chunks_exact(point.len()).zip(&self.sides) {
            let side = value(side);
            point.iter_mut().zip(edge).for_each(|(x, step)| *x += side * step);
        }
    }

    /// Adds to `row` the constraints that hold the objective up, and returns the sum of their sides.
    pub fn add_support(&self, value: impl Fn(Side) -> f64, row: &mut [f64]) -> f64 {
        let price = |edge: &[f64]| edge.iter().zip(&self.objective).map(|(a, b)| a * b).sum();
        self.add(self.edges.chunks_exact(row.len()).map(price), value, row)
    }

    /// The same for the constraints that stand against the `row` that could not be enforced.
    pub fn add_obstacles(&self, value: impl Fn(Side) -> f64, row: &mut [f64]) -> f64 {
        self.add(self.rates.iter().map(|rate| -rate), value, row)
    }

    fn add(
        &self,
        factors: impl Iterator<Item = f64>,
        value: impl Fn(Side) -> f64,
        row: &mut [f64],
    ) -> f64 {
        let (constraints, mut total) = (self.rows.chunks_exact(row.len()).zip(&self.sides), 0.0);
        for ((own, &side), factor) in constraints.zip(factors).filter(|(_, factor)| *factor > 0.0) {
            row.iter_mut().zip(own).for_each(|(sum, own)| *sum += factor * own);
            total += factor * value(side);
        }
        total
    }

    /// Brings in a violated constraint. Returns false if no point meets it and the others.
    pub fn enforce(&mut self, row: &[f64], side: Side) -> bool {
        let size = row.len();
        let mut leaving = (None, f64::INFINITY);
        let noise = NOISE * row.iter().fold(0.0, |most, entry| max(most, entry.abs()));
        for (index, edge) in self.edges.chunks_exact(size).enumerate() {
            let (mut rate, mut scale, mut cost) = (0.0, 0.0, 0.0);
            for ((step, coefficient), price) in edge.iter().zip(row).zip(&self.objective) {
                rate += step * coefficient;
                scale = max(scale, step.abs());
                cost += step * price;
            }
            self.rates[index] = if rate.abs() > noise * scale { rate } else { 0.0 };
            if self.rates[index] > 0.0 && cost / rate < leaving.1 {
                leaving = (Some(index), cost / rate);
            }
        }
        let Some(leaving) = leaving.0 else { return false };
        let (before, rest) = self.edges.split_at_mut(leaving * size);
        let (pivot, after) = rest.split_at_mut(size);
        let pivot_rate = self.rates[leaving];
        pivot.iter_mut().for_each(|step| *step /= pivot_rate);
        let edges = before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size));
        let rates = self.rates[..leaving].iter().chain(&self.rates[leaving + 1..]);
        for (edge, &rate) in edges.zip(rates).filter(|(_, rate)| **rate != 0.0) {
            edge.iter_mut().zip(pivot.iter()).for_each(|(step, along)| *step -= rate * along);
        }
        self.sides[leaving] = side;
        self.rows[leaving * size..][..size].copy_from_slice(row);
        true
    }
}
