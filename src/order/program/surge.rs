//! A later surge in demand, such as Christmas seen from the summer. A grid that is wide enough for
//! it is too coarse for today's order, so the reviews before it get a grid of their own.

use crate::order::horizon::timeline::Timeline;
use crate::order::tuning;

#[derive(Clone, Copy, Debug)]
pub struct Surge {
    /// The first review that orders for it. It is never today's.
    pub review: usize,
    /// Today's need, in steps.
    pub need: f64,
}

impl Surge {
    pub fn find(timeline: &Timeline, index: usize) -> Option<Self> {
        let (item, lane) = (timeline.item, &timeline.lanes[index]);
        let covered = |review: usize| {
            let end = lane.after(review).map_or(timeline.end, |next| next.arrival.latest);
            lane.reviews[review].period..end
        };
        let need = item.demand.mean(covered(0))
            + tuning::HIGH_DEVIATIONS * item.demand.deviation(covered(0))
            + timeline.position(index).abs()
            + item.rules.min_stock.unwrap_or(0.0);
        let surges =
            |&review: &usize| item.demand.mean(covered(review)) > tuning::SURGE * need.max(1.0);
        (1..lane.planned).find(surges).map(|review| Self { review, need })
    }
}
