//! The parts of a rollout that differ for goods that expire: deliveries keep their expiry, and a
//! position counts only the stock that is expected to be sold.

use super::Parabola;
use super::tails::Tails;
use crate::demand::Moments;
use crate::inventory::{Item, Stocks};
use crate::order::horizon::timeline::Timeline;
use crate::order::tuning;
use crate::simd::{max, min};

/// Each path's goods on their way.
struct Delivery {
    arrival: usize,
    expiry: usize,
    quantities: Vec<f64>,
}

/// Which of the stock that will expire a position leaves out, beside what goes before the window ends.
#[derive(Clone, Copy)]
pub enum LaterWaste {
    /// This share of what expires before the order would. That stock shields the order from waste.
    Share(f64),
    /// None, but all of it is worked out.
    Priced,
}

/// For [`LaterWaste::Share`], after so many steps of tuning. Where the newest sells first, old stock
/// is hardly cover at all.
pub fn later_share(item: &Item, steps: i32) -> f64 {
    let (usual, step) = tuning::LATER_WASTE;
    (usual + (1.0 - usual) * item.newest_first_share() + step * f64::from(steps)).clamp(0.0, 1.0)
}

pub struct Ageing<'a> {
    timeline: &'a Timeline<'a>,
    /// The open orders as (arrival, expiry, steps), by arrival.
    open: Vec<(usize, usize, f64)>,
    on_the_way: Vec<Delivery>,
    /// Kept to spare their allocations.
    spare: Vec<Vec<f64>>,
    expiries: Vec<usize>,
    /// The variance of demand before each held period, and of them all.
    variance_before: Vec<f64>,
    ones: Vec<f64>,
    view: View,
}

/// What each path expects at a review, as it looks ahead period by period.
struct View {
    /// Net stock and the deliveries so far.
    supply: Vec<f64>,
    /// The deliveries that have expired so far.
    delivered: Vec<f64>,
    lost: Vec<f64>,
    /// `lost` as it was at the last delivery.
    lost_earlier: Vec<f64>,
    wasted: Vec<f64>,
    /// `wasted` as it was when the order arrived, and before the window's last period.
    wasted_by_arrival: Vec<f64>,
    wasted_in_window: Vec<f64>,
}

impl<'a> Ageing<'a> {
    pub fn new(timeline: &'a Timeline<'a>) -> Self {
        let (item, width) = (timeline.item, timeline.paths().width());
        let orders = item.stock.open_orders.iter();
        let mut open: Vec<_> = orders
            .filter_map(|order| Some((order.arrives_in, item.expiry_of(order)?, order.quantity)))
            .collect();
        open.sort_by_key(|&(arrival, expiry, _)| (arrival, expiry));
        let mut variance_before = vec![0.0];
        for period in 0..item.demand.laps().held {
            variance_before.push(variance_before[period] + item.demand.moments(period).variance);
        }
        let row = || vec![0.0; width];
        let view = View {
            supply: row(),
            delivered: row(),
            lost: row(),
            lost_earlier: row(),
            wasted: row(),
            wasted_by_arrival: row(),
            wasted_in_window: row(),
        };
        let (on_the_way, spare, expiries) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            timeline,
            open,
            on_the_way,
            spare,
            expiries,
            variance_before,
            ones: vec![1.0; width],
            view,
        }
    }

    pub fn restart(&mut self) {
        self.spare.extend(self.on_the_way.drain(..).map(|delivery| delivery.quantities));
    }

    /// Sends each path's quantity on its way from this review.
    #[inline(always)]
    pub fn dispatch(&mut self, stocks: &mut Stocks, lane: usize, index: usize, quantities: &[f64]) {
        let (timeline, own) = (self.timeline, &self.timeline.lanes[lane]);
        let (review, drawn) = (&own.reviews[index], timeline.drawn_arrivals(lane, index));
        let life = timeline.item.life_from(&timeline.item.suppliers[own.suppliers[0]]).unwrap_or(1);
        for arrival in review.arrival.earliest..=review.arrival.latest {
            let mut expiry = arrival + life - 1;
            if own.handover.is_some_and(|last| index > last)
                && expiry >= timeline.item.demand.periods()
            {
                expiry = expiry.next_multiple_of((life / tuning::AGES_OF_LATER_ORDERS).max(1));
            }
            let is_same = |other: &Delivery| (other.arrival, other.expiry) == (arrival, expiry);
            let at = self.on_the_way.iter().position(is_same).unwrap_or_else(|| {
                let mut quantities = self.spare.pop().unwrap_or_else(|| self.ones.clone());
                quantities.fill(0.0);
                self.on_the_way.push(Delivery { arrival, expiry, quantities });
                self.on_the_way.len() - 1
            });
            let due = self.on_the_way[at].quantities.iter_mut().zip(quantities);
            match drawn {
                None => due.for_each(|(due, quantity)| *due += quantity),
                Some(drawn) => due.zip(drawn).for_each(|((due, &quantity), &own)| {
                    *due += if own == arrival as u32 { quantity } else { 0.0 };
                }),
            }
        }
        self.unload(stocks, review.period);
    }

    /// The period's open orders and deliveries.
    #[inline(always)]
    pub fn receive(&mut self, stocks: &mut Stocks, period: usize) {
        let first = self.open.partition_point(|order| order.0 < period);
        for &(_, expiry, quantity) in
            self.open[first..].iter().take_while(|order| order.0 == period)
        {
            stocks.receive_lot(std::iter::repeat(quantity), expiry);
        }
        self.unload(stocks, period);
    }

    #[inline(always)]
    fn unload(&mut self, stocks: &mut Stocks, period: usize) {
        while let Some(at) = self.on_the_way.iter().position(|own| own.arrival == period) {
            let Delivery { expiry, quantities, .. } = self.on_the_way.remove(at);
            stocks.receive_lot(quantities.iter().copied(), expiry);
            self.spare.push(quantities);
        }
    }

    /// As the position of goods that keep, less the waste that is expected.
    #[inline(always)]
    pub fn find_position(
        &mut self,
        stocks: &Stocks,
        (lane, index): (usize, usize),
        later: LaterWaste,
        position: &mut [f64],
    ) {
        let Some(ages) = stocks.ages() else { return };
        let (timeline, own) = (self.timeline, &self.timeline.lanes[lane]);
        let (item, review, view) = (timeline.item, &own.reviews[index], &mut self.view);
        let (now, first, last) = (review.period, review.arrival.earliest, review.arrival.latest);
        let arrival = review.arrival.mean().round() as usize;
        let next =
            own.after(index).map_or(timeline.end, |next| next.arrival.mean().round() as usize);
        let own_expiry = arrival + own.life.unwrap_or(0).max(1) - 1;
        let window_last = next.max(arrival + 1).min(own_expiry + 1) - 1;
        let (share, until) = match later {
            LaterWaste::Share(share) => {
                (share, if share == 0.0 { window_last } else { own_expiry })
            }
            LaterWaste::Priced => (0.0, if timeline.ends() { timeline.end } else { usize::MAX }),
        };
        let levels = own.groups_at(index).map_or(&self.ones, |groups| &groups.levels);
        let open = || self.open.iter().filter(|order| order.0 > now && order.0 <= last);
        let coming = || self.on_the_way.iter().filter(|delivery| delivery.arrival <= last);

        self.expiries.clear();
        self.expiries.extend(ages.expiring_by().map(|(expiry, _)| expiry));
        self.expiries.extend(open().map(|order| order.1).chain(coming().map(|own| own.expiry)));
        self.expiries.retain(|&expiry| expiry < until);
        self.expiries.sort_unstable();
        self.expiries.dedup();
        view.supply.copy_from_slice(stocks.net());
        for row in [&mut view.delivered, &mut view.lost, &mut view.lost_earlier, &mut view.wasted] {
            row.fill(0.0);
        }
        let demand = |periods: std::ops::Range<usize>| {
            let before = |period| item.demand.laps().total_before(period, &self.variance_before);
            let variance = max(before(periods.end) - before(periods.start), 0.0);
            Moments { mean: item.demand.mean(periods), variance, high: 0.0 }
        };
        let (oldest, lost_share) =
            (1.0 - item.newest_first_share(), 1.0 - item.shortage.backorder_share());
        let (mut period, mut expiries) = (now, self.expiries.iter().copied().peekable());
        let (mut is_arrived, mut is_past_window) = (false, false);
        loop {
            if period >= last {
                period = expiries.peek().copied().unwrap_or(usize::MAX);
            }
            if period >= arrival && !std::mem::replace(&mut is_arrived, true) {
                view.wasted_by_arrival.copy_from_slice(&view.wasted);
            }
            if period >= window_last && !std::mem::replace(&mut is_past_window, true) {
                view.wasted_in_window.copy_from_slice(&view.wasted);
            }
            if period == usize::MAX {
                break;
            }
            if lost_share > 0.0 && period < first {
                let own = Parabola::new(demand(period..period + 1));
                view.lose(own, item.demand.mean(now..period), lost_share, levels);
            }
            if expiries.next_if_eq(&period).is_some() {
                let certain = open().filter(|order| order.1 == period).map(|order| order.2);
                add(
                    &mut view.delivered,
                    certain.sum(),
                    coming().filter(|own| own.expiry == period),
                );
                let held = ages.expiring_by().take_while(|(expiry, _)| *expiry <= period).last();
                let (whole, early) = (demand(now..period + 1), demand(now..first.min(period + 1)));
                // Until the order is there, those who take the newest have only this stock.
                let thinned = |kept: Moments| {
                    let (mean, variance) = (whole.mean - kept.mean, whole.variance - kept.variance);
                    let variance = oldest * (oldest * variance + (1.0 - oldest) * mean);
                    Parabola::new(Moments {
                        mean: kept.mean + oldest * mean,
                        variance: kept.variance + variance,
                        high: 0.0,
                    })
                };
                let draws = [thinned(demand(now..now)), thinned(early)];
                view.waste(held.map(|(_, row)| row), &self.ones, draws, levels);
            }
            period += 1;
            if period <= last {
                let certain: f64 =
                    open().filter(|order| order.0 == period).map(|order| order.2).sum();
                let mut due = coming().filter(|own| own.arrival == period).peekable();
                if certain > 0.0 || due.peek().is_some() {
                    add(&mut view.supply, certain, due);
                    view.lost_earlier.copy_from_slice(&view.lost);
                }
            }
        }
        let waste = view.wasted_in_window.iter().zip(&view.wasted);
        for (((position, supply), lost), (early, all)) in
            position.iter_mut().zip(&view.supply).zip(&view.lost).zip(waste)
        {
            *position = supply + lost - early - share * (all - early);
        }
    }

    /// After a position was found with [`LaterWaste::Priced`]: adds what the program's values leave
    /// out, which is the waste from the order's arrival on.
    pub fn charge_later_waste(&self, lane: usize, discount: f64, money: &mut [f64]) {
        let (view, timeline) = (&self.view, self.timeline);
        let (price, replacement) = (timeline.item.waste_cost(), timeline.replacement_price(lane));
        let stages = view.wasted_by_arrival.iter().zip(&view.wasted_in_window).zip(&view.wasted);
        for (money, ((played, early), all)) in money.iter_mut().zip(stages) {
            *money += discount * (price * (early - played) + replacement * (all - early));
        }
    }

    /// Takes the luck of the period's demand out of its waste and holding, where its law is known.
    /// The mean stays as it is. `prices` are those of a step wasted, and of one that is left.
    #[inline(always)]
    pub fn even_out(
        &self,
        stocks: &Stocks,
        tails: &Tails,
        period: usize,
        prices: [f64; 2],
        money: &mut [f64],
    ) {
        let (unmet, demand) = (tails.unmet(period), self.timeline.paths().row(period));
        let (mean, newest) = (unmet(0.0), self.timeline.item.newest_first_share());
        let luck = |stock: f64, demand: f64| unmet(stock) - mean + min(stock, demand);
        let mut rows = stocks.ages().into_iter().flat_map(|ages| ages.expiring_by());
        let expiring = rows.next().filter(|(expiry, _)| *expiry <= period).map(|(_, row)| row);
        let wasted = if expiring.is_some() { prices[0] - prices[1] } else { 0.0 };
        let all = stocks.net().iter().zip(demand).zip(expiring.unwrap_or(demand));
        for (money, ((&net, &demand), &expiring)) in money.iter_mut().zip(all) {
            let stock = max(net, 0.0);
            *money += (prices[1] + wasted * newest) * luck(stock, demand);
            if wasted != 0.0 && newest < 1.0 {
                *money += wasted * (1.0 - newest) * luck(expiring, demand);
            }
            if wasted != 0.0 && newest > 0.0 {
                *money -= wasted * newest * luck(max(stock - expiring, 0.0), demand);
            }
        }
    }
}

#[inline(always)]
fn add<'d>(row: &mut [f64], certain: f64, deliveries: impl Iterator<Item = &'d Delivery>) {
    if certain > 0.0 {
        row.iter_mut().for_each(|sum| *sum += certain);
    }
    for delivery in deliveries {
        row.iter_mut().zip(&delivery.quantities).for_each(|(sum, quantity)| *sum += quantity);
    }
}

impl View {
    /// Adds the sales that are lost in a period, before which the mean demand was `used`.
    #[inline(always)]
    fn lose(&mut self, demand: Parabola, used: f64, share: f64, levels: &[f64]) {
        let held = self.supply.iter().zip(&self.wasted).zip(levels);
        for (lost, ((supply, wasted), &level)) in self.lost.iter_mut().zip(held) {
            let short = level * (used + demand.mean) - (supply + *lost - wasted);
            *lost += share * demand.above_zero(min(short, level * demand.mean), level);
        }
    }

    /// Raises the waste to what is left of all that expires by now. `draws` are the demand that is
    /// sure to reach it, and the demand that reaches it once all newer stock is gone.
    #[inline(always)]
    fn waste(
        &mut self,
        held: Option<&[f64]>,
        any_row: &[f64],
        draws: [Parabola; 2],
        levels: &[f64],
    ) {
        let (count, is_held) = (self.wasted.len(), f64::from(held.is_some()));
        let (held, levels, [sure, at_most]) =
            (&held.unwrap_or(any_row)[..count], &levels[..count], draws);
        let (delivered, lost, supply) =
            (&self.delivered[..count], &self.lost_earlier[..count], &self.supply[..count]);
        for (path, wasted) in self.wasted.iter_mut().enumerate() {
            let (expiring, level) = (is_held * held[path] + delivered[path], levels[path]);
            let spared = if delivered[path] > 0.0 { lost[path] } else { 0.0 };
            let left = min(
                sure.above_zero(expiring + spared - level * sure.mean, level),
                at_most.above_zero(supply[path] + spared - level * at_most.mean, level),
            );
            *wasted = max(*wasted, min(left, expiring));
        }
    }
}
