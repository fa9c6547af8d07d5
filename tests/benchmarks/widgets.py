"""The widgets in real JupyterLab, against bare bqplot and against a script."""

import statistics
import tempfile

from tests.benchmarks.timing import report
from tests.browser.lab import Lab, launch_chromium

OURS = """
import time
import bqplot, ipywidgets, numpy as np
import arraywidgets as aw

start = aw.LinearArray.uniform(32).with_weights(0.8 * aw.taper("taylor", 32))
studio = aw.Studio(start, aw.Mask.pencil(width_deg=12))
studio
"""
# The least that any such widget does: one slider that swaps a line's points for ready ones.
BARE = """
x = np.linspace(-90, 90, {points}, dtype="float32")
curves = [start.steered(tilt).pattern(x).db.clip(-60).astype("float32") for tilt in (0, 1)]
scales = dict(x=bqplot.LinearScale(min=-90, max=90), y=bqplot.LinearScale(min=-60, max=0))
line = bqplot.Lines(x=x, y=curves[0], scales=scales)
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], orientation="vertical")]
slider = ipywidgets.IntSlider(0, 0, 1, orientation="vertical")
slider.observe(lambda change: setattr(line, "y", curves[change.new]), "value")
figure = bqplot.Figure(marks=[line], axes=axes, layout=dict(height="222px", width="700px"))
ipywidgets.HBox([figure, slider]).add_class("bare")
"""
LONGEST_PATH = """root => {
    const size = path => (path.getAttribute('d') ?? '').length;
    return [...root.querySelectorAll('path.line')].reduce((a, b) => size(b) > size(a) ? b : a);
}"""
# Milliseconds from a key press on a slider until the frame with the new curve has been painted.
REPAINT = f"""async (root, key) => {{
    const curve = ({LONGEST_PATH})(root), before = curve.getAttribute('d');
    const changed = new Promise(resolve => new MutationObserver((_, observer) => {{
        if (curve.getAttribute('d') !== before) {{ observer.disconnect(); resolve(); }}
    }}).observe(curve, {{attributes: true}}));
    const handle = root.querySelector('.widget-vslider .noUi-handle');
    await new Promise(resolve => setTimeout(resolve, 300 + 17 * Math.random()));
    const started = performance.now();
    handle.dispatchEvent(new KeyboardEvent('keydown', {{key, bubbles: true}}));
    await changed;
    await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - started;
}}"""
RUNNER = """
import time
import arraywidgets as aw
from dataclasses import replace

problem = replace(aw.papers.problem("flat-top"), target=-1.0)
runner = aw.OptimizerRunner(problem, "de", evaluations=600_000, parameters={"population": 60})
marks = []
runner.state.observe(lambda _: marks.append(time.perf_counter()), "result")
runner
"""
SCRIPT = """
started = time.perf_counter()
aw.optimize(problem, "de", evaluations=600_000, population=60)
script_s = time.perf_counter() - started
"""


def slider(lab):
    with lab.open([OURS]) as notebook:
        curve = notebook.widget("Studio").evaluate_handle(LONGEST_PATH)
        points = curve.evaluate("path => path.getAttribute('d').split('L').length")
    with lab.open([OURS, BARE.format(points=points)]) as notebook:
        roots = {"ours": notebook.widget("Studio"), "bare": notebook.page.locator(".bare")}
        times = {name: [] for name in roots}
        for _ in range(4):
            for name, root in roots.items():
                root.scroll_into_view_if_needed()
                times[name] += [root.evaluate(REPAINT, key) for key in ["ArrowUp", "ArrowDown"] * 6]
    ours, bare = (statistics.median(times[name]) for name in roots)
    detail = f"{ours:.0f} against {bare:.0f} ms, {points} points"
    report("slider to repainted pattern against bare bqplot", ours / bare, detail, at_most=1.5)


def runner(lab):
    rates, stops = [], []
    with lab.open([RUNNER]) as notebook:
        widget = notebook.widget("OptimizerRunner")
        for _ in range(7):
            script_s = notebook.evaluate("script_s", SCRIPT)
            notebook.execute("runner.state.result = None; marks[:] = [time.perf_counter()]")
            notebook.execute("runner.start()")
            notebook.page.wait_for_timeout(1000 * script_s)  # asking the kernel would slow it
            notebook.wait_for("len(marks) > 1 and not runner.running")
            rates.append(script_s / notebook.evaluate("marks[-1] - marks[0]"))
        for _ in range(9):
            widget.get_by_role("button", name="Run", exact=True).click()
            notebook.page.wait_for_timeout(700)
            stops.append(widget.get_by_role("button", name="Stop").evaluate(UNTIL_DISABLED))
    detail = f"Stop answers in {statistics.median(stops):.0f} ms (worst {max(stops):.0f})"
    report("live search against a script", statistics.median(rates), detail, at_least=0.6)


UNTIL_DISABLED = """async button => {
    const started = performance.now();
    button.click();
    while (!button.disabled) await new Promise(resolve => setTimeout(resolve, 2));
    return performance.now() - started;
}"""


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        launch_chromium() as browser,
        Lab(browser, folder) as lab,
    ):
        slider(lab)
        runner(lab)
