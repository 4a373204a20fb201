"""Times one decision on thesis instance P2 beside stockpyl's finite_horizon_dp.

    pip install -r benches/load/requirements.txt
    cargo build --release && python benches/load/beside_stockpyl.py target/release/replenish

Both get P2's means, holding 1, shortage 10 and order cost 50. stockpyl takes demand as normal with
Poisson's variance. Our time is that of the whole `replenish batch` process, reading JSON and
writing it. Both times are processor times.
"""

import json
import math
import resource
import subprocess
import sys
import time

from stockpyl.finite_horizon import finite_horizon_dp

P2 = [68, 83, 88, 83, 69, 50, 31, 17, 12, 17, 32, 50]
DECISIONS = 20_000
ROUNDS = 3


def theirs() -> tuple[float, float]:
    """The seconds, and the order from an empty shelf."""
    started = time.process_time()
    _, order_up_to_levels, *_ = finite_horizon_dp(
        num_periods=len(P2),
        holding_cost=1,
        stockout_cost=10,
        terminal_holding_cost=0,
        terminal_stockout_cost=0,
        purchase_cost=0,
        fixed_cost=50,
        demand_mean=P2,
        demand_sd=[math.sqrt(mean) for mean in P2],
    )
    return time.process_time() - started, float(order_up_to_levels[1])


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ours(binary: str) -> tuple[float, float]:
    request = {
        "forecast": {"mean": P2},
        "stock": {"on_hand": 0},
        "costs": {"holding": 1, "shortage": 10},
        "unmet_demand": "backordered",
        "horizon_end": "stop",
        "suppliers": [{"id": "depot", "order_cost": 50}],
        "explain": "none",
    }
    before = children_seconds()
    results = subprocess.run(
        [binary, "batch", "--strict", "--threads", "1"],
        input=(json.dumps(request) + "\n") * DECISIONS,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout.splitlines()
    return (children_seconds() - before) / len(results), float(json.loads(results[-1])["quantity"])


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rounds = [(theirs(), ours(sys.argv[1])) for _ in range(ROUNDS)]
    their_seconds, their_order = min(pair[0] for pair in rounds)
    our_seconds, our_order = min(pair[1] for pair in rounds)
    print(f"stockpyl  {their_seconds:8.2f} s   orders {their_order:g}")
    print(f"replenish {our_seconds * 1e6:8.1f} us  orders {our_order:g}")
    print(f"{their_seconds / our_seconds:,.0f} times faster; target: 20,000")


if __name__ == "__main__":
    main()
