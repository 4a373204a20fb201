//! The quality benchmark's optima against published ones, and the thesis's results on a part of it.
#![allow(dead_code, reason = "the benchmark uses the rest")]

#[path = "../../benches/quality/follow.rs"]
mod follow;
#[path = "../../benches/quality/instances.rs"]
pub mod instances;
#[path = "../../benches/quality/learning.rs"]
pub mod learning;
#[path = "../../benches/quality/optimum.rs"]
mod optimum;
#[path = "../../benches/quality/score.rs"]
pub mod score;

use score::{Bed, Effort};
use serde_json::json;

/// Veinott and Wagner (1965), as in thesis table 5.9.
#[test]
fn the_optima_with_backorders_are_the_published_ones() {
    let instances = instances::table_5_9(1);
    for (index, published) in [(0, 50.4059), (4, 71.6109), (10, 78.4022)] {
        let instance = &instances[index];
        let (cost, policy) = optimum::long_run(instance);
        let followed = follow::long_run(instance, &instance.laws[0], |state| policy(state[0]));
        assert!(
            (cost - published).abs() < 1e-3 && (followed - cost).abs() < 1e-3,
            "{cost} {followed}"
        );
    }
}

/// Zipkin (2008): Poisson demand at lead times 1, 2 and 3, and geometric demand at 1 and 2.
#[test]
fn the_optima_with_lost_sales_are_the_published_ones() {
    let instances = instances::zipkin();
    for (index, published) in [(0, 4.04), (3, 7.84), (5, 6.09), (8, 4.60), (16, 9.82), (21, 15.50)]
    {
        let cost = optimum::cost(&instances[index]);
        assert!((cost - published).abs() < 0.006, "{index}: {cost}");
    }
}

#[test]
fn oh_ieca_is_about_half_a_percent_from_veinott_and_wagners_optima() {
    let bed = Bed::new(instances::table_5_9(1));
    let gap = bed.score(&json!({"method": "oh-ieca"}), Effort::of_draws(2)).mean();
    assert!((0.3..1.5).contains(&gap), "{gap}");
}

#[test]
fn a_coarse_grid_costs_little_against_the_optimum_in_single_units() {
    let bed = Bed::new(instances::high_volume().into_iter().take(3).collect());
    let gaps =
        bed.score(&json!({"method": "auto"}), Effort { paths: 400, ..Effort::of_draws(1) }).gaps;
    assert!(gaps.iter().all(|gap| (-1e-3..0.06).contains(gap)), "{gaps:?}");
}

#[test]
#[ignore = "long; --include-ignored runs it"]
fn on_seasons_rdp_beats_oh_ieca_and_auto_beats_both() {
    let bed = Bed::new(instances::table_5_11().into_iter().step_by(23).collect());
    let gaps = ["auto", "rdp", "oh-ieca"]
        .map(|method| bed.score(&json!({"method": method}), Effort::of_draws(1)));
    assert!(gaps.iter().flat_map(|score| &score.gaps).all(|&gap| gap > -1e-3));
    let [auto, rdp, oh_ieca] = gaps.map(|score| score.mean());
    assert!(auto < rdp && rdp < 4.0 && rdp < oh_ieca, "{auto} {rdp} {oh_ieca}");
}
