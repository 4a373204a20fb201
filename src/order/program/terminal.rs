//! What the stock is worth that is left when a program's reviews end.

use super::Values;
use super::curve::Curve;
use super::pass::Pass;
use crate::order::horizon::groups::Group;
use crate::order::horizon::lots::Lot;

impl Pass<'_> {
    /// For each group: the value of the position that is left after the last review.
    pub fn terminal(&mut self) -> Vec<Values> {
        let wanted = self.position_for_rare_shortage();
        let value = |group: Option<&Group>| {
            let level =
                group.zip(self.lane.continuation.as_ref()).map_or(1.0, |(group, review)| {
                    let paths = self.timeline.distinct_paths();
                    let lap = review.period..review.period + self.timeline.item.demand.laps().held;
                    group.level_in(&paths.totals(lap.clone()), self.timeline.item.demand.mean(lap))
                });
            let objective = self.left_over(level, wanted);
            Values {
                money: (self.timeline.unmet_price > 0.0).then(|| objective.clone()),
                objective,
            }
        };
        self.lane.each_group(self.lane.reviews.len()).map(value).collect()
    }

    /// Where shortages are rare, the position that balances them with holding lies far above mean
    /// demand. A slow mover would otherwise be charged for its safety stock as if it were surplus.
    fn position_for_rare_shortage(&mut self) -> f64 {
        let review = self.lane.continuation.as_ref().filter(|_| self.timeline.is_shortage_rare());
        let Some(review) = review else { return 0.0 };
        let demand = self.masses.over(review.period..review.arrival.latest + 1);
        let mut above = 1.0;
        let allowed = self.timeline.item.costs.holding / self.timeline.shortage_price();
        let enough = demand.points().find(|(_, chance)| {
            above -= chance;
            above <= allowed
        });
        enough.map_or(0.0, |(cells, _)| cells * self.grid.cell)
    }

    /// At `level` times the mean demand. If the item keeps selling, stock above the reorder point
    /// saves the average cost of the periods that it lasts, and costs its own holding.
    fn left_over(&self, level: f64, wanted: f64) -> Curve {
        let (item, grid) = (self.timeline.item, self.grid);
        let mut curve =
            Curve { values: vec![0.0; grid.levels], outside: self.outside(self.timeline.end) };
        let Some(review) = &self.lane.continuation else { return curve };
        let lot = Lot::cheapest(item, &self.lane.suppliers);
        let rate = level * item.demand.lasting_mean();
        let worth_buying = if !item.shortage.can_wait() && !item.rules.has_floor() {
            item.costs.lost_sale + self.timeline.unmet_price
        } else {
            f64::MAX
        };
        let premium = lot.premium.min(worth_buying);
        // Ordering and holding cost less per unit as demand grows, by the lot size formula.
        let saving = (lot.unit_cost / level.sqrt() + lot.premium).min(worth_buying) - premium;
        let lead = review.period..review.arrival.latest;
        let usual =
            item.demand.mean(lead.clone()) + item.demand.deviation(lead.start..lead.end + 1);
        let half_lot = lot.periods * item.demand.lasting_mean() / 2.0;
        let reorder_point =
            level * usual.max(wanted - half_lot) + item.rules.min_stock.unwrap_or(0.0);
        let order_cost = self.offers.iter().map(|offer| offer.order_cost).fold(f64::MAX, f64::min);
        for (level, value) in curve.values.iter_mut().enumerate() {
            let position = grid.position(level as f64);
            let ahead = (position - reorder_point).max(0.0);
            *value = match rate {
                // Nothing more will be sold, but what is owed must still be bought.
                0.0 if position < 0.0 => order_cost - premium * position,
                0.0 => (-premium).max(0.0) * position,
                _ => {
                    ahead * (item.costs.holding * ahead / (2.0 * rate) - saving)
                        - premium * position
                }
            };
        }
        curve
    }
}
