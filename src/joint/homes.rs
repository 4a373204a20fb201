//! Who will supply what in the long run (thesis 4.4.2), judged on steady demand.
//!
//! This only tells an item whose later orders to count on. Today's lines may go to anyone.

use super::range::Range;
use crate::order::quotes::steady_cost;

const MOST_ROUNDS: usize = 8;
/// Standard deviations of safety stock, to set lead times against prices.
const SAFETY: f64 = 2.0;

/// One supplier as an item's home.
#[derive(Clone, Copy)]
struct Bid {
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
struct Trade {
    holding: f64,
    value: f64,
    items: usize,
}

struct Assignment<'a> {
    range: &'a Range<'a>,
    bids: Vec<Vec<Bid>>,
    chosen: Vec<usize>,
    trades: Vec<Trade>,
}

/// By member: the place of its home among its own suppliers.
pub fn assign(range: &Range) -> Vec<usize> {
    let bids: Vec<_> = (0..range.members.len()).map(|member| bids(range, member)).collect();
    let trades = vec![Trade::default(); range.terms.len()];
    let mut assignment = Assignment { range, chosen: vec![0; bids.len()], bids, trades };
    let mut able = vec![Vec::new(); range.terms.len()];
    for member in 0..range.members.len() {
        let bids = &assignment.bids[member];
        let cheapest = (0..bids.len()).min_by(|&a, &b| bids[a].cost.total_cmp(&bids[b].cost));
        bids.iter().filter(|_| bids.len() > 1).for_each(|bid| able[bid.link].push(member));
        assignment.join(member, cheapest.unwrap_or(0));
    }
    for _ in 0..MOST_ROUNDS {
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
    assignment.bids.iter().zip(&assignment.chosen).map(|(bids, &bid)| bids[bid].own).collect()
}

fn bids(range: &Range, index: usize) -> Vec<Bid> {
    let (member, links) = (&range.members[index], &range.links[index]);
    let (item, rate) = (member.item, member.item.demand.mean_per_period());
    let mut usable: Vec<_> = (0..links.len()).filter(|&own| item.is_within_reach(own)).collect();
    let comes_again = |own: &usize| item.suppliers[*own].schedule.next_order(1).is_some();
    if usable.len() > 1 && usable.iter().any(comes_again) {
        usable.retain(comes_again);
    }
    let bid = |own: usize| {
        let (supplier, truck) = (&item.suppliers[own], range.terms[links[own]].truck);
        let gap = super::cadence::review_gap(&supplier.schedule);
        let exposed = supplier.schedule.usual_arrival(0) as f64 + gap;
        let stock = SAFETY * item.demand.deviation_per_period() * exposed.sqrt() + rate * gap / 2.0;
        let freight = truck.map_or(0.0, |truck| truck.cost * truck.share(member.load(rate)));
        Bid {
            own,
            link: links[own],
            cost: steady_cost(item, own) + item.costs.holding * stock + freight,
            holding: member.holding_rate(),
            value: rate * supplier.prices[0].price,
        }
    };
    usable.into_iter().map(bid).collect()
}

impl Assignment<'_> {
    /// The cost per period of a supplier's joint orders, with the stock that waits between them.
    fn shared_cost(&self, link: usize) -> f64 {
        let (terms, trade) = (&self.range.terms[link], self.trades[link]);
        if trade.items == 0 || trade.holding <= 0.0 {
            return 0.0;
        }
        let cost = |fixed: f64, least: f64| {
            let periods = (2.0 * fixed / trade.holding).sqrt().max(least).max(1.0);
            fixed / periods + trade.holding * (periods - 1.0) / 2.0
        };
        let fixed = terms.order_cost + terms.truck.map_or(0.0, |truck| truck.cost / 2.0);
        let to_minimum = (terms.min_value / trade.value.max(f64::MIN_POSITIVE)).min(1e4);
        let below = terms.surcharge.map_or(f64::MAX, |surcharge| cost(fixed + surcharge, 0.0));
        cost(fixed, to_minimum).min(below)
    }

    /// Adds the member to its bid's supplier, or takes it away. Returns the change in cost.
    fn count(&mut self, member: usize, sign: f64) -> f64 {
        let bid = self.bids[member][self.chosen[member]];
        let before = self.shared_cost(bid.link);
        let trade = &mut self.trades[bid.link];
        trade.holding += sign * bid.holding;
        trade.value += sign * bid.value;
        trade.items = trade.items.wrapping_add_signed(sign as isize);
        sign * bid.cost + self.shared_cost(bid.link) - before
    }

    fn join(&mut self, member: usize, bid: usize) -> f64 {
        self.chosen[member] = bid;
        self.count(member, 1.0)
    }

    fn change(&mut self, member: usize, bid: usize) -> f64 {
        self.count(member, -1.0) + self.join(member, bid)
    }

    /// Moves each member to its best supplier of those allowed, and back unless the whole gains.
    fn try_moving(&mut self, members: &[usize], is_allowed: impl Fn(usize) -> bool) -> bool {
        let before: Vec<_> = members.iter().map(|&member| self.chosen[member]).collect();
        let (mut total, mut size) = (0.0, 0.0);
        for (&member, &was) in members.iter().zip(&before) {
            let mut best = (was, f64::MAX);
            for bid in 0..self.bids[member].len() {
                if is_allowed(self.bids[member][bid].link) {
                    let change = self.change(member, bid);
                    self.change(member, was);
                    best = if change < best.1 { (bid, change) } else { best };
                }
            }
            total += self.change(member, best.0);
            size += self.bids[member][was].cost.abs();
        }
        let gains = total < -1e-9 * (1.0 + size);
        for (&member, &was) in members.iter().zip(&before).filter(|_| !gains) {
            self.change(member, was);
        }
        gains
    }
}
