#!/usr/bin/env bash
# Holds the running service to its spec: with two generated clients, then with Schemathesis.
source "$(dirname "$0")/common.bash"
venv contract schemathesis==4.32.5 hypothesis==6.177.1 openapi-python-client==0.29.1 \
    openapi-generator-cli==7.26.0
command -v javac >/dev/null || debian default-jdk-headless
debian libgoogle-gson-java libokio-java libjsr305-java libgeronimo-annotation-1.3-spec-java

key='the-key-of-the-contract-check'
REPLENISH_API_KEYS="check:$key" serve --work-timeout-ms 60000

echo 'post_hooks: []' >"$scratch/generator.yml"
openapi-python-client generate --path openapi/openapi.json --config "$scratch/generator.yml" \
    --meta none --output-path "$scratch/replenish_client" --fail-on-warning
PYTHONPATH=$scratch python tests/operations/checks/generated_client.py "$url" "$key"

# openapi-generator's Java client, with default options. Its models write the request and read the
# reply. The JDK carries them, since the client's own transport needs a newer OkHttp than Debian's.
generator=$(find target/venvs/contract -name openapi-generator.jar -print -quit)
java -XX:TieredStopAtLevel=1 -jar "$generator" generate --generator-name java \
    --input-spec openapi/openapi.json --output "$scratch/java" >"$scratch/java.log" ||
    { cat "$scratch/java.log"; exit 1; }
jars=$(printf '/usr/share/java/%s.jar:' gson okio jsr305 geronimo-annotation-1.3-spec)$scratch/classes
sources=$scratch/java/src/main/java
javac -nowarn -cp "$jars" -d "$scratch/classes" -sourcepath "$sources" tests/operations/checks/java/*.java
javac -Xlint:all,-path -Werror -cp "$jars" -d "$scratch/classes" tests/operations/checks/java/*.java
java -cp "$jars" MinimalOrder "$url" "$key"

# A request that fits the schema can still break a rule between fields, which is a 422.
spec=$PWD/openapi/openapi.json
cd "$scratch"
schemathesis run "$spec" --url "$url" --header "Authorization: Bearer $key" \
    --checks not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance,unsupported_method \
    --phases examples,coverage,fuzzing --max-examples 40 --seed 1 --generation-database none \
    --request-timeout 90 --suppress-health-check all --no-color
