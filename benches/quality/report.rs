//! Runs the entrants, each a method with its effort, and prints their scores as Markdown tables.

use serde_json::json;

use super::follow::Planner;
use super::instances::{Instance, Setting, of_length, table_5_9};
use super::learning::{self, Bayes};
use super::score::{Bed, CHOOSE_SUPPLIERS, Effort, Score};
use super::wider::{RATIOS, Wider};

const PACKS: [usize; 6] = [40, 25, 10, 8, 5, 4];
const PERIODS: [usize; 5] = [10, 12, 16, 20, 31];

/// `groups` name equal parts of the instances, whose mean gaps make a second table.
pub fn by_method(instances: Vec<Instance>, groups: &[&str], entrants: &[(&str, Effort)]) {
    let (count, has_choice) = (instances.len(), instances[0].suppliers.len() > 1);
    let bed = Bed::new(instances);
    let mean_optimum = bed.optima.iter().sum::<f64>() / count as f64;
    println!("{count} instances; their mean optimal cost is {mean_optimum:.4}.\n");
    heading(&["mean gap %", "std error", "worst %", "median us", "longest us", "unproved"]);
    let mut scores = Vec::new();
    for &(method, effort) in entrants {
        let score = bed.score(&json!({"method": method}), effort);
        summary(method, &score, effort);
        if has_choice && CHOOSE_SUPPLIERS.contains(&method) {
            let settings = json!({"method": method, "supplier_selection": "common"});
            summary(&format!("{method}, common"), &bed.score(&settings, effort), effort);
        }
        scores.push(score);
    }
    if groups.is_empty() {
        return;
    }
    println!();
    heading(groups);
    for ((method, effort), score) in entrants.iter().zip(scores) {
        let mut parts: Vec<_> = groups.iter().map(|_| Score::default()).collect();
        for ((index, _), gap) in effort.runs(count).into_iter().zip(&score.gaps) {
            parts[index * groups.len() / count].gaps.push(*gap);
        }
        row(method, score.gaps.len(), parts.iter().map(mean));
    }
}

/// `auto` and `dp`, for the tables that are not the thesis's.
pub fn engines<'a>(entrants: &[(&'a str, Effort)]) -> Vec<(&'a str, Effort)> {
    entrants.iter().copied().filter(|(method, _)| ["auto", "dp"].contains(method)).collect()
}

pub fn by_season(entrants: &[(&str, Effort)]) {
    let seasons = learning::seasons();
    heading(&seasons.iter().map(|season| season.name).collect::<Vec<_>>());
    let programs: Vec<_> = seasons.into_iter().map(Bayes::new).collect();
    for &(method, effort) in entrants {
        let gap =
            |bayes: &Bayes| bayes.gap(effort.draws, effort.paths, learning::by_method(method));
        row(method, effort.draws, programs.iter().map(|bayes| format!("{:.2}", gap(bayes))));
    }
}

pub fn by_pack(entrants: &[(&str, Effort)]) {
    let beds = PACKS.map(|pack| Bed::new(table_5_9(pack)));
    heading(&PACKS);
    for &(method, effort) in entrants {
        means(method, &beds.each_ref().map(|bed| bed.score(&json!({"method": method}), effort)));
    }
}

pub fn by_width(entrants: &[(&str, Effort)]) {
    let bed = Wider::new();
    heading(&RATIOS);
    means("the true optimum", &bed.foresight());
    for &(method, effort) in entrants {
        means(method, &bed.score(&json!({"method": method}), effort));
        for spread in [1.25, 1.5, 2.0].into_iter().filter(|_| method == "auto") {
            let settings = json!({"method": method, "forecast": {"spread": spread}});
            means(&format!("auto, spread {spread}"), &bed.score(&settings, effort));
        }
        for r in [0.05, 0.1, 0.2, 0.3, 0.5].into_iter().filter(|_| method == "oh-ieca") {
            let settings = json!({"method": method, "robustness": r});
            means(&format!("oh-ieca, r {r}"), &bed.score(&settings, effort));
        }
    }
}

pub fn by_size(entrants: &[(&str, Effort)]) {
    heading(&PERIODS);
    for &(method, effort) in entrants {
        for (name, setting) in [("backorders", Setting::LongRun), ("lost", Setting::LostSales(0))] {
            let beds = PERIODS.map(|periods| of_length(setting, periods));
            let runs = effort.runs(beds[0].len());
            let cell = |bed: &Vec<Instance>| {
                let (mut longest, mut unproved) = (0.0_f64, 0);
                for &(index, sample) in &runs {
                    let mut planner =
                        Planner::new(&bed[index], 0, sample, &json!({"method": method}));
                    planner.order(&[0]);
                    longest = longest.max(planner.seconds[0]);
                    unproved += planner.unproved;
                }
                format!("{:.2} ({unproved})", 1e3 * longest)
            };
            row(&format!("{method}, {name}"), runs.len(), beds.iter().map(cell));
        }
    }
}

fn summary(label: &str, score: &Score, effort: Effort) {
    let mut seconds = score.seconds.clone();
    seconds.sort_by(f64::total_cmp);
    let microseconds = |rank: usize| format!("{:.0}", 1e6 * seconds[rank]);
    let cells = [
        mean(score),
        score.standard_error(effort.draws).map_or(String::new(), |error| format!("{error:.2}")),
        format!("{:.2}", score.gaps.iter().copied().fold(f64::MIN, f64::max)),
        microseconds(seconds.len() / 2),
        microseconds(seconds.len() - 1),
        format!("{}/{}", score.unproved, seconds.len()),
    ];
    row(label, score.gaps.len(), cells);
}

fn mean(score: &Score) -> String {
    if score.gaps.is_empty() { String::new() } else { format!("{:.2}", score.mean()) }
}

fn means(label: &str, scores: &[Score]) {
    row(label, scores[0].gaps.len(), scores.iter().map(mean));
}

fn heading(columns: &[impl ToString]) {
    row("method", "runs", columns.iter().map(ToString::to_string));
    row("---", "--:", columns.iter().map(|_| "--:".into()));
}

fn row(label: &str, runs: impl std::fmt::Display, cells: impl IntoIterator<Item = String>) {
    let cells: String = cells.into_iter().map(|cell| format!(" {cell:>10} |")).collect();
    println!("| {label:18} | {runs:>4} |{cells}");
}
