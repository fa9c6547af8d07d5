import pytest

from tests.browser.lab import expect, layout_faults

CELLS = [
    "import arraywidgets as aw",
    "swarm = aw.SwarmView('gsa', evaluations=5000); swarm",
    "race = aw.ComparisonView(runs=100, evaluations=200_000); race",
]


@pytest.fixture(scope="module")
def notebook(lab):
    with lab.open(CELLS) as opened:
        yield opened


def press(widget, label):
    widget.get_by_role("button", name=label, exact=True).click()


def test_the_swarm_steps_and_runs_on_its_map(notebook):
    swarm = notebook.widget("SwarmView")
    expect(swarm.locator(".aw-map image")).to_be_visible()
    dots = swarm.locator(".aw-map .object_grp")
    expect(dots).to_have_count(12 + 1)
    before = dots.first.get_attribute("transform")
    press(swarm, "Step")
    expect(dots.first).not_to_have_attribute("transform", before)
    assert notebook.evaluate("swarm.result.evaluations") == 24

    press(swarm, "Run")
    notebook.wait_for("swarm.result.evaluations >= 48")
    press(swarm, "Pause")
    notebook.wait_for("not swarm.running")
    assert layout_faults(swarm) == []


def test_a_race_can_be_stopped_and_ends_when_its_cell_is_run_again(notebook):
    race = notebook.page.locator(".aw-ComparisonView")
    press(race, "Run")
    expect(race.locator("path.line[d^='M']").nth(3)).to_be_attached()
    press(race, "Stop")
    expect(race).to_contain_text("Stopped")
    assert notebook.evaluate("race.result.labels") == ["eswsa", "pso", "cuckoo", "lshade"]
    assert layout_faults(race) == []

    press(race, "Run")
    notebook.wait_for("race.running")
    notebook.execute("old = race")
    notebook.run_cell(2)
    assert notebook.evaluate("[old is race, old.running]") == [False, False]
