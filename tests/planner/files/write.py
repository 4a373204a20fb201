"""Writes the Parquet files of the tests, with pyarrow."""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

FOLDER = Path(__file__).parent
WEEKS = [date(2027, 2, day) for day in (8, 15, 22)]
MORNING = datetime.fromisoformat("2027-03-01T09:30:00")

dates = pa.array(WEEKS).cast(pa.timestamp("ns"))
sales = pa.table({"id": ["007"] * 3, "date": dates, "sales": [4, None, 1.125]})
pq.write_table(sales, FOLDER / "snappy.parquet", store_schema=False)
pq.write_table(
    sales,
    FOLDER / "zstd.parquet",
    store_schema=False,
    compression="zstd",
    row_group_size=2,
    data_page_version="2.0",
    use_deprecated_int96_timestamps=True,
)

types = {
    "text": ('a "b", c', pa.string()),
    "flag": (True, pa.bool_()),
    "small": (-3, pa.int8()),
    "unsigned": (2**64 - 1, pa.uint64()),
    "single": (0.1, pa.float32()),
    "decimal": (Decimal("-12.50"), pa.decimal128(9, 2)),
    "day": (date(2027, 3, 1), pa.date32()),
    "local": (MORNING, pa.timestamp("ms")),
    "utc": (MORNING, pa.timestamp("us", "UTC")),
    "list": ([1, 2], pa.list_(pa.int64())),
}
table = pa.table({name: pa.array([value, None], kind) for name, (value, kind) in types.items()})
pq.write_table(table, FOLDER / "types.parquet", store_schema=False, compression="none")
