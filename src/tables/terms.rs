//! What items share: the table of suppliers' terms, and the budget.

use serde_json::Value;

use super::Input;
use super::fields::Kind::{Number, Whole};
use super::fields::{Field, FlagSet, Given, Lines, Wanted, entry_of, flag_for, to_object};
use super::table::Reading;
use super::table::key::Key;

const SUPPLIERS: &[&str] = &["supplier", "supplier_id", "vendor", "id"];

#[rustfmt::skip]
const TERMS: &[Field] = &[
    Field::new(&["order_cost"], "/order_cost", Number),
    Field::new(&["min_value", "minimum_value", "min_order_value"], "/min_value", Number),
    Field::new(&["below_min_surcharge", "surcharge"], "/below_min_surcharge", Number),
    Field::new(&["max_weight", "truck_max_weight"], "/truck/max_weight", Number),
    Field::new(&["max_volume", "truck_max_volume"], "/truck/max_volume", Number),
    Field::new(&["max_pallets", "truck_max_pallets"], "/truck/max_pallets", Number),
    Field::new(&["truck_cost"], "/truck/cost", Number),
    Field::new(&["max_trucks", "truck_max_count"], "/truck/max_count", Whole),
];

/// The columns of the items table that trucks need.
pub const SIZES: &[Field] = &[
    Field::new(&["unit_weight"], "/unit_weight", Number),
    Field::new(&["unit_volume"], "/unit_volume", Number),
    Field::new(&["units_per_pallet"], "/units_per_pallet", Number),
];

pub struct Budget;

impl FlagSet for Budget {
    const HEADING: &'static str = "What the items share";
    const FIELDS: &'static [Field] = &[Field::new(&["budget"], "/budget", Number)
        .help("The most that one period's orders may be worth together")
        .common()];
}

#[derive(Default)]
pub struct TermsFiles {
    pub suppliers: Option<Input>,
    pub budget: Given,
}

pub struct Terms {
    suppliers: Lines,
    budget: Value,
}

impl TermsFiles {
    pub fn read(&self, reading: &Reading) -> Result<Terms, String> {
        let read = |input: &Input| {
            let wanted = Wanted::new(&[TERMS]);
            let table = wanted.open(input, SUPPLIERS, reading)?;
            table.check_has_rows()?;
            let key = Key { columns: vec![table.heading.require(SUPPLIERS)?] };
            Lines::read(&table, &key, wanted, reading)
        };
        Ok(Terms {
            suppliers: self.suppliers.as_ref().map(read).transpose()?.unwrap_or_default(),
            budget: to_object(&self.budget.values(reading)?)["budget"].take(),
        })
    }
}

impl Terms {
    pub fn is_any(&self) -> bool {
        !self.suppliers.all.is_empty() || !self.budget.is_null()
    }

    /// Every item's order may depend on any row, so a fault in one stops the run.
    pub fn fill(&self, request: &mut Value) -> Result<(), String> {
        let lines = &self.suppliers;
        if let Some(stray) = lines.strays.first() {
            return Err(stray.clone());
        }
        request["suppliers"] =
            lines.all.iter().map(|line| lines.object_with_id(line)).collect::<Result<_, _>>()?;
        request["budget"] = self.budget.clone();
        Ok(())
    }

    /// The cell or flag that a pointer into the request leads back to.
    pub fn place(&self, pointer: &str) -> Option<String> {
        match entry_of(pointer, "/suppliers") {
            Some((at, rest)) => Some(self.suppliers.place(self.suppliers.all.get(at)?, rest)),
            None => Some(flag_for::<Budget>(pointer)).filter(|flag| !flag.is_empty()),
        }
    }
}
