#!/usr/bin/env bash
# Runs the Python example of docs/integration.md, and compares its orders with the command line's.
set -euo pipefail
cd "$(dirname "$0")/../.."

replenish=${1:-${BINARY:-}}
if [ -z "$replenish" ]; then
    cargo build --locked
    replenish=${CARGO_TARGET_DIR:-target}/debug/replenish
fi
log=$(mktemp)
"$replenish" serve --listen 127.0.0.1:0 >"$log" 2>&1 &
server=$!
trap 'kill "$server"; rm "$log"' EXIT
for _ in $(seq 100); do
    address=$(grep -om1 '127\.0\.0\.1:[1-9][0-9]*' "$log" | head -1) && break
    sleep 0.1
done
[ -n "$address" ] || { cat "$log"; exit 1; }

tables=examples/tables
expected=$("$replenish" recommend --forecast $tables/forecast.csv --items $tables/items.csv \
    --open-orders $tables/open-orders.csv | tail -n +2 | cut -d, -f1,2)
printed=$(no_proxy=127.0.0.1 python3 examples/orders_from_forecast.py \
    $tables/forecast.csv $tables/items.csv $tables/open-orders.csv "http://$address")
diff <(echo "$expected") <(echo "$printed")
echo "$printed"
