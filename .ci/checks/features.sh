#!/usr/bin/env bash
# The crate compiles with no feature and with each alone, and the bare library stays lean.
set -euo pipefail
cd "$(dirname "$0")/../.."

# Code that only the missing feature calls is not dead.
for feature in '' cli server; do
    cargo clippy --locked --no-default-features --features "$feature" -- -D warnings -A dead_code -A unused_imports
done

crates=$(cargo tree --locked --no-default-features --edges normal,build --prefix none)
if grep -E '^(axum|calamine|clap|csv|http|hyper|parquet|plotly|reqwest|rust_xlsxwriter|tokio|zip) ' <<<"$crates"; then
    echo "without features, the library must not need these crates" >&2
    exit 1
fi
