//! The flags that name a simulation's tables, policies and settings.

use std::path::PathBuf;

use super::{Finder, Flags, ItemFlags, TermsFlags};
use crate::api::simulations::PolicyRequest;
use crate::tables::fields::FlagSet;
use crate::tables::simulation::{Accounting, Settings, SimulationFiles, parse_policy};

#[derive(clap::Args)]
#[group(skip)]
pub struct SimulationFlags {
    /// What really sold from period 0 on: id, date, sales [default: the part of --history from
    /// --start on, or else demand drawn from the forecast]
    #[arg(long, value_name = "FILE", conflicts_with = "request", help_heading = "Input")]
    actual: Option<PathBuf>,
    /// A way of ordering, once for each, as in engine or min_max,min=10,max=40,name=today
    /// [default: those that the tables have columns for, then engine]
    #[arg(long = "policy", value_name = "TYPE[,NAME=VALUE...]", value_parser = parse_policy)]
    #[arg(conflicts_with = "request", help_heading = Settings::HEADING)]
    policies: Vec<PolicyRequest>,
    #[command(flatten)]
    settings: Flags<Settings>,
    #[command(flatten)]
    pub items: ItemFlags,
    #[command(flatten)]
    accounting: Flags<Accounting>,
    #[command(flatten)]
    terms: TermsFlags,
}

impl SimulationFlags {
    pub fn paths(&self) -> Vec<&Option<PathBuf>> {
        [self.items.paths(), vec![&self.actual, &self.terms.suppliers]].concat()
    }

    pub fn files(&self, table: Finder) -> SimulationFiles {
        SimulationFiles {
            items: self.items.files(table),
            terms: self.terms.files(table),
            actual: table(&self.actual),
            policies: self.policies.clone(),
            settings: self.settings.given.clone(),
            accounting: self.accounting.given.clone(),
        }
    }
}
