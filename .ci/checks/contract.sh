#!/usr/bin/env bash
# Holds the running service to its spec: with a generated client, then with Schemathesis.
source "$(dirname "$0")/common.bash"
venv contract schemathesis==4.32.5 hypothesis==6.177.1 openapi-python-client==0.29.1

key='the-key-of-the-contract-check'
REPLENISH_API_KEYS="check:$key" serve --work-timeout-ms 60000

echo 'post_hooks: []' >"$scratch/generator.yml"
openapi-python-client generate --path openapi/openapi.json --config "$scratch/generator.yml" \
    --meta none --output-path "$scratch/replenish_client" --fail-on-warning
PYTHONPATH=$scratch python tests/operations/checks/generated_client.py "$url" "$key"

# A request that fits the schema can still break a rule between fields, which is a 422.
spec=$PWD/openapi/openapi.json
cd "$scratch"
schemathesis run "$spec" --url "$url" --header "Authorization: Bearer $key" \
    --checks not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance,unsupported_method \
    --phases examples,coverage,fuzzing --max-examples 40 --seed 1 --generation-database none \
    --request-timeout 90 --suppress-health-check all --no-color
