//! Who will supply what in the long run (thesis 4.4.2), judged on steady demand.
//!
//! This only tells an item whose later orders to count on. Today's lines may go to anyone.

use super::range::Range;
use super::tuning::{
    EMPTY_TRUCK_SHARE, LONGEST_WAIT_FOR_MINIMUM, MOST_SOURCING_ROUNDS, SAFETY_FACTOR,
};
use crate::order::quotes::steady_cost;

/// A gain under this share of the costs may be float error.
const LEAST_GAIN: f64 = 1e-9;

/// One supplier as an item's home.
#[derive(Clone, Copy)]
struct Source {
    /// Its place among the item's suppliers, and in the range's terms.
    own: usize,
    link: usize,
    /// The item's own costs per period.
    cost: f64,
    holding: f64,
    value: f64,
}

/// The demand that a supplier's joint orders carry.
#[derive(Clone, Copy, Default)]
struct Throughput {
    holding: f64,
    value: f64,
    items: usize,
}

struct Assignment<'a> {
    range: &'a Range<'a>,
    sources: Vec<Vec<Source>>,
    chosen: Vec<usize>,
    throughputs: Vec<Throughput>,
}

/// By member: the place of its home, which is its main supplier, among its own suppliers.
pub fn assign(range: &Range) -> Vec<usize> {
    let sources: Vec<_> = (0..range.members.len()).map(|member| sources(range, member)).collect();
    let throughputs = vec![Throughput::default(); range.terms.len()];
    let mut assignment = Assignment { range, chosen: vec![0; sources.len()], sources, throughputs };
    let mut able = vec![Vec::new(); range.terms.len()];
    for member in 0..range.members.len() {
        let sources = &assignment.sources[member];
        let cheapest =
            (0..sources.len()).min_by(|&a, &b| sources[a].cost.total_cmp(&sources[b].cost));
        sources
            .iter()
            .filter(|_| sources.len() > 1)
            .for_each(|source| able[source.link].push(member));
        assignment.join(member, cheapest.unwrap_or(0));
    }
    for _ in 0..MOST_SOURCING_ROUNDS {
        let mut improved = false;
        for (link, members) in able.iter().enumerate() {
            for member in members {
                improved |= assignment.try_moving(&[*member], |_| true);
            }
            // A supplier's order cost goes only with its last item, and pays only for many.
            improved |= assignment.try_moving(members, |other| other != link);
            improved |= assignment.try_moving(members, |other| other == link);
        }
        if !improved {
            break;
        }
    }
    assignment
        .sources
        .iter()
        .zip(&assignment.chosen)
        .map(|(sources, &source)| sources[source].own)
        .collect()
}

fn sources(range: &Range, index: usize) -> Vec<Source> {
    let (member, links) = (&range.members[index], &range.links[index]);
    let (item, rate) = (member.item, member.item.demand.mean_per_period());
    let mut usable: Vec<_> = (0..links.len()).filter(|&own| item.is_within_reach(own)).collect();
    let comes_again = |own: &usize| item.suppliers[*own].schedule.next_order(1).is_some();
    if usable.len() > 1 && usable.iter().any(comes_again) {
        usable.retain(comes_again);
    }
    let source = |own: usize| {
        let (supplier, truck) = (&item.suppliers[own], range.terms[links[own]].truck);
        let gap = super::cadence::review_gap(&supplier.schedule);
        let exposed = supplier.schedule.usual_arrival(0) as f64 + gap;
        let stock =
            SAFETY_FACTOR * item.demand.deviation_per_period() * exposed.sqrt() + rate * gap / 2.0;
        let freight = truck.map_or(0.0, |truck| truck.cost * truck.share(member.load(rate)));
        Source {
            own,
            link: links[own],
            cost: steady_cost(item, own) + item.costs.holding * stock + freight,
            holding: member.holding_rate(),
            value: rate * supplier.prices[0].price,
        }
    };
    usable.into_iter().map(source).collect()
}

impl Assignment<'_> {
    /// The cost per period of a supplier's joint orders, with the stock that waits between them.
    fn shared_cost(&self, link: usize) -> f64 {
        let (terms, throughput) = (&self.range.terms[link], self.throughputs[link]);
        if throughput.items == 0 || throughput.holding <= 0.0 {
            return 0.0;
        }
        let cost = |fixed: f64, least: f64| {
            let periods = (2.0 * fixed / throughput.holding).sqrt().max(least).max(1.0);
            fixed / periods + throughput.holding * (periods - 1.0) / 2.0
        };
        let fixed =
            terms.order_cost + terms.truck.map_or(0.0, |truck| truck.cost * EMPTY_TRUCK_SHARE);
        let to_minimum = (terms.min_value / throughput.value.max(f64::MIN_POSITIVE))
            .min(LONGEST_WAIT_FOR_MINIMUM);
        let below = terms.surcharge.map_or(f64::MAX, |surcharge| cost(fixed + surcharge, 0.0));
        cost(fixed, to_minimum).min(below)
    }

    /// Adds the member to its chosen supplier, or takes it away. Returns the change in cost.
    fn count(&mut self, member: usize, sign: f64) -> f64 {
        let source = self.sources[member][self.chosen[member]];
        let before = self.shared_cost(source.link);
        let throughput = &mut self.throughputs[source.link];
        throughput.holding += sign * source.holding;
        throughput.value += sign * source.value;
        throughput.items = throughput.items.wrapping_add_signed(sign as isize);
        sign * source.cost + self.shared_cost(source.link) - before
    }

    fn join(&mut self, member: usize, source: usize) -> f64 {
        self.chosen[member] = source;
        self.count(member, 1.0)
    }

    fn change(&mut self, member: usize, source: usize) -> f64 {
        self.count(member, -1.0) + self.join(member, source)
    }

    /// Moves each member to its best supplier of those allowed, and back unless the whole gains.
    fn try_moving(&mut self, members: &[usize], is_allowed: impl Fn(usize) -> bool) -> bool {
        let before: Vec<_> = members.iter().map(|&member| self.chosen[member]).collect();
        let (mut total, mut size) = (0.0, 0.0);
        for (&member, &was) in members.iter().zip(&before) {
            let mut best = (was, f64::MAX);
            for source in 0..self.sources[member].len() {
                if is_allowed(self.sources[member][source].link) {
                    let change = self.change(member, source);
                    self.change(member, was);
                    best = if change < best.1 { (source, change) } else { best };
                }
            }
            total += self.change(member, best.0);
            size += self.sources[member][was].cost.abs();
        }
        let gains = total < -LEAST_GAIN * (1.0 + size);
        for (&member, &was) in members.iter().zip(&before).filter(|_| !gains) {
            self.change(member, was);
        }
        gains
    }
}
