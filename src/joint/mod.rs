//! Orders that share a supplier, a truck or a budget.
