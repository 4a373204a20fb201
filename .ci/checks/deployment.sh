#!/usr/bin/env bash
# Checks the compose file and the Kubernetes manifests, and runs the balancer's configuration in
# front of two replicas, one of which stops under load.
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

cargo test --locked --bench load -- replicas
