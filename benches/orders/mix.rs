//! A retailer's mix of requests through `replenish batch`, from JSON to JSON.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use crate::retailer::{self, Kind};

const ITEMS: usize = 1000;
/// Each request keeps its best round, so that other load on the machine hardly counts.
const ROUNDS: usize = 3;

/// A build of the command, which is asked one line at a time.
struct Build {
    process: Child,
    reply: String,
}

impl Build {
    fn start(path: &str) -> Self {
        let mut command = Command::new(path);
        command.args(["batch", "--threads", "1"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let process = command.spawn().unwrap_or_else(|error| panic!("{path}: {error}"));
        Self { process, reply: String::new() }
    }

    fn milliseconds_for(&mut self, line: &str) -> f64 {
        let Child { stdin: Some(input), stdout: Some(output), .. } = &mut self.process else {
            unreachable!("both are pipes")
        };
        self.reply.clear();
        let started = Instant::now();
        input.write_all(line.as_bytes()).expect("to write");
        BufReader::new(output).read_line(&mut self.reply).expect("a reply");
        let milliseconds = 1e3 * started.elapsed().as_secs_f64();
        assert!(self.reply.contains(r#""explanation":"#), "{}", self.reply);
        milliseconds
    }
}

/// By build and request, in milliseconds. The builds take turns on every request.
fn times(paths: &[String], lines: &[String]) -> Vec<Vec<f64>> {
    let mut builds: Vec<_> = paths.iter().map(|path| Build::start(path)).collect();
    let mut best = vec![vec![f64::MAX; lines.len()]; builds.len()];
    for (index, line) in (0..ROUNDS).flat_map(|_| lines.iter().enumerate()) {
        for (build, best) in builds.iter_mut().zip(&mut best) {
            best[index] = best[index].min(build.milliseconds_for(line));
        }
    }
    builds.iter_mut().for_each(|build| assert!(build.process.wait().expect("to end").success()));
    best
}

/// The mean, the median and the 99th percentile.
fn summary(mut times: Vec<f64>) -> [f64; 3] {
    times.sort_by(f64::total_cmp);
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    [mean, times[times.len() / 2], times[(times.len() * 99).div_ceil(100) - 1]]
}

/// `paths` are builds of the command. Each is compared with the first.
pub fn run(paths: &[String]) {
    let (kinds, mut requests): (Vec<_>, Vec<_>) = (0..ITEMS).map(retailer::request).unzip();
    requests.push(retailer::by_sea_or_air());
    let lines: Vec<_> = requests.iter().map(|request| format!("{request}\n")).collect();
    let of_kind = |kind: Kind| (0..ITEMS).filter(|&item| kinds[item] == kind).collect();
    let mut rows: Vec<(_, Vec<_>)> = Kind::ALL.map(|(kind, name, _)| (name, of_kind(kind))).into();
    rows.extend([("the whole mix", (0..ITEMS).collect()), ("by sea or air", vec![ITEMS])]);

    let all = times(paths, &lines);
    for (path, own) in paths.iter().zip(&all) {
        println!(
            "\n{path}\n{:14} {:>9} {:>9} {:>9}  mean / the first's",
            "ms", "mean", "median", "99%"
        );
        for (name, items) in &rows {
            let [[mean, median, high], [first, ..]] = [own, &all[0]]
                .map(|times| summary(items.iter().map(|&item| times[item]).collect()));
            println!("{name:14} {mean:9.2} {median:9.2} {high:9.2}  {:.2}", mean / first);
        }
    }
}
