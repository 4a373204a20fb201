//! The least of a cost over whole numbers, with as few runs as can be.

use std::ops::RangeInclusive;

use super::tuning;

/// Moves double from `first` until the cost rises, and parabolas then close in to `finest`. Only a
/// `finest` of 1 is sure to end where neither neighbour is better. Of equals, the first stays.
pub fn minimise(
    start: i64,
    (first, finest): (i64, i64),
    range: RangeInclusive<i64>,
    mut cost: impl FnMut(i64) -> f64,
) -> (i64, f64) {
    let mut best = (start, cost(start));
    // The nearest worse points below and above it.
    let mut sides: [Option<(i64, f64)>; 2] = [None, None];
    loop {
        let room = [best.0 - range.start(), range.end() - best.0];
        let gaps = sides.map(|side| side.map(|(at, _)| (at - best.0).abs()));
        let unexplored = (0..2).find(|&side| gaps[side].is_none() && room[side] > 0);
        let (side, by) = match (unexplored, gaps.map(|gap| gap.unwrap_or(0))) {
            (Some(side), gaps) => {
                let has_moved = best.0 != start;
                (side, if has_moved { 2 * gaps[1 - side] } else { first }.min(room[side]))
            }
            (None, gaps) if gaps.iter().all(|&gap| gap <= finest) => return best,
            (None, gaps) => {
                let wider = usize::from(gaps[1] > gaps[0]);
                match bottom(best, sides) {
                    Some(shift) if finest > 1 && 2.0 * shift.abs() < finest as f64 => return best,
                    Some(shift) => {
                        let side =
                            Some(usize::from(shift > 0.0)).filter(|&side| gaps[side] > finest);
                        let side = side.unwrap_or(wider);
                        // At a kink a parabola would creep.
                        (side, (shift.abs().round() as i64).max(gaps[side] / 4).min(gaps[side] / 2))
                    }
                    None => (wider, gaps[wider] / 2),
                }
            }
        };
        let at = best.0 + by.max(1) * [-1, 1][side];
        let tried = (at, cost(at));
        match tried.1 < best.1 - tuning::TIE * best.1.abs() {
            true => sides[1 - side] = Some(std::mem::replace(&mut best, tried)),
            false => sides[side] = Some(tried),
        }
    }
}

/// How far from the middle point the parabola through the three is lowest.
fn bottom(best: (i64, f64), sides: [Option<(i64, f64)>; 2]) -> Option<f64> {
    let [(a, low), (b, high)] =
        [sides[0]?, sides[1]?].map(|(at, cost)| ((at - best.0) as f64, cost - best.1));
    Some((low * b * b - high * a * a) / (2.0 * (low * b - high * a)))
        .filter(|shift| shift.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bottom_of_a_bowl_or_a_kink_is_found_in_few_runs() {
        let shapes: [fn(f64) -> f64; 3] =
            [|x| x * x, |x| x.max(-90.0 * x), |x| if x < 0.0 { f64::MAX } else { x }];
        for (shape, bottom) in
            shapes.into_iter().flat_map(|shape| [-3700, -1, 0, 5, 9000].map(|at| (shape, at)))
        {
            let mut runs = 0;
            let (found, _) = minimise(5000, (40, 1), -5000..=5000, |at| {
                runs += 1;
                shape((at - bottom) as f64)
            });
            // At worst a run takes a quarter off one side: 32 runs for each side of 10,000.
            assert!(
                found == bottom.min(5000) && runs <= 2 * 32 + 8,
                "{found} for {bottom} in {runs}"
            );
        }
    }
}
