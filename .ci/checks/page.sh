#!/usr/bin/env bash
# Lints all JavaScript, type-checks the page's source, and tests the page in headless Chromium.
# CHROMIUM names another browser binary, and PAGE_BINARY a service that is already built.
set -euo pipefail
cd "$(dirname "$0")/../.."

missing=()
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium)
command -v npm >/dev/null || missing+=(npm)
command -v curl >/dev/null || missing+=(curl)
if [ ${#missing[@]} -gt 0 ]; then
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --no-install-recommends "${missing[@]}" fonts-liberation >/dev/null
fi

(cd tests/page && npm ci --ignore-scripts --no-audit --no-fund --loglevel error)
tools=tests/page/node_modules/.bin

# The embedded chart script is the published one.
published=tests/page/node_modules/plotly.js-basic-dist-min/plotly-basic.min.js
gzip -dc src/charts/plotly-basic.min.js.gz | cmp - "$published"

git ls-files -z '*.js' '*.mjs' | xargs -0 "$tools/eslint" --config tests/page/eslint.config.js --max-warnings 0
"$tools/prettier" --print-width 100 --check 'src/server/page/web/**/*.{js,css,html}' 'tests/page/*.js'
"$tools/tsc" --project tests/page

[ -n "${PAGE_BINARY:-}" ] || cargo build --locked
export PAGE_BINARY=${PAGE_BINARY:-${CARGO_TARGET_DIR:-target}/debug/replenish}
node --test-reporter spec tests/page/browser.js
