"""Our searches against the arithmetic that they need, and against each other."""

from functools import partial

import numpy as np

import arraywidgets as aw
from tests.benchmarks.timing import report, seconds, side_by_side, without_target

FLAT_TOP = without_target(aw.papers.problem("flat-top"))


def search(problem, algorithm="de", evaluations=12_000):
    result = aw.optimize(problem, algorithm, evaluations=evaluations, population=60)
    assert result.evaluations == evaluations


def against_one_product():
    rng = np.random.default_rng(0)
    weights, table, out = rng.random((60, 26)), rng.random((26, 2049)), np.empty((60, 2049))

    def products():
        for _ in range(200):
            np.matmul(weights, table, out=out)

    taken = side_by_side({"bare": products, "DE": partial(search, FLAT_TOP)}, rounds=15)
    detail = f"{taken['DE'] / 200 * 1e6:.0f} against {taken['bare'] / 200 * 1e6:.0f} µs for 60"
    ratio = taken["DE"] / taken["bare"]
    report("time per evaluation against one 60×26×2049 product", ratio, detail, at_most=2.5)


def positions_against_amplitudes():
    array = aw.LinearArray.uniform(26)
    out_of_reach = aw.Mask.pencil(width_deg=8, sidelobe_db=-40)
    pairs = {
        f"26 elements, symmetric={symmetric}": [
            aw.Problem(array, control(symmetric=symmetric), out_of_reach)
            for control in (aw.Positions, aw.Amplitudes)
        ]
        for symmetric in (True, False)
    }
    pairs["eswsa-chebyshev"] = [
        without_target(aw.papers.problem(f"eswsa-chebyshev-{control}"))
        for control in ("position", "amplitude")
    ]
    for name, (moving, fixed) in pairs.items():
        taken = side_by_side({"x": partial(search, moving), "w": partial(search, fixed)}, rounds=9)
        detail = f"{taken['x'] / 0.012:.1f} against {taken['w'] / 0.012:.1f} µs each"
        report(f"positions against amplitudes, {name}", taken["x"] / taken["w"], detail, at_most=3)


def slowest_against_fastest():
    taken = side_by_side({name: partial(search, FLAT_TOP, name) for name in aw.ALGORITHMS})
    order = sorted(taken, key=taken.get)
    print("    µs each:", ", ".join(f"{name} {taken[name] / 0.012:.1f}" for name in order))
    ratio = taken[order[-1]] / taken[order[0]]
    report("slowest algorithm against fastest", ratio, f"{order[-1]}, {order[0]}", at_most=4)


def two_cores_against_one():
    preset = dict(aw.papers.presets("flat-top")["bsa"])
    entry = {"bsa": (preset.pop("algorithm"), preset)}
    budget = preset.pop("evaluations")
    study = partial(aw.compare, FLAT_TOP, entry, runs=20, evaluations=budget, progress=False)
    one, two = (seconds(partial(study, jobs=jobs)) for jobs in (1, 2))
    detail = f"20 runs of {budget:,}: {two:.1f} against {one:.1f} s, workers' start included"
    report("a study on two cores against one", one / two, detail, at_least=1.7)


def main():
    against_one_product()
    positions_against_amplitudes()
    slowest_against_fastest()
    two_cores_against_one()
