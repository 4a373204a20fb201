//! Step 3: plays today's orders, and the programs' tables after them, on all paths side by side.

mod ageing;
pub mod compliance;
mod follow;
pub mod look_ahead;
mod pipeline;
mod race;
pub mod score;
pub mod tables;
mod tails;
mod tuner;

use std::ops::Range;
use std::rc::Rc;

use multiversion::multiversion;

use crate::inventory::{Ages, Stocks, serve};
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Values;
use crate::order::program::grid::Grid;
use crate::order::program::pass::shortfall_penalty;
use crate::simd::{expect, min};
use ageing::{Ageing, LaterWaste};
use follow::{Parabola, Reading};
use pipeline::Pipeline;
use tables::{Adjustment, OrderTables, Table};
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

/// The state of some or all of the paths. It is kept between runs to spare the allocations.
pub struct Rollout<'a> {
    timeline: &'a Timeline<'a>,
    /// The paths that it plays: a whole number of vectors.
    part: Range<usize>,
    stocks: Stocks,
    pipeline: Pipeline,
    position: Vec<f64>,
    picks: Vec<u32>,
    /// Room for a row of indices, and for one of figures.
    scratch: (Vec<u32>, Vec<f64>),
    readings: Vec<Reading>,
    /// By held period of the forecast.
    parabolas: Vec<Parabola>,
    penalty_rate: f64,
    tails: Option<Rc<Tails>>,
    /// Takes the pipeline's place for goods that expire. It needs all the paths.
    ageing: Option<Ageing<'a>>,
    /// Each path's discounted cost in the last run.
    pub money: Vec<f64>,
    /// What the last run charged each path beside money: for floors that later orders could not
    /// reach, and the price that steers to an average fill rate.
    penalties: Vec<f64>,
    /// Their mean.
    pub penalty: f64,
}

impl<'a> Rollout<'a> {
    pub fn new(timeline: &'a Timeline<'a>) -> Self {
        Self::of_part(timeline, 0..timeline.paths().width(), None)
    }

    /// Its means count the other paths as 0.
    fn of_part(timeline: &'a Timeline<'a>, part: Range<usize>, tails: Option<Rc<Tails>>) -> Self {
        let (width, demand) = (part.len(), &timeline.item.demand);
        let reviews = timeline.lanes.iter().flat_map(|lane| &lane.reviews);
        let longest = reviews.map(|review| review.arrival.latest - review.period).max();
        let rollout = Self {
            timeline,
            part,
            stocks: Stocks::new(timeline.item, width),
            pipeline: Pipeline::new(longest.unwrap_or(0), width),
            position: vec![0.0; width],
            picks: vec![0; width],
            scratch: (vec![0; width], vec![0.0; width]),
            readings: Vec::new(),
            parabolas: (0..demand.laps().held).map(|t| Parabola::new(demand.moments(t))).collect(),
            penalty_rate: shortfall_penalty(timeline),
            tails,
            ageing: None,
            money: vec![0.0; width],
            penalties: vec![0.0; width],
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

    /// The mean of `money`.
    pub fn play(&mut self, run: RolloutPlan, observer: &mut dyn Observer) -> f64 {
        play(self, run, observer)
    }

    /// Its own entries of a row of all paths.
    #[inline(always)]
    fn own<'b, T>(&self, row: &'b [T]) -> &'b [T] {
        &row[self.part.clone()]
    }

    /// Takes in what the pipeline has for this period, and `besides` on every path.
    #[inline(always)]
    fn receive(&mut self, period: usize, besides: f64) {
        match self.pipeline.take(period) {
            Some(due) => self.stocks.receive_each(due.iter().map(|due| due + besides)),
            None if besides > 0.0 => self.stocks.receive(besides),
            None => {}
        }
    }

    fn hand_over(&mut self, handover: Handover, discount: f64) {
        let (per_cell, zero) = (1.0 / handover.grid.cell, handover.grid.zero as f64);
        let groups = self.timeline.lanes[handover.lane].groups_at(handover.review);
        let groups = groups.map(|groups| self.own(&groups.of_path));
        let books = self.money.iter_mut().zip(&mut self.penalties);
        for (path, ((money, penalty), &position)) in books.zip(&self.position).enumerate() {
            let values = &handover.values[groups.map_or(0, |groups| groups[path].into())];
            let level = position * per_cell + zero;
            let value = values.money().at(level);
            *money += discount * value;
            if values.money.is_some() {
                *penalty += discount * (values.objective.at(level) - value);
            }
        }
        if let Some(ageing) = &self.ageing {
            ageing.charge_later_waste(handover.lane, discount, &mut self.money);
        }
    }

    /// Meets a period's demand and charges for it.
    #[inline(always)]
    fn close(&mut self, period: usize, holding: f64, discount: f64) {
        let (item, demand) = (self.timeline.item, self.own(self.timeline.paths().row(period)));
        let (costs, share) = (item.costs, item.shortage.backorder_share());
        let steering = discount * self.timeline.unmet_price;
        let Some(tails) = &self.tails else {
            if steering > 0.0 {
                let rows = self.penalties.iter_mut().zip(self.stocks.net()).zip(demand);
                for ((penalty, &net), &demand) in rows {
                    *penalty += steering * serve(net, demand, share).unmet;
                }
            }
            return self.stocks.serve(demand, &mut self.money, |money, served| {
                *money += discount * (holding * served.on_hand() + costs.shortage(served));
            });
        };
        if let Some(ageing) = &self.ageing {
            let prices = [discount * item.waste_cost(), discount * holding];
            ageing.even_out(&self.stocks, tails, period, prices, &mut self.money);
        }
        let (indices, unmet) = &mut self.scratch;
        tails.find_unmet(period, self.stocks.net(), indices, unmet);
        for ((money, &net), &unmet) in self.money.iter_mut().zip(self.stocks.net()).zip(&*unmet) {
            *money += discount * costs.shortage(serve(min(net, 0.0), unmet, share));
        }
        if steering > 0.0 {
            for (penalty, unmet) in self.penalties.iter_mut().zip(&*unmet) {
                *penalty += steering * unmet;
            }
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
    state.pipeline.clear();
    state.ageing.iter_mut().for_each(Ageing::restart);
    state.penalties.fill(0.0);
    let today =
        run.today.unwrap_or_default().iter().enumerate().filter(|(_, quantity)| **quantity > 0);
    state
        .money
        .fill(today.clone().map(|(supplier, &quantity)| item.spend(supplier, quantity)).sum());
    for (supplier, &quantity) in today {
        state.place_today(timeline.lane_of(supplier), quantity as f64);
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
        match &mut state.ageing {
            Some(ageing) => ageing.receive(&mut state.stocks, period),
            None => state.receive(period, timeline.received_in(period)),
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
    let weights = state.own(paths.weights());
    state.penalty = expect(weights, &state.penalties, |penalty| penalty);
    expect(weights, &state.money, |money| money)
}
