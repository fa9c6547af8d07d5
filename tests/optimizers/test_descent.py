"""The quasi-Newton descent, alone and as the opening of L-SHADE's cycles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import BFGS

import arraywidgets as aw
from arraywidgets.optimizers.algorithms import descent
from arraywidgets.optimizers.space import Space
from tests.optimizers.toys import BOTTOM, BOUNDS, LOWER, UPPER, Watched, bowl


def descended(function, space, start, **settings):
    cost, start = Watched(function), np.array(start, dtype=float)
    steps = descent.descend(space, start, float(function(start[None])[0]), **settings)
    try:
        x = next(steps)
        while True:
            x = steps.send(cost(x))
    except StopIteration as end:
        found = end.value
    assert found.spent == sum(map(len, cost.batches))
    assert found.cost == function(found.x[None])[0]
    return found, cost.batches


def test_the_first_step_probes_inwards_and_then_tries_a_line_downhill():
    _, (probes, trials, *_) = descended(lambda x: x @ [3, -2], Space([0, 0], [10, 20]), [8, 4])
    assert_allclose(probes - [8, 4], [[-1e-6, 0], [0, 2e-6]], atol=1e-14)
    # Per range the slope is (30, −40), so a quarter of a range downhill is (−1.5, 4).
    assert_allclose(trials[-4:], [[7.25, 6], [6.5, 8], [5, 12], [2, 20]], atol=1e-6)


def test_the_update_is_scipys_bfgs_while_h_is_large_enough():
    ours, theirs = descent.Curvature(), BFGS(init_scale=1.0)
    ours.inverse = np.eye(3)
    theirs.initialize(3, "inv_hess")
    for move in np.random.default_rng(0).normal(size=(2, 3)):
        ours.learn(move, move * [2, 30, 400])
        theirs.update(move, move * [2, 30, 400])
        assert_allclose(ours.inverse, theirs.get_matrix(), atol=1e-12)


@pytest.mark.parametrize(("change", "diagonal"), [(0.25, [4, 4]), (0.01, [100, 10]), (-1, [1, 1])])
def test_a_small_h_grows_within_a_limit_and_a_hump_teaches_nothing(change, diagonal):
    model = descent.Curvature()
    model.inverse = np.eye(2)
    model.learn(np.array([1.0, 0]), np.array([change, 0]))
    assert_allclose(model.inverse, np.diag(diagonal))


def test_it_follows_a_curved_valley():
    def rosenbrock(x):
        return 100 * (x[:, 1] - x[:, 0] ** 2) ** 2 + (1 - x[:, 0]) ** 2

    found, _ = descended(rosenbrock, Space([-2, -2], [2, 2]), [-1.2, 1])
    assert_allclose(found.x, [1, 1], atol=1e-3)


def test_it_follows_the_kinks_of_a_worst_case():
    def worst(x):
        return np.abs((x - BOTTOM) / (UPPER - LOWER)).max(axis=1)

    found, _ = descended(worst, Space(LOWER, UPPER), LOWER)
    assert found.cost < 1e-4


def test_it_slides_along_a_wall_and_leaves_one():
    def tilted(x):
        return (x[:, 0] - 3) ** 2 + 10 * (x[:, 1] - x[:, 0] / 2) ** 2

    found, _ = descended(tilted, Space([0, 0, 5], [1, 1, 5]), [0, 1, 5])
    assert_allclose(found.x, [1, 0.5, 5], atol=1e-5)


def test_a_seam_is_no_wall():
    space = Space([0], [360], periodic=True)
    found, _ = descended(lambda x: 1 - np.cos(np.radians(x[:, 0] + 20)), space, [0])
    assert found.x == pytest.approx(340, abs=1e-3)


@pytest.mark.parametrize("beside", [1.0, np.inf])
def test_it_ends_at_once_where_there_is_no_slope(beside):
    found, _ = descended(lambda x: np.where(x[:, 0] == 0, 1.0, beside), Space([-1], [1]), [0])
    assert found == ([0], 1, 1)


@pytest.mark.parametrize(
    ("lowest", "to_beat", "goes_on"),
    [
        ([9.0] * 10, 0, True),  # too early to tell
        ([100.0] + [90.0] * 10, np.inf, True),
        ([100.0] + [96.0] * 10, np.inf, False),
        ([-90.0] + [-100.0] * 10, np.inf, True),
        ([100.0] + [90.0] * 10, 41, True),
        ([100.0] + [90.0] * 10, 39, False),
    ],
)
def test_a_slow_or_hopeless_descent_is_given_up(lowest, to_beat, goes_on):
    assert descent.is_promising(lowest, to_beat) is goes_on


def sizes(function=bowl, bounds=BOUNDS, **settings):
    cost = Watched(function)
    aw.minimize(cost, bounds, evaluations=settings.pop("evaluations", 1000), **settings)
    return [len(batch) for batch in cost.batches]


def test_lshade_opens_with_a_descent_unless_told_not_to():
    assert sizes()[:5] == [120, 5, 10, 5, 10]
    assert min(sizes(descents=False)[:3]) > 90
    assert sizes(restarts=False) == sizes(restarts=False, descents=False)


def test_too_many_variables_get_no_descent():
    assert sizes(lambda x: x.sum(axis=1), [(0, 1)] * 256)[1] == 256
    assert max(sizes(lambda x: x.sum(axis=1), [(0, 1)] * 257)) == 120


def test_a_cost_in_steps_loses_only_one_sample_and_slope_to_descents():
    batches = sizes(lambda x: bowl(x).round(1), evaluations=5000)
    assert batches[:3] == [120, 5, 120]
    assert batches[3] > 100


@pytest.mark.parametrize("name", ["flat-top", "flat-top-matched"])
def test_descents_meet_the_flat_top_in_a_third_of_the_evaluations(name):
    def median(**settings):
        runs = [aw.optimize(aw.papers.problem(name), seed=seed, **settings) for seed in range(7)]
        return np.median([run.evaluations for run in runs])

    assert median() < median(descents=False) / 3
