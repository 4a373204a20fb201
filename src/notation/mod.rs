//! The thesis's notation for inventory problems.
