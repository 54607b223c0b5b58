"""Evidence on δ: a pass that the logs refute never goes without a word."""

import json
import math
import random
import re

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
        assert "No drift shows" in safemap.shell(f"safemap check {piped} {PASSING}").stdout
    safemap.write("log.csv", "time,state,next_state,count\n" + "0,a,bad,1\n0,a,good,9\n" * 9)
    found = json.loads(safemap.shell(
        f"safemap check - {PASSING} --dynamics stationary --format json <log.csv").stdout)
    assert found["drift_exceeds_delta"] is None and "a pipe" in found["drift_note"]


@pytest.mark.parametrize("flags", ["--bound none", "--bound tight --policy safest"])
def test_a_pass_without_a_guarantee_is_marked(safemap, flags):
    assert safemap.run(f"check --example paper {flags}").stdout.startswith("SAFE? ")
    assert ">SAFE? " in safemap.run(f"export --as svg --example paper {flags}").stdout


def drawn(draw, rows, failing):
    return "".join(f"{draw.choice('ab')},{'bad' if draw.random() < failing else 'good'}\n"
                   for _ in range(rows))


@pytest.mark.parametrize("earlier", [6000, 150000])
def test_a_recent_change_is_not_blurred_by_the_rows_before_it(safemap, earlier):
    draw = random.Random(1)
    safemap.write("log.csv", HEADER + drawn(draw, 6000, 0.05) * (earlier // 6000)
                  + drawn(draw, 300, 0.95))
    found = safemap.json(f"inspect log.csv {FLAGS} --delta 0.2 --threads 1")
    assert 0.55 < found["least_drift"] < 0.9 and len(found["drift"]) == 2
    assert earlier - 300 < int(re.search(r"from line (\d+)", found["drift"][0]["text"])[1])
    assert safemap.json(f"inspect log.csv {FLAGS} --threads 4")["drift"] == found["drift"]
    check = f"check {PASSING} --delta 0.2 --format json"
    for command in f"safemap {check} log.csv", f"gzip -1 <log.csv | safemap {check} -":
        assert json.loads(safemap.shell(command).stdout)["least_drift"] == found["least_drift"]


@pytest.mark.parametrize("files, name", [(2, "in 01.csv from line"), (40, "in 39.csv from line")])
def test_a_recent_change_shows_in_the_last_of_several_files(safemap, files, name):
    draw = random.Random(1)
    for file in range(files):
        safemap.write(f"{file:02}.csv", HEADER + drawn(draw, 3000, 0.05)
                      + drawn(draw, 300 * (file == files - 1), 0.95))
    found = safemap.json(f"inspect '*.csv' {FLAGS}")
    assert 0.5 < found["least_drift"] < 0.9 and name in found["drift"][0]["text"]


def test_sorted_files_and_totals_have_no_recent_rows(safemap):
    for name in "12":
        safemap.write(f"sorted{name}.csv", HEADER + "".join(
            f"{state},{end}\n" * 500 for state in "abc" for end in ["bad", "good"]))
        safemap.write(f"totals{name}.csv", "state,next_state,count\n" + "".join(
            f"s{state},{end},5000\n" for state in range(7) for end in ["bad", "good", "s0"]) * 3)
    for logs in "sorted1.csv sorted2.csv", "totals1.csv totals2.csv":
        assert safemap.json(f"inspect {logs} {FLAGS}")["least_drift"] == 0


def fleet(units, times, failing):
    """Interleaved episodes that go on after a failure. `failing` gives the chance at a time."""
    draw = random.Random(1)
    return "episode,timestamp,state\n" + "".join(
        f"{unit},{1000 + time},{'bad' if draw.random() < failing(time) else 'up'}\n"
        for time in range(times) for unit in range(units))


def test_a_recent_change_shows_in_interleaved_episodes(safemap):
    safemap.write("log.csv", fleet(400, 200, lambda time: 0.6 if time >= 197 else 0.02))
    assert 0.35 < safemap.json("inspect log.csv --unsafe bad --horizon 2")["least_drift"] < 0.6


def test_steps_that_the_end_of_the_log_cut_short_are_no_recent_change(safemap):
    """Of those only the failures are counted."""
    safemap.write("log.csv", fleet(1000, 48, lambda time: 0.02))
    assert safemap.json("inspect log.csv --unsafe bad --horizon 2 --every 5")["least_drift"] == 0


def test_logs_without_drift_raise_no_more_alarms_than_beta_allows(safemap):
    draw = random.Random(1)
    alarms = 0
    for _ in range(60):
        safemap.write("log.csv", HEADER + drawn(draw, 4000, 0.5))
        alarms += safemap.json(f"inspect log.csv {FLAGS} --beta 0.1")["least_drift"] > 0
    assert alarms <= 6


@pytest.mark.parametrize("shape, rows", [("transitions", 80_000), ("episodes", 80_001),
                                         ("paths", 5_001), ("gzip", 80_000),
                                         ("returns", 80_000)])
def test_a_long_log_is_cut_exactly_in_half(safemap, shape, rows):
    """State a has rows only near the middle, so a cut a little earlier would show nothing."""
    def step(row):
        if abs(row - rows // 2) > 200:
            return "b", "good"
        return "a", "bad" if row > rows // 2 and row % 2 else "good"

    header, form = {"episodes": ("episode,state\n", "{0},{1}\n{0},{2}\n"),
                    "paths": ("path\n", "{1}>{2}\n")}.get(shape, (HEADER, "{1},{2}\n"))
    text = header + "".join(form.format(row, *step(row)) for row in range(rows))
    safemap.write("log.csv", text.replace("\n", "\r") if shape == "returns" else text)
    log = "log.csv --shape paths" if shape == "paths" else "log.csv"
    if shape == "gzip":
        safemap.shell("gzip log.csv")
        log = "log.csv.gz"
    assert safemap.json(f"check {log} {PASSING} --strict", 2)["least_drift"] > 0.25
    if shape == "transitions":
        piped = safemap.shell(f"cat log.csv | safemap inspect - {FLAGS}")
        assert "before line 40002" in piped.stdout


def test_the_cuts_share_beta(safemap):
    """The last 32 rows all fail, and no others do: both limits then have a closed form."""
    safemap.write("log.csv", HEADER + "a,good\n" * 992 + "a,bad\n" * 32)
    states, cuts, beta = 3, 7, 0.05
    budget = math.log(16 * 2 * cuts * states / beta)
    least = math.exp(-budget / 32) - (1 - math.exp(-budget / 992))
    assert safemap.json(f"inspect log.csv {FLAGS} --beta {beta}")["least_drift"] == \
        pytest.approx(least, abs=1e-6)
