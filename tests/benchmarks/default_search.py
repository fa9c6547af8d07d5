"""How reliably the default search reaches each goal: python -m tests.benchmarks.default_search"""

import argparse

import numpy as np
from threadpoolctl import threadpool_limits

from tests.optimizers.goals import GOALS, search_to_goal


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="seeds 0, 1, ... to run")
    seeds = parser.parse_args().seeds
    print("| Problem | Goal | Budget | Reached | Median evaluations | Most |\n" + "|---" * 6 + "|")
    for name, (goal, budget) in GOALS.items():
        results = [search_to_goal(name, seed) for seed in range(seeds)]
        reached = sum(result.cost <= goal for result in results)
        spent = [result.evaluations for result in results]
        print(
            f"| `{name}` | {goal:g} | {budget:,} | {reached} of {seeds}"
            f" | {np.median(spent):,.0f} | {max(spent):,} |",
            flush=True,
        )


if __name__ == "__main__":
    with threadpool_limits(limits=1):
        main()
