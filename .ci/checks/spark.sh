#!/usr/bin/env bash
# Runs deploy/spark on real Spark, with two executors on loopback, against the service's answers.
source "$(dirname "$0")/common.bash"
command -v java >/dev/null || debian default-jre-headless
venv spark pyspark==4.3.0
serve

export SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1 SPARK_SCALA_VERSION=2.13
PYSPARK_PYTHON=$(command -v python) python tests/operations/checks/spark_job.py "$url" "$binary"
