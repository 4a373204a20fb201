//! Writes the items' results and the purchase orders.

mod budget;
mod effect;
mod reasons;

use std::collections::HashMap;

use rayon::prelude::*;

use super::decision::Decision;
use super::future::Future;
use super::menu::{Choice, Usage, load_of};
use super::range::Range;
use super::terms::Terms;
use super::{BudgetUse, PurchaseCosts, PurchaseCut, PurchaseLine, PurchaseLoad, PurchaseOrder};
use crate::order::{self, Explain, Recommendation, Rule, Warning, WarningCode};
use crate::stop::{Stop, Stopped};
use crate::wording::{counted, significant, tidy};
use effect::Effect;

/// Keeps the cents of any likely order.
const AMOUNT_DIGITS: i32 = 12;

pub struct JointOrder {
    /// By member.
    pub results: Vec<Recommendation>,
    /// The listed suppliers, and then the others as the members name them.
    pub purchase_orders: Vec<PurchaseOrder>,
    pub budget: Option<BudgetUse>,
}

pub struct Report<'a> {
    range: &'a Range<'a>,
    future: &'a Future<'a>,
    decision: &'a Decision<'a>,
    /// By the range's terms.
    totals: Vec<Option<Usage>>,
    /// By menu.
    effects: Vec<Effect>,
}

/// A sum of prices or loads, without its float error.
fn amount(sum: f64) -> f64 {
    significant(sum, AMOUNT_DIGITS)
}

fn totals(range: &Range, decision: &Decision, choices: &[Choice]) -> Vec<Option<Usage>> {
    super::menu::totals(decision.menus.iter(), choices, range.terms.len())
}

impl<'a> Report<'a> {
    pub fn new(range: &'a Range<'a>, future: &'a Future<'a>, decision: &'a Decision<'a>) -> Self {
        let chosen = &decision.chosen;
        let totals = totals(range, decision, &chosen.choices);
        let mut is_open: Vec<_> = totals.iter().map(Option::is_some).collect();
        is_open[range.free()] = true;
        let effect = |(k, menu): (usize, _)| {
            effect::of(range, menu, [&chosen.choices[k], &chosen.unlimited[k]], &is_open)
        };
        let effects = decision.menus.iter().enumerate().map(effect).collect();
        Self { range, future, decision, totals, effects }
    }

    fn menu_of(&self, member: usize) -> Option<usize> {
        self.decision.members.binary_search(&member).ok()
    }

    fn result(&self, member: usize, stop: &Stop) -> Result<Recommendation, Stopped> {
        let Some(k) = self.menu_of(member) else {
            let member = &self.range.members[member];
            return order::recommend(member.item, &member.options, stop);
        };
        let (menu, choice) = (&self.decision.menus[k], &self.decision.chosen.choices[k]);
        let is_explained = menu.member.options.explain > Explain::None;
        let next = is_explained.then(|| self.future.next_order(member)).flatten();
        let note = is_explained.then(|| self.effects[k].note(menu, choice)).flatten();
        let is_cut = matches!(self.effects[k], Effect::Cut { .. });
        let joint_item = &self.future.joint_items[member];
        let mut result = joint_item.answer(
            next.as_ref(),
            &menu.orders(choice),
            (&menu.best, is_cut),
            note,
            stop,
        )?;
        if let Some((_, limit)) = self.binding_limit(k) {
            for warning in result.warnings.iter_mut().filter(|warning| is_conflict(warning)) {
                if let Some((outcome, _)) = warning.message.split_once("; ") {
                    warning.message = format!("{outcome}; {limit} decided the order");
                }
            }
        }
        Ok(result)
    }

    /// The supplier and the limit that keep an item from rules which it could keep alone.
    fn binding_limit(&self, k: usize) -> Option<(usize, &'static str)> {
        let pick = self.decision.menus[k].pick(&self.decision.chosen.choices[k]);
        self.effects[k].binding_limit().filter(|_| pick.cost > pick.money)
    }

    pub fn write(&self, listed: &[Terms], stop: &Stop) -> Result<JointOrder, Stopped> {
        let (range, members) = (self.range, self.range.members);
        let results = (0..members.len()).into_par_iter().map(|member| self.result(member, stop));
        let results: Vec<_> = results.collect::<Result<_, _>>()?;

        // By purchase order: the members that name its supplier, each with its own place for it.
        let mut ids: Vec<_> = listed.iter().map(|terms| terms.id.as_str()).collect();
        let mut places: HashMap<_, _> = ids.iter().copied().zip(0..).collect();
        let mut customers = vec![Vec::new(); ids.len()];
        for (index, member) in members.iter().enumerate() {
            for (own, supplier) in member.item.suppliers.iter().enumerate() {
                let place = *places.entry(&supplier.id).or_insert(ids.len());
                if place == ids.len() {
                    ids.push(&supplier.id);
                    customers.push(Vec::new());
                }
                customers[place].push((index, own));
            }
        }
        let is_explained = members.iter().any(|member| member.options.explain > Explain::None);
        let purchase_order = |(id, customers): (&str, Vec<(usize, usize)>)| {
            stop.check()?;
            let Some(link) = customers.first().map(|&(member, own)| range.links[member][own])
            else {
                return Ok(PurchaseOrder::unused(id));
            };
            let mut order = self.purchase_order(id, link, &customers, &results);
            // These figures are for orders that no budget holds back.
            if order.cuts.iter().any(|cut| cut.rule == Rule::Budget) {
                order.next_order_in = None;
            } else if is_explained {
                order.saving.per_period = self.future.saving_per_period(link, stop)?.map(tidy);
            }
            self.explain(&mut order, link, &customers);
            Ok(order)
        };
        let purchase_orders = ids.into_par_iter().zip(customers).map(purchase_order);
        let purchase_orders = purchase_orders.collect::<Result<_, _>>()?;
        Ok(JointOrder { results, purchase_orders, budget: self.budget() })
    }

    fn purchase_order(
        &self,
        id: &str,
        link: usize,
        customers: &[(usize, usize)],
        results: &[Recommendation],
    ) -> PurchaseOrder {
        let terms = &self.range.terms[link];
        let mut order = PurchaseOrder { supplier: id.into(), ..PurchaseOrder::default() };
        let (mut line_costs, mut apart, mut hindered) = (0.0, 0.0, Vec::new());
        for &(index, place) in customers {
            let (member, menu) = (&self.range.members[index], self.menu_of(index));
            let (item, name) = (member.index as u32, member.id.map(String::from));
            let (step, effect) = (member.item.step, menu.map_or(Effect::Own, |k| self.effects[k]));
            let mut added = None;
            match effect {
                Effect::Added { own, steps, rule, .. } if own == place => {
                    added = Some((step.quantity(steps), rule));
                }
                Effect::Cut { own, steps, rule, cost } if own == place => {
                    let (quantity, cost) = (step.quantity(steps), tidy(cost.max(0.0)));
                    order.cuts.push(PurchaseCut { item, id: name.clone(), quantity, rule, cost });
                }
                _ => {}
            }
            if menu.and_then(|k| self.binding_limit(k)).is_some_and(|(own, _)| own == place) {
                hindered.extend(results[index].warnings.iter().find(|one| is_conflict(one)));
            }
            let Some(line) = results[index].orders.iter().find(|line| line.supplier == id) else {
                continue;
            };
            let value = line.quantity.0 * line.unit_price.0;
            order.value += value;
            line_costs += member.item.suppliers[place].order_cost;
            apart += terms.charges(value, member.load(step.steps(line.quantity.0))).total();
            order.lines.push(PurchaseLine {
                item,
                id: name,
                quantity: line.quantity,
                packs: line.packs.clone(),
                unit_price: line.unit_price,
                value: amount(value),
                added: added.map(|(quantity, _)| quantity),
                added_for: added.map(|(_, rule)| rule),
            });
        }
        order.value = amount(order.value);
        order.warnings.extend(hindered.first().map(|first| Warning {
            message: format!(
                "the rules of {} gave way to this order's limits; see their results",
                counted(hindered.len(), "item")
            ),
            ..(*first).clone()
        }));

        let usage = self.totals[link].filter(|_| !order.lines.is_empty());
        let charges = usage.map(|all| terms.charges(all[0], load_of(all))).unwrap_or_default();
        order.costs = PurchaseCosts {
            total: amount(charges.total() + line_costs),
            order: charges.order_cost,
            lines: amount(line_costs),
            surcharge: charges.surcharge,
            trucks: amount(charges.freight),
        };
        order.saving.today = amount((apart - charges.total()).max(0.0));
        order.load = terms.truck.map(|truck| {
            let load = load_of(usage.unwrap_or_default());
            let [weight, volume, pallets] =
                [0, 1, 2].map(|k| truck.capacity[k].is_finite().then(|| amount(load[k])));
            let utilization = tidy(truck.share(load) / f64::from(charges.trucks.max(1)));
            PurchaseLoad { trucks: charges.trucks, utilization, weight, volume, pallets }
        });
        let timing = self.future.later_orders[link].timing.as_ref().filter(|_| usage.is_some());
        order.next_order_in = timing.and_then(|timing| timing.due).map(|period| period as u32);
        order
    }
}

fn is_conflict(warning: &Warning) -> bool {
    warning.code == WarningCode::RulesConflict
}
