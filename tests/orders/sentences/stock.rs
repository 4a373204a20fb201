//! Claims about the order, demand, stock and service.

use super::facts::{Facts, entries, is_share, parse};
use crate::claims::{Claim, holes, is_figure};
use crate::number;
use crate::problem::Supplier;

pub const CLAIMS: &[Claim<Facts>] = &[
    ("Order nothing.", |f, _| {
        Some(f.total() == 0.0 && f.service_after("Without an order")?.0 > 0.89)
    }),
    ("Order nothing, although stock may fall short.", |f, _| {
        Some(f.total() == 0.0 && f.service_after("Without an order")?.1 > 0.0)
    }),
    ("Order nothing: the forecast has no demand in any period.", |f, _| {
        Some(f.total() + f.demand(0..8) == 0.0)
    }),
    ("The forecast has no demand in any period.", |f, _| Some(f.demand(0..8) == 0.0)),
    ("Order nothing: a later order would arrive as soon as one placed today.", |f, _| {
        Some(f.total() == 0.0 && f.problem.window(0).is_empty())
    }),
    ("A later order would arrive as soon as one placed today.", |f, _| {
        Some(f.problem.window(0).is_empty())
    }),
    ("Order nothing: today {}.", |f, s| Some(f.total() == 0.0 && is_closed(f, s[0]))),
    ("Today {}; the next order day is {}.", |f, s| {
        let next = |plan: &&[Supplier]| plan.iter().map(|one| one.review.1).min() == f.period(s[1]);
        Some(is_closed(f, s[0]) && f.plans().iter().any(next))
    }),
    ("Today {}; there is no later order day.", |f, s| {
        Some(
            is_closed(f, s[0]) && f.request["suppliers"][0]["order_periods"].as_array()?.is_empty(),
        )
    }),
    ("Order {}.", |f, s| {
        let lines: Vec<_> =
            s[0].split(", and ").map(|line| ordered(f, line)).collect::<Option<_>>()?;
        Some(lines.iter().sum::<f64>() == f.total())
    }),
    ("Expected demand in {} is {}, against {}.", |f, s| {
        let parts = parts(f, &entries(&s[2].replace("less ", "")))?;
        Some(
            f.total() == 0.0
                && is_demand(f, s[0], s[1])?
                && (parts - f.problem.net_stock - on_order(f)).abs() < 1e-9,
        )
    }),
    ("Expected demand in {} is {}.", |f, s| is_demand(f, s[0], s[1])),
    ("Plus a buffer of {}, less {}, that makes {}.", |f, s| {
        let (added, need) = (entries(s[0]), parse(s[2])?);
        let taken = parts(f, &[&entries(s[1])[..], &added[1..]].concat())?;
        let first = f.field("/reasons/0/message").as_str()?;
        let demand = parse(holes("{}Expected demand in {} is {}. {}", first)?[2])?;
        let all = f.problem.net_stock
            + on_order(f)
            + number(f.field("/calculation/lost_before_delivery"));
        Some(
            (demand + parse(added[0])? - taken - need).abs() < 1e-6
                && (taken - all).abs() < 0.501
                && number(&f.ask_without_terms("")["quantity"]) == need,
        )
    }),
    (
        "The buffer includes about {} on order that come too late for the demand of that time.",
        |f, s| {
            let (start, end) = (number(f.field("/basis/window_start")) as usize, counted_until(f));
            let due = |from: usize| f.problem.due.iter().take(end).skip(from).sum::<f64>();
            let most =
                (start + 1..end).map(|from| due(from) - f.demand(from..end)).fold(0.0, f64::max);
            Some(is_figure(s[0], most))
        },
    ),
    ("Open orders of {} come after that, the first in {}.", |f, s| {
        let (end, due) = (counted_until(f), &f.problem.due);
        let first = (end..due.len()).find(|&period| due[period] > 0.0)?;
        Some(parse(s[0])? == due[end..].iter().sum::<f64>() && f.period(s[1])? == first)
    }),
    ("At the start of {}, about {} will be {}, without today's order.", |f, s| {
        let (period, due) = (f.period(s[0])?, &f.problem.due);
        let net = f.wait(due, period).net + due.get(period).unwrap_or(&0.0);
        Some(
            is_figure(s[1], if s[2] == "owed" { -net } else { net })
                && ["owed", "in stock"].contains(&s[2]),
        )
    }),
    ("{}, the chance of a shortage in {} is {}, and the fill rate {}.", |f, s| {
        let (fill_rate, chance) = f.service_after(s[0])?;
        let agrees = f.demand(f.window()) > 0.0 && (fill_rate < 1.0 || chance < 1e-9);
        Some(f.is_window(s[1]) && is_share(s[2], chance) && is_share(s[3], fill_rate) && agrees)
    }),
    ("{}, the chance that customers are still waiting in {} is {}.", |f, s| {
        Some(
            f.problem.backorder_share > 0.0
                && f.is_window(s[1])
                && is_share(s[2], f.service_after(s[0])?.1),
        )
    }),
    ("No path of the forecast has demand in {}.", |f, s| {
        Some(f.is_window(s[0]) && f.demand(f.window()) == 0.0)
    }),
    ("That lifts the fill rate in {} from {} to {}.", |f, s| {
        let (from, to) =
            (f.service_after("Without an order")?.0, f.service_after("With this order")?.0);
        Some(f.is_window(s[0]) && is_share(s[1], from) && is_share(s[2], to) && to > from)
    }),
    ("That cuts the chance of a shortage in {} from {} to {}.", |f, s| {
        let (from, to) =
            (f.service_after("Without an order")?.1, f.service_after("With this order")?.1);
        Some(f.is_window(s[0]) && is_share(s[1], from) && is_share(s[2], to) && to < from)
    }),
    ("The order is for the demand from {} on.", |f, s| {
        let placed = f.problem.suppliers.iter().zip(f.orders()).filter(|(_, units)| *units > 0);
        Some(placed.map(|(supplier, _)| supplier.quickest()).min() == f.period(s[0]))
    }),
    ("No new order can arrive before {}.", |f, s| {
        Some(f.waits().map(|(first, _)| first).min() == f.period(s[0]))
    }),
    ("No new order from the suppliers in the plan can arrive before {}.", |f, s| {
        Some(f.waits().any(|(first, _)| Some(first) == f.period(s[0])))
    }),
    (
        "Customers are already waiting for {}, and about {} more will find no stock before then.",
        |f, s| {
            Some(
                parse(s[0])? == -f.problem.net_stock
                    && f.waits().any(|(_, wait)| is_figure(s[1], wait.unmet)),
            )
        },
    ),
    ("Customers are already waiting for {}.", |f, s| {
        Some(parse(s[0])? == -f.problem.net_stock && f.waits().any(|(_, wait)| wait.unmet == 0.0))
    }),
    (
        "The chance of running out before then is {}, typically by {}, and about {} of demand will find no stock.",
        |f, s| {
            let when = f.period(s[1])?;
            Some(f.waits().filter(|(first, _)| *first > when).any(|(first, wait)| {
                let chance = wait.short_by[first - 1];
                is_share(s[0], chance)
                    && is_figure(s[2], wait.unmet)
                    && wait.short_by[when] > chance / 2.0 - 1e-9
                    && wait.short_by[..when].iter().all(|&sooner| sooner < chance / 2.0 + 1e-9)
            }))
        },
    ),
    ("Bringing the open order of {} forward from {} to {} would {}.", expedites),
    ("Stock is already above {}.", |f, s| {
        Some(f.rule(s[0])? == "max_stock" && f.problem.net_stock > f.problem.rules.max_stock?)
    }),
    (
        "Stock and open orders will almost surely outlast {}, in which expected demand is {}.",
        |f, s| {
            let periods = f.periods(s[0])?;
            let stock = f.problem.net_stock + f.problem.due.iter().take(periods.end).sum::<f64>();
            let lasts =
                f.paths.iter().all(|(_, path)| path[periods.clone()].iter().sum::<f64>() < stock);
            Some(lasts && is_figure(s[1], f.demand(periods)))
        },
    ),
];

pub fn is_closed(f: &Facts, text: &str) -> bool {
    let is_closed = |plan: &[Supplier]| !plan.iter().any(|supplier| supplier.is_open(0));
    match text {
        "no supplier takes orders" => is_closed(&f.problem.suppliers),
        "no supplier in the plan takes orders" => f.plans().into_iter().any(is_closed),
        _ => false,
    }
}

/// The units of a line such as "6 (2 packs of 3) from a, arriving at once", if all of it is true.
pub fn ordered(f: &Facts, line: &str) -> Option<f64> {
    let parts = holes("{} from {}, {}", line)?;
    let (units, packs) = parts[0].split_once(' ').unwrap_or((parts[0], ""));
    let (units, terms) = (parse(units)?, f.supplier(parts[1])?);
    let in_packs = |packs: &str| {
        let parts = holes("{} pack{} of {}", packs)?;
        terms.packs.contains(&parts[2].parse().ok()?).then_some(parse(parts[0])? * parse(parts[2])?)
    };
    let packed: Option<f64> =
        entries(packs.trim_matches(['(', ')'])).into_iter().map(in_packs).sum();
    let (arrival, is_random) = match parts[2].strip_prefix("expected around ") {
        Some(period) => (f.period(period)?, true),
        None if parts[2] == "arriving at once" => (0, false),
        None => (f.period(parts[2].strip_prefix("arriving in ")?)?, false),
    };
    let is_true = terms.accepts(units as i64)
        && (packs.is_empty() || packed == Some(units))
        && (arrival, is_random) == (usual_lead_time(terms), terms.is_random());
    is_true.then_some(units)
}

fn usual_lead_time(supplier: &Supplier) -> usize {
    (0usize..).find(|&periods| supplier.lead_times[..=periods].iter().sum::<f64>() >= 0.5).unwrap()
}

fn counted_until(f: &Facts) -> usize {
    number(f.field("/calculation/last_period")) as usize + 1
}

fn on_order(f: &Facts) -> f64 {
    f.problem.due.iter().take(counted_until(f)).sum()
}

fn is_demand(f: &Facts, periods: &str, units: &str) -> Option<bool> {
    let until_next = periods.strip_suffix(", until the next order would arrive,");
    let periods = f.periods(until_next.unwrap_or(periods))?;
    let next = |one: &Supplier| (1..).find(|&day| one.is_open(day)).unwrap() + usual_lead_time(one);
    let is_next = f.plans().iter().any(|plan| plan.iter().map(next).min() == Some(periods.end));
    let demand = f.demand(periods.clone());
    Some(
        periods == (0..counted_until(f))
            && (until_next.is_none() || is_next)
            && (parse(units)? - demand).abs() <= (0.05 * demand).clamp(0.0005, 0.5) + 1e-9,
    )
}

/// The sum of parts such as "4 on hand", with units owed counted against them, if each is true.
fn parts(f: &Facts, parts: &[&str]) -> Option<f64> {
    let part = |part: &&str| {
        let (units, what) = part.split_once(' ')?;
        let units = parse(units)?;
        match what {
            "on hand" => (units == f.problem.net_stock.max(0.0)).then_some(units),
            "on order" => (units == on_order(f)).then_some(units),
            "owed" => (units == -f.problem.net_stock).then_some(-units),
            "lost before an order can arrive" => {
                let exact = number(f.field("/calculation/lost_before_delivery"));
                let is_true = f.waits().any(|(_, wait)| (wait.lost - exact).abs() < 1e-6);
                (is_true && (units - exact).abs() < 0.501).then_some(units)
            }
            _ => None,
        }
    };
    parts.iter().map(part).sum()
}

fn expedites(f: &Facts, s: &[&str]) -> Option<bool> {
    let (units, from, to) = (parse(s[0])?, f.period(s[1])?, f.period(s[2])?);
    let mut due = f.problem.due.clone();
    (due[from], due[to]) = (due[from] - units, due[to] + units);
    let is_true = f.waits().any(|(until, before)| {
        let after = f.wait(&due, until);
        let (saved, holding) = (
            before.shortage_cost - after.shortage_cost,
            f.problem.holding * units * (from - to) as f64,
        );
        entries(s[3]).into_iter().all(|gain| {
            match (holes("serve about {} more in time", gain), gain.strip_prefix("save about ")) {
                (Some(served), _) => is_figure(served[0], before.unmet - after.unmet),
                (_, Some(money)) => parse(money).is_some_and(|money| {
                    money < 1.006 * saved && money > 0.994 * (saved - holding)
                }),
                _ => gain == "serve waiting customers sooner" && f.problem.net_stock < 0.0,
            }
        })
    });
    Some(is_true && due[from] == 0.0 && to < from)
}
