import numpy as np
import pytest

import arraywidgets as aw

uniform = aw.LinearArray.uniform


def design(array, controls, x, **options):
    return aw.Problem(array, controls, aw.Mask.pencil(), **options).design(x)


@pytest.mark.parametrize(
    ("count", "control", "x", "weights"),
    [
        (3, aw.Amplitudes(signed=True), [1, -0.5, 0], [1, -0.5, 0]),
        (4, aw.Amplitudes(symmetric=True, maximum=5), [5, 2], [2, 5, 5, 2]),
        (3, aw.Amplitudes(symmetric=True), [1, 0.5], [0.5, 1, 0.5]),
        (2, aw.Phases(), [np.pi / 2, 3 * np.pi], [1j, -1]),
        (3, aw.Phases(symmetric=True), [0, np.pi / 2], [1j, 1, 1j]),
        (3, aw.Phases(symmetric=True, conjugate=True), [np.pi / 2], [-1j, 1, 1j]),
        (2, aw.Phases(symmetric=True, conjugate=True), [np.pi / 2], [-1j, 1j]),
        (3, aw.Phases(bits=2), [0.7, 0.9, 6.2], [1, 1j, 1]),
        (3, aw.Attenuators(bits=2, step_db=20), [0.9, 1, 4], [1, 0.1, 0.001]),
        (3, aw.Thinning(), [0.4, 0.5, 1], [0, 1, 1]),
        (3, aw.Thinning(keep=2), [0.2, 0.1, 0.3], [1, 0, 1]),
        (5, aw.Thinning(symmetric=True, keep=3), [0, 0.1, 0.3], [1, 0, 1, 0, 1]),
        (5, aw.Thinning(symmetric=True, keep=2), [1, 0.4, 0.3], [0, 1, 0, 1, 0]),
    ],
)
def test_variables_become_weights(count, control, x, weights):
    assert design(uniform(count), control, x).weights == pytest.approx(weights)


@pytest.mark.parametrize(
    ("count", "symmetric", "gaps", "positions"),
    [
        (4, True, [0.4, 1], [-1.2, -0.2, 0.2, 1.2]),
        (5, True, [0.4, 1], [-1.4, -0.4, 0, 0.4, 1.4]),
        (3, False, [0.4, 1], [-0.7, -0.3, 0.7]),
    ],
)
def test_gaps_become_positions(count, symmetric, gaps, positions):
    moved = design(uniform(count), aw.Positions(symmetric=symmetric), gaps)
    assert moved.positions == pytest.approx(positions)


def test_what_no_control_sets_is_kept():
    array = aw.LinearArray([4, 5], [2j, -3], element=aw.Cosine())
    assert design(array, aw.Amplitudes(), [1, 0.5]).weights == pytest.approx([1j, -0.5])
    assert design(array, aw.Phases(), [0, 0]) == array.with_weights([2, 3])
    assert design(array, aw.Positions(), [0.5]) == array.with_positions([-0.25, 0.25])


def test_variables_follow_position_and_failures_follow_the_index():
    array = aw.LinearArray([1, -1, 0])
    found = design(array, aw.Amplitudes(), [0.1, 0.2, 0.3], failed=[0])
    assert found == array.with_weights([0, 0.1, 0.2])


def test_controls_combine_in_the_order_given():
    controls = [aw.Positions(), aw.Amplitudes(symmetric=True), aw.Phases(bits=1)]
    problem = aw.Problem(uniform(2), controls, aw.Mask.pencil())
    assert list(problem.upper) == [1, 1, 2 * np.pi, 2 * np.pi]
    assert list(problem.periodic) == list(problem.discrete) == [False, False, True, True]
    found = problem.design([0.8, 0.5, 0, 3])
    assert [*found.positions, *found.weights] == pytest.approx([-0.4, 0.4, 0.5, -0.5])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: aw.Amplitudes(symmetric="yes"), "True or False"),
        (lambda: aw.Amplitudes(maximum=0), "maximum"),
        (lambda: aw.Phases(conjugate=True), "symmetric=True"),
        (lambda: aw.Phases(bits=0), "bits"),
        (lambda: aw.Attenuators(step_db=-1), "step_db"),
        (lambda: aw.Positions(min_gap=0), "min_gap"),
        (lambda: aw.Positions(min_gap=2), "max_gap .* above 2"),
        (lambda: aw.Positions(max_gap=9000), "span more than 10,000"),
        (lambda: aw.Thinning(keep=9), "from 1 to 4"),
        (lambda: aw.Thinning(symmetric=True, keep=3), "must be even"),
        (lambda: [aw.Amplitudes(), aw.Attenuators()], "two of the controls set the amplitudes"),
        (lambda: aw.Amplitudes, r"must be Amplitudes\(\)"),
        (lambda: range(10**10), r"must be Amplitudes\(\)"),
        (lambda: [], r"must be Amplitudes\(\)"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        aw.Problem(uniform(4), make(), aw.Mask.pencil())
