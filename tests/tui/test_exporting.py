""":export, which runs in the background."""

import os
import re
import signal

import pytest
from report_page import ReportPage

# Quick to solve, and slow to export in any form: four million cells that never settle.
SLOW = ("states: 0..2001\nunsafe: 2000\ngoal: 2001\nhorizon: 2000\nthreshold: 0.9\n"
        "actions: 1..20\ntransitions:\n- {from: 0..1998, action: 1..20, to: 1984..1999}\n"
        "- {from: 1999, action: 1..20, to: 1984..2001}")


def files(safemap):
    return sorted(path.name for path in safemap.folder.iterdir() if path.is_file())


def test_keys_answer_during_any_export_and_escape_leaves_nothing(app, safemap):
    safemap.write("m.yaml", SLOW)
    old = safemap.write("out", "older")
    app.open("m.yaml")
    for kind in "policy", "worst-case", "drn", "prism", "html":
        app.command(f"export {kind} out")
        app.finds(r"Exporting out: [^s].* \d+% +Esc cancels")
        app.command("export svg other.svg")
        app.sees("out is still being exported")
        app.escape()
        app.sees("called off", but_not="Exporting")
        assert files(safemap) == ["m.yaml", "out"] and old.read_text() == "older"


@pytest.mark.parametrize("ending", ["q", "signal"])
def test_an_export_that_is_dropped_says_so(app, safemap, ending):
    safemap.write("m.yaml", SLOW)
    app.open("m.yaml")
    app.type(":export drn out\rq")
    app.sees("Exporting out: writing", "Then quits")
    if ending == "q":
        app.type("q")
    else:
        os.kill(app.pid(), signal.SIGTERM)
    app.sees("safemap: The export of out was called off", "exit ")
    assert files(safemap) == ["m.yaml"]


def test_an_export_is_of_the_question_asked_and_quitting_waits_for_it(app, safemap):
    app.open("--example wear")
    app.type("ss:export html app.html\rDDDq")
    app.sees("Exported app.html", "exit 0.")
    safemap.run("export --example wear --sort name --as html --output cli.html")
    page = ReportPage(safemap.folder / "app.html")
    assert page.undated() == ReportPage(safemap.folder / "cli.html").undated()
    assert page.text("verdict") == "SAFE?"


def test_a_picture_waits_for_the_look_for_drift(app, safemap):
    app.open("--example wear --threshold 0.1")
    app.type(":set threshold 0.5\r:export svg out.svg\r")
    app.sees("Exported")
    assert "SAFE? worst" in (safemap.folder / "out.svg").read_text()


def test_an_export_that_fails_says_why(app):
    app.open("--example tiny")
    app.type(":export html no/folder.html\r")
    app.sees("cannot write")


@pytest.mark.parametrize("model", ["--example paper --bound tight",
                                   "paper.csv --unsafe 11,12 --goal 13..20 --bound tight"])
def test_the_command_of_a_report_brings_unsaved_edits_along(app, safemap, model):
    safemap.run("count --example paper --output paper.csv")
    app.open(f"{model} --threshold 0.9")
    app.type("2   \t--")
    app.sees("edited", "solved")
    app.command("export html app.html")
    app.sees("Exported")
    page = ReportPage(safemap.folder / "app.html")
    assert page.text("verdict") == "SAFE?" and "was edited" in page.text("again")
    safemap.shell(page.text("command"))
    again = ReportPage(safemap.folder / "report-again.html")
    for part in "verdict", "sentence", "states", "drift", "data":
        assert again.text(part) == page.text(part)
    assert sorted(again.rows("heatmap")) == sorted(page.rows("heatmap"))


def test_the_command_keeps_a_horizon_that_pooling_hides(app, safemap):
    safemap.run("count --example tiny --output tiny.csv")
    safemap.write("m.yaml", "unsafe: crashed\ngoal: landed\nthreshold: 0.9\nlogs: tiny.csv")
    app.open("m.yaml")
    app.type("ys:export html app.html\r")
    app.sees("Exported")
    page = ReportPage(safemap.folder / "app.html")
    assert re.search(r"--horizon 3\b", page.text("command"))
    safemap.shell(page.text("command"))
    assert ReportPage(safemap.folder / "report-again.html").undated() == page.undated()
