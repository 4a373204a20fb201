//! Step 3: plays today's orders, and the programs' tables after them, on all paths side by side.

mod ageing;
pub mod compliance;
pub mod look_ahead;
pub mod score;
pub mod tables;
mod tails;

use multiversion::multiversion;

use crate::demand::Moments;
use crate::inventory::{Ages, Stocks, serve};
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Values;
use crate::order::program::grid::Grid;
use crate::order::program::pass::shortfall_penalty;
use crate::order::tuning;
use crate::simd::{expect, expect_pair, max, min, nearest_index};
use ageing::{Ageing, LaterWaste};
use tables::{Adjustment, OrderTables, Row, Table};
use tails::Tails;

/// What to play.
#[derive(Clone, Copy)]
pub struct RolloutPlan<'a> {
    /// By supplier; `None` leaves today to the policy too.
    pub today: Option<&'a [i64]>,
    /// `None` orders nothing later.
    pub policy: Option<(&'a OrderTables, &'a [Adjustment])>,
    pub periods: usize,
    pub handover: Option<Handover<'a>>,
}

impl<'a> RolloutPlan<'a> {
    pub fn only(today: &'a [i64], periods: usize) -> Self {
        Self { today: Some(today), policy: None, periods, handover: None }
    }
}

/// At this review the lane stops ordering, and its program prices all that follows.
#[derive(Clone, Copy)]
pub struct Handover<'a> {
    pub lane: usize,
    pub review: usize,
    pub grid: &'a Grid,
    /// By group.
    pub values: &'a [Values],
}

/// Sees a run as it goes.
pub trait Observer {
    /// The policy ordered `table.entries[picks[path]]`.
    fn ordered(&mut self, _table: &Table, _picks: &[u32]) {}
    /// Net stock after the period's deliveries, before its demand.
    fn opened(&mut self, _period: usize, _net: &[f64]) {}
    /// Net stock and its ages once what has expired is gone, in a run that follows ages.
    fn closed(&mut self, _period: usize, _net: &[f64], _ages: &Ages) {}
}

impl Observer for () {}

/// A parabola over the width of a period's demand stands in for its expected shortage.
#[derive(Clone, Copy)]
struct Parabola {
    mean: f64,
    width: f64,
    bend: f64,
}

impl Parabola {
    fn new(Moments { mean, variance, .. }: Moments) -> Self {
        let width = min(tuning::PARABOLA_WIDTH * variance.sqrt(), mean);
        Self { mean, width, bend: if width > 1e-9 { 0.25 / width } else { 0.0 } }
    }

    /// The expected part above 0 of a figure that varies as this demand would at `level` times its mean.
    #[inline(always)]
    fn above_zero(self, mean: f64, level: f64) -> f64 {
        let near = max(level * self.width - mean.abs(), 0.0);
        max(mean, 0.0) + self.bend / level * near * near
    }
}

/// How an adjusted row of a table turns a position into an entry.
#[derive(Clone, Copy)]
struct Reading {
    offset: f64,
    least: f64,
    origin: f64,
    first: u32,
    last: u32,
    /// From the first entry to the last.
    span: f64,
    floor: f64,
    ceiling: f64,
}

impl Reading {
    fn new(row: &Row, adjustment: Adjustment, cell: f64) -> Self {
        let ((offset, least), limits) = (row.offset_and_least(adjustment, cell), row.limits);
        let (first, last) = (row.entries.start as u32, row.entries.end as u32 - 1);
        let slack = tuning::ROUNDING_TO_LEVEL * cell;
        Self {
            offset,
            least,
            origin: row.origin,
            first,
            last,
            span: f64::from(last - first),
            floor: limits.floor - slack,
            ceiling: min(limits.ceiling, limits.soft_ceiling) + slack,
        }
    }
}

/// The state of every path. It is kept between runs to spare the allocations.
pub struct Rollout<'a> {
    timeline: &'a Timeline<'a>,
    stocks: Stocks,
    /// A ring of rows, by period of arrival. A row counts only while it is marked as due.
    pipeline: Vec<f64>,
    due: Vec<bool>,
    position: Vec<f64>,
    picks: Vec<u32>,
    quantities: Vec<f64>,
    /// By held period of the forecast.
    parabolas: Vec<Parabola>,
    penalty_rate: f64,
    tails: Option<Tails>,
    /// Takes the pipeline's place for goods that expire.
    ageing: Option<Ageing<'a>>,
    /// Each path's discounted cost in the last run.
    pub money: Vec<f64>,
    /// What the last run was charged beside money: for floors that later orders could not reach,
    /// and the price that steers to an average fill rate.
    pub penalty: f64,
}

impl<'a> Rollout<'a> {
    pub fn new(timeline: &'a Timeline<'a>) -> Self {
        let (width, demand) = (timeline.paths().width(), &timeline.item.demand);
        let reviews = timeline.lanes.iter().flat_map(|lane| &lane.reviews);
        let slots =
            (reviews.map(|review| review.arrival.latest - review.period).max().unwrap_or(0) + 1)
                .next_power_of_two();
        let rollout = Self {
            timeline,
            stocks: Stocks::new(timeline.item, width),
            pipeline: vec![0.0; slots * width],
            due: vec![false; slots],
            position: vec![0.0; width],
            picks: vec![0; width],
            quantities: vec![0.0; width],
            parabolas: (0..demand.laps().held).map(|t| Parabola::new(demand.moments(t))).collect(),
            penalty_rate: shortfall_penalty(timeline),
            tails: None,
            ageing: None,
            money: vec![0.0; width],
            penalty: 0.0,
        };
        if timeline.perishes { rollout.with_ages() } else { rollout }
    }

    /// Follows the ages of goods with a shelf life, even if the plan need not.
    pub fn with_ages(self) -> Self {
        let (timeline, item) = (self.timeline, self.timeline.item);
        if self.ageing.is_some() || item.shelf_life.is_none() {
            return self;
        }
        Self { stocks: self.stocks.with_ages(item), ageing: Some(Ageing::new(timeline)), ..self }
    }

    /// For runs of at most `periods` whose costs choose the order.
    pub fn for_choosing(timeline: &'a Timeline<'a>, grid: &Grid, periods: usize) -> Self {
        Self { tails: Tails::new(timeline, grid, periods), ..Self::new(timeline) }
    }

    /// The mean of `money`.
    pub fn play(&mut self, run: RolloutPlan, observer: &mut dyn Observer) -> f64 {
        play(self, run, observer)
    }

    #[inline(always)]
    fn row(&self, period: usize) -> Option<&[f64]> {
        let slot = period & (self.due.len() - 1);
        self.due[slot].then(|| &self.pipeline[slot * self.money.len()..][..self.money.len()])
    }

    /// Sends `quantity(path)` on its way from this review.
    #[inline(always)]
    fn dispatch(&mut self, lane: usize, index: usize, quantities: &[f64]) {
        let (review, width) = (&self.timeline.lanes[lane].reviews[index], self.money.len());
        let drawn = self.timeline.drawn_arrivals(lane, index);
        let lateness = self.timeline.lateness(review);
        if lateness != 0.0 {
            self.money
                .iter_mut()
                .zip(quantities)
                .for_each(|(money, units)| *money += lateness * units);
        }
        if let Some(ageing) = &mut self.ageing {
            return ageing.dispatch(&mut self.stocks, lane, index, quantities);
        }
        for period in review.arrival.earliest..=review.arrival.latest {
            let slot = period & (self.due.len() - 1);
            let due_then = |(quantity, &arrival): (&f64, &u32)| {
                if arrival == period as u32 { *quantity } else { 0.0 }
            };
            if period == review.period {
                match drawn {
                    None => self.stocks.receive_each(quantities.iter().copied()),
                    Some(drawn) => {
                        self.stocks.receive_each(quantities.iter().zip(drawn).map(due_then))
                    }
                }
                continue;
            }
            let row = &mut self.pipeline[slot * width..][..width];
            if !std::mem::replace(&mut self.due[slot], true) {
                if drawn.is_none() {
                    row.copy_from_slice(quantities);
                    continue;
                }
                row.fill(0.0);
            }
            match drawn {
                None => row.iter_mut().zip(quantities).for_each(|(due, quantity)| *due += quantity),
                Some(drawn) => {
                    let arriving = quantities.iter().zip(drawn).map(due_then);
                    row.iter_mut().zip(arriving).for_each(|(due, quantity)| *due += quantity);
                }
            }
        }
    }

    /// Stock plus what arrives no later than this review's order would, plus the sales that are
    /// expected to be lost before then, since those need not be made up.
    #[inline(always)]
    fn find_position(&mut self, lane: usize, index: usize, later: LaterWaste) {
        if let Some(ageing) = &mut self.ageing {
            return ageing.find_position(&self.stocks, (lane, index), later, &mut self.position);
        }
        let (timeline, review) = (self.timeline, &self.timeline.lanes[lane].reviews[index]);
        let (item, mut position) = (timeline.item, std::mem::take(&mut self.position));
        position.copy_from_slice(self.stocks.net());
        let (mut used, mut received) = (0.0, 0.0);
        for period in review.period..review.arrival.latest {
            if item.shortage.can_lose() && period < review.arrival.earliest {
                let parabola = self.parabolas[item.demand.laps().place(period)];
                let mean = parabola.mean;
                let lost_share = 1.0 - item.shortage.backorder_share();
                let add_lost = |position: &mut f64, level: f64| {
                    let short = min(level * (used + mean) - received - *position, level * mean);
                    *position += lost_share * parabola.above_zero(short, level);
                };
                match timeline.lanes[lane].groups_at(index) {
                    Some(groups) => position
                        .iter_mut()
                        .zip(&groups.levels)
                        .for_each(|(position, &level)| add_lost(position, level)),
                    None => position.iter_mut().for_each(|position| add_lost(position, 1.0)),
                }
                used += mean;
            }
            received += timeline.received_in(period + 1);
            if let Some(due) = self.row(period + 1) {
                position.iter_mut().zip(due).for_each(|(position, due)| *position += due);
            }
        }
        if received != 0.0 {
            position.iter_mut().for_each(|position| *position += received);
        }
        self.position = position;
    }

    #[inline(always)]
    fn follow(&mut self, table: &Table, adjustment: Adjustment, discount: f64) {
        let offset = adjustment.offset + if table.review == 1 { adjustment.nudge } else { 0 };
        let adjustment = Adjustment { offset, ..adjustment };
        let share = ageing::later_share(self.timeline.item, adjustment.ageing);
        self.find_position(table.lane, table.review, LaterWaste::Share(share));
        let read = |row: &Row| Reading::new(row, adjustment, table.cell);
        match self.timeline.lanes[table.lane].groups_at(table.review) {
            Some(groups) => {
                let readings: Vec<_> = table.rows.iter().map(read).collect();
                self.order(table, discount, |path| readings[groups.of_path[path] as usize]);
            }
            None => {
                let only = read(&table.rows[0]);
                self.order(table, discount, |_| only);
            }
        }
    }

    #[inline(always)]
    fn order(&mut self, table: &Table, discount: f64, reading: impl Fn(usize) -> Reading) {
        let (entries, per_cell) = (&table.entries[..], 1.0 / table.cell);
        let pick = |own: Reading, position: f64| {
            nearest_index(min((position - own.origin) * per_cell, own.span)) + own.first
        };
        for (path, (index, position)) in self.picks.iter_mut().zip(&self.position).enumerate() {
            let own = reading(path);
            *index = pick(own, max(position - own.offset, own.least));
        }
        let mut quantities = std::mem::take(&mut self.quantities);
        quantities.fill(0.0);
        let (positions, picks, money) =
            (&self.position[..], &mut self.picks[..], &mut self.money[..]);
        let (weights, mut shortfall, mut orders) = (self.timeline.paths().weights(), 0.0, false);
        // Table look-ups do not vectorise, so only the paths that may order get one.
        for first in (0..positions.len()).step_by(u64::BITS as usize) {
            let block =
                positions[first..].iter().zip(&picks[first..]).take(u64::BITS as usize).enumerate();
            let mut waiting = block.fold(0u64, |bits, (bit, (&position, &index))| {
                let own = reading(first + bit);
                bits | u64::from((index < own.last) | (position < own.floor)) << bit
            });
            orders |= waiting != 0;
            while waiting != 0 {
                let path = first + waiting.trailing_zeros() as usize;
                waiting &= waiting - 1;
                let (position, mut entry) = (positions[path], &entries[picks[path] as usize]);
                let (reached, own) = (position + entry.quantity, reading(path));
                if reached < own.floor || (reached > own.ceiling && entry.quantity > 0.0) {
                    picks[path] = pick(own, max(position, own.origin));
                    entry = &entries[picks[path] as usize];
                    shortfall += weights[path] * max(own.floor - position - entry.quantity, 0.0);
                }
                quantities[path] = entry.quantity;
                money[path] += discount * entry.spend;
            }
        }
        self.penalty += discount * self.penalty_rate * shortfall;
        if orders {
            self.dispatch(table.lane, table.review, &quantities);
        }
        self.quantities = quantities;
    }

    fn hand_over(&mut self, handover: Handover, discount: f64) {
        let weights = self.timeline.paths().weights();
        let (per_cell, zero) = (1.0 / handover.grid.cell, handover.grid.zero as f64);
        let groups = self.timeline.lanes[handover.lane].groups_at(handover.review);
        for (path, (money, &position)) in self.money.iter_mut().zip(&self.position).enumerate() {
            let values = &handover.values[groups.map_or(0, |groups| groups.of_path[path] as usize)];
            let level = position * per_cell + zero;
            let value = values.money().at(level);
            *money += discount * value;
            if values.money.is_some() {
                self.penalty += discount * weights[path] * (values.objective.at(level) - value);
            }
        }
        if let Some(ageing) = &self.ageing {
            ageing.charge_later_waste(handover.lane, discount, &mut self.money);
        }
    }

    /// Meets a period's demand and charges for it.
    #[inline(always)]
    fn close(&mut self, period: usize, holding: f64, discount: f64) {
        let (item, paths) = (self.timeline.item, self.timeline.paths());
        let (costs, share, demand) =
            (item.costs, item.shortage.backorder_share(), paths.row(period));
        let steering = discount * self.timeline.unmet_price;
        let Some(tails) = &self.tails else {
            if steering > 0.0 {
                let rows = [self.stocks.net(), demand];
                self.penalty += steering
                    * expect_pair(paths.weights(), rows, |net, demand| {
                        serve(net, demand, share).unmet
                    });
            }
            return self.stocks.serve(demand, &mut self.money, |money, served| {
                *money += discount * (holding * served.on_hand() + costs.shortage(served));
            });
        };
        if let Some(ageing) = &self.ageing {
            let prices = [discount * item.waste_cost(), discount * holding];
            ageing.even_out(&self.stocks, tails, period, prices, &mut self.money);
        }
        let unmet = tails.unmet(period);
        for ((money, &net), weight) in
            self.money.iter_mut().zip(self.stocks.net()).zip(paths.weights())
        {
            let served = serve(min(net, 0.0), unmet(net), share);
            *money += discount * costs.shortage(served);
            self.penalty += steering * weight * served.unmet;
        }
        self.stocks.serve(demand, &mut self.money, |money, served| {
            *money += discount * holding * served.on_hand()
        });
    }

    /// Throws away what expires after the period's demand, which was charged `holding` as if it stayed.
    #[inline(always)]
    fn expire(&mut self, period: usize, holding: f64, discount: f64) {
        let price = discount * (self.timeline.item.waste_cost() - holding);
        self.stocks.sell_from_lots(self.timeline.oldest_first(period));
        let waste = self.stocks.discard(period);
        self.money.iter_mut().zip(waste).for_each(|(money, waste)| *money += price * waste);
    }
}

#[multiversion(targets = "simd")]
fn play(state: &mut Rollout, run: RolloutPlan, observer: &mut dyn Observer) -> f64 {
    let timeline = state.timeline;
    let (item, paths) = (timeline.item, timeline.paths());
    let costs = item.costs;
    state.stocks.restart(item);
    state.due.fill(false);
    state.ageing.iter_mut().for_each(Ageing::restart);
    state.penalty = 0.0;
    let today =
        run.today.unwrap_or_default().iter().enumerate().filter(|(_, quantity)| **quantity > 0);
    state
        .money
        .fill(today.clone().map(|(supplier, &quantity)| item.spend(supplier, quantity)).sum());
    for (supplier, &quantity) in today {
        let mut quantities = std::mem::take(&mut state.quantities);
        quantities.fill(quantity as f64);
        state.dispatch(timeline.lane_of(supplier), 0, &quantities);
        state.quantities = quantities;
    }

    let (tables, adjustments) = run
        .policy
        .map_or((&[][..], &[][..]), |(policy, adjustments)| (&policy.tables[..], adjustments));
    let is_played = |table: &&Table| match run.handover {
        _ if table.period == 0 && run.today.is_some() => false,
        Some(handover) if handover.lane == table.lane => table.review < handover.review,
        Some(_) => timeline.lanes[table.lane].reviews[table.review].arrival.earliest < run.periods,
        None => true,
    };
    let mut tables = tables.iter().filter(is_played).peekable();
    let handover_period =
        run.handover.map(|handover| timeline.lanes[handover.lane].reviews[handover.review].period);
    let last_period = timeline.ends().then(|| timeline.end - 1);
    for period in 0..=run.periods {
        let discount = costs.discount(period);
        let (received, slot) = (timeline.received_in(period), period & (state.due.len() - 1));
        if let Some(ageing) = &mut state.ageing {
            ageing.receive(&mut state.stocks, period);
        } else if std::mem::take(&mut state.due[slot]) {
            let due = &state.pipeline[slot * paths.width()..];
            state.stocks.receive_each(due.iter().map(|due| due + received));
        } else if received > 0.0 {
            state.stocks.receive(received);
        }
        if let Some(handover) = run.handover.filter(|_| handover_period == Some(period)) {
            state.find_position(handover.lane, handover.review, LaterWaste::Priced);
            state.hand_over(handover, discount);
        }
        if period == run.periods {
            break;
        }
        while let Some(table) = tables.next_if(|table| table.period == period) {
            let has_no_floor =
                || table.rows.iter().all(|row| row.limits.floor == f64::NEG_INFINITY);
            if adjustments[table.lane].idle && has_no_floor() {
                continue;
            }
            state.follow(table, adjustments[table.lane], discount);
            observer.ordered(table, &state.picks);
        }
        observer.opened(period, state.stocks.net());
        let holding =
            costs.holding + if last_period == Some(period) { timeline.leftover_cost } else { 0.0 };
        state.close(period, holding, discount);
        if state.ageing.is_some() {
            state.expire(period, holding, discount);
        }
        if let Some(ages) = state.stocks.ages() {
            observer.closed(period, state.stocks.net(), ages);
        }
    }
    expect(paths.weights(), &state.money, |money| money)
}
