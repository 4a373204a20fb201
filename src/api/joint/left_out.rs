//! Tells each supplier's purchase order which of its items were refused.

use std::collections::{BTreeMap, HashSet};

use serde::Deserialize;

use crate::api::entry::{Entry, Form};
use crate::api::faults::{MAX_ID_LENGTH, excerpt};
use crate::api::limits;
use crate::api::orders::OrderRequest;
use crate::joint::{PurchaseOrder, PurchaseReasonCode};
use crate::order::{Warning, WarningCode};

const MOST_NAMED: usize = 10;

/// A refused item.
pub struct LeftOut<'a> {
    pub index: usize,
    pub id: Option<&'a str>,
    pub request: &'a Entry<OrderRequest>,
}

impl LeftOut<'_> {
    /// `None` if even that cannot be read, so that it could be anyone's.
    fn suppliers(&self) -> Option<HashSet<String>> {
        #[derive(Deserialize)]
        struct Named {
            id: String,
        }
        #[derive(Deserialize)]
        struct Supplied {
            suppliers: Option<Vec<Named>>,
        }
        let named: Vec<_> = match &self.request.0 {
            Form::Typed(item) => {
                item.suppliers.iter().flatten().map(|one| one.id.clone()).collect()
            }
            Form::Json(text) => {
                let named = serde_json::from_str::<Supplied>(text.get()).ok()?.suppliers?;
                named.into_iter().map(|one| one.id).collect()
            }
        };
        let ids = named.iter().take(limits::SUPPLIERS).map(|id| excerpt(id, MAX_ID_LENGTH));
        Some(ids.collect()).filter(|ids: &HashSet<_>| !ids.is_empty() && !ids.contains(""))
    }

    fn name(&self) -> String {
        self.id.map_or_else(|| format!("items[{}]", self.index), String::from)
    }
}

pub fn warn(orders: &mut Vec<PurchaseOrder>, left_out: &[LeftOut]) {
    let (mut by_supplier, mut unplaced) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for item in left_out {
        match item.suppliers() {
            Some(ids) => {
                ids.into_iter().for_each(|id| by_supplier.entry(id).or_default().push(item))
            }
            None => unplaced.push(item),
        }
    }
    let known: HashSet<_> = orders.iter().map(|order| order.supplier.clone()).collect();
    let others = by_supplier.keys().filter(|id| !known.contains(*id));
    orders.extend(others.map(|id| PurchaseOrder::unused(id)));
    for order in orders {
        let own = by_supplier.get(&order.supplier).map_or(&[][..], Vec::as_slice);
        let count = own.len() + unplaced.len();
        let names: Vec<_> =
            own.iter().chain(&unplaced).take(MOST_NAMED).map(|i| i.name()).collect();
        let more = match count - names.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        if count > 0 {
            let message = format!(
                "planned without {}{more}; see the error in results, and send the order again once it is put right",
                names.join(", ")
            );
            order.warnings.insert(0, Warning::new(WarningCode::ItemLeftOut, message));
        } else if order.reasons[0].code == PurchaseReasonCode::NoItems {
            let message = "no item names this supplier, so its terms are not used; check the id";
            order.warnings.push(Warning::new(WarningCode::SupplierLeftOut, message));
        }
    }
}
