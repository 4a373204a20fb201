//! One item's stock through a simulation. Each period is `open`, any orders, then `close`.
//!
//! Quantities are in steps until `close` writes the period's entry.

use std::collections::VecDeque;
use std::sync::OnceLock;

use super::accounts::{Charges, Entry};
use super::days::{LateDelivery, Played};
use super::setup::{SimulatedItem, mix};
use crate::demand::Demand;
use crate::demand::history::History;
use crate::inventory::{Clock, Item, OpenOrder, Schedule, Served, Step, Stock, Stocks};
use crate::simd::{indicator, max, min};

/// An order placed in the simulation that may still be on its way.
struct Shipment {
    supplier: usize,
    placed: usize,
    arrives: usize,
    /// The days into that period.
    day: usize,
    quantity: f64,
}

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

pub struct Shelf<'a> {
    pub source: &'a SimulatedItem,
    pub period: usize,
    /// The sales so far, if a policy forecasts from them.
    pub history: Option<History>,
    /// The forecast that moves on, once a policy has asked for it.
    pub forecast: OnceLock<Box<Demand>>,
    /// The supplier of the latest order.
    pub last_supplier: Option<usize>,
    pub incidents: Incidents,
    stock: Stocks<[f64; 1]>,
    on_order: f64,
    /// On each period's first day.
    due: Vec<f64>,
    late: Vec<LateDelivery>,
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
    written_off: f64,
    ordering: f64,
    price_premium: f64,
}

impl<'a> Shelf<'a> {
    /// `luck` decides the lead times.
    pub fn new(source: &'a SimulatedItem, periods: usize, luck: u64) -> Self {
        let stock = &source.item.stock;
        let (mut due, mut late) = (vec![0.0; periods], Vec::new());
        for order in stock.open_orders.iter().filter(|order| order.arrives_in < periods) {
            let &OpenOrder { arrives_in: period, day, quantity, .. } = order;
            match day {
                0 => due[period] += quantity,
                _ => late.push(LateDelivery { period, day, quantity }),
            }
        }
        Self {
            source,
            period: 0,
            history: None,
            forecast: OnceLock::new(),
            last_supplier: None,
            incidents: Incidents::default(),
            stock: Stocks::single(&source.item),
            on_order: stock.open_orders.iter().map(|order| order.quantity).sum(),
            due,
            late,
            shipments: None,
            lines: None,
            luck,
            unit: source.item.step.size(),
            owed_before: stock.backorders,
            too_late: 0.0,
            last_bought: (0.0, 0.0),
            today: Today::default(),
        }
    }

    /// Keeps what [`Self::item_now`] needs.
    pub fn with_outlook(self) -> Self {
        let history = self.source.outlook.history().cloned();
        Self { history, shipments: Some(VecDeque::new()), ..self }
    }

    /// Keeps what [`Self::take_lines`] needs.
    pub fn with_lines(self) -> Self {
        Self { lines: Some(Vec::new()), ..self }
    }

    pub fn take_lines(&mut self) -> impl Iterator<Item = (usize, f64)> {
        self.lines.iter_mut().flat_map(|lines| lines.drain(..))
    }

    /// Pays the item's part of a purchase order's shared costs.
    pub fn bear(&mut self, cost: f64) {
        self.today.ordering += cost;
    }

    /// Receives exactly these deliveries, open orders included.
    pub fn with_deliveries(self, receipts: &[f64]) -> Self {
        Self { due: receipts.to_vec(), late: Vec::new(), on_order: receipts.iter().sum(), ..self }
    }

    #[inline(always)]
    pub fn item(&self) -> &'a Item {
        &self.source.item
    }

    /// Stock on hand and on order, less what is owed.
    #[inline(always)]
    pub fn position(&self) -> f64 {
        self.stock.net()[0] + self.on_order
    }

    /// Whether the supplier takes an order today that could still be sold.
    #[inline(always)]
    pub fn can_order(&self, supplier: usize) -> bool {
        let schedule = &self.item().suppliers[supplier].schedule;
        schedule.takes_orders(self.period)
            && self.source.season_end.is_none_or(|end| schedule.earliest_arrival(self.period) < end)
    }

    #[inline(always)]
    fn correction(&self) -> f64 {
        self.source.past.as_ref().map_or(0.0, |past| past.corrections[self.period])
    }

    /// The deliveries that are due arrive.
    #[inline(always)]
    pub fn open(&mut self) {
        let (received, found) = (self.due[self.period], max(self.correction(), 0.0));
        self.today = Today { received, written_off: -found, ..Today::default() };
        self.stock.receive(received + found);
        self.on_order -= received;
    }

    /// Pays for an order without sending it.
    #[inline(always)]
    pub fn charge(&mut self, supplier: usize, quantity: f64) {
        let (item, today) = (self.item(), &mut self.today);
        let terms = &item.suppliers[supplier];
        today.ordered += quantity;
        today.ordering += terms.order_cost;
        let premium = terms.price(quantity as i64) - item.costs.base_price;
        today.price_premium += premium * quantity;
        self.last_bought = (quantity, premium);
        if let Some(lines) = &mut self.lines {
            lines.push((supplier, quantity));
        }
    }

    #[inline(always)]
    pub fn place(&mut self, supplier: usize, quantity: i64) {
        if quantity <= 0 {
            return;
        }
        let (quantity, schedule) = (quantity as f64, &self.item().suppliers[supplier].schedule);
        self.charge(supplier, quantity);
        self.last_supplier = Some(supplier);
        let arrives = schedule.arrival(self.period, self.lead_time(supplier, schedule));
        let day = schedule.day_of_arrival(self.period);
        if (arrives, day) == (self.period, 0) {
            self.today.received += quantity;
            self.stock.receive(quantity);
            return;
        }
        self.on_order += quantity;
        if let Some(due) = self.due.get_mut(arrives) {
            match day {
                0 => *due += quantity,
                _ => self.late.push(LateDelivery { period: arrives, day, quantity }),
            }
        } else if self.source.season_end.is_some_and(|end| arrives >= end) {
            self.too_late += quantity;
        }
        if let Some(shipments) = &mut self.shipments {
            let today = (self.period, 0);
            while shipments.pop_front_if(|oldest| (oldest.arrives, oldest.day) <= today).is_some() {
            }
            shipments.push_back(Shipment { supplier, placed: self.period, arrives, day, quantity });
        }
    }

    /// It depends on the supplier and the period alone, so all policies meet the same one.
    #[inline(always)]
    fn lead_time(&self, supplier: usize, schedule: &Schedule) -> usize {
        if !schedule.is_random() {
            return schedule.lead_times[0].0;
        }
        let bits = mix(self.luck, (self.period as u64) << 8 | supplier as u64);
        quantile(&schedule.lead_times, (bits >> 11) as f64 / (1u64 << 53) as f64)
    }

    /// The stock as a planner would know it now. An order with a random lead time is expected at
    /// its median arrival, given that it has not come yet; when it will really come stays hidden.
    pub fn stock_now(&self) -> Stock {
        let (item, now) = (self.item(), self.period);
        let is_to_come = |period: usize, day: usize| (period, day) > (now, 0);
        let first =
            item.stock.open_orders.iter().filter(|order| is_to_come(order.arrives_in, order.day));
        let shipments = self
            .shipments
            .iter()
            .flatten()
            .filter(|shipment| is_to_come(shipment.arrives, shipment.day));
        let expected = shipments.map(|shipment| {
            let schedule = &item.suppliers[shipment.supplier].schedule;
            let arrival =
                |&(lead_time, chance)| (schedule.arrival(shipment.placed, lead_time), chance);
            let ahead: Vec<_> = schedule
                .lead_times
                .iter()
                .map(arrival)
                .filter(|(at, _)| is_to_come(*at, shipment.day))
                .collect();
            let half = 0.5 * ahead.iter().map(|(_, chance)| chance).sum::<f64>();
            (shipment.quantity, quantile(&ahead, half - 1e-12), shipment.day)
        });
        Stock {
            on_hand: max(self.stock.net()[0], 0.0),
            backorders: max(-self.stock.net()[0], 0.0),
            open_orders: (first
                .map(|order| (order.quantity, order.arrives_in, order.day))
                .chain(expected))
            .map(|(quantity, arrives, day)| OpenOrder {
                id: None,
                quantity,
                arrives_in: arrives - now,
                day,
                expiry: None,
            })
            .collect(),
            lots: Vec::new(),
        }
    }

    /// After the last period. A season's leftover has paid its discount back.
    pub fn incidents(&self) -> Incidents {
        let ((quantity, premium), has_stopped) =
            (self.last_bought, self.source.season_end == Some(self.period));
        let unsold = if has_stopped { 0.0 } else { self.position().clamp(0.0, quantity) };
        Incidents { unsold_discount: unsold * max(-premium, 0.0), ..self.incidents }
    }

    /// Meets `demand`, in stock units, charges the costs and moves on to the next period.
    #[inline(always)]
    pub fn close(&mut self, demand: f64) -> Entry {
        let (item, unit, opening) = (self.item(), self.unit, self.stock.net()[0]);
        if let Some(most) = item.rules.max_stock {
            let is_overfull = self.today.received > 0.0 && opening > most + Served::ROUNDING;
            self.incidents.overfull += u64::from(is_overfull);
        }
        let steps = if item.step == Step::ONE { demand } else { item.step.steps(demand) };
        let played = match item.clock {
            Clock::Dated(calendar) => {
                Played::by_day((item, calendar), self.period, steps, &self.late, &mut self.stock)
            }
            Clock::Periods | Clock::Days(_) => Played::at_once(self.stock.serve_one(steps)),
        };
        if played.received > 0.0 {
            self.late.retain(|delivery| delivery.period > self.period);
            self.today.received += played.received;
            self.on_order -= played.received;
            self.incidents.overfull += played.overfull;
        }
        let mut served = played.served;
        if let Some(history) = &mut self.history {
            // Nobody sees a lost sale, only an empty shelf. Customers who wait are all counted.
            let is_whole_story =
                !item.shortage.can_lose() || (served.net > Served::ROUNDING && !played.was_short);
            // Customer orders that come on top of the forecast must not raise it too.
            let orders = &item.customer_orders;
            let on_top = if orders.are_in_forecast { 0.0 } else { orders.due_in(self.period) };
            let sold = steps - served.lost - on_top;
            history.push(max(item.step.units(sold), 0.0), is_whole_story);
        }
        let vanished = min(max(-self.correction(), 0.0), served.on_hand());
        served.net -= vanished;
        let sales = steps - served.lost + self.owed_before - served.owed();
        self.stock.receive(-vanished);
        self.owed_before = served.owed();
        self.period += 1;
        let has_stopped = self.source.season_end == Some(self.period);
        let leftover_cost = if has_stopped { item.leftover_cost() } else { 0.0 };
        Entry {
            demand,
            sales: unit * sales,
            unmet: unit * served.unmet,
            lost: unit * served.lost,
            on_hand: unit * served.on_hand(),
            backorders: unit * served.owed(),
            ordered: unit * self.today.ordered,
            received: unit * self.today.received,
            written_off: unit * (self.today.written_off + vanished),
            short: indicator(played.was_short),
            available: indicator(opening > Served::ROUNDING),
            charges: Charges {
                ordering: self.today.ordering,
                price_premium: self.today.price_premium,
                holding: item.costs.holding * max(played.held - vanished, 0.0),
                shortage: item.costs.lost_sale * served.lost + item.costs.backorder * played.owed,
                leftover: leftover_cost * (served.on_hand() + self.too_late),
            },
        }
    }
}

/// The first outcome at which the chances add up to more than `level`.
fn quantile(outcomes: &[(usize, f64)], level: f64) -> usize {
    let mut reached = 0.0;
    let found = outcomes.iter().find(|(_, chance)| {
        reached += chance;
        reached > level
    });
    found.unwrap_or(&outcomes[outcomes.len() - 1]).0
}
