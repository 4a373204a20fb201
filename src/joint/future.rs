//! What every item may expect of later orders: from whom, how often, and at what share of the cost.

use rayon::prelude::*;

use super::cadence::{Cadence, Regulars};
use super::homes;
use super::range::{Member, Range};
use super::timing::Timing;
use crate::order::shared::{NextOrder, Sharer, Stake};
use crate::stop::{Stop, Stopped};

/// One supplier's later orders.
pub struct Prospect {
    /// The members that count on it, ascending.
    pub regulars: Vec<usize>,
    pub cadence: Cadence,
    /// `None` if the items' own programs need no help to time the order.
    pub timing: Option<Timing>,
}

pub struct Future<'a> {
    range: &'a Range<'a>,
    /// By member.
    pub sharers: Vec<Sharer<'a>>,
    /// By the range's terms.
    pub prospects: Vec<Prospect>,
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
        let mut sharers: Vec<_> =
            homes.iter().enumerate().map(|(member, &home)| stranger(range, member, home)).collect();
        let mut cadences = Vec::new();
        for (group, terms) in groups.iter().zip(&range.terms) {
            let regulars = Regulars::new(with_homes(group));
            let cadence = regulars.cadence(terms);
            for (&member, stake) in group.iter().zip(regulars.stakes(&cadence)) {
                sharers[member].stakes[homes[member]] = stake;
            }
            cadences.push(cadence);
        }
        let prospect = |(regulars, cadence): (Vec<usize>, Cadence)| {
            // An only item's program has the whole order cost, and is right as it stands.
            let is_timed =
                cadence.fixed > 0.0 && (regulars.len() > 1 || cadence.fixed > cadence.paid);
            let sharers: Vec<_> = regulars.iter().map(|&member| &sharers[member]).collect();
            let timing = match is_timed {
                true => Timing::new(&with_homes(&regulars), &sharers, &cadence, stop)?,
                false => None,
            };
            Ok(Prospect { regulars, cadence, timing })
        };
        let prospects = groups.into_par_iter().zip(cadences).map(prospect);
        let prospects = prospects.collect::<Result<_, _>>()?;
        Ok(Self { range, sharers, prospects })
    }

    /// The member's home in the range's terms.
    pub fn home(&self, member: usize) -> usize {
        self.range.links[member][self.sharers[member].home]
    }

    pub fn next_order(&self, member: usize) -> Option<NextOrder> {
        let prospect = &self.prospects[self.home(member)];
        Some(prospect.timing.as_ref()?.next(prospect.regulars.binary_search(&member).ok()?))
    }

    /// What a supplier's regulars would pay more per period if each were ordered by itself.
    pub fn saving_per_period(&self, link: usize, stop: &Stop) -> Result<Option<f64>, Stopped> {
        let (range, prospect) = (self.range, &self.prospects[link]);
        let Some(timing) = prospect.timing.as_ref().filter(|_| prospect.regulars.len() > 1) else {
            return Ok(None);
        };
        let alone = |&member: &usize| {
            let home = self.sharers[member].home;
            let only = Regulars::new(vec![(&range.members[member], home)]);
            let (cadence, mut sharer) =
                (only.cadence(&range.terms[link]), stranger(range, member, home));
            sharer.stakes[home] = only.stakes(&cadence)[0];
            Ok((sharer.cost_per_period(stop)? - cadence.unpaid_per_period()).max(0.0))
        };
        let costs: Vec<f64> = prospect.regulars.par_iter().map(alone).collect::<Result<_, _>>()?;
        Ok(Some((costs.iter().sum::<f64>() - timing.cost_per_period).max(0.0)))
    }
}

/// A member that would bear every supplier's shared costs alone.
fn stranger<'a>(range: &Range<'a>, index: usize, home: usize) -> Sharer<'a> {
    let member = &range.members[index];
    let stake = |&link: &usize| {
        let terms = &range.terms[link];
        let truck = terms.truck.map_or(0.0, |truck| truck.cost);
        // Reaching a strict minimum alone is taken to waste a tenth of it.
        let minimum = terms.surcharge.unwrap_or(f64::MAX).min(terms.min_value / 10.0);
        Stake { per_order: terms.order_cost + truck + minimum, ..Stake::default() }
    };
    let stakes = range.links[index].iter().map(stake).collect();
    Sharer { item: member.item, options: member.options, stakes, home }
}
