//! The reader's options, as flags. The command line parses them, and an upload takes the same ones.

mod files;
mod flags;
mod network;
mod promotion;
mod reading;
mod simulation;

use std::path::PathBuf;

pub use files::{ItemFlags, TermsFlags};
pub use flags::Flags;
pub use network::NetworkFlags;
pub use promotion::PromotionFlags;
pub use reading::ReadingFlags;
pub use simulation::SimulationFlags;

use crate::tables::Input;

/// Finds the table that a flag names, if it was given: on disk, or among the files of an upload.
pub type Finder<'a> = &'a dyn Fn(&Option<PathBuf>) -> Option<Input>;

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
