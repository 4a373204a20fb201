//! A flag for each field of a set.

use std::marker::PhantomData;

use clap::{Arg, ArgMatches, Command};

use super::kind::settle_dates;
use super::{Cell, Field, Kind};
use crate::cli::planner::table::{Mark, Reading};

pub trait FlagSet {
    const HEADING: &'static str;
    const FIELDS: &'static [Field];
}

/// The flag behind a pointer into the request, or nothing.
pub fn flag_for<S: FlagSet>(pointer: &str) -> String {
    S::FIELDS.iter().find(|field| field.holds(pointer)).map(Field::flag).unwrap_or_default()
}

/// They go with tables: a request in JSON says everything itself.
pub struct Flags<S> {
    given: Vec<(&'static Field, String)>,
    set: PhantomData<S>,
}

impl<S> Flags<S> {
    pub fn values(&self, reading: &Reading) -> Result<Vec<Cell>, String> {
        let read = |&(field, ref text): &(&'static Field, String)| {
            let refuse = |why: String| format!("{}: {why}", field.flag());
            let decimal = || if text.contains(',') { reading.decimal } else { Some(Mark::Point) };
            let mut value = field.kind.read(text.trim(), &decimal).map_err(refuse)?;
            if field.kind.has_dates() {
                let faults = settle_dates([(0, &mut value)].into_iter(), reading.date_order);
                if let Some((_, why)) = faults.map_or_else(Some, |mut faults| faults.pop()) {
                    return Err(refuse(why));
                }
            }
            Ok((field, value))
        };
        self.given.iter().map(read).collect()
    }
}

impl<S: FlagSet> clap::FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = S::FIELDS
            .iter()
            .filter_map(|field| Some((field, matches.get_one::<String>(field.name())?.clone())));
        Ok(Self { given: given.collect(), set: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<S: FlagSet> clap::Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        command.args(S::FIELDS.iter().map(|field| {
            let help = match field.kind {
                Kind::Choice(choices) => format!("{}: {}", field.help, choices.join(", ")),
                _ => field.help.into(),
            };
            // clap keeps its names for the life of the process.
            let flag: &'static str = field.flag().leak();
            Arg::new(field.name())
                .long(&flag[2..])
                .value_name(field.kind.value_name())
                .allow_negative_numbers(true)
                .conflicts_with("request")
                .help(help)
                .help_heading(S::HEADING)
                .hide_short_help(!field.is_common)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
