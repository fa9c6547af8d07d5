import pickle

import numpy as np
import pytest

import arraywidgets as aw
from arraywidgets import Amplitudes, Band, Mask, Phases, Positions, Problem
from tests.antenna.strategies import plain_power

uniform = aw.LinearArray.uniform
CONJUGATE = Phases(symmetric=True, conjugate=True)
LOPSIDED = aw.TabulatedElement([-90, 0, 90], [-12, 0, -3])


def candidates(problem, count):
    return np.random.default_rng(0).uniform(
        problem.lower, problem.upper, (count, len(problem.lower))
    )


@pytest.mark.parametrize(
    "array",
    [
        uniform(9),
        uniform(10, element=LOPSIDED).steered(20),
        aw.LinearArray([3, 1.1, 2.4, 0.2], [1, -2, 3, 4], element=aw.Cosine()),
        uniform(1200),
        aw.LinearArray(np.arange(1201) ** 1.02 / 2),
    ],
    ids=["odd", "steered", "unsorted", "large", "large and unequal"],
)
@pytest.mark.parametrize(
    "controls",
    [
        Amplitudes(signed=True),
        Amplitudes(symmetric=True),
        Phases(symmetric=True),
        [Amplitudes(symmetric=True), CONJUGATE],
        Positions(),
        Positions(symmetric=True),
        [Positions(symmetric=True), CONJUGATE],
        [Positions(), Amplitudes(), Phases()],
    ],
    ids=str,
)
def test_every_fast_path_gives_the_plain_sum(array, controls):
    theta = np.linspace(-90, 90, 901)
    seen = []

    def cost(batch):
        seen.extend(batch.power(theta))
        return np.zeros(len(batch))

    problem = Problem(array, controls, cost=cost)
    rows = np.vstack([candidates(problem, 1), problem.upper])
    problem.evaluate(rows)
    for x, power in zip(rows, seen, strict=True):
        expected = plain_power(problem.design(x), theta[::10])
        scale = np.abs(problem.design(x).weights).sum()
        assert np.sqrt(power[::10]) == pytest.approx(np.sqrt(expected), abs=1e-10 * scale)


@pytest.mark.parametrize("theta", [[0], [-0.3, 0.01, 2], [-90], [55, 70]], ids=str)
def test_moving_elements_need_no_whole_grid_of_angles(theta):
    """Near broadside the samples that rebuild an angle come from the mirror image."""
    array = uniform(26).with_weights(np.linspace(-1, 2, 26))
    problem = Problem(array, Positions(), cost=lambda batch: batch.power(theta).sum(axis=1))
    rows = candidates(problem, 3)
    expected = [plain_power(problem.design(x), np.array(theta)).sum() for x in rows]
    assert problem.evaluate(rows) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "problem",
    [
        Problem(uniform(16), Amplitudes(), Mask.pencil().with_null(40).with_null(-53, -50)),
        Problem(
            uniform(20), Amplitudes(symmetric=True), Mask.pencil(width_deg=17, sidelobe_db=-32)
        ),
        Problem(uniform(18), Amplitudes(symmetric=True, signed=True), Mask.flat_top()),
        Problem(uniform(12), Positions(symmetric=True), Mask.pencil(sidelobe_db=-18)),
        Problem(uniform(12), Phases(), Mask.pencil(toward_deg=20, sidelobe_db=-13)),
        Problem(uniform(12, element=LOPSIDED), [Amplitudes(), Phases()], Mask.sector()),
    ],
    ids=["nulls", "tight", "flat top", "positions", "phases", "both"],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_mask_that_a_search_meets_is_met_at_every_angle(problem, seed):
    result = aw.optimize(problem, seed=seed)
    assert (result.cost, result.stopped, result.met) == (0, "target", True)
    theta = np.linspace(-90, 90, 90_001)
    power = plain_power(result.array, theta)
    db = 10 * np.log10(power / power.max() + 1e-30)
    lower, upper = problem.mask.limits(theta)
    assert (db - upper).max() <= 0.01
    assert (lower - db).max() <= 0.01


def test_a_lobe_between_the_samples_is_never_free():
    weights = aw.taper("taylor", 20)
    array = uniform(20).with_weights(weights)
    level, edge = array.metrics().sidelobe_db, array.metrics().fnbw_deg

    def cost(limit_db):
        mask = Mask.pencil(width_deg=edge, sidelobe_db=limit_db)
        return Problem(array, Amplitudes(), mask).evaluate([weights])[0]

    assert cost(level + 1e-4) == 0
    assert 0 < cost(level - 1e-4) < cost(level - 0.5) < cost(level - 1)


def test_the_cost_is_the_worst_plus_the_mean_excess():
    problem = Problem(uniform(10), Amplitudes(), Mask([Band(15, 90, upper_db=-20)]))
    u = np.linspace(0, 1, 5001)
    theta = np.degrees(np.arcsin(u))
    excess = np.maximum(problem.array.pattern(theta).db + 20, 0) * (theta >= 15)
    assert problem.evaluate([np.ones(10)]) == pytest.approx(
        excess.max() + excess.mean() + 0.1, abs=0.15
    )


def test_a_candidate_costs_the_same_in_any_company():
    problem = Problem(uniform(8), [Positions(), Phases()], Mask.sector())
    rows = candidates(problem, 40_000)
    assert problem.evaluate(rows)[-3:] == pytest.approx(problem.evaluate(rows[-3:]), rel=1e-9)
    assert problem.evaluate(rows[:0]).shape == (0,)


def test_switching_everything_off_is_no_way_to_meet_a_mask():
    problem = Problem(uniform(4), Amplitudes(), Mask([Band(30, 90, upper_db=-40)]))
    off, on = problem.evaluate([np.zeros(4), np.ones(4)])
    assert 0 < on < off < np.inf


def test_a_users_own_cost():
    def leak(arrays):
        return arrays.db([0, 45])[:, 1]

    result = aw.optimize(Problem(uniform(6), Amplitudes(), cost=leak, target=-70))
    assert (result.stopped, result.met) == ("target", None)
    assert result.array.pattern(45).db <= -70


def test_a_limit_on_vswr_joins_the_mask():
    array = uniform(8, element=aw.Dipole(radius=0.003))
    mask = Mask.pencil(width_deg=60, sidelobe_db=-20)
    problem = Problem(array, Amplitudes(), mask, max_vswr=1.4)
    steep = array.with_weights(aw.taper("binomial", 8))
    assert mask.is_met(steep)
    assert problem.evaluate([steep.weights.real]) > 0.1
    limited = aw.optimize(problem)
    assert aw.active_vswr(limited.array).max() <= 1.4
    assert limited.met
    hopeless = aw.optimize(Problem(array, Amplitudes(), mask, max_vswr=1.01), evaluations=2000)
    assert hopeless.cost > 0
    assert not hopeless.met


def test_a_line_beyond_the_limit_is_refused_before_any_search():
    array = uniform(4, element=aw.Dipole())
    with pytest.raises(ValueError, match=r"z0 must be .* at most 1e\+12; got 10000000000000"):
        Problem(array, Amplitudes(), Mask.pencil(), max_vswr=2, z0=1e13)


def test_the_vswr_penalty_follows_moving_elements():
    array = uniform(4, element=aw.Dipole())
    problem = Problem(array, Positions(), cost=lambda batch: np.zeros(len(batch)), max_vswr=1.1)
    rows = candidates(problem, 3)
    worst = [np.abs(aw.active_reflection(problem.design(x))).max() for x in rows]
    assert problem.evaluate(rows) == pytest.approx(10 * (np.array(worst) - 0.1 / 2.1))


def test_a_used_problem_survives_pickling():
    problem = Problem(uniform(8), Positions(), Mask.pencil())
    costs = problem.evaluate(candidates(problem, 5))
    copy = pickle.loads(pickle.dumps(problem))
    assert copy == problem
    assert np.array_equal(copy.evaluate(candidates(problem, 5)), costs)


def test_polishing_goes_on_from_the_search():
    def energy(arrays):
        return arrays.power(np.arange(12, 91)).mean(axis=1)

    problem = Problem(uniform(10), Positions(symmetric=True), cost=energy)
    rough = aw.optimize(problem, evaluations=500)
    fine = aw.polish(rough, evaluations=3000)
    assert fine.cost < rough.cost
    assert fine.cost == pytest.approx(problem.evaluate([fine.x])[0])
    assert fine.array == problem.design(fine.x)
    assert 500 < fine.evaluations == fine.history.evaluations[-1] <= 3500
    assert (np.diff(fine.history.costs) <= 0).all()


PLAIN = Problem(uniform(3), Amplitudes(), Mask.pencil())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Problem(uniform(3), Amplitudes()), "needs a mask"),
        (lambda: Problem(uniform(3), Amplitudes(), Mask([])), "at least one band"),
        (lambda: Problem(uniform(3), Amplitudes(), len), "as cost="),
        (lambda: Problem([0, 1], Amplitudes(), Mask.pencil()), "LinearArray"),
        (lambda: Problem(uniform(1), Positions(), Mask.pencil()), "nothing to vary"),
        (lambda: Problem(uniform(3), Phases(), Mask.pencil(), max_vswr=0.5), "max_vswr"),
        (lambda: Problem(uniform(3), Phases(), Mask.pencil(), max_vswr=2), "Dipole"),
        (lambda: Problem(uniform(3), Phases(), cost=len).evaluate([[0, 0, 0]]), "axis=1"),
        (lambda: PLAIN.evaluate([1, 1, 1]), r"shape \(candidates, 3\)"),
        (lambda: PLAIN.evaluate(np.array([[1, np.nan, 1]])), "variable 1 .* got nan"),
        (lambda: PLAIN.evaluate([[1, 1, 2]]), "variable 2 .* from 0 to 1; got 2"),
        (lambda: PLAIN.design([1, 1]), "3 variables; got 2"),
        (lambda: PLAIN.design([0, 0, 0]), "all zero"),
        (lambda: aw.optimize(Mask.pencil()), "of type Problem"),
        (lambda: aw.optimize(PLAIN, "lshad"), "Did you mean 'lshade'"),
        (lambda: aw.polish(PLAIN), "of type Result"),
        (
            lambda: aw.polish(
                aw.optimize(Problem(uniform(3), aw.Thinning(), Mask.pencil()), evaluations=9)
            ),
            "nothing to polish",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
