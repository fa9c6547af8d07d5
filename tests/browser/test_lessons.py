"""Every lesson in real JupyterLab: readable as it is stored, and live once it is run."""

import shutil

import pytest

from tests.browser.lab import expect, layout_faults
from tests.course.test_lessons import LESSONS, cells, printed


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_lesson_comes_alive(lab, path):
    stills = sum("run this cell to use it" in printed(cell) for cell in cells(path, "code"))
    assert stills
    with lab.open(path, run=False) as notebook:
        page = notebook.page
        expect(page.locator(".jp-OutputArea img").first).to_be_attached()
        shutil.copytree(path.parent / "data", notebook.folder / "data")
        notebook.run_all()
        widgets = page.locator(".jp-OutputArea .aw")
        expect(widgets).to_have_count(stills)
        for widget in widgets.all():
            widget.scroll_into_view_if_needed()
            expect(widget.locator(".bqplot path.line[d^='M']").first).to_be_attached()
            assert layout_faults(widget) == []
        expect(page.locator(".jupyter-widgets-error-widget")).to_have_count(0)
        expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
