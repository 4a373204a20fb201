//! `replenish recommend` on a long table, against a bare pass over it with the `csv` crate and the
//! same decisions made from memory: `cargo bench --bench files [-- CASE [ITEMS]]`. The case
//! `receipt` takes a number of lines instead of items.
//!
//! Times are processor time on one thread. They and the peak memory come from Linux's `/proc`.

mod receipts;
mod tables;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, ExitCode};

use replenish::stop::Stop;
use tables::Case;

const CASES: [Case; 3] = [
    Case { name: "whole numbers", decimals: 0, is_shuffled: false },
    Case { name: "12 decimals", decimals: 12, is_shuffled: false },
    Case { name: "shuffled rows", decimals: 0, is_shuffled: true },
];
const USAGE_MARK: &str = "usage: ";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<ExitCode> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|each| each != "--bench").collect();
    // The benchmark runs itself as the command, so that the process can report its own peak.
    if arguments.first().is_some_and(|first| first == "recommend") {
        let status = replenish::cli::run();
        eprintln!("{USAGE_MARK}{} {}", processor_seconds()?, peak_bytes()?);
        return Ok(status);
    }
    let wanted = arguments.first().map_or("", String::as_str);
    let size = |usual| arguments.get(1).map_or(Ok(usual), |count| count.parse::<usize>());
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    if receipts::NAME.contains(wanted) {
        receipts::measure(size(10_000_000)?, folder.path())?;
    }
    if !CASES.iter().any(|case| case.name.contains(wanted)) {
        return Ok(ExitCode::SUCCESS);
    }
    let items = size(10_000)?;
    tables::write_items(&folder.path().join("items.csv"), items)?;
    println!("{items} items, {} paths, {} periods", tables::PATHS, tables::PERIODS);
    println!(
        "| table | file | bare pass | decisions | command | over pass + decisions | less decisions, over pass | memory over file |"
    );
    for case in CASES.iter().filter(|case| case.name.contains(wanted)) {
        measure(case, items, folder.path())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn measure(case: &Case, items: usize, folder: &Path) -> Outcome<()> {
    let forecast = folder.join("forecast.csv");
    case.write_forecast(&forecast, items)?;
    let size = forecast.metadata()?.len() as f64;
    let bare = bare_pass(&forecast)?.min(bare_pass(&forecast)?);
    let (deciding, expected) = decide(case, items)?;
    let Run { seconds, peak_bytes: peak, quantities } =
        run_command("recommend --forecast forecast.csv --items items.csv", folder)?;
    assert!(quantities == expected, "the command and the library order different quantities");
    println!(
        "| {} | {:.0} MB | {bare:.2} s | {deciding:.2} s | {seconds:.2} s | {:.2} | {:.2} | {:.2} |",
        case.name,
        size / 1e6,
        seconds / (bare + deciding),
        (seconds - deciding) / bare,
        peak / size,
    );
    Ok(())
}

struct Run {
    seconds: f64,
    peak_bytes: f64,
    quantities: Vec<f64>,
}

fn run_command(line: &str, folder: &Path) -> Outcome<Run> {
    let run = Command::new(std::env::current_exe()?)
        .args(line.split(' '))
        .env("RAYON_NUM_THREADS", "1")
        .current_dir(folder)
        .output()?;
    let notes = String::from_utf8(run.stderr)?;
    let usage = notes.rsplit_once(USAGE_MARK).and_then(|(_, usage)| usage.trim().split_once(' '));
    let (seconds, peak) = usage.filter(|_| run.status.success()).ok_or(notes.as_str())?;
    let rows = csv::Reader::from_reader(&run.stdout[..]).into_records();
    let quantities = rows.map(|row| Ok(row?[1].parse()?)).collect::<Outcome<_>>()?;
    Ok(Run { seconds: seconds.parse()?, peak_bytes: peak.parse()?, quantities })
}

/// The crate's quickest way: one record of bytes, reused, and nothing done with it.
fn bare_pass(path: &Path) -> Outcome<f64> {
    let started = processor_seconds()?;
    let (mut reader, mut record) = (csv::Reader::from_path(path)?, csv::ByteRecord::new());
    while reader.read_byte_record(&mut record)? {
        black_box(&record);
    }
    Ok(processor_seconds()? - started)
}

/// The time of the decisions alone, and their quantities.
fn decide(case: &Case, items: usize) -> Outcome<(f64, Vec<f64>)> {
    let requests: Vec<_> = (0..items).map(|item| case.request(item)).collect();
    let (started, stop) = (processor_seconds()?, Stop::default());
    let quantities = requests.iter().map(|request| Ok(request.recommend(&stop)?.quantity.0));
    let quantities = quantities.collect::<Outcome<_>>()?;
    Ok((processor_seconds()? - started, quantities))
}

/// User and system time, which Linux counts in hundredths of a second.
fn processor_seconds() -> Outcome<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit_once(") ").ok_or("no fields")?.1.split(' ');
    Ok(fields.skip(11).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}

fn peak_bytes() -> Outcome<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
    Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0)
}
