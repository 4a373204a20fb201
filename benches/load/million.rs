//! `replenish batch`: what a second thread gains on a file, and a million decisions through a pipe.
//!
//! The variable `DECISIONS` sets another count for the pipe.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use crate::process::{peak_bytes, replenish};
use crate::{cpu, orders};

/// The input repeats a block of this many different items.
const BLOCK: usize = 100;
const BLOCKS_IN_FILE: usize = 500;
const ROUNDS: usize = 3;

fn block() -> String {
    let line = |number: usize| {
        let mut request = orders::backorders(100, 12, 0.5 + number as f64 / BLOCK as f64);
        request["id"] = format!("item-{number}").into();
        format!("{request}\n")
    };
    (0..BLOCK).map(line).collect()
}

fn announce(block: &str, blocks: usize) {
    let (count, megabytes) = (blocks * BLOCK, blocks * block.len() / 1_000_000);
    println!("{count} items of 100 paths and 12 periods, without explanations: {megabytes} MB");
}

/// From a file to a file, so that the command has both cores to itself.
pub fn second_core() {
    let (folder, block) = (Path::new(env!("CARGO_TARGET_TMPDIR")), block());
    announce(&block, BLOCKS_IN_FILE);
    let input = folder.join("items.jsonl");
    fs::write(&input, block.repeat(BLOCKS_IN_FILE)).expect("room for the input");
    let outputs = [1, 2].map(|threads| folder.join(format!("orders-{threads}.jsonl")));
    // They take turns and each keeps its best round, so that other load does not favour one.
    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        for ((threads, output), best) in ["1", "2"].into_iter().zip(&outputs).zip(&mut best) {
            let mut command = replenish();
            command.args(["batch", "--strict", "--threads", threads]);
            command.stdin(File::open(&input).expect("the input"));
            command.stdout(File::create(output).expect("a file"));
            let started = Instant::now();
            assert!(command.status().expect("to start").success());
            *best = best.min(started.elapsed().as_secs_f64());
        }
    }
    let results = outputs.each_ref().map(|output| fs::read(output).expect("the results"));
    assert!(results[0] == results[1], "the results differ");
    assert_eq!(results[0].lines().count(), BLOCKS_IN_FILE * BLOCK);
    outputs.iter().chain([&input]).for_each(|file| fs::remove_file(file).expect("to tidy up"));
    let [one, two] = best;
    println!("one thread {one:.2} s, two {two:.2} s: {:.2} times as fast", one / two);
    println!("target: 1.8 or more");
}

pub fn run() {
    let count = std::env::var("DECISIONS").map_or(1_000_000, |text| text.parse().expect("a count"));
    let (block, blocks) = (block(), usize::div_ceil(count, BLOCK));
    announce(&block, blocks);
    let started = Instant::now();
    let mut command = replenish();
    command.args(["batch", "--strict", "--threads", "2"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("to start");
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("pipes");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            (0..blocks).for_each(|_| input.write_all(block.as_bytes()).expect("to write"))
        });
        let results = BufReader::with_capacity(1 << 16, output).split(b'\n').take(blocks * BLOCK);
        assert_eq!(results.map_while(Result::ok).count(), blocks * BLOCK);
    });
    // The process is still there, because its input is.
    let (seconds, cpu_seconds) = (started.elapsed().as_secs_f64(), cpu::seconds(child.id()));
    let peak = peak_bytes(child.id()).map_or(f64::NAN, |bytes| bytes as f64 / f64::from(1 << 20));
    drop(input);
    assert!(child.wait().expect("to end").success());
    println!("two threads: {seconds:.1} s, {cpu_seconds:.1} s of CPU, {peak:.0} MiB at most");
}
