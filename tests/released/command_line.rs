//! The released commands, flags and columns.

use crate::EXAMPLES;
use crate::process::replenish;

/// A record's paragraphs after its opening comment, each as its first line and the rest.
fn entries(record: &str) -> Vec<(String, String)> {
    let record = record.replace("\r\n", "\n");
    let entries = record.split("\n\n").skip(1).map(|entry| entry.split_once('\n').unwrap());
    entries.map(|(first, rest)| (first.into(), rest.trim().into())).collect()
}

fn printed_by(arguments: &str) -> String {
    let run =
        replenish().current_dir(EXAMPLES).args(arguments.split_whitespace()).output().unwrap();
    assert!(run.status.success(), "{arguments}: {}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"-_".contains(c))
}

/// What `--help` says of each flag: the flag's own line up to its description, and all its lines.
fn flags_in(help: &str) -> Vec<(&str, String)> {
    let mut flags: Vec<(&str, String)> = Vec::new();
    for line in help.lines() {
        if line.starts_with("  -") || line.starts_with("      --") {
            flags.push((line.trim().split("  ").next().unwrap(), String::new()));
        }
        if let Some((_, text)) = flags.last_mut() {
            text.extend([line, "\n"]);
        }
    }
    flags
}

#[test]
fn every_flag_is_still_offered_with_its_choices() {
    for (command, released) in entries(include_str!("flags.txt")) {
        let help = printed_by(&format!("{} --help", command.trim_start_matches("replenish")));
        let offered = flags_in(&help);
        for flag in released.split_whitespace() {
            let (name, choices) = flag.split_once('=').unwrap_or((flag, ""));
            let found = offered.iter().find(|(usage, _)| words(usage).any(|word| word == name));
            let (usage, text) = found.unwrap_or_else(|| panic!("{command} has lost {name}"));
            assert_eq!(usage.contains(" <"), flag.contains('='), "{command} {usage} was {flag}");
            for choice in choices.split_terminator('|') {
                assert!(words(text).any(|word| word == choice), "{command} {name} lost {choice}");
            }
        }
    }
}

#[test]
fn every_table_still_begins_with_its_released_columns() {
    for (command, released) in entries(include_str!("commands.txt")) {
        let table = printed_by(&command);
        let titles = table.lines().next().unwrap();
        assert!(format!("{titles},").starts_with(&format!("{released},")), "{command}: {titles}");
    }
}

#[test]
fn the_commands_without_flags_still_run() {
    assert!(printed_by("openapi").contains("/v1/orders/recommend"));
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(printed_by(&format!("completions {shell}")).contains("recommend"), "{shell}");
    }
}
