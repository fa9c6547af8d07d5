"""ZeroEditor in JupyterLab."""

from tests.browser.lab import drag, expect, layout_faults


def test_dragging_a_zero_outwards_lowers_the_side_lobes(lab):
    with lab.open(["import arraywidgets as aw", "editor = aw.ZeroEditor(); editor"]) as notebook:
        widget = notebook.widget("ZeroEditor")
        dots = widget.locator(".aw-zeros .dot")
        expect(dots).to_have_count(14)  # seven zeros, and then the handles that lie over them
        expect(widget.locator(".aw-readout")).to_contain_text("−12.8 dB")
        assert layout_faults(widget) == []

        drag(dots.nth(7 + 3), -15, -30)  # the first null on the positive side
        notebook.wait_for("editor.array.metrics().sidelobe_db < -20")
        expect(widget.locator(".aw-readout")).not_to_contain_text("−12.8 dB")

        direction = widget.get_by_label("Direction θ (°)")
        direction.fill("22")
        direction.press("Enter")
        notebook.wait_for("bool(editor.array.pattern([-22, 22]).db.max() < -100)")
        expect(widget.get_by_label("Angle ψ (°)")).to_have_value("67.43")
