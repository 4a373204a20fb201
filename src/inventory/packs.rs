//! Which quantities whole packs add up to.

/// A supplier's pack sizes.
#[derive(Clone, Debug)]
pub struct Packs {
    /// Ascending, in multiples of `divisor`.
    sizes: Vec<i64>,
    /// The greatest common divisor of the sizes, in steps.
    divisor: i64,
    /// For the first 2, 3, ... sizes: the least sum in each class of remainders modulo the
    /// smallest size. Every larger member of a class is a sum too.
    least_sums: Vec<Vec<i64>>,
}

impl Packs {
    /// Among several sizes, the most that the smallest may be, as a multiple of their divisor.
    pub const MOST_CLASSES: i64 = 100_000;

    /// From sizes above 0, in steps. `None` if they pass [`Self::MOST_CLASSES`].
    pub fn new(mut sizes: Vec<i64>) -> Option<Self> {
        sizes.sort_unstable();
        sizes.dedup();
        let divisor = sizes.iter().copied().reduce(gcd)?;
        sizes.iter_mut().for_each(|size| *size /= divisor);
        let classes = sizes[0];
        if classes > Self::MOST_CLASSES {
            return None;
        }
        let mut least_sums: Vec<Vec<i64>> = Vec::new();
        for &size in &sizes[1..] {
            let only_zero =
                || (0..classes).map(|class| if class == 0 { 0 } else { i64::MAX }).collect();
            let mut least = least_sums.last().cloned().unwrap_or_else(only_zero);
            // Adding packs of this size walks the classes in cycles; two laps settle each.
            let cycles = gcd(classes, size);
            for mut class in 0..cycles {
                for _ in 0..2 * classes / cycles {
                    let next = (class + size) % classes;
                    least[next as usize] =
                        least[next as usize].min(least[class as usize].saturating_add(size));
                    class = next;
                }
            }
            least_sums.push(least);
        }
        Some(Self { sizes, divisor, least_sums })
    }

    pub fn single_steps() -> Self {
        Self { sizes: vec![1], divisor: 1, least_sums: Vec::new() }
    }

    pub fn divisor(&self) -> i64 {
        self.divisor
    }

    pub fn sizes(&self) -> impl Iterator<Item = i64> {
        self.sizes.iter().map(|size| size * self.divisor)
    }

    pub fn smallest(&self) -> i64 {
        self.sizes[0] * self.divisor
    }

    /// From this quantity on, every multiple of the divisor is a sum of packs.
    pub fn regular_from(&self) -> i64 {
        let hardest = self.least_sums.last().and_then(|least| least.iter().max());
        hardest.map_or(0, |hardest| (hardest - self.sizes[0] + 1).saturating_mul(self.divisor))
    }

    fn is_sum_of_first(&self, kinds: usize, multiple: i64) -> bool {
        if self.sizes[0] == 1 {
            return true;
        }
        let class = (multiple % self.sizes[0]) as usize;
        if kinds == 1 { class == 0 } else { self.least_sums[kinds - 2][class] <= multiple }
    }

    /// The least sum of packs that is `quantity` or more.
    #[inline]
    pub fn at_least(&self, quantity: i64) -> i64 {
        match self.sizes[..] {
            [_] if self.divisor == 1 => quantity.max(0),
            _ => self.search_up(quantity),
        }
    }

    fn search_up(&self, quantity: i64) -> i64 {
        let mut multiple = (quantity.max(0) + self.divisor - 1) / self.divisor;
        while !self.is_sum_of_first(self.sizes.len(), multiple) {
            multiple += 1;
        }
        multiple * self.divisor
    }

    /// The greatest sum of packs that is `quantity` or less.
    #[inline]
    pub fn at_most(&self, quantity: i64) -> i64 {
        match self.sizes[..] {
            [_] if self.divisor == 1 => quantity.max(0),
            _ => self.search_down(quantity),
        }
    }

    fn search_down(&self, quantity: i64) -> i64 {
        let mut multiple = quantity.max(0) / self.divisor;
        while !self.is_sum_of_first(self.sizes.len(), multiple) {
            multiple -= 1;
        }
        multiple * self.divisor
    }

    /// Sizes and counts that make up a sum of packs, with as many of the larger ones as can be.
    pub fn split(&self, quantity: i64) -> Vec<(i64, i64)> {
        let mut left = quantity / self.divisor;
        let mut packs = Vec::new();
        for (smaller_kinds, &size) in self.sizes.iter().enumerate().rev() {
            let mut count = left / size;
            while smaller_kinds > 0
                && count > 0
                && !self.is_sum_of_first(smaller_kinds, left - count * size)
            {
                count -= 1;
            }
            left -= count * size;
            packs.extend((count > 0).then_some((size * self.divisor, count)));
        }
        packs
    }
}

pub fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_splits_match_enumeration() {
        for [a, b, c] in [[24, 10, 4], [20, 9, 6], [15, 10, 6], [12, 6, 3], [13, 11, 7]] {
            let packs = Packs::new(vec![a, b, c]).unwrap();
            // Most of the largest first, so the first hit is the preferred split.
            let split = |total: i64| {
                let mut counts = (0..=total / a)
                    .rev()
                    .flat_map(|i| (0..=(total - i * a) / b).rev().map(move |j| (i, j)));
                let (i, j) = counts.find(|(i, j)| (total - i * a - j * b) % c == 0)?;
                let all = [(a, i), (b, j), (c, (total - i * a - j * b) / c)];
                Some(all.into_iter().filter(|(_, count)| *count > 0).collect::<Vec<_>>())
            };
            for quantity in 0..150 {
                let above = (quantity..).find(|&total| split(total).is_some()).unwrap();
                assert_eq!(packs.at_least(quantity), above);
                assert_eq!(
                    packs.at_most(quantity),
                    (0..=quantity).rfind(|&total| split(total).is_some()).unwrap()
                );
                assert_eq!(Some(packs.split(above)), split(above));
                assert!(quantity < packs.regular_from() || above - quantity < packs.divisor());
            }
        }
    }
}
