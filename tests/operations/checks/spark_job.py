"""Runs the Spark job on two executors and compares its orders with those of the service at URL."""

import json
import os
import random
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

from pyspark.sql import SparkSession

url, binary = sys.argv[1], Path(sys.argv[2]).resolve()
chance = random.Random(1)


def item(number):
    means = [chance.randint(2, 40) + 0.5 for _ in range(6)]
    paths = [[chance.randint(0, 30) for _ in means] for _ in range(20)]
    return {
        "id": f'store-{number % 4}/crème "{number}"\n',
        "forecast": {"mean": means} if number % 2 else {"samples": paths},
        "stock": {"on_hand": chance.randint(0, 60)},
        "costs": {"holding": -1.0 if number == 13 else 0.1, "shortage": 3},
        "unmet_demand": chance.choice(["lost", "backordered"]),
        "calendar": {"start": "2027-03-01", "period": "day"},
        "suppliers": [{"id": "depot", "lead_time": number % 3, "pack_sizes": [6]}],
    }


items = [item(number) for number in range(400)]
request = urllib.request.Request(
    f"{url}/v1/orders/batch",
    json.dumps({"items": items}).encode(),
    {"content-type": "application/json"},
)
direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
served = {result["id"]: result for result in json.load(direct.open(request))["results"]}

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    rows = [json.dumps({**entry, "region": index % 4}) for index, entry in enumerate(items)]
    (folder / "items.json").write_text("\n".join(rows))
    spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False).getOrCreate()
    spark.read.json(f"{folder}/items.json").write.parquet(f"{folder}/items", partitionBy="region")

    # Each executor has its own working folder. A task waits until both have started one.
    wrapper = folder / "recording"
    wrapper.write_text(f"""#!/bin/sh
pwd >> {folder}/executors
for _ in $(seq 120); do [ "$(sort -u {folder}/executors | wc -l)" = 2 ] || sleep 0.5; done
exec ./{binary.name} "$@"
""")
    wrapper.chmod(0o755)
    submit = [Path(sys.executable).with_name("spark-submit"), "--files", binary]
    submit += ["--master", "local-cluster[2,1,1024]", "--conf", "spark.ui.enabled=false"]
    job = ["deploy/spark/orders.py", "--binary", wrapper, "--ignore", "region", "--partitions", "6"]
    run = subprocess.run(
        [*submit, *job, folder / "items", folder / "orders"],
        check=False,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert run.returncode == 0, run.stdout[-3000:] + run.stderr[-3000:]
    assert "400 items, 1 with an error" in run.stdout, run.stdout
    assert len(set((folder / "executors").read_text().split())) == 2
    orders = spark.read.parquet(f"{folder}/orders").collect()

    # Numbers for ids, one of them past a double's precision, and the binary found on the PATH.
    numbered = {2**60 + number: items[number] for number in range(12)}
    rows = [
        json.dumps({**entry, "id": number, "suppliers": [{**entry["suppliers"][0], "id": 7}]})
        for number, entry in numbered.items()
    ]
    (folder / "numbered.json").write_text("\n".join(rows))
    spark.read.json(f"{folder}/numbered.json").write.parquet(f"{folder}/numbered")
    (folder / "replenish").symlink_to(binary)
    local = ["--master", "local[1]", "--conf", "spark.ui.enabled=false", "deploy/spark/orders.py"]
    run = subprocess.run(
        [submit[0], *local, folder / "numbered", folder / "numbered-orders"],
        env={**os.environ, "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"},
        check=False,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert run.returncode == 0, run.stdout[-3000:] + run.stderr[-3000:]
    quantities = {
        row.id: row.quantity for row in spark.read.parquet(f"{folder}/numbered-orders").collect()
    }
    assert quantities == {key: served[entry["id"]]["quantity"] for key, entry in numbered.items()}
    spark.stop()

assert len(orders) == len(items)
assert {row.id: json.loads(row.result) for row in orders} == served
for row in orders:
    result = served[row.id]
    assert row.quantity == result.get("quantity")
    dates = [order["arrives_on"] for order in result.get("orders", [])]
    assert [str(order.arrives_on) for order in row.orders or []] == dates
print(f"Spark gave the service's answer for all {len(orders)} items, on two executors")
