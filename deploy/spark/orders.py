"""Runs `replenish batch` over the partitions of a Parquet table, and writes the orders as Parquet.

A row is one item. Its columns are the fields of POST /v1/orders/recommend (id, forecast, stock,
costs, unmet_demand, suppliers, ...), with structs for objects. A null is an absent field.

    spark-submit --files target/release/replenish deploy/spark/orders.py \
        --binary ./replenish forecasts/ orders/
"""

import argparse
import shlex

from pyspark.sql import DataFrame, SparkSession, functions

RESULT = """
    id string,
    quantity double,
    orders array<struct<
        supplier: string, quantity: double, unit_price: double, arrives_in: long, arrives_on: date
    >>,
    warnings array<struct<code: string, message: string>>,
    error struct<code: string, detail: string>
"""


def recommend(items: DataFrame, binary: str, threads: int) -> DataFrame:
    """A row for each item: the columns of RESULT, and the whole reply as JSON in `result`."""
    if "id" not in items.columns:
        raise ValueError("the table needs an id column, which ties each order to its item")
    request = functions.to_json(functions.struct("*"), {"ignoreNullFields": "true"})
    lines = items.select(request).rdd.map(lambda row: str(row[0]))
    command = shlex.join([binary, "batch", "--threads", str(threads)])
    # Without checkCode, a process that dies would silently lose the rest of its partition.
    results = lines.pipe(command, checkCode=True).map(lambda line: (line,))
    table = items.sparkSession.createDataFrame(results, "result string")
    parsed = functions.from_json("result", RESULT).alias("parsed")
    return table.select(parsed, "result").select("parsed.*", "result")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("items", help="the Parquet table to read")
    parser.add_argument("orders", help="the Parquet table to write; it must not exist")
    parser.add_argument("--binary", default="replenish", help="as the executors find it")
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
