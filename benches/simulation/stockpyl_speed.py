"""Prints stockpyl's item-periods a second, and its cost per period, on the benchmark's (s,S) item."""

import time

from stockpyl.sim import simulation
from stockpyl.supply_chain_network import single_stage_system

PERIODS = 3000


def run() -> tuple[float, float]:
    network = single_stage_system(
        holding_cost=1,
        stockout_cost=9,
        # stockpyl orders after the period's demand, so this is the same as a lead time of 2 here.
        shipment_lead_time=3,
        demand_type="P",
        mean=21,
        policy_type="sS",
        reorder_point=57,
        order_up_to_level=107,
    )
    started = time.process_time()
    cost = simulation(network, PERIODS, rand_seed=1, progress_bar=False, consistency_checks="N")
    return PERIODS / (time.process_time() - started), cost / PERIODS


if __name__ == "__main__":
    print(*max(run() for _ in range(3)))
