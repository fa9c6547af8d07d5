"""How a study is turned into verdicts on a paper's ranking."""

import dataclasses

import pytest

from arraywidgets.papers import experiments
from arraywidgets.papers.catalogue import PAPERS

NAME = "eswsa-chebyshev-amplitude"


@pytest.fixture(scope="module")
def paper():
    return dataclasses.replace(
        PAPERS["eswsa"],
        evaluations=2000,
        # With a population as large as the budget, a search is one random sample.
        parameters={
            "eswsa": {"population": 20},
            "cuckoo": {"population": 2000},
            "pso": {"population": 2000},
        },
        claims={NAME: [("eswsa", "pso"), ("cuckoo", "eswsa"), ("cuckoo", "pso")]},
    )


@pytest.fixture(scope="module")
def study(paper, tmp_path_factory):
    return experiments.rerun(paper, NAME, runs=12, jobs=1, folder=tmp_path_factory.mktemp("runs"))


def test_a_claim_holds_is_reversed_or_is_not_shown(paper, study):
    table = experiments.rankings(paper, NAME, study)
    assert list(table["verdict"]) == ["holds", "reversed", "not shown"]
    assert table["effect"][0] > 0.5 > table["effect"][1]


def test_outcomes_set_the_printed_cost_beside_ours(paper, study):
    table = experiments.outcomes(paper, NAME, study).loc[NAME]
    assert table["printed"].to_dict() == {"eswsa": 0.87, "cuckoo": 5.62, "pso": 673.81}
    best = min(study.results["eswsa"], key=lambda result: result.cost)
    assert table.loc["eswsa", "best"] == best.cost
    found = paper.problem(NAME).design(best.x).metrics()
    assert table.loc["eswsa", "sidelobe_db"] == found.sidelobe_db


def test_the_elephant_papers_claims_are_the_order_of_its_costs():
    claims = PAPERS["eswsa"].claims
    assert claims["eswsa-mask-amplitude"] == []
    order = {("eswsa", "cuckoo"), ("eswsa", "pso"), ("cuckoo", "pso")}
    assert set(claims["eswsa-mask-phase"]) == order


@pytest.mark.parametrize("name", PAPERS)
def test_claims_are_about_the_papers_own_problems_and_algorithms(name):
    paper = PAPERS[name]
    assert paper.claims.keys() <= paper.titles.keys()
    named = {algorithm for pairs in paper.claims.values() for pair in pairs for algorithm in pair}
    assert named == paper.parameters.keys()
