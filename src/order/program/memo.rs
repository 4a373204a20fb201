//! The distributions that one forecast's programs share. Each lane has a program, and an explanation
//! solves the request again.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::masses::Mass;
use super::pooling::Pool;
use crate::order::tuning;

/// All that masses depend on beside the forecast.
#[derive(Clone, Copy, PartialEq)]
pub struct Basis {
    pub cell: f64,
    /// The most cells of demand that are kept apart.
    pub last: usize,
    /// Whether runs of periods can be had from single periods by convolution.
    pub convolves: bool,
    pub pools: bool,
    pub smooths_groups: bool,
}

/// The masses on one basis.
#[derive(Default)]
pub struct Shelf {
    /// Stands in for the laws of samples, where shortages are rare.
    pub pool: Option<Pool>,
    /// By first period and length.
    runs: RefCell<BTreeMap<(usize, usize), Rc<Mass>>>,
    /// By length: one mass for all runs of that length, if samples cannot tell them apart.
    pub pooled: RefCell<BTreeMap<usize, Option<Rc<Mass>>>>,
    by_group: RefCell<BTreeMap<GroupKey, Rc<ByGroup>>>,
    cells: Cell<usize>,
}

/// Some masses for each group.
pub type ByGroup = Vec<Vec<Rc<Mass>>>;

/// Groups are known by the period in which they were cut.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum GroupKey {
    /// The demand from `start` to each of `ends`.
    Totals { cut_in: usize, start: usize, ends: Vec<usize> },
    /// The demand from one review to the next, by the group that it leads to.
    Moves { cut_in: [usize; 2], periods: [usize; 2] },
}

impl Shelf {
    pub fn run(&self, start: usize, length: usize) -> Option<Rc<Mass>> {
        self.runs.borrow().get(&(start, length)).cloned()
    }

    pub fn keep_run(&self, start: usize, length: usize, mass: &Rc<Mass>) {
        self.cells.update(|cells| cells + mass.chances.len());
        if self.cells.get() > tuning::MOST_CACHED_CELLS {
            self.runs.take();
            self.by_group.take();
            self.cells.take();
        }
        self.runs.borrow_mut().insert((start, length), Rc::clone(mass));
    }

    pub fn by_group(&self, key: GroupKey, make: impl FnOnce() -> ByGroup) -> Rc<ByGroup> {
        if let Some(known) = self.by_group.borrow().get(&key) {
            return Rc::clone(known);
        }
        let masses = Rc::new(make());
        if self.cells.get() < tuning::MOST_SHARED_CELLS {
            let sizes = masses.iter().flatten().map(|mass| mass.chances.len() + CELLS_OF_OVERHEAD);
            self.cells.set(self.cells.get() + sizes.sum::<usize>());
            self.by_group.borrow_mut().insert(key, Rc::clone(&masses));
        }
        masses
    }
}

/// A mass without any chances takes as much memory as this many.
const CELLS_OF_OVERHEAD: usize = 12;

/// It only saves time: no answer depends on what it holds.
#[derive(Default)]
pub struct Memo(RefCell<Vec<(Basis, Rc<Shelf>)>>);

impl Memo {
    pub fn shelf(&self, basis: Basis, pool: impl FnOnce() -> Option<Pool>) -> Rc<Shelf> {
        let mut shelves = self.0.borrow_mut();
        if let Some((_, shelf)) = shelves.iter().find(|(own, _)| *own == basis) {
            return Rc::clone(shelf);
        }
        let held: usize = shelves.iter().map(|(_, shelf)| shelf.cells.get()).sum();
        if held >= tuning::MOST_SHARED_CELLS {
            shelves.clear();
        }
        let shelf = Rc::new(Shelf { pool: pool(), ..Shelf::default() });
        shelves.push((basis, Rc::clone(&shelf)));
        shelf
    }
}
