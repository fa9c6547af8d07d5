"""The default search on the papers' problems. The benchmarks run the same over more seeds."""

from itertools import groupby, pairwise

import numpy as np
import pytest

import arraywidgets as aw
from tests.optimizers.goals import GOALS, search_to_goal
from tests.optimizers.toys import BOTTOM, BOUNDS, LOWER, UPPER, Watched, bowl


@pytest.mark.parametrize("name", GOALS)
@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_goal(name, seed):
    assert search_to_goal(name, seed).cost <= GOALS[name][0]


@pytest.mark.parametrize(("elements", "best_known"), [(12, 1.002), (22, 0.917), (26, 0.929)])
def test_short_searches_and_a_polish_reach_the_best_known_energy(elements, best_known):
    """At 22 and 26 elements about one start in thirteen finds the narrow best basin."""
    problem = aw.papers.problem(f"psogsa-{elements}")
    settings = {"evaluations": 3000, "population": 100, "spread_start": 0.1}
    searches = (aw.optimize(problem, "cmaes", seed=seed, **settings) for seed in range(200))
    assert any(aw.polish(found, evaluations=3000).cost < best_known + 5e-4 for found in searches)


def test_cycles_start_by_turns_anywhere_and_near_the_best():
    cost = Watched(lambda x: bowl(x) + 1)
    aw.minimize(cost, BOUNDS, evaluations=60_000, descents=False)
    sizes = [len(batch) for batch in cost.batches]
    starts = [cost.batches[k] for k in range(len(sizes)) if k == 0 or sizes[k] > sizes[k - 1]]
    reach = [np.abs((start - BOTTOM) / (UPPER - LOWER)).max() for start in starts]
    assert [distance < 0.11 for distance in reach[:4]] == [False, True, False, True]


def test_descents_start_where_their_cycle_does():
    cost = Watched(lambda x: bowl(x) + 1)
    aw.minimize(cost, BOUNDS, evaluations=60_000)
    samples = [(x, len(after)) for x, after in pairwise(cost.batches) if len(x) == 120]
    kinds = [
        ("descent" if size == len(BOUNDS) else "cycle", np.ptp(x[:, 0]) < 0.21 * 2)
        for x, size in samples
    ]
    order = [kind for kind, _ in groupby(kinds)]
    assert order[:4] == [("descent", False), ("cycle", False), ("descent", True), ("cycle", True)]


def test_an_offset_in_the_cost_does_not_spoil_the_precision():
    result = aw.minimize(lambda x: bowl(x) + 1000, BOUNDS, evaluations=30_000)
    assert result.cost < 1000 + 1e-6
