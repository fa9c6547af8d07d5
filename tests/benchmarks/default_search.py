"""How reliably the default search reaches each goal: python -m tests.benchmarks.default_search"""

import argparse

import numpy as np
from threadpoolctl import threadpool_limits

from tests.optimizers.goals import GOALS, search_to_goal


def outcome(name, seeds, **parameters):
    results = [search_to_goal(name, seed, **parameters) for seed in range(seeds)]
    reached = sum(result.cost <= GOALS[name][0] for result in results)
    return f"{reached} of {seeds}", f"{np.median([run.evaluations for run in results]):,.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100, help="seeds 0, 1, ... to run")
    seeds = parser.parse_args().seeds
    print("| Problem | Goal | Budget | Reached | Median evaluations | Without descents |")
    print("|---" * 6 + "|")
    for name, (goal, budget) in GOALS.items():
        reached, median = outcome(name, seeds)
        plain = ", ".join(outcome(name, seeds, descents=False))
        print(f"| `{name}` | {goal:g} | {budget:,} | {reached} | {median} | {plain} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(limits=1):
        main()
