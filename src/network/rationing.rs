//! Who gets what in a later period in which the warehouse is short.
//!
//! Stock must last for a stretch of periods, until more comes. For each of a few prices, a ladder
//! gives the position up to which a step is worth that much to a store over the stretch. The price
//! rises until the stores' claims fit the supply. Each then gets its claim, or its wish if that is
//! less, so that stock stays back for the stores that will need it more.

use std::ops::Range;

use super::chain::{Chain, shortage_price};
use super::route::Sizes;
use super::site::Site;
use super::store::Claim;
use super::tuning;
use crate::simd::{max, min};

/// Nothing, the floors, falling prices, and no limit.
const RUNGS: usize = 16;
const PRICES: usize = RUNGS - 3;
/// The position of the last rung. No supply reaches it.
const ENDLESS: f32 = 1e30;
/// A supply that every other rung fits.
pub const AMPLE: f64 = 1e29;

/// A stretch of periods that the warehouse's stock may have to last for.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub last: usize,
    /// What the stores draw after the first period, on average.
    pub later_draws: f64,
    /// With this much to spare, nothing need stay back.
    pub margin: f64,
}

/// For one period.
pub struct Ladder {
    pub stretches: Vec<Stretch>,
    /// By claim: positions by stretch and rung.
    positions: Vec<[f32; RUNGS * tuning::MOST_STRETCHES]>,
}

/// A place's side of a stretch.
pub struct Need<'a> {
    pub site: &'a Site,
    pub now: usize,
    /// The periods that its shipments in the stretch must serve.
    pub served: Range<usize>,
    /// The end of those that its first shipment answers for.
    pub first_end: usize,
    pub keeping: f64,
    floor: f64,
}

/// The demand that is passed with this chance, by a logistic law with a count's skewness.
pub fn passed_with(chance: f64, (mean, deviation): (f64, f64)) -> f64 {
    if deviation <= 0.0 || mean <= 0.0 {
        return mean;
    }
    let skewness = (2.0 * deviation / mean - deviation.recip()).clamp(0.0, tuning::MOST_SKEWNESS);
    let score = tuning::LOGISTIC_SCALE * (chance.max(1e-9).recip() - 1.0).max(1e-9).ln();
    let score = score.max(-3.0 / skewness);
    (mean + deviation * (score + skewness * (score * score - 1.0) / 6.0)).max(0.0)
}

impl Need<'_> {
    /// What a step of unmet demand costs once, and in each period.
    pub fn prices(&self) -> (f64, f64) {
        let each = self.site.item.costs.backorder * self.site.item.shortage.backorder_share();
        (shortage_price(self.site) - each, each)
    }

    /// The position at which one more step is worth `price`.
    fn position_at(&self, price: f64) -> f64 {
        let ((once, each), length) = (self.prices(), self.served.len());
        let holding = self.keeping * (self.first_end - self.served.start) as f64;
        // A step that is missed so many periods before the end is missed in all of them.
        let fewest = if each > 0.0 { ((price - once) / each).max(0.0) as usize } else { 0 };
        let position = |early: usize| {
            let chance = (price + holding) / (once + each * (early + 1) as f64 + holding);
            let moments = self.site.moments(self.now..self.served.end - early);
            if chance < 1.0 { passed_with(chance, moments) } else { -f64::from(ENDLESS) }
        };
        let [first, second] =
            [fewest, fewest.saturating_mul(2).saturating_add(1)].map(|early| early.min(length - 1));
        if each > 0.0 && second > first {
            position(first).max(position(second))
        } else {
            position(first)
        }
    }

    fn fill(&self, prices: &[f64; PRICES], sizes: Sizes, rungs: &mut [f32]) {
        let receipts = self.site.received(self.served.start + 1..self.served.end);
        // Claims are rounded to the nearest pack, and a floor is to be rounded up.
        let mut position =
            self.floor + self.site.moments(self.first_end..self.served.end).0 + sizes.pack / 2.0;
        rungs[1] = position.max(-f64::from(ENDLESS)) as f32;
        for (rung, &price) in rungs[2..].iter_mut().zip(prices) {
            position = position.max(self.position_at(price) - receipts);
            *rung = position as f32;
        }
    }
}

impl Chain {
    /// The last periods of the stretches that start in `now`: each is just before a delivery.
    pub fn stretch_ends(&self, now: usize) -> Vec<usize> {
        let (depot, suppliers) = (&self.depot, 0..self.depot.item.suppliers.len());
        let later = suppliers.clone().filter_map(|own| depot.delivery(own, now + 1));
        let refill = later.map(|delivery| delivery.usual).min().unwrap_or(usize::MAX);
        let last = refill.min(self.horizon.played) - 1;
        let mut between: Vec<_> =
            (now + 1..last).map(|end| (depot.received(end + 1..end + 2), end)).collect();
        between.retain(|(received, _)| *received > 0.0);
        between.sort_by(|a, b| b.0.total_cmp(&a.0));
        let placed = (0..=now)
            .flat_map(|day| suppliers.clone().filter_map(move |own| depot.delivery(own, day)));
        let placed = placed
            .filter(|delivery| delivery.ordered <= now)
            .map(|own| own.usual.saturating_sub(1));
        let mut ends = vec![now];
        for end in [last].into_iter().chain(between.into_iter().map(|(_, end)| end)).chain(placed) {
            if ends.len() < tuning::MOST_STRETCHES
                && (now..=last).contains(&end)
                && !ends.contains(&end)
            {
                ends.push(end);
            }
        }
        ends.sort_unstable();
        ends
    }

    /// `None` if the claim gets nothing in the stretch.
    pub fn need(&self, claim: usize, now: usize, last: usize) -> Option<Need<'_>> {
        let Some(store) = self.stores.get(claim) else {
            let (site, rules) = (&self.depot, &self.depot.item.rules);
            let target =
                rules.cycle_service_level.into_iter().chain(rules.fill_rate).reduce(f64::max);
            let floor = target
                .map_or(f64::MIN, |target| passed_with(1.0 - target, site.moments(now..now + 1)));
            return Some(Need {
                site,
                now,
                served: now..last + 1,
                first_end: now + 1,
                keeping: 0.0,
                floor,
            });
        };
        let site = &store.site;
        let first = store.turns.get(now)?.delivery.filter(|first| first.ordered <= last)?;
        let own = &site.reorders[store.turns.get(first.ordered)?.own?];
        let served = first.usual..store.covered_until(last);
        let first_end =
            store.covered_until(first.ordered).clamp(served.start, served.end.max(served.start));
        let floor = own.usual.floor + site.moments(now..first.ordered).0;
        (!served.is_empty()).then_some(Need {
            site,
            now,
            served,
            first_end,
            keeping: store.relieved.holding,
            floor,
        })
    }

    pub fn ladder(&self, now: usize) -> Ladder {
        let mut rungs = [-ENDLESS; RUNGS * tuning::MOST_STRETCHES];
        rungs.iter_mut().skip(RUNGS - 1).step_by(RUNGS).for_each(|top| *top = ENDLESS);
        let mut positions = vec![rungs; self.claims.len()];
        let mut stretch = |(index, last): (usize, usize)| {
            let needs: Vec<_> =
                (0..self.claims.len()).map(|claim| self.need(claim, now, last)).collect();
            let worth = |need: &Need| need.prices().0 + need.prices().1 * need.served.len() as f64;
            let highest = needs.iter().flatten().map(worth).fold(1e-300, f64::max);
            let keeping =
                self.stores.iter().map(|store| store.relieved.holding).fold(highest, f64::min);
            let range =
                (highest / (tuning::LOWEST_PRICE * keeping)).min(tuning::WIDEST_PRICE_RANGE);
            let prices = std::array::from_fn(|rung| {
                highest / range.powf((rung as f64 + 0.5) / PRICES as f64)
            });
            let mut margin = 0.0;
            for ((need, own), claim) in needs.iter().zip(&mut positions).zip(&self.claims) {
                let Some(need) = need else { continue };
                need.fill(&prices, claim.sizes, &mut own[index * RUNGS..][..RUNGS - 1]);
                margin += tuning::AMPLE_DEVIATIONS * need.site.moments(now..need.served.end).1;
            }
            Stretch { last, later_draws: self.draws.mean(now + 1..last + 1), margin }
        };
        let stretches = self.stretch_ends(now).into_iter().enumerate().map(&mut stretch).collect();
        Ladder { stretches, positions }
    }
}

/// What each path has to share out.
pub struct Supply {
    /// At hand now.
    pub stock: Vec<f64>,
    /// That, and what arrives within the path's stretch.
    pub in_stretch: Vec<f64>,
    pub stretch: Vec<u32>,
}

/// The sums over all claims at one rung, on each path.
#[derive(Clone)]
struct Totals {
    claimed: Vec<f64>,
    shipped: Vec<f64>,
}

#[inline(always)]
fn claimed(sizes: Sizes, up_to: f32, position: f64) -> f64 {
    let steps = sizes.down(f64::from(up_to) - position + sizes.pack / 2.0);
    if 2.0 * steps < sizes.least { 0.0 } else { max(steps, sizes.least) }
}

impl Ladder {
    #[inline(always)]
    fn read(&self, claim: usize, rungs: &[u32], step: u32, positions: &mut [f32]) {
        let own = &self.positions[claim];
        for (position, rung) in positions.iter_mut().zip(rungs) {
            *position = own[(rung + step) as usize % own.len()];
        }
    }

    /// Sets what each claim is granted. Together that is never more than the stock.
    #[inline(always)]
    pub fn ration(&self, claims: &mut [Claim], supply: &Supply) {
        let paths = supply.stock.len();
        let mut rungs: Vec<_> =
            supply.stretch.iter().map(|stretch| stretch * RUNGS as u32).collect();
        let mut fits = Totals { claimed: vec![0.0; paths], shipped: vec![0.0; paths] };
        let (mut tried, mut above) = (fits.clone(), fits.clone());
        let (mut low, mut high) = (vec![0.0; paths], vec![0.0; paths]);
        for step in [8, 4, 2, 1] {
            tried.claimed.fill(0.0);
            tried.shipped.fill(0.0);
            for (index, claim) in claims.iter().enumerate() {
                self.read(index, &rungs, step, &mut high);
                let (sums, sizes) = (tried.claimed.iter_mut().zip(&mut tried.shipped), claim.sizes);
                for ((all, shipped), ((&up_to, &position), &wish)) in
                    sums.zip(high.iter().zip(&claim.position).zip(&claim.wish))
                {
                    let steps = claimed(sizes, up_to, position);
                    (*all, *shipped) = (*all + steps, *shipped + min(steps, wish));
                }
            }
            let (stock, in_stretch, rungs) =
                (&supply.stock[..paths], &supply.in_stretch[..paths], &mut rungs[..paths]);
            let [all, shipped] = [&tried.claimed[..paths], &tried.shipped[..paths]];
            let [fit_all, fit_shipped] = [&mut fits.claimed[..paths], &mut fits.shipped[..paths]];
            let [over_all, over_shipped] =
                [&mut above.claimed[..paths], &mut above.shipped[..paths]];
            for path in 0..paths {
                let is_in = (shipped[path] <= stock[path]) & (all[path] <= in_stretch[path]);
                let pick = |taken: f64, other: f64| if is_in { taken } else { other };
                rungs[path] += step * u32::from(is_in);
                (fit_all[path], fit_shipped[path]) =
                    (pick(all[path], fit_all[path]), pick(shipped[path], fit_shipped[path]));
                (over_all[path], over_shipped[path]) =
                    (pick(over_all[path], all[path]), pick(over_shipped[path], shipped[path]));
            }
        }

        // Between the two rungs all claims move alike, and what rounding leaves goes to the next.
        let share = |room: f64, low: f64, high: f64| {
            if high < AMPLE && high > room { (room - low) / (high - low) } else { 1.0 }
        };
        let shares = |room: &[f64], low: &[f64], high: &[f64]| -> Vec<f64> {
            room.iter()
                .zip(low)
                .zip(high)
                .map(|((&room, &low), &high)| share(room, low, high))
                .collect()
        };
        let of_stock = shares(&supply.stock, &fits.shipped, &above.shipped);
        let of_stretch = shares(&supply.in_stretch, &fits.claimed, &above.claimed);
        let (spare, carried) = (&mut tried.shipped[..paths], &mut tried.claimed[..paths]);
        (0..paths).for_each(|path| {
            (spare[path], carried[path]) = (supply.stock[path] - fits.shipped[path], 0.0)
        });
        for (index, claim) in claims.iter_mut().enumerate() {
            self.read(index, &rungs, 0, &mut low);
            self.read(index, &rungs, 1, &mut high);
            let (sizes, granted) = (claim.sizes, &mut claim.granted[..paths]);
            let (position, wish, low, high) =
                (&claim.position[..paths], &claim.wish[..paths], &low[..paths], &high[..paths]);
            for path in 0..paths {
                let [low, high] = [
                    claimed(sizes, low[path], position[path]),
                    claimed(sizes, high[path], position[path]),
                ];
                let [least, most] = [min(low, wish[path]), min(high, wish[path])];
                let fair = min(
                    least + of_stock[path] * (most - least),
                    low + of_stretch[path] * (high - low),
                );
                let nearest =
                    sizes.down(min(fair + carried[path] + sizes.pack / 2.0, least + spare[path]));
                let steps =
                    max(min(if nearest < sizes.least { 0.0 } else { nearest }, most), least);
                granted[path] = steps;
                carried[path] += fair - steps;
                spare[path] -= steps - least;
            }
        }
    }
}
