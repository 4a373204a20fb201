//! `replenish batch`: a result line for each request line, in order, in constant memory.
//!
//! Each thread in turn reads a line, answers it and writes what is due. So no thread only moves
//! bytes, and a slow line holds up one thread.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Stdin, Stdout, Write};
use std::process::ExitCode;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use clap::value_parser;
use rayon::ThreadPoolBuilder;

use crate::api::orders::BatchResult;
use crate::api::problem::{Problem, ProblemCode};
use crate::stop::Stop;

/// Large enough to hide the cost of a system call.
const BUFFER_BYTES: usize = 256 << 10;
/// The results that each thread may finish ahead of a slow line. More keep the threads busy for
/// longer, and take memory.
const AHEAD_BYTES_PER_THREAD: usize = 4 << 20;

#[derive(Clone, Copy, clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Threads that parse and solve [default: one for each core]
    #[arg(long, value_name = "COUNT", default_value_t = 0, hide_default_value = true, value_parser = value_parser!(u16).range(0..=1024))]
    threads: u16,
    /// The longest line; a longer one gets an error as its result
    #[arg(long, value_name = "BYTES", default_value_t = 64 << 20, value_parser = value_parser!(u32).range(1024..))]
    max_line_bytes: u32,
    /// How long one line may be worked on
    #[arg(long, value_name = "MS", default_value_t = 300_000, value_parser = value_parser!(u64).range(1..=86_400_000))]
    work_timeout_ms: u64,
    /// Exit with 1 if any line got an error
    #[arg(long)]
    strict: bool,
}

/// What the threads share.
struct Stream {
    input: Mutex<Input>,
    output: Mutex<Output>,
    has_room: Condvar,
}

struct Input {
    reader: BufReader<Stdin>,
    lines: u64,
    /// A terminal could be read past its end.
    has_ended: bool,
}

#[derive(Clone, Copy)]
struct Line {
    number: u64,
    is_too_long: bool,
    /// No further line has arrived, so the caller may be waiting for this one's result.
    is_awaited: bool,
}

struct Answer {
    /// Empty for a blank line.
    text: Vec<u8>,
    is_refusal: bool,
    is_awaited: bool,
}

struct Output {
    writer: BufWriter<Stdout>,
    lines: u64,
    /// By line number, those that wait for an earlier one.
    ahead: BTreeMap<u64, Answer>,
    ahead_bytes: usize,
    results: u64,
    refusals: u64,
    first_refused: Option<u64>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let pool = ThreadPoolBuilder::new().num_threads(arguments.threads.into()).build();
    let pool = pool.map_err(|error| format!("cannot start: {error}"))?;
    let stream = Arc::new(Stream {
        input: Mutex::new(Input::open().map_err(cannot_read)?),
        output: Mutex::new(Output::open()),
        has_room: Condvar::new(),
    });
    let (shared, (sender, outcomes)) = (Arc::clone(&stream), mpsc::channel());
    pool.spawn_broadcast(move |pool| _ = sender.send(shared.work(arguments, pool.num_threads())));
    // A failure does not wait for the other threads, of which one may be waiting for input.
    outcomes.iter().take(pool.current_num_threads()).collect::<Result<(), _>>()?;

    let mut output = locked(&stream.output);
    output.writer.flush().map_err(cannot_write)?;
    let Output { results, refusals, first_refused, .. } = *output;
    if let Some(line) = first_refused {
        eprintln!(
            "replenish: {refusals} of {results} lines got an error; the first is line {line}"
        );
    }
    Ok(ExitCode::from(u8::from(arguments.strict && refusals > 0)))
}

fn cannot_read(error: io::Error) -> String {
    format!("cannot read the requests: {error}")
}

fn cannot_write(error: io::Error) -> String {
    format!("cannot write the results: {error}")
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stream {
    fn work(&self, arguments: Arguments, threads: usize) -> Result<(), String> {
        let (mut text, room) = (Vec::new(), threads * AHEAD_BYTES_PER_THREAD);
        loop {
            let line = locked(&self.input).read(&mut text, arguments.max_line_bytes as usize);
            let Some(line) = line.map_err(cannot_read)? else { return Ok(()) };
            let answer = answer(line, &text, arguments).map_err(cannot_write)?;
            let mut output = locked(&self.output);
            let was_full = output.ahead_bytes > room;
            output.write(line.number, answer).map_err(cannot_write)?;
            if was_full {
                self.has_room.notify_all();
            }
            drop(self.has_room.wait_while(output, |output| output.ahead_bytes > room));
        }
    }
}

impl Input {
    fn open() -> io::Result<Self> {
        let mut reader = BufReader::with_capacity(BUFFER_BYTES, io::stdin());
        if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0x1F, 0x8B, ..] = reader.fill_buf()? {
            return Err(io::Error::other("they look like UTF-16 or gzip; send plain UTF-8"));
        }
        Ok(Self { has_ended: reader.buffer().is_empty(), reader, lines: 0 })
    }

    /// Puts the next line in `text`, unless it is over `limit`.
    fn read(&mut self, text: &mut Vec<u8>, limit: usize) -> io::Result<Option<Line>> {
        text.clear();
        text.shrink_to(BUFFER_BYTES);
        let mut allowed = self.reader.by_ref().take(limit as u64 + 1);
        self.has_ended = self.has_ended || allowed.read_until(b'\n', text)? == 0;
        if self.has_ended {
            return Ok(None);
        }
        let is_too_long = text.len() > limit && !text.ends_with(b"\n");
        if is_too_long {
            self.reader.skip_until(b'\n')?;
        }
        self.lines += 1;
        let is_awaited = memchr::memchr(b'\n', self.reader.buffer()).is_none();
        Ok(Some(Line { number: self.lines, is_too_long, is_awaited }))
    }
}

impl Output {
    fn open() -> Self {
        Self {
            writer: BufWriter::with_capacity(BUFFER_BYTES, io::stdout()),
            lines: 0,
            ahead: BTreeMap::new(),
            ahead_bytes: 0,
            results: 0,
            refusals: 0,
            first_refused: None,
        }
    }

    /// Takes a line's answer, and writes all that are now in turn.
    fn write(&mut self, number: u64, answer: Answer) -> io::Result<()> {
        let bytes = |answer: &Answer| size_of::<Answer>() + answer.text.capacity();
        self.ahead_bytes += bytes(&answer);
        self.ahead.insert(number, answer);
        while let Some(answer) = self.ahead.remove(&(self.lines + 1)) {
            self.lines += 1;
            self.ahead_bytes -= bytes(&answer);
            self.results += u64::from(!answer.text.is_empty());
            self.refusals += u64::from(answer.is_refusal);
            self.first_refused = self.first_refused.or(answer.is_refusal.then_some(self.lines));
            self.writer.write_all(&answer.text)?;
            if answer.is_awaited {
                self.writer.flush()?;
            }
        }
        Ok(())
    }
}

fn is_blank(line: &[u8]) -> bool {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).iter().all(u8::is_ascii_whitespace)
}

fn answer(line: Line, text: &[u8], arguments: Arguments) -> io::Result<Answer> {
    let mut answer = Answer { text: Vec::new(), is_refusal: false, is_awaited: line.is_awaited };
    if line.is_too_long || !is_blank(text) {
        let result = answer_line(line.number, (!line.is_too_long).then_some(text), arguments);
        answer.is_refusal = result.error.is_some();
        answer.text = serde_json::to_vec(&result)?;
        answer.text.push(b'\n');
    }
    Ok(answer)
}

fn answer_line(number: u64, line: Option<&[u8]>, arguments: Arguments) -> BatchResult {
    let Some(line) = line else {
        let limit = arguments.max_line_bytes;
        let detail = format!(
            "line {number} is over {limit} bytes; put each request on its own line, or raise --max-line-bytes"
        );
        return BatchResult::refused(b"", Problem::new(ProblemCode::BodyTooLarge, detail));
    };
    let stop = Stop::default().within(Duration::from_millis(arguments.work_timeout_ms));
    let mut result = BatchResult::of(line.trim_ascii_end(), &stop);
    if let Some(problem) = result.error.as_mut().filter(|problem| problem.status == 400) {
        problem.detail = format!("input line {number}: {}", problem.detail);
    }
    result
}
