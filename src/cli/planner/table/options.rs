//! The flags that settle what a file leaves open.

use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;

use super::dates::DateOrder;
use super::numbers::Mark;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Reading tables")]
pub struct Reading {
    /// Read the column HEADER as NAME, in every table that has it: on_hand="Free stock"
    #[arg(long = "column", value_name = "NAME=HEADER", value_parser = Renaming::parse)]
    pub renamings: Vec<Renaming>,
    /// Leave out this column, in every table that has it
    #[arg(long = "ignore-column", value_name = "HEADER")]
    pub ignored: Vec<String>,
    /// The decimal mark, for numbers such as 1,234 in a file that does not settle it
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
    /// The order of day and month, for dates such as 03/04/2026
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The encoding of files that are not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

#[derive(Clone)]
pub struct Renaming {
    pub name: String,
    pub header: String,
    pub used: Arc<OnceLock<()>>,
}

impl Renaming {
    fn parse(text: &str) -> Result<Self, String> {
        match text.split_once('=').map(|(name, header)| (name.trim(), header.trim())) {
            Some((name, header)) if !name.is_empty() && !header.is_empty() => {
                Ok(Self { name: name.into(), header: header.into(), used: Arc::default() })
            }
            _ => Err("write NAME=HEADER, as in on_hand=Stock".into()),
        }
    }
}

fn encoding(name: &str) -> Result<&'static Encoding, String> {
    let name = name.to_lowercase();
    let label = match name.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "use a name such as windows-1252, windows-1251, gbk or shift_jis".into())
}

impl Reading {
    /// Call it once all tables are open: a mistyped header must not pass for an absent column.
    pub fn check_used(&self) -> Result<(), String> {
        match self.renamings.iter().find(|renaming| renaming.used.get().is_none()) {
            Some(Renaming { name, header, .. }) => Err(format!(
                "--column {name}={header}: no table has a column \"{header}\"; check its spelling"
            )),
            None => Ok(()),
        }
    }
}
