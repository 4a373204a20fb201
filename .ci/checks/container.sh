#!/usr/bin/env bash
# Builds the Dockerfile and runs its image, without a container engine or a registry. The bases
# are made here: the builder borrows this machine's toolchain, and the runtime has only the C
# libraries, as distroless has. It reuses what the tests compiled; PROFILE=release builds the image
# as it ships, which takes minutes.
source "$(dirname "$0")/common.bash"
debian buildah curl jq procps
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker
buildah() { command buildah --storage-driver vfs --root "$scratch/images" --runroot "$scratch/run" "$@"; }

# base NAME FOLDER OPTION...: an image of that folder, with those options of `buildah config`.
base() {
    local container
    container=$(buildah from scratch)
    buildah add --quiet "$container" "$2" / >/dev/null
    buildah config "${@:3}" "$container"
    buildah commit --quiet --rm "$container" "localhost/$1" >/dev/null
}

cargo fetch --locked
toolchain=$(rustc --print sysroot)
cargo_home=${CARGO_HOME:-$HOME/.cargo}
mkdir -p "$scratch"/builder/tmp "$scratch"/runtime target
for folder in bin lib lib64; do ln -s "usr/$folder" "$scratch/builder/$folder"; done
base builder "$scratch/builder" --env "PATH=$toolchain/bin:/usr/bin" --env "CARGO_HOME=$cargo_home" \
    --env CARGO_NET_OFFLINE=true --env CARGO_TERM_QUIET=true --env "CARGO_TARGET_DIR=$PWD/target" \
    ${CI:+--env "CI=$CI"} ${CARGO_INCREMENTAL:+--env "CARGO_INCREMENTAL=$CARGO_INCREMENTAL"}
ldd "$toolchain/bin/cargo" | grep -oE '/[^ ]*/(ld-linux|libc\.|libm\.|libgcc_s)[^ ]*' |
    xargs cp --dereference --parents --target-directory "$scratch/runtime"
base runtime "$scratch/runtime" --env PATH=/usr/local/bin

volumes=(--volume "$PWD/target:$PWD/target")
for folder in /usr /etc/alternatives "$toolchain" "$cargo_home/registry" "$cargo_home"/config*; do
    [ ! -e "$folder" ] || volumes+=(--volume "$folder:$folder:ro")
done
# A copy to edit. It keeps the files' times, by which Cargo knows what it has compiled.
context=$scratch/context
mkdir "$context"
git ls-files -z | xargs -0 cp --preserve=timestamps --parents --target-directory "$context"
build() {
    buildah build --layers --pull-never --tag localhost/replenish "${volumes[@]}" \
        --build-arg BUILD_IMAGE=localhost/builder --build-arg RUNTIME_IMAGE=localhost/runtime \
        --build-arg "PROFILE=${PROFILE:-dev}" "$context" | tee "$scratch/steps"
}
# is_cached COMMAND: whether the last build reused the step that runs it.
is_cached() { [[ $(grep -A1 "STEP.*$1" "$scratch/steps") == *'Using cache'* ]]; }

build
for file in README.md docs/operations.md benches/timing.rs; do echo >>"$context/$file"; done
build >/dev/null
is_cached 'cargo install'
touch "$context/src/new-file"
build >/dev/null
is_cached 'cargo build'
is_cached 'cargo install' && exit 1
echo "an edit of the docs rebuilds nothing, and one of the source keeps the dependencies"

setting() { buildah inspect --type image localhost/replenish | jq -r ".Docker.config | $1"; }
mapfile -t serve < <(setting '(.Entrypoint + .Cmd)[]')
mapfile -t healthcheck < <(setting '.Healthcheck.Test[1:][]')
container=$(buildah from --pull-never localhost/replenish)
root=$(buildah mount "$container")
echo "the image has $(du -sm "$root" | cut -f1) MiB"

buildah run "$container" -- "${serve[@]}" 2>"$scratch/refusal" && exit 1
grep -q 'without keys' "$scratch/refusal"

key='the-key-of-the-container-check'
buildah run --env REPLENISH_LISTEN=127.0.0.1:0 --env "REPLENISH_API_KEYS=check:$key" \
    "$container" -- "${serve[@]}" 2>"$scratch/log" &
runner=$!
await_url "$scratch/log"
process=$runner
while child=$(pgrep --parent "$process"); do process=$child; done
started+=("$process")
[ "$(ps -o uid= -p "$process")" -eq 65532 ]
# That user can write nowhere in the image, so it runs as it would on a read-only file system.
[ -z "$(find "$root" ! -type l \( -uid 65532 -o -gid 65532 -o -perm -o+w \))" ]

probe() { buildah run --env "REPLENISH_LISTEN=${url#http://}" "$container" -- "${healthcheck[@]}"; }
probe
curl --silent --show-error --fail --noproxy '*' --header "Authorization: Bearer $key" \
    --json @examples/order.json "$url/v1/orders/recommend" | jq --exit-status '.quantity > 0'
kill -TERM "$process"
wait "$runner"
jq --exit-status --slurp 'any(.key == "check" and .status == 200)' "$scratch/log"
echo "the image serves as an unprivileged user, passes its health check and stops cleanly"
