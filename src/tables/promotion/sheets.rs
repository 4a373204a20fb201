//! A promotion's reply as sheets.

use crate::api::promotions::PromotionPoint;
use crate::promotion::{PromotionActual, PromotionOrderLine, PromotionStorePlan, PromotionTotals};
use crate::tables::sheets::{Cell, Columns, Sheet};

pub const PLAN_TABLES: &[&str] = &["packs", "purchase_order", "stores", "items"];

pub fn plan(stores: &[PromotionStorePlan], purchase_order: &[PromotionOrderLine]) -> Vec<Sheet> {
    vec![
        Columns::nested(stores, |store| &store.packs)
            .column("store", |(store, _)| &store.id)
            .column("pack", |(_, packs)| &packs.pack)
            .column("count", |(_, packs)| packs.count)
            .named("packs"),
        Columns::of(purchase_order)
            .column("pack", |line| &line.pack)
            .column("count", |line| line.count)
            .column("units", |line| line.units)
            .column("stores", |line| line.stores)
            .named("purchase_order"),
        Columns::of(stores)
            .column("store", |store| &store.id)
            .with(|columns| totals(columns, |store| store.totals))
            .with(|columns| actual(columns, |store| store.actual))
            .named("stores"),
        Columns::nested(stores, |store| store.items.as_deref().unwrap_or_default())
            .column("store", |(store, _)| &store.id)
            .column("item", |(_, item)| &item.item)
            .column("class", |(_, item)| Cell::word(item.class))
            .column("demand", |(_, item)| item.demand)
            .column("on_hand", |(_, item)| item.on_hand)
            .column("min_units", |(_, item)| item.min_units)
            .column("units", |(_, item)| item.units)
            .column("leftover", |(_, item)| item.leftover)
            .column("lost_sales", |(_, item)| item.lost_sales)
            .column("fill_rate", |(_, item)| item.fill_rate)
            .column("overstock", |(_, item)| Some(&item.overstock.as_ref()?.message))
            .with(|columns| actual(columns, |(_, item)| item.actual))
            .named("items"),
    ]
}

pub fn frontier(points: &[PromotionPoint]) -> Sheet {
    Columns::of(points)
        .column("max_leftover", |point| point.max_leftover)
        .with(|columns| totals(columns, |point| point.totals))
        .column("status", |point| Cell::word(point.status))
        .with(|columns| actual(columns, |point| point.actual))
        .named("frontier")
}

fn totals<P: Copy>(columns: Columns<P>, of: impl Fn(P) -> PromotionTotals) -> Columns<P> {
    columns
        .column("leftover", |part| of(part).leftover)
        .column("lost_sales", |part| of(part).lost_sales)
        .column("fill_rate", |part| of(part).fill_rate)
        .column("packs", |part| of(part).packs)
        .column("units", |part| of(part).units)
        .column("demand", |part| of(part).demand)
}

fn actual<P: Copy>(columns: Columns<P>, of: impl Fn(P) -> Option<PromotionActual>) -> Columns<P> {
    columns
        .optional("actual_leftover", |part| Some(of(part)?.leftover))
        .optional("actual_lost_sales", |part| Some(of(part)?.lost_sales))
}
