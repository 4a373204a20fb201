//! How far above and below 0 a program's grid must reach.

use crate::inventory::{Item, PriceBreak, Supplier};
use crate::order::horizon::timeline::{Lane, Review, Timeline};
use crate::order::tuning;

/// The range of positions that matter, in steps: from `-depth` to `top`.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub depth: f64,
    pub top: f64,
    /// Whether the top is the limit on cover, which the program is meant to run into.
    pub is_limit: bool,
    /// Whether it was cut down to what orders reach, so that demand's variance says little.
    pub is_narrowed: bool,
    /// If given, it is only for the reviews before this one.
    pub until: Option<usize>,
}

impl Extent {
    /// How many of the forecast's periods its reviews cover.
    pub fn periods(&self, timeline: &Timeline, lane: &Lane) -> usize {
        let all = timeline.item.demand.periods().max(timeline.item.demand.laps().held);
        self.until.map_or(all, |review| lane.reviews[review].arrival.latest.min(all))
    }

    pub fn new(timeline: &Timeline, index: usize, until: Option<usize>) -> Self {
        let (item, lane) = (timeline.item, &timeline.lanes[index]);
        let highs = HighDemand::new(timeline, lane);
        let mut extent = Self { depth: 0.0, top: 0.0, is_limit: false, is_narrowed: false, until };
        for (k, &supplier) in lane.suppliers.iter().enumerate() {
            extent.make_room_for_lots(timeline, lane, k, &highs);
            extent.depth = extent.depth.max(backlog_worth_keeping(item, &item.suppliers[supplier]));
        }
        let terms = || lane.suppliers.iter().map(|&supplier| &item.suppliers[supplier]);
        let last =
            lane.after(lane.reviews.len() - 1).map_or(timeline.end, |review| review.arrival.latest);
        let forced =
            terms().map(|terms| largest_forced_order(item, terms, extent.top)).fold(0.0, f64::max);
        let ahead = capacity_shortfall(timeline, lane, &highs);
        let later_receipts =
            timeline.received_by(last) - timeline.received_by(lane.reviews[0].arrival.earliest);
        extent.top += forced + ahead + item.rules.min_stock.unwrap_or(0.0);
        extent.top += later_receipts.min(tuning::ROOM_FOR_RECEIPTS * extent.top);

        // Below the grid, values repeat pack by pack. That is only true of plain terms.
        let is_plain = lane.suppliers.len() == 1
            && terms().all(|terms| {
                terms.most.is_none() && terms.prices.len() == 1 && terms.packs.regular_from() <= 0
            });
        if !is_plain {
            let gaps = lane.reviews[..until.map_or(lane.reviews.len(), |review| review + 1)]
                .windows(2)
                .map(|pair| highs.high(item, pair[0].period, pair[1].period));
            extent.depth += gaps.fold(0.0, f64::max) + ahead;
        }
        let owed = (-timeline.position(index)).max(0.0);
        extent.depth =
            extent.depth.min(item.shortage.backorder_share() * highs.high(item, 0, last));
        extent.depth += owed.min(tuning::ROOM_FOR_BACKLOG * (extent.top + extent.depth));
        if !item.shortage.can_lose() {
            extent.depth += terms().map(|terms| terms.packs.divisor() as f64).fold(0.0, f64::max);
        }
        extent
    }

    /// An order never covers more than the demand until a later order day, plus what could be
    /// held until then for the cost of an order: beyond that, two orders are cheaper.
    fn make_room_for_lots(
        &mut self,
        timeline: &Timeline,
        lane: &Lane,
        supplier: usize,
        highs: &HighDemand,
    ) {
        let item = timeline.item;
        let terms = &item.suppliers[lane.suppliers[supplier]];
        // Reaching a price break again can cost as much as an order.
        let break_saving =
            |tier: &PriceBreak| (terms.prices[0].price - tier.price) * tier.min_quantity as f64;
        let fixed_cost = terms.order_cost
            + terms.prices.iter().map(break_saving).fold(0.0, f64::max).min(terms.order_cost);
        let cover = tuning::LONGEST_COVER.max(item.demand.periods());
        let is_open = |review: &&Review| review.open >> supplier & 1 == 1;
        for (k, review) in lane.reviews[..self.until.unwrap_or(lane.planned)].iter().enumerate() {
            let mut bound = match lane.continuation {
                None => highs.high(item, review.period, timeline.end),
                Some(_) => f64::MAX,
            };
            let mut later =
                lane.reviews[k + 1..].iter().chain(&lane.continuation).filter(is_open).peekable();
            if later.peek().is_none() && lane.continuation.is_some() {
                bound = highs.high(
                    item,
                    review.period,
                    lane.after(k).map_or(0, |next| next.arrival.latest),
                );
            }
            for next in later {
                let until_then = highs.high(item, review.period, next.arrival.latest);
                if until_then >= bound {
                    break;
                }
                let holding = item.costs.holding
                    * next.arrival.earliest.saturating_sub(review.arrival.earliest) as f64;
                let extra = if fixed_cost == 0.0 { 0.0 } else { fixed_cost / holding };
                bound = bound.min(until_then + extra);
            }
            let reach = lane.after(k).map_or(0, |next| next.arrival.latest);
            let limit = item.demand.mean_per_period() * cover as f64
                + highs.high(item, review.period, reach.max(review.period));
            self.is_limit |= bound > limit && lane.continuation.is_some();
            self.top =
                self.top.max(if lane.continuation.is_some() { bound.min(limit) } else { bound });
        }
    }
}

/// Running sums of how far each period's high demand lies above its mean, squared.
struct HighDemand {
    sums: Vec<f64>,
    /// Between two periods, if the plan has a group for the paths that stay high.
    correlation: f64,
}

impl HighDemand {
    fn new(timeline: &Timeline, lane: &Lane) -> Self {
        let last = lane
            .continuation
            .as_ref()
            .or(lane.reviews.last())
            .map_or(0, |review| review.arrival.latest);
        let mut sums = vec![0.0; last.max(timeline.end) + 1];
        for period in 1..sums.len() {
            let moments = timeline.item.demand.moments(period - 1);
            sums[period] = sums[period - 1]
                + (moments.high - moments.mean)
                    .powi(2)
                    .max(tuning::HIGH_DEVIATIONS.powi(2) * moments.variance);
        }
        Self { sums, correlation: timeline.lesson.map_or(0.0, |lesson| lesson.correlation) }
    }

    /// A total demand from `start` to before `end` that is seldom passed.
    fn high(&self, item: &Item, start: usize, end: usize) -> f64 {
        let linked = 1.0 + self.correlation * end.saturating_sub(start + 1) as f64;
        item.demand.mean(start..end)
            + (linked * (self.sums[end] - self.sums[start])).max(0.0).sqrt()
    }
}

/// The backlog past which ordering is surely better than waiting.
fn backlog_worth_keeping(item: &Item, terms: &Supplier) -> f64 {
    let waiting = item.costs.backorder;
    if waiting == 0.0 || !item.shortage.can_wait() {
        return 0.0;
    }
    let premium = terms.prices[0].price - terms.lowest_price();
    let periods_of_waiting = terms.order_cost / waiting;
    let steady =
        tuning::BACKLOG_IN_LOTS * (2.0 * periods_of_waiting * item.demand.mean_per_period()).sqrt();
    let for_a_break = (premium / waiting * item.demand.mean_per_period())
        .min(terms.price_break(i64::MAX).min_quantity as f64);
    periods_of_waiting.min(steady) + terms.least as f64 + for_a_break
}

/// The largest order that the terms alone can call for: the minimum, or a break that may pay.
fn largest_forced_order(item: &Item, terms: &Supplier, needed: f64) -> f64 {
    let may_pay = |tier: &&PriceBreak| {
        let (quantity, saving) = (tier.min_quantity as f64, terms.prices[0].price - tier.price);
        let usable = tuning::BREAK_REACH * needed
            + tuning::BREAK_REACH * 2.0 * item.demand.mean_per_period() * saving
                / item.costs.holding.max(f64::MIN_POSITIVE);
        quantity <= usable || item.costs.holding * (quantity - needed) <= saving * quantity
    };
    let breaks = terms.prices[1..].iter().filter(may_pay).map(|tier| tier.min_quantity);
    let irregular = terms
        .packs
        .regular_from()
        .min(tuning::IRREGULAR_PACKS * terms.packs.smallest())
        .max(terms.packs.smallest());
    terms.round_up(breaks.fold(irregular, i64::max)) as f64
}

/// The most stock that a limit on the order size can make worth building ahead.
fn capacity_shortfall(timeline: &Timeline, lane: &Lane, highs: &HighDemand) -> f64 {
    let item = timeline.item;
    let mut worst = 0.0_f64;
    for (k, &supplier) in lane.suppliers.iter().enumerate() {
        let Some(most) = item.suppliers[supplier].most else { continue };
        let (mut behind, mut since) = (0.0_f64, 0);
        for (index, review) in lane.reviews[..lane.planned].iter().enumerate() {
            let (start, end) = (
                review.arrival.latest.min(highs.sums.len() - 1),
                lane.after(index).map_or(timeline.end, |next| next.arrival.latest),
            );
            let end = end.max(start);
            let capacity = if review.open >> k & 1 == 1 { most as f64 } else { 0.0 };
            since = if behind > 0.0 { since } else { start };
            behind =
                (behind + highs.high(item, since, end) - highs.high(item, since, start) - capacity)
                    .max(0.0);
            worst = worst.max(behind);
        }
    }
    worst
}
