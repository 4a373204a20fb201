//! How often a supplier would get an order if demand were steady, and who bears what of its cost.
//!
//! The shares make all items want the same cycle (Atkins and Iyogun, 1988). A full truck and a
//! minimum value become the order cost and the freight rate that would lead to the same cycle.

use super::range::Member;
use super::terms::{Load, Terms, Truck};
use super::tuning::{
    CYCLE_BISECTIONS, LONGEST_CYCLE, MOST_OF_SALES_SHARED, OFTEN_FULL, ORDER_DAYS_SAMPLED,
    TRUCK_ROOM_DEVIATIONS,
};
use crate::inventory::{HorizonEnd, Schedule};
use crate::order::quotes::CostShare;

/// Stands for infinity, but can still be added and shared out.
const PROHIBITIVE_COST: f64 = 1e18;

/// A share that is above float error, and too small to matter.
const NEGLIGIBLE: f64 = 1e-9;

/// The periods between a supplier's order days, as far as the next few tell.
pub fn review_gap(schedule: &Schedule) -> f64 {
    let next = |day: &usize| schedule.next_order(day + 1);
    let days: Vec<_> =
        std::iter::successors(schedule.next_order(0), next).take(ORDER_DAYS_SAMPLED).collect();
    match days[..] {
        [first, .., last] => (last - first) as f64 / (days.len() - 1) as f64,
        _ => 1.0,
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cadence {
    /// Between orders.
    pub periods: f64,
    /// The order cost to plan later orders with.
    pub fixed: f64,
    /// The part of it that is paid. The rest stands for a minimum value.
    pub paid: f64,
    /// The part of `paid` that is for missing or making up the minimum.
    pub surcharge: f64,
    /// What later orders pay by weight, volume and pallet.
    pub freight: Load,
    /// The periods of mean demand that all trucks hold, if they are often full.
    pub room: Option<f64>,
}

/// The items that count on one supplier, each with its place among the item's own.
pub struct Regulars<'a> {
    members: Vec<(&'a Member<'a>, usize)>,
    /// By member: its holding rate and its line cost.
    costs: Vec<(f64, f64)>,
    /// By member; `None` if its goods keep.
    spoilage: Vec<Option<Spoilage>>,
    gap: f64,
}

/// What a cycle costs an item whose deliveries do not last through it.
#[derive(Clone, Copy)]
struct Spoilage {
    life: f64,
    /// For each period without stock.
    shortage: f64,
}

impl Spoilage {
    fn of(&(member, own): &(&Member, usize)) -> Option<Self> {
        let (item, costs) = (member.item, &member.item.costs);
        let for_floor = if item.rules.has_floor() { item.waste_cost() } else { 0.0 };
        let price = costs.lost_sale.max(costs.backorder).max(for_floor);
        let life = item.life_from(&item.suppliers[own])? as f64;
        Some(Self { life, shortage: price * item.demand.mean_per_period() })
    }

    /// What the item would pay for an order that keeps it from running out.
    fn share(self, periods: f64) -> f64 {
        MOST_OF_SALES_SHARED * self.shortage * self.life * (periods - self.life).clamp(0.0, 1.0)
    }
}

impl<'a> Regulars<'a> {
    pub fn new(members: Vec<(&'a Member<'a>, usize)>) -> Self {
        let supplier = |&(member, own): &(&'a Member, usize)| &member.item.suppliers[own];
        let costs = members.iter().map(|one| (one.0.holding_rate(), supplier(one).order_cost));
        let gaps = members.iter().map(|one| review_gap(&supplier(one).schedule));
        let spoilage = members.iter().map(Spoilage::of).collect();
        Self {
            costs: costs.collect(),
            spoilage,
            gap: gaps.reduce(f64::min).unwrap_or(1.0),
            members,
        }
    }

    /// The order cost at which each item would by itself order every `periods`.
    fn shares(&self, periods: f64) -> impl Iterator<Item = f64> {
        let share = move |((holding, line), spoilage): (&(f64, f64), &Option<Spoilage>)| {
            let held = spoilage.map_or(periods, |own| periods.min(own.life));
            holding * held * held / 2.0 - line + spoilage.map_or(0.0, |own| own.share(periods))
        };
        self.costs.iter().zip(&self.spoilage).map(share).map(|share| share.max(0.0))
    }

    /// The cycle whose shares add up to `fixed`.
    fn cycle(&self, fixed: f64) -> f64 {
        let (mut low, mut high) = (0.0, LONGEST_CYCLE);
        for _ in 0..CYCLE_BISECTIONS {
            let middle = (low + high) / 2.0;
            let is_short = self.shares(middle).sum::<f64>() < fixed;
            (low, high) = if is_short { (middle, high) } else { (low, middle) };
        }
        high
    }

    /// That cycle, or the life that it only just passes.
    fn cycle_within_lives(&self, fixed: f64) -> f64 {
        let cycle = self.cycle(fixed);
        let lives = self.spoilage.iter().flatten().map(|own| own.life);
        lives.filter(|life| (0.0..1.0).contains(&(cycle - life))).fold(cycle, f64::min)
    }

    /// The cycle in which one order of this value sells before it expires. `rate` sells in a period.
    fn periods_to_sell(&self, value: f64, mut rate: f64) -> f64 {
        let expiring =
            self.members.iter().zip(&self.spoilage).filter_map(|(&(member, own), spoilage)| {
                let sells = member.item.demand.mean_per_period()
                    * member.item.suppliers[own].prices[0].price;
                Some((spoilage.as_ref()?.life, sells))
            });
        let mut expiring: Vec<_> = expiring.collect();
        expiring.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = value;
        for (life, sells) in expiring {
            if left > life * rate {
                (left, rate) = (left - life * sells, rate - sells);
            }
        }
        (left / rate.max(f64::MIN_POSITIVE)).min(LONGEST_CYCLE)
    }

    /// The least that it costs to reach a minimum value with goods that will be thrown away, if the
    /// orders come as often as the shortest life needs. `value` is what sells in a period.
    fn padding(&self, minimum: f64, value: f64) -> Option<f64> {
        let life = self.spoilage.iter().flatten().map(|own| own.life).reduce(f64::min)?;
        let missing = minimum - value * life.max(self.gap);
        let waste = |&(member, own): &(&Member, usize)| {
            let price =
                Some(member.item.suppliers[own].prices[0].price).filter(|&price| price > 0.0)?;
            Some(missing / price * member.item.waste_cost())
        };
        self.members.iter().filter_map(waste).reduce(f64::min).filter(|_| missing > 0.0)
    }

    /// The cost per period of lines, cycle stock and the days after it expires, and of `paid` for each order.
    fn cost(&self, periods: f64, paid: f64) -> f64 {
        let own = |&(holding, line): &(f64, f64)| match holding * periods * periods < 2.0 * line {
            true => (2.0 * line * holding).sqrt(),
            false => line / periods + holding * periods / 2.0,
        };
        let short = |own: &Spoilage| own.shortage * (1.0 - own.life / periods).max(0.0);
        paid / periods
            + self.costs.iter().map(own).sum::<f64>()
            + self.spoilage.iter().flatten().map(short).sum::<f64>()
    }

    fn per_period(&self, of: impl Fn(&Member, usize, f64) -> f64) -> f64 {
        let each = self.members.iter();
        each.map(|&(member, own)| of(member, own, member.item.demand.mean_per_period())).sum()
    }

    pub fn cadence(&self, terms: &Terms) -> Cadence {
        Cadence { room: terms.truck.and_then(|truck| self.room(truck)), ..self.by_minimum(terms) }
    }

    fn room(&self, truck: Truck) -> Option<f64> {
        let trucks = |of: &dyn Fn(&Member) -> f64| {
            let loads = self.members.iter().map(|(member, _)| member.load(of(member)));
            truck.share(loads.fold([0.0; 3], |sum, load| [0, 1, 2].map(|k| sum[k] + load[k])))
        };
        let (gap, most) = (self.gap.round() as usize, f64::from(truck.most));
        let periods = self.members.iter().map(|(member, _)| member.item.demand.periods()).max()?;
        let from = |start: usize| trucks(&|member| member.item.demand.mean(start..start + gap));
        let is_tight = truck.most < u32::MAX && (0..periods).any(|t| from(t) > OFTEN_FULL * most);
        is_tight.then(|| most / trucks(&|member| member.item.demand.mean_per_period()))
    }

    /// If every item's season stops: the value that is still to be bought.
    fn rest_of_season(&self) -> Option<f64> {
        let rest = |&(member, own): &(&Member, usize)| {
            let stops = member.item.horizon_end == HorizonEnd::Stop;
            stops.then(|| member.still_to_buy(own) * member.item.suppliers[own].prices[0].price)
        };
        self.members.iter().map(rest).sum()
    }

    /// The least that it costs to buy this much more value than a season needs.
    fn waste(&self, value: f64) -> f64 {
        let waste = |&(member, own): &(&Member, usize)| {
            let (item, supplier) = (member.item, &member.item.suppliers[own]);
            let held = item.demand.periods().saturating_sub(supplier.schedule.usual_arrival(0));
            let steps = value / supplier.prices[0].price + supplier.packs.smallest() as f64;
            steps * (item.leftover_cost() + item.costs.holding * held as f64).max(0.0)
        };
        self.members.iter().map(waste).fold(PROHIBITIVE_COST, f64::min)
    }

    fn by_minimum(&self, terms: &Terms) -> Cadence {
        // What is left of a season may never reach the minimum, or only a few times.
        let least = match self.rest_of_season().filter(|_| terms.min_value > 0.0) {
            Some(rest) if rest < terms.min_value => {
                let waste = self.waste(terms.min_value - rest);
                let surcharge = terms.surcharge.map_or(waste, |surcharge| surcharge.min(waste));
                return Cadence {
                    surcharge,
                    ..self.by_truck(terms, terms.order_cost + surcharge).0
                };
            }
            Some(rest) => rest / (rest / terms.min_value).floor(),
            None => terms.min_value,
        };
        let (cadence, per_order) = self.by_truck(terms, terms.order_cost);
        let value =
            self.per_period(|member, own, rate| rate * member.item.suppliers[own].prices[0].price);
        let periods = self.periods_to_sell(least, value);
        if periods <= cadence.periods {
            return cadence;
        }
        let fixed = self.shares(periods).sum::<f64>().max(cadence.fixed);
        let stretched = Cadence { periods, fixed, ..cadence };
        let cheapest =
            terms.surcharge.into_iter().chain(self.padding(least, value)).reduce(f64::min);
        let Some(surcharge) = cheapest else { return stretched };
        let (below, per_order_below) = self.by_truck(terms, terms.order_cost + surcharge);
        match self.cost(below.periods, per_order_below) < self.cost(periods, per_order) {
            true => Cadence { surcharge, ..below },
            false => stretched,
        }
    }

    /// The cadence with the best number of trucks, and all that one of its orders pays.
    fn by_truck(&self, terms: &Terms, order_cost: f64) -> (Cadence, f64) {
        let without_truck_limit = |fixed: f64| Cadence {
            periods: self.cycle_within_lives(fixed).max(self.gap),
            fixed,
            paid: fixed,
            ..Cadence::default()
        };
        let Some(truck) = terms.truck else { return (without_truck_limit(order_cost), order_cost) };
        let load = [0, 1, 2].map(|k| self.per_period(|member, _, rate| member.load(rate)[k]));
        let rate = truck.share(load);
        let with = |trucks: f64| {
            let trucks = trucks.max((rate * self.gap).ceil()).clamp(1.0, f64::from(truck.most));
            let per_order = order_cost + truck.cost * trucks;
            let (roomy, until_full) = (without_truck_limit(per_order), trucks / rate);
            if roomy.periods <= until_full {
                return (roomy, per_order);
            }
            let fixed = self.shares(until_full).sum::<f64>().min(per_order);
            let fullest = (0..3).position(|k| load[k] / truck.capacity[k] == rate).unwrap_or(0);
            let mut freight = [0.0; 3];
            freight[fullest] = (per_order - fixed) / trucks / truck.capacity[fullest];
            let periods = until_full.max(self.gap);
            (Cadence { periods, fixed, paid: fixed, freight, ..Cadence::default() }, per_order)
        };
        let wanted = self.cycle(order_cost) * rate;
        let (fewer, more) = (with(wanted.floor()), with(wanted.ceil()));
        let cost = |(cadence, per_order): &(Cadence, f64)| self.cost(cadence.periods, *per_order);
        if cost(&more) < cost(&fewer) { more } else { fewer }
    }

    /// The steps that a member may count on in each order, of trucks that hold this many periods.
    fn part_of(&self, periods: f64, member: &Member, own: usize) -> Option<f64> {
        let (item, terms) = (member.item, &member.item.suppliers[own]);
        let (rate, gap) = (item.demand.mean_per_period(), review_gap(&terms.schedule));
        if self.members.len() == 1 {
            return Some(periods * rate * (1.0 + NEGLIGIBLE));
        }
        // Items take turns on a truck, and their swings offset each other.
        let share = periods * rate * gap / self.gap;
        let is_in_lots = 2.0 * terms.order_cost * rate > item.costs.holding * share * share;
        let safety_room = TRUCK_ROOM_DEVIATIONS * item.demand.deviation_per_period() * gap.sqrt();
        (!is_in_lots).then(|| terms.round_up((share + safety_room).ceil() as i64) as f64)
    }

    /// By member. The shares add up to the cadence's order cost.
    pub fn cost_shares(&self, cadence: &Cadence) -> Vec<CostShare> {
        // A tiny share for everyone makes room on the grid of an item that is free to hold.
        let least_share = NEGLIGIBLE * cadence.fixed;
        let shares: Vec<_> =
            self.shares(self.cycle(cadence.fixed)).map(|share| share + least_share).collect();
        let total: f64 = shares.iter().sum();
        let cost_share = |(&(member, own), share): (&(&Member, usize), f64)| {
            let next = member.item.suppliers[own].schedule.next_order(1);
            let orders_again = next.is_some_and(|period| member.can_order(own, period));
            let share = if cadence.fixed > 0.0 { share / total } else { 0.0 };
            let (rate, unpaid) =
                (member.item.demand.mean_per_period(), share * (cadence.fixed - cadence.paid));
            let sells_on = rate > 0.0 && orders_again;
            let takes_room = sells_on && member.unit_load.iter().any(|&load| load > 0.0);
            CostShare {
                per_order: share * cadence.fixed,
                per_step: cadence.freight_on(member),
                unpaid,
                unpaid_per_step: if sells_on { unpaid / (rate * cadence.periods) } else { 0.0 },
                room: cadence
                    .room
                    .filter(|_| takes_room)
                    .and_then(|room| self.part_of(room, member, own)),
            }
        };
        self.members.iter().zip(shares).map(cost_share).collect()
    }
}

impl Cadence {
    /// Per step of the item.
    pub fn freight_on(&self, member: &Member) -> f64 {
        member.load(1.0).iter().zip(self.freight).map(|(load, rate)| load * rate).sum()
    }

    /// The part of the programs' cost per period that nobody pays.
    pub fn unpaid_per_period(&self) -> f64 {
        (self.fixed - self.paid) / self.periods
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    /// From each item's holding rate and line cost.
    fn items(costs: Vec<(f64, f64)>) -> Regulars<'static> {
        Regulars { members: Vec::new(), spoilage: vec![None; costs.len()], costs, gap: 1.0 }
    }

    #[test]
    fn one_items_cycle_is_that_of_the_economic_order_quantity() {
        // An order of 40 + 10 and a holding rate of 4: the cycle is the root of 2 * 50 / 4.
        let item = items(vec![(4.0, 10.0)]);
        assert!((item.cycle(40.0) - 5.0).abs() < 1e-6);
        assert!((item.cost(5.0, 40.0) - 20.0).abs() < 1e-9);
    }

    #[test]
    fn no_other_cycles_cost_less_than_the_one_that_the_shares_give() {
        let mut random = Pcg64::seed_from_u64(1);
        for _ in 0..20 {
            let costs: Vec<(f64, f64)> = (0..4)
                .map(|_| (random.random_range(0.5..9.0), random.random_range(0.0..30.0)))
                .collect();
            let order_cost: f64 = random.random_range(1.0..80.0);
            // Going down from long cycles, each item keeps the best that is no shorter than the order's.
            let (mut own, mut least) = ([f64::MAX; 4], f64::MAX);
            for periods in (1..3000).rev().map(|hundredths| f64::from(hundredths) / 100.0) {
                for (own, (holding, line)) in own.iter_mut().zip(&costs) {
                    *own = own.min(line / periods + holding * periods / 2.0);
                }
                least = least.min(order_cost / periods + own.iter().sum::<f64>());
            }
            let items = items(costs);
            let cost = items.cost(items.cycle(order_cost), order_cost);
            assert!((cost / least - 1.0).abs() < 1e-4, "{cost} against {least}");
        }
    }
}
