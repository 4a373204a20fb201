//! Promotions bought in mixed packs.

use super::Routes;

pub fn routes() -> Routes {
    Routes::new()
}
