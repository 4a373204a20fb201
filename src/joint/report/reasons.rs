//! Why a supplier gets this order today, or none.

use super::effect::{Effect, adding, unmoved};
use super::{Report, amount};
use crate::joint::PurchaseReasonCode::{self, *};
use crate::joint::choice::can_reach_minimum;
use crate::joint::{PurchaseOrder, PurchaseReason, Truck};
use crate::order::words::Words;
use crate::order::{Rule, Warning, WarningCode};
use crate::wording::{counted, figure};

/// What the items that name a supplier have to gain from it.
#[derive(Default)]
struct Benefit {
    items: usize,
    /// In their own costs, against going without this supplier's line.
    saving: f64,
    value: f64,
    /// Of those items: how many would otherwise break a rule.
    bound_by_rules: usize,
}

impl PurchaseOrder {
    /// For a supplier that none of the members names.
    pub(crate) fn unused(supplier: &str) -> Self {
        let mut order = Self { supplier: supplier.into(), ..Self::default() };
        order.give(vec![(NoItems, "No item that could be planned names it.".into())]);
        order
    }

    /// Sets the reasons, and the summary from the first.
    fn give(&mut self, reasons: Vec<(PurchaseReasonCode, String)>) {
        let verdict = match self.lines.len() {
            0 => format!("Order nothing from {} today.", self.supplier),
            lines => {
                let lines = counted(lines, "line");
                format!("Order {lines} from {}, worth {}.", self.supplier, self.value)
            }
        };
        self.summary = format!("{verdict} {}", reasons[0].1);
        self.reasons =
            reasons.into_iter().map(|(code, message)| PurchaseReason { code, message }).collect();
    }
}

impl Report<'_> {
    /// All members have the same calendar, or none.
    fn period(&self, period: usize) -> String {
        let items = self.range.members.iter().map(|member| member.item);
        let item = items.clone().find(|item| item.calendar.is_some()).or(items.clone().next());
        item.map_or_else(String::new, |item| Words(item).period(period))
    }

    fn benefit(&self, link: usize, customers: &[(usize, usize)]) -> Benefit {
        let mut benefit = Benefit::default();
        for (k, own) in customers.iter().filter_map(|&(one, own)| Some((self.menu_of(one)?, own))) {
            let (menu, choice) = (&self.decision.menus[k], &self.decision.chosen.choices[k]);
            let offer = menu.sheet_of(link).map(|sheet| unmoved(menu, sheet));
            let (with, without) = match offer {
                _ if menu.orders(choice)[own] > 0 => (menu.pick(choice), menu.nothing),
                Some(offer) if self.totals[link].is_none() && offer.quantity > 0 => {
                    (offer, menu.pick(choice))
                }
                _ => continue,
            };
            if self.totals[link].is_some() || with.cost < without.cost {
                benefit.items += 1;
                benefit.saving += without.money - with.money;
                benefit.value += with.value;
                benefit.bound_by_rules += usize::from(without.cost > without.money);
            }
        }
        benefit
    }

    pub(super) fn explain(&self, order: &mut PurchaseOrder, link: usize, all: &[(usize, usize)]) {
        let benefit = self.benefit(link, all);
        let mut reasons = vec![match order.lines.is_empty() {
            true => self.why_not(order, link, all, &benefit),
            false => self.why(order, link, &benefit),
        }];
        reasons.extend(self.shaping(order, link, all));
        reasons.dedup_by_key(|(code, _)| *code);
        order.give(reasons);
    }

    fn why(
        &self,
        order: &PurchaseOrder,
        link: usize,
        benefit: &Benefit,
    ) -> (PurchaseReasonCode, String) {
        if link == self.range.free() {
            return (
                WorthOrdering,
                "It has no shared costs, so each line stands by itself.".into(),
            );
        }
        let shared = order.costs.total - order.costs.lines;
        let timing = self.future.later_orders[link].timing.as_ref();
        let pays = benefit.saving >= shared && self.decision.waiting_gains[link].is_none();
        if benefit.bound_by_rules > 0 && !pays {
            let items = counted(benefit.bound_by_rules, "item");
            return (
                RuleBinds,
                format!("With no order, {items} would break a service or stock rule."),
            );
        }
        let message = match timing.filter(|timing| timing.advantage > 0.0 && order.cuts.is_empty())
        {
            Some(timing) => format!(
                "Putting the order off until {} would cost about {} more.",
                self.period(timing.next_day),
                figure(timing.advantage)
            ),
            None => format!(
                "The lines save {}, against shared costs of {}.",
                figure(benefit.saving),
                figure(shared)
            ),
        };
        (WorthOrdering, message)
    }

    fn why_not(
        &self,
        order: &mut PurchaseOrder,
        link: usize,
        customers: &[(usize, usize)],
        benefit: &Benefit,
    ) -> (PurchaseReasonCode, String) {
        let (range, terms) = (self.range, &self.range.terms[link]);
        if !customers.iter().any(|&(member, own)| range.members[member].can_order(own, 0)) {
            return (NotAnOrderDay, "It takes no order today that would come in time.".into());
        }
        let is_strict = terms.min_value > 0.0 && terms.surcharge.is_none();
        if is_strict
            && benefit.items > 0
            && !can_reach_minimum(&self.decision.menus, &range.terms, range.budget, link)
        {
            let (rule, within) = match (range.budget, terms.truck) {
                (Some(budget), _) if budget < terms.min_value => {
                    (Rule::Budget, format!("the budget of {budget}"))
                }
                (_, Some(truck)) if truck.most < u32::MAX => {
                    (Rule::Truck, "the trucks and the items' own limits".into())
                }
                _ => (Rule::MinValue, "the items' own limits and any budget".into()),
            };
            let conflict = format!("reaches the min_value of {} within {within}", terms.min_value);
            let warning = Warning::new(WarningCode::RulesConflict, format!("no order {conflict}"));
            order.warnings.push(Warning { rule: Some(rule), ..warning });
            return (BelowMinimum, format!("No order {conflict}."));
        }
        if let Some(cut) = self.cuts(order, Rule::Budget) {
            return cut;
        }
        if benefit.items == 0 {
            return (NothingNeeded, "No item would gain by an order from it.".into());
        }
        let (items, saving) = (counted(benefit.items, "item"), figure(benefit.saving));
        let wait =
            self.decision.waiting_gains[link].zip(self.future.later_orders[link].timing.as_ref());
        let charges = terms.order_cost + terms.truck.map_or(0.0, |truck| truck.cost);
        match wait {
            _ if terms.is_below_minimum(benefit.value) && benefit.saving > charges => {
                let value = amount(benefit.value);
                let message = format!(
                    "The need of {items} is worth {value}, against a minimum of {}; waiting costs less than making that up.",
                    terms.min_value
                );
                (BelowMinimum, message)
            }
            Some((gain, timing)) if benefit.saving > charges => {
                let message = format!(
                    "Waiting until {} costs about {} less than ordering {items} now.",
                    self.period(timing.next_day),
                    figure(gain)
                );
                (CheaperToWait, message)
            }
            _ if benefit.saving > charges => {
                let message = format!(
                    "An order for {items} would save {saving}, but not enough once its trucks, the budget and other suppliers' minimums are counted."
                );
                (NotWorthOrdering, message)
            }
            _ => {
                let charges = figure(charges);
                let message = format!(
                    "An order for {items} would save {saving}, against shared costs of {charges}."
                );
                (NotWorthOrdering, message)
            }
        }
    }

    fn cuts(&self, order: &PurchaseOrder, rule: Rule) -> Option<(PurchaseReasonCode, String)> {
        let cuts: Vec<_> = order.cuts.iter().filter(|cut| cut.rule == rule).collect();
        let (items, cost) = (counted(cuts.len(), "item"), cuts.iter().map(|cut| cut.cost).sum());
        let is_last = |truck: Truck| order.load.is_some_and(|load| load.trucks >= truck.most);
        let truck = self.range.terms.iter().find(|terms| terms.id == order.supplier);
        let (code, limit) = match rule {
            _ if cuts.is_empty() => return None,
            Rule::Budget => (CutByBudget, "The budget cuts"),
            _ if truck.and_then(|terms| terms.truck).is_some_and(is_last) => {
                (CutByTruck, "No further truck is allowed, and that cuts")
            }
            _ => (CutByTruck, "A further truck would not pay, and that cuts"),
        };
        Some((code, format!("{limit} {items}{}.", adding(cost, "the"))))
    }

    /// What the limits added, charged and cut.
    fn shaping(
        &self,
        order: &PurchaseOrder,
        link: usize,
        customers: &[(usize, usize)],
    ) -> Vec<(PurchaseReasonCode, String)> {
        let minimum = self.range.terms[link].min_value;
        let added = |wanted: Rule| {
            let costs = customers.iter().filter_map(|&(member, place)| {
                match self.effects[self.menu_of(member)?] {
                    Effect::Added { own, rule, cost, .. } if own == place && rule == wanted => {
                        Some(cost.max(0.0))
                    }
                    _ => None,
                }
            });
            let costs: Vec<_> = costs.collect();
            (!costs.is_empty())
                .then(|| (counted(costs.len(), "line"), adding(costs.iter().sum(), "the")))
        };
        let fills_minimum = added(Rule::MinValue).map(|(lines, cost)| {
            let message = format!(
                "To reach the minimum of {minimum}, the packs that add least to the costs are added to {lines}{cost}."
            );
            (FillsMinimum, message)
        });
        let surcharge = (order.costs.surcharge > 0.0).then(|| {
            let message = format!(
                "The order is {} short of the minimum of {minimum}; the surcharge of {} is the better way.",
                amount(minimum - order.value),
                order.costs.surcharge
            );
            (PaysSurcharge, message)
        });
        let fills_truck = added(Rule::Truck).map(|(lines, _)| {
            (FillsTruck, format!("Spare room goes to {lines}, which saves freight later."))
        });
        let cuts = [Rule::Budget, Rule::Truck].map(|rule| self.cuts(order, rule));
        [fills_minimum, surcharge, fills_truck].into_iter().chain(cuts).flatten().collect()
    }
}
