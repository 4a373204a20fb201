//! What goes to standard error: notes, faults and progress.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::tables::Listener;

/// The most lines of one kind; the rest are counted.
const MOST_LISTED: usize = 20;
/// Work that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn say(message: impl Display) {
    _ = writeln!(std::io::stderr(), "replenish: {}", printable(&message.to_string()));
}

pub fn say_some(messages: impl IntoIterator<Item = impl Display>) {
    let mut messages = messages.into_iter();
    messages.by_ref().take(MOST_LISTED).for_each(say);
    match messages.count() {
        0 => {}
        more => say(format_args!("and {more} more")),
    }
}

/// Says what the reader has to say as it comes.
pub struct Terminal;

impl Listener for Terminal {
    fn note(&self, message: String) {
        say(message);
    }

    fn faults(&self, faults: &[String]) {
        say_some(faults);
    }

    fn progress(&self, file: &str, size: u64) -> Box<dyn Fn(u64)> {
        let progress = Progress::bytes(file, size);
        Box::new(move |position| progress.reach(position))
    }
}

/// A bar that shows only on a terminal, and goes when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    fn new(doing: String, length: u64, template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(printable(&doing))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, started: Instant::now() }
    }

    fn bytes(file: &str, size: u64) -> Self {
        Self::new(format!("reading {file}"), size, "{msg} {wide_bar} {percent}%, {eta} left")
    }

    pub fn items(count: usize) -> Self {
        Self::new("deciding".into(), count as u64, "{msg} {wide_bar} {pos}/{len}, {eta} left")
    }

    /// For work whose length is not known.
    pub fn spinner(doing: &str) -> Self {
        let progress = Self::new(doing.into(), 0, "{spinner} {msg}, {elapsed}");
        if std::io::stderr().is_terminal() {
            progress.bar.set_draw_target(ProgressDrawTarget::stderr());
            progress.bar.enable_steady_tick(PATIENCE);
        }
        progress
    }

    fn reach(&self, position: u64) {
        self.show_if_slow();
        self.bar.set_position(position);
    }

    pub fn advance(&self, steps: usize) {
        self.show_if_slow();
        self.bar.inc(steps as u64);
    }

    pub fn say(&self, message: impl Display) {
        self.bar.suspend(|| say(message));
    }

    fn show_if_slow(&self) {
        if self.bar.is_hidden()
            && self.started.elapsed() > PATIENCE
            && std::io::stderr().is_terminal()
        {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}
