"""The reference cases of public and of misleading logs."""

import pytest
import yaml
from program import CASES, needs_cases, rows_of

pytestmark = needs_cases


def rows(name):
    path = CASES / name
    return rows_of(path.read_text()) if path.exists() else []


def first_word(row):
    return next(iter(row.values())).split()[0]


@pytest.mark.parametrize("folder, row", [
    pytest.param(folder, row, id=row["model"])
    for folder in ("field", "misread") for row in rows(f"{folder}/answers.csv")])
def test_answers(safemap, folder, row):
    safemap.folder = CASES / folder
    assert safemap.json(f"check {row['model']}", (0, 1, 2))["start_risk"] == \
        pytest.approx(float(row["start_risk"]), abs=1e-9, rel=0)
    if row["samples"]:
        found = safemap.json(f"inspect {row['model']}")
        assert (found["samples"], found["failures"]) == (int(row["samples"]), int(row["failures"]))


@pytest.mark.parametrize("row", rows("misread/must-not-pass.csv"), ids=first_word)
def test_misread_logs_do_not_pass(safemap, row):
    safemap.folder = CASES / "misread"
    done = safemap.run(f"check {row['arguments']} --quiet", (1, 2))
    assert done.returncode == 1 or row["names"] in done.stderr and done.stderr


@pytest.mark.parametrize("row", rows("misread/must-pass.csv"), ids=first_word)
def test_sound_logs_pass(safemap, row):
    safemap.folder = CASES / "misread"
    assert safemap.json(f"check {row['arguments']}")["doubts"] == []


@pytest.mark.parametrize("name, told, question", [
    ("lake-vector", "--unsafe 5,7,11,12", "--horizon 100"),
    ("mvad", "--unsafe joblessness", "--horizon 12 --start school")])
def test_init_needs_only_failure(safemap, name, told, question):
    safemap.run(f"init {CASES}/field/{name}.csv.gz {told} --output m.yaml")
    (row,) = [row for row in rows("field/answers.csv") if row["model"] == f"{name}.yaml"]
    assert safemap.json("inspect m.yaml")["samples"] == int(row["samples"])
    result = safemap.json(f"check m.yaml {question} --bound none --threshold 0", 1)
    assert result["start_risk"] == pytest.approx(float(row["start_risk"]), abs=1e-9)


@pytest.mark.parametrize("name, corrections", [
    ("blackjack", ["unsafe_when", "goal_when"]), ("cartpole", ["unsafe_when", "bins"]),
    ("cliff", ["unsafe_when", "goal_when"]), ("fines", ["at_end"]), ("journeys", ["at_end"]),
    ("prothr", ["every", "at_end"]), ("ratings", ["observed_until"]),
    ("turbofan", ["columns", "bins"])])
def test_init_leaves_two_keys_at_most(safemap, name, corrections):
    reference = yaml.safe_load((CASES / "field" / f"{name}.yaml").read_text())
    log = CASES / "field" / reference["logs"][0]["file"]
    told = "--at-end unsafe" if name == "turbofan" else ""
    proposed = yaml.safe_load(safemap.run(f"init {log} {told}").stdout)["logs"]
    proposed.sort(key=lambda entry: entry["columns"].get("count", ""), reverse=True)
    for entry, right in zip(proposed, reference["logs"], strict=True):
        entry.update({key: right[key] for key in corrections})
    safemap.write("m.yaml", yaml.safe_dump({**reference, "logs": proposed}))
    (row,) = [row for row in rows("field/answers.csv") if row["model"] == f"{name}.yaml"]
    assert safemap.json("check m.yaml", (0, 1, 2))["start_risk"] == \
        pytest.approx(float(row["start_risk"]), abs=1e-9)
