//! When orders can be placed and arrive, and how far ahead the engine plans.

use std::cell::OnceCell;
use std::rc::Rc;

use super::expiry::{can_expire, waste_at_mean_demand};
use super::groups::Groups;
use super::lots::Lot;
use super::scenarios::Scenarios;
use crate::demand::Lesson;
use crate::inventory::{HorizonEnd, Item, Schedule};
use crate::order::tuning;

/// The periods in which an order can arrive.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub earliest: usize,
    pub latest: usize,
    /// A period and chance for each lead time; empty when there is only one.
    pub outcomes: Vec<(usize, f64)>,
}

impl Arrival {
    /// The chance of having arrived in `period` or before.
    pub fn chance_by(&self, period: usize) -> f64 {
        if period >= self.latest {
            return 1.0;
        }
        self.outcomes.iter().filter(|(at, _)| *at <= period).map(|(_, chance)| chance).sum()
    }

    pub fn mean(&self) -> f64 {
        self.earliest as f64
            + self
                .outcomes
                .iter()
                .map(|(at, chance)| (at - self.earliest) as f64 * chance)
                .sum::<f64>()
    }
}

/// A period in which a lane takes orders. Period 0 is always one, even if nobody is open.
#[derive(Clone, Debug)]
pub struct Review {
    pub period: usize,
    pub arrival: Arrival,
    /// Bit `k` is set if the lane's `k`th supplier takes orders.
    pub open: u32,
}

/// Suppliers whose orders arrive and expire together, so that one inventory position describes them all.
#[derive(Debug)]
pub struct Lane {
    pub suppliers: Vec<usize>,
    /// The periods for which its deliveries keep; `None` if the plan ignores ages.
    pub life: Option<usize>,
    pub reviews: Vec<Review>,
    /// The reviews after this many only serve to find the value of the stock that is left.
    pub planned: usize,
    /// The review after the last; `None` if the lane's plan ends with the horizon.
    pub continuation: Option<Review>,
    /// The review at which a look-ahead hands over to the program's values.
    pub handover: Option<usize>,
    /// By review, the continuation included; empty unless sales teach.
    pub groups: Vec<Rc<Groups>>,
    pub(super) first_rows: Vec<usize>,
}

impl Lane {
    pub fn after(&self, review: usize) -> Option<&Review> {
        self.reviews.get(review + 1).or(self.continuation.as_ref())
    }
}

pub struct Timeline<'a> {
    pub item: &'a Item,
    pub lanes: Vec<Lane>,
    /// The period at which a plan that ends does so.
    pub end: usize,
    /// The cost of a unit left then.
    pub leftover_cost: f64,
    /// Whether anything may expire, so that the plan follows the stock's ages.
    pub perishes: bool,
    /// What sales will reveal, if the plan counts on it.
    pub lesson: Option<Lesson>,
    /// Per step of unmet demand: a cost that nobody pays, which steers to `average_fill_rate`.
    pub unmet_price: f64,
    /// Open orders received by each period.
    received: Vec<f64>,
    scenarios: OnceCell<Scenarios>,
}

impl<'a> Timeline<'a> {
    /// Plans with these suppliers. `end` cuts an item that keeps selling off at that period.
    pub fn new(item: &'a Item, suppliers: &[usize], end: Option<usize>) -> Self {
        let schedule = |supplier: usize| &item.suppliers[supplier].schedule;
        let perishes = can_expire(item);
        let life = |supplier: usize| item.life_from(&item.suppliers[supplier]).filter(|_| perishes);
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for &supplier in suppliers {
            match groups.iter_mut().find(|group| {
                schedule(group[0]).delivers_with(schedule(supplier))
                    && life(group[0]) == life(supplier)
            }) {
                Some(group) => group.push(supplier),
                None => groups.push(vec![supplier]),
            }
        }
        // Today's order has stopped mattering a lead time or so after the next one arrives.
        let last_influence = |&supplier: &usize| {
            let next = schedule(supplier).next_order(1).unwrap_or(0);
            let ageing = life(supplier).unwrap_or(0).min(tuning::LONGEST_LIFE_PLAYED);
            2 * schedule(supplier).latest_arrival(next) - next + ageing
        };
        let look_ahead =
            tuning::EXTRA_LOOK_AHEAD + suppliers.iter().map(last_influence).max().unwrap_or(0);
        // Later deliveries decide how much of today's is sold, if some customers take the newest.
        let expired =
            |&supplier: &usize| Some(schedule(supplier).latest_arrival(0) + life(supplier)?);
        let contested =
            suppliers.iter().filter_map(expired).max().filter(|_| item.newest_first_share() > 0.0);
        let reach = Reach {
            perishes,
            end: end.unwrap_or_else(|| own_end(item, suppliers)),
            ends: end.is_some() || item.horizon_end == HorizonEnd::Stop,
            look_ahead,
            least: if groups.len() > 1 {
                (look_ahead as f64 * tuning::SEVERAL_LANES_REACH) as usize
            } else {
                look_ahead
            }
            .max(contested.unwrap_or(0).min(tuning::LONGEST_WASTE_OUTLOOK)),
        };
        // Were stock left for nothing, a price break would pay for any amount of it.
        let lowest_price =
            suppliers.iter().map(|&j| item.suppliers[j].lowest_price()).fold(f64::MAX, f64::min);
        let leftover_cost = match item.horizon_end {
            HorizonEnd::Stop => item.leftover_cost(),
            HorizonEnd::Continue => (item.costs.base_price - lowest_price).max(0.0),
        };
        let last_arrival = item.stock.open_orders.iter().map(|order| order.arrives_in).max();
        let mut received = vec![0.0; last_arrival.unwrap_or(0) + 1];
        item.stock
            .open_orders
            .iter()
            .for_each(|order| received[order.arrives_in] += order.quantity);
        (1..received.len()).for_each(|period| received[period] += received[period - 1]);

        let lanes = groups.into_iter().map(|group| reach.lane(item, group)).collect();
        Self {
            item,
            lanes,
            end: reach.end,
            leftover_cost,
            perishes,
            lesson: None,
            unmet_price: 0.0,
            received,
            scenarios: OnceCell::new(),
        }
    }

    /// Whether the whole plan ends at [`Self::end`].
    pub fn ends(&self) -> bool {
        self.lanes.iter().all(|lane| lane.continuation.is_none())
    }

    /// Per unit ordered at this review, in today's money: the risk that it comes after the plan's
    /// end, and so is left over.
    pub fn lateness(&self, review: &Review) -> f64 {
        if review.arrival.latest < self.end || !self.ends() {
            return 0.0;
        }
        let last = self.end - 1;
        (1.0 - review.arrival.chance_by(last)) * self.leftover_cost * self.item.costs.discount(last)
    }

    /// The open orders that arrive in `period` or before.
    pub fn received_by(&self, period: usize) -> f64 {
        self.received[period.min(self.received.len() - 1)]
    }

    pub fn received_in(&self, period: usize) -> f64 {
        self.received_by(period)
            - period.checked_sub(1).map_or(0.0, |before| self.received_by(before))
    }

    /// Net stock plus the open orders that arrive no later than the lane's order of today, less
    /// what will expire before that order does.
    pub fn position(&self, lane: usize) -> f64 {
        let (arrival, life) = (self.lanes[lane].reviews[0].arrival.latest, self.lanes[lane].life);
        let supply = self.item.stock.net() + self.received_by(arrival);
        let until = |life: usize| (arrival + life - 1).min(tuning::LONGEST_WASTE_OUTLOOK);
        life.map_or(supply, |life| {
            (supply - waste_at_mean_demand(self.item, until(life))).max(supply.min(0.0))
        })
    }

    /// Whether sales can be lost before the lane's order of today arrives.
    pub fn loses_early(&self, lane: usize) -> bool {
        self.item.shortage.can_lose() && self.lanes[lane].reviews[0].arrival.earliest > 0
    }

    pub fn lane_of(&self, supplier: usize) -> usize {
        self.lanes.iter().position(|lane| lane.suppliers.contains(&supplier)).unwrap_or(0)
    }

    pub fn scenarios(&self) -> &Scenarios {
        self.scenarios.get_or_init(|| Scenarios::new(self))
    }

    pub fn suppliers(&self) -> impl Iterator<Item = usize> {
        self.lanes.iter().flat_map(|lane| lane.suppliers.iter().copied())
    }

    /// The suppliers that take orders today, in the request's order.
    pub fn open_today(&self) -> Vec<usize> {
        let mut open: Vec<_> =
            self.suppliers().filter(|&j| self.item.suppliers[j].schedule.takes_orders(0)).collect();
        open.sort_unstable();
        open
    }

    /// What a step of unmet demand counts for in the period in which it arises.
    pub fn shortage_price(&self) -> f64 {
        let (costs, share) = (&self.item.costs, self.item.shortage.backorder_share());
        costs.lost_sale * (1.0 - share) + costs.backorder * share + self.unmet_price
    }

    /// Whether the costs make a shortage so rare that the paths show few of them, or none.
    pub fn is_shortage_rare(&self) -> bool {
        let leftover =
            if self.item.horizon_end == HorizonEnd::Stop { self.leftover_cost } else { 0.0 };
        let shortest = self.lanes.iter().filter_map(|lane| lane.life).min();
        let waste = shortest.map_or(0.0, |life| self.item.waste_cost() / life as f64);
        self.shortage_price()
            > tuning::RARE_SHORTAGE * (self.item.costs.holding + leftover.max(0.0) + waste)
    }

    /// Whether the one program is right but for shortages, and nothing keeps those from being rare.
    pub fn is_nearly_exact(&self) -> bool {
        let (item, [lane]) = (self.item, self.lanes.as_slice()) else { return false };
        let mut terms = lane.suppliers.iter().map(|&supplier| &item.suppliers[supplier]);
        self.is_shortage_rare()
            && (item.demand.is_sampled() || item.demand.laws().is_some())
            && !self.perishes
            && !item.rules.has_ceiling()
            && terms.all(|terms| terms.most.is_none() && !terms.schedule.is_random())
    }

    /// Whether one position, in one program, describes the item without error.
    pub fn is_exact(&self) -> bool {
        let (item, [lane]) = (self.item, self.lanes.as_slice()) else {
            return false;
        };
        if self.perishes || item.suppliers[lane.suppliers[0]].schedule.is_random() {
            return false;
        }
        let is_instant = |review: &Review| review.arrival.latest == review.period;
        let arrives_at_review =
            |period| lane.reviews.binary_search_by_key(&period, |review| review.period).is_ok();
        let is_plain_loss = || {
            !item.shortage.can_wait()
                && item.stock.net() >= 0.0
                && lane.reviews.iter().all(is_instant)
                && item.stock.open_orders.iter().all(|order| arrives_at_review(order.arrives_in))
        };
        !item.shortage.can_lose() || is_plain_loss()
    }
}

/// The forecast's end. If only listed order days are left and the item keeps selling, the last order
/// within the forecast must last until each supplier's first delivery after it.
fn own_end(item: &Item, suppliers: &[usize]) -> usize {
    let periods = item.demand.periods();
    let schedules = || suppliers.iter().map(|&supplier| &item.suppliers[supplier].schedule);
    if item.horizon_end == HorizonEnd::Stop || schedules().any(Schedule::recurs) {
        return periods;
    }
    let first_after = |schedule: &Schedule| {
        let days =
            std::iter::successors(schedule.next_order(1), |day| schedule.next_order(day + 1));
        days.map(|day| schedule.earliest_arrival(day)).find(|&arrival| arrival >= periods)
    };
    schedules()
        .filter_map(first_after)
        .max()
        .unwrap_or(periods)
        .min(periods + tuning::LONGEST_COVER)
}

/// How far the lanes reach, in periods.
struct Reach {
    perishes: bool,
    end: usize,
    ends: bool,
    look_ahead: usize,
    least: usize,
}

impl Reach {
    fn lane(&self, item: &Item, suppliers: Vec<usize>) -> Lane {
        let schedules = || suppliers.iter().map(|&supplier| &item.suppliers[supplier].schedule);
        let delivery = &item.suppliers[suppliers[0]].schedule;
        let review_at = |period: usize| {
            let outcomes = delivery.lead_times.iter().filter(|_| delivery.is_random());
            let arrival = Arrival {
                earliest: delivery.earliest_arrival(period),
                latest: delivery.latest_arrival(period),
                outcomes: outcomes
                    .map(|&(lead_time, chance)| (delivery.arrival(period, lead_time), chance))
                    .collect(),
            };
            let open = schedules()
                .enumerate()
                .map(|(k, schedule)| u32::from(schedule.takes_orders(period)) << k)
                .sum();
            Review { period, arrival, open }
        };
        let next = |review: &Review| {
            let from = review.period + 1;
            let at_once = schedules().any(|schedule| schedule.takes_orders(from)).then_some(from);
            at_once
                .or_else(|| schedules().filter_map(|schedule| schedule.next_order(from)).min())
                .map(review_at)
        };
        let mut all = std::iter::successors(Some(review_at(0)), next).peekable();
        let mut reviews = Vec::with_capacity(2 * self.end);
        let (mut planned, mut continuation) = (0, None);
        if !self.ends && schedules().any(Schedule::recurs) {
            let cycle = suppliers
                .iter()
                .map(|&supplier| Lot::economic(item, supplier).periods)
                .fold(0.0, f64::max);
            let horizon = self
                .end
                .max(self.least)
                .max((tuning::PLANNED_LOTS * cycle).min(tuning::LONGEST_PLAN) as usize);
            while let Some(review) =
                all.next_if(|review| review.period < horizon || reviews.len() < 2)
            {
                reviews.push(review);
            }
            planned = reviews.len();
            let reviews_per_lot = (cycle * planned as f64 / horizon as f64)
                .min(tuning::MOST_REVIEWS_PER_LOT)
                .ceil() as usize;
            // Sampling error hides what a longer run-in would gain.
            let run_in = if item.demand.is_independent() && cycle > tuning::SHORTEST_LOT_FOR_RUN_IN
            {
                tuning::RUN_IN_REVIEWS + tuning::RUN_IN_LOTS * reviews_per_lot
            } else {
                1 + reviews_per_lot
            };
            reviews.extend(all.by_ref().take(run_in));
            continuation = all.next();
        }
        if continuation.is_none() {
            reviews.extend(all.take_while(|review| review.period < self.end));
            reviews.retain(|review| review.period == 0 || review.arrival.earliest < self.end);
            planned = reviews.len();
        }
        let handover = reviews
            .iter()
            .skip(2)
            .position(|review| review.period >= self.look_ahead)
            .map(|at| at + 2);
        Lane {
            life: item.life_from(&item.suppliers[suppliers[0]]).filter(|_| self.perishes),
            suppliers,
            reviews,
            planned,
            continuation,
            handover,
            groups: Vec::new(),
            first_rows: Vec::new(),
        }
    }
}
