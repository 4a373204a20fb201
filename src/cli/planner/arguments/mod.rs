//! The flags that several commands share, and the reader's options that they stand for.

mod files;
mod flags;
mod reading;

use std::io;
use std::path::{Path, PathBuf};

pub use files::{ItemFlags, TermsFlags};
pub use flags::Flags;
pub use reading::ReadingFlags;

use crate::tables::Input;

/// `plan.xlsx#Stock` is a file and one of its sheets.
pub fn split_sheet(path: &Path) -> (PathBuf, Option<&str>) {
    match path.to_str().and_then(|text| text.rsplit_once('#')) {
        Some((file, sheet)) if !path.exists() => (file.into(), Some(sheet)),
        _ => (path.into(), None),
    }
}

/// `-` is standard input.
pub fn whole_file(path: &Path) -> Input {
    match path == Path::new("-") {
        true => Input::stream("standard input", || Box::new(io::stdin().lock())),
        false => Input::file(path.into()),
    }
}

/// The table that a flag names, if it was given.
pub fn table(path: &Option<PathBuf>) -> Option<Input> {
    let (file, sheet) = split_sheet(path.as_ref()?);
    Some(whole_file(&file).with_sheet(sheet))
}

/// Lets a flag choose among the variants of one of the reader's enums.
macro_rules! choices {
    ($choice:ty: $($variant:ident = $name:literal $(($help:literal))?),+) => {
        impl clap::ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $(Self::$variant => clap::builder::PossibleValue::new($name)$(.help($help))?),+
                })
            }
        }
    };
}
use choices;
