//! One store with its delivery.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::item::PromotionItemPlan;
use super::{fill_rate, tidy};
use crate::promotion::problem::{Line, Promotion, Store};

/// What one store gets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionStorePlan {
    /// The store's id.
    pub id: String,
    /// Its packs, in the request's order, without zero counts.
    pub packs: Vec<PromotionPackCount>,
    /// Its expected figures.
    pub totals: PromotionTotals,
    /// Its figures against `actual_sales`, if those were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actual: Option<PromotionActual>,
    /// Its items in the request's order, then those that only come along in its packs. Absent with
    /// `explain: none`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub items: Option<Vec<PromotionItemPlan>>,
    /// How many items a summary left out: those with the least leftover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub omitted_items: Option<usize>,
}

/// A number of one pack.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionPackCount {
    /// The pack's id.
    pub pack: String,
    /// How many, 1 or more.
    pub count: u32,
}

/// Expected figures, over the scenarios if there are any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionTotals {
    /// Units unsold at the end, including those that were on hand.
    pub leftover: f64,
    /// Units of demand that go unmet.
    pub lost_sales: f64,
    /// Packs ordered.
    pub packs: u64,
    /// Units ordered.
    pub units: u64,
    /// Units of mean demand.
    pub demand: f64,
    /// The share of demand that is met, 0 to 1.
    pub fill_rate: f64,
}

/// A plan against what really sold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PromotionActual {
    /// Units stocked above actual sales.
    pub leftover: f64,
    /// Units of actual sales above the stock.
    pub lost_sales: f64,
}

impl PromotionTotals {
    pub(super) fn add(&mut self, other: &Self) {
        self.leftover += other.leftover;
        self.lost_sales += other.lost_sales;
        self.packs += other.packs;
        self.units = self.units.saturating_add(other.units);
        self.demand += other.demand;
    }

    pub(super) fn finished(self) -> Self {
        Self {
            leftover: tidy(self.leftover),
            lost_sales: tidy(self.lost_sales),
            demand: tidy(self.demand),
            fill_rate: fill_rate(self.lost_sales, self.demand),
            ..self
        }
    }
}

impl PromotionActual {
    pub(super) fn sum(parts: impl Iterator<Item = Self>) -> Self {
        let (leftover, lost_sales) =
            parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.leftover, sum.1 + part.lost_sales));
        Self { leftover: tidy(leftover), lost_sales: tidy(lost_sales) }
    }
}

static UNSOLD: Line = Line::unsold(0);

pub(super) struct Delivery<'a> {
    pub promotion: &'a Promotion,
    pub store: &'a Store,
    pub packs: &'a [(usize, u32)],
    pub shelves: Vec<Shelf<'a>>,
    shelf_of: HashMap<usize, usize>,
}

/// One item in the store.
pub(super) struct Shelf<'a> {
    pub item: usize,
    pub line: &'a Line,
    pub units: f64,
    pub supplies: Vec<Supply>,
}

/// A pack that brings an item.
#[derive(Clone, Copy)]
pub(super) struct Supply {
    pub pack: usize,
    pub each: f64,
    pub units: f64,
}

impl<'a> Delivery<'a> {
    pub fn new(promotion: &'a Promotion, store: &'a Store, packs: &'a [(usize, u32)]) -> Self {
        let empty = |item, line| Shelf { item, line, units: 0.0, supplies: Vec::new() };
        let mut shelves: Vec<_> = store.lines.iter().map(|line| empty(line.item, line)).collect();
        let mut shelf_of: HashMap<_, _> =
            store.lines.iter().map(|line| line.item).zip(0..).collect();
        for &(pack, count) in packs {
            for &(item, each) in &promotion.packs[pack].contents {
                let position = *shelf_of.entry(item).or_insert_with(|| {
                    shelves.push(empty(item, &UNSOLD));
                    shelves.len() - 1
                });
                let (each, units) = (f64::from(each), f64::from(each) * f64::from(count));
                shelves[position].units += units;
                shelves[position].supplies.push(Supply { pack, each, units });
            }
        }
        Self { promotion, store, packs, shelves, shelf_of }
    }

    /// The shelves that a delivered pack fills, each with the pack's units for it.
    pub fn shelves_of(&self, pack: usize) -> impl Iterator<Item = (&Shelf<'a>, f64)> {
        let contents = self.promotion.packs[pack].contents.iter();
        contents.map(|(item, each)| (&self.shelves[self.shelf_of[item]], f64::from(*each)))
    }

    pub fn totals(&self) -> PromotionTotals {
        let packs = self.packs.iter().map(|&(_, count)| u64::from(count)).sum();
        let mut totals = PromotionTotals { packs, ..PromotionTotals::default() };
        for Shelf { line, units, .. } in &self.shelves {
            totals.leftover += line.leftover(*units);
            totals.lost_sales += line.lost_sales(*units);
            totals.units = totals.units.saturating_add(*units as u64);
            totals.demand += line.demand.mean();
        }
        totals
    }

    /// Section 7.6.1.
    pub fn actual(&self) -> PromotionActual {
        PromotionActual::sum(self.shelves.iter().map(Shelf::actual))
    }
}

impl Shelf<'_> {
    pub fn actual(&self) -> PromotionActual {
        let excess = self.line.on_hand + self.units - self.line.actual_sales.unwrap_or(0.0);
        PromotionActual { leftover: tidy(excess.max(0.0)), lost_sales: tidy((-excess).max(0.0)) }
    }
}
