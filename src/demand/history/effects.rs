//! What events and prices do to demand. Time is cut into short blocks, and a period is compared only
//! with others of its block and the two beside it, so that a change of level is not taken for an effect.

use std::collections::BTreeMap;
use std::ops::Range;

use statrs::function::gamma::ln_gamma;

use super::pattern::{Pattern, Series};

/// Two blocks are about a quarter of weeks, or four weeks of days.
const BLOCK: usize = 7;
const DAILY_BLOCK: usize = 14;
/// Each block is in two pairs, so each pair counts half.
const PAIR_WEIGHT: f64 = 0.5;
/// An event's effect on an item is either close to what is expected of it, or anything. These are
/// the shapes of the two gamma laws, and the chance of the second.
const CLOSE_SHAPE: f64 = 100.0;
const LOOSE_SHAPE: f64 = 1.0;
const LOOSE_CHANCE: f64 = 0.2;
/// No item counts for more than this many Poisson sales in what its group expects of an event.
const MOST_SAY: f64 = 30.0;
/// The variance of elasticities: between groups, and between the items of one.
const GROUP_VARIANCE: f64 = 0.5;
const ITEM_VARIANCE: f64 = 0.5;
/// Errors run in streaks as prices do, so a change of price tells less than its periods suggest.
const PRICE_EVIDENCE: f64 = 0.5;
/// A higher price never sells more, and studies of retail find few elasticities past this.
const STRONGEST_ELASTICITY: f64 = -6.0;
/// The longest step of Newton's method, which overshoots on an exponential.
const LONGEST_STEP: f64 = 1.5;

/// An event's sales and what would have sold without it, scaled to weigh as Poisson counts.
#[derive(Clone, Copy, Default)]
struct Tally {
    sales: f64,
    expected: f64,
}

impl Tally {
    /// The event's mean factor, given these sales and that it was thought to be about `centre`.
    fn factor(self, centre: f64) -> f64 {
        let (sales, expected) = (self.sales, self.expected * centre);
        let evidence = |shape: f64| {
            shape * shape.ln() - ln_gamma(shape) + ln_gamma(shape + sales)
                - (shape + sales) * (shape + expected).ln()
        };
        let odds = (evidence(CLOSE_SHAPE) - evidence(LOOSE_SHAPE)).exp();
        let loose = LOOSE_CHANCE / (LOOSE_CHANCE + (1.0 - LOOSE_CHANCE) * odds);
        let mean = |shape: f64| (shape + sales) / (shape + expected);
        centre * (loose * mean(LOOSE_SHAPE) + (1.0 - loose) * mean(CLOSE_SHAPE))
    }

    /// What the other items hear of it.
    fn say(self) -> Self {
        let share = MOST_SAY / (MOST_SAY + self.expected);
        Self { sales: share * self.sales, expected: share * self.expected }
    }
}

/// An estimate of an elasticity. A precision of 0 is no estimate.
#[derive(Clone, Copy, Default)]
struct Slope {
    value: f64,
    precision: f64,
}

impl Slope {
    /// Its weight in its group's elasticity.
    fn say(self) -> f64 {
        self.precision / (1.0 + self.precision * ITEM_VARIANCE)
    }
}

/// One item's demand and factors in each past period; both are 0 where demand is unknown.
struct Blocks {
    length: usize,
    demand: Vec<f64>,
    factors: Vec<f64>,
    /// The sums of the two over each block, the latest first.
    totals: Vec<(f64, f64)>,
    /// The variance of demand over its mean.
    dispersion: f64,
}

impl Blocks {
    fn new(series: &Series) -> Self {
        let past = series.past;
        let length = if past.season.length() == 7 { DAILY_BLOCK } else { BLOCK };
        let (demand, mut factors) = (vec![0.0; past.sales.len()], series.factors());
        factors[..series.start].fill(0.0);
        let mut this = Self { length, demand, factors, totals: Vec::new(), dispersion: 0.0 };
        let (mut squares, mut expected) = (0.0, 0.0);
        for block in 0..past.sales.len().div_ceil(length) {
            let periods = this.periods(block);
            let stocked = periods.clone().filter(|&t| past.in_stock[t]);
            let level = ratio(sum(stocked.map(|t| (past.sales[t], this.factors[t]))));
            for t in periods.clone() {
                match series.demand(t, level * this.factors[t]) {
                    Some(demand) if this.factors[t] > 0.0 => this.demand[t] = demand,
                    _ => this.factors[t] = 0.0,
                }
            }
            let total = sum(periods.clone().map(|t| (this.demand[t], this.factors[t])));
            for t in periods {
                let mean = ratio(total) * this.factors[t];
                squares += (this.demand[t] - mean).powi(2);
                expected += mean * (1.0 - ratio((mean, total.0)));
            }
            this.totals.push(total);
        }
        // Sales that are steadier than this only show rounding.
        let least = 1e-4 * ratio(sum(this.totals.iter().copied())) + 1e-12;
        Self { dispersion: ratio((squares, expected)).max(least), ..this }
    }

    fn periods(&self, block: usize) -> Range<usize> {
        let end = self.demand.len() - block * self.length;
        end.saturating_sub(self.length)..end
    }

    /// Each block with its neighbour, and the first and the last alone.
    fn pairs(&self) -> impl Iterator<Item = Range<usize>> {
        let count = self.totals.len();
        (0..=count).map(move |block| block.saturating_sub(1)..(block + 1).min(count))
    }

    /// Mantel and Haenszel's two sums. `factor` is what the event has been given so far.
    fn tally(&self, periods: &[usize], factor: f64) -> Tally {
        let mut during = vec![(0.0, 0.0); self.totals.len()];
        for &t in periods.iter().take_while(|&&t| t < self.demand.len()) {
            let block = &mut during[(self.demand.len() - 1 - t) / self.length];
            *block = (block.0 + self.demand[t], block.1 + self.factors[t]);
        }
        let mut tally = Tally::default();
        for pair in self.pairs() {
            let (sales, lifted) = sum(during[pair.clone()].iter().copied());
            let (all_sales, all_exposure) = sum(self.totals[pair].iter().copied());
            let (inside, outside) = (lifted / factor, all_exposure - lifted);
            if inside > 0.0 && outside > 1e-9 * all_exposure {
                let weight = PAIR_WEIGHT / (inside + outside) / self.dispersion;
                tally.sales += weight * sales * outside;
                tally.expected += weight * (all_sales - sales).max(0.0) * inside;
            }
        }
        tally
    }

    /// A step of Newton's method from `elasticity`, in a Poisson regression with a level a pair.
    fn slope(&self, log_prices: &[f64], elasticity: f64) -> Slope {
        let (mut score, mut information) = (0.0, 0.0);
        let log_price = |t: usize| log_prices[t.min(log_prices.len() - 1)];
        for pair in self.pairs().filter(|pair| !pair.is_empty()) {
            let periods = self.periods(pair.end - 1).start..self.periods(pair.start).end;
            let total = sum(self.totals[pair].iter().copied());
            let weighted = periods.clone().map(|t| self.factors[t] * log_price(t));
            let (centre, level) = (ratio((weighted.sum(), total.1)), ratio(total));
            for t in periods {
                let (change, mean) = (log_price(t) - centre, level * self.factors[t]);
                score += PAIR_WEIGHT * change * (self.demand[t] - mean);
                information += PAIR_WEIGHT * change * change * mean;
            }
        }
        let precision = PRICE_EVIDENCE * information / self.dispersion;
        if precision < 1e-9 {
            return Slope::default();
        }
        let step = (score / information).clamp(-LONGEST_STEP, LONGEST_STEP.max(-elasticity));
        Slope { value: elasticity + step, precision }
    }
}

fn sum(pairs: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    pairs.fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1))
}

fn ratio((above, below): (f64, f64)) -> f64 {
    if below > 0.0 { above / below } else { 0.0 }
}

/// Improves the effects that were not given. Each is drawn towards what the other items show.
pub(super) fn learn(all: &mut [Series]) {
    learn_elasticities(all);
    learn_events(all);
}

fn learn_elasticities(all: &mut [Series]) {
    let own = |series: &Series| match &series.past.prices {
        prices if prices.iter().all(|&price| price == prices[0]) => Slope::default(),
        _ => Blocks::new(series).slope(
            &series.pattern.log_prices(series.past),
            series.pattern.price_elasticity.unwrap_or(Pattern::USUAL_ELASTICITY),
        ),
    };
    let slopes: Vec<_> = all.iter().map(own).collect();
    let group = sum(slopes.iter().map(|slope| (slope.say() * slope.value, slope.say())));
    for (series, own) in all.iter_mut().zip(slopes) {
        if series.past.price_elasticity.is_some() || series.past.prices.is_empty() || group.1 == 0.0
        {
            continue;
        }
        let known = 1.0 / GROUP_VARIANCE + group.1 - own.say();
        let others = group.0 - own.say() * own.value;
        let centre = (Pattern::USUAL_ELASTICITY / GROUP_VARIANCE + others) / known;
        let trust = own.precision / (own.precision + 1.0 / (ITEM_VARIANCE + 1.0 / known));
        let elasticity = centre + trust * (own.value - centre);
        series.pattern.price_elasticity = Some(elasticity.clamp(STRONGEST_ELASTICITY, 0.0));
    }
}

fn learn_events(all: &mut [Series]) {
    let tallies: Vec<_> = all.iter().map(tally_events).collect();
    let mut groups: BTreeMap<&str, Tally> = BTreeMap::new();
    for (series, tallies) in all.iter().zip(&tallies) {
        for (event, own) in series.past.events.iter().zip(tallies) {
            let group = groups.entry(&event.name).or_default();
            group.sales += own.say().sales;
            group.expected += own.say().expected;
        }
    }
    for (series, tallies) in all.iter_mut().zip(tallies) {
        let events = series.past.events.iter().zip(&mut series.pattern.event_factors);
        for ((event, factor), own) in events.zip(tallies) {
            let group = groups[event.name.as_str()];
            if event.factor.is_none() && group.sales + group.expected > 0.0 {
                let others = Tally {
                    sales: (group.sales - own.say().sales).max(0.0),
                    expected: (group.expected - own.say().expected).max(0.0),
                };
                *factor = Some(own.factor(others.factor(1.0)).clamp(1e-3, 1e3));
            }
        }
    }
}

/// Each event is judged with those before it corrected, or two that coincide would both take the
/// whole effect.
fn tally_events(series: &Series) -> Vec<Tally> {
    if series.past.events.is_empty() {
        return Vec::new();
    }
    let mut blocks = Blocks::new(series);
    let mut tallies = Vec::with_capacity(series.past.events.len());
    for (event, factor) in series.past.events.iter().zip(&series.pattern.event_factors) {
        let tally = blocks.tally(&event.periods, factor.unwrap_or(1.0).max(1e-6));
        if event.factor.is_none() && factor.is_none() {
            let (change, end) = (tally.factor(1.0), blocks.demand.len());
            for &t in event.periods.iter().take_while(|&&t| t < end) {
                blocks.totals[(end - 1 - t) / blocks.length].1 +=
                    (change - 1.0) * blocks.factors[t];
                blocks.factors[t] *= change;
            }
        }
        tallies.push(tally);
    }
    tallies
}
