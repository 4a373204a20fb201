//! Validates an item's recorded past.

use super::accounting::{periods_in_words, series};
use super::item::ItemCheck;
use super::{RecordedRequest, SimulationItemRequest};
use crate::inventory::{Item, OpenOrder, UnmetDemand};
use crate::simulation::{HiddenDemand, Past, Record, SimulationWarningCode};
use crate::wording::{counted, figure};

impl RecordedRequest {
    /// Gives the item the open orders that the past implies, unless the request lists its own.
    pub(super) fn validate(
        &self,
        request: &SimulationItemRequest,
        item: Option<&mut Item>,
        this: &mut ItemCheck,
    ) -> Option<(Past, HiddenDemand)> {
        let (item_at, periods) = (this.at, this.shared.periods);
        let at = item_at.field("recorded");
        let sales =
            this.counts(at.field("sales"), &self.sales, SimulationWarningCode::NegativeDemand);
        let stock = this.counts(
            at.field("closing_stock"),
            &self.closing_stock,
            SimulationWarningCode::NegativeStock,
        );
        let mut is_sound = true;
        for (name, list) in [("receipts", &self.receipts), ("orders", &self.orders)] {
            is_sound &= list
                .as_ref()
                .is_none_or(|list| series(at.field(name), list, periods, false, &mut this.check));
        }
        if request.has_hidden_demand() && request.unmet_demand != UnmetDemand::Lost {
            this.check.conflict(item_at.field("unmet_demand"), "the Delta method is for demand that was lost unseen; set unmet_demand to lost, or send demand beside recorded");
        }
        let (sales, stock, item) = (sales?, stock?, item.filter(|_| is_sound)?);
        let hidden = HiddenDemand::new(sales.clone(), &stock, this.shared.near_stockout, item.step);
        if request.has_hidden_demand() {
            warn_of_lost_shares(&hidden, this);
        }
        let record = Record {
            sales,
            opening_stock: Some(item.step.units(item.stock.on_hand)),
            closing_stock: Some(stock),
            receipts: self.receipts.clone(),
            ..Record::default()
        };
        let steps = |units: f64| item.step.steps(units);
        let (receipts, mut corrections): (Vec<_>, Vec<_>) = (0..periods)
            .map(|period| record.movements(period))
            .map(|(received, gap)| (steps(received), steps(gap)))
            .unzip();
        if item.shelf_life.is_some()
            && let Some(when) = periods_in_words((0..periods).filter(|&t| corrections[t] < 0.0))
        {
            this.warn(SimulationWarningCode::StockDiscrepancy, format!("recorded stock vanished in {when}, which is taken for waste; each policy has only the waste that shelf_life gives it"));
            corrections.iter_mut().for_each(|gap| *gap = gap.max(0.0));
        }
        if let Some(when) = periods_in_words((0..periods).filter(|&t| corrections[t] != 0.0)) {
            this.warn(SimulationWarningCode::StockDiscrepancy, format!("the recorded stock does not add up in {when}; the same units vanish or appear under every policy"));
        }
        let orders = self.orders.as_ref().map(|orders| orders.iter().copied().map(steps).collect());
        if request.stock.open_orders.is_none() {
            infer_open_orders(&receipts, item, this);
        }
        Some((Past { receipts, orders, corrections }, hidden))
    }
}

fn warn_of_lost_shares(hidden: &HiddenDemand, this: &mut ItemCheck) {
    if !hidden.ever_ran_out() {
        let message = "its stock never ran out or came close, so its demand is taken to be its sales at every lost share";
        this.warn(SimulationWarningCode::NeverRanOut, message);
    }
    let mut shares = this.shared.lost_shares.iter();
    if let Some((share, gain)) =
        shares.find_map(|&share| Some((share, hidden.unlikely_gain(share)?)))
    {
        let (percent, gain) = (figure(100.0 * share), counted(figure(gain), "unit"));
        let message = format!(
            "it seldom ran out, so a lost share of {percent}% adds {gain} to each period in which it did, more than it ever sold in one; trust lower shares more"
        );
        this.warn(SimulationWarningCode::UnlikelyLostShare, message);
    }
}

/// What arrived before any new order could was on its way, and every policy should have it.
fn infer_open_orders(receipts: &[f64], item: &mut Item, this: &mut ItemCheck) {
    let arrivals = item.suppliers.iter().map(|supplier| supplier.schedule.earliest_arrival(0));
    let early = receipts.iter().take(arrivals.min().unwrap_or(0)).enumerate();
    item.stock.open_orders = (early.filter(|(_, quantity)| **quantity > 0.0))
        .map(|(arrives_in, &quantity)| OpenOrder {
            id: None,
            quantity,
            arrives_in,
            day: 0,
            expiry: None,
        })
        .collect();
    let orders = &item.stock.open_orders;
    if let Some(when) = periods_in_words(orders.iter().map(|order| order.arrives_in)) {
        let units = figure(item.step.units(orders.iter().map(|order| order.quantity).sum()));
        this.warn(SimulationWarningCode::OpenOrdersInferred, format!("the {} received in {when} came before any new order could, so every policy gets them; send stock.open_orders to say otherwise", counted(units, "unit")));
    }
}
