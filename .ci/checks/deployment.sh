#!/usr/bin/env bash
# Checks the compose file and the Kubernetes manifests, and runs the balancer's configuration in
# front of two replicas, one of which stops under load. It does so with the system's HAProxy, and
# with the newest that Debian offers.
source "$(dirname "$0")/common.bash"
debian docker-compose haproxy

REPLENISH_API_KEYS=erp:0123456789abcdef docker-compose config --quiet
if env -u REPLENISH_API_KEYS docker-compose config --quiet 2>/dev/null; then
    echo "docker-compose.yml must ask for keys" >&2
    exit 1
fi

venv kubernetes kubernetes-validate==1.37.0
mapfile -t manifests < <(sed -n 's|^  - \(.*\.yaml\)$|deploy/kubernetes/\1|p' deploy/kubernetes/kustomization.yaml)
kubernetes-validate --strict "${manifests[@]}"

# unpack_newest_haproxy: unpacks Debian unstable's HAProxy, with its own libraries, in $newest. It
# installs nothing, and leaves the system's lists of packages alone.
newest=$scratch/newest
unpack_newest_haproxy() {
    local keys=/usr/share/keyrings/debian-archive-keyring.gpg package libraries
    mkdir -p "$newest"/{lists/partial,archives/partial,none,bin} && touch "$newest/status" || return
    echo "deb [signed-by=$keys] http://deb.debian.org/debian sid main" >"$newest/sources.list"
    local apt=(timeout 300 apt-get -qq -o APT::Sandbox::User=root -o Acquire::Languages=none
        -o "Dir::Etc::SourceList=$newest/sources.list" -o "Dir::Etc::SourceParts=$newest/none"
        -o "Dir::State::Lists=$newest/lists" -o "Dir::State::status=$newest/status"
        -o "Dir::Cache=$newest")
    "${apt[@]}" update && "${apt[@]}" install --download-only --no-install-recommends haproxy || return
    for package in "$newest"/archives/*.deb; do dpkg-deb --extract "$package" "$newest" || return; done
    libraries=$(echo "$newest"/usr/lib/*-linux-gnu)
    printf '#!/bin/sh\nexec %s --library-path %s %s "$@"\n' \
        "$(echo "$libraries"/ld-linux*)" "$libraries" "$newest/usr/sbin/haproxy" >"$newest/bin/haproxy"
    chmod +x "$newest/bin/haproxy" && "$newest/bin/haproxy" -v >/dev/null
}

try_balancer() {
    haproxy -v | sed -n 1p
    haproxy -c -dW -f deploy/haproxy.cfg
    cargo test --locked ${PROFILE:+--profile "$PROFILE"} --bench load -- replicas
}

try_balancer
if unpack_newest_haproxy; then
    PATH=$newest/bin:$PATH
    try_balancer
else
    echo "Debian unstable's HAProxy cannot be had here, so only the system's was tried" >&2
fi
