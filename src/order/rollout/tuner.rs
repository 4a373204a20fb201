//! Tunes each lane's offset and cap on the paths.

use super::look_ahead::LookAhead;
use super::race::Costs;
use super::tables::Adjustment;
use crate::order::tuning;
use crate::stop::Stop;

impl LookAhead<'_> {
    pub(super) fn has_few_samples(&self) -> bool {
        let demand = &self.timeline.item.demand;
        demand.is_sampled() && demand.paths().count() < tuning::SAMPLES_FOR_FINE_TUNING
    }

    /// Orders in lots seldom meet the cap, so a few samples say nothing about it.
    fn tunes_cap(&self, lane: usize) -> bool {
        let item = self.timeline.item;
        let is_in_lots = |&supplier: &usize| item.suppliers[supplier].order_cost > 0.0;
        !(self.has_few_samples() && self.timeline.lanes[lane].suppliers.iter().all(is_in_lots))
    }

    /// Chooses which lanes to use and, if `in_full`, tunes each by a pattern search. The jumps after
    /// the search (no cap, an idle lane, a lane alone) cross plateaus on which it sees no slope.
    pub fn tune(&mut self, in_full: bool, stop: &Stop) {
        let lanes = self.adjustments.len();
        // Counting less of the old stock evens orders out, as a cap would.
        let may_overshoot =
            lanes > 1 || (self.timeline.item.shortage.can_lose() && !self.timeline.perishes);
        let start = |lane: usize| Adjustment {
            cap: may_overshoot.then_some(self.policy.usual_caps[lane]),
            ..Adjustment::default()
        };
        let mut tuner = Tuner::new(self, (0..lanes).map(start).collect(), stop);
        // With several lanes there are more settings than a few samples can tell apart.
        let is_rough = lanes > 1 && self.has_few_samples();
        if in_full {
            for &stride in if is_rough { &[2][..] } else { &[2, 1] } {
                while (0..lanes)
                    .fold(false, |improved, lane| tuner.improve(lane, stride) | improved)
                    && stride == 1
                {}
            }
        }
        for lane in (0..lanes).filter(|&lane| self.tunes_cap(lane)) {
            tuner.vary(lane, |adjustment| adjustment.cap = None);
        }
        let mut uncapped = tuner.best.clone();
        (0..lanes).filter(|&lane| !self.tunes_cap(lane)).for_each(|lane| uncapped[lane].cap = None);
        tuner.challenge(uncapped);
        // The program takes a minimum that mostly expires for stock that lasts.
        if lanes == 1 && self.timeline.perishes {
            tuner.vary(0, |adjustment| adjustment.idle = true);
        }
        // A lane that is best left idle lies on a plateau that small moves do not cross.
        for lane in (0..lanes).filter(|_| lanes > 1) {
            tuner.vary(lane, |adjustment| adjustment.idle = true);
            if is_rough && lane != self.main {
                continue;
            }
            let alone = tuner.challenge(
                (0..lanes)
                    .map(|other| Adjustment { idle: other != lane, ..Adjustment::default() })
                    .collect(),
            );
            if alone && in_full && self.timeline.item.shortage.can_lose() {
                tuner.vary(lane, |adjustment| *adjustment = start(lane));
                while tuner.improve(lane, 1) {}
            }
        }
        // A lane that happens not to order within the look-ahead would still do so after it.
        for lane in (0..lanes).filter(|&lane| lane != self.main) {
            tuner.rest_unless_needed(lane);
        }
        self.adjustments = tuner.best;
    }

    /// The lane's best adjustment for a system that cannot cap an order. That takes a lower level.
    pub fn uncapped(&self, lane: usize, stop: &Stop) -> Adjustment {
        let mut best = self.adjustments.clone();
        if best[lane].cap.take().is_none() {
            return best[lane];
        }
        let mut tuner = Tuner::new(self, best, stop);
        while tuner.improve(lane, 1) {}
        tuner.best[lane]
    }
}

struct Tuner<'a, 'l> {
    ahead: &'a LookAhead<'l>,
    stop: &'a Stop,
    tried: Vec<Vec<Adjustment>>,
    best: Vec<Adjustment>,
    /// Those of `best`.
    costs: Costs,
}

impl<'a, 'l> Tuner<'a, 'l> {
    fn new(ahead: &'a LookAhead<'l>, best: Vec<Adjustment>, stop: &'a Stop) -> Self {
        let costs = ahead.race.borrow_mut().play_all(ahead.run(None, &best));
        Self { ahead, stop, tried: vec![best.clone()], best, costs }
    }

    fn challenge(&mut self, adjustments: Vec<Adjustment>) -> bool {
        if self.tried.contains(&adjustments) {
            return false;
        }
        self.tried.push(adjustments.clone());
        self.take_within(adjustments, -tuning::TIE)
    }

    /// Takes these adjustments if they add less than this share to the cost.
    fn take_within(&mut self, adjustments: Vec<Adjustment>, share: f64) -> bool {
        let (mut race, mut costs) = (self.ahead.race.borrow_mut(), Costs::default());
        let allowed = share * race.mean(&self.costs.objective).abs();
        while !self.stop.is_set() {
            race.advance(self.ahead.run(None, &adjustments), &mut costs);
            let (gap, error) = race.final_gap(&costs, &self.costs);
            let may_win = gap - tuning::CLEAR_LOSS * error < allowed;
            if !may_win {
                break;
            } else if race.is_over(&costs) {
                (self.best, self.costs) = (adjustments, costs);
                return true;
            }
        }
        false
    }

    fn rest_unless_needed(&mut self, lane: usize) {
        let mut idle = self.best.clone();
        if !std::mem::replace(&mut idle[lane].idle, true) {
            self.take_within(idle, tuning::LEAST_GAIN_OF_A_LANE);
        }
    }

    fn vary(&mut self, lane: usize, change: impl Fn(&mut Adjustment)) -> bool {
        let mut adjustments = self.best.clone();
        change(&mut adjustments[lane]);
        self.challenge(adjustments)
    }

    fn improve(&mut self, lane: usize, stride: i32) -> bool {
        let mut improved = false;
        // A higher level makes up for a tighter cap, so the valley runs along the diagonal.
        let directions: &[(i32, i32, i32)] = match stride {
            _ if !self.ahead.tunes_cap(lane) => &[(-1, 0, 0)],
            1 => &[(-1, 0, 0), (0, -1, 0), (1, -1, 0)],
            _ => &[(-1, 0, 0), (0, -1, 0)],
        };
        // So does a lower level for counting less of the old stock.
        let tunes_ages = self.ahead.timeline.perishes && stride == 1;
        let by_age = if tunes_ages { &[(0, 0, 1), (-1, 0, 1)][..] } else { &[] };
        for &(offset, cap, ageing) in directions.iter().chain(by_age) {
            for sign in [1, -1] {
                let mut length = sign * stride;
                let shift = |length: i32| {
                    move |adjustment: &mut Adjustment| {
                        adjustment.offset += offset * length;
                        adjustment.ageing += ageing * length;
                        adjustment.cap = adjustment.cap.map(|was| was + cap * length);
                    }
                };
                let mut moves = 0;
                while self.tried.len() < tuning::MOST_TUNING_RUNS_PER_LANE * self.best.len()
                    && moves < tuning::MOST_MOVES_IN_ONE_DIRECTION
                    && self.vary(lane, shift(length))
                {
                    moves += 1;
                    length *= if moves > 1 { 2 } else { 1 };
                }
                if moves > 0 {
                    improved = true;
                    break;
                }
            }
        }
        improved
    }
}
