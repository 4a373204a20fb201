//! The planner's page.

use axum::Router;

/// Its files are served without a key.
pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    Router::new()
}
