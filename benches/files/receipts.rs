//! A till's lines, added up by week, against a bare pass over them.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use jiff::ToSpan;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Outcome, bare_pass, run_command};

pub const NAME: &str = "receipt lines";
const ITEMS: usize = 1_000;
const WEEKS: usize = 52;
const DAYS: usize = WEEKS * 7;
const LINES_A_RECEIPT: usize = 4;
const TERMS: &str =
    "--period week --on-hand 0 --holding 0.1 --shortage 4 --unmet-demand lost --lead-time 1";

/// The same items and days with a tenth of the lines show what memory grows with. The same sales as
/// weekly totals check the orders, and show the time that forecasts and decisions take.
pub fn measure(lines: usize, folder: &Path) -> Outcome<()> {
    println!("{NAME}: {ITEMS} items, {WEEKS} weeks");
    println!(
        "| lines | order | file | bare pass | command | on weekly totals | command over pass | less totals, over pass | peak memory |"
    );
    for (lines, is_shuffled) in [(lines / 10, false), (lines, false), (lines, true)] {
        let path = folder.join("lines.csv");
        write(&path, &folder.join("weeks.csv"), lines, is_shuffled)?;
        let bare = bare_pass(&path)?.min(bare_pass(&path)?);
        let run = run_command(&format!("recommend --history lines.csv {TERMS}"), folder)?;
        let totals = run_command(&format!("recommend --history weeks.csv {TERMS}"), folder)?;
        assert!(
            run.quantities == totals.quantities,
            "lines and their totals order different quantities"
        );
        println!(
            "| {lines} | {} | {:.0} MB | {bare:.2} s | {:.2} s | {:.2} s | {:.2} | {:.2} | {:.0} MB |",
            if is_shuffled { "random" } else { "by time" },
            path.metadata()?.len() as f64 / 1e6,
            run.seconds,
            totals.seconds,
            run.seconds / bare,
            (run.seconds - totals.seconds) / bare,
            run.peak_bytes / 1e6,
        );
    }
    Ok(())
}

fn write(path: &Path, totals_path: &Path, lines: usize, is_shuffled: bool) -> io::Result<()> {
    let days: Vec<_> = jiff::civil::date(2027, 1, 4)
        .series(1.day())
        .take(DAYS)
        .map(|day| day.to_string())
        .collect();
    let (mut random, mut totals) = (Pcg64Mcg::seed_from_u64(0), vec![[0; WEEKS]; ITEMS]);
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "InvoiceNo,StockCode,Quantity,InvoiceDate,UnitPrice")?;
    for line in 0..lines {
        // Every item sells on the first day, and then the low numbers sell most.
        let is_opening = line < ITEMS;
        let item = if is_opening {
            line
        } else {
            random.random_range(0..ITEMS).min(random.random_range(0..ITEMS))
        };
        let at = if is_shuffled && !is_opening { random.random_range(0..lines) } else { line };
        let minutes = at * DAYS * 720 / lines;
        let day = if is_opening { 0 } else { minutes / 720 };
        let units = if random.random_bool(0.01) { -1 } else { random.random_range(1..4) };
        totals[item][day / 7] += units;
        let (receipt, hour, minute) = (at / LINES_A_RECEIPT, 8 + minutes % 720 / 60, minutes % 60);
        writeln!(
            out,
            "{receipt},SKU{item:05},{units},{} {hour:02}:{minute:02}:00,{}.95",
            days[day],
            item % 20
        )?;
    }
    out.flush()?;
    let mut out = BufWriter::new(File::create(totals_path)?);
    writeln!(out, "id,date,sales")?;
    for (item, weeks) in totals.iter().enumerate() {
        for (week, units) in weeks.iter().enumerate() {
            writeln!(out, "SKU{item:05},{},{units}", days[week * 7])?;
        }
    }
    out.flush()
}
