//! The flags that name a promotion's tables and settings.

use std::path::PathBuf;

use super::{Finder, Flags};
use crate::tables::promotion::{PromotionFiles, Settings, Targets};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
#[command(group = clap::ArgGroup::new("input").required(true))]
#[group(skip)]
pub struct PromotionFlags {
    /// Instead of tables, a request in the API's JSON; - is standard input
    #[arg(group = "input", conflicts_with_all = ["forecast", "items", "proposed"])]
    pub request: Option<PathBuf>,
    /// What each pack holds: pack, item, units; or a row for each pack and a column for each item
    #[arg(long, value_name = "FILE", group = "input", requires = "forecast")]
    packs: Option<PathBuf>,
    /// Demand over the whole promotion: store, item, and mean or scenarios
    #[arg(long, value_name = "FILE")]
    forecast: Option<PathBuf>,
    /// More about the items: item, criticality, unit_price, selling_price, salvage
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,
    /// Your own plan, to be scored beside the best: store, pack, count
    #[arg(long, value_name = "FILE")]
    proposed: Option<PathBuf>,
    #[command(flatten)]
    settings: Flags<Settings>,
    #[command(flatten)]
    targets: Flags<Targets>,
}

impl PromotionFlags {
    pub fn paths(&self) -> Vec<&Option<PathBuf>> {
        vec![&self.request, &self.packs, &self.forecast, &self.items, &self.proposed]
    }

    pub fn files(&self, table: Finder) -> Result<PromotionFiles, String> {
        let (Some(packs), Some(forecast)) = (table(&self.packs), table(&self.forecast)) else {
            return Err("pass both --packs and --forecast, or a request in JSON".into());
        };
        Ok(PromotionFiles {
            packs,
            forecast,
            items: table(&self.items),
            proposed: table(&self.proposed),
            settings: self.settings.given.clone(),
            targets: self.targets.given.clone(),
        })
    }
}
