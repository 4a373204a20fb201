//! Log lines on their way to standard error. A reader that stalls costs lines, not answers.

use std::io::{self, IsTerminal, Write};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use tracing::Level;

use super::locked;
use super::settings::{LogFormat, LogLevel, Settings};

const BUFFER_BYTES: usize = 2 << 20;
/// Lines gather for this long, so that a busy service makes few system calls.
const PAUSE: Duration = Duration::from_millis(10);

struct Pending {
    lines: Vec<u8>,
    dropped: u64,
    is_being_written: bool,
}

static PENDING: Mutex<Pending> =
    Mutex::new(Pending { lines: Vec::new(), dropped: 0, is_being_written: false });
static CHANGED: Condvar = Condvar::new();

/// Takes one whole line with each write.
struct Queue;

impl Write for Queue {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut pending = locked(&PENDING);
        if pending.lines.is_empty() {
            CHANGED.notify_all();
        }
        if pending.lines.len() < BUFFER_BYTES {
            pending.lines.extend_from_slice(line);
        } else {
            pending.dropped += 1;
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Sets up the process's logs.
pub fn start(settings: &Settings) -> io::Result<()> {
    let level = match settings.log_level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
        LogLevel::Trace => Level::TRACE,
    };
    let logs =
        tracing_subscriber::fmt().with_writer(|| Queue).with_target(false).with_max_level(level);
    match settings.log_format {
        LogFormat::Text => logs.with_ansi(io::stderr().is_terminal()).try_init(),
        LogFormat::Json => logs.json().flatten_event(true).try_init(),
    }
    .map_err(io::Error::other)?;
    // A panic's message may quote a request, so only its place is logged.
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(at = panic.location().map(tracing::field::display), "panic");
    }));
    std::thread::Builder::new().name("logs".into()).spawn(write_forever).map(drop)
}

fn write_forever() {
    let mut lines = Vec::new();
    loop {
        let waited = CHANGED.wait_while(locked(&PENDING), |pending| pending.lines.is_empty());
        let mut pending = waited.unwrap_or_else(PoisonError::into_inner);
        std::mem::swap(&mut lines, &mut pending.lines);
        let dropped = std::mem::take(&mut pending.dropped);
        pending.is_being_written = true;
        drop(pending);
        _ = io::stderr().write_all(&lines);
        lines.clear();
        if dropped > 0 {
            tracing::warn!(dropped, "log lines were lost because standard error was not read");
        }
        locked(&PENDING).is_being_written = false;
        CHANGED.notify_all();
        std::thread::sleep(PAUSE);
    }
}

/// Waits for the last lines to be written, for a second at most.
pub fn finish() {
    let is_busy = |pending: &mut Pending| pending.is_being_written || !pending.lines.is_empty();
    drop(CHANGED.wait_timeout_while(locked(&PENDING), Duration::from_secs(1), is_busy));
}
