"""Timing things side by side, and reporting a ratio against its target."""

import statistics
import time
from dataclasses import replace


def seconds(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def side_by_side(actions, rounds=5):
    """Median seconds of each action. They take turns, so a busy moment hits all alike."""
    for action in actions.values():
        action()  # imports and caches
    times = [{name: seconds(action) for name, action in actions.items()} for _ in range(rounds)]
    return {name: statistics.median(row[name] for row in times) for name in actions}


def report(measure, ratio, detail, *, at_least=None, at_most=None):
    if at_least is None and at_most is None:
        verdict = ""
    elif at_least is not None:
        verdict = f"{'met' if ratio >= at_least else 'MISSED'} (≥ {at_least:g})"
    else:
        verdict = f"{'met' if ratio <= at_most else 'MISSED'} (≤ {at_most:g})"
    print(f"  {measure:<58}{ratio:7.2f}×  {verdict:<16}{detail}", flush=True)


def without_target(problem):
    """The same problem, but searched to the end of the budget."""
    return replace(problem, target=-1.0)
