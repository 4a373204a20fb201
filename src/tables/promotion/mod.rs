//! Promotions, from tables and to sheets.

pub(super) mod catalogue;
pub mod sheets;
pub(super) mod stores;
mod unpacked;

use catalogue::Catalogue;
use stores::Stores;
pub use stores::Targets;
use unpacked::Unpacked;

use super::fields::Kind::{Choice, Number, Whole};
use super::fields::{Field, FlagSet, Given, build, flag_for, slot};
use super::items::EXPLAIN;
use super::parts::Parts;
use super::table::Reading;
use super::{Failure, Input, Outcome};
use crate::api::promotions::PromotionRequest;

pub struct PromotionFiles {
    pub packs: Input,
    /// Each store's demand.
    pub forecast: Input,
    pub items: Option<Input>,
    /// The buyer's own plan.
    pub proposed: Option<Input>,
    /// Of [`Settings`].
    pub settings: Given,
    /// Of [`Targets`].
    pub targets: Given,
}

pub struct Settings;

#[rustfmt::skip]
impl FlagSet for Settings {
    type Target = PromotionRequest;
    const HEADING: &'static str = "The plan";
    const FIELDS: &'static [Field<PromotionRequest>] = &[
        Field::new(&["objective"], slot!(PromotionRequest: objective), Choice(&["leftover", "lost_sales", "cost"]))
            .help("What to minimise").common(),
        Field::new(&["max_leftover"], slot!(PromotionRequest: max_leftover), Number)
            .help("The most leftover over all stores, in units").common(),
        Field::new(&["pack_penalty"], slot!(PromotionRequest: pack_penalty), Number)
            .help("Added to the objective for each pack"),
        Field::new(&["max_pack_types_per_item"], slot!(PromotionRequest: max_pack_types_per_item), Whole)
            .help("The most pack types that may bring one item to one store"),
        Field::new(&["points"], slot!(PromotionRequest: points), Whole)
            .help("With --frontier: how many plans to look for"),
        Field::new(&["method"], slot!(PromotionRequest: method), Choice(&["auto", "exact", "igsh", "greedy"]))
            .help("How to find the plan"),
        Field::new(&["time_limit_ms"], slot!(PromotionRequest: time_limit_ms), Whole)
            .help("How long to search, in milliseconds").common(),
        Field::new(&["explain"], slot!(PromotionRequest: explain), Choice(EXPLAIN))
            .help("How much to explain"),
        Field::new(&["seed"], slot!(PromotionRequest: seed), Whole)
            .help("For the random choices of a search"),
    ];
}

/// Reads the tables, and has `ask` answer their request, again without any stores that it refuses.
pub fn answer<Reply>(
    files: &PromotionFiles,
    reading: &Reading,
    ask: impl FnMut(&PromotionRequest) -> Result<Reply, Failure>,
) -> Result<Outcome<Reply>, String> {
    let mut request = build(&files.settings.values::<Settings>(reading)?);
    let catalogue = Catalogue::read(&files.packs, files.items.as_ref(), reading)?;
    catalogue.fill(&mut request)?;
    let targets = files.targets.values::<Targets>(reading)?;
    let mut unpacked = Unpacked::beside(&request.packs);
    let is_packed = |item: &str| unpacked.packed.contains(item);
    let stores =
        Stores::read(&files.forecast, files.proposed.as_ref(), &is_packed, targets, reading)?;
    reading.check_used()?;
    let all = (0..stores.count()).map(|store| Ok(unpacked.waive(stores.request(store)?)));
    let mut parts = Parts::new(request, "stores", |request| &mut request.stores, all);
    unpacked.note(reading);
    parts.faults.extend(stores.strays());
    let place =
        |pointer: &str| catalogue.place(pointer).unwrap_or_else(|| flag_for::<Settings>(pointer));
    parts.ask(ask, &*reading.listener, |store, faults| stores.locate(store, faults), place)
}
