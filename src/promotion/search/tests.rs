//! Each solver against a list of all plans, on models small enough to list them.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::model::{ModelItem, ModelPack, holders};
use super::*;

const PACKS: usize = 3;
/// No demand is higher, so no more of one pack can be of use.
const MOST: u32 = 9;
const PACK_COST: f64 = 0.013;

struct Line {
    need: f64,
    demand: f64,
    lost_sale: f64,
}

impl Line {
    fn cost(&self, units: f64) -> f64 {
        (units - self.demand).max(self.lost_sale * (self.demand - units))
    }
}

struct Case {
    model: Model,
    /// Every plan that keeps the rules, with its cost, the cheapest first.
    plans: Vec<(f64, Counts)>,
}

fn case(seed: u64, items: usize, max_pack_types: usize) -> Case {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut draw = |most: u32| f64::from(random.random_range(0..=most));
    // The first pack holds every item and every pack the first item, so there is always a plan.
    let mut units =
        |pack: usize, item: usize| if pack * item == 0 { 1.0 + draw(4) } else { draw(3) };
    let table: Vec<Vec<_>> =
        (0..PACKS).map(|pack| (0..items).map(|item| units(pack, item)).collect()).collect();
    let line = |_| Line { need: draw(MOST), demand: draw(2 * MOST) / 2.0, lost_sale: draw(4) };
    let lines: Vec<_> = (0..items).map(line).collect();

    let cost = |counts: &[f64]| -> Option<f64> {
        let each = lines.iter().enumerate().map(|(item, line)| {
            let parts = table.iter().zip(counts).map(|(pack, count)| pack[item] * count);
            let (units, types) =
                (parts.clone().sum::<f64>(), parts.filter(|&part| part > 0.0).count());
            (units >= line.need && types <= max_pack_types).then(|| line.cost(units))
        });
        Some(each.sum::<Option<f64>>()? + PACK_COST * counts.iter().sum::<f64>())
    };
    let base = MOST + 1;
    let all = (0..base.pow(3)).map(|n| [n % base, n / base % base, n / base / base].map(f64::from));
    let mut plans: Vec<_> =
        all.filter_map(|counts| Some((cost(&counts)?, counts.to_vec()))).collect();
    plans.sort_by(|a, b| a.0.total_cmp(&b.0));

    let pack = |units: &Vec<f64>| ModelPack {
        contents: units.iter().copied().enumerate().filter(|&(_, each)| each > 0.0).collect(),
        most: MOST.into(),
    };
    let packs: Vec<_> = table.iter().map(pack).collect();
    let items = lines.iter().zip(holders(&packs, items)).map(|(line, packs)| {
        let bends = std::iter::once(line.demand);
        let curve = Curve::new(line.need, step(&packs), bends, 1.0, |units| line.cost(units));
        ModelItem { curve, packs, max_pack_types }
    });
    Case {
        model: Model { items: items.collect(), packs, pack_cost: PACK_COST, resolution: 1e-9 },
        plans,
    }
}

fn cases() -> impl Iterator<Item = Case> {
    (0..90).map(|seed| case(seed, 2 + seed as usize % 2, 1 + seed as usize % PACKS))
}

fn with_steps<T>(steps: u64, work: impl FnOnce(&mut Budget) -> T) -> T {
    work(&mut Budget::new(steps, &Stop::default()))
}

impl Case {
    /// How much more than the best a plan costs. It must keep the rules.
    fn excess(&self, counts: &[f64]) -> f64 {
        let (cost, _) = self.plans.iter().find(|(_, plan)| plan == counts).expect("a valid plan");
        cost - self.plans[0].0
    }
}

#[test]
fn the_model_costs_every_plan_as_its_lines_do() {
    for Case { model, plans } in cases() {
        assert!(
            plans.iter().all(|(cost, counts)| (model.cost(counts).unwrap() - cost).abs() < 1e-9)
        );
    }
}

#[test]
fn the_knapsack_finds_the_best_plan_for_one_item() {
    for case in (0..90).map(|seed| case(seed, 1, PACKS)) {
        let counts = with_steps(u64::MAX, |budget| knapsack::solve(&case.model, budget));
        assert!(case.excess(&counts.unwrap()) < 1e-9);
    }
}

#[test]
fn the_tree_finds_and_proves_the_best_plan() {
    for case in cases() {
        let tree = with_steps(u64::MAX, |budget| Tree::to_beat(&case.model, None).run(budget));
        assert!(tree.is_complete() && case.excess(tree.plans.last().unwrap()) < 1e-9);
    }
}

#[test]
fn the_linear_bound_holds_wherever_it_is_cut_short() {
    let mut raised = 0;
    for Case { model, plans } in cases() {
        let bounds = [200, 400, 800, u64::MAX]
            .map(|steps| with_steps(steps, |budget| linear_bound(&model, budget)));
        assert!(bounds.is_sorted() && bounds[3] <= plans[0].0 + 1e-9, "{bounds:?}");
        raised += usize::from(bounds[3] > model.floor() + 0.5);
    }
    assert!(raised > 10, "only {raised} bounds say more than the items do alone");
}

#[test]
fn the_relaxation_s_bound_holds_wherever_it_is_cut_short_and_ends_at_the_simplex_s() {
    for Case { model, plans } in cases() {
        let exact = with_steps(u64::MAX, |budget| linear_bound(&model, budget));
        let bounds = [100, 15_000, 30_000, 10_000_000]
            .map(|steps| with_steps(steps, |budget| relax(&model, budget).bound));
        assert!(bounds.is_sorted() && bounds[3] <= exact.min(plans[0].0) + 1e-9, "{bounds:?}");
        assert!(exact - bounds[3] < 0.02 + 0.002 * exact, "{bounds:?} for {exact}");
    }
}

#[test]
fn any_counts_are_rounded_to_a_plan_that_keeps_the_rules() {
    let mut random = Pcg64::seed_from_u64(1);
    for case in cases() {
        let counts = [(); PACKS].map(|()| random.random_range(0.0..3.0));
        let plan = case.model.plan_near(&counts).expect("the first pack alone is a plan");
        assert!(case.excess(&plan) >= 0.0);
        let (_, best) = &case.plans[0];
        let nearly: Vec<_> = best.iter().map(|count| count + 0.3).collect();
        assert_eq!(case.model.plan_near(&nearly).as_ref(), Some(best));
    }
}

#[test]
fn every_plan_near_the_best_is_listed_once() {
    // No difference between two plans' costs is this, so none lies on the edge.
    let reach = 2.2505;
    for case in cases() {
        let (least, best) = &case.plans[0];
        let (listed, is_complete) =
            with_steps(u64::MAX, |budget| plans_near(&case.model, best, reach, budget));
        let near: Vec<_> = case.plans.iter().filter(|(cost, _)| cost - least < reach).collect();
        assert!(is_complete && near.iter().all(|(_, plan)| listed.contains(plan)));
        assert_eq!(listed.len(), near.len());
    }
}

#[test]
fn the_neighbourhood_search_gets_from_the_worst_plan_to_the_best() {
    for case in cases().take(30) {
        let (mut counts, mut random) =
            (case.plans.last().unwrap().1.clone(), Pcg64::seed_from_u64(5));
        with_steps(500_000, |budget| {
            neighbourhood::improve(&case.model, &mut counts, &mut random, budget)
        });
        assert!(case.excess(&counts) < 1e-9);
    }
}
