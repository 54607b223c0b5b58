"""No way of losing a log's failures lets `check` pass in silence."""

import gzip

import pytest

CHECK = "check log.csv --unsafe bad --goal good --horizon 2 --bound none --threshold 0.1"
# One failure is seen, so that `no-failures` cannot come to the rescue.
STEPS = "time,state,action,next_state,count\n0,a,x,good,99\n1,a,x,good,99\n0,a,x,bad,1\n"
EPISODES = "run,step,state,action\n" + "".join(
    f"{run},{run % 2},a,x\n{run},{run % 2 + 1},{'good' if run else 'bad'},\n" for run in range(60))
ORDERED = "run,date,state\n" + "".join(
    f"{run},1,a\n{run},2,{'good' if run else 'bad'}\n" for run in range(60))
NOTED = "state,note,next_state\n" + "a,,good\n" * 50 + "a,,bad\n"


@pytest.mark.parametrize("log", [STEPS, EPISODES, ORDERED, NOTED])
def test_the_whole_logs_pass(safemap, log):
    safemap.write("log.csv", log)
    assert safemap.json(CHECK)["safe"] is True


LOSSES = {
    "no successor": STEPS + "0,a,x,,50\n",
    "NaN successor": STEPS + "0,a,x,NaN,50\n",
    "N/A successor": STEPS + "0,a,x,N/A,50\n",
    "no state": STEPS + "0,NA,x,bad,50\n",
    "no action": STEPS + "0,a,,bad,50\n",
    "no step": STEPS + ",a,x,bad,50\n",
    "no count": STEPS + "0,a,x,bad,\n",
    "short row": STEPS + "0,a,x\n",
    "long row": STEPS + "0,a,x,bad,50,on fire\n",
    "commented out": STEPS + "#0,a,x,bad,50\n",
    "negative step": STEPS + "-1,a,x,bad,50\n",
    "NUL": STEPS + "0,a,x,b\0ad,50\n",
    "gap": EPISODES + "x,0,a,x\nx,2,bad,\n",
    "missing state inside": EPISODES + "x,0,a,x\nx,1,,x\nx,2,good,\n",
    "missing last state": EPISODES + "x,0,a,x\nx,1,NA,\n",
    "missing action before the failure": EPISODES + "x,0,a,\nx,1,bad,\n",
    "failure without a step": EPISODES + "x,0,a,x\nx,,bad,\n",
    "failure without an episode": EPISODES + "x,0,a,x\n,1,bad,\n",
    "failure at a repeated step": EPISODES + "x,0,a,x\nx,1,good,\nx,1,bad,\n",
    "failure without a date": ORDERED + "x,1,a\nx,,bad\n",
    "failure with a mistyped date": ORDERED + "x,1,a\nx,soon,bad\n",
    "stray quotes": NOTED + 'a,"big,good\na,,bad\na,,bad\na,5",good\n',
    "stray quotes in the first row": NOTED.replace("\n", '\na,"big,bad\na,5",good\n', 1),
    "stray quotes on neighbours": NOTED + 'a,"big,bad\na,5",good\n',
}


@pytest.mark.parametrize("loss", LOSSES)
def test_lost_steps_raise_a_doubt(safemap, loss):
    safemap.write("log.csv", LOSSES[loss])
    safemap.run(CHECK, 2)
    result = safemap.json(f"{CHECK} --skip-bad-rows", 2)
    assert (result["safe"], result["doubts"]) == (False, ["dropped-steps"])
    assert safemap.json(f"{CHECK} --skip-bad-rows --accept dropped-steps")["safe"] is True


@pytest.mark.parametrize("log", [
    STEPS.replace("bad", "failed"), EPISODES.replace("0,1,bad,\n", ""),
    STEPS.replace(",1\n", ",0\n"), STEPS.replace("0,a,x,bad", "7,a,x,bad"),
    STEPS.replace("a,x,bad", "bad,x,a"),
], ids=["misspelt", "last state unlogged", "count of 0", "past the horizon", "columns swapped"])
def test_no_failures_is_a_doubt(safemap, log):
    safemap.write("log.csv", log)
    assert safemap.json(CHECK, (1, 2))["doubts"] == ["no-failures"]


@pytest.mark.parametrize("name", ["BAD", " bad\u00a0", "bda", "bad.", "None"])
def test_another_spelling_still_counts_against(safemap, name):
    safemap.write("log.csv", STEPS + f"0,a,x,{name},50\n")
    assert safemap.json(CHECK, 1)["worst"]["risk"] > 0.3


def test_an_episode_that_ends_in_another_file(safemap):
    safemap.write("log.csv", EPISODES + "x,0,a,x\n")
    safemap.write("more.csv", "run,step,state,action\nx,1,bad,\n")
    assert safemap.json(f"{CHECK} more.csv", 2)["doubts"] == ["dropped-steps"]


def test_damaged_compression(safemap):
    packed = gzip.compress((STEPS + "0,a,x,bad,50\n").encode())
    for damaged in packed[:-12], packed[:-5] + b"\xff" + packed[-4:], packed + b"0,a,x,bad,50\n":
        safemap.write("log.csv", damaged)
        safemap.refuses(f"{CHECK} --skip-bad-rows", "gzip")


def test_counting_warns_of_the_doubt_or_keeps_it(safemap):
    safemap.write("raw.csv", LOSSES["gap"])
    assert "--keep-lost" in safemap.run("count raw.csv --quiet --output log.csv").stderr
    safemap.run("count raw.csv --keep-lost --output log.csv")
    assert safemap.json(CHECK, 2)["doubts"] == ["dropped-steps"]
    assert safemap.json(CHECK.replace("check", "limits"))["max_delta"] is None


def test_what_loses_nothing_raises_no_doubt(safemap):
    safemap.write("log.csv", EPISODES + "0,2,NA,NA\nx,0,good,\nx,4,good,\n")
    assert safemap.json(CHECK)["doubts"] == []
    rows = safemap.json(CHECK.replace("check", "inspect"))["rows"]
    assert (rows["total"], rows["padding"], rows["leave_terminal"]) == (123, 1, 1)


@pytest.mark.parametrize("log, flags, warning", [
    (ORDERED + "x,1,bad\nx,1,a\n", "", "log.csv:122: warning: 1 episode starts with"),
    (ORDERED + "1e+05,1,a\n100000,2,bad\n", "", "1 episode starts with"),
    ("run,date,state\n" + "1,23:59,a\n1,00:01,bad\n2,1:00,a\n2,2:00,bad\n", "", "starts with"),
    (STEPS + "0,a,x,crash,50\n1,crash,x,crash,50\n", "--unsafe crsah", "did you mean 'crash'?"),
    (STEPS + "0,a,x,crash,50\n1,crash,x,crash,50\n", "", "never leave 'crash'"),
    ("state,next_state,times\na,good,1\na,bad,99\n", "", "--column 'count=times'"),
    ("a title\n" + STEPS, "", "1 line above the header was passed over"),
    ("state,next_state\n1,a,good\n2,a,bad\n", "", "R's row names"),
], ids=["tied newest first", "two spellings of an id", "over midnight", "one of two misspelt",
        "a failure not named", "counts under another header", "title", "row names"])
def test_what_looks_misread_gets_a_warning(safemap, log, flags, warning):
    safemap.write("log.csv", log)
    assert warning in safemap.run(f"{CHECK} {flags}", (0, 1)).stderr


def test_an_inferred_horizon_hides_no_lost_step(safemap):
    safemap.write("log.csv", "time,state,next_state,count\n0,a,a,99\n0,a,bad,1\n1,a,,99\n")
    flags = "check log.csv --unsafe bad --bound none --threshold 0.1"
    assert safemap.json(flags, 2)["doubts"] == ["dropped-steps"]
    safemap.run(f"{flags} --horizon 1")


def test_an_empty_line_in_one_column_is_a_missing_state(safemap):
    safemap.write("log.csv", "state\n" + "a\n" * 50 + "\na\nbad\n\n")
    assert safemap.json(f"{CHECK} --column episode=none", 2)["doubts"] == ["dropped-steps"]


def test_a_role_switched_off_for_one_log_is_not_off_for_its_counts(safemap):
    safemap.write("m.yaml", "logs: {file: raw.csv, columns: {count: none}}")
    safemap.write("raw.csv", "state,next_state,n\n" + "a,bad,7\n" * 3)
    safemap.run("count m.yaml --output counts.csv")
    assert safemap.counts("m.yaml counts.csv") == {("a", "bad"): 3}
