"""The application questions a pass when the logs refute δ."""

import os
import random
import time

import pytest
from program import append

FLAGS = "--unsafe bad --goal good --horizon 2 --threshold 0.9"
HEADER = "state,next_state\n"
CALM = ("b,bad\n" + "b,good\n" * 9) * 500
ROUGH = "b,bad\nb,good\n" * 2500


def sees_in_the_notes(app, text):
    app.type("!")
    app.sees(text)
    app.escape()
    app.sees(but_not="Claim and notes")


def follow_a_calm_log(app, safemap):
    log = safemap.write("log.csv", HEADER + CALM)
    app.open(f"log.csv {FLAGS} --follow", until=" SAFE ")
    sees_in_the_notes(app, "No drift shows")
    return log


def test_a_pass_is_questioned_if_the_logs_refute_delta(app):
    app.open("--example wear", until="SAFE?")
    app.sees("drift of at least")
    app.open("--example wear --delta 0.2 --threshold 1")
    app.command("view drift")
    app.sees("within δ = 0.2", " SAFE ")


@pytest.mark.parametrize("threshold", ["", "--threshold 0.3"])
def test_a_limit_is_questioned_even_if_it_is_no_pass(app, safemap, threshold):
    safemap.write("log.csv", HEADER + CALM + ROUGH)
    app.open(f"log.csv --unsafe bad --goal good --horizon 2 --bound tight {threshold}",
             size=(100, 24))
    app.sees("seems to have probability at most", "drift of at least")


def test_drift_that_sets_in_later_stays_shown(app, safemap):
    log = follow_a_calm_log(app, safemap)
    append(log, ROUGH)
    app.sees(" SAFE? ", "drift of at least")
    os.replace(safemap.write("new", HEADER + CALM * 3 + "a,good\n" * 5000), log)
    app.sees("30.0k samples")
    app.command("view drift")
    app.sees(" SAFE? ", "b → ", "apart by at least 0.3", but_not="a → ")
    safemap.write("other.csv", HEADER + CALM)
    os.replace(safemap.folder / "other.csv", log)
    app.command("reload")
    app.sees(" SAFE ", "No drift shows", "5.0k samples")


@pytest.mark.parametrize("header", [HEADER, ""])
def test_rows_after_rotation_are_compared_with_those_before(app, safemap, header):
    log = follow_a_calm_log(app, safemap)
    os.replace(safemap.write("new", header + ROUGH), log)
    app.sees(" SAFE? ", "drift of at least 0.3")


def test_pooling_makes_a_pass_look_for_drift_again(app, safemap):
    safemap.write("log.csv", "time," + HEADER + CALM.replace("b,", "0,b,")
                  + ROUGH.replace("b,", "1,b,"))
    app.open(f"log.csv {FLAGS}", until=" SAFE ")
    sees_in_the_notes(app, "Drift could not be looked for")
    app.type("y")
    app.sees(" SAFE? ", "drift of at least")


def test_more_data_is_not_forecast_to_pass_what_is_shown_unsafe(app, safemap):
    """Calm episodes beside rough ones set the replayed runs apart from the pooled rows."""
    draw, rows = random.Random(1), ["episode,state,next_state\n"]
    for episode in range(6000):
        for _ in range(5):
            fails = draw.random() < (0.7 if episode % 2 else 0.005)
            rows.append(f"{episode},a,{'bad' if fails else 'a'}\n")
            if fails:
                break
    safemap.write("log.csv", "".join(rows))
    question = ("log.csv --unsafe bad --start a --from-start --horizon 5 --bound replay "
                "--dynamics stationary --threshold 0.52")
    assert safemap.json(f"limits {question}", (0, 1))["sample_factor"] > 1
    app.open(question, until=" UNSAFE ", size=(120, 30))
    app.sees("no δ passes", "solved")
    time.sleep(1)  # the forecast comes last
    assert "the data passes" not in app.screen()
