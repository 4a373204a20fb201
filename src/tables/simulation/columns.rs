//! A simulation's settings, and the columns that it adds to the items table.

use crate::api::simulations::SimulationRequest;
use crate::tables::fields::Kind::{List, Number, Share, Text, Whole};
use crate::tables::fields::{Field, FlagSet, slot};
use crate::tables::items::ItemRow;

pub struct Settings;

#[rustfmt::skip]
impl FlagSet for Settings {
    type Target = SimulationRequest;
    const HEADING: &'static str = "The simulation";
    const FIELDS: &'static [Field<SimulationRequest>] = &[
        Field::new(&["baseline"], slot!(SimulationRequest: baseline), Text)
            .help("The name of the policy that the others are compared with [default: the first]").common(),
        Field::new(&["periods"], slot!(SimulationRequest: periods), Whole)
            .help("Periods to simulate [default: those of the sales, or of the forecast]").common(),
        Field::new(&["replications"], slot!(SimulationRequest: replications), Whole)
            .help("Runs with fresh random demand and lead times [default: 30]").common(),
        Field::new(&["warm_up"], slot!(SimulationRequest: warm_up), Whole)
            .help("Periods at the start that are not measured"),
        Field::new(&["confidence"], slot!(SimulationRequest: confidence), Share)
            .help("The level of the intervals [default: 0.95]"),
        Field::new(&["demand_spread"], slot!(SimulationRequest: demand_spread), Number)
            .help("A factor by which drawn demand is more spread out than the forecast"),
        Field::new(&["lost_shares"], slot!(SimulationRequest: delta?.lost_shares), List(&Share))
            .help("With closing_stock: the shares of demand that the past may have lost, as in 0.02|0.1"),
        Field::new(&["target_cover"], slot!(SimulationRequest: cover_targets?.target), Number)
            .help("For the inventory quality ratio: periods of cover past which stock is surplus"),
        Field::new(&["slow_cover"], slot!(SimulationRequest: cover_targets?.slow), Number)
            .help("With it: periods of cover past which stock is slow-moving"),
    ];
}

pub struct Accounting;

#[rustfmt::skip]
impl FlagSet for Accounting {
    type Target = ItemRow;
    const HEADING: &'static str = "Columns of the items table for the KPIs";
    const FIELDS: &'static [Field<ItemRow>] = &[
        Field::new(&["group"], slot!(ItemRow: extra.group), Text)
            .help("Items of one group get KPIs together"),
        Field::new(&["transport_cost"], slot!(ItemRow: extra.accounting?.transport_cost), Number)
            .help("Paid for each unit received"),
        Field::new(&["shortage_penalty"], slot!(ItemRow: extra.accounting?.shortage_penalty), Number)
            .help("Paid for each unit of demand that finds no stock"),
    ];
}
