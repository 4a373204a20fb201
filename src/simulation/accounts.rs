//! What happened in a period, and its sums over periods and items. Quantities are stock units.

use multiversion::multiversion;

/// Figures that can be laid out in a row.
pub trait Flat {
    const LENGTH: usize;
    fn write(self, row: &mut [f64]);
    fn read(row: &[f64]) -> Self;
}

impl Flat for f64 {
    const LENGTH: usize = 1;

    #[inline(always)]
    fn write(self, row: &mut [f64]) {
        row[0] = self;
    }

    #[inline(always)]
    fn read(row: &[f64]) -> Self {
        row[0]
    }
}

/// An [`Entry`] as it is stored. Rows add up in one plain loop, whereas the compiler adds lists of
/// structs with gathers, which take several times as long.
pub type Line = [f64; <Entry as Flat>::LENGTH];
pub const BLANK_LINE: Line = [0.0; <Entry as Flat>::LENGTH];

/// A struct of figures that add up field by field.
macro_rules! figures {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name { $($(#[$note])* pub $field: $kind,)* }

        impl std::ops::AddAssign for $name {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) { $(self.$field += other.$field;)* }
        }

        impl Flat for $name {
            const LENGTH: usize = 0 $(+ <$kind as Flat>::LENGTH)*;

            #[inline(always)]
            fn write(self, row: &mut [f64]) {
                let mut end = 0;
                $(
                    end += <$kind as Flat>::LENGTH;
                    Flat::write(self.$field, &mut row[end - <$kind as Flat>::LENGTH..]);
                )*
            }

            #[inline(always)]
            fn read(row: &[f64]) -> Self {
                let mut end = 0;
                Self { $($field: {
                    end += <$kind as Flat>::LENGTH;
                    <$kind as Flat>::read(&row[end - <$kind as Flat>::LENGTH..])
                },)* }
            }
        }
    };
}

figures! {
    /// The parts of `expected_cost`.
    Charges { ordering: f64, price_premium: f64, holding: f64, shortage: f64, leftover: f64, waste: f64, }
}

figures! {
    /// One line of a ledger.
    Entry {
        demand: f64,
        /// What left the shelf for customers, late or not.
        sales: f64,
        /// Demand that found no stock in its own period.
        unmet: f64,
        lost: f64,
        on_hand: f64,
        backorders: f64,
        ordered: f64,
        received: f64,
        written_off: f64,
        wasted: f64,
        /// Sales times the periods for which they would still have kept.
        life_left: f64,
        /// What a warehouse sent to its stores, and what they asked for in vain.
        shipped: f64,
        not_shipped: f64,
        /// 1 if a customer went without, or is still waiting.
        short: f64,
        /// 1 if there was stock when demand began.
        available: f64,
        charges: Charges,
    }
}

figures! {
    /// Closing stock in the classes of thesis table 3.1.
    Classes { deficit: f64, healthy: f64, surplus: f64, slow_moving: f64, non_moving: f64, }
}

figures! {
    /// The measured periods of one item or of many.
    Sums {
        entries: Entry,
        item_periods: f64,
        /// Those of the items that have customers.
        selling_periods: f64,
        discounted: Charges,
        revenue: f64,
        /// Sales at the unit cost.
        sold_value: f64,
        shipped_value: f64,
        stock_value: f64,
        transport: f64,
        penalties: f64,
        /// With what waste costs.
        written_off_value: f64,
        /// Of the items that have a shelf life.
        fresh_received: f64,
        fresh_sales: f64,
        /// In money.
        classes: Classes,
    }
}

impl Charges {
    pub fn total(&self) -> f64 {
        self.ordering
            + self.price_premium
            + self.holding
            + self.shortage
            + self.leftover
            + self.waste
    }

    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        Self {
            ordering: self.ordering * factor,
            price_premium: self.price_premium * factor,
            holding: self.holding * factor,
            shortage: self.shortage * factor,
            leftover: self.leftover * factor,
            waste: self.waste * factor,
        }
    }
}

/// Money per stock unit. What the caller left out is 0 here, and false in [`Known`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Accounting {
    pub selling_price: f64,
    pub unit_cost: f64,
    pub transport_cost: f64,
    pub shortage_penalty: f64,
    pub cover: Option<CoverTargets>,
    /// What a wasted unit costs beyond its value. `None` if the goods keep.
    pub disposal: Option<f64>,
}

/// In periods of demand, ascending.
#[derive(Clone, Copy, Debug)]
pub struct CoverTargets {
    pub min: f64,
    pub target: f64,
    pub slow: f64,
    pub demand_per_period: Option<f64>,
}

/// What an item's data can support.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub stock: bool,
    pub demand: bool,
    pub shortages: bool,
    pub orders: bool,
    pub unit_cost: bool,
    pub selling_price: bool,
    pub cover_targets: bool,
    /// Whether each cost that is above 0 has the records that it is charged on.
    pub cost_records: bool,
}

/// The variance of a series, from sums around its first value, which keep it exact when steady.
#[derive(Clone, Copy, Debug, Default)]
pub struct Variation {
    first: Option<f64>,
    sum: f64,
    squares: f64,
}

impl Variation {
    #[inline(always)]
    pub fn add(&mut self, value: f64) {
        let distance = value - *self.first.get_or_insert(value);
        self.sum += distance;
        self.squares += distance * distance;
    }

    pub fn variance(&self, count: f64) -> f64 {
        (self.squares / count - (self.sum / count).powi(2)).max(0.0)
    }
}

/// One item's measured periods, as they come.
pub struct Account<'a> {
    accounting: &'a Accounting,
    has_customers: bool,
    demand_per_period: f64,
    sums: Sums,
    stock: Variation,
    orders: Variation,
}

/// The sums of some items, with the variances of their total stock and total orders.
pub struct Statement {
    pub sums: Sums,
    pub stock_variance: f64,
    pub order_variance: f64,
}

impl<'a> Account<'a> {
    /// `demand` is that of the measured periods, against which cover is judged by default.
    pub fn new(accounting: &'a Accounting, has_customers: bool, demand: &[f64]) -> Self {
        let mean = || (demand.iter().sum::<f64>() / demand.len() as f64).max(0.0);
        let rate = |cover: CoverTargets| cover.demand_per_period.unwrap_or_else(mean);
        Self {
            accounting,
            has_customers,
            demand_per_period: accounting.cover.map_or(0.0, rate),
            sums: Sums::default(),
            stock: Variation::default(),
            orders: Variation::default(),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, lines: &[Line]) {
        // Copies stay in registers through the loop.
        let (mut sums, mut stock, mut orders) = (self.sums.entries, self.stock, self.orders);
        for line in lines {
            let entry = Entry::read(line);
            sums += entry;
            stock.add(entry.on_hand);
            orders.add(entry.ordered);
        }
        (self.sums.entries, self.stock, self.orders) = (sums, stock, orders);
        self.sums.item_periods += lines.len() as f64;
        if let Some(cover) = &self.accounting.cover {
            lines.iter().for_each(|line| self.classify(Entry::read(line).on_hand, cover));
        }
    }

    /// The same lines, once their charges are discounted.
    #[inline(always)]
    pub fn add_discounted(&mut self, lines: &[Line]) {
        let mut sums = self.sums.discounted;
        for line in lines {
            sums += Entry::read(line).charges;
        }
        self.sums.discounted = sums;
    }

    fn classify(&mut self, stock: f64, cover: &CoverTargets) {
        let (classes, rate, price) =
            (&mut self.sums.classes, self.demand_per_period, self.accounting.unit_cost);
        if rate == 0.0 {
            classes.non_moving += price * stock;
        } else if stock < cover.min * rate {
            classes.deficit += price * stock;
        } else {
            let (target, slow) = (stock.min(cover.target * rate), stock.min(cover.slow * rate));
            classes.healthy += price * target;
            classes.surplus += price * (slow - target);
            classes.slow_moving += price * (stock - slow);
        }
    }

    pub fn close(&self) -> Statement {
        let (prices, entries) = (self.accounting, &self.sums.entries);
        Statement {
            sums: Sums {
                selling_periods: if self.has_customers { self.sums.item_periods } else { 0.0 },
                shipped_value: prices.unit_cost * entries.shipped,
                revenue: prices.selling_price * entries.sales,
                sold_value: prices.unit_cost * entries.sales,
                stock_value: prices.unit_cost * entries.on_hand,
                transport: prices.transport_cost * entries.received,
                penalties: prices.shortage_penalty * entries.unmet,
                written_off_value: prices.unit_cost * entries.written_off
                    + (prices.unit_cost + prices.disposal.unwrap_or(0.0)) * entries.wasted,
                fresh_received: prices.disposal.map_or(0.0, |_| entries.received),
                fresh_sales: prices.disposal.map_or(0.0, |_| entries.sales),
                ..self.sums
            },
            stock_variance: self.stock.variance(self.sums.item_periods),
            order_variance: self.orders.variance(self.sums.item_periods),
        }
    }
}

#[multiversion(targets = "simd")]
fn add_each(sums: &mut [Line], lines: &[Line]) {
    for (sum, figure) in sums.as_flattened_mut().iter_mut().zip(lines.as_flattened()) {
        *sum += *figure;
    }
}

/// Several items together.
#[derive(Clone)]
pub struct Journal {
    pub sums: Sums,
    /// Every period, warm-up included, with its charges discounted.
    pub periods: Vec<Line>,
}

impl Journal {
    pub fn new(periods: usize) -> Self {
        Self { sums: Sums::default(), periods: Vec::with_capacity(periods) }
    }

    /// An item's lines from the period `first` on. The first item to reach a period opens it.
    #[inline(always)]
    pub fn enter(&mut self, first: usize, lines: &[Line]) {
        match self.periods.get_mut(first..first + lines.len()) {
            Some(sums) => add_each(sums, lines),
            None => self.periods.extend_from_slice(lines),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.sums += other.sums;
        add_each(&mut self.periods, &other.periods);
    }

    pub fn close(&self, warm_up: usize) -> Statement {
        let (mut stock, mut orders) = (Variation::default(), Variation::default());
        for line in &self.periods[warm_up..] {
            let entry = Entry::read(line);
            stock.add(entry.on_hand);
            orders.add(entry.ordered);
        }
        let count = (self.periods.len() - warm_up) as f64;
        Statement {
            sums: self.sums,
            stock_variance: stock.variance(count),
            order_variance: orders.variance(count),
        }
    }
}
