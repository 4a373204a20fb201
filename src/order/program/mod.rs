//! Step 2: the dynamic program over one lane's inventory position (thesis 5.1, on a flat array).

pub mod curve;
mod expectation;
mod extent;
pub mod grid;
pub mod limits;
mod long_sums;
pub mod masses;
pub mod memo;
pub mod offer;
pub mod pass;
mod pooling;
mod smoothing;
mod surge;
mod terminal;
pub mod waste;
pub mod window_cost;

use multiversion::multiversion;

use crate::order::horizon::timeline::Timeline;
use crate::order::tuning;
use crate::stop::{Stop, Stopped};
use curve::Curve;
use extent::Extent;
use grid::{BLOCK, Grid};
use limits::RuleLimits;
use memo::Memo;
use offer::Offer;
use pass::Pass;
use surge::Surge;
use window_cost::TodayOnPaths;

/// What the program minimises, and the money in it.
#[derive(Clone, Debug)]
pub struct Values {
    pub objective: Curve,
    /// `None` while the objective holds nothing else: no penalty for a floor that cannot be reached,
    /// and no price that steers to an average fill rate.
    pub money: Option<Curve>,
}

impl Values {
    pub fn money(&self) -> &Curve {
        self.money.as_ref().unwrap_or(&self.objective)
    }

    pub fn curves(&mut self) -> impl Iterator<Item = &mut Curve> {
        std::iter::once(&mut self.objective).chain(&mut self.money)
    }
}

/// What one pass of the program gives.
pub struct Program {
    pub grid: Grid,
    pub offers: Vec<Offer>,
    /// In cells, by row, supplier and level. There is a row for each review and group.
    orders: Vec<u16>,
    /// By row.
    pub limits: Vec<RuleLimits>,
    /// By position after today's order: all costs from its arrival on.
    pub today: Values,
    /// By position before ordering, for each group at the lane's handover.
    pub at_handover: Option<Vec<Values>>,
    /// As `today`, for each group at as many of the first reviews as were asked for.
    pub kept: Vec<Vec<Curve>>,
    /// The cost per unit sold, from a position that is neither ahead nor behind.
    pub unit_cost: f64,
    /// The float error of the values.
    pub noise: f64,
    /// The review at which a coarser program takes over, if demand surges.
    later: Option<(usize, Box<Program>)>,
    /// By position before ordering, at that review.
    at_surge: Option<Vec<Values>>,
}

/// What is asked of a pass, whatever its grid.
#[derive(Clone, Copy)]
struct Task<'a> {
    timeline: &'a Timeline<'a>,
    lane: usize,
    /// How many of the first reviews keep their values.
    keeps: usize,
    surge: Option<Surge>,
    /// If given, the pass starts from its values at the surge.
    coarse: Option<&'a Program>,
    memo: &'a Memo,
    stop: &'a Stop,
}

impl Program {
    /// `keeps` is how many of the first reviews keep their values.
    pub fn solve(
        timeline: &Timeline,
        lane: usize,
        keeps: usize,
        memo: &Memo,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let surge = Surge::find(timeline, lane);
        let task = Task { timeline, lane, keeps, surge, coarse: None, memo, stop };
        let whole = Self::on_fitting_grid(task)?;
        let is_too_coarse =
            |surge: &Surge| whole.grid.cell > (surge.need / tuning::CELLS_PER_NEED).max(1.0);
        let Some(surge) = surge.filter(is_too_coarse) else { return Ok(whole) };
        let near = Self::on_fitting_grid(Task { coarse: Some(&whole), ..task })?;
        // Where stock must be built for the surge from now on, its grid is the one that fits.
        let has_room = near.highest_target(timeline.lanes[lane].first_row(surge.review)) + 1
            < near.grid.levels;
        Ok(match has_room && near.grid.cell < whole.grid.cell {
            true => Self {
                unit_cost: whole.unit_cost,
                later: Some((surge.review, Box::new(whole))),
                ..near
            },
            false => whole,
        })
    }

    /// The program that holds this review's orders and limits.
    pub fn at(&self, review: usize) -> &Self {
        let later = self.later.as_ref().filter(|(first, _)| review >= *first);
        later.map_or(self, |(_, program)| program)
    }

    /// The program that has the values of all the reviews that were to be kept.
    pub fn keeping(&self) -> &Self {
        let whole = self.later.as_ref().map(|(_, whole)| &**whole);
        whole.filter(|whole| whole.kept.len() > self.kept.len()).unwrap_or(self)
    }

    /// The first review that is not on this program's own grid, if there is one.
    pub fn surge(&self) -> Option<usize> {
        self.later.as_ref().map(|(first, _)| *first)
    }

    fn on_fitting_grid(task: Task) -> Result<Self, Stopped> {
        let Task { timeline, lane, .. } = task;
        let until = task.coarse.and(task.surge).map(|surge| surge.review);
        let mut extent = Extent::new(timeline, lane, until);
        let (mut tries, mut has_grown) = (0, false);
        // No formula bounds the orders tightly under all terms, so the extent is an estimate.
        // Orders that reach its top call for more room, and orders
        // far below it, as after a wild sample, for a closer look.
        loop {
            let grid = Grid::new(timeline, &timeline.lanes[lane], extent);
            let program = Self::on_grid(task, grid)?;
            let planned_rows = timeline.lanes[lane].first_row(timeline.lanes[lane].planned);
            let highest = program.highest_target(planned_rows);
            tries += 1;
            if tries < tuning::MOST_GRID_TRIES && highest + 1 >= grid.levels && !extent.is_limit {
                (extent.top, has_grown) = (2.0 * grid.position(grid.levels as f64), true);
            } else if tries < tuning::MOST_GRID_TRIES
                && !has_grown
                && grid.cell > 1.0
                && tuning::WASTED_GRID * highest.saturating_sub(grid.zero) < grid.levels - grid.zero
            {
                let top = 2.0 * grid.position(highest.max(grid.zero) as f64 + 2.0);
                extent = Extent {
                    top,
                    depth: extent.depth.min(tuning::ROOM_FOR_BACKLOG * top),
                    is_limit: false,
                    is_narrowed: true,
                    until,
                };
            } else {
                return Ok(program);
            }
        }
    }

    /// One backward pass over the reviews.
    fn on_grid(task: Task, grid: Grid) -> Result<Self, Stopped> {
        let Task { timeline, lane: lane_index, keeps, stop, .. } = task;
        let (lane, item) = (&timeline.lanes[lane_index], timeline.item);
        let mut pass = Pass::new(timeline, lane_index, &grid, task.memo);
        let size = pass.offers.len() * grid.levels;
        let surge = task.surge.map(|surge| surge.review);
        let start = task.coarse.and_then(|coarse| Some((&coarse.grid, coarse.at_surge.as_ref()?)));
        let (reviews, mut values) = match start.zip(surge) {
            Some(((coarse, values), review)) => (review, pass.take_over(review, coarse, values)),
            None => (lane.reviews.len(), pass.terminal()),
        };
        let rows = lane.first_row(reviews);
        let (mut orders, mut limits) = (vec![0; rows * size], vec![RuleLimits::NONE; rows]);
        let (mut today, mut at_handover, mut at_surge) = (None, None, None);
        let mut kept = Vec::with_capacity(keeps);
        for index in (0..reviews).rev() {
            if (index + 1).is_multiple_of(tuning::REVIEWS_BETWEEN_STOP_CHECKS)
                || size > tuning::SMALL_GRID
            {
                stop.check()?;
            }
            let later = (index >= lane.planned).then(|| values.clone());
            if index == 0 && timeline.loses_early(lane_index) {
                let mut own = values.clone();
                pass.look_back(0, &mut own, Some(&TodayOnPaths::new(timeline, lane)));
                today = own.pop();
            }
            pass.look_back(index, &mut values, None);
            if index == 0 && today.is_none() {
                today = values.first().cloned();
            }
            if index < keeps {
                kept.push(values.iter().map(|values| values.objective.clone()).collect());
            }
            let rows = lane.first_row(index)..lane.first_row(index + 1);
            let orders = &mut orders[rows.start * size..rows.end * size];
            pass.decide(index, &mut values, orders, &mut limits[rows]);
            if let Some(later) = later {
                pass.damp(index, &mut values, &later);
            }
            if lane.handover == Some(index) {
                at_handover = Some(values.clone());
            }
            if surge == Some(index) {
                at_surge = Some(values.clone());
            }
        }
        let (values, first) = (values.swap_remove(0), lane.reviews[0].arrival.earliest);
        let end =
            lane.after(lane.planned - 1).map_or(timeline.end, |review| review.arrival.earliest);
        let total = values.objective.at(grid.level(item.demand.mean(0..first)));
        let unit_cost =
            total / item.demand.mean(first..end.max(first)).max(f64::MIN_POSITIVE.sqrt());
        let today = today.unwrap_or(values);
        kept.reverse();
        Ok(Self {
            grid,
            offers: pass.offers,
            orders,
            limits,
            today,
            at_handover,
            kept,
            unit_cost,
            noise: pass.noise,
            later: None,
            at_surge,
        })
    }

    fn highest_target(&self, rows: usize) -> usize {
        let rows = self.orders.chunks_exact(self.grid.levels).take(rows * self.offers.len());
        let floors = self.limits.iter().map(|limits| self.grid.level(limits.floor) as usize);
        let off_grid = floors.filter(|&floor| floor >= self.grid.levels).max();
        off_grid.unwrap_or_else(|| rows.map(highest_target).max().unwrap_or(0).into())
    }

    /// The cells ordered from each of the lane's suppliers, as (supplier in the lane, cells).
    pub fn orders(&self, row: usize, level: usize) -> impl Iterator<Item = (usize, usize)> {
        orders_from(self.row(row), self.grid.levels, level)
    }

    /// A row's orders in cells, by supplier and level.
    pub fn row(&self, row: usize) -> &[u16] {
        let size = self.offers.len() * self.grid.levels;
        &self.orders[row * size..][..size]
    }

    /// The highest level at which the row orders.
    pub fn reorder_level(&self, row: usize) -> Option<usize> {
        self.row(row).chunks_exact(self.grid.levels).map(ordering_levels).max()?.checked_sub(1)
    }
}

/// The highest level that an order in this row reaches.
#[multiversion(targets = "simd")]
fn highest_target(row: &[u16]) -> u16 {
    let mut highest = 0;
    for (level, &cells) in row.iter().enumerate() {
        highest = highest.max(if cells > 0 { cells + level as u16 } else { 0 });
    }
    highest
}

/// How many levels of a row there are up to the last one that orders.
pub fn ordering_levels(row: &[u16]) -> usize {
    let blocks = row.as_chunks::<BLOCK>().0;
    let end =
        blocks.iter().rposition(|block| *block != [0; BLOCK]).map_or(0, |at| (at + 1) * BLOCK);
    row[..end].iter().rposition(|&cells| cells > 0).map_or(0, |at| at + 1)
}

/// The last supplier decides first, knowing what the others will add.
pub fn orders_from(
    rows: &[u16],
    levels: usize,
    mut level: usize,
) -> impl Iterator<Item = (usize, usize)> {
    rows.chunks_exact(levels).enumerate().rev().filter_map(move |(supplier, row)| {
        let cells = usize::from(row[level]);
        level += cells;
        (cells > 0).then_some((supplier, cells))
    })
}
