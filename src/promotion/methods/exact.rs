//! The integer program (7.1 to 7.21), handed to a general solver.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use microlp::ComparisonOp::{Ge, Le};
use microlp::{Error, OptimizationDirection, Problem, SolveOptions, SolveOutcome, Variable};
use rayon::prelude::*;

use crate::promotion::goal::Goal;
use crate::promotion::group::{Counts, Figures, Group};
use crate::promotion::limit::{ChainPlan, with_round_off};
use crate::promotion::search::{Curve, Finding, Model, step};
use crate::promotion::tuning::TURN_GROWTH;
use crate::stop::Stop;

/// Lets a plan that is exactly at the cap on the objective pass.
const CAP_SLACK: f64 = 1e-8;

/// Lets a plan that is exactly at the leftover limit pass.
const LIMIT_SLACK: f64 = 1e-9;

/// The share by which the solver's bound may be too high.
const SOLVER_TOLERANCE: f64 = 1e-6;

/// The solver cannot see a stop signal, so it runs in slices. Shorter ones stop sooner, but each
/// takes time to resume.
const TIMED_SLICE: Slice = Slice { nodes: 100, time: Some(Duration::from_millis(50)) };
/// For small programs whose result must not depend on the clock.
const COUNTED_SLICE: Slice = Slice { nodes: 20, time: None };

#[derive(Clone, Copy)]
struct Slice {
    nodes: u64,
    time: Option<Duration>,
}

/// Solves each group's program. Groups take turns, so that a hard one cannot starve the others.
pub(in crate::promotion) fn solve_each(groups: &[Group], goal: &Goal, stop: &Stop) -> Vec<Finding> {
    let start = |group| Model::new(group, goal).first_plan();
    let has_gap = AtomicBool::new(false);
    let first = |group| {
        let counts = if has_gap.load(Relaxed) && stop.is_set() { None } else { start(group) };
        has_gap.fetch_or(counts.is_none(), Relaxed);
        Finding { counts, ..Finding::default() }
    };
    let mut findings: Vec<_> = groups.par_iter().map(first).collect();
    for slices in (0..).map(|round| TURN_GROWTH.saturating_pow(round)) {
        let open = findings.iter().filter(|finding| !finding.is_proved).count();
        if open == 0 || stop.is_set() || findings.iter().any(Finding::is_infeasible) {
            break;
        }
        let slices = if open == 1 && slices > 1 { u64::MAX } else { slices };
        let work = groups.par_iter().zip(&mut findings).filter(|(_, finding)| !finding.is_proved);
        work.filter(|_| !stop.is_set()).for_each(|(group, finding)| {
            let solver = Solver {
                groups: std::slice::from_ref(group),
                goal,
                limit: None,
                slice: TIMED_SLICE,
                slices,
                stop,
            };
            // Where a turn ends depends on the clock, so each starts afresh: the plan that is
            // proved in the end is then always the same one.
            let found = solver.solve(start(group).map(|counts| vec![counts]));
            let earlier = finding.counts.take().filter(|_| !found.is_proved);
            let value = |counts: &Counts| group.figures(goal, counts).value;
            let plans = found.counts.into_iter().flatten().chain(earlier);
            *finding = Finding {
                counts: plans.min_by(|a, b| value(a).total_cmp(&value(b))),
                is_proved: found.is_proved,
                bound: found.bound.max(finding.bound),
            };
        });
        if slices == u64::MAX {
            break;
        }
    }
    findings
}

/// Solves one program over all groups, starting from plans that meet the limit.
pub(in crate::promotion) fn solve_within(
    groups: &[Group],
    goal: &Goal,
    limit: f64,
    leanest: Vec<Counts>,
    stop: &Stop,
) -> ChainPlan {
    let solver =
        Solver { groups, goal, limit: Some(limit), slice: TIMED_SLICE, slices: u64::MAX, stop };
    let found = solver.solve(Some(leanest.clone()));
    let counts = found.counts.unwrap_or(leanest);
    ChainPlan {
        figures: solver.figures(&counts),
        counts,
        bound: found.bound,
        is_proved: found.is_proved,
    }
}

/// The best plan for one small group that a search of about `nodes` finds within the limit.
pub(in crate::promotion) fn improve_within(
    group: &Group,
    goal: &Goal,
    limit: f64,
    start: Counts,
    nodes: u64,
    stop: &Stop,
) -> Counts {
    let (groups, slices) = (std::slice::from_ref(group), nodes.div_ceil(COUNTED_SLICE.nodes));
    let solver = Solver { groups, goal, limit: Some(limit), slice: COUNTED_SLICE, slices, stop };
    let found = solver.solve_stage(Some(vec![start.clone()]), None);
    found.counts.and_then(|mut counts| counts.pop()).unwrap_or(start)
}

struct Solver<'a> {
    groups: &'a [Group<'a>],
    goal: &'a Goal,
    limit: Option<f64>,
    slice: Slice,
    slices: u64,
    stop: &'a Stop,
}

struct Found {
    counts: Option<Vec<Counts>>,
    is_proved: bool,
    bound: f64,
}

struct Program {
    problem: Problem,
    counts: Vec<Vec<Variable>>,
    /// Each is 1 if its pack, given by group and position, is ordered.
    switches: Vec<(Variable, usize, usize)>,
}

impl Solver<'_> {
    /// Finds the least objective, then the fewest packs that reach it.
    fn solve(&self, start: Option<Vec<Counts>>) -> Found {
        let mut found = self.solve_stage(start, None);
        if let Some(counts) = found.counts.as_ref().filter(|_| found.is_proved) {
            found.bound = self.figures(counts).value;
            let fewer = self.solve_stage(Some(counts.clone()), Some(found.bound));
            let most = with_round_off(found.bound);
            found.counts = fewer.counts.filter(|c| self.figures(c).value <= most).or(found.counts);
            found.is_proved = fewer.is_proved;
        }
        found
    }

    fn solve_stage(&self, start: Option<Vec<Counts>>, objective_cap: Option<f64>) -> Found {
        let program = self.program(objective_cap);
        let mut options = SolveOptions::default();
        options.time_limit = self.slice.time;
        options.node_limit = Some(self.slice.nodes);
        options.warm_start = start.as_ref().map(|start| {
            let counts = program.counts.iter().flatten().zip(start.iter().flatten());
            let switches = program.switches.iter().map(|&(on, g, p)| (on, start[g][p].min(1.0)));
            counts.map(|(&variable, &count)| (variable, count)).chain(switches).collect()
        });
        let mut outcome = program.problem.solve_with(options);
        for _ in 1..self.slices {
            match outcome {
                Ok(open) if !open.is_optimal() && !self.stop.is_set() => outcome = open.resume(),
                _ => break,
            }
        }
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(error) => {
                let is_proved = matches!(error, Error::Infeasible) && start.is_none();
                return Found { counts: start, is_proved, bound: 0.0 };
            }
        };
        let counts = read(&program, &outcome).filter(|counts| self.keeps_the_rules(counts));
        let is_proved = outcome.is_optimal() && counts.is_some();
        let bound = outcome
            .stats()
            .best_bound
            .map_or(0.0, |bound| bound - SOLVER_TOLERANCE * (1.0 + bound.abs()));
        let value = |counts: &Vec<Counts>| self.figures(counts).value;
        let counts = match objective_cap {
            Some(_) => counts.or(start),
            None => counts.into_iter().chain(start).min_by(|a, b| value(a).total_cmp(&value(b))),
        };
        Found { counts, is_proved, bound: bound.max(0.0) }
    }

    fn figures(&self, counts: &[Counts]) -> Figures {
        let each = self.groups.iter().zip(counts);
        each.fold(Figures::default(), |sum, (group, counts)| sum + group.figures(self.goal, counts))
    }

    fn keeps_the_rules(&self, counts: &[Counts]) -> bool {
        let mut each = self.groups.iter().zip(counts);
        each.all(|(group, counts)| Model::new(group, self.goal).cost(counts).is_some())
            && self.limit.is_none_or(|limit| self.figures(counts).leftover <= with_round_off(limit))
    }

    /// With a cap on the objective, the program minimises packs instead.
    fn program(&self, objective_cap: Option<f64>) -> Program {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let (mut all_counts, mut switches) = (Vec::new(), Vec::new());
        let (mut objective, mut leftovers) = (Vec::new(), Vec::new());
        let pack_weight = objective_cap.map_or(self.goal.pack_penalty, |_| 1.0);
        for (position, group) in self.groups.iter().enumerate() {
            let model = Model::new(group, self.goal);
            let ranges = model.packs.iter().map(|pack| (0, pack.most as i32));
            let counts: Vec<_> = ranges.map(|r| problem.add_integer_var(pack_weight, r)).collect();
            objective.extend(counts.iter().map(|&count| (count, self.goal.pack_penalty)));
            let mut is_ordered = vec![None; counts.len()];
            for (item, &(id, line)) in model.items.iter().zip(&group.lines) {
                let units = |times: f64| item.packs.iter().map(move |&(p, each)| (p, each * times));
                let units = |times| units(times).map(|(p, factor)| (counts[p], factor));
                if line.need > 0.0 {
                    problem.add_constraint(units(1.0).collect::<Vec<_>>(), Ge, item.curve.need());
                }
                // A convex function of the units is a variable above each of its pieces.
                let mut above = |weight: f64, last_slope: f64, function: &dyn Fn(f64) -> f64| {
                    let bends = line.demand.values().map(|demand| demand - line.on_hand);
                    let curve =
                        Curve::new(line.need, step(&item.packs), bends, last_slope, function);
                    let cost = if objective_cap.is_some() { 0.0 } else { weight };
                    let variable = problem.add_var(cost, (0.0, f64::INFINITY));
                    for corner in &curve.corners {
                        let terms = units(-corner.slope).filter(|&(_, factor)| factor != 0.0);
                        let terms: Vec<_> = terms.chain([(variable, 1.0)]).collect();
                        problem.add_constraint(
                            terms,
                            Ge,
                            corner.cost - corner.slope * corner.units,
                        );
                    }
                    objective.push((variable, weight));
                    variable
                };
                let prices = self.goal.prices(&group.promotion.items[id]);
                if prices.lost_sale > 0.0 {
                    above(prices.lost_sale, 0.0, &|units| line.lost_sales(units));
                }
                leftovers.push((above(prices.leftover, 1.0, &|units| line.leftover(units)), 1.0));
                if item.limits_pack_types() {
                    let mut switch = |pack: usize| {
                        *is_ordered[pack].get_or_insert_with(|| {
                            let on = problem.add_binary_var(0.0);
                            let link = [(counts[pack], 1.0), (on, -model.packs[pack].most)];
                            problem.add_constraint(link, Le, 0.0);
                            switches.push((on, position, pack));
                            on
                        })
                    };
                    let types: Vec<_> = item.packs.iter().map(|&(p, _)| (switch(p), 1.0)).collect();
                    problem.add_constraint(types, Le, item.max_pack_types as f64);
                }
            }
            all_counts.push(counts);
        }
        if let Some(limit) = self.limit {
            problem.add_constraint(leftovers, Le, limit + LIMIT_SLACK);
        }
        if let Some(cap) = objective_cap {
            objective.retain(|&(_, weight)| weight != 0.0);
            problem.add_constraint(objective, Le, cap + CAP_SLACK);
        }
        Program { problem, counts: all_counts, switches }
    }
}

fn read(program: &Program, outcome: &SolveOutcome) -> Option<Vec<Counts>> {
    let solution = outcome.solution()?;
    let count = |&variable: &Variable| solution.var_value(variable).round().abs();
    Some(program.counts.iter().map(|counts| counts.iter().map(count).collect()).collect())
}
