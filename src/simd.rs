//! Building blocks for loops that the compiler vectorises.
//!
//! Sums run in eight fixed lanes and nothing uses fused multiply-add, so every instruction set
//! gives the same bits. Callers carry `#[multiversion]`, which picks the set at run time.

pub const LANES: usize = 8;

/// One instruction, unlike `f64::max`, which also has to handle NaN.
#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Adding this leaves the nearest whole number in the low bits of a value from 0 to 2^51.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// The nearest whole number to a value from 0 to 2^32, without the checks of a cast.
#[inline(always)]
pub fn nearest_index(value: f64) -> u32 {
    (value + ROUNDER).to_bits() as u32
}

/// Whether a value of 0 or more is a whole number.
#[inline(always)]
pub fn is_whole(value: f64) -> bool {
    (value + ROUNDER) - ROUNDER == value
}

/// Folds `term(a[i], b[i], c[i])` with `join`. Lengths must be a multiple of [`LANES`].
#[inline(always)]
pub fn fold(
    rows: [&[f64]; 3],
    start: f64,
    term: impl Fn(f64, f64, f64) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> f64 {
    let [a, b, c] = rows.map(|row| row.as_chunks::<LANES>().0);
    let mut lanes = [start; LANES];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for i in 0..LANES {
            lanes[i] = join(lanes[i], term(a[i], b[i], c[i]));
        }
    }
    // Without the barrier the compiler shapes the loop after this reduction, two lanes wide.
    let [a, b, c, d, e, f, g, h] = std::hint::black_box(lanes);
    join(join(join(a, e), join(c, g)), join(join(b, f), join(d, h)))
}

/// The weighted sum of `term` over a row of paths.
#[inline(always)]
pub fn expect(weights: &[f64], row: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    fold([weights, row, row], 0.0, |weight, x, _| weight * term(x), |a, b| a + b)
}

/// The weighted sum of `term` over two rows of paths.
#[inline(always)]
pub fn expect_pair(weights: &[f64], rows: [&[f64]; 2], term: impl Fn(f64, f64) -> f64) -> f64 {
    fold([weights, rows[0], rows[1]], 0.0, |weight, x, y| weight * term(x, y), |a, b| a + b)
}

#[inline(always)]
pub fn largest(row: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    fold([row; 3], f64::NEG_INFINITY, |x, _, _| term(x), max)
}

#[inline(always)]
pub fn indicator(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}
