import csv

import numpy as np
import openpyxl
import pandas as pd
import pytest

import arraywidgets as aw

ARRAY = aw.LinearArray.uniform(4).steered(30)
FORMULA = "=1+1"


@pytest.fixture(scope="module")
def study():
    problem = aw.Problem(ARRAY, aw.Amplitudes(), aw.Mask.pencil())
    return aw.compare(
        problem, {FORMULA: "pso", "Δ,\nE": "de"}, runs=2, evaluations=60, progress=False
    )


def test_a_pattern_is_written_with_its_units(tmp_path):
    aw.write_pattern(ARRAY, tmp_path / "p.csv", theta_deg=[0, 30, 45])
    table = pd.read_csv(tmp_path / "p.csv")
    assert list(table) == ["theta (deg)", "level (dB)", "phase (deg)"]
    expected = [-200, 0, ARRAY.pattern(45).db]
    np.testing.assert_allclose(table["level (dB)"], expected, atol=1e-7)


def test_a_written_pattern_reads_back_as_an_element_with_the_same_beam(tmp_path):
    aw.write_pattern(ARRAY, tmp_path / "p.csv")
    subarray = aw.LinearArray([0], element=aw.read_element(tmp_path / "p.csv"))
    assert subarray.metrics().peak_deg == pytest.approx(30, abs=0.01)


def test_a_study_keeps_its_numbers_and_its_labels_stay_text_in_csv(tmp_path, study):
    aw.write_study(study, tmp_path / "s.csv")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["algorithm"] for row in rows] == ["'" + FORMULA, "Δ, E"]
    assert [float(row["mean"]) for row in rows] == study.table()["mean"].tolist()


@pytest.mark.parametrize(("table", "rows"), [("summary", 2), ("runs", 4), ("rank_tests", 1)])
def test_labels_stay_text_in_a_workbook(tmp_path, study, table, rows):
    aw.write_study(study, tmp_path / "s.xlsx", table=table)
    sheet = openpyxl.load_workbook(tmp_path / "s.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet.max_row) == (FORMULA, "s", rows + 1)


def test_runs_without_a_target_have_empty_cells_for_success(tmp_path):
    problem = aw.Problem(ARRAY, aw.Amplitudes(), cost=lambda batch: batch.power([0])[:, 0])
    study = aw.compare(problem, ["pso"], runs=1, evaluations=60, progress=False)
    for name in "s.csv", "s.xlsx":
        aw.write_study(study, tmp_path / name, table="runs")
    assert pd.read_csv(tmp_path / "s.csv", keep_default_na=False)["success"].tolist() == [""]
    row = dict(zip(*openpyxl.load_workbook(tmp_path / "s.xlsx").active.values, strict=True))
    assert row["success"] is None


def test_bad_arguments_are_refused(tmp_path, study):
    path = tmp_path / "a.csv"
    for theta_deg in [], [100], [np.nan], np.zeros(400_000):
        with pytest.raises(ValueError, match="theta_deg"):
            aw.write_pattern(ARRAY, path, theta_deg=theta_deg)
    with pytest.raises(ValueError, match="LinearArray"):
        aw.write_pattern(study, path)
    with pytest.raises(ValueError, match="Study"):
        aw.write_study(ARRAY, path)
    with pytest.raises(ValueError, match="Did you mean 'runs'"):
        aw.write_study(study, path, table="run")
