//! What every item may expect of later orders: from whom, how often, and at what share of the cost.

use rayon::prelude::*;

use super::cadence::{Cadence, Regulars};
use super::homes;
use super::range::{Member, Range};
use super::timing::Timing;
use super::tuning::MINIMUM_PER_WASTE;
use crate::order::quotes::{CostShare, JointItem, NextOrder};
use crate::stop::{Stop, Stopped};

/// One supplier's later orders.
pub struct LaterOrders {
    /// The members that count on it, ascending.
    pub regulars: Vec<usize>,
    pub cadence: Cadence,
    /// `None` if the items' own programs need no help to time the order.
    pub timing: Option<Timing>,
}

pub struct Future<'a> {
    range: &'a Range<'a>,
    /// By member.
    pub joint_items: Vec<JointItem<'a>>,
    /// By the range's terms.
    pub later_orders: Vec<LaterOrders>,
}

impl<'a> Future<'a> {
    pub fn new(range: &'a Range<'a>, stop: &Stop) -> Result<Self, Stopped> {
        let homes = homes::assign(range);
        let mut groups = vec![Vec::new(); range.terms.len()];
        for (member, &home) in homes.iter().enumerate() {
            let link = range.links[member][home];
            groups[link].extend((link != range.free()).then_some(member));
        }
        let with_homes = |group: &[usize]| -> Vec<(&Member, usize)> {
            group.iter().map(|&member| (&range.members[member], homes[member])).collect()
        };
        let mut joint_items: Vec<_> = homes
            .iter()
            .enumerate()
            .map(|(member, &home)| ordering_alone(range, member, home))
            .collect();
        let mut cadences = Vec::new();
        for (group, terms) in groups.iter().zip(&range.terms) {
            let regulars = Regulars::new(with_homes(group));
            let cadence = regulars.cadence(terms);
            for (&member, cost_share) in group.iter().zip(regulars.cost_shares(&cadence)) {
                joint_items[member].cost_shares[homes[member]] = cost_share;
            }
            cadences.push(cadence);
        }
        let later = |(regulars, cadence): (Vec<usize>, Cadence)| {
            // An only item's program has the whole order cost, and is right as it stands.
            let is_timed =
                cadence.fixed > 0.0 && (regulars.len() > 1 || cadence.fixed > cadence.paid);
            let joint_items: Vec<_> = regulars.iter().map(|&member| &joint_items[member]).collect();
            let timing = match is_timed {
                true => Timing::new(&with_homes(&regulars), &joint_items, &cadence, stop)?,
                false => None,
            };
            Ok(LaterOrders { regulars, cadence, timing })
        };
        let later_orders = groups.into_par_iter().zip(cadences).map(later);
        let later_orders = later_orders.collect::<Result<_, _>>()?;
        Ok(Self { range, joint_items, later_orders })
    }

    /// The member's home in the range's terms.
    pub fn home(&self, member: usize) -> usize {
        self.range.links[member][self.joint_items[member].home]
    }

    pub fn next_order(&self, member: usize) -> Option<NextOrder> {
        let later = &self.later_orders[self.home(member)];
        Some(later.timing.as_ref()?.next(later.regulars.binary_search(&member).ok()?))
    }

    /// What a supplier's regulars would pay more per period if each were ordered by itself.
    pub fn saving_per_period(&self, link: usize, stop: &Stop) -> Result<Option<f64>, Stopped> {
        let (range, later) = (self.range, &self.later_orders[link]);
        let Some(timing) = later.timing.as_ref().filter(|_| later.regulars.len() > 1) else {
            return Ok(None);
        };
        let alone = |&member: &usize| {
            let home = self.joint_items[member].home;
            let only = Regulars::new(vec![(&range.members[member], home)]);
            let (cadence, mut joint_item) =
                (only.cadence(&range.terms[link]), ordering_alone(range, member, home));
            joint_item.cost_shares[home] = only.cost_shares(&cadence)[0];
            Ok((joint_item.cost_per_period(stop)? - cadence.unpaid_per_period()).max(0.0))
        };
        let costs: Vec<f64> = later.regulars.par_iter().map(alone).collect::<Result<_, _>>()?;
        Ok(Some((costs.iter().sum::<f64>() - timing.cost_per_period).max(0.0)))
    }
}

/// A member that would bear every supplier's shared costs alone.
fn ordering_alone<'a>(range: &Range<'a>, index: usize, home: usize) -> JointItem<'a> {
    let member = &range.members[index];
    let cost_share = |&link: &usize| {
        let terms = &range.terms[link];
        let truck = terms.truck.map_or(0.0, |truck| truck.cost);
        let minimum = terms.surcharge.unwrap_or(f64::MAX).min(terms.min_value / MINIMUM_PER_WASTE);
        CostShare { per_order: terms.order_cost + truck + minimum, ..CostShare::default() }
    };
    let cost_shares = range.links[index].iter().map(cost_share).collect();
    JointItem {
        item: member.item,
        options: member.options,
        cost_shares,
        home,
        fill_price: Default::default(),
        has_shared_suppliers: range.links[index].iter().any(|&link| link != range.free()),
    }
}
