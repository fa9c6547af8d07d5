import math

import pytest

import arraywidgets as aw


@pytest.mark.parametrize(
    ("value", "goal", "said"),
    [
        (-30 + 1e-12, {"at_most": -30, "unit": "dB"}, "Well done: x is -30 dB."),
        (-29.996, {"at_most": -30, "unit": "dB"}, "Not yet: x is -30 dB, 0.004 dB too high."),
        (3, {"at_least": 5, "at_most": 6}, "Not yet: x is 3, 2 too low."),
        (10.3, {"near": 10, "within": 0.2, "unit": "°"}, "Not yet: x is 10.3°, 0.3° too high."),
        (math.inf, {"at_most": 2}, "Not yet: x is inf, inf too high."),
        (None, {"near": 1}, "Not yet: x has no value."),
    ],
)
def test_says_how_near(value, goal, said, capsys):
    aw.check("x", value, **goal)
    assert capsys.readouterr().out == said + "\n"


@pytest.mark.parametrize(
    ("value", "goal"), [(1, {}), (1, {"near": 1, "at_most": 2}), (math.nan, {"near": 1})]
)
def test_bad_input(value, goal):
    with pytest.raises(ValueError, match=r"goal|finite"):
        aw.check("x", value, **goal)
