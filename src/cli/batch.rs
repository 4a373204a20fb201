//! `replenish batch`: a result line for each request line, in order, in constant memory.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use clap::value_parser;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::api::orders::BatchResult;
use crate::api::problem::{Problem, ProblemCode};
use crate::stop::Stop;

/// A chunk ends at either size. It is large enough to hide the cost of handing it to a thread.
const CHUNK_LINES: usize = 64;
const CHUNK_BYTES: usize = 256 << 10;
const CHUNKS_PER_THREAD: usize = 4;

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

/// Lines, each with its number in the input. One that is too long has no text.
type Chunk = Vec<(u64, Option<Vec<u8>>)>;

#[derive(Default)]
struct Answers {
    text: Vec<u8>,
    count: usize,
    refused_lines: Vec<u64>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, String> {
    let pool = ThreadPoolBuilder::new().num_threads(arguments.threads.into()).build();
    let pool = pool.map_err(|error| format!("cannot start: {error}"))?;
    let (queue, in_order) = mpsc::sync_channel(CHUNKS_PER_THREAD * pool.current_num_threads());
    let reader = std::thread::spawn(move || read(io::stdin().lock(), arguments, &pool, &queue));

    let (mut out, mut count, mut refused, mut first_refused) = (io::stdout().lock(), 0, 0, None);
    for answers in in_order {
        let answers: Answers = answers.recv().map_err(|_| "a thread failed")?;
        out.write_all(&answers.text)
            .map_err(|error| format!("cannot write the results: {error}"))?;
        count += answers.count;
        refused += answers.refused_lines.len();
        first_refused = first_refused.or(answers.refused_lines.first().copied());
    }
    let read = reader.join().map_err(|_| "a thread failed")?;
    read.map_err(|error| format!("cannot read the requests: {error}"))?;
    if let Some(line) = first_refused {
        eprintln!("replenish: {refused} of {count} lines got an error; the first is line {line}");
    }
    Ok(ExitCode::from(u8::from(arguments.strict && refused > 0)))
}

/// Hands chunks to `pool`, and to `queue` the places where their answers will appear.
fn read(
    input: impl Read,
    arguments: Arguments,
    pool: &ThreadPool,
    queue: &SyncSender<Receiver<Answers>>,
) -> io::Result<()> {
    let mut input = BufReader::with_capacity(CHUNK_BYTES, input);
    if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0x1F, 0x8B, ..] = input.fill_buf()? {
        return Err(io::Error::other("they look like UTF-16 or gzip; send plain UTF-8"));
    }
    let mut number = 0;
    while !input.fill_buf()?.is_empty() {
        let mut chunk = Chunk::new();
        loop {
            number += 1;
            let line = read_line(&mut input, arguments.max_line_bytes as usize)?;
            if !line.as_deref().is_some_and(is_blank) {
                chunk.push((number, line));
            }
            // A chunk never waits for more input, so a caller can send a line and await its result.
            if chunk.len() == CHUNK_LINES || memchr::memchr(b'\n', input.buffer()).is_none() {
                break;
            }
        }
        let (sender, receiver) = mpsc::channel();
        if queue.send(receiver).is_err() {
            break;
        }
        pool.spawn(move || _ = answer(chunk, arguments).map(|answers| sender.send(answers)));
    }
    Ok(())
}

fn read_line(input: &mut impl BufRead, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    input.take(limit as u64 + 1).read_until(b'\n', &mut line)?;
    if line.len() > limit && !line.ends_with(b"\n") {
        return input.skip_until(b'\n').map(|_| None);
    }
    Ok(Some(line))
}

fn is_blank(line: &[u8]) -> bool {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).iter().all(u8::is_ascii_whitespace)
}

fn answer(chunk: Chunk, arguments: Arguments) -> serde_json::Result<Answers> {
    let mut answers = Answers { count: chunk.len(), ..Answers::default() };
    let answer = |(number, line): (u64, Option<Vec<u8>>)| {
        let result = answer_line(number, line.as_deref(), arguments);
        Ok((serde_json::to_vec(&result)?, result.error.is_some().then_some(number)))
    };
    for (json, refused) in
        chunk.into_par_iter().map(answer).collect::<serde_json::Result<Vec<_>>>()?
    {
        answers.refused_lines.extend(refused);
        answers.text.extend(json);
        answers.text.push(b'\n');
    }
    Ok(answers)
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
