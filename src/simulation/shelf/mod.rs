//! One item's stock through a simulation. Each period is `open`, any orders, then `close`.
//!
//! Quantities are in steps until `close` writes the period's entry.

mod days;
mod goods;
mod orders;

use std::collections::VecDeque;
use std::sync::OnceLock;

use self::days::Played;
pub use self::goods::Goods;
use self::orders::Shipment;
use super::accounts::{Charges, Entry, Flat, Line};
use super::setup::SimulatedItem;
use crate::demand::Demand;
use crate::demand::history::History;
use crate::inventory::{Clock, Item, OpenOrder, Served, Step};
use crate::simd::{indicator, max, min};

/// What a policy does that the caller should hear of.
#[derive(Clone, Copy, Debug, Default)]
pub struct Incidents {
    /// Deliveries that took stock past `rules.max_stock`.
    pub overfull: u64,
    /// Decisions in which the engine had to let a rule give way.
    pub rules_conflicts: u64,
    /// Purchase orders that their supplier would refuse, and periods over the budget.
    pub broken_terms: u64,
    /// The discount from price breaks on stock that is unsold at the end.
    pub unsold_discount: f64,
}

#[derive(Clone, Copy)]
struct Delivery {
    period: usize,
    /// The days into that period.
    day: usize,
    quantity: f64,
    /// As [`Goods`] counts time. `None` if it has the item's own life.
    expiry: Option<usize>,
}

pub struct Shelf<'a> {
    pub source: &'a SimulatedItem,
    pub period: usize,
    /// The sales so far, if a policy forecasts from them.
    pub history: Option<History>,
    /// The forecast that moves on, once a policy has asked for it.
    pub forecast: OnceLock<Box<Demand>>,
    /// What a rule of cover orders up to in each period, if that is known from the start.
    pub cover_levels: Vec<f64>,
    /// Whether the policy plans as if the goods kept.
    pub ignores_shelf_life: bool,
    /// The supplier of the latest order.
    pub last_supplier: Option<usize>,
    /// What a store has asked of its warehouse today, until that ships.
    pub asked: i64,
    pub incidents: Incidents,
    /// Whether a period is only its deliveries and its demand, which spares it all other checks.
    is_plain: bool,
    goods: Goods,
    on_order: f64,
    /// On each period's first day, unless their ages matter.
    due: Vec<f64>,
    /// By expiry, so that customers who are waiting get the oldest of a day's deliveries.
    other_deliveries: Vec<Delivery>,
    /// Kept only for a policy that looks ahead.
    shipments: Option<VecDeque<Shipment>>,
    /// Today's orders, as supplier and quantity. Kept only where costs are shared.
    lines: Option<Vec<(usize, f64)>>,
    luck: u64,
    unit: f64,
    owed_before: f64,
    /// Ordered, but due after the season.
    too_late: f64,
    /// Of the latest order: its quantity, and its premium per step.
    last_bought: (f64, f64),
    today: Today,
}

#[derive(Default)]
struct Today {
    ordered: f64,
    received: f64,
    ordering: f64,
    price_premium: f64,
    shipped: f64,
    not_shipped: f64,
}

impl<'a> Shelf<'a> {
    /// `luck` decides the lead times, and which customers take the newest stock.
    pub fn new(source: &'a SimulatedItem, periods: usize, luck: u64) -> Self {
        let (item, stock) = (&source.item, &source.item.stock);
        let mut shelf = Self {
            source,
            period: 0,
            history: None,
            forecast: OnceLock::new(),
            cover_levels: Vec::new(),
            ignores_shelf_life: false,
            last_supplier: None,
            asked: 0,
            incidents: Incidents::default(),
            is_plain: item.step == Step::ONE
                && item.clock == Clock::Periods
                && item.shelf_life.is_none()
                && item.rules.max_stock.is_none()
                && !source.role.is_warehouse()
                && source.past.is_none()
                && source.season_end.is_none(),
            goods: source.goods.clone().with_luck(luck),
            on_order: 0.0,
            due: vec![0.0; periods],
            other_deliveries: Vec::new(),
            shipments: None,
            lines: None,
            luck,
            unit: item.step.size(),
            owed_before: stock.backorders,
            too_late: 0.0,
            last_bought: (0.0, 0.0),
            today: Today::default(),
        };
        for order in &stock.open_orders {
            let &OpenOrder { arrives_in: period, day, quantity, .. } = order;
            let expiry = shelf.goods.given_expiry(order);
            shelf.expect(Delivery { period, day, quantity, expiry });
        }
        shelf
    }

    /// Keeps the sales, if forecasts are made from them.
    pub fn with_history(self) -> Self {
        let history = self.source.outlook.history().cloned();
        Self { is_plain: self.is_plain && history.is_none(), history, ..self }
    }

    /// Keeps what [`Self::item_now`] needs.
    pub fn with_outlook(self) -> Self {
        Self { shipments: Some(VecDeque::new()), ..self.with_history() }
    }

    /// Keeps what [`Self::take_lines`] needs.
    pub fn with_lines(self) -> Self {
        Self { lines: Some(Vec::new()), ..self }
    }

    /// Receives exactly these deliveries, open orders included.
    pub fn with_deliveries(self, receipts: &[f64]) -> Self {
        let (due, on_order) = (receipts.to_vec(), receipts.iter().sum());
        Self { due, other_deliveries: Vec::new(), on_order, ..self }
    }

    #[inline(always)]
    pub fn item(&self) -> &'a Item {
        &self.source.item
    }

    /// Stock on hand and on order, less what is owed.
    #[inline(always)]
    pub fn position(&self) -> f64 {
        self.goods.net() + self.on_order
    }

    pub fn on_hand(&self) -> f64 {
        max(self.goods.net(), 0.0)
    }

    /// A warehouse sends goods to a store, and turns the rest of its order down.
    pub fn ship(&mut self, quantity: f64, refused: f64) {
        self.goods.add(-quantity);
        self.today.shipped += quantity;
        self.today.not_shipped += refused;
    }

    /// Stock that appeared today (above 0) or vanished.
    #[inline(always)]
    fn correction(&self) -> f64 {
        self.source.past.as_ref().map_or(0.0, |past| past.corrections[self.period])
    }

    #[inline(always)]
    fn expect(&mut self, delivery: Delivery) {
        self.on_order += delivery.quantity;
        match self.due.get_mut(delivery.period) {
            Some(due) if delivery.day == 0 && self.goods.keep() => *due += delivery.quantity,
            Some(_) => {
                let expiry = |own: &Delivery| self.goods.expiry(own.expiry, (own.period, own.day));
                let place =
                    self.other_deliveries.partition_point(|own| expiry(own) <= expiry(&delivery));
                self.other_deliveries.insert(place, delivery);
            }
            None => {}
        }
    }

    /// The deliveries that are due arrive.
    #[inline(always)]
    pub fn open(&mut self) {
        let (now, mut received) = (self.period, self.due[self.period]);
        if self.is_plain {
            self.goods.add(received);
        } else {
            self.goods.receive(received + max(self.correction(), 0.0), (now, 0), None);
            for delivery in self.other_deliveries.iter().filter(|due| due.is_on(now, 0)) {
                self.goods.receive(delivery.quantity, (now, 0), delivery.expiry);
                received += delivery.quantity;
            }
        }
        self.today = Today { received, ..Today::default() };
        self.on_order -= received;
    }

    /// Meets `demand`, in stock units, writes the period's `line` and moves on to the next.
    #[inline(always)]
    pub fn close(&mut self, demand: f64, line: &mut Line) {
        if self.is_plain {
            let opening = self.goods.net();
            let played = Played::at_once(self.goods.serve(demand), 0.0);
            self.entry(demand, demand, opening, &played).write(line);
        } else {
            self.close_in_full(demand).write(line);
        }
        self.period += 1;
    }

    #[inline(always)]
    fn close_in_full(&mut self, demand: f64) -> Entry {
        let (item, now, opening) = (self.item(), self.period, self.goods.net());
        let is_overfull = |most: f64| {
            self.today.received > 0.0 && opening + self.today.shipped > most + Served::ROUNDING
        };
        self.incidents.overfull += u64::from(item.rules.max_stock.is_some_and(is_overfull));
        let steps = if item.step == Step::ONE { demand } else { item.step.steps(demand) };
        let mut played = match item.clock {
            Clock::Dated(calendar) => Played::by_day(
                (item, calendar),
                now,
                steps,
                &self.other_deliveries,
                &mut self.goods,
            ),
            Clock::Periods | Clock::Days(_) => {
                let (served, wasted) = self.goods.serve_and_discard(steps, (now, 0));
                Played::at_once(served, wasted)
            }
        };
        self.other_deliveries.retain(|delivery| delivery.period > now);
        self.today.received += played.received;
        self.on_order -= played.received;
        self.incidents.overfull += played.overfull;
        self.note_sales(steps, &played);

        let correction = self.correction();
        let vanished = min(max(-correction, 0.0), played.served.on_hand());
        played.served.net -= vanished;
        played.held = max(played.held - vanished, 0.0);
        self.goods.add(-vanished);

        let mut entry = self.entry(demand, steps, opening, &played);
        entry.written_off = self.unit * (vanished - max(correction, 0.0));
        entry.wasted = self.unit * played.wasted;
        entry.shipped = self.unit * self.today.shipped;
        entry.not_shipped = self.unit * self.today.not_shipped;
        entry.available *= indicator(self.source.role.has_customers());
        entry.life_left = self.unit * self.goods.take_life_sold(now);
        entry.charges.waste = item.waste_cost() * played.wasted;
        if self.source.season_end == Some(now + 1) {
            let left = played.served.on_hand() + self.too_late;
            entry.charges.leftover = item.leftover_cost() * left;
        }
        entry
    }

    #[inline(always)]
    fn note_sales(&mut self, demand: f64, played: &Played) {
        let item = self.item();
        let Some(history) = &mut self.history else { return };
        // Nobody sees a lost sale, only an empty shelf. Customers who wait are all counted.
        let had_more = played.served.net + played.wasted > Served::ROUNDING && !played.was_short;
        // Customer orders that come on top of the forecast must not raise it too.
        let orders = &item.customer_orders;
        let on_top = if orders.are_in_forecast { 0.0 } else { orders.due_in(self.period) };
        let sold = demand - played.served.lost - on_top;
        history.push(max(item.step.units(sold), 0.0), had_more || !item.shortage.can_lose());
    }

    /// What every period has. `steps` is the `demand` in steps, and `opening` the stock that it met.
    #[inline(always)]
    fn entry(&mut self, demand: f64, steps: f64, opening: f64, played: &Played) -> Entry {
        let (costs, unit, served) = (&self.item().costs, self.unit, played.served);
        let sales = steps - served.lost + self.owed_before - served.owed();
        self.owed_before = served.owed();
        Entry {
            demand,
            sales: unit * sales,
            unmet: unit * served.unmet,
            lost: unit * served.lost,
            on_hand: unit * served.on_hand(),
            backorders: unit * served.owed(),
            ordered: unit * self.today.ordered,
            received: unit * self.today.received,
            short: indicator(played.was_short),
            available: indicator(opening > Served::ROUNDING),
            charges: Charges {
                ordering: self.today.ordering,
                price_premium: self.today.price_premium,
                holding: costs.holding * played.held,
                shortage: costs.lost_sale * served.lost + costs.backorder * played.owed,
                ..Charges::default()
            },
            ..Entry::default()
        }
    }

    /// After the last period. A season's leftover has paid its discount back.
    pub fn incidents(&self) -> Incidents {
        let ((quantity, premium), has_stopped) =
            (self.last_bought, self.source.season_end == Some(self.period));
        let unsold = if has_stopped { 0.0 } else { self.position().clamp(0.0, quantity) };
        Incidents { unsold_discount: unsold * max(-premium, 0.0), ..self.incidents }
    }
}

impl Delivery {
    #[inline(always)]
    fn is_on(&self, period: usize, day: usize) -> bool {
        (self.period, self.day) == (period, day)
    }
}
