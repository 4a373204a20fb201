//! Items that share suppliers or a budget: the policy that orders them together, and the costs that
//! every policy pays for its purchase orders.

use std::collections::HashMap;

use rayon::prelude::*;

use super::policy::{OrderRule, Policy};
use super::setup::SimulatedItem;
use super::shelf::Shelf;
use crate::joint::{self, Load, Member, ROUNDING, Terms};
use crate::stop::{Stop, Stopped};

pub struct Sharing {
    terms: Vec<Terms>,
    /// For each period's orders.
    budget: Option<f64>,
    /// By item and its own suppliers: the place in `terms`.
    links: Vec<Vec<Option<usize>>>,
    /// By item, of one stock unit.
    unit_loads: Vec<Load>,
}

/// The lines that one supplier gets in one period.
#[derive(Clone, Copy, Default)]
struct Purchase {
    lines: usize,
    value: f64,
    load: Load,
}

impl Sharing {
    pub fn new(
        terms: Vec<Terms>,
        budget: Option<f64>,
        items: &[SimulatedItem],
        unit_loads: Vec<Load>,
    ) -> Self {
        let places: HashMap<_, _> = terms.iter().map(|terms| terms.id.as_str()).zip(0..).collect();
        let link = |item: &SimulatedItem| {
            let suppliers = item.item.suppliers.iter();
            suppliers.map(|supplier| places.get(supplier.id.as_str()).copied()).collect()
        };
        Self { links: items.iter().map(link).collect(), terms, budget, unit_loads }
    }

    /// The ids of the terms that no item's supplier has.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        let mut is_used = vec![false; self.terms.len()];
        self.links.iter().flatten().flatten().for_each(|&link| is_used[link] = true);
        self.terms.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(terms, _)| &*terms.id)
    }

    /// Places and pays for one period's orders of all items. Returns how many limits they break.
    pub(super) fn order(
        &self,
        policy: &Policy,
        items: &[usize],
        shelves: &mut [Shelf],
        stop: &Stop,
    ) -> Result<u64, Stopped> {
        match policy.items[items[0]].rule {
            OrderRule::Joint(_) => self.order_together(policy, items, shelves, stop)?,
            OrderRule::Engine(_) => policy.order_in_parallel(items, shelves, stop)?,
            _ => policy.order(items, shelves, stop)?,
        }
        Ok(self.settle(items, shelves))
    }

    fn order_together(
        &self,
        policy: &Policy,
        items: &[usize],
        shelves: &mut [Shelf],
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let today = shelves.par_iter().map(|shelf| stop.check().map(|()| shelf.item_now()));
        let today: Vec<_> = today.collect::<Result<_, _>>()?;
        let member = |index: usize| {
            let OrderRule::Joint(options) = policy.items[items[index]].rule else { return None };
            let (item, unit_load) = (today[index].as_ref()?, self.unit_loads[items[index]]);
            Some(Member { index, id: None, item, options, unit_load })
        };
        let members: Vec<_> = (0..items.len()).filter_map(member).collect();
        let answers = joint::order(&members, &self.terms, self.budget, stop)?.results;
        members
            .iter()
            .zip(answers)
            .for_each(|(member, answer)| shelves[member.index].follow(&answer));
        Ok(())
    }

    /// Each purchase order's shared costs fall on its lines in equal parts.
    fn settle(&self, items: &[usize], shelves: &mut [Shelf]) -> u64 {
        let (mut purchases, mut spent) = (HashMap::<usize, Purchase>::new(), 0.0);
        let mut payers = Vec::new();
        for (place, (&item, shelf)) in items.iter().zip(shelves.iter_mut()).enumerate() {
            let terms = shelf.item();
            for (supplier, quantity) in shelf.take_lines() {
                let units = terms.step.units(quantity);
                let value =
                    units * terms.suppliers[supplier].price_break(quantity as i64).unit_price;
                spent += value;
                let Some(link) = self.links[item][supplier] else { continue };
                let purchase = purchases.entry(link).or_default();
                purchase.lines += 1;
                purchase.value += value;
                let loads = purchase.load.iter_mut().zip(self.unit_loads[item]);
                loads.for_each(|(load, of_unit)| *load += of_unit * units);
                payers.push((place, link));
            }
        }
        let charges = |link: usize| {
            let Purchase { value, load, .. } = purchases[&link];
            self.terms[link].charges(value, load)
        };
        for (place, link) in payers {
            shelves[place].bear(charges(link).total() / purchases[&link].lines as f64);
        }
        let refused = purchases.keys().filter(|&&link| !charges(link).is_allowed).count();
        refused as u64 + u64::from(self.budget.is_some_and(|most| spent > most * (1.0 + ROUNDING)))
    }
}
