import numpy as np
import pytest

import arraywidgets as aw

ARRAY, MASK = aw.LinearArray.uniform(10), aw.Mask.pencil(width_deg=36)


def own_cost(batch):
    return batch.power([40.0])[:, 0]


def test_subjects_are_told_apart_by_type_in_any_order():
    state = aw.State("pso", MASK, aw.Phases(), ARRAY, seed=4, population=12)
    assert state.problem == aw.Problem(ARRAY, aw.Phases(), MASK)
    assert (state.algorithm, state.seed, state.parameters) == ("pso", 4, {"population": 12})


def test_a_papers_preset_can_be_passed_as_it_is_to_optimize():
    preset = aw.papers.presets("flat-top")["bsa"]
    state = aw.State("flat-top", **preset)
    assert state.problem == aw.papers.problem("flat-top")
    assert (state.algorithm, state.evaluations) == ("bsa", 360_000)
    assert state.parameters["population"] == 60


@pytest.mark.parametrize("wrap", [lambda result: result, aw.Design.of])
def test_a_result_or_design_opens_with_its_problem_and_search(wrap):
    problem = aw.papers.problem("eswsa-mask-phase")
    result = aw.optimize(problem, "de", evaluations=300, seed=5, population=20)
    state = aw.State(wrap(result))
    assert (state.array, state.problem, state.result.cost) == (result.array, problem, result.cost)
    assert (state.algorithm, state.seed, state.evaluations) == ("de", 5, 300)
    assert state.parameters["population"] == 20


def test_an_exact_synthesis_gives_its_array():
    exact = aw.synthesize(ARRAY, MASK)
    assert aw.State(exact).array == exact.array


@pytest.mark.parametrize(
    ("change", "keeps_cost"),
    [
        ({"array": ARRAY.steered(10)}, True),
        ({"controls": aw.Phases()}, True),
        ({"failed": [2]}, True),
        ({"mask": MASK}, True),
        ({"mask": MASK.with_null(50)}, False),
        ({"array": aw.LinearArray.uniform(11)}, False),
    ],
)
def test_own_cost_lasts_until_the_mask_or_the_size_changes(change, keeps_cost):
    problem = aw.Problem(ARRAY, aw.Amplitudes(), MASK, cost=own_cost, target=1e-3)
    edited = aw.State(problem)
    for name, value in change.items():
        setattr(edited, name, value)
    for state in edited, aw.State(problem, **change):
        expected = (own_cost, 1e-3) if keeps_cost else (None, 0)
        assert (state.problem.cost, state.problem.target) == expected


def test_failed_elements_carry_no_current_and_are_forgotten_with_the_size():
    state = aw.State(ARRAY, failed=[7, 2])
    state.array = ARRAY.steered(20)
    assert np.flatnonzero(state.array.weights == 0).tolist() == [2, 7] == list(state.failed)
    state.array = aw.LinearArray.uniform(4)
    assert state.failed == ()


def test_parameters_are_forgotten_with_their_algorithm():
    state = aw.State("pso", c1=1.0)
    state.algorithm = "de"
    assert state.parameters == {}


def test_observers_never_see_half_of_a_change():
    state, seen = aw.State(ARRAY, failed=[9]), []
    state.observe(lambda _: seen.append((len(state.array), state.failed)), ["array", "failed"])
    state.array = aw.LinearArray.uniform(4)
    assert seen == [(4, ()), (4, ())]


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("array", [1, 2], "LinearArray"),
        ("array", aw.LinearArray([0, 0], [1, -1]), "cancel"),
        ("mask", "pencil", "Mask"),
        ("controls", "phases", "controls"),
        ("failed", [16], "failed"),
        ("max_vswr", 0.5, "max_vswr"),
        ("z0", np.nan, "z0"),
        ("algorithm", "lshad", "Did you mean 'lshade'"),
        ("parameters", {"populaton": 9}, "Did you mean 'population'"),
        ("parameters", {"population": -1}, "population"),
        ("parameters", 3, "parameters"),
        ("evaluations", 0, "evaluations"),
        ("seed", np.inf, "seed"),
        ("result", 1.0, "result"),
    ],
)
def test_a_refused_value_changes_nothing(name, value, words):
    state = aw.State()
    before = getattr(state, name)
    with pytest.raises(ValueError, match=words):
        setattr(state, name, value)
    assert getattr(state, name) is before


@pytest.mark.parametrize(
    ("subjects", "settings", "words"),
    [
        (("flat-tpo",), {}, "Did you mean 'flat-top'"),
        ((np.ones(4),), {}, "a widget takes"),
        ((aw.Amplitudes,), {}, "a widget takes"),
        ((ARRAY, ARRAY), {}, "more than one"),
        ((ARRAY,), {"array": ARRAY}, "twice"),
        ((), {"maks": MASK}, "Did you mean 'mask'"),
    ],
)
def test_bad_arguments_are_refused(subjects, settings, words):
    with pytest.raises(ValueError, match=words):
        aw.State(*subjects, **settings)
