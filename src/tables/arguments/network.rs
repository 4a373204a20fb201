//! The flags that tell warehouses from stores.

use super::choices;
use crate::tables::items::{ItemFiles, WarehouseDemand, Warehouses};
use crate::tables::network::NetworkFiles;

choices!(WarehouseDemand:
    Own = "own" ("It is that of the warehouse's own customers"),
    Ignore = "ignore" ("It is what the warehouse ships to its stores")
);

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "A warehouse and its stores")]
pub struct NetworkFlags {
    /// The location that supplies the stores. A store's row without a supplier then orders from it
    #[arg(long, value_name = "LOCATION", conflicts_with = "request")]
    warehouse: Option<String>,
    /// What to do with a warehouse's rows in the forecast or the sales
    #[arg(long, value_name = "MEANING", conflicts_with = "request", hide_short_help = true)]
    warehouse_demand: Option<WarehouseDemand>,
    /// Path k of every store's forecast is the same future, so their demands are not independent
    #[arg(long, conflicts_with = "request", hide_short_help = true)]
    shared_paths: bool,
}

impl NetworkFlags {
    pub fn is_any(&self) -> bool {
        self.warehouse.is_some() || self.warehouse_demand.is_some() || self.shared_paths
    }

    pub fn files(&self, items: ItemFiles) -> NetworkFiles {
        let warehouses =
            Warehouses { usual: self.warehouse.clone(), demand: self.warehouse_demand };
        NetworkFiles { items, warehouses, shared_paths: self.shared_paths }
    }
}
