"""Solves model M-1 with HiGHS on one thread, store by store.

Reads a promotion request on standard input; the argument is the limit for a store, in CPU
seconds. Prints the leftover, its bound, the CPU seconds inside HiGHS, and whether it is proved least.
"""

import json
import math
import sys
import time
from collections import defaultdict
from typing import Any

import highspy


def program(packs: list[dict[str, Any]], rows: list[dict[str, Any]]) -> Any:
    """Whole pack counts, then one leftover variable for each item."""
    holders: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, pack in enumerate(packs):
        for item, units in pack["contents"].items():
            holders[item].append((column, units))
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    for column in range(len(packs)):
        solver.addVariable()
        solver.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    for position, row in enumerate(rows):
        solver.addVariable(obj=1)
        columns = [column for column, _ in holders[row["item"]]]
        units = [each for _, each in holders[row["item"]]]
        need = max(1, math.ceil(row["min_demand_share"] * row["mean"] - 1e-10))
        solver.addRow(need, math.inf, len(columns), columns, units)
        leftover = len(packs) + position
        solver.addRow(-math.inf, row["mean"], len(columns) + 1, [*columns, leftover], [*units, -1])
    return solver


def run(solver: Any, limit: float) -> float:
    """Returns the CPU seconds. HiGHS's own limit is on the clock, so a busy machine would cut it."""
    began = time.process_time()

    def check(event: Any) -> None:
        if time.process_time() - began > limit:
            event.interrupt()

    if math.isfinite(limit):
        solver.cbMipInterrupt.subscribe(check)
    solver.run()
    return time.process_time() - began


def main() -> None:
    request = json.load(sys.stdin)
    leftover, bound, seconds, proved = 0.0, 0.0, 0.0, True
    for store in request["stores"]:
        solver = program(request["packs"], store["demand"])
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("mip_rel_gap", 0.0)
        seconds += run(solver, float(sys.argv[1]))
        leftover += solver.getObjectiveValue()
        bound += solver.getInfo().mip_dual_bound
        proved &= solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(json.dumps({"leftover": leftover, "bound": bound, "seconds": seconds, "proved": proved}))


if __name__ == "__main__":
    main()
