"""The PSOGSA paper's only figures: four first side lobes, of designs that it does not print."""

from collections.abc import Iterator

from arraywidgets.papers import psogsa
from arraywidgets.papers.audits.finding import Finding, Printed
from arraywidgets.papers.paper import printed
from arraywidgets.synthesis.search import optimize


def findings() -> Iterator[Finding]:
    ours = optimize(psogsa.problem("psogsa-22"), evaluations=psogsa.PAPER.evaluations, seed=0)
    reason = (
        "no positions, regions or bounds are printed; a search with ours gives"
        f" {ours.array.metrics().first_sidelobe_db:.1f}"
    )
    for algorithm, level_db in printed("psogsa")["first_sidelobe_db_22_elements"].items():
        yield Printed(f"Example 2, {algorithm}", "first side lobe, dB", level_db).unchecked(reason)
