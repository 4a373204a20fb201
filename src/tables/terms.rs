//! What items share: the table of suppliers' terms, and the budget.

use super::Input;
use super::fields::Kind::{Number, Whole};
use super::fields::{Field, FlagSet, Given, Line, Lines, Wanted, build, entry_of, flag_for, slot};
use super::items::ItemRow;
use super::table::Reading;
use super::table::key::Key;
use crate::api::joint::SharedSupplierRequest;

const SUPPLIERS: &[&str] = &["supplier", "supplier_id", "vendor", "id"];

#[rustfmt::skip]
pub(super) const TERMS: &[Field<SharedSupplierRequest>] = &[
    Field::new(&["order_cost"], slot!(SharedSupplierRequest: order_cost), Number),
    Field::new(&["min_value", "minimum_value", "min_order_value"], slot!(SharedSupplierRequest: min_value), Number),
    Field::new(&["below_min_surcharge", "surcharge"], slot!(SharedSupplierRequest: below_min_surcharge), Number),
    Field::new(&["max_weight", "truck_max_weight"], slot!(SharedSupplierRequest: truck?.max_weight), Number),
    Field::new(&["max_volume", "truck_max_volume"], slot!(SharedSupplierRequest: truck?.max_volume), Number),
    Field::new(&["max_pallets", "truck_max_pallets"], slot!(SharedSupplierRequest: truck?.max_pallets), Number),
    Field::new(&["truck_cost"], slot!(SharedSupplierRequest: truck?.cost), Number),
    Field::new(&["max_trucks", "truck_max_count"], slot!(SharedSupplierRequest: truck?.max_count), Whole),
];

/// The columns of the items table that trucks need.
pub const SIZES: &[Field<ItemRow>] = &[
    Field::new(&["unit_weight"], slot!(ItemRow.order: unit_weight), Number),
    Field::new(&["unit_volume"], slot!(ItemRow.order: unit_volume), Number),
    Field::new(&["units_per_pallet"], slot!(ItemRow.order: units_per_pallet), Number),
];

pub struct Budget;

#[derive(Default)]
pub struct Limit {
    budget: Option<f64>,
}

impl FlagSet for Budget {
    type Target = Limit;
    const HEADING: &'static str = "What the items share";
    const FIELDS: &'static [Field<Limit>] =
        &[Field::new(&["budget"], slot!(Limit: budget), Number)
            .help("The most that one period's orders may be worth together")
            .common()];
}

#[derive(Default)]
pub struct TermsFiles {
    pub suppliers: Option<Input>,
    pub budget: Given,
}

pub struct Terms {
    suppliers: Lines<SharedSupplierRequest>,
    pub budget: Option<f64>,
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
            budget: build(&self.budget.values::<Budget>(reading)?).budget,
        })
    }
}

impl Terms {
    pub fn is_any(&self) -> bool {
        !self.suppliers.all.is_empty() || self.budget.is_some()
    }

    /// Every item's order may depend on any row, so a fault in one stops the run.
    pub fn suppliers(&self) -> Result<Vec<SharedSupplierRequest>, String> {
        let lines = &self.suppliers;
        if let Some(stray) = lines.strays.first() {
            return Err(stray.clone());
        }
        let supplier = |line: &Line<_>| {
            Ok(SharedSupplierRequest { id: line.id.clone(), ..lines.build(line)? })
        };
        lines.all.iter().map(supplier).collect()
    }

    /// The cell or flag that a pointer into the request leads back to.
    pub fn place(&self, pointer: &str) -> Option<String> {
        match entry_of(pointer, "/suppliers") {
            Some((at, rest)) => Some(self.suppliers.place(self.suppliers.all.get(at)?, rest)),
            None => Some(flag_for::<Budget>(pointer)).filter(|flag| !flag.is_empty()),
        }
    }
}
