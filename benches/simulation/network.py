"""Replays real daily sales through a warehouse and its stores, on a running service.

    network.py URL SALES.json.gz [--products 14]

The JSON is a list of series, each with its `sales`. Each ten in a row are one product in ten stores.
"""

import argparse
import math
import statistics
from typing import Any

from backtest import post
from shelf_life import load

STORES, PAST, WARM_UP, DAYS, FORECAST_DAYS = 10, 364, 14, 56, 14
FACTORY_LEAD_TIME, STORE_LEAD_TIME = 5, 1
WAREHOUSE_HOLDING, STORE_HOLDING, SHORTAGE = 0.01, 0.02, 1.0
SERVICE_LEVELS = [0.5, 0.7, 0.9]
STORE_COVERS, WAREHOUSE_COVERS = [3, 4, 5, 7], [4, 5, 6, 8]


def product(name: str, series: list[list[float]]) -> dict[str, Any]:
    """Each place starts with the mean sales of its lead time, and of two days more."""
    start = len(series[0]) - WARM_UP - DAYS
    rates = [statistics.fmean(sales[start - 28 : start]) for sales in series]
    stores = [
        {
            "forecast": {
                "history": {"sales": sales[start - PAST : start], "season_length": 7},
                "periods": FORECAST_DAYS,
            },
            "demand": sales[start:],
            "stock": {"on_hand": math.ceil(rate * (STORE_LEAD_TIME + 2))},
            "costs": {"holding": STORE_HOLDING, "shortage": SHORTAGE},
            "unmet_demand": "lost",
            "suppliers": [{"id": "dc", "lead_time": STORE_LEAD_TIME}],
        }
        for sales, rate in zip(series, rates, strict=True)
    ]
    warehouse = {
        "id": "dc",
        "stock": {"on_hand": math.ceil(sum(rates) * (FACTORY_LEAD_TIME + 2))},
        "costs": {"holding": WAREHOUSE_HOLDING},
        "suppliers": [{"id": "factory", "lead_time": FACTORY_LEAD_TIME}],
    }
    return {"id": name, "warehouse": warehouse, "stores": stores}


def replay(url: str, networks: list[dict[str, Any]], policies: list[dict[str, Any]]) -> list[dict[str, Any]]:
    body = {"networks": networks, "policies": policies, "warm_up": WARM_UP, "detail": "groups"}
    return list(post(f"{url}/v1/simulations", body)["policies"])


def by_cover(url: str, networks: list[dict[str, Any]]) -> list[dict[str, Any]]:
    pairs = {f"{own} days of cover, and {dc} at the warehouse": (own, dc) for own in STORE_COVERS for dc in WAREHOUSE_COVERS}
    settings = [{"policy": name, "cover": dc} for name, (_, dc) in pairs.items()]
    settled = [own | {"warehouse": own["warehouse"] | {"policy_settings": settings}} for own in networks]
    policies = [{"name": name, "type": "days_of_cover", "cover": own} for name, (own, _) in pairs.items()]
    return replay(url, settled, policies)


def show(result: dict[str, Any]) -> None:
    kpis, held = result["kpis"], result["groups"][0]["kpis"]["inventory_level"]["value"]
    print(f"{result['name']}: cost {result['costs']['total']:.1f}", end=", ")
    print(f"fill rate {kpis['beta_service_level']['value']:.1%}", end=", ")
    print(f"mean stock {kpis['inventory_level']['value']:.0f}, of which {held:.0f} in the warehouse")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url")
    parser.add_argument("sales")
    parser.add_argument("--products", type=int, help="take only the first so many")
    options = parser.parse_args()
    series = [each["sales"] for each in load(options.sales)]
    firsts = range(0, len(series), STORES)[: options.products]
    networks = [product(str(first // STORES), series[first : first + STORES]) for first in firsts]
    print(f"{len(networks)} products in {STORES} stores, the last {DAYS} days")
    alone = [
        {"name": f"each alone, the warehouse at {level:.0%}", "type": "engine", "warehouse_service_level": level}
        for level in SERVICE_LEVELS
    ]
    for result in replay(options.url, networks, [{"name": "network", "type": "network"}, *alone]):
        show(result)
    show(min(by_cover(options.url, networks), key=lambda result: result["costs"]["total"]))


if __name__ == "__main__":
    main()
