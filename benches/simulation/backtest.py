"""Back-tests the engine and the forecaster of a running service on public sales data.

    backtest.py URL --vn2 SALES.csv [--weeks-back 0 26 52]
    backtest.py URL --daily DEMAND.csv

The VN2 table has a row a week with store, product, sales and in_stock. The daily table has a row a
day with item and demand. Rows are in order of time.
"""

import argparse
import csv
import json
import statistics
import urllib.request
from dataclasses import dataclass, field
from typing import Any

YEAR, WEEKS, LEAD_TIME, HOLDING, SHORTAGE = 52, 26, 2, 0.2, 1.0
LEVELS = [0.1, 0.5, 0.8, 0.9, 0.95]


@dataclass
class Series:
    sales: list[float] = field(default_factory=list)
    in_stock: list[bool] = field(default_factory=list)

    def history(self, end: int, season: int) -> dict[str, Any]:
        return {"sales": self.sales[:end], "in_stock": self.in_stock[:end], "season_length": season}


def read(path: str, keys: list[str], column: str) -> dict[str, Series]:
    items: dict[str, Series] = {}
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            series = items.setdefault("/".join(row[key] for key in keys), Series())
            series.sales.append(float(row[column]))
            series.in_stock.append(row.get("in_stock", "1") == "1")
    return items


def post(url: str, body: dict[str, Any]) -> Any:
    headers = {"content-type": "application/json"}
    request = urllib.request.Request(url, json.dumps(body).encode(), headers)
    with urllib.request.urlopen(request) as reply:
        return json.load(reply)


def benchmark_forecasts(items: list[Series], now: int) -> list[list[float]]:
    """The competition's rule: one factor for each week of the year, and a 13-week average."""
    weekly: list[list[float]] = [[] for _ in range(YEAR)]
    for week in range(now):
        weekly[week % YEAR].append(statistics.fmean(s.sales[week] for s in items if s.in_stock[week]))
    factors = [statistics.fmean(means) for means in weekly]
    forecasts = []
    for s in items:
        recent = [s.sales[t] / factors[t % YEAR] for t in range(now - 13, now) if s.in_stock[t]]
        level = statistics.fmean(recent) if recent else 0.0
        forecasts.append([level * factors[(now + ahead) % YEAR] for ahead in range(4)])
    return forecasts


def follow_benchmark(demand: list[float], targets: list[float], stock: float) -> tuple[list[float], float]:
    """The rule's orders, and their cost by a count that is independent of the service."""
    orders: list[float] = []
    cost = 0.0
    for week, (wanted, target) in enumerate(zip(demand, targets, strict=True)):
        stock += orders[week - LEAD_TIME] if week >= LEAD_TIME else 0
        orders.append(max(0, round(target - stock - sum(orders[max(0, week - LEAD_TIME + 1) :]))))
        cost += SHORTAGE * max(0, wanted - stock) + HOLDING * max(0, stock - wanted)
        stock = max(0, stock - wanted)
    return orders, cost


def vn2(url: str, items: dict[str, Series], weeks_back: int, pooled: bool) -> None:
    start = len(next(iter(items.values())).sales) - weeks_back - WEEKS
    forecasts = [benchmark_forecasts(list(items.values()), start + week) for week in range(WEEKS)]
    requests, counted = [], 0.0
    for index, (name, series) in enumerate(items.items()):
        demand, stock = series.sales[start : start + WEEKS], round(sum(forecasts[0][index]))
        orders, cost = follow_benchmark(demand, [sum(week[index]) for week in forecasts], stock)
        counted += cost
        requests.append({
            "id": name,
            "demand": demand,
            "fixed_orders": orders,
            "forecast": {"history": series.history(start, YEAR)},
            "stock": {"on_hand": stock},
            "costs": {"holding": HOLDING, "shortage": SHORTAGE},
            "unmet_demand": "lost",
            "suppliers": [{"id": "dc", "lead_time": LEAD_TIME}],
        })
    policies = [{"name": "benchmark", "type": "fixed_orders"}, {"name": "engine", "type": "engine"}]
    body = {"items": requests, "policies": policies, "pool_seasonality": pooled, "detail": "overall"}
    reply = post(f"{url}/v1/simulations", body)
    rule, engine = (policy["costs"]["total"] for policy in reply["policies"])
    if abs(rule - counted) > 1e-6 * counted:
        raise SystemExit(f"the service puts the rule's cost at {rule}, this script at {counted}")
    print(f"weeks {start}-{start + WEEKS - 1}: benchmark {rule:.1f}, engine {engine:.1f}", end=" ")
    print(f"({engine / rule - 1:+.1%}). {reply['verdict']}")


def calibrate(url: str, items: list[Series], origins: range, season: int, span: int, pooled: bool) -> None:
    """Prints how often demand fell under each quantile; a tie counts by its share of the tied paths."""
    under = {periods: [0.0] * len(LEVELS) for periods in (1, span)}
    cases, forecast_total, actual_total = 0, 0.0, 0.0
    for now in origins:
        tested = [all(s.in_stock[now : now + span]) and any(s.sales[:now]) for s in items]
        body = {
            "items": [{"history": s.history(now, season)} for s in items],
            "periods": span,
            "include_samples": True,
            "pool_seasonality": pooled,
        }
        results = post(f"{url}/v1/forecasts", body)["results"]
        for series, result, is_tested in zip(items, results, tested, strict=True):
            if not is_tested:
                continue
            cases += 1
            forecast_total += sum(result["mean"])
            actual_total += sum(series.sales[now : now + span])
            for periods, counts in under.items():
                actual = sum(series.sales[now : now + periods])
                totals = [sum(path[:periods]) for path in result["samples"]]
                below = sum(total < actual for total in totals) / len(totals)
                tied = max(totals.count(actual) / len(totals), 1e-9)
                for k, level in enumerate(LEVELS):
                    counts[k] += min(1.0, max(0.0, (level - below) / tied))
    print(f"{cases} forecasts, mean over actual {forecast_total / actual_total:.3f}; levels {LEVELS}")
    for periods, counts in under.items():
        print(f"  total of {periods}: " + " ".join(f"{count / cases:.3f}" for count in counts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url")
    parser.add_argument("--vn2")
    parser.add_argument("--daily")
    parser.add_argument("--weeks-back", type=int, nargs="*", default=[0])
    parser.add_argument("--unpooled", action="store_true")
    options = parser.parse_args()
    if options.vn2:
        items = read(options.vn2, ["store", "product"], "sales")
        for weeks_back in options.weeks_back:
            vn2(options.url, items, weeks_back, not options.unpooled)
        weeks = len(next(iter(items.values())).sales)
        origins = range(weeks - WEEKS, weeks - 2, 3)
        calibrate(options.url, list(items.values()), origins, YEAR, 3, not options.unpooled)
    if options.daily:
        daily = list(read(options.daily, ["item"], "demand").values())
        calibrate(options.url, daily, range(56, len(daily[0].sales) - 6, 3), 7, 7, pooled=False)


if __name__ == "__main__":
    main()
