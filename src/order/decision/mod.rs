//! Step 4: puts the programs, the look-ahead and the rules together to price and choose today's
//! orders.

pub mod average_fill;
pub mod correction;
pub mod dominance;
pub mod search;
pub mod selection;
mod today;
pub mod warnings;

use std::cell::{OnceCell, RefCell, RefMut};
use std::rc::Rc;

use crate::inventory::{Item, Rules};
use crate::order::horizon::timeline::Timeline;
use crate::order::program::Program;
use crate::order::program::memo::Memo;
use crate::order::rollout::compliance::{Bounds, Compliance, Violation};
use crate::order::rollout::look_ahead::{LookAhead, combine};
use crate::order::rollout::score::{Orders, Score};
use crate::order::rollout::tables::{Adjustment, OrderTables};
use crate::order::rollout::{Rollout, RolloutPlan};
use crate::order::tuning;
use crate::stop::{Stop, Stopped};
use average_fill::FillPrice;
use correction::Correction;
use search::Search;
use today::Today;

const UNBOUNDED: Bounds = Bounds { least: 0, most: i64::MAX, soft_most: i64::MAX };

/// An item's timeline and solved programs, which a [`Planner`] borrows.
pub struct Model<'a> {
    pub timeline: Timeline<'a>,
    pub programs: Vec<Program>,
    /// Given with `average_fill_rate`.
    pub fill_price: Option<FillPrice>,
    pub memo: Rc<Memo>,
}

fn prepared(mut timeline: Timeline, fill_price: Option<FillPrice>, looks_ahead: bool) -> Timeline {
    timeline.unmet_price = fill_price.map_or(0.0, |found| found.price);
    if looks_ahead { timeline.learning() } else { timeline }
}

impl<'a> Model<'a> {
    /// `looks_ahead` is the difference between the methods `auto` and `dp`.
    pub fn solve(
        item: &'a Item,
        suppliers: &[usize],
        end: Option<usize>,
        looks_ahead: bool,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let fill_price = average_fill::price(item, suppliers, looks_ahead, stop)?;
        let timeline = prepared(Timeline::new(item, suppliers, end), fill_price, looks_ahead);
        Ok(Self { fill_price, ..Self::on(timeline, Rc::default(), stop)? })
    }

    /// As [`Self::solve`] without an `end`. It is quicker if `item` is a changed copy of this model's.
    pub fn solve_beside<'b>(
        &self,
        item: &'b Item,
        suppliers: &[usize],
        looks_ahead: bool,
        stop: &Stop,
    ) -> Result<Model<'b>, Stopped> {
        let fill_price = average_fill::price(item, suppliers, looks_ahead, stop)?;
        let timeline = prepared(Timeline::new(item, suppliers, None), fill_price, looks_ahead);
        let is_same = item.demand.is_clone_of(&self.timeline.item.demand);
        let memo = if is_same { Rc::clone(&self.memo) } else { Rc::default() };
        Ok(Model { fill_price, ..Model::on(timeline, memo, stop)? })
    }

    /// `keeps` says, for a lane, how many of its first reviews keep their values.
    pub fn solve_keeping(
        timeline: Timeline<'a>,
        fill_price: Option<FillPrice>,
        looks_ahead: bool,
        keeps: impl Fn(&Timeline, usize) -> usize,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let (timeline, memo) = (prepared(timeline, fill_price, looks_ahead), Rc::default());
        let programs = (0..timeline.lanes.len())
            .map(|lane| Program::solve(&timeline, lane, keeps(&timeline, lane), &memo, stop));
        Ok(Self { programs: programs.collect::<Result<_, _>>()?, timeline, fill_price, memo })
    }

    /// On a timeline as it is. `memo` must be new, or for the same forecast.
    pub fn on(timeline: Timeline<'a>, memo: Rc<Memo>, stop: &Stop) -> Result<Self, Stopped> {
        let programs =
            (0..timeline.lanes.len()).map(|lane| Program::solve(&timeline, lane, 0, &memo, stop));
        Ok(Self { programs: programs.collect::<Result<_, _>>()?, timeline, fill_price: None, memo })
    }

    /// The lane that would supply the item most cheaply by itself.
    pub fn main_lane(&self) -> usize {
        let lanes = &self.timeline.lanes;
        let key =
            |&lane: &usize| (lanes[lane].continuation.is_none(), self.programs[lane].unit_cost);
        (0..lanes.len())
            .min_by(|a, b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)))
            .unwrap_or(0)
    }
}

pub struct Planner<'a> {
    pub model: &'a Model<'a>,
    pub timeline: &'a Timeline<'a>,
    pub stop: &'a Stop,
    lanes: Vec<Today<'a>>,
    look_ahead: Option<LookAhead<'a>>,
    compliance: OnceCell<RefCell<Compliance<'a>>>,
    /// The tuned policy's orders, or else the program's.
    first_guess: Orders,
    /// The recommendation.
    pub orders: Orders,
    /// What being part of a joint order changes in the costs.
    pub correction: Option<Correction>,
}

impl<'a> Planner<'a> {
    /// `looks_ahead` is the difference between the methods `auto` and `dp`.
    pub fn new(model: &'a Model<'a>, looks_ahead: bool, stop: &'a Stop) -> Result<Self, Stopped> {
        let (timeline, item) = (&model.timeline, model.timeline.item);
        let lanes: Vec<_> = model
            .programs
            .iter()
            .enumerate()
            .map(|(lane, program)| Today::new(timeline, lane, program))
            .collect();
        let mut planner = Self {
            model,
            timeline,
            stop,
            first_guess: lanes[0].by_table(),
            lanes,
            look_ahead: None,
            compliance: OnceCell::new(),
            orders: Vec::new(),
            correction: None,
        };
        // Certain demand makes the projection to the delivery exact, and the program with it.
        let is_foreseen = item.demand.is_certain()
            && !item.shortage.can_wait()
            && item.stock.net() >= 0.0
            && timeline.lanes[0].reviews[0].arrival.outcomes.is_empty();
        let is_enough = timeline.is_exact() || timeline.is_nearly_exact() || is_foreseen;
        if timeline.lanes.len() > 1 || timeline.perishes || (looks_ahead && !is_enough) {
            let mut ahead = LookAhead::new(timeline, &model.programs, model.main_lane());
            ahead.tune(looks_ahead, stop);
            let by_lane = ahead
                .policy_today()
                .into_iter()
                .map(|(lane, read_as, _)| planner.lanes[lane].at_position(read_as, read_as));
            planner.first_guess = by_lane.fold(planner.nothing(), combine);
            if looks_ahead {
                ahead.prefer(&planner.first_guess);
            }
            planner.look_ahead = Some(ahead);
        }
        planner.orders = planner.choose(&item.rules);
        if planner.look_ahead.is_none() && planner.lanes[0].look_closer_at(&planner.orders) {
            planner.first_guess = planner.orders.clone();
            planner.orders = planner.choose(&item.rules);
        }
        stop.check().map(|()| planner)
    }

    pub fn nothing(&self) -> Orders {
        vec![0; self.timeline.item.suppliers.len()]
    }

    pub fn looks_ahead(&self) -> bool {
        self.look_ahead.is_some()
    }

    pub fn compliance(&self) -> RefMut<'_, Compliance<'a>> {
        self.compliance.get_or_init(|| RefCell::new(Compliance::new(self.timeline))).borrow_mut()
    }

    /// The expected cost of placing these orders today and ordering well afterwards.
    pub fn cost(&self, orders: &[i64]) -> Score {
        let score = match &self.look_ahead {
            _ if self.stop.is_set() => Score::default(),
            Some(ahead) => ahead.score(orders),
            None => self.lanes[0].score(orders),
        };
        self.correction.as_ref().map_or(score, |correction| correction.apply(score, orders))
    }

    pub fn score(&self, orders: &[i64], rules: &Rules) -> Score {
        Score { violation: self.violation(orders, rules), ..self.cost(orders) }
    }

    pub fn violation(&self, orders: &[i64], rules: &Rules) -> Violation {
        if rules.any() {
            self.compliance().while_selling(orders).violation(rules)
        } else {
            [0.0; 3]
        }
    }

    /// `rival` is how the first guess keeps the rules, if the search is only for orders that beat it.
    fn search<'b>(
        &'b self,
        suppliers: &'b [usize],
        rules: &'b Rules,
        rival: Option<Violation>,
    ) -> Search<'b, impl FnMut(&[i64]) -> Score + 'b> {
        let programs = &self.model.programs;
        let cell = programs.iter().map(|program| program.grid.cell).fold(1.0, f64::max);
        // A rule's edge is sharp, so it is found to the step.
        let finest = if self.looks_ahead() && !rules.any() {
            (cell / tuning::MOVES_PER_CELL).max(1.0)
        } else {
            1.0
        };
        // Once an order keeps the rules, those that do not need no price.
        let mut can_comply = false;
        let score = move |orders: &[i64]| {
            let violation = self.violation(orders, rules);
            let complies = violation == [0.0; 3];
            can_comply |= complies;
            let needs_gain = rival.is_some_and(|rival| violation >= rival);
            let cost = match &self.look_ahead {
                _ if (can_comply && !complies) || self.stop.is_set() => Score::default(),
                Some(ahead) if needs_gain && self.correction.is_none() => {
                    ahead.score_contender(orders)
                }
                _ => self.cost(orders),
            };
            Score { violation, ..cost }
        };
        self.search_by(suppliers, (cell.ceil() as i64, finest as i64), score)
    }

    /// A search among these suppliers' orders, by a score of the caller's.
    pub fn search_by<'b, F>(
        &'b self,
        suppliers: &'b [usize],
        strides: (i64, i64),
        score: F,
    ) -> Search<'b, F> {
        Search {
            item: self.timeline.item,
            suppliers,
            strides,
            noise: self.model.programs.iter().map(|program| program.noise).fold(0.0, f64::max),
            score,
            tried: Vec::new(),
            trials: 0,
        }
    }

    fn bounds(&self, others: &[i64], supplier: usize, rules: &Rules) -> Bounds {
        if rules.any() { self.compliance().bounds(others, supplier, rules) } else { UNBOUNDED }
    }

    fn alone(&self, supplier: usize, rules: &Rules) -> Orders {
        self.lanes[self.timeline.lane_of(supplier)]
            .best_from(supplier, self.bounds(&self.nothing(), supplier, rules))
    }

    /// The best orders if `rules` held today. Later periods keep the item's own rules.
    pub fn choose(&self, rules: &Rules) -> Orders {
        let open = self.timeline.open_today();
        if open.is_empty()
            || (!self.looks_ahead()
                && !self.timeline.item.rules.any()
                && self.lanes[0].table_is_exact())
        {
            return self.first_guess.clone();
        }
        let mut seeds = vec![self.first_guess.clone()];
        seeds.extend(open.iter().map(|&supplier| self.alone(supplier, rules)));
        let violation = self.violation(&self.first_guess, rules);
        if open.len() > 1 && violation != [0.0; 3] {
            let starts = [self.first_guess.clone(), self.nothing()];
            seeds.extend(starts.map(|orders| self.within_rules(orders, &open, rules)));
        }
        let mut search = self.search(&open, rules, Some(violation));
        let best = search.best_order(seeds);
        best.filter(|best| search.beats(best, &self.nothing())).unwrap_or_else(|| self.nothing())
    }

    /// Moves each supplier's order, quickest first, to what the rules allow beside the others.
    fn within_rules(&self, mut orders: Orders, open: &[usize], rules: &Rules) -> Orders {
        let suppliers = &self.timeline.item.suppliers;
        let mut by_speed = open.to_vec();
        by_speed.sort_by_key(|&supplier| suppliers[supplier].schedule.usual_arrival(0));
        for supplier in by_speed {
            let (terms, bounds) = (&suppliers[supplier], self.bounds(&orders, supplier, rules));
            let wanted = orders[supplier]
                .min(terms.round_down(bounds.soft_most))
                .max(terms.round_up(bounds.least));
            orders[supplier] = wanted.min(terms.round_down(bounds.most));
        }
        orders
    }

    /// The best order above 0 from this supplier alone, whether or not it is open today.
    pub fn best_from(&self, supplier: usize) -> Orders {
        let rules = &self.timeline.item.rules;
        let alone = self.alone(supplier, rules);
        let mut same_total = self.nothing();
        same_total[supplier] =
            self.timeline.item.suppliers[supplier].round_up(self.orders.iter().sum());
        self.search(&[supplier], rules, None)
            .best_order([alone.clone(), same_total])
            .unwrap_or(alone)
    }

    /// The best orders from the other open suppliers, while this one's stays as in `orders`.
    pub fn best_beside(&self, fixed: usize, orders: Orders) -> Orders {
        let (rules, mut others) = (&self.timeline.item.rules, self.timeline.open_today());
        others.retain(|&supplier| supplier != fixed);
        if others.is_empty() {
            return orders;
        }
        let mut only = self.nothing();
        only[fixed] = orders[fixed];
        let missing = self.orders.iter().sum::<i64>() - orders[fixed];
        let making_up = |&supplier: &usize| {
            let mut orders = only.clone();
            orders[supplier] = self.timeline.item.suppliers[supplier].round_up(missing.max(1));
            orders
        };
        let mut search = self.search(&others, rules, None);
        let best = search.best_order(others.iter().map(making_up).chain([orders]));
        best.filter(|best| search.beats(best, &only)).unwrap_or(only)
    }

    /// The policy for the periods before `until`, and its adjustments.
    pub fn policy(&self, until: usize) -> (OrderTables, Vec<Adjustment>) {
        (OrderTables::new(self.timeline, &self.model.programs, until), self.adjustments())
    }

    /// By lane.
    pub fn adjustments(&self) -> Vec<Adjustment> {
        self.look_ahead
            .as_ref()
            .map_or_else(|| vec![Adjustment::default()], |ahead| ahead.adjustments.clone())
    }

    /// What would be ordered if sales revealed nothing; `None` if they do not.
    pub fn without_learning(&self) -> Option<Orders> {
        let own = self.timeline;
        own.lesson?;
        let mut timeline = Timeline::new(own.item, &own.suppliers().collect::<Vec<_>>(), None);
        timeline.unmet_price = own.unmet_price;
        let model = Model::on(timeline, Rc::clone(&self.model.memo), self.stop).ok()?;
        Planner::new(&model, true, self.stop).ok().map(|planner| planner.orders)
    }

    pub fn uncapped(&self, lane: usize) -> Adjustment {
        self.look_ahead.as_ref().map(|ahead| ahead.uncapped(lane, self.stop)).unwrap_or_default()
    }

    /// The whole cost of a plan that ends, after these orders. The program's figure is exact
    /// where it applies, but only simulated figures compare with simulated ones.
    pub fn total(&self, orders: &[i64], simulated: bool) -> Score {
        let (timeline, mut rollout) = (self.timeline, Rollout::new(self.timeline));
        let score = self.score(orders, &timeline.item.rules);
        if simulated {
            let (policy, adjustments) = self.policy(timeline.end);
            let money = rollout.play(
                RolloutPlan {
                    policy: Some((&policy, &adjustments)),
                    ..RolloutPlan::only(orders, timeline.end)
                },
                &mut (),
            );
            return Score {
                money,
                objective: money + rollout.penalty,
                sampling_margin: 0.0,
                ..score
            };
        }
        let before_delivery = rollout
            .play(RolloutPlan::only(&[], timeline.lanes[0].reviews[0].arrival.earliest), &mut ());
        Score {
            money: score.money + before_delivery,
            objective: score.objective + before_delivery,
            ..score
        }
    }
}
