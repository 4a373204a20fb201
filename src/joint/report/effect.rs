//! What the joint order did to each item, against what the item would choose.

use crate::joint::menu::{Choice, Menu, Pick, Sheet};
use crate::joint::range::Range;
use crate::order::quotes::Note;
use crate::order::{Reason, ReasonCode, Rule};
use crate::wording::{figure, tidy};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// The item's own costs explain its order.
    Own,
    /// It is ordered as it likes, on a purchase order that has shared costs.
    Joins {
        own: usize,
    },
    /// It would join an order from this supplier of its own, but there is none.
    Waits {
        own: usize,
    },
    Added {
        own: usize,
        steps: i64,
        rule: Rule,
        cost: f64,
    },
    Cut {
        own: usize,
        steps: i64,
        rule: Rule,
        cost: f64,
    },
}

/// What the item would order from a sheet if no limit moved it. While later orders will pay for
/// room on a truck, so must this one, or it would buy ahead just to travel free.
pub fn unmoved(menu: &Menu, sheet: &Sheet) -> Pick {
    let next = menu.member.item.suppliers[sheet.own].schedule.next_order(1);
    let orders_again = next.is_some_and(|period| menu.member.can_order(sheet.own, period));
    menu.wanted(sheet, if orders_again { sheet.freight } else { 0.0 })
}

/// `is_open` is by the range's terms.
pub fn of(
    range: &Range,
    menu: &Menu,
    [choice, unlimited]: [&Choice; 2],
    is_open: &[bool],
) -> Effect {
    let pick = menu.pick(choice);
    let total = |choice| menu.orders(choice).iter().sum::<i64>();
    let short = total(unlimited) - total(choice);
    if let Some((sheet, wanted)) = unlimited.filter(|_| short > 0) {
        let (own, cost) = (menu.sheets[sheet].own, pick.money - wanted.money);
        return Effect::Cut { own, steps: short, rule: Rule::Budget, cost };
    }
    let best_of = |allowed: &dyn Fn(&Sheet) -> bool| {
        let wanted = |sheet: &Sheet| unmoved(menu, sheet);
        let sheets = menu.sheets.iter().filter(|s| allowed(s) && wanted(s).quantity > 0);
        sheets.min_by(|a, b| wanted(a).cost.total_cmp(&wanted(b).cost))
    };
    let chosen = choice.map(|(sheet, _)| &menu.sheets[sheet]);
    let Some(sheet) = chosen.or_else(|| best_of(&|sheet| sheet.links().all(|link| is_open[link])))
    else {
        let closed = best_of(&|_| true).and_then(|sheet| {
            let beside = (0..sheet.orders_beside.len()).filter(|&own| sheet.orders_beside[own] > 0);
            let mut suppliers = std::iter::once(sheet.own).chain(beside).zip(sheet.links());
            suppliers.find(|&(_, link)| !is_open[link])
        });
        return closed.map_or(Effect::Own, |(own, _)| Effect::Waits { own });
    };
    let (own, terms) = (sheet.own, &range.terms[sheet.link]);
    let (planned, carried_free) = (unmoved(menu, sheet), menu.wanted(sheet, 0.0));
    let (steps, cost) = (pick.quantity - planned.quantity, pick.money - planned.money);
    match steps {
        // It grew to reach a price break, and so fit the budget.
        1.. if pick.value < planned.value => Effect::Own,
        1.. if pick.quantity > carried_free.quantity && terms.min_value > 0.0 => {
            Effect::Added { own, steps, rule: Rule::MinValue, cost }
        }
        1.. if terms.truck.is_some() => Effect::Added { own, steps, rule: Rule::Truck, cost },
        ..=-1 if terms.truck.is_some() => {
            Effect::Cut { own, steps: -steps, rule: Rule::Truck, cost }
        }
        ..=-1 if chosen.is_none() => {
            let home = menu.sheet_of(menu.home).filter(|_| !is_open[menu.home]);
            home.map_or(Effect::Own, |home| Effect::Waits { own: home.own })
        }
        _ if terms.is_free() || chosen.is_none() => Effect::Own,
        _ => Effect::Joins { own },
    }
}

/// The end of a sentence on a limit's cost. Missing a rule can save money, and then it says nothing.
pub fn adding(cost: f64, whose: &str) -> String {
    match figure(cost.max(0.0)) {
        nothing if nothing == "0" => String::new(),
        cost => format!(", which adds {cost} to {whose} expected costs"),
    }
}

impl Effect {
    pub fn note(self, menu: &Menu, choice: &Choice) -> Option<Note> {
        let item = menu.member.item;
        let (id, units) = (|own: usize| &item.suppliers[own].id, |steps| item.step.quantity(steps));
        let pick = menu.pick(choice);
        let (code, limit, message) = match self {
            Self::Own => return None,
            Self::Joins { own } => {
                let (id, saving) = (id(own), menu.nothing.money - pick.money);
                let message = match menu.nothing.cost - pick.cost
                    > saving + 1e-6 * saving.abs() + 1e-9
                {
                    true => format!(
                        "Left out of today's order from {id}, the item would be further from its rules."
                    ),
                    false => format!(
                        "Joining today's order from {id} saves {}, against leaving it out.",
                        figure(saving)
                    ),
                };
                (ReasonCode::JoinsOrder, None, message)
            }
            Self::Waits { own } => {
                let message = format!(
                    "The item would join an order from {}, but none is placed today; that purchase order says why.",
                    id(own)
                );
                (ReasonCode::WaitsForOrder, None, message)
            }
            Self::Added { own, steps, rule: Rule::MinValue, cost } => {
                let message = format!(
                    "Of these, {} are only there to reach the minimum order value of {}{}.",
                    units(steps),
                    id(own),
                    adding(cost, "the item's")
                );
                (ReasonCode::FillsMinimum, Some((Rule::MinValue, cost)), message)
            }
            Self::Added { own, steps, rule, .. } => {
                let message = format!(
                    "Of these, {} are only there to fill the truck from {}, which saves freight later.",
                    units(steps),
                    id(own)
                );
                (ReasonCode::FillsTruck, Some((rule, 0.0)), message)
            }
            Self::Cut { own, steps, rule, cost } => {
                let limit = match rule {
                    Rule::Budget => "The budget".into(),
                    _ => format!("Room on the trucks from {}", id(own)),
                };
                let message = format!(
                    "{limit} cuts the order by {}{}.",
                    units(steps),
                    adding(cost, "the item's")
                );
                (ReasonCode::CutByLimit, Some((rule, cost)), message)
            }
        };
        let (rule, cost) = limit.map(|(rule, cost)| (rule, tidy(cost.max(0.0)))).unzip();
        let is_decisive = code != ReasonCode::JoinsOrder;
        Some(Note { reason: Reason { code, message, rule, cost }, is_decisive })
    }

    /// The item's own supplier that it concerns, and the limit that held the item back.
    pub fn binding_limit(self) -> Option<(usize, &'static str)> {
        match self {
            Self::Cut { own, rule: Rule::Budget, .. } => Some((own, "the budget")),
            Self::Cut { own, .. } => Some((own, "the trucks' capacity")),
            Self::Waits { own } | Self::Added { own, .. } => {
                Some((own, "the terms of the purchase order"))
            }
            Self::Own | Self::Joins { .. } => None,
        }
    }
}
