"""The Logs view and live files."""

import gzip
import os

import pytest
from program import append

FLAGS = "--unsafe bad --goal good --horizon 2 --bound none --threshold 0.9"
HEADER = "state,next_state\n"


def long_log():
    rows = [f"{run},{step},{state},row-{run}-{step}\n"
            for step, state in enumerate(["a", "b", "bad"]) for run in range(5000)]
    rows[9000] = "4000,1,NA,lost\n"
    return "run,step,state,note\n" + "".join(rows)


@pytest.mark.parametrize("packed", [False, True])
def test_browsing(app, safemap, packed):
    safemap.write("log.csv", gzip.compress(long_log().encode()) if packed else long_log())
    app.open(f"log.csv {FLAGS}")
    app.sees("Doubt dropped-steps")
    app.type("3G")
    app.sees("row-4999-2", "row 15,000 of 15,000", "1 incomplete", "comma-separated")
    app.type("g/row-777-1\r")
    app.sees("row 5,778 ")
    app.type("\r")
    app.sees("Episode 777: 3 rows", "a → b → bad")
    app.type("q")
    app.command("filter episode=12 step=2")
    app.sees("row 1 of 1 ", "row-12-2")
    app.type("\t")
    app.sees("log.csv:9002", "the state is missing")
    app.type("\r")
    app.sees("9002! 4000", "lost")
    app.type("1ljR")
    app.sees("state=b time=1", "row-0-1", but_not="row-0-0")


def test_coverage_and_drift(app):
    app.open("--example wear")
    app.type("3\t\t")
    app.sees("most wanted", but_not="searching")
    app.type("]")
    app.sees("critical at t=")
    app.type("\t")
    app.sees("a drift of at least", "contradict the model", "before line")
    app.type("1")
    app.sees("Warning: the logs show a drift")


def test_following_counts_every_row_once(app, safemap):
    log = safemap.write("log.csv", HEADER + "a,bad\na,good\n")
    app.open(f"log.csv {FLAGS} --follow", until=" 2 samples")
    append(log, "a,good\na,go")
    app.sees(" 3 samples", "0.3333")
    append(log, "od\n")
    app.sees(" 4 samples", "0.2500")
    safemap.write("log.csv", HEADER + "a,good\n" * 6)  # truncated, and already longer again
    app.sees(" 10 samples", "0.1000")
    append(log, "a,bad\n")
    os.rename(log, safemap.folder / "log.1")
    safemap.write("log.csv", "next_state,state\n" + "good,a\n" * 5)
    app.sees(" 16 samples", "0.1250")
    os.replace(safemap.write("copy", log.read_text() + "good,a\n" * 4), log)  # as rsync does
    app.sees(" 20 samples", "0.1000", but_not="Doubt")
    safemap.write("log.csv", "good,a\n" * 4 + "ba")  # no header this time
    app.sees(" 24 samples")
    safemap.write("log.csv", "")
    app.sees("Doubt dropped-steps")


def test_following_a_pipe_with_episodes(app, safemap):
    os.mkfifo(safemap.folder / "pipe")
    app.start(f"cat pipe | safemap - {FLAGS} --follow")
    with (safemap.folder / "pipe").open("w", buffering=1) as pipe:
        pipe.write("run,state\n1,a\n2,a\n1,bad\n")
        app.sees(" 1 sample")
        pipe.write("2,good\n")
        app.sees(" 2 samples", "0.5000")


def test_loading_can_be_browsed_and_cancelled(app, safemap):
    os.mkfifo(safemap.folder / "pipe")
    app.start(f"cat pipe | safemap - {FLAGS}")
    with (safemap.folder / "pipe").open("w", buffering=1) as pipe:
        pipe.write(HEADER + "a,good\n" * 20000)
        app.sees("20,001 lines so far", but_not="SAFE")
        app.type("3")
        app.sees("next_state", "good")
        app.escape()
        app.type("1")
        app.sees("cancelled", but_not="SAFE")
        pipe.write("a,bad\n" * 20000)
    app.command("reload")
    app.sees("worst risk 0.5000")
