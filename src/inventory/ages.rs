//! Stock by expiry, on several paths side by side.
//!
//! A row holds all the stock that expires in its period or before. Demand from the old end then
//! lowers every row alike, and demand from the new end only caps each row at the stock that is left.

use super::Item;
use crate::simd::{max, min};

/// With more rows than this, looking for ones that have sold out pays for itself.
const FEW_ROWS: usize = 8;

#[derive(Clone, Debug)]
pub struct Ages {
    /// Today's rows, which are the same on every path.
    opening: Vec<(usize, f64)>,
    /// By last period of sale, ascending.
    rows: Vec<(usize, Vec<f64>)>,
    /// Kept to spare their allocations.
    spare: Vec<Vec<f64>>,
    /// What the last period threw away.
    waste: Vec<f64>,
}

impl Ages {
    pub(super) fn new(item: &Item, width: usize) -> Self {
        // Customers who are waiting get the oldest stock.
        let mut held = -item.stock.backorders;
        let running = |(expiry, quantity): (usize, f64)| {
            held += quantity;
            (expiry, held)
        };
        let opening = item.lots_on_hand().into_iter().map(running).filter(|row| row.1 > 0.0);
        let (opening, waste) = (opening.collect(), vec![0.0; width]);
        let mut ages = Self { opening, rows: Vec::new(), spare: Vec::new(), waste };
        ages.restart();
        ages
    }

    pub(super) fn restart(&mut self) {
        self.spare.extend(self.rows.drain(..).map(|(_, row)| row));
        for &(expiry, held) in &self.opening {
            let mut row = self.spare.pop().unwrap_or_else(|| self.waste.clone());
            row.fill(held);
            self.rows.push((expiry, row));
        }
    }

    /// Each last period of sale, ascending, with every path's stock that expires by then.
    #[inline(always)]
    pub fn expiring_by(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.rows.iter().map(|(expiry, row)| (*expiry, &row[..]))
    }

    /// What each path threw away in the period that was closed last.
    #[inline(always)]
    pub fn waste(&self) -> &[f64] {
        &self.waste
    }

    /// `net` is the stock before the delivery. Customers who are waiting take theirs at once.
    #[inline(always)]
    pub(super) fn receive(
        &mut self,
        net: &[f64],
        quantities: impl Iterator<Item = f64> + Clone,
        expiry: usize,
    ) {
        let at = self.rows.partition_point(|(own, _)| *own < expiry);
        if self.rows.get(at).is_none_or(|(own, _)| *own != expiry) {
            let mut row = self.spare.pop().unwrap_or_else(|| self.waste.clone());
            match at.checked_sub(1) {
                Some(before) => row.copy_from_slice(&self.rows[before].1),
                None => row.fill(0.0),
            }
            self.rows.insert(at, (expiry, row));
        }
        for (_, row) in &mut self.rows[at..] {
            for ((held, quantity), &net) in row.iter_mut().zip(quantities.clone()).zip(net) {
                *held += max(quantity + min(net, 0.0), 0.0);
            }
        }
    }

    /// `net` is the stock after a demand, of which `oldest_first` came from the old end.
    #[inline(always)]
    pub(super) fn sell(&mut self, net: &[f64], oldest_first: &[f64]) {
        for (_, row) in &mut self.rows {
            for ((held, &oldest), &net) in row.iter_mut().zip(oldest_first).zip(net) {
                *held = max(min(*held - oldest, net), 0.0);
            }
        }
    }

    /// Throws away what cannot be sold after `period`.
    #[inline(always)]
    pub(super) fn discard(&mut self, net: &mut [f64], period: usize) {
        let expired = self.rows.partition_point(|(expiry, _)| *expiry <= period);
        if expired == 0 {
            self.waste.fill(0.0);
        } else {
            std::mem::swap(&mut self.waste, &mut self.rows[expired - 1].1);
            self.spare.extend(self.rows.drain(..expired).map(|(_, row)| row));
            for row in self.rows.iter_mut().map(|(_, row)| &mut row[..]).chain([net]) {
                row.iter_mut().zip(&self.waste).for_each(|(held, waste)| *held -= waste);
            }
        }
        while self.rows.len() > FEW_ROWS && self.rows[0].1.iter().all(|&held| held <= 0.0) {
            self.spare.push(self.rows.remove(0).1);
        }
    }
}
