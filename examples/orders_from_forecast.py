"""Prints orders for a forecast with prediction intervals. It needs only the standard library.

python3 orders_from_forecast.py FORECAST.csv ITEMS.csv OPEN_ORDERS.csv URL
"""

import csv
import json
import os
import sys
import urllib.request
from collections import defaultdict
from typing import Any

Row = dict[str, str]

# A 90% interval runs from the 5% quantile to the 95% quantile.
LEVELS = {
    "AutoETS-lo-90": 0.05,
    "AutoETS-lo-50": 0.25,
    "AutoETS": 0.5,
    "AutoETS-hi-50": 0.75,
    "AutoETS-hi-90": 0.95,
}


def rows_by(path: str, key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    with open(path, newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            groups[row[key]].append(row)
    return groups


def order_request(item: Row, weeks: list[Row], open_orders: list[Row]) -> dict[str, Any]:
    weeks = sorted(weeks, key=lambda week: week["ds"])
    values = [[float(week[column]) for column in LEVELS] for week in weeks]
    due = [{"quantity": float(o["quantity"]), "arrives_on": o["arrives_on"]} for o in open_orders]
    supplier = {
        "id": item["supplier"],
        "lead_time": int(item["lead_time"]),
        "pack_sizes": [float(item["pack_size"])],
    }
    return {
        "id": item["id"],
        "calendar": {"start": weeks[0]["ds"], "period": "week"} if weeks else None,
        "forecast": {"quantiles": {"levels": list(LEVELS.values()), "values": values}},
        "stock": {"on_hand": float(item["on_hand"]), "open_orders": due},
        "costs": {"holding": float(item["holding"]), "shortage": float(item["shortage"])},
        "unmet_demand": item["unmet_demand"],
        "suppliers": [supplier],
    }


def main(forecast_path: str, items_path: str, open_orders_path: str, url: str) -> int:
    weeks, open_orders = rows_by(forecast_path, "unique_id"), rows_by(open_orders_path, "id")
    items = rows_by(items_path, "id").items()
    # An open order under another spelling of its item would be placed a second time.
    if unknown := (weeks.keys() | open_orders.keys()) - dict(items).keys():
        sys.exit(f"not in {items_path}: {sorted(unknown)}")
    batch = {"items": [order_request(item, weeks[key], open_orders[key]) for key, [item] in items]}
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("REPLENISH_CLIENT_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    request = urllib.request.Request(f"{url}/v1/orders/batch", json.dumps(batch).encode(), headers)
    with urllib.request.urlopen(request, timeout=600) as reply:
        results = json.load(reply)["results"]
    for result in results:
        if "error" in result:
            print(result["id"], result["error"]["detail"], file=sys.stderr)
        else:
            print(result["id"], result["quantity"], sep=",")
    return int(any("error" in result for result in results))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
