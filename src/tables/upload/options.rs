//! An upload's roles and options. They are the command line's flags, so the two cannot differ.

use std::sync::LazyLock;

use clap::{Arg, ArgAction, ArgMatches, Args, Command};

use super::reply::TableOption;
use super::request::{TableOptionValue, TablesPurpose};
use crate::tables::arguments::{
    ItemFlags, NetworkFlags, PromotionFlags, ReadingFlags, SimulationFlags, TermsFlags,
};

/// The headings of the flags that say how to read, not what to plan with.
const WAYS_OF_READING: [&str; 2] = ["Input", "Reading tables"];

pub struct Choices {
    command: Command,
    /// The flags that name a table.
    pub roles: Vec<TableOption>,
    pub options: Vec<TableOption>,
}

impl Choices {
    pub fn of(purpose: TablesPurpose) -> &'static Self {
        // Made once, because a flag's name is never freed.
        static ALL: LazyLock<[Choices; 3]> = LazyLock::new(|| {
            let bare = || Command::new("upload").no_binary_name(true).disable_help_flag(true);
            let orders = TermsFlags::augment_args(ItemFlags::augment_args(bare()));
            let orders = NetworkFlags::augment_args(orders);
            [orders, PromotionFlags::augment_args(bare()), SimulationFlags::augment_args(bare())]
                .map(Choices::new)
        });
        &ALL[purpose as usize]
    }

    fn new(command: Command) -> Self {
        // The reader has better words for a missing table than the parser has.
        let command =
            ReadingFlags::augment_args(command).mut_group("input", |group| group.required(false));
        let flags = command.get_arguments().filter(|flag| flag.get_long().is_some());
        let (roles, options): (Vec<_>, Vec<_>) = flags.partition(|flag| value_name(flag) == "FILE");
        let [roles, options] = [roles, options].map(|all| all.into_iter().map(describe).collect());
        Self { command, roles, options }
    }

    pub fn has_role(&self, name: &str) -> bool {
        self.roles.iter().any(|role| role.name == name)
    }

    /// In place of a path, each role's flag gets the number of its table.
    pub fn parse<'a>(
        &self,
        roles: impl Iterator<Item = (usize, &'a str)>,
        options: impl Iterator<Item = &'a TableOptionValue>,
    ) -> Result<ArgMatches, String> {
        let flag = |name: &str| format!("--{}", name.replace('_', "-"));
        let tables = roles.map(|(number, role)| format!("{}={number}", flag(role)));
        let options = options.map(|TableOptionValue { name, value }| match value {
            Some(value) => format!("{}={value}", flag(name)),
            None => flag(name),
        });
        self.command.clone().try_get_matches_from(tables.chain(options)).map_err(complaint)
    }
}

/// The parser's message, without its advice on usage.
pub fn complaint(error: clap::Error) -> String {
    let text = error.to_string();
    let first = text.split("\n\n").next().unwrap_or_default();
    first.trim_start_matches("error: ").split_whitespace().collect::<Vec<_>>().join(" ")
}

fn value_name(flag: &Arg) -> &str {
    flag.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str())
}

fn describe(flag: &Arg) -> TableOption {
    let is_switch = !flag.get_action().takes_values();
    let group = flag.get_help_heading().unwrap_or_default();
    let choices = match value_name(flag) {
        _ if is_switch => Vec::new(),
        "LENGTH" => ["day", "week", "month"].map(String::from).into(),
        _ => flag.get_possible_values().iter().map(|value| value.get_name().into()).collect(),
    };
    TableOption {
        name: flag.get_long().unwrap_or_default().replace('-', "_"),
        help: flag.get_help().map(ToString::to_string).unwrap_or_default(),
        group: group.into(),
        choices,
        is_switch,
        is_repeatable: matches!(flag.get_action(), ArgAction::Append),
        is_common: !flag.is_hide_short_help_set() && !WAYS_OF_READING.contains(&group),
    }
}
