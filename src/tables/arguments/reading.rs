//! The flags that settle what a file leaves open.

use std::sync::Arc;

use encoding_rs::Encoding;

use super::choices;
use crate::tables::Listener;
use crate::tables::table::dates::DateOrder;
use crate::tables::table::{Mark, Reading, Renaming, encoding};

choices!(Mark: Point = "point", Comma = "comma");
choices!(DateOrder: Dmy = "dmy" ("Day first"), Mdy = "mdy" ("Month first"));

#[derive(clap::Args)]
#[command(next_help_heading = "Reading tables")]
pub struct ReadingFlags {
    /// Read the column HEADER as NAME, in every table that has it: on_hand="Free stock"
    #[arg(long = "column", value_name = "NAME=HEADER", value_parser = Renaming::parse)]
    renamings: Vec<Renaming>,
    /// Leave out this column, in every table that has it
    #[arg(long = "ignore-column", value_name = "HEADER")]
    ignored: Vec<String>,
    /// The decimal mark, for numbers such as 1,234 in a file that does not settle it
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// The order of day and month, for dates such as 03/04/2026
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The encoding of files that are not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
}

impl ReadingFlags {
    pub fn reading(&self, listener: Arc<dyn Listener>) -> Reading {
        Reading {
            renamings: self.renamings.clone(),
            ignored: self.ignored.clone(),
            decimal: self.decimal,
            date_order: self.date_order,
            encoding: self.encoding,
            ..Reading::new(listener)
        }
    }
}
