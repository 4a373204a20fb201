# What the checks share. Sourcing it moves to the repository's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
export PYTHONDONTWRITEBYTECODE=1

scratch=$(mktemp -d)
started=()
clean_up() {
    for process in "${started[@]}"; do kill "$process" 2>/dev/null || true; done
    wait
    rm -rf "$scratch"
}
trap clean_up EXIT

# debian PACKAGE...: installs those that are missing.
debian() {
    if dpkg -s "$@" >/dev/null 2>&1; then return; fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# venv NAME REQUIREMENT...: installs them in a virtual environment, and puts that on the PATH.
venv() {
    local folder=$PWD/target/venvs/$1
    shift
    [ -x "$folder/bin/pip" ] || python3 -m venv "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
    PATH=$folder/bin:$PATH
}

# await_url LOG: sets $url once a service has logged its address there.
await_url() {
    for _ in $(seq 600); do
        url=$(grep -so 'http://127[0-9.:]*' "$1") && return
        sleep 0.1
    done
    cat "$1"
    return 1
}

# serve FLAG...: starts $binary on a free port. That is the build which checks for overflow,
# unless the variable BINARY names another.
serve() {
    binary=${BINARY:-target/debug/replenish}
    [ -n "${BINARY:-}" ] || cargo build --locked
    "$binary" serve --listen 127.0.0.1:0 "$@" 2>"$scratch/service.log" &
    started+=($!)
    await_url "$scratch/service.log"
}
