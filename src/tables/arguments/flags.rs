//! A flag for each field of a set.

use std::ffi::OsStr;
use std::marker::PhantomData;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgMatches, Command};

use crate::tables::fields::{FlagSet, Given, Kind};

/// They go with tables: a request in JSON says everything itself.
pub struct Flags<S> {
    pub given: Given,
    set: PhantomData<S>,
}

impl<S: FlagSet> clap::FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = S::FIELDS.iter().filter_map(|field| {
            Some((field.name().into(), matches.get_one::<String>(field.name())?.clone()))
        });
        Ok(Self { given: Given(given.collect()), set: PhantomData })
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
                .value_parser(AsText(field.kind))
                .hide_possible_values(true)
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

/// Lists a field's choices but takes any text, which is then read as a cell would be.
#[derive(Clone)]
struct AsText(Kind);

impl TypedValueParser for AsText {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let Kind::Choice(choices) = self.0 else { return None };
        Some(Box::new(choices.iter().map(|&choice| PossibleValue::new(choice))))
    }
}
