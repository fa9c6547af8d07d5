import io
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

import arraywidgets as aw
from arraywidgets.figures import palette

ARRAY = aw.LinearArray.uniform(10)
MASK = aw.Mask.pencil(width_deg=40, sidelobe_db=-20)
PROBLEM = aw.Problem(ARRAY, aw.Amplitudes(symmetric=True), MASK)


@pytest.fixture(scope="module")
def result():
    return aw.optimize(PROBLEM, "pso", evaluations=200)


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def marks(figure):
    return [line for line in figure.axes[0].lines if line.get_color() == palette.VIOLATION]


@pytest.mark.parametrize(
    ("view", "peak"), [({}, 30), ({"axis": "u"}, 0.5), ({"polar": True}, np.pi / 6)]
)
def test_a_beam_is_drawn_where_it_points(view, peak):
    axes = aw.plot(ARRAY.steered(30), floor_db=-50, **view).axes[0]
    along, level_db = axes.lines[0].get_data()
    assert along[level_db.argmax()] == pytest.approx(peak)
    assert axes.get_ylim()[0] == level_db.min() == -50


def test_every_null_reaches_the_floor():
    _, level_db = aw.plot(aw.LinearArray.uniform(41)).axes[0].lines[0].get_data()
    assert np.count_nonzero(np.diff((level_db == -60).astype(int)) == 1) == 40


def test_only_what_breaks_the_mask_is_marked():
    figure = aw.plot(ARRAY, MASK)
    theta_deg, level_db = marks(figure)[0].get_data()
    marked = ~np.isnan(level_db)
    assert level_db[marked].min() > -20
    assert np.abs(theta_deg[marked]).min() == 20
    assert f"{MASK.violation_db(ARRAY):.2f} dB" in legend(figure)[-1]
    assert not marks(aw.plot(ARRAY.with_weights(aw.taper("chebyshev", 10, sidelobe_db=-25)), MASK))


def test_the_forbidden_region_is_shaded():
    figure = aw.plot(ARRAY, aw.Mask([aw.Band(-5, 5, lower_db=-3), aw.Band(30, 90, upper_db=-20)]))
    paths = [shade.get_paths()[0] for shade in figure.axes[0].collections]
    shaded = {(0, -10): True, (60, -10): True, (0, -1): False, (60, -30): False, (-60, -10): False}
    assert {point: any(path.contains_point(point) for path in paths) for point in shaded} == shaded


def test_a_missed_null_of_no_width_gets_a_dot_and_a_floor_below_it():
    figure = aw.plot(ARRAY, aw.Mask([aw.Band(17.123, 17.123, upper_db=-70)]))
    (dots,) = marks(figure)
    assert dots.get_xdata()[dots.get_markevery()].tolist() == [17.123]
    assert figure.axes[0].get_ylim()[0] == -80


def test_a_result_shows_its_pattern_excitations_and_history(result):
    for thing in result, aw.Design.of(result):
        pattern, amplitude, _, convergence = aw.plot(thing).axes
        assert pattern.collections
        expected = abs(result.array.weights) / abs(result.array.weights).max()
        np.testing.assert_allclose(amplitude.lines[0].get_ydata(), expected)
        np.testing.assert_array_equal(convergence.lines[0].get_data(), result.history)


def test_phases_are_in_degrees_and_an_element_that_is_off_has_none():
    phase = aw.plot(aw.LinearArray([0, 1, 2], [1, 0, -1j]), kind="excitations").axes[1]
    np.testing.assert_allclose(phase.lines[0].get_xydata(), [[0, 0], [2, -90]])


def test_other_things_have_a_picture_too():
    assert legend(aw.plot(PROBLEM))[0] == "Forbidden"
    assert legend(aw.plot(aw.synthesize(ARRAY, MASK), MASK)) == ["Forbidden"]
    bowl = aw.minimize(lambda x: (x**2).sum(axis=1), [(-1, 1)], "de", evaluations=1000)
    assert aw.plot(bowl).axes[0].get_yscale() == "log"
    study = aw.compare(PROBLEM, ["pso"], runs=2, evaluations=60, progress=False)
    assert aw.plot(study, kind="box", title="Boxes").axes[0].get_title() == "Boxes"
    assert legend(aw.plot(study)) == ["pso"]


@pytest.mark.parametrize("polar", [False, True])
def test_labels_show_as_typed(tmp_path, polar):
    text = r"_<b> $\nonsense$"
    figure = aw.plot({text: ARRAY, "Steered": ARRAY.steered(9)}, title=text, polar=polar)
    aw.write_figure(figure, tmp_path / "a.svg")  # as mathematics it would fail to parse
    assert sum(shown.get_text() == text for shown in figure.findobj(Text)) == 2
    assert "<b>" not in (tmp_path / "a.svg").read_text("utf-8")


def test_files_are_of_report_quality_and_repeatable(tmp_path):
    for name in "a.png", "a.SVG", "a.pdf", "b.SVG":
        aw.write_figure(aw.plot(ARRAY, MASK), tmp_path / name)
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == (2250, 1080)
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf
    assert b"<image" not in (tmp_path / "a.SVG").read_bytes()
    assert (tmp_path / "a.SVG").read_bytes() == (tmp_path / "b.SVG").read_bytes()


def test_a_preview_is_a_small_png():
    png = aw.plot(ARRAY, MASK)._repr_png_()
    assert Image.open(io.BytesIO(png)).size == (675, 324)
    assert len(png) < 30_000
    counted = sorted(Image.open(io.BytesIO(png)).convert("RGB").getcolors(), reverse=True)
    assert [colour for _, colour in counted[:2]] == [(255, 255, 255), (225, 225, 225)]


def test_drawing_needs_no_pyplot():
    script = (
        "import sys, arraywidgets as aw; aw.plot(aw.LinearArray.uniform(2))._repr_png_();"
        " sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("thing", "options", "message"),
    [
        ([1, 2], {}, "thing must be"),
        ({}, {}, "number of arrays"),
        (dict.fromkeys(range(99), ARRAY), {}, "from 1 to 28"),
        ({"a": 1}, {}, "the entry 'a'"),
        (ARRAY, {"mask": "pencil"}, "mask must be"),
        (ARRAY, {"kind": "excitation"}, "Did you mean 'excitations'"),
        (ARRAY, {"kind": "convergence"}, "unknown kind"),
        (ARRAY, {"axis": "sin"}, "unknown axis"),
        (ARRAY, {"axis": "u", "polar": True}, "polar plot shows angles"),
        (ARRAY, {"kind": "summary", "polar": True}, "is for kind='pattern'"),
        (ARRAY, {"floor_db": 60}, "Did you mean -60"),
        (ARRAY, {"floor_db": float("nan")}, "floor_db must be"),
        (ARRAY, {"title": 3}, "title must be"),
    ],
)
def test_a_bad_plot_is_refused(thing, options, message):
    with pytest.raises(ValueError, match=message):
        aw.plot(thing, **options)


def test_a_bad_write_is_refused(tmp_path):
    figure = aw.plot(ARRAY)
    with pytest.raises(ValueError, match="figure must be"):
        aw.write_figure(ARRAY, tmp_path / "a.png")
    with pytest.raises(ValueError, match=r"\.png, \.svg, \.pdf"):
        aw.write_figure(figure, tmp_path / "a.jpg")
    with pytest.raises(ValueError, match="dpi must be"):
        aw.write_figure(figure, tmp_path / "a.png", dpi=1e5)
