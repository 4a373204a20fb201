"""Replays real daily sales of fresh goods through a running service, with lives of 1 to 4 days.

    shelf_life.py URL SALES.json.gz [--every 4]
    shelf_life.py URL DEMAND.csv

The JSON is a list of series, each with its `sales`. The table has a row a day with item and demand,
in order of time.
"""

import argparse
import gzip
import json
from dataclasses import dataclass
from typing import Any

from backtest import post, read

PAST, WARM_UP, DAYS = 364, 7, 56
PRICE, SHORTAGE, HOLDING = 1.0, 2.0, 0.01
# Days of cover beyond the lead time.
COVERS = [0.5 + 0.1 * step for step in range(32)]
POLICIES_AT_ONCE = 16
# What an engine that knows no shelf life is told that holding costs, to stand in for waste.
RAISED_HOLDING = [0.1, 0.2, 0.4, 0.8]


@dataclass
class Result:
    """One way of ordering on one item, in units over the measured days."""

    held: float
    lost: float
    wasted: float
    received: float
    demand: float

    @property
    def cost(self) -> float:
        return HOLDING * self.held + SHORTAGE * self.lost + PRICE * self.wasted


def load(path: str) -> list[dict[str, Any]]:
    if path.endswith(".csv"):
        return [{"sales": series.sales} for series in read(path, ["item"], "demand").values()]
    with gzip.open(path) as file:
        return list(json.load(file))


def item(sales: list[float], life: int, holding: float, options: argparse.Namespace) -> dict[str, Any]:
    start = len(sales) - WARM_UP - DAYS
    return {
        "forecast": {"history": {"sales": sales[max(0, start - PAST) : start], "season_length": 7}},
        "demand": sales[start:],
        "stock": {"on_hand": 0},
        "shelf_life": {"periods": life, "newest_first_share": options.newest_first_share},
        "costs": {"holding": holding, "shortage": SHORTAGE},
        "unmet_demand": "lost",
        # Transport at 1 a unit counts the receipts, and changes no order.
        "accounting": {"selling_price": PRICE + SHORTAGE, "transport_cost": 1},
        "suppliers": [{"id": "kitchen", "lead_time": options.lead_time, "unit_price": PRICE}],
    }


def replay(url: str, items: list[dict[str, Any]], policies: list[dict[str, Any]]) -> list[list[Result]]:
    """By policy, then by item."""
    reply = post(f"{url}/v1/simulations", {"items": items, "policies": policies, "warm_up": WARM_UP})

    def result(part: dict[str, Any], request: dict[str, Any]) -> Result:
        kpis = part["kpis"]
        return Result(
            held=DAYS * kpis["inventory_level"]["value"],
            lost=part["costs"]["shortage"] / SHORTAGE,
            wasted=kpis["waste"]["value"],
            received=kpis["profit_parts"]["transport"],
            demand=sum(request["demand"][WARM_UP:]),
        )

    return [[result(*pair) for pair in zip(policy["items"], items, strict=True)] for policy in reply["policies"]]


def best_for_each_item(tried: list[list[Result]]) -> list[Result]:
    return [min(results, key=lambda result: result.cost) for results in zip(*tried, strict=True)]


def best_cover(url: str, items: list[dict[str, Any]], lead_time: int) -> list[Result]:
    covers = [{"name": str(days), "type": "days_of_cover", "cover": lead_time + days} for days in COVERS]
    parts = [covers[first : first + POLICIES_AT_ONCE] for first in range(0, len(covers), POLICIES_AT_ONCE)]
    return best_for_each_item([results for part in parts for results in replay(url, items, part)])


def compare(url: str, series: list[list[float]], life: int, options: argparse.Namespace) -> None:
    def items(holding: float) -> list[dict[str, Any]]:
        return [item(sales, life, holding, options) for sales in series]

    blind = {"name": "blind", "type": "engine", "ignore_shelf_life": True}
    engine, unaware = replay(url, items(HOLDING), [{"name": "engine", "type": "engine"}, blind])
    raised = [replay(url, items(holding), [blind])[0] for holding in RAISED_HOLDING]
    rows = {
        "the engine": engine,
        "the best days of cover": best_cover(url, items(HOLDING), options.lead_time),
        "the engine without shelf life": unaware,
        "the same, with the best holding cost": best_for_each_item([unaware, *raised]),
    }
    print(f"life {life}:")
    for name, results in rows.items():
        waste = sum(each.wasted for each in results) / sum(each.received for each in results)
        served = 1 - sum(each.lost for each in results) / sum(each.demand for each in results)
        cost = sum(each.cost for each in results)
        print(f"  {name}: cost {cost:.0f}, waste {waste:.1%} of receipts, fill rate {served:.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url")
    parser.add_argument("sales")
    parser.add_argument("--every", type=int, default=1, help="take only every so many series")
    parser.add_argument("--lives", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--lead-time", type=int, default=1)
    parser.add_argument("--newest-first-share", type=float, default=0.0)
    options = parser.parse_args()
    series = [each["sales"] for each in load(options.sales)[:: options.every]]
    print(f"{len(series)} series, the last {DAYS} days")
    for life in options.lives:
        compare(options.url, series, life, options)


if __name__ == "__main__":
    main()
