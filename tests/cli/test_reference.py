"""Results that are known from elsewhere: the paper's tables and the reference cases."""

import math

import pytest
from program import CASES, needs_cases, rows_of

# From t = 0 to 9. Tables 1 and 2 are those of state 1, with a sampling scatter of about 0.002.
TABLE_1 = [0.9305, 0.9291, 0.9291, 0.9306, 0.9296, 0.9269, 0.9187, 0.9007, 0.8608, 0.7575]
TABLE_2 = [0.8342, 0.8328, 0.8327, 0.8343, 0.8336, 0.8313, 0.8250, 0.8107, 0.7798, 0.6997]
TABLE_3 = [0.8332, 0.8332, 0.8331, 0.8327, 0.8319, 0.8299, 0.8248, 0.8120, 0.7800, 0.7000]


@pytest.mark.parametrize("method", ["fast", "plain", "dual", "lp"])
@pytest.mark.parametrize("settings, table", [("", TABLE_1), ("--bound none", TABLE_2)])
def test_the_papers_tables_from_samples(safemap, settings, table, method):
    risks = safemap.risks(f"--example paper {settings} --method {method}")
    assert len(risks) == 100
    assert risks == pytest.approx({cell: table[cell[0]] for cell in risks}, abs=0.003)


def test_the_papers_exact_table(safemap):
    risks = safemap.risks("--example paper --source model")
    cut_off = {cell: math.floor(risk * 1e4 + 1e-9) / 1e4 for cell, risk in risks.items()}
    assert cut_off == {(t, str(x)): TABLE_3[t] for t in range(10) for x in range(1, 11)}


def cases(name):
    found = sorted({(path.parent.name, row["arguments"]) for path in CASES.glob(f"*/{name}")
                    for row in rows_of(path.read_text())})
    return found or [("", "")]


def expected(case, name, arguments):
    rows = [row for row in rows_of((CASES / case / name).read_text())
            if row["arguments"] == arguments]
    return rows, 1e-7 if "tight" in arguments or "any-policy" in arguments else 1e-9


@needs_cases
@pytest.mark.parametrize("case, arguments", cases("expected.csv"))
def test_reference_risks(safemap, case, arguments):
    rows, tolerance = expected(case, "expected.csv", arguments)
    safemap.folder = CASES / case
    risks = safemap.risks(arguments)
    assert [risks[int(row["time"]), row["state"]] for row in rows] == \
        pytest.approx([float(row["risk"]) for row in rows], abs=tolerance, rel=0)


@needs_cases
@pytest.mark.parametrize("case, arguments", cases("expected-start.csv"))
def test_reference_start_risks(safemap, case, arguments):
    (row,), tolerance = expected(case, "expected-start.csv", arguments)
    safemap.folder = CASES / case
    assert safemap.json(f"check {arguments}", (0, 1))["start_risk"] == \
        pytest.approx(float(row["start_risk"]), abs=tolerance, rel=0)


@needs_cases
def test_reference_untidy_log(safemap):
    safemap.folder = CASES / "untidy"
    assert rows_of(safemap.run("count model.yaml").stdout) == \
        rows_of((safemap.folder / "expected-count.csv").read_text())
    assert safemap.json("check model.yaml", 2)["doubts"] == ["dropped-steps"]


@needs_cases
def test_reference_sepsis_points_to_tight(safemap):
    assert "--bound tight" in safemap.run(f"check {CASES}/icu-sepsis/model.yaml", 1).stdout
