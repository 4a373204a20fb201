//! Plays a period day by day, for an item whose deliveries or customer orders fall inside periods.

use crate::inventory::{Calendar, Item, Served, Stocks};

/// A delivery after the first day of its period.
#[derive(Clone, Copy)]
pub struct LateDelivery {
    pub period: usize,
    pub day: usize,
    pub quantity: f64,
}

/// What became of a period's demand.
pub struct Played {
    /// The sums of its days, with the last one's stock.
    pub served: Served,
    /// The stock that holding is charged on, and the units owed: the means of the days' closes.
    pub held: f64,
    pub owed: f64,
    pub was_short: bool,
    /// After the first day.
    pub received: f64,
    /// Those deliveries that took stock past `max_stock`.
    pub overfull: u64,
}

impl Played {
    /// A period in which everything happens at its start.
    #[inline(always)]
    pub fn at_once(served: Served) -> Self {
        let (held, owed, was_short) = (served.on_hand(), served.owed(), served.is_short());
        Self { served, held, owed, was_short, received: 0.0, overfull: 0 }
    }

    /// Customer orders fall on their own days, and the rest of `demand` evenly on all.
    #[cold]
    pub fn by_day(
        (item, calendar): (&Item, Calendar),
        period: usize,
        demand: f64,
        deliveries: &[LateDelivery],
        stock: &mut Stocks<[f64; 1]>,
    ) -> Self {
        let days = calendar.first_day(period + 1) - calendar.first_day(period);
        let (mut arriving, mut due) = (vec![0.0; days], vec![0.0; days]);
        for delivery in deliveries.iter().filter(|delivery| delivery.period == period) {
            arriving[delivery.day] += delivery.quantity;
        }
        for order in item.customer_orders.orders.iter().filter(|order| order.due_in == period) {
            due[order.day] += order.quantity;
        }
        let each_day = (demand - due.iter().sum::<f64>()).max(0.0) / days as f64;
        let mut all = Self::at_once(Served { net: 0.0, unmet: 0.0, lost: 0.0 });
        for (arriving, due) in arriving.into_iter().zip(due) {
            stock.receive(arriving);
            let passes = |most: f64| arriving > 0.0 && stock.net()[0] > most + Served::ROUNDING;
            all.overfull += u64::from(item.rules.max_stock.is_some_and(passes));
            let day = stock.serve_one(each_day + due);
            let Served { unmet, lost, .. } = all.served;
            all.served = Served { net: day.net, unmet: unmet + day.unmet, lost: lost + day.lost };
            all.held += day.on_hand() / days as f64;
            all.owed += day.owed() / days as f64;
            all.was_short |= day.is_short();
            all.received += arriving;
        }
        all
    }
}
