#!/usr/bin/env bash
# Lints every tracked Python file, and type-checks those that are not tests.
set -euo pipefail
cd "$(dirname "$0")/../.."

tools=target/python-checks
[ -x "$tools/bin/pip" ] || python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0

git ls-files -z '*.py' | xargs -0 "$tools/bin/ruff" check --no-cache

# One run for each file, because scripts in different folders may share a name.
git ls-files -z '*.py' ':!:tests/**' ':!:*/tests/*' ':!:test_*.py' ':!:*/test_*.py' ':!:*_test.py' |
    xargs -0 -n 1 "$tools/bin/mypy" --strict --ignore-missing-imports --cache-dir "$tools/cache"
