//! What the engine tells a joint order about one item.
