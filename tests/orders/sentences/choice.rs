//! Claims about why this order and no other. What would happen is checked by asking for it.

use serde_json::{Value, json};

use super::facts::{Facts, entries, is_share, parse, proposals_cost};
use super::stock::{is_closed, ordered};
use crate::checker::all_orders;
use crate::claims::{Claim, holes, is_figure};
use crate::number;
use crate::problem::Supplier;

const NEIGHBOURS: &[&str] = &["pack_less", "pack_more", "smaller_order", "larger_order"];

pub const CLAIMS: &[Claim<Facts>] = &[
    ("With a minimum order of {}, that becomes {}.", |f, s| {
        let is_named = |terms: &Supplier| Some(least(terms)) == parse(s[0]);
        decides(f, "min_order", s[1], is_named, |terms, need| need < least(terms))
    }),
    ("With a maximum order of {}, that becomes {}.", |f, s| {
        let is_named = |terms: &Supplier| most(terms) == parse(s[0]);
        decides(f, "max_order", s[1], is_named, |terms, need| {
            most(terms) == Some(f.total()) && need > f.total()
        })
    }),
    ("With packs of {}, that becomes {}.", |f, s| {
        let sizes: Vec<i64> =
            entries(s[0]).iter().map(|size| size.parse().ok()).collect::<Option<_>>()?;
        let is_named = |terms: &Supplier| terms.packs == sizes;
        decides(f, "pack_sizes", s[1], is_named, |terms, need| {
            (f.total() - need).abs() < terms.packs[0] as f64
        })
    }),
    ("With an order cost of {}, that becomes {}.", |f, s| {
        let is_named = |terms: &Supplier| is_figure(s[0], terms.order_cost);
        decides(f, "order_cost", s[1], is_named, |_, need| f.total() > need || f.total() == 0.0)
    }),
    ("With a price break at {}, that becomes {}.", |f, s| {
        let from = parse(s[0])?;
        let is_named =
            |terms: &Supplier| terms.price_break.is_some_and(|tier| tier.0 as f64 == from);
        decides(f, "price_breaks", s[1], is_named, |_, need| need < from && from <= f.total())
    }),
    ("With the terms of supply, that becomes {}.", |f, s| Some(parse(s[0])? == f.total())),
    ("With the method {}, that becomes {}.", |f, s| {
        Some(f.request["method"] == s[0] && parse(s[1])? == f.total())
    }),
    ("{} takes no order under {}, and the need is only {}.", |f, s| {
        let (terms, need) = (f.supplier(s[0])?, number(&f.ask_without_terms("")["quantity"]));
        Some(parse(s[1])? == least(terms) && parse(s[2])? == need && need < least(terms))
    }),
    ("Each order from {} costs {}: an order today would not earn that back.", |f, s| {
        let no_gain = f.extra_cost_of(number(f.field("/calculation/need"))) > -1e-6;
        Some(is_figure(s[1], f.supplier(s[0])?.order_cost) && (no_gain || f.has_floor()))
    }),
    (
        "Each order from {} costs {}: the order is larger than the need, so that fewer are placed.",
        |f, s| {
            let need = number(&f.ask_without_terms("")["quantity"]);
            Some(is_figure(s[1], f.supplier(s[0])?.order_cost) && f.total() > need)
        },
    ),
    ("From {} unit{} {} charges {} instead of {}, which saves {} on this order.", |f, s| {
        let (terms, units) = (f.supplier(s[2])?, f.orders()[s[2].parse::<usize>().ok()?]);
        let ((from, price), saving) =
            (terms.price_break?, (terms.price - terms.unit_price(units)) * units as f64);
        Some(
            parse(s[0])? == from as f64
                && is_figure(s[3], price)
                && is_figure(s[4], terms.price)
                && is_figure(s[5], saving),
        )
    }),
    ("{} is the smallest order that {} takes.", |f, s| {
        Some(parse(s[0])? == least(f.supplier(s[1])?))
    }),
    ("{} is the largest order that {} takes.", |f, s| {
        Some(parse(s[0])? == most(f.supplier(s[1])?)?)
    }),
    ("{} delivers whole packs.", |f, s| Some(f.supplier(s[0])?.packs[0] > 1)),
    (
        "{} charges at least {} above the base price of {}, which is more than the shortage cost of {}.",
        |f, s| {
            let (base, shortage) = (f.problem.base_price(), f.problem.shortage);
            let terms = f.supplier(s[0])?;
            let premium = terms.unit_price(most(terms).unwrap_or(1e9) as i64) - base;
            Some(
                is_figure(s[1], premium)
                    && is_figure(s[2], base)
                    && is_figure(s[3], shortage)
                    && premium > shortage,
            )
        },
    ),
    ("{} is not used: {} is cheaper, no slower, and takes any order that it would.", |f, s| {
        let (worse, better) = (f.supplier(s[0])?, f.supplier(s[1])?);
        let spend = |terms: &Supplier, units: i64| {
            terms.order_cost + terms.unit_price(units) * units as f64
        };
        let is_better =
            |units: i64| better.accepts(units) && spend(better, units) < spend(worse, units);
        Some(
            f.orders()[s[0].parse::<usize>().ok()?] == 0
                && (1..40).filter(|&units| worse.accepts(units)).all(is_better)
                && (0..8).all(|day| better.is_open(day) || !worse.is_open(day))
                && better.lead_times.len() <= worse.lead_times.len(),
        )
    }),
    ("Ordering {} would cost about the same; {}.", |f, s| {
        let is_sampled = s[1] == format!("{} paths are too few to tell them apart", f.paths.len());
        let is_close = |other: &Value| {
            Some(number(&other["quantity"])) == parse(s[0]) && other["extra_cost"] == 0.0
        };
        Some(
            f.field("/alternatives").as_array()?.iter().any(is_close)
                && (is_sampled || s[1] == "any difference is too small to measure"),
        )
    }),
    ("Ordering nothing {}.", |f, s| f.compares(&["no_order"], None, "0", s[0])),
    ("Ordering {} from {} alone {}.", |f, s| {
        f.compares(&["single_supplier"], Some(s[1]), s[0], s[2])
    }),
    ("Ordering {} from {} instead {}.", |f, s| {
        f.compares(&["other_supplier"], Some(s[1]), s[0], s[2])
    }),
    ("Relying on {}, with {} today, {}.", |f, s| {
        f.compares(&["other_supplier"], Some(s[0]), s[1], s[2])
    }),
    ("Ordering {} {}.", |f, s| f.compares(NEIGHBOURS, None, s[0], s[1])),
    ("The best order today, {}, {}.", |f, s| {
        let extra =
            number(&crate::find(f.field("/alternatives"), "kind", "best_order")?["extra_cost"]);
        let is_free = f.problem.suppliers.len() == 1
            && f.request["rules"].as_object()?.values().all(Value::is_null);
        let mut accepted = (1..8).filter(|&units| is_free && f.problem.suppliers[0].accepts(units));
        // On samples, a gain that may be luck does not count.
        let is_best = f.paths.len() >= 10
            || accepted.all(|units| f.extra_cost_of(units as f64) > extra - 1e-6);
        Some(is_best && f.compares(&["best_order"], None, s[0], s[1])?)
    }),
    ("The proposed {} is the recommendation.", |f, s| Some(parse(s[0])? == f.total())),
    ("The proposed {} {}.", |f, s| f.compares(&["proposed"], None, s[0], s[1])),
    ("The order keeps to {}.", |f, s| {
        let rule = f.rule(s[0])?;
        let is_kept =
            !f.has_plain_window() || !f.outcome(&f.orders()).broken(&f.problem).contains(&rule);
        Some(f.reason["rule"] == rule && is_kept)
    }),
    ("The order aims at {}.", |f, s| {
        Some(f.reason["rule"] == f.rule(s[0])? && f.gives_way(f.rule(s[0])?))
    }),
    ("Without it the order would be {}, which costs {} less.", |f, s| {
        is_freed(f, Some(f.reason["rule"].as_str()?), s)
    }),
    (
        "Without it, or any cycle_service_level, the order would be {}, which costs {} less.",
        |f, s| is_freed(f, Some("forbidden"), s),
    ),
    ("Without the rules the order would be {}, which costs {} less.", |f, s| is_freed(f, None, s)),
    ("To keep to {}, it buys {} more from {}, which adds a price premium of {}.", |f, s| {
        let (terms, index) = (f.supplier(s[2])?, s[2].parse::<usize>().ok()?);
        let premium =
            |units: i64| (terms.unit_price(units) - f.problem.base_price()).max(0.0) * units as f64;
        let is_true = |rule: Option<&str>| {
            let (own, freed) =
                (f.orders()[index], f.problem.orders(&f.ask_without_rule(rule))[index]);
            parse(s[1]) == Some((own - freed) as f64)
                && is_figure(s[3], premium(own) - premium(freed))
        };
        Some(is_true(Some(f.rule(s[0])?)) || is_true(None))
    }),
    (
        "The order builds stock ahead, because later orders alone may not keep to the service targets and min_stock.",
        |f, _| {
            let less = crate::find(f.field("/alternatives"), "kind", "pack_less")?;
            let orders = f.only(less["supplier"].as_str()?, number(&less["quantity"]));
            let is_known = f.has_plain_window() && f.reply["orders"].as_array()?.len() == 1;
            Some(f.has_floor() && (!is_known || f.outcome(&orders).broken(&f.problem).is_empty()))
        },
    ),
    (
        "The order holds back to learn: in this forecast, early sales show how much will sell later, and later orders can follow them.",
        |f, _| {
            // A few scenarios are told apart by any difference between them.
            let (early, late) = (f.demand(0..3), f.demand(3..8));
            let together = |(weight, path): &(f64, Vec<f64>)| {
                weight
                    * (path[..3].iter().sum::<f64>() - early)
                    * (path[3..8].iter().sum::<f64>() - late)
            };
            Some(
                (2..10).contains(&f.paths.len()) || f.paths.iter().map(together).sum::<f64>() > 0.0,
            )
        },
    ),
    ("A plan that ignored this would order {}, which costs {} more.", |f, s| {
        let (problem, units) = (&f.problem, parse(s[0])?);
        let is_single = problem.suppliers.len() == 1;
        // `dp` does not learn, and is otherwise the same where its program is exact.
        let is_exact = is_single
            && problem.backorder_share == 1.0
            && f.has_plain_window()
            && f.request["rules"]["average_fill_rate"].is_null();
        Some(
            units > f.total()
                && (!is_exact || number(&f.ask(json!({"method": "dp"}))["quantity"]) == units)
                && (!is_single || is_figure(s[1], f.extra_cost_of(units))),
        )
    }),
    ("The forecast has {} paths, so the choice allows for demand a little beyond them.", |f, s| {
        Some(parse(s[0])? == f.paths.len() as f64 && f.paths.len() >= 10)
    }),
    (
        "The forecast has {} paths, and these costs call for rarer shortages than one period's samples show, so the choice draws on those of all periods.",
        |f, s| {
            let is_dear = f.problem.shortage.max(f.problem.backorder) > 100.0 * f.problem.holding;
            Some(
                parse(s[0])? == f.paths.len() as f64
                    && (is_dear || f.request["rules"]["average_fill_rate"].is_number()),
            )
        },
    ),
    ("Service levels and expected_cost are for the paths as they are.", |f, _| {
        Some(
            (f.service_after("With this order")?.0 - number(f.field("/service/fill_rate"))).abs()
                < 1e-8,
        )
    }),
    // The tests of the thesis's methods check each one's criterion against brute force.
    ("By {}, covering {} with {}.", |f, s| {
        let covered = f.periods(s[1])?.len() as f64 == number(f.field("/coverage_periods"));
        let criterion =
            s[2].strip_prefix(if f.total() > 0.0 { "one order " } else { "no new order " })?;
        let own = match s[0] {
            "rdp" => "starts the cheapest split of the forecast into coverage periods",
            "eca" => "starts the fixed plan of least expected cost",
            "rca" => "starts the fixed plan of least worst-case cost",
            _ => "has the least cost per period",
        };
        Some(f.request["method"] == s[0] && covered && criterion == own)
    }),
    ("auto gives the same answer.", |f, _| Some(auto(f)["orders"] == f.reply["orders"])),
    ("auto would order {}, at about the same cost.", |f, s| {
        Some(parse(s[0])? == number(&auto(f)["quantity"]) && proposals_cost(&auto(f)) < 1e-6)
    }),
    ("auto would order {}, which costs {} less.", |f, s| {
        let (auto, units) = (auto(f), if s[0] == "nothing" { 0.0 } else { ordered(f, s[0])? });
        Some(number(&auto["quantity"]) == units && is_figure(s[1], proposals_cost(&auto)))
    }),
    ("forbidden gave way: on some paths stock runs out before any order can arrive", |f, _| {
        Some(f.waits().any(|(_, wait)| wait.short_by.last().is_some_and(|&chance| chance > 0.0)))
    }),
    (
        "{} gave way: at best about {} of demand can be served from stock, within the supplier's terms and the limits on stock",
        |f, s| {
            let target = f.request["rules"][f.rule(s[0])?].as_f64()?;
            Some(parse(s[1].trim_end_matches('%'))? < 100.0 * target + 0.5)
        },
    ),
    ("{} gave way: {}; {}", gives_way),
    (
        "part of this order is for demand after the forecast ends in {}, when it is taken to repeat; send a longer one, or set horizon_end to stop",
        |f, s| {
            let (mut net, problem) = (f.problem.net_stock, &f.problem);
            for period in 0..8 {
                let arriving = problem
                    .suppliers
                    .iter()
                    .zip(f.orders())
                    .filter(|(one, _)| one.lead_times.len() == period + 1);
                net += problem.due[period] + arriving.map(|(_, units)| units as f64).sum::<f64>();
                let demand = f.demand(period..period + 1);
                net -= demand - (demand - net.max(0.0)).max(0.0) * (1.0 - problem.backorder_share);
            }
            Some(f.period(s[0])? == 7 && net > 0.0)
        },
    ),
];

fn least(terms: &Supplier) -> f64 {
    (1..).find(|&units| terms.accepts(units)).unwrap() as f64
}

fn most(terms: &Supplier) -> Option<f64> {
    (1..=terms.max_order?).rfind(|&units| terms.accepts(units)).map(|units| units as f64)
}

fn auto(f: &Facts) -> Value {
    f.ask(json!({"method": "auto", "proposed_quantity": f.total()}))
}

/// Whether a supplier has this term, and it takes the need to the order: by itself, or else because
/// the two lie as this term `would_move` them.
fn decides(
    f: &Facts,
    term: &str,
    order: &str,
    is_named: impl Fn(&Supplier) -> bool,
    would_move: impl Fn(&Supplier, f64) -> bool,
) -> Option<bool> {
    let need = number(f.field("/calculation/need"));
    let moves = |terms: &Supplier| {
        would_move(terms, need) || number(&f.ask_without_terms(term)["quantity"]) == f.total()
    };
    let is_true = f.problem.suppliers.iter().any(|terms| is_named(terms) && moves(terms));
    Some(parse(order)? == f.total() && is_true)
}

fn is_freed(f: &Facts, rule: Option<&str>, s: &[&str]) -> Option<bool> {
    let (freed, cost) = (f.ask_without_rule(rule), number(&f.reason["cost"]));
    let is_single = f.problem.suppliers.len() == 1;
    let (units, ids) = s[0].split_once(" from ").unwrap_or((s[0], ""));
    let sources: Vec<_> =
        freed["orders"].as_array()?.iter().filter_map(|order| order["supplier"].as_str()).collect();
    Some(
        parse(units)? == number(&freed["quantity"])
            && (is_single || ids == sources.join(" and "))
            && is_figure(s[1], cost)
            && (!is_single || is_figure(s[1], proposals_cost(&freed))),
    )
}

fn gives_way(f: &Facts, s: &[&str]) -> Option<bool> {
    let (rule, problem) = (f.rule(s[0])?, &f.problem);
    if !f.has_plain_window() || problem.common {
        return Some(f.reason["rule"] == rule);
    }
    let own = f.outcome(&f.orders());
    let parts = holes("{} is {}", s[1]).or(holes("{} to {}", s[1])).unwrap_or(vec![s[1], ""]);
    let is_measured = match parts[0] {
        "the fill rate" => is_share(parts[1], own.fill_rate),
        "the chance of no shortage" => is_share(parts[1], own.cycle_service_level),
        "expected stock falls" => is_figure(parts[1], own.lowest_stock),
        what => what == "stock passes it after the delivery" && own.too_full[1],
    };
    let mut others =
        all_orders(problem, 0, 14).into_iter().map(|orders| (f.outcome(&orders), orders));
    let is_forced = match s[2] {
        "no order within the supplier's terms does better"
        | "no order within the supplier's terms and max_stock does better" => {
            others.all(|(other, _)| {
                let is_better = match rule {
                    "fill_rate" => other.fill_rate > own.fill_rate + 1e-6,
                    "min_stock" => other.lowest_stock > own.lowest_stock + 1e-6,
                    _ => other.cycle_service_level > own.cycle_service_level + 1e-6,
                };
                other.too_full[0] || !is_better
            })
        }
        "no smaller order meets the service targets and min_stock" => {
            others.all(|(other, orders)| {
                let is_smaller =
                    orders != f.orders() && orders.iter().zip(f.orders()).all(|(&a, b)| a <= b);
                !is_smaller || other.ranks(problem)[1]
            })
        }
        cause => is_closed(f, cause.strip_prefix("today ")?),
    };
    Some(own.broken(problem).contains(&rule) && is_measured && is_forced)
}
