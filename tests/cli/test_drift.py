"""Evidence on δ: a pass that the logs refute never goes without a word."""

import json
import random

import pytest

FLAGS = "--unsafe bad --goal good --horizon 2"
PASSING = f"{FLAGS} --threshold 0.9 --bound tight"
HEADER = "state,next_state\n"
CALM = "a,bad\n" + "a,good\n" * 9
ROUGH = "a,bad\na,good\n" * 5


def test_inspect_finds_drift_and_only_drift(safemap):
    safemap.run("simulate --example tiny --episodes 30000 --output calm.csv")
    safemap.run("simulate --example tiny --episodes 30000 --drift 0.3 --output drift.csv")
    calm = safemap.json("inspect --example tiny calm.csv --delta 0")
    assert (calm["least_drift"], calm["contradictions"]) == (0, [])
    for logs in "drift.csv", "calm.csv drift.csv":
        found = safemap.json(f"inspect --example tiny {logs} --delta 0.01")
        assert 0.01 < found["least_drift"] <= 0.3 and found["drift_exceeds_delta"]
        assert found["contradictions"][0]["state"] == "flying"
    assert "Warning" in safemap.shell("safemap inspect - <drift.csv").stdout


@pytest.mark.parametrize("states, actions", [("abc", ["x"]), ("abc", ["x", "y"]), ("ab", ["x"])])
def test_a_sorted_log_is_no_evidence_of_drift(safemap, states, actions):
    rows = "".join(f"{state},{action},{end}\n" * 500
                   for state in states for action in actions for end in ["bad", "good"])
    safemap.write("log.csv", "state,action,next_state\n" + rows)
    found = safemap.json(f"inspect log.csv {FLAGS}")
    assert (found["least_drift"], found["drift_exceeds_delta"]) == (None, None)
    assert "as when it is sorted" in found["drift_note"]


def test_logs_with_no_row_in_common_are_not_called_free_of_drift(safemap):
    safemap.write("a.csv", HEADER + CALM)
    safemap.write("b.csv", HEADER + CALM.replace("a,", "b,"))
    safemap.write("both.csv", HEADER + CALM + CALM.replace("a,", "b,"))
    for logs in "a.csv b.csv", "both.csv":
        assert safemap.json(f"inspect {logs} {FLAGS}")["least_drift"] is None


def test_drift_shows_in_a_log_of_one_state_and_action(safemap):
    rows = (CALM * 500 + ROUGH * 500).replace("a,", "a,go,")
    safemap.write("log.csv", "state,action,next_state\n" + rows)
    assert safemap.json(f"inspect log.csv {FLAGS}")["drift_exceeds_delta"]


@pytest.mark.parametrize("command", ["inspect", "check", "check --dynamics stationary"])
def test_shuffled_totals_are_no_evidence_of_drift(safemap, command):
    rows = [f"{step},s{state},{end},5000\n"
            for step in (0, 1) for state in range(20) for end in ["bad", "good"]]
    random.Random(1).shuffle(rows)
    safemap.write("log.csv", "time,state,next_state,count\n" + "".join(rows + rows[:1]))
    assert safemap.json(f"{command} log.csv {PASSING}")["least_drift"] is None
    assert "only totals" in safemap.run(f"{command} log.csv {PASSING}").stdout


def test_drift_shows_between_batches_of_totals(safemap):
    safemap.write("log.csv", "state,next_state,count\n" + "a,bad,100\na,good,900\n" * 3
                  + "a,bad,500\na,good,500\n" * 3)
    assert 0.3 < safemap.json(f"check log.csv {PASSING}")["least_drift"] < 0.4


@pytest.mark.parametrize("logs", ["both.csv", "calm.csv rough.csv"])
def test_check_and_the_picture_question_a_refuted_pass(safemap, logs):
    for name, rows in ("calm", CALM * 500), ("rough", ROUGH * 500), \
            ("both", CALM * 500 + ROUGH * 500):
        safemap.write(f"{name}.csv", HEADER + rows)
    told = safemap.run(f"check {logs} {PASSING} --delta 0.1 --quiet")
    assert told.stdout.startswith("SAFE? ") and "more than δ = 0.1" in told.stderr
    found = safemap.json(f"check {logs} {PASSING} --delta 0.1")
    assert 0.3 < found["least_drift"] < 0.4 and found["drift_exceeds_delta"]
    picture = safemap.run(f"export --as svg {logs} {PASSING} --delta 0.1").stdout
    assert ">SAFE? " in picture and "show a drift of at least 0.3" in picture

    covered = safemap.run(f"check {logs} {PASSING} --delta 0.4 --quiet")
    assert covered.stdout.startswith("SAFE: ") and covered.stderr == ""
    assert "within δ = 0.4" in covered.stdout


def test_the_evidence_does_not_depend_on_the_threads(safemap):
    safemap.write("log.csv", HEADER + CALM * 15000 + ROUGH * 15001)
    alone, shared = (safemap.json(f"inspect log.csv {FLAGS} --threads {count}") for count in (1, 4))
    assert alone["drift"] == shared["drift"] and 0.38 < alone["least_drift"] < 0.4


def test_check_says_whether_it_looked_for_drift(safemap):
    safemap.write("log.csv", HEADER + CALM * 1000)
    assert safemap.json(f"check log.csv {PASSING}")["least_drift"] == 0
    assert safemap.json(f"check log.csv {FLAGS} --threshold 0", 1)["least_drift"] is None
    for piped in "- <log.csv", "<(cat log.csv)":
        told = safemap.shell(f"safemap check {piped} {PASSING}")
        assert "a pipe is read only once" in told.stdout
    found = json.loads(safemap.shell(f"safemap check - {PASSING} --format json <log.csv").stdout)
    assert found["drift_exceeds_delta"] is None and "a pipe" in found["drift_note"]


@pytest.mark.parametrize("flags", ["--bound none", "--bound tight --policy safest"])
def test_a_pass_without_a_guarantee_is_marked(safemap, flags):
    assert safemap.run(f"check --example paper {flags}").stdout.startswith("SAFE? ")
    assert ">SAFE? " in safemap.run(f"export --as svg --example paper {flags}").stdout
