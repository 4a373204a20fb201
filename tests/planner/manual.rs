//! The examples in the manual and in `--help` run as they are written.

use crate::common::Server;
use crate::{Desk, EXAMPLE};

const COMMAND_LINE: &str = include_str!("../../docs/command-line.md");
const INTEGRATION: &str = include_str!("../../docs/integration.md");
const COMMANDS: [&str; 5] = ["recommend", "joint", "network", "promotion", "simulate"];

/// Runs the commands in a text, and counts them.
fn run_examples(text: &str) -> usize {
    let (desk, server) = (Desk::default(), Server::start());
    let text = text.replace("\\\n", "").replace("http://127.0.0.1:8080", &server.url);
    let lines = text.lines().filter_map(|line| line.trim().strip_prefix("replenish "));
    let lines = lines.filter(|line| COMMANDS.iter().any(|command| line.starts_with(command)));
    lines.inspect(|line| drop(desk.run(line).ends(0))).count()
}

#[test]
fn the_pages_commands_run() {
    assert!(run_examples(COMMAND_LINE) >= 6);
    assert!(run_examples(INTEGRATION) >= 1);
}

#[test]
fn the_helps_commands_run() {
    for command in COMMANDS {
        assert!(run_examples(&Desk::default().run(&format!("{command} --help")).ends(0).out) >= 2);
    }
}

#[test]
fn the_page_shows_the_examples_real_orders() {
    let run = Desk::default().run(EXAMPLE).ends(0);
    let columns =
        ["id", "quantity", "supplier", "packs", "arrives_on"].map(|title| run.column(title));
    for row in 0..4 {
        let cells = columns.each_ref().map(|column| column[row].as_str());
        let row = format!("| {} |", cells.join(" | ")).replace("  ", " ");
        assert!(COMMAND_LINE.contains(&row), "docs/command-line.md should show {row}");
    }
}

#[test]
fn the_page_has_every_column() {
    let help = Desk::default().run("recommend --help").out;
    let (_, columns) = help.split_once("Columns of the items table").unwrap();
    let flags = columns
        .split_once("Output:")
        .unwrap()
        .0
        .lines()
        .filter_map(|line| line.trim().strip_prefix("--"));
    let names: Vec<_> =
        flags.map(|flag| flag.split(' ').next().unwrap().replace('-', "_")).collect();
    assert!(names.len() > 30);
    names.iter().for_each(|name| assert!(COMMAND_LINE.contains(&format!("`{name}`")), "{name}"));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Desk::default().run(&format!("completions {shell}")).ends(0).out;
        assert!(script.contains("open-orders") && script.contains("lead-time"), "{shell}");
    }
}

#[test]
fn the_python_on_the_page_is_the_examples() {
    let code = INTEGRATION.split_once("```python\n").unwrap().1.split_once("```").unwrap().0;
    assert!(include_str!("../../examples/orders_from_forecast.py").contains(code));
}
