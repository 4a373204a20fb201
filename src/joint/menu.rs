//! Each item's possible orders today, with what they add to the purchase orders.

use rayon::prelude::*;

use super::future::Future;
use super::range::{Member, Range};
use super::terms::{Load, Truck};
use super::tuning::{EVEN_SHORTFALLS, SHORTFALL_PENALTY, TRUCKS_AT_STAKE};
use crate::inventory::Supplier;
use crate::order::quotes::{Breadth, CostShare, Point, Quote};
use crate::stop::{Stop, Stopped};

/// No line is raised past the largest quantity of a request to reach a minimum.
const MOST_UNITS: f64 = 1e9;
const MOST_STEPS: f64 = 1e12;

/// Value, then weight, volume and pallets.
pub type Usage = [f64; 4];

pub fn load_of([_, load @ ..]: Usage) -> Load {
    load
}

/// One quantity on a sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub quantity: i64,
    /// The money, plus penalties that put the store's rules before any money.
    pub cost: f64,
    /// Beyond that of the item's best order.
    pub money: f64,
    /// How far it misses the item's floors, as a share of them.
    pub shortfall: f64,
    pub value: f64,
}

/// The quantities that one supplier could deliver, beside fixed lines from others.
pub struct Sheet {
    /// The supplier, in the range's terms and among the item's own.
    pub link: usize,
    pub own: usize,
    /// Per step.
    pub load: Load,
    /// What later orders would pay per step for room on a truck.
    pub freight: f64,
    pub beside: Vec<(usize, Usage)>,
    pub orders_beside: Vec<i64>,
    pub picks: Vec<Pick>,
}

/// A sheet's place and a pick, or no order.
pub type Choice = Option<(usize, Pick)>;

pub struct Menu<'a> {
    pub member: &'a Member<'a>,
    pub best: Vec<i64>,
    pub nothing: Pick,
    pub sheets: Vec<Sheet>,
    /// In the range's terms.
    pub home: usize,
    /// What ordering nothing costs less if home gets no order today, because it then will soon.
    pub credit: f64,
}

impl Sheet {
    /// Each supplier's part of an order.
    pub fn lines(&self, pick: &Pick) -> impl Iterator<Item = (usize, Usage)> {
        let [weight, volume, pallets] = self.load.map(|load| load * pick.quantity as f64);
        let line = (self.link, [pick.value, weight, volume, pallets]);
        std::iter::once(line).chain(self.beside.iter().copied())
    }

    pub fn links(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.link).chain(self.beside.iter().map(|(link, _)| *link))
    }
}

impl Menu<'_> {
    pub fn pick(&self, choice: &Choice) -> Pick {
        choice.map_or(self.nothing, |(_, pick)| pick)
    }

    pub fn lines<'s>(&'s self, choice: &'s Choice) -> impl Iterator<Item = (usize, Usage)> {
        choice.iter().flat_map(|(sheet, pick)| self.sheets[*sheet].lines(pick))
    }

    /// By the item's own suppliers.
    pub fn orders(&self, choice: &Choice) -> Vec<i64> {
        let Some((sheet, pick)) = choice else { return vec![0; self.best.len()] };
        let mut orders = self.sheets[*sheet].orders_beside.clone();
        orders[self.sheets[*sheet].own] = pick.quantity;
        orders
    }

    /// The best of a sheet and no order, if each step also cost `freight`.
    pub fn wanted(&self, sheet: &Sheet, freight: f64) -> Pick {
        let cost = |pick: &Pick| pick.cost + freight * pick.quantity as f64;
        let picks = std::iter::once(&self.nothing).chain(&sheet.picks);
        *picks.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(&self.nothing)
    }

    /// The sheet on which a supplier delivers alone.
    pub fn sheet_of(&self, link: usize) -> Option<&Sheet> {
        self.sheets.iter().find(|sheet| sheet.link == link && sheet.beside.is_empty())
    }

    /// A quantity between two neighbouring picks of a sheet.
    pub fn between(&self, sheet: &Sheet, ends: [&Pick; 2], quantity: i64) -> Pick {
        let [a, b] = ends;
        let share = (quantity - a.quantity) as f64 / (b.quantity - a.quantity) as f64;
        Pick {
            quantity,
            cost: a.cost + share * (b.cost - a.cost),
            money: a.money + share * (b.money - a.money),
            shortfall: a.shortfall + share * (b.shortfall - a.shortfall),
            value: self.member.value(sheet.own, quantity),
        }
    }
}

/// For each of the range's `links`: the usage of its purchase order, if that has a line.
pub fn totals<'a>(
    menus: impl Iterator<Item = &'a Menu<'a>>,
    choices: &[Choice],
    links: usize,
) -> Vec<Option<Usage>> {
    let mut totals = vec![None; links];
    for (menu, choice) in menus.zip(choices) {
        for (link, usage) in menu.lines(choice) {
            let total: &mut Usage = totals[link].get_or_insert_default();
            total.iter_mut().zip(usage).for_each(|(total, usage)| *total += usage);
        }
    }
    totals
}

/// The menus of `members`, in their order.
pub fn menus<'a>(
    range: &Range<'a>,
    future: &Future,
    members: &[usize],
    stop: &Stop,
) -> Result<Vec<Menu<'a>>, Stopped> {
    let mut counts = vec![0; range.terms.len()];
    members.iter().flat_map(|&member| &range.links[member]).for_each(|&link| counts[link] += 1);
    let quote = |&member: &usize| {
        let items = range.links[member].iter().map(|&link| counts[link]).min().unwrap_or(1);
        let breadth =
            Breadth { up_to: reach(range, member, &future.joint_items[member].cost_shares), items };
        future.joint_items[member].quote(future.next_order(member).as_ref(), &breadth, stop)
    };
    let quotes: Vec<_> = members.par_iter().map(quote).collect::<Result<_, _>>()?;

    let dearest = |quote: &Quote| {
        let points = quote.sheets.iter().flat_map(|sheet| &sheet.points);
        points.chain([&quote.nothing]).map(|point| point.cost.abs()).fold(0.0, f64::max)
    };
    let charges = range.terms.iter().map(|terms| {
        let trucks = terms.truck.map_or(0.0, |truck| TRUCKS_AT_STAKE * truck.cost);
        terms.order_cost + terms.surcharge.unwrap_or(0.0) + trucks
    });
    let all_money = 1.0 + 2.0 * quotes.iter().map(dearest).chain(charges).sum::<f64>();
    let menu = |(&index, quote)| menu(range, future, index, quote, all_money);
    Ok(members.iter().zip(quotes).map(menu).collect())
}

/// By the member's suppliers: the largest order that a limit could call for, if there is a limit.
fn reach(range: &Range, member: usize, cost_shares: &[CostShare]) -> Vec<Option<i64>> {
    let item = range.members[member].item;
    let reach = |((supplier, &link), cost_share): ((&Supplier, &usize), &CostShare)| {
        let (terms, price) = (&range.terms[link], supplier.lowest_price());
        let to_minimum = if price > 0.0 { (terms.min_value / price).ceil() } else { 0.0 };
        // Today it may take more than its usual share of the trucks.
        let all_trucks =
            |truck: Truck| f64::from(truck.most) / truck.share(range.members[member].load(1.0));
        let furthest = to_minimum.max(cost_share.room.and(terms.truck).map_or(0.0, all_trucks));
        let furthest = furthest.min(MOST_STEPS).min(item.step.steps(MOST_UNITS)) as i64;
        (terms.has_limits() || range.budget.is_some()).then_some(furthest)
    };
    item.suppliers.iter().zip(&range.links[member]).zip(cost_shares).map(reach).collect()
}

fn menu<'a>(
    range: &Range<'a>,
    future: &Future,
    index: usize,
    quote: Quote,
    all_money: f64,
) -> Menu<'a> {
    let (member, links) = (&range.members[index], &range.links[index]);
    let pick = |point: &Point, value: f64| {
        let excess = if point.excess > 0.0 { 2.0 - 1.0 / (1.0 + point.excess) } else { 0.0 };
        let (shortfall, uneven) = (point.shortfall, EVEN_SHORTFALLS * point.shortfall.powi(2));
        let penalty = all_money * (SHORTFALL_PENALTY * (shortfall + uneven) + excess);
        Pick {
            quantity: point.quantity,
            cost: point.cost + penalty,
            money: point.money,
            shortfall,
            value,
        }
    };
    let line = |(own, &quantity): (usize, &i64)| {
        let [weight, volume, pallets] = member.load(quantity as f64);
        (quantity > 0).then(|| (links[own], [member.value(own, quantity), weight, volume, pallets]))
    };
    let sheets = quote.sheets.into_iter().map(|sheet| Sheet {
        link: links[sheet.supplier],
        own: sheet.supplier,
        load: member.load(1.0),
        freight: future.later_orders[links[sheet.supplier]].cadence.freight_on(member),
        beside: sheet.beside.iter().enumerate().filter_map(line).collect(),
        picks: (sheet.points.iter())
            .map(|point| pick(point, member.value(sheet.supplier, point.quantity)))
            .collect(),
        orders_beside: sheet.beside,
    });
    Menu {
        member,
        sheets: sheets.collect(),
        nothing: pick(&quote.nothing, 0.0),
        best: quote.best,
        home: future.home(index),
        credit: 0.0,
    }
}
