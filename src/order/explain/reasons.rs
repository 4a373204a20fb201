//! The reasons, most important first.

use super::Case;
use super::alternatives::difference;
use super::summary::compared;
use crate::inventory::{Rules, Supplier, SupplierSelection};
use crate::order::Rule;
use crate::order::decision::warnings::{alpha_rule, broken_rules};
use crate::order::tuning;
use crate::order::{Alternative, AlternativeKind, Explanation, Reason, ReasonCode};
use crate::wording::{figure, list as join};

fn reason(code: ReasonCode, message: String) -> Reason {
    Reason { code, message, rule: None, cost: None }
}

pub fn list(case: &Case, explanation: &Explanation) -> Vec<Reason> {
    let mut reasons = vec![need(case, explanation)];
    reasons.extend(holding_back(case));
    reasons.extend(binding_rules(case, explanation));
    for supplier in (0..case.orders.len()).filter(|&supplier| case.orders[supplier] > 0) {
        reasons.extend(terms(case, explanation, supplier));
    }
    reasons.extend(supplier_choice(case, explanation));
    reasons.extend(early_stockout(case, explanation));
    reasons.extend(explanation.alternative(AlternativeKind::Proposed).map(|proposed| {
        let verdict = if proposed.quantity == case.item.step.quantity(case.total()) {
            "is the recommendation".into()
        } else {
            compared(case, proposed)
        };
        reason(
            ReasonCode::ProposedQuantity,
            format!(
                "The proposed {} {verdict}, with a fill rate of {}.",
                proposed.quantity,
                case.words.share(proposed.fill_rate)
            ),
        )
    }));
    reasons.extend(sampling(case, explanation));
    reasons
}

impl Explanation {
    pub(super) fn alternative(&self, kind: AlternativeKind) -> Option<&Alternative> {
        self.alternatives.iter().find(|alternative| alternative.kind == kind)
    }
}

/// Why order, or why not.
fn need(case: &Case, explanation: &Explanation) -> Reason {
    let (item, words, basis) = (case.item, case.words, &explanation.basis);
    let window = words.periods(&case.window.span);
    let without = &explanation.alternatives[0];
    let owed = if basis.backorders.0 > 0.0 {
        format!(", {} owed", basis.backorders)
    } else {
        String::new()
    };
    let mut figures =
        format!("There are {} on hand{owed} and {} on order.", basis.on_hand, basis.on_order);
    if basis.window_start > 0 {
        let left = basis.stock_at_window_start;
        let (verb, left) = if left < 0.0 { ("owed", -left) } else { ("in stock", left) };
        figures += &format!(
            " After expected demand of {}, about {} will be {verb} at the start of period {}.",
            figure(basis.demand_before_window),
            figure(left),
            basis.window_start
        );
    }
    figures += &format!(" Expected demand in {window} is {}.", figure(basis.demand_in_window));
    let risk = format!(
        "the chance of a shortage then is {} and the fill rate {}",
        case.words.share(1.0 - without.cycle_service_level),
        case.words.share(without.fill_rate)
    );
    if case.total() > 0 {
        let code = if without.cycle_service_level < 1.0 {
            ReasonCode::StockoutRisk
        } else {
            ReasonCode::EnoughStock
        };
        let ahead = match case.late_arrival() {
            Some(period) => format!(
                " The order is for later: expected demand in {} is {}.",
                words.period(period),
                words.units(item.demand.moments(period).mean)
            ),
            None if code == ReasonCode::EnoughStock && without.breaks.is_empty() => {
                " The order is for later periods.".into()
            }
            None => String::new(),
        };
        return reason(code, format!("{figures} Without an order, {risk}.{ahead}"));
    }
    if case.planner.timeline.open_today().is_empty() {
        let next = case
            .planner
            .timeline
            .suppliers()
            .filter_map(|supplier| item.suppliers[supplier].schedule.next_order(1))
            .min();
        let next = next.map_or("none has a later order day".into(), |period| {
            format!("the next order day is {}", words.period(period))
        });
        return reason(
            ReasonCode::NotAnOrderDay,
            format!("No supplier takes orders today; {next}. {figures} On that stock, {risk}."),
        );
    }
    if item.demand.mean_per_period() == 0.0 && item.stock.net() >= 0.0 {
        return reason(ReasonCode::NoDemand, "The forecast has no demand in any period.".into());
    }
    if case.is_overtaken {
        return reason(
            ReasonCode::LaterOrderInTime,
            format!(
                "A later order would arrive as soon as one placed today, so the decision can wait. {figures}"
            ),
        );
    }
    if without.fill_rate >= tuning::ENOUGH_FILL_RATE && basis.stock_at_window_start >= 0.0 {
        return reason(ReasonCode::EnoughStock, format!("{figures} Without an order, {risk}."));
    }
    let best = explanation.alternative(AlternativeKind::BestOrder).map(|best| {
        format!(" Even so, the best order, {}, {}.", best.quantity, compared(case, best))
    });
    let (best, dear) = (best.unwrap_or_default(), too_dear(case).unwrap_or_default());
    reason(ReasonCode::NotWorthOrdering, format!("{figures} Without an order, {risk}.{best}{dear}"))
}

/// Where the order is clearly smaller than if sales revealed nothing.
fn holding_back(case: &Case) -> Option<Reason> {
    let (planner, item) = (case.planner, case.item);
    let blind = (case.orders == planner.orders && planner.correction.is_none())
        .then(|| planner.without_learning())??;
    let (total, cost) = (blind.iter().sum::<i64>(), difference(&planner.cost(&blind), &case.score));
    let is_clear =
        (total - case.total()) as f64 > tuning::HOLDING_BACK_WORTH_TELLING * total as f64;
    (is_clear && cost > 0.0).then(|| {
        let message = format!(
            "The order holds back to learn: on these paths, early sales show how much will sell later, so later orders can follow them. If they showed nothing the order would be {}, which costs {} more.",
            item.step.quantity(total),
            figure(cost)
        );
        reason(ReasonCode::HoldsBackToLearn, message)
    })
}

/// A supplier whose premium alone is more than a lost sale costs.
fn too_dear(case: &Case) -> Option<String> {
    let (item, per_unit) = (case.item, |per_step: f64| figure(per_step / case.item.step.size()));
    let costs = &item.costs;
    let premium = |supplier: &&Supplier| supplier.lowest_price() - costs.base_price;
    let dear = item.suppliers.iter().find(|one| premium(one) > costs.lost_sale)?;
    (!item.shortage.can_wait() && case.planner.correction.is_none()).then(|| {
        format!(
            " {} charges {} above the base price of {}, which is more than the shortage cost of {}.",
            dear.id,
            per_unit(premium(&dear)),
            per_unit(costs.base_price),
            per_unit(costs.lost_sale)
        )
    })
}

/// The rules without which today's order would be a different and cheaper one.
fn binding_rules(case: &Case, explanation: &Explanation) -> Vec<Reason> {
    let (planner, item, rules) = (case.planner, case.item, case.item.rules);
    if !rules.any() || case.orders != planner.orders {
        return Vec::new();
    }
    let binds = |rule: Rule, freed: &[i64], without: &str| {
        let cost = difference(&case.score, &planner.cost(freed));
        let quantity = item.step.quantity(freed.iter().sum());
        let is_moved = freed.iter().zip(case.orders).any(|(&other, &own)| other > 0 && own == 0);
        let source = if is_moved && case.total() > 0 { ", with another supplier" } else { "" };
        let message = format!(
            "The order keeps to {}. Without {without} the order would be {quantity}{source}, which costs {} less.",
            case.words.rule(rule),
            figure(cost)
        );
        (freed != case.orders && cost > 0.0).then(|| Reason {
            rule: Some(rule),
            cost: Some(cost),
            ..reason(ReasonCode::RuleBinds, message)
        })
    };
    let each_dropped = [
        (Rule::MaxStock, Rules { max_stock: None, ..rules }),
        (alpha_rule(item), Rules { cycle_service_level: None, ..rules }),
        (Rule::FillRate, Rules { fill_rate: None, ..rules }),
        (Rule::MinStock, Rules { min_stock: None, ..rules }),
        (Rule::SoftMaxStock, Rules { soft_max_stock: None, ..rules }),
    ];
    let present = each_dropped.into_iter().filter(|(_, others)| *others != rules);
    let mut reasons: Vec<_> =
        present.filter_map(|(rule, others)| binds(rule, &planner.choose(&others), "it")).collect();
    if reasons.is_empty() {
        // Two rules that ask for the same order hide each other.
        let freed = planner.choose(&Rules::default());
        let broken = broken_rules(item, &planner.compliance().measure(&freed));
        reasons.extend(broken.into_iter().filter_map(|rule| binds(rule, &freed, "the rules")));
    }
    let less = explanation
        .alternative(AlternativeKind::PackLess)
        .filter(|less| less.breaks == [Rule::LaterService]);
    reasons.extend(less.map(|less| Reason {
        rule: Some(Rule::LaterService),
        cost: Some(-less.extra_cost),
        ..reason(ReasonCode::RuleBinds, "The order builds stock ahead, because later orders alone could not keep to the service targets and min_stock.".into())
    }));
    reasons
}

/// How one supplier's terms shaped its order.
fn terms(case: &Case, explanation: &Explanation, supplier: usize) -> Vec<Reason> {
    let (item, terms, quantity) =
        (case.item, &case.item.suppliers[supplier], case.orders[supplier]);
    let (id, units) = (&terms.id, |steps: i64| item.step.quantity(steps));
    let neighbour = |kind| {
        explanation
            .alternatives
            .iter()
            .find(|other| other.kind == kind && other.supplier.as_ref() == Some(id))
    };
    let mut reasons = Vec::new();
    let arrival = terms.schedule.usual_arrival(0);
    let lasts = (1..=tuning::LONGEST_LOT_TOLD).find(|&periods| {
        item.demand.mean(arrival..arrival + periods) >= quantity as f64 * (1.0 - 1e-9)
    });
    if terms.order_cost > 0.0 && lasts.is_none_or(|periods| periods > case.window.span.len()) {
        let lasts =
            lasts.map_or(String::new(), |periods| format!(" of up to {periods} periods' demand"));
        reasons.push(reason(ReasonCode::OrderCost, format!("Each order from {id} costs {}, so a lot{lasts} is cheaper than ordering more often.", figure(terms.order_cost))));
    }
    let tier = terms.price_break(quantity);
    if tier.price < terms.prices[0].price {
        let saving = figure((terms.prices[0].price - tier.price) * quantity as f64);
        reasons.push(reason(
            ReasonCode::PriceBreak,
            format!(
                "From {} units {id} charges {} instead of {}, which saves {saving} on this order.",
                units(tier.min_quantity),
                tier.unit_price,
                terms.prices[0].unit_price
            ),
        ));
    }
    if quantity == terms.least && quantity > terms.packs.smallest() {
        reasons.push(reason(
            ReasonCode::MinOrder,
            format!("{} is the smallest order that {id} takes.", units(quantity)),
        ));
    }
    if case.most(supplier) == Some(quantity) {
        reasons.push(reason(
            ReasonCode::MaxOrder,
            format!("{} is the largest order that {id} takes.", units(quantity)),
        ));
    }
    if let (true, Some(less), Some(more)) = (
        terms.packs.smallest() > 1,
        neighbour(AlternativeKind::PackLess),
        neighbour(AlternativeKind::PackMore),
    ) {
        let describe = |other: &Alternative| {
            format!(
                "{} {} (fill rate {})",
                other.quantity,
                compared(case, other),
                case.words.share(other.fill_rate)
            )
        };
        reasons.push(reason(
            ReasonCode::PackSize,
            format!("{id} delivers whole packs: {}, and {}.", describe(less), describe(more)),
        ));
    }
    reasons
}

fn supplier_choice(case: &Case, explanation: &Explanation) -> Option<Reason> {
    let others = explanation
        .alternatives
        .iter()
        .filter(|other| other.kind == AlternativeKind::OtherSupplier);
    let describe = |other: &Alternative| {
        format!(
            "{} from {} {}",
            other.quantity,
            other.supplier.as_deref().unwrap_or_default(),
            compared(case, other)
        )
    };
    let others: Vec<_> = others.map(describe).collect();
    let is_split = case.orders.iter().filter(|&&quantity| quantity > 0).count() > 1;
    let split =
        is_split.then(|| "Splitting the order does better than any one supplier.".to_owned());
    let instead = (!others.is_empty()).then(|| format!("Instead, {}.", join(others)));
    let message = split.into_iter().chain(instead).collect::<Vec<_>>().join(" ");
    (!message.is_empty()).then(|| reason(ReasonCode::SupplierChoice, message))
}

fn early_stockout(case: &Case, explanation: &Explanation) -> Vec<Reason> {
    let Some(stockout) = &explanation.early_stockout else { return Vec::new() };
    let when = case.words.period(stockout.expected_in as usize);
    let is_chosen =
        case.item.supplier_selection == SupplierSelection::Common && case.item.suppliers.len() > 1;
    let risk = format!(
        "No order{} can arrive before {}. The chance of running out before then is {}, expected in {when}, with about {} units of demand unmet.",
        if is_chosen { " from the chosen supplier" } else { "" },
        case.words.period(case.first_helped()),
        case.words.share(stockout.probability),
        figure(stockout.unmet_demand)
    );
    let expedite = stockout.expedite.iter().map(|order| {
        let name = order.id.as_ref().map_or(format!("the open order of {}", order.quantity), |id| format!("open order {id}"));
        let saving = if order.saving > 0.0 { format!(" and save {}", figure(order.saving)) } else { String::new() };
        let message = format!("Bringing {name} forward from period {} to {when} would serve about {} more units in time{saving}.", order.arrives_in, figure(order.demand_saved));
        reason(ReasonCode::Expedite, message)
    });
    std::iter::once(reason(ReasonCode::EarlyStockout, risk)).chain(expedite).collect()
}

/// What a reader should know about deciding from samples.
fn sampling(case: &Case, explanation: &Explanation) -> Vec<Reason> {
    let (demand, chosen) = (&case.item.demand, case.item.step.quantity(case.total()));
    let paths = demand.paths().count();
    let is_sampled = demand.is_sampled() && !demand.is_certain();
    let mut reasons = Vec::new();
    let is_close = |other: &&Alternative| {
        other.extra_cost == 0.0 && other.breaks.is_empty() && other.quantity != chosen
    };
    if let Some(other) = explanation.alternatives.iter().find(is_close) {
        let why = if is_sampled && case.planner.looks_ahead() {
            format!("{paths} paths are too few to tell them apart")
        } else if other.quantity.0 < chosen.0 {
            "the difference is too small to measure".into()
        } else {
            "of equals, the smaller is chosen".into()
        };
        reasons.push(reason(
            ReasonCode::CloseCall,
            format!("Ordering {} would cost about the same; {why}.", other.quantity),
        ));
    }
    if is_sampled && paths < tuning::MANY_PATHS && !case.planner.looks_ahead() {
        let message = format!(
            "The forecast has {paths} paths, so the choice allows for demand a little beyond them. Costs and service levels are for the paths as sent."
        );
        reasons.push(reason(ReasonCode::SmoothedForecast, message));
    }
    reasons
}
