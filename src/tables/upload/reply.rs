//! What became of an upload.

use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

/// How the files were understood and, unless there is an `error`, the requests that they make.
#[derive(Default, Serialize, ToSchema)]
pub struct ReadTablesReply {
    /// One for each file, or for each sheet of a workbook that has several.
    pub tables: Vec<ReadTable>,
    /// What was assumed or passed over, as the command line says it; 200 at most.
    pub notes: Vec<String>,
    /// Why the files make no request. It names an option as its flag, such as `--lead-time`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// What a table can hold, for this purpose.
    pub roles: Vec<TableOption>,
    /// The corrections and defaults that can be sent, for this purpose.
    pub options: Vec<TableOption>,
    /// For orders: each item, in the command line's order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub items: Option<Vec<ReadItem>>,
    /// For a promotion or a simulation, its request. For orders that share suppliers' terms or a
    /// budget, a request for `/v1/orders/joint` whose `items` are still to be filled in. With the
    /// option `warehouse`, one for `/v1/orders/network` whose items still lack their places.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub request: Option<Box<RawValue>>,
    /// Why some rows have no part in any request.
    pub left_out: Vec<String>,
}

/// A file or a sheet.
#[derive(Serialize, ToSchema)]
pub struct ReadTable {
    /// The file's name.
    pub file: String,
    /// The sheet, in a workbook that has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// What it was read as. Left out if it was not used, or if its header leaves that open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<String>,
    /// Whether the reading came as far as giving its columns their meanings.
    pub is_read: bool,
    /// Its first 200 columns. A forecast in JSON has none.
    pub columns: Vec<ReadColumn>,
    /// Names that the option `column` can give to one of them.
    pub names: Vec<String>,
}

/// A column of a table.
#[derive(Serialize, ToSchema)]
pub struct ReadColumn {
    /// As the file has it.
    pub title: String,
    /// What it gives. Left out if it is not used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_as: Option<String>,
    /// The start of its first three cells.
    pub examples: Vec<String>,
}

/// A flag of the command line.
#[derive(Clone, Serialize, ToSchema)]
pub struct TableOption {
    /// The flag in snake case, without its dashes.
    pub name: String,
    /// What it means.
    pub help: String,
    /// The heading that it has in the command's help.
    pub group: String,
    /// Its values, if there are only a few.
    pub choices: Vec<String>,
    /// Whether it takes no value.
    pub is_switch: bool,
    /// Whether it can be sent several times.
    pub is_repeatable: bool,
    /// Whether it gives a value that most plans need, as opposed to a rare one or a way of reading.
    pub is_common: bool,
}

/// An item of the tables.
#[derive(Serialize, ToSchema)]
pub struct ReadItem {
    /// Its id.
    pub id: String,
    /// With the option `warehouse`: its product.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<String>,
    /// With the option `warehouse`: its location.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<String>,
    /// The index of the item of `request` that it is a place of. The first with each index is the
    /// warehouse, and the others are its stores.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub network: Option<usize>,
    /// What the items table calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// What one unit is valued at, for an order that has no price.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_cost: Option<f64>,
    /// What was assumed, such as when an undated quantity on order arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
    /// The file and row that it comes from, unless there is an `error`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<String>,
    /// As for `/v1/orders/recommend`, which validates it. Beside an `error` it is given only for a
    /// joint order or a network, which will refuse it and warn the orders that lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub request: Option<Box<RawValue>>,
    /// What is wrong with its rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}
