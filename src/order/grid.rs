//! The inventory positions that a program works on.

use super::lots::LONGEST_COVER;
use super::timeline::{Lane, Review, Timeline};
use crate::demand::Moments;
use crate::inventory::{Item, PriceBreak, Supplier};

/// The convolution fills this many levels at a time.
pub const BLOCK: usize = 32;
const MOST_LEVELS: f64 = 8000.0;
/// Bounds a program's memory: levels times reviews times suppliers.
const MOST_CELLS: f64 = 4e6;
/// Bounds its convolutions: levels times reviews times the cells that demand spreads over.
const MOST_PRODUCTS: f64 = 1e8;

/// Evenly spaced positions. One of them is 0.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The spacing, in steps.
    pub cell: f64,
    /// The level of position 0.
    pub zero: usize,
    pub levels: usize,
    /// Whether every position that can occur lies on a level.
    pub is_exact: bool,
}

impl Grid {
    pub fn position(&self, level: f64) -> f64 {
        (level - self.zero as f64) * self.cell
    }

    pub fn level(&self, position: f64) -> f64 {
        position / self.cell + self.zero as f64
    }

    /// As fine as the demand's spread calls for, so that time does not grow with volume.
    pub fn new(timeline: &Timeline, lane: &Lane, extent: Extent) -> Self {
        let (item, range) = (timeline.item, extent.top + extent.depth + 1.0);
        let periods = extent.periods(timeline, lane);
        let deviations = (0..periods).map(|period| item.demand.moments(period).variance.sqrt());
        let deviation = (deviations.sum::<f64>() / periods as f64)
            .min(range / if extent.is_narrowed { 64.0 } else { 8.0 });
        let is_whole = item.demand.is_whole()
            && item.backorder_share.fract() == 0.0
            && item.stock.net().fract() == 0.0
            && item.stock.open_orders.iter().all(|order| order.quantity.fract() == 0.0);
        let most_levels =
            MOST_LEVELS.min(MOST_CELLS / (lane.reviews.len() * lane.suppliers.len()) as f64);
        let wanted = if is_whole && deviation < 14.0 && range < 2048.0 {
            1.0
        } else if item.demand.is_certain() {
            range / 4096.0
        } else {
            let enough = deviation.max(item.demand.mean(0..periods) / periods as f64 / 16.0);
            (deviation / 8.0).max(enough.min(range / 512.0))
        };
        let width = |period| {
            let Moments { mean, variance, high } = item.demand.moments(period);
            mean.min(6.0 * variance.sqrt()) + 2.0 * (high - mean)
        };
        let widest = (0..periods).map(width).fold(0.0, f64::max).min(3.0 * range);
        let finest = (range / most_levels)
            .max((range * widest * lane.reviews.len() as f64 / MOST_PRODUCTS).sqrt());
        let wanted = wanted.max(finest);
        let pack =
            lane.suppliers.iter().map(|&j| item.suppliers[j].packs.divisor()).min().unwrap_or(1)
                as f64;
        let cell = if wanted < 2.0 && finest <= 1.0 {
            let splits =
                [0.1, 0.2, 0.25, 0.5].into_iter().find(|&split| !is_whole && split >= wanted);
            splits.unwrap_or(1.0)
        } else if pack >= wanted {
            pack / (pack / wanted).floor()
        } else {
            wanted
        };
        let zero = (extent.depth / cell).ceil() as usize;
        let levels = (zero + (extent.top / cell).ceil() as usize + 2).next_multiple_of(BLOCK);
        Self { cell, zero, levels, is_exact: is_whole && cell == 1.0 }
    }
}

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
    fn periods(&self, timeline: &Timeline, lane: &Lane) -> usize {
        let all = timeline.item.demand.periods();
        self.until.map_or(all, |review| lane.reviews[review].arrival.latest.min(all))
    }

    pub fn new(timeline: &Timeline, index: usize, until: Option<usize>) -> Self {
        let (item, lane) = (timeline.item, &timeline.lanes[index]);
        let tails = Tails::new(timeline, lane);
        let mut extent = Self { depth: 0.0, top: 0.0, is_limit: false, is_narrowed: false, until };
        for (k, &supplier) in lane.suppliers.iter().enumerate() {
            extent.make_room_for_lots(timeline, lane, k, &tails);
            extent.depth = extent.depth.max(backlog_worth_keeping(item, &item.suppliers[supplier]));
        }
        let terms = || lane.suppliers.iter().map(|&supplier| &item.suppliers[supplier]);
        let last =
            lane.after(lane.reviews.len() - 1).map_or(timeline.end, |review| review.arrival.latest);
        let forced =
            terms().map(|terms| largest_forced_order(item, terms, extent.top)).fold(0.0, f64::max);
        let ahead = capacity_shortfall(timeline, lane, &tails);
        let later_receipts =
            timeline.received_by(last) - timeline.received_by(lane.reviews[0].arrival.earliest);
        extent.top += forced + ahead + item.rules.min_stock.unwrap_or(0.0);
        extent.top += later_receipts.min(2.0 * extent.top);

        // Below the grid, values repeat pack by pack. That is only true of plain terms.
        let is_plain = lane.suppliers.len() == 1
            && terms().all(|terms| {
                terms.most.is_none() && terms.prices.len() == 1 && terms.packs.regular_from() <= 0
            });
        if !is_plain {
            let gaps = lane.reviews[..until.map_or(lane.reviews.len(), |review| review + 1)]
                .windows(2)
                .map(|pair| tails.high(item, pair[0].period, pair[1].period));
            extent.depth += gaps.fold(0.0, f64::max) + ahead;
        }
        let owed = (-timeline.position(index)).max(0.0);
        extent.depth = extent.depth.min(item.backorder_share * tails.high(item, 0, last));
        extent.depth += owed.min(4.0 * (extent.top + extent.depth));
        if item.backorder_share == 1.0 {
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
        tails: &Tails,
    ) {
        let item = timeline.item;
        let terms = &item.suppliers[lane.suppliers[supplier]];
        // Reaching a price break again can cost as much as an order.
        let break_saving =
            |tier: &PriceBreak| (terms.prices[0].price - tier.price) * tier.min_quantity as f64;
        let fixed_cost = terms.order_cost
            + terms.prices.iter().map(break_saving).fold(0.0, f64::max).min(terms.order_cost);
        let cover = LONGEST_COVER.max(item.demand.periods());
        let is_open = |review: &&Review| review.open >> supplier & 1 == 1;
        for (k, review) in lane.reviews[..self.until.unwrap_or(lane.planned)].iter().enumerate() {
            let mut bound = match lane.beyond {
                None => tails.high(item, review.period, timeline.end),
                Some(_) => f64::MAX,
            };
            let mut later =
                lane.reviews[k + 1..].iter().chain(&lane.beyond).filter(is_open).peekable();
            if later.peek().is_none() && lane.beyond.is_some() {
                bound = tails.high(
                    item,
                    review.period,
                    lane.after(k).map_or(0, |next| next.arrival.latest),
                );
            }
            for next in later {
                let until_then = tails.high(item, review.period, next.arrival.latest);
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
                + tails.high(item, review.period, reach.max(review.period));
            self.is_limit |= bound > limit && lane.beyond.is_some();
            self.top = self.top.max(if lane.beyond.is_some() { bound.min(limit) } else { bound });
        }
    }
}

/// Running sums of how far each period's high demand lies above its mean, squared.
struct Tails(Vec<f64>);

impl Tails {
    fn new(timeline: &Timeline, lane: &Lane) -> Self {
        let last =
            lane.beyond.as_ref().or(lane.reviews.last()).map_or(0, |review| review.arrival.latest);
        let mut sums = vec![0.0; last.max(timeline.end) + 1];
        for period in 1..sums.len() {
            let moments = timeline.item.demand.moments(period - 1);
            sums[period] = sums[period - 1]
                + (moments.high - moments.mean).powi(2).max(9.0 * moments.variance);
        }
        Self(sums)
    }

    /// A total demand from `start` to before `end` that is seldom passed.
    fn high(&self, item: &Item, start: usize, end: usize) -> f64 {
        item.demand.mean(start..end) + (self.0[end] - self.0[start]).max(0.0).sqrt()
    }
}

/// The backlog past which ordering is surely better than waiting.
fn backlog_worth_keeping(item: &Item, terms: &Supplier) -> f64 {
    let waiting = item.costs.backorder;
    if waiting == 0.0 || item.backorder_share == 0.0 {
        return 0.0;
    }
    let premium = terms.prices[0].price - terms.lowest_price();
    let periods_of_waiting = terms.order_cost / waiting;
    let steady = 3.0 * (2.0 * periods_of_waiting * item.demand.mean_per_period()).sqrt();
    let for_a_break = (premium / waiting * item.demand.mean_per_period())
        .min(terms.price_break(i64::MAX).min_quantity as f64);
    periods_of_waiting.min(steady) + terms.least as f64 + for_a_break
}

/// The largest order that the terms alone can call for: the minimum, or a break that may pay.
fn largest_forced_order(item: &Item, terms: &Supplier, needed: f64) -> f64 {
    let may_pay = |tier: &&PriceBreak| {
        let (quantity, saving) = (tier.min_quantity as f64, terms.prices[0].price - tier.price);
        let usable = 2.0 * needed
            + 4.0 * item.demand.mean_per_period() * saving
                / item.costs.holding.max(f64::MIN_POSITIVE);
        quantity <= usable || item.costs.holding * (quantity - needed) <= saving * quantity
    };
    let breaks = terms.prices[1..].iter().filter(may_pay).map(|tier| tier.min_quantity);
    let irregular =
        terms.packs.regular_from().min(4 * terms.packs.smallest()).max(terms.packs.smallest());
    terms.round_up(breaks.fold(irregular, i64::max)) as f64
}

/// The most stock that a limit on the order size can make worth building ahead.
fn capacity_shortfall(timeline: &Timeline, lane: &Lane, tails: &Tails) -> f64 {
    let item = timeline.item;
    let mut worst = 0.0_f64;
    for (k, &supplier) in lane.suppliers.iter().enumerate() {
        let Some(most) = item.suppliers[supplier].most else { continue };
        let (mut behind, mut since) = (0.0_f64, 0);
        for (index, review) in lane.reviews[..lane.planned].iter().enumerate() {
            let (start, end) = (
                review.arrival.latest.min(tails.0.len() - 1),
                lane.after(index).map_or(timeline.end, |next| next.arrival.latest),
            );
            let end = end.max(start);
            let capacity = if review.open >> k & 1 == 1 { most as f64 } else { 0.0 };
            since = if behind > 0.0 { since } else { start };
            behind =
                (behind + tails.high(item, since, end) - tails.high(item, since, start) - capacity)
                    .max(0.0);
            worst = worst.max(behind);
        }
    }
    worst
}
