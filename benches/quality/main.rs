//! Every method's distance from the optimum: `cargo bench --bench quality`.
//!
//! Arguments keep only the tables and methods that they name, as in `-- 5.9 zipkin rdp`. The slowest
//! methods run on a part of the instances unless `--all` is given. `--paths=20` sets the size of the
//! forecasts.

mod follow;
mod fresh;
mod instances;
mod learning;
mod optimum;
mod report;
mod score;
mod wider;

use std::process::ExitCode;
use std::time::Instant;

use instances::Told;
use score::Effort;

const METHODS: [&str; 7] = ["auto", "dp", "rdp", "eh-ieca", "oh-ieca", "eca", "rca"];

/// A method that gets fewer forecasts: how many, and for which instances.
type Thinned = (&'static str, usize, fn(usize) -> bool);

struct Table {
    name: &'static str,
    about: &'static str,
    /// Forecasts drawn for each instance.
    draws: usize,
    thinned: &'static [Thinned],
    print: fn(&[(&str, Effort)]),
}

const TABLES: [Table; 14] = [
    Table {
        name: "5.4",
        about: "flat Poisson demand",
        draws: 8,
        thinned: &[("rca", 1, |_| true)],
        print: |entrants| {
            report::by_method(instances::table_5_4(), &["K 0", "K 10", "H 0.1"], entrants);
        },
    },
    Table {
        name: "5.9",
        about: "Veinott and Wagner's instances",
        draws: 8,
        thinned: &[("rca", 1, |index| index % 2 == 1)],
        print: |entrants| report::by_method(instances::table_5_9(1), &[], entrants),
    },
    Table {
        name: "5.11",
        about: "seasons of 12 periods",
        draws: 1,
        thinned: &[("rca", 1, |index| index % 37 == 18)],
        print: |entrants| {
            let patterns = ["P1", "P2", "P3", "P4", "P5", "P6", "P7", "P8", "P9", "P10", "P11"];
            report::by_method(instances::table_5_11(), &patterns, entrants);
        },
    },
    Table {
        name: "6.7",
        about: "two suppliers; a method for one gets the better one",
        draws: 1,
        thinned: &[("rca", 1, |index| index == 29)],
        print: |entrants| report::by_method(instances::table_6_7(), &[], entrants),
    },
    Table {
        name: "5.13",
        about: "mean gap by pack size",
        draws: 4,
        thinned: &[("rca", 1, |index| index % 6 == 3)],
        print: report::by_pack,
    },
    Table {
        name: "5.14",
        about: "mean cost above the forecast's optimal policy, by how much wider demand is",
        draws: 4,
        thinned: &[("rca", 1, |index| index % 6 == 3)],
        print: report::by_width,
    },
    Table {
        name: "zipkin",
        about: "lost sales, by Poisson or geometric demand and lead time",
        draws: 1,
        thinned: &[("eca", 1, |index| index % 16 < 4), ("rca", 1, |index| index < 4)],
        print: |entrants| {
            let groups = ["P 1", "P 2", "P 3", "P 4", "G 1", "G 2"];
            report::by_method(instances::zipkin(), &groups, entrants);
        },
    },
    Table {
        name: "volume",
        about: "demand wide enough for a coarse grid",
        draws: 1,
        thinned: &[("eca", 1, |index| index == 0), ("rca", 1, |index| index == 0)],
        print: |entrants| report::by_method(instances::high_volume(), &[], entrants),
    },
    Table {
        name: "grocery",
        about: "a grocer's costs, from few paths",
        draws: 8,
        thinned: &[],
        print: |entrants| {
            report::by_method(instances::grocery(Told::Paths), &[], &report::engines(entrants))
        },
    },
    Table {
        name: "grocery-law",
        about: "the same, from the true distribution",
        draws: 1,
        thinned: &[],
        print: |entrants| {
            report::by_method(instances::grocery(Told::Law), &[], &report::engines(entrants))
        },
    },
    Table {
        name: "quantiles",
        about: "the first four of those, from three quantiles and the mean",
        draws: 1,
        thinned: &[],
        print: |entrants| {
            report::by_method(
                instances::grocery(Told::Quantiles)[..4].to_vec(),
                &[],
                &report::engines(entrants),
            )
        },
    },
    Table {
        name: "learning",
        about: "seasons of unknown level, against an exact Bayesian program",
        draws: 60,
        thinned: &[],
        print: |entrants| report::by_season(&report::engines(entrants)),
    },
    Table {
        name: "fresh",
        about: "goods that expire, for auto",
        draws: 1,
        thinned: &[],
        print: |_| {
            println!("| life | lead time | newest first | gap, % |\n| --: | --: | --: | --: |");
            for one in fresh::instances() {
                println!(
                    "| {} | {} | {} | {:.2} |",
                    one.life,
                    one.lead_time,
                    one.newest_first_share,
                    one.gap()
                );
            }
        },
    },
    Table {
        name: "sizes",
        about: "the longest first decision in ms, and how many were unproved, by periods",
        draws: 1,
        thinned: &[],
        print: report::by_size,
    },
];

fn main() -> ExitCode {
    let (mut words, mut paths) = (Vec::new(), score::USUAL_PATHS);
    let tables = TABLES.each_ref().map(|table| table.name);
    let known = [&tables[..], &METHODS, &["--all"]].concat();
    for word in std::env::args().skip(1).filter(|word| word != "--bench") {
        match word.strip_prefix("--paths=").map(str::parse) {
            Some(Ok(count @ 1..=10_000)) => paths = count,
            None if known.contains(&word.as_str()) => words.push(word),
            _ => {
                eprintln!("{word:?} is none of {} --paths=<1 to 10000>", known.join(" "));
                return ExitCode::FAILURE;
            }
        }
    }
    let is_named = |name: &str| words.iter().any(|word| word == name);
    let chosen = |all: &[&'static str]| -> Vec<_> {
        let takes_all = !all.iter().any(|name| is_named(name));
        all.iter().copied().filter(|name| takes_all || is_named(name)).collect()
    };
    let (tables, methods) = (chosen(&tables), chosen(&METHODS));
    for table in TABLES.iter().filter(|table| tables.contains(&table.name)) {
        let entrant = |&method: &&'static str| {
            let whole = Effort { paths, ..Effort::of_draws(table.draws) };
            match table.thinned.iter().find(|(name, ..)| *name == method && !is_named("--all")) {
                Some(&(_, draws, picks)) => (method, Effort { draws, picks, ..whole }),
                None => (method, whole),
            }
        };
        println!("## {}: {}\n", table.name, table.about);
        let started = Instant::now();
        (table.print)(&methods.iter().map(entrant).collect::<Vec<_>>());
        println!("\n{:.0} s\n", started.elapsed().as_secs_f64());
    }
    ExitCode::SUCCESS
}
