//! The store's rules that changed today's order.

use super::alternatives::difference;
use super::{Case, Setting};
use crate::inventory::Rules;
use crate::order::decision::warnings::{alpha_rule, broken_rules};
use crate::order::rollout::score::Orders;
use crate::order::{AlternativeKind, Explanation, Reason, ReasonCode, Rule, tuning};
use crate::wording::{figure, list, tidy};

/// A rule, and the cheaper orders that it rules out.
pub struct Binding {
    rule: Rule,
    freed: Orders,
    cost: f64,
    /// Whether all the rules had to go, because another one asks for the same order.
    is_with_others: bool,
}

pub fn binding(case: &Case) -> Vec<Binding> {
    let (planner, item, rules) = (case.planner, case.item, case.item.rules);
    let can_order = !planner.timeline.open_today().is_empty();
    if case.orders != planner.orders || case.is_by_other_method() || !can_order {
        return Vec::new();
    }
    let each_dropped = [
        (Rule::MaxStock, Rules { max_stock: None, ..rules }),
        (alpha_rule(item), Rules { cycle_service_level: None, ..rules }),
        (Rule::FillRate, Rules { fill_rate: None, ..rules }),
        (Rule::AverageFillRate, Rules { average_fill_rate: None, ..rules }),
        (Rule::MinStock, Rules { min_stock: None, ..rules }),
        (Rule::SoftMaxStock, Rules { soft_max_stock: None, ..rules }),
    ];
    let present: Vec<_> = each_dropped.iter().filter(|(_, others)| *others != rules).collect();
    let alone = |&&(rule, others): &&(Rule, Rules)| {
        let (freed, cost) = freed(case, rule, others)?;
        // A rule that acts only through later periods moves the order by as little as chance does.
        let is_direct = rule == Rule::AverageFillRate || broken_by(case, &freed).contains(&rule);
        let moved = freed.iter().zip(case.orders).map(|(a, b)| (a - b).abs()).sum::<i64>();
        let is_clear = moved as f64 > tuning::CHANGE_WORTH_TELLING * case.total() as f64;
        (is_direct || is_clear).then_some(Binding { rule, freed, cost, is_with_others: false })
    };
    let bindings: Vec<_> = present.iter().filter_map(alone).collect();
    if !bindings.is_empty() || present.len() < 2 {
        return bindings;
    }
    let Some((freed, cost)) = freed(case, alpha_rule(item), Rules::default()) else {
        return bindings;
    };
    let together = |rule| Binding { rule, freed: freed.clone(), cost, is_with_others: true };
    broken_by(case, &freed).into_iter().map(together).collect()
}

fn broken_by(case: &Case, orders: &[i64]) -> Vec<Rule> {
    broken_rules(case.item, &case.planner.compliance().measure(orders))
}

/// The orders under `others`, which lack `rule`, and what they save; `None` if they save nothing.
fn freed(case: &Case, rule: Rule, others: Rules) -> Option<(Orders, f64)> {
    let planner = case.planner;
    let (orders, cost) = if rule == Rule::AverageFillRate {
        let steers = planner.timeline.unmet_price > 0.0 && case.total() > 0;
        (steers && case.is_own_choice()).then(|| case.under(others))??
    } else if case.is_own_choice() {
        // Solving again is dear, and idle if the order stands even when the rule is waived today.
        let pays_premium = case.ordering().any(|one| premium(case, one, case.orders[one]) > 0.0);
        (pays_premium || planner.choose(&others) != case.orders).then(|| case.under(others))??
    } else {
        // Without the rule the whole joint order would change, so it is waived for today alone.
        let orders = planner.choose(&others);
        let cost = difference(&case.score, &planner.cost(&orders));
        Some((orders, cost)).filter(|(orders, _)| !broken_by(case, orders).is_empty())?
    };
    (orders != case.orders && cost > 0.0).then(|| (orders, tidy(cost)))
}

/// What an order pays above the base price.
fn premium(case: &Case, supplier: usize, quantity: i64) -> f64 {
    let item = case.own_item();
    (item.suppliers[supplier].price(quantity) - item.costs.base_price).max(0.0) * quantity as f64
}

impl Binding {
    /// What the rule makes the order buy from dearer suppliers.
    pub fn premium(&self, case: &Case) -> Option<String> {
        let paid = |orders: &[i64], supplier: usize| premium(case, supplier, orders[supplier]);
        let added = |supplier: usize| paid(case.orders, supplier) - paid(&self.freed, supplier);
        let dearer: Vec<_> = case
            .ordering()
            .filter(|&supplier| {
                case.orders[supplier] > self.freed[supplier] && added(supplier) > 0.0
            })
            .collect();
        let purchase = |&supplier: &usize| {
            let more = case.item.step.quantity(case.orders[supplier] - self.freed[supplier]);
            format!("{more} more from {}", case.item.suppliers[supplier].id)
        };
        (!dearer.is_empty()).then(|| {
            format!(
                "To keep to {}, it buys {}, which adds a price premium of {}.",
                case.words.rule(self.rule),
                list(dearer.iter().map(purchase).collect()),
                figure(dearer.iter().map(|&supplier| added(supplier)).sum())
            )
        })
    }

    fn reason(&self, case: &Case) -> Reason {
        let (item, rule, cost) = (case.item, case.words.rule(self.rule), figure(self.cost));
        let mut other = item.step.quantity(self.freed.iter().sum()).to_string();
        let sources = (0..self.freed.len()).filter(|&supplier| self.freed[supplier] > 0);
        let sources: Vec<_> = sources.map(|supplier| item.suppliers[supplier].id.clone()).collect();
        if item.suppliers.len() > 1 && !sources.is_empty() {
            other += &format!(" from {}", list(sources));
        }
        let without = match self.rule {
            _ if self.is_with_others => "the rules",
            Rule::Forbidden => "it, or any cycle_service_level,",
            _ => "it",
        };
        let effect = match case.setting {
            _ if !case.is_own_choice() => {
                format!("Waiving {without} for today, an order of {other} would cost {cost} less.")
            }
            Setting::Joint(_) => {
                format!(
                    "Without {without} the item would ask for {other}, which costs {cost} less."
                )
            }
            _ => format!("Without {without} the order would be {other}, which costs {cost} less."),
        };
        let verb = if case.gives_way.contains(&self.rule) { "aims at" } else { "keeps to" };
        let premium = self.premium(case).map_or(String::new(), |premium| format!(" {premium}"));
        let message = format!("The order {verb} {rule}. {effect}{premium}");
        Reason {
            rule: Some(self.rule),
            cost: Some(self.cost),
            ..Reason::new(ReasonCode::RuleBinds, message)
        }
    }
}

pub fn reasons(case: &Case, explanation: &Explanation, bindings: &[Binding]) -> Vec<Reason> {
    let less = explanation
        .alternative(AlternativeKind::PackLess)
        .filter(|less| less.breaks == [Rule::LaterService] && case.orders == case.planner.orders);
    let ahead = less.map(|less| Reason {
        rule: Some(Rule::LaterService),
        cost: Some(-less.extra_cost),
        ..Reason::new(
            ReasonCode::RuleBinds,
            "The order builds stock ahead, because later orders alone may not keep to the service targets and min_stock.",
        )
    });
    bindings.iter().map(|binding| binding.reason(case)).chain(ahead).collect()
}
