"""The radar beamwidth paper's problems, and the reading of a beam's shape that they rest on."""

import numpy as np
import pytest

import arraywidgets as aw
from arraywidgets.papers import beamwidth
from arraywidgets.papers.beam_shape import beam_shape


def shape_of(array, toward_deg):
    shapes = []

    def cost(batch):
        shapes.append(beam_shape(batch, toward_deg, len(array) / 2))
        return np.zeros(len(batch))

    problem = aw.Problem(array, aw.Amplitudes(maximum=5), cost=cost)
    problem.evaluate([np.abs(array.weights)])
    return shapes[0]


@pytest.mark.parametrize("toward_deg", [0, 12, -15])
@pytest.mark.parametrize("label", ["99", "86", "75", "62", "53", "47", "17", "9"])
def test_the_shape_on_the_grid_is_that_of_the_continuous_pattern(label, toward_deg):
    array = aw.papers.printed_designs("beamwidth")[label].steered(toward_deg)
    found, shape = array.metrics(toward_deg), shape_of(array, toward_deg)
    assert shape.fnbw_deg == pytest.approx([found.fnbw_deg], abs=0.02)
    assert shape.sidelobe_db == pytest.approx([found.sidelobe_db], abs=0.01)


def test_fullness_tells_a_beam_from_one_with_shoulders():
    assert shape_of(aw.LinearArray.uniform(16), 0).fullness == pytest.approx([0.443], abs=0.02)
    assert shape_of(aw.papers.printed_designs("beamwidth")["99"], 0).fullness < 0.21


def test_table_7_recomputed():
    levels = [a.metrics().sidelobe_db for a in aw.papers.printed_designs("beamwidth").values()]
    expected = [-12.90, -15.62, -15.42, -18.99, -12.18, -10.42, -0.42, -1.44]
    assert levels == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("elements", [10, 16, 20, 30])
def test_the_cost_adds_the_two_misses_and_chebyshev_has_none(elements):
    problem = aw.papers.problem(f"beamwidth-{elements}")
    assert (len(problem.lower), set(problem.lower), set(problem.upper)) == (elements, {0}, {5})
    for level_db in (-13, -20.05, -30):
        array = aw.classical.dolph_chebyshev(elements, sidelobe_db=level_db)
        too_wide = max(array.metrics().fnbw_deg - beamwidth.FNBW_DEG[elements], 0)
        cost = problem.evaluate([np.abs(array.weights)])[0]
        assert cost == pytest.approx(too_wide + max(level_db + 20, 0), abs=0.02)
        assert (cost == 0) == problem.mask.is_met(array) == (level_db == -20.05)


@pytest.mark.parametrize("elements", [10, 20])
def test_a_search_that_reaches_zero_meets_the_mask(elements):
    result = aw.optimize(aw.papers.problem(f"beamwidth-{elements}"))
    assert result.cost == 0
    assert result.met
