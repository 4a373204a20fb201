//! A million decisions through `replenish batch`, on one thread and on two.
//!
//! The variable `DECISIONS` sets another count.

use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Instant;

use crate::process::{peak_bytes, replenish};
use crate::{cpu, orders};

/// The input repeats a block of this many different items.
const BLOCK: usize = 100;

pub fn run() {
    let count = std::env::var("DECISIONS").map_or(1_000_000, |text| text.parse().expect("a count"));
    let blocks = usize::div_ceil(count, BLOCK);
    let line = |number: usize| {
        let mut request = orders::backorders(100, 12, 0.5 + number as f64 / BLOCK as f64);
        request["id"] = format!("item-{number}").into();
        format!("{request}\n")
    };
    let block: String = (0..BLOCK).map(line).collect();
    let (count, megabytes) = (blocks * BLOCK, blocks * block.len() / 1_000_000);
    println!("{count} items of 100 paths and 12 periods, without explanations: {megabytes} MB");
    let [one, two] = ["1", "2"].map(|threads| stream(threads, &block, blocks));
    assert_eq!(one.1, two.1, "the results differ");
    println!("speed-up on two threads: {:.2}", one.0 / two.0);
}

/// Prints a row, and gives the seconds and a hash of the results.
fn stream(threads: &str, block: &str, blocks: usize) -> (f64, u64) {
    let started = Instant::now();
    let mut command = replenish();
    command.args(["batch", "--strict", "--threads", threads]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("to start");
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("pipes");
    let mut hash = DefaultHasher::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            (0..blocks).for_each(|_| input.write_all(block.as_bytes()).expect("to write"))
        });
        let results = BufReader::with_capacity(1 << 16, output).split(b'\n').take(blocks * BLOCK);
        let count = results.map(|result| hash.write(&result.expect("a result"))).count();
        assert_eq!(count, blocks * BLOCK);
    });
    // The process is still there, because its input is.
    let (seconds, cpu_seconds) = (started.elapsed().as_secs_f64(), cpu::seconds(child.id()));
    let peak = peak_bytes(child.id()).map_or(f64::NAN, |bytes| bytes as f64 / f64::from(1 << 20));
    drop(input);
    assert!(child.wait().expect("to end").success());
    println!(
        "--threads {threads}: {seconds:6.1} s, {cpu_seconds:6.1} s of CPU, {peak:.0} MiB at most"
    );
    (seconds, hash.finish())
}
