//! Why the warehouse buys this quantity, and what it ships.

use std::ops::Range;

use super::figures::Figures;
use super::{Today, alternatives};
use crate::inventory::{Item, Quantity};
use crate::network::horizon::has_customers;
use crate::network::plan::Plan;
use crate::network::{Network, tuning};
use crate::notation::{ClassEchelons, ClassStructure, ProblemClass};
use crate::order::quotes::terms_of;
use crate::order::words::Words;
use crate::order::{
    Alternative, AlternativeKind, Attention, Basis, Calculation, DecidingTerm, Explain,
    Explanation, Order, Reason, ReasonCode, Rule, WarehouseOutlook,
};
use crate::stop::Stopped;
use crate::wording::{counted, decimals, figure, list, tidy};

/// The periods that today's purchase answers for. If there can be none, those until the next comes.
fn window(plan: &Plan) -> Range<usize> {
    let (depot, played) = (&plan.chain.depot, plan.chain.horizon.played);
    let suppliers = || 0..depot.item.suppliers.len();
    let arrivals = |period: usize, today: bool| {
        let own = suppliers().filter(move |&own| {
            plan.purchase[own] > 0 || plan.purchase.iter().all(|&steps| steps == 0)
        });
        let deliveries = own.filter_map(move |own| depot.delivery(own, period));
        deliveries.filter(move |own| !today || own.ordered == 0).map(|own| own.usual)
    };
    let start = arrivals(0, true).min().filter(|&start| start < played).unwrap_or(0);
    let last_bought =
        suppliers().filter(|&own| plan.purchase[own] > 0).filter_map(|own| depot.delivery(own, 0));
    let least = last_bought.map(|own| own.usual).fold(start, usize::max) + 1;
    start..arrivals(1, false).min().unwrap_or(played).max(least).min(played)
}

/// `need` is the purchase without the suppliers' terms, if they have any.
pub(super) fn explain(
    network: &Network,
    plan: &mut Plan,
    need: Option<i64>,
) -> Result<Explanation, Stopped> {
    let (options, window, purchase) =
        (network.warehouse.options, window(plan), plan.purchase.clone());
    let alternatives = alternatives::list(plan, &window, options.proposed_quantity)?;
    let unit_value = alternatives::unit_value(plan);
    let diary = plan.diary(&purchase, plan.chain.horizon.played)?;
    let (chain, today) = (&*plan.chain, Today::of(plan));
    let (figures, item) = (Figures { chain, diary: &diary }, &chain.depot.item);
    let units = |steps: f64| tidy(item.step.units(steps));
    let calculation = calculation(plan, &window, need);
    let outlook = WarehouseOutlook {
        available: item.step.quantity(today.available),
        requested: item.step.quantity(today.requested),
        shipped: item.step.quantity(today.shipped),
        unit_value,
        shipments: figures.shipments(),
    };
    let opening = match window.start.checked_sub(1) {
        Some(before) => figures.closing_stock(before),
        None => units(item.stock.net()),
    };
    let basis = Basis {
        on_hand: calculation.on_hand,
        backorders: calculation.backorders,
        on_order: calculation.on_order,
        window_start: window.start as u32,
        window_end: window.end as u32 - 1,
        demand_before_window: units(chain.draws.mean(0..window.start)),
        demand_in_window: units(chain.draws.mean(window.clone())),
        stock_at_window_start: tidy(
            opening + units(chain.depot.received(window.start..window.start + 1)),
        ),
        paths: chain.horizon.paths as u32,
    };
    let can_order = plan.buyer.is_some_and(|buyer| !buyer.open_today().is_empty());
    let waiting = 0..if can_order { window.start } else { window.end };
    let is_short = figures.service(waiting).fill_rate < tuning::SHARE_WORTH_ALERTING;
    let is_overstocked =
        chain.is_endless && today.available > 0 && purchase.iter().all(|&own| own == 0);
    let flags =
        [(Attention::StockoutBeforeDelivery, is_short), (Attention::Overstock, is_overstocked)];

    let story = Story {
        network,
        plan,
        item,
        words: Words(item),
        window: &window,
        alternatives: &alternatives,
    };
    let (sum, shipping) = (story.sum(&calculation), story.shipping(today));
    let mut reasons = vec![story.first_reason(sum.clone(), can_order)];
    reasons.extend(story.other_quantities());
    reasons.extend([shipping.clone(), story.unit_value(unit_value)]);
    let verdict =
        Words(network.warehouse.item).verdict(&Order::list(network.warehouse.item, &purchase));
    let why = if can_order { &sum } else { &reasons[0].message };
    let explanation = Explanation {
        summary: format!("{verdict} {why} {}", shipping.message),
        attention: flags
            .into_iter()
            .filter(|(_, is_raised)| *is_raised)
            .map(|(code, _)| code)
            .collect(),
        calculation,
        reasons,
        expected_cost: figures.costs(),
        service: figures.service(window.clone()),
        basis,
        projection: (options.explain == Explain::Full).then(|| figures.projection()),
        notation: notation(network, plan),
        warehouse: Some(outlook),
        alternatives,
        early_stockout: None,
        cost_curve: None,
        reorder_point: None,
        order_up_to: None,
        coverage_periods: None,
        beside_auto: None,
        plan: None,
        shipment: None,
        shelf_life: None,
    };
    Ok(explanation.in_callers_periods(item))
}

fn notation(network: &Network, plan: &Plan) -> String {
    let (mut class, stores) = (ProblemClass::of_item(network.warehouse.item), &plan.chain.stores);
    if let Some(first) = stores.first() {
        let own = ProblemClass::of_item(network.stores[first.index].item);
        (class.customers, class.parameters.horizon) = (own.customers, own.parameters.horizon);
        class.network.echelons = Some(ClassEchelons::Multiple);
        class.network.structure =
            Some(if stores.len() > 1 { ClassStructure::Divergent } else { ClassStructure::Serial });
    }
    class.to_string()
}

fn calculation(plan: &Plan, window: &Range<usize>, need: Option<i64>) -> Calculation {
    let (chain, total) = (&plan.chain, plan.purchase.iter().sum::<i64>());
    let (item, need) = (&chain.depot.item, need.unwrap_or(total));
    let units = |steps: f64| tidy(item.step.units(steps));
    let (demand, on_order) = (chain.draws.mean(0..window.end), chain.depot.received(0..window.end));
    let lost = if window.start > 0 { chain.lost_before_delivery } else { 0.0 };
    let mut terms = item.suppliers.iter().flat_map(terms_of);
    let only = terms.next().filter(|_| terms.next().is_none());
    Calculation {
        last_period: window.end as u32 - 1,
        demand: units(demand),
        buffer: units(decimals(need as f64 + item.stock.net() + on_order + lost - demand, 6)),
        backorders: Quantity(units(item.stock.backorders)),
        on_hand: Quantity(units(item.stock.on_hand)),
        on_order: Quantity(units(on_order)),
        lost_before_delivery: units(lost),
        expiring: None,
        need: item.step.quantity(need),
        adjustment: item.step.quantity(total - need),
        decided_by: (need != total).then(|| only.unwrap_or(DecidingTerm::SeveralTerms)),
    }
}

struct Story<'a, 'p, 'b> {
    network: &'a Network<'a>,
    plan: &'a Plan<'p, 'b>,
    item: &'a Item,
    words: Words<'a>,
    window: &'a Range<usize>,
    alternatives: &'a [Alternative],
}

impl Story<'_, '_, '_> {
    fn total(&self) -> i64 {
        self.plan.purchase.iter().sum()
    }

    /// The calculation, in figures that add up as they are written.
    fn sum(&self, sum: &Calculation) -> String {
        let places =
            -(self.item.step.size().log10().floor().min(0.0) as i32) + i32::from(sum.demand < 10.0);
        let [demand, lost] =
            [sum.demand, sum.lost_before_delivery].map(|units| decimals(units, places));
        let who = match has_customers(self.network.warehouse.item) {
            true => "The stores and the warehouse's own customers",
            false => "The stores",
        };
        let expected = format!(
            "{who} are expected to draw {demand} in {}",
            self.words.periods(&(0..self.window.end))
        );
        let part = |units: f64, what: &str| (units > 0.0).then(|| format!("{units} {what}"));
        let mut stock = vec![format!("{} on hand", sum.on_hand)];
        stock.extend(part(sum.on_order.0, "on order"));
        let owed = part(sum.backorders.0, "owed");
        if self.total() == 0 && sum.need.0 == 0.0 {
            let owed = owed.map_or(String::new(), |owed| format!(", less {owed}"));
            return format!("{expected}, against {}{owed}.", list(stock));
        }
        stock.extend(part(lost, "lost before an order can arrive"));
        let buffer = decimals(
            sum.need.0 + sum.on_hand.0 + sum.on_order.0 - sum.backorders.0 + lost - demand,
            6,
        );
        let added = list([format!("a buffer of {buffer}")].into_iter().chain(owed).collect());
        let mut text =
            format!("{expected}. Plus {added}, less {}, that makes {}.", list(stock), sum.need);
        if let Some(term) = sum.decided_by {
            let terms = self.item.suppliers.iter().find(|own| terms_of(own).next().is_some());
            let term =
                self.words.term(terms.unwrap_or(&self.item.suppliers[0]), term, self.total());
            text +=
                &format!(" With {term}, that becomes {}.", self.item.step.quantity(self.total()));
        }
        if buffer < 0.0 && self.plan.chain.depot.drains[0].slack > 0.0 {
            text += " The stores keep buffers of their own, which this leaves out.";
        }
        text
    }

    fn first_reason(&self, sum: String, can_order: bool) -> Reason {
        let (depot, played) = (&self.plan.chain.depot, self.plan.chain.horizon.played);
        let next = |from: usize| {
            (0..self.item.suppliers.len()).filter_map(move |own| depot.delivery(own, from))
        };
        if can_order {
            return Reason::new(ReasonCode::StoresWillDraw, sum);
        }
        let why = match next(0).map(|own| own.ordered).min() {
            Some(0) if self.plan.buyer.is_none() || next(0).all(|own| own.earliest >= played) => {
                "An order placed today would arrive after the season.".into()
            }
            _ => match next(1).map(|own| own.ordered).min() {
                Some(period) => format!(
                    "Today {}; the next order day is {}.",
                    self.words.closed(),
                    self.words.period(period)
                ),
                None => format!("Today {}; there is no later order day.", self.words.closed()),
            },
        };
        Reason::new(ReasonCode::NotAnOrderDay, format!("{why} {sum}"))
    }

    fn other_quantities(&self) -> impl Iterator<Item = Reason> {
        let sentence = |other: &Alternative| {
            let money = match other.extra_cost {
                0.0 => "about the same".into(),
                extra => {
                    format!("{} {}", figure(extra.abs()), if extra > 0.0 { "more" } else { "less" })
                }
            };
            let rules = list(other.breaks.iter().map(|&rule| self.words.rule(rule)).collect());
            let effect = match other.breaks[..] {
                [] => format!("would cost the warehouse and its stores {money}"),
                [Rule::StoreService] => format!(
                    "would cost the warehouse and its stores {money}, but put {rules} at risk"
                ),
                _ => format!("would break {rules}"),
            };
            match other.kind {
                AlternativeKind::Proposed
                    if other.quantity == self.item.step.quantity(self.total()) =>
                {
                    format!("The proposed {} is the recommendation.", other.quantity)
                }
                AlternativeKind::Proposed => format!("The proposed {} {effect}.", other.quantity),
                AlternativeKind::BestOrder => {
                    format!("The best order today, {}, {effect}.", other.quantity)
                }
                _ => format!("Ordering {} {effect}.", other.quantity),
            }
        };
        let reason = |code: ReasonCode, is_proposal: bool| {
            let own = self.alternatives[1..]
                .iter()
                .filter(|own| (own.kind == AlternativeKind::Proposed) == is_proposal);
            let sentences: Vec<_> = own.map(sentence).collect();
            (!sentences.is_empty()).then(|| Reason::new(code, sentences.join(" ")))
        };
        reason(ReasonCode::OtherQuantities, false)
            .into_iter()
            .chain(reason(ReasonCode::ProposedQuantity, true))
    }

    fn shipping(&self, Today { available, requested, shipped }: Today) -> Reason {
        let units = |steps: i64| self.item.step.quantity(steps);
        let shipments = self.plan.shipments(&self.plan.purchase);
        let stores = counted(shipments.iter().filter(|&&steps| steps > 0).count(), "store");
        let ship = if shipped > 0 {
            format!("Ship {} to {stores} today", units(shipped))
        } else {
            "Ship nothing today".into()
        };
        let (code, rest) = match available - shipped {
            _ if requested == 0 => (ReasonCode::ShippedInFull, ": no store asks for any".into()),
            _ if shipped == requested => {
                (ReasonCode::ShippedInFull, ", which is all that is asked for".into())
            }
            0 => (
                ReasonCode::WarehouseShort,
                format!(": the stores ask for {}, and there is no more", units(requested)),
            ),
            left => (
                ReasonCode::HeldBack,
                format!(
                    ", and keep {}, although the stores ask for {}",
                    units(left),
                    units(requested)
                ),
            ),
        };
        Reason::new(code, format!("{ship}{rest}."))
    }

    fn unit_value(&self, value: f64) -> Reason {
        let message = match value {
            0.0 => "One more unit at the warehouse today would save no money.".into(),
            _ => {
                format!("One more unit at the warehouse today would save about {}.", figure(value))
            }
        };
        Reason::new(ReasonCode::UnitValue, message)
    }
}
