//! Joint order requests and their validation.
