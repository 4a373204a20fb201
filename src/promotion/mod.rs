//! Promotions bought in mixed packs.
