//! Plays a period day by day, for an item whose deliveries, expiries or customer orders fall inside periods.

use super::{Delivery, Goods};
use crate::inventory::{Calendar, Item, Served};

/// What became of a period's demand.
pub(super) struct Played {
    /// The sums of its days, with the last one's stock.
    pub served: Served,
    /// The stock that holding is charged on, and the units owed: the means of the days' closes.
    pub held: f64,
    pub owed: f64,
    pub was_short: bool,
    pub wasted: f64,
    /// After the first day.
    pub received: f64,
    /// Those deliveries that took stock past `max_stock`.
    pub overfull: u64,
}

impl Played {
    /// A period in which everything happens at its start.
    #[inline(always)]
    pub fn at_once(served: Served, wasted: f64) -> Self {
        let (held, owed, was_short) = (served.on_hand(), served.owed(), served.is_short());
        Self { served, held, owed, was_short, wasted, received: 0.0, overfull: 0 }
    }

    /// Customer orders fall on their own days, and the rest of `demand` evenly on all.
    #[cold]
    pub fn by_day(
        (item, calendar): (&Item, Calendar),
        period: usize,
        demand: f64,
        deliveries: &[Delivery],
        goods: &mut Goods,
    ) -> Self {
        let days = calendar.first_day(period + 1) - calendar.first_day(period);
        let mut due = vec![0.0; days];
        for order in item.customer_orders.orders.iter().filter(|order| order.due_in == period) {
            due[order.day] += order.quantity;
        }
        let each_day = (demand - due.iter().sum::<f64>()).max(0.0) / days as f64;
        let mut all = Self::at_once(Served { net: 0.0, unmet: 0.0, lost: 0.0 }, 0.0);
        for (day, due) in due.into_iter().enumerate() {
            let mut arriving = 0.0;
            for delivery in deliveries.iter().filter(|due| day > 0 && due.is_on(period, day)) {
                goods.receive(delivery.quantity, (period, day), delivery.expiry);
                arriving += delivery.quantity;
            }
            let passes = |most: f64| arriving > 0.0 && goods.net() > most + Served::ROUNDING;
            all.overfull += u64::from(item.rules.max_stock.is_some_and(passes));
            let (day, wasted) = goods.serve_and_discard(each_day + due, (period, day));
            let Served { unmet, lost, .. } = all.served;
            all.served = Served { net: day.net, unmet: unmet + day.unmet, lost: lost + day.lost };
            all.held += day.on_hand() / days as f64;
            all.owed += day.owed() / days as f64;
            all.was_short |= day.is_short();
            all.wasted += wasted;
            all.received += arriving;
        }
        all
    }
}
