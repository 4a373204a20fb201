//! The linear relaxation of a model, by the dual simplex method on a dense tableau.
//!
//! The variables are the pack counts and the items' units. Each has a convex, piecewise linear
//! cost, which the method handles as it is: a basic variable is assigned to one piece, and a
//! nonbasic one rests on a corner with a price between the slopes on either side. So the tableau
//! is items by packs however many scenarios there are, and copying it for a branch is cheap.

use multiversion::multiversion;

use super::model::Model;
use crate::promotion::budget::Budget;

/// An entry or a difference of prices under this is 0.
const FLOAT_ERROR: f64 = 1e-14;

/// How far a variable may lie outside its piece.
const FEASIBILITY: f64 = 1e-7;
/// Dividing by less would magnify float error.
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy)]
enum Variable {
    Pack(usize),
    /// With the corner that it rests on, or that starts its piece.
    Item(usize, usize),
}

/// A basic variable and the ends of its piece.
#[derive(Clone, Copy)]
struct Row {
    variable: Variable,
    value: f64,
    low: f64,
    high: f64,
}

/// A nonbasic variable and the slopes around it.
#[derive(Clone, Copy)]
struct Column {
    variable: Variable,
    value: f64,
    price: f64,
    left: f64,
    right: f64,
}

#[derive(Clone, Copy)]
enum Place {
    Row(usize),
    Column(usize),
}

#[derive(Default)]
pub(super) struct Simplex {
    /// How each row's variable moves with each column's.
    tableau: Vec<f64>,
    rows: Vec<Row>,
    columns: Vec<Column>,
    places: Vec<Place>,
    /// The least and the most count allowed for each pack.
    pub ranges: Vec<(f64, f64)>,
    /// A lower bound on the cost within `ranges`, valid after every step.
    pub bound: f64,
}

#[derive(PartialEq)]
pub(super) enum Relaxed {
    Solved,
    /// Nothing within the ranges costs less than the cutoff.
    CutOff,
    OutOfSteps,
}

impl Simplex {
    pub fn new(model: &Model) -> Self {
        let width = model.packs.len();
        let mut simplex = Self {
            tableau: vec![0.0; model.cells()],
            places: (0..width).map(Place::Column).collect(),
            ranges: model.packs.iter().map(|pack| (0.0, pack.most)).collect(),
            ..Self::default()
        };
        simplex.columns =
            (0..width).map(|p| simplex.column(model, Variable::Pack(p), 0.0, 0.0)).collect();
        for (i, item) in model.items.iter().enumerate() {
            let lowest = item.curve.lowest();
            let corner = item.curve.corners[lowest];
            simplex.rows.push(simplex.row(model, Variable::Item(i, lowest), 0.0));
            simplex.bound += corner.cost - corner.slope * corner.units;
            for &(pack, units) in &item.packs {
                simplex.tableau[i * width + pack] = units;
                simplex.columns[pack].price -= corner.slope * units;
            }
        }
        simplex
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.tableau.clone_from(&other.tableau);
        self.rows.clone_from(&other.rows);
        self.columns.clone_from(&other.columns);
        self.places.clone_from(&other.places);
        self.ranges.clone_from(&other.ranges);
        self.bound = other.bound;
    }

    pub fn count(&self, pack: usize) -> f64 {
        match self.places[pack] {
            Place::Row(row) => self.rows[row].value,
            Place::Column(column) => self.columns[column].value,
        }
    }

    /// Narrows a pack's range to one that is not empty.
    pub fn restrict(&mut self, model: &Model, pack: usize, (least, most): (f64, f64)) {
        self.ranges[pack] = (least, most);
        match self.places[pack] {
            Place::Row(row) => (self.rows[row].low, self.rows[row].high) = (least, most),
            Place::Column(position) => {
                let Column { variable, value, price, .. } = self.columns[position];
                let moved = value.clamp(least, most);
                if moved != value {
                    self.shift(position, moved - value);
                    self.bound += (model.pack_cost - price) * (moved - value);
                }
                self.columns[position] = self.column(model, variable, moved, price);
            }
        }
    }

    /// Rules out the counts whose reduced cost alone would reach the cutoff.
    pub fn tighten(&mut self, model: &Model, cutoff: f64) {
        let room = cutoff - self.bound;
        for position in 0..self.columns.len() {
            let Column { variable: Variable::Pack(pack), value, price, .. } =
                self.columns[position]
            else {
                continue;
            };
            let ((least, most), each) = (self.ranges[pack], (model.pack_cost - price).abs());
            if each * (most - least) > room {
                let reach = (room / each) as u64 as f64;
                self.restrict(model, pack, (least.max(value - reach), most.min(value + reach)));
            }
        }
    }

    pub fn solve(&mut self, model: &Model, cutoff: f64, budget: &mut Budget) -> Relaxed {
        let (height, width) = (self.rows.len(), self.columns.len());
        loop {
            if self.bound >= cutoff {
                return Relaxed::CutOff;
            }
            if !budget.spend(100 + 12 * (height + width)) {
                return Relaxed::OutOfSteps;
            }
            let Some((position, is_above)) = self.worst_row() else { return Relaxed::Solved };
            let row = self.rows[position];
            let (sign, end) = if is_above { (1.0, row.high) } else { (-1.0, row.low) };
            let slope = Self::slope(model, row.variable);
            let next_piece = Self::next_piece(model, row.variable, is_above);
            let own_limit =
                next_piece.map_or(f64::INFINITY, |next| (Self::slope(model, next) - slope).abs());
            let (entering, limit) = self.ratio_test(position, sign);
            let rise = own_limit.min(limit);
            if rise == f64::INFINITY {
                return Relaxed::CutOff;
            }
            self.bound += rise * (row.value - end).abs();
            if self.bound >= cutoff {
                return Relaxed::CutOff;
            }
            let entries = &self.tableau[position * width..][..width];
            for (column, entry) in self.columns.iter_mut().zip(entries) {
                column.price -= sign * rise * entry;
            }
            if let Some(next) = next_piece.filter(|_| own_limit <= limit) {
                self.rows[position] = self.row(model, next, row.value);
                continue;
            }
            let (column, entry) = (self.columns[entering], entries[entering]);
            let change = (end - row.value) / entry;
            self.shift(entering, change);
            let enters = match column.variable {
                Variable::Item(i, corner) if change < 0.0 => Variable::Item(i, corner - 1),
                same => same,
            };
            let leaves = next_piece.filter(|_| is_above).unwrap_or(row.variable);
            self.rows[position] = self.row(model, enters, column.value + change);
            self.columns[entering] = self.column(model, leaves, end, slope + sign * rise);
            if let Variable::Pack(pack) = enters {
                self.places[pack] = Place::Row(position);
            }
            if let Variable::Pack(pack) = leaves {
                self.places[pack] = Place::Column(entering);
            }
            budget.spend(pivot(&mut self.tableau, width, position, entering));
        }
    }

    /// The row furthest outside its piece, by steepest edge, and whether it is above it.
    fn worst_row(&self) -> Option<(usize, bool)> {
        let width = self.columns.len();
        let (mut worst, mut worst_score) = (None, 0.0);
        for (position, row) in self.rows.iter().enumerate() {
            let excess = (row.low - row.value).max(row.value - row.high);
            if excess > FEASIBILITY && excess * excess > worst_score {
                let length = 1.0 + squared_length(&self.tableau[position * width..][..width]);
                if excess * excess > worst_score * length {
                    worst_score = excess * excess / length;
                    worst = Some((position, row.value > row.high));
                }
            }
        }
        worst
    }

    /// The column whose price first meets a slope as the row's price moves, and after what move.
    fn ratio_test(&self, row: usize, sign: f64) -> (usize, f64) {
        let width = self.columns.len();
        let (mut entering, mut least_room, mut its_rate) = (0, f64::INFINITY, 1.0);
        let entries = &self.tableau[row * width..][..width];
        for (position, (column, entry)) in self.columns.iter().zip(entries).enumerate() {
            let room = if sign * entry > 0.0 {
                column.price - column.left
            } else {
                column.right - column.price
            };
            let (room, rate) = (room.max(0.0), entry.abs());
            // The small addition settles ties in favour of the larger, more stable pivot.
            if (room + FLOAT_ERROR) * its_rate < (least_room + FLOAT_ERROR) * rate
                && rate > SMALLEST_PIVOT
            {
                (entering, least_room, its_rate) = (position, room, rate);
            }
        }
        (entering, least_room / its_rate)
    }

    fn shift(&mut self, column: usize, change: f64) {
        let entries = self.tableau.chunks_exact(self.columns.len());
        for (row, entries) in self.rows.iter_mut().zip(entries) {
            row.value += entries[column] * change;
        }
    }

    fn slope(model: &Model, variable: Variable) -> f64 {
        match variable {
            Variable::Pack(_) => model.pack_cost,
            Variable::Item(item, corner) => model.items[item].curve.corners[corner].slope,
        }
    }

    fn next_piece(model: &Model, variable: Variable, upwards: bool) -> Option<Variable> {
        let Variable::Item(item, corner) = variable else { return None };
        let next = if upwards { corner + 1 } else { corner.checked_sub(1)? };
        (next < model.items[item].curve.corners.len()).then_some(Variable::Item(item, next))
    }

    fn row(&self, model: &Model, variable: Variable, value: f64) -> Row {
        let (low, high) = match variable {
            Variable::Pack(pack) => self.ranges[pack],
            Variable::Item(item, corner) => {
                let corners = &model.items[item].curve.corners;
                (corners[corner].units, corners.get(corner + 1).map_or(f64::INFINITY, |c| c.units))
            }
        };
        Row { variable, value, low, high }
    }

    fn column(&self, model: &Model, variable: Variable, value: f64, price: f64) -> Column {
        let slope = Self::slope(model, variable);
        let (left, right) = match variable {
            Variable::Pack(pack) => {
                let (least, most) = self.ranges[pack];
                ((value > least).then_some(slope), (value < most).then_some(slope))
            }
            Variable::Item(..) => {
                let below = Self::next_piece(model, variable, false);
                (below.map(|piece| Self::slope(model, piece)), Some(slope))
            }
        };
        let (left, right) = (left.unwrap_or(f64::NEG_INFINITY), right.unwrap_or(f64::INFINITY));
        Column { variable, value, price, left, right }
    }
}

/// Summed in four lanes, which the compiler can vectorise without changing the result.
fn squared_length(entries: &[f64]) -> f64 {
    let (blocks, rest) = entries.as_chunks::<4>();
    let lanes =
        blocks.iter().fold([0.0; 4], |sum, x| std::array::from_fn(|i| sum[i] + x[i] * x[i]));
    lanes.iter().sum::<f64>() + rest.iter().map(|x| x * x).sum::<f64>()
}

/// Exchanges a row's variable with a column's. Returns the steps taken.
#[multiversion(targets = "simd")]
fn pivot(tableau: &mut [f64], width: usize, row: usize, column: usize) -> usize {
    let (above, rest) = tableau.split_at_mut(row * width);
    let (pivot_row, below) = rest.split_at_mut(width);
    let inverse = 1.0 / pivot_row[column];
    pivot_row.iter_mut().for_each(|entry| *entry *= -inverse);
    pivot_row[column] = inverse;
    let mut steps = 0;
    for other in above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width)) {
        let factor = other[column];
        if factor.abs() > FLOAT_ERROR {
            other.iter_mut().zip(&*pivot_row).for_each(|(entry, by)| *entry += factor * by);
            steps += width + 10;
        }
        other[column] = factor * inverse;
    }
    steps
}
