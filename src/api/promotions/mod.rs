//! Promotion requests and their validation.
