"""Runs `replenish batch` over the partitions of a Parquet table, and writes the orders as Parquet.

A row is one item. Its columns are the fields of POST /v1/orders/recommend (id, forecast, stock,
costs, unmet_demand, suppliers, ...), with structs for objects. A null is an absent field.

    spark-submit --files target/release/replenish deploy/spark/orders.py \
        --binary ./replenish forecasts/ orders/
"""

import argparse
import subprocess
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import IO

from pyspark.sql import DataFrame, SparkSession, functions
from pyspark.sql.types import (
    ArrayType,
    DataType,
    NumericType,
    StringType,
    StructField,
    StructType,
)

# The fields that the API takes as text, and that tables often hold as numbers.
NAMES = {"id", "name", "season_group"}

RESULT = """
    id string,
    quantity double,
    orders array<struct<
        supplier: string, quantity: double, unit_price: double, arrives_in: long, arrives_on: date
    >>,
    warnings array<struct<code: string, message: string>>,
    error struct<code: string, detail: string>
"""


def with_names_as_text(kind: DataType, field: str = "") -> DataType:
    if isinstance(kind, StructType):
        return StructType(
            [StructField(part.name, with_names_as_text(part.dataType, part.name)) for part in kind]
        )
    if isinstance(kind, ArrayType):
        return ArrayType(with_names_as_text(kind.elementType))
    return StringType() if field in NAMES and isinstance(kind, NumericType) else kind


def through(command: list[str], lines: Iterable[str]) -> Iterator[str]:
    """As RDD.pipe, which would give the command an empty environment, and so no PATH."""

    def feed(requests: IO[bytes]) -> None:
        with requests:
            requests.writelines(f"{line}\n".encode() for line in lines)

    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdin and process.stdout
    with ThreadPoolExecutor(1) as feeder, process.stdout as results:
        feeding = feeder.submit(feed, process.stdin)
        yield from (result.decode().rstrip("\n") for result in results)
        # A process or a source that fails must not silently lose the rest of its partition.
        if process.wait():
            raise subprocess.CalledProcessError(process.returncode, command)
        feeding.result()


def recommend(items: DataFrame, binary: str, threads: int) -> DataFrame:
    """A row for each item: the columns of RESULT, and the whole reply as JSON in `result`."""
    if "id" not in items.columns:
        raise ValueError("the table needs an id column, which ties each order to its item")
    fields = functions.struct("*").cast(with_names_as_text(items.schema))
    request = functions.to_json(fields, {"ignoreNullFields": "true"})
    lines = items.select(request).rdd.map(lambda row: str(row[0]))
    command = [binary, "batch", "--threads", str(threads)]
    results = lines.mapPartitions(lambda part: through(command, part)).map(lambda line: (line,))
    table = items.sparkSession.createDataFrame(results, "result string")
    parsed = functions.from_json("result", RESULT).alias("parsed")
    orders = table.select(parsed, "result").select("parsed.*", "result")
    # In the items' own type, so that the two tables join.
    return orders.withColumn("id", orders["id"].cast(items.schema["id"].dataType))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("items", help="the Parquet table to read")
    parser.add_argument("orders", help="the Parquet table to write; it must not exist")
    parser.add_argument("--binary", default="replenish", help="a path, or on the executors' PATH")
    parser.add_argument("--partitions", type=int, help="spread the items over this many tasks")
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="COLUMN",
        help="a column that is not part of the request, such as a partition key",
    )
    arguments = parser.parse_args()

    spark = SparkSession.builder.appName("replenish").getOrCreate()
    items = spark.read.parquet(arguments.items).drop(*arguments.ignore)
    if arguments.partitions:
        items = items.repartition(arguments.partitions)
    threads = int(spark.sparkContext.getConf().get("spark.task.cpus", "1"))
    recommend(items, arguments.binary, threads).write.parquet(arguments.orders)
    orders = spark.read.parquet(arguments.orders)
    print(f"{orders.count()} items, {orders.where('error is not null').count()} with an error")
    spark.stop()


if __name__ == "__main__":
    main()
