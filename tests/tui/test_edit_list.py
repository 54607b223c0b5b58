"""The list of the policy's edits, their marks, and how they are saved."""

import re

import pytest
from program import CASES, ROOT, needs_cases

MODEL = ("unsafe: bad\ngoal: good\nhorizon: 3\nthreshold: 0.9\npolicy: p.csv\ntransitions:\n"
         "- {from: [a, b], action: x, to: bad}\n- {from: [a, b], action: y, to: good}\n")


@pytest.fixture(autouse=True)
def model(safemap):
    safemap.write("m.yaml", MODEL)
    safemap.write("p.csv", "state,action,probability\na,x,0.5\na,y,0.5\nb,x,0.4\nb,y,0.6\n")


def edit_twice(app):
    app.open("m.yaml")
    app.type("2l+++j ")
    app.command("prob x 1/8")


def save(app, name=""):
    app.command(f"w {name}")
    app.sees("Saved")


def next_advice(app, last):
    found = app.finds(rf"start risk\n.*│ ?(?!{re.escape(last) or '$'})(in .*? take \d+) +(\S+)")
    return found[1], found[2]


def test_edits_are_listed_and_reverted_one_by_one(app, safemap):
    edit_twice(app)
    app.command("edits")
    app.sees("2 edits")
    app.finds(r"b at every step +y 0.6, x 0.4 +y 0.875, x 0.125\n"
              r" a at t=1 +x 0.5, y 0.5 +x 0.65, y 0.35")
    app.type("jR")
    app.sees("Reverted the edit of a at t=1", "1 edit,")
    save(app, "one.yaml")
    assert safemap.risks("one.yaml") == \
        {(time, state): risk for time in range(3) for state, risk in (("a", 0.5), ("b", 0.125))}
    app.type("R")
    app.sees("The policy has no edits")
    app.type("uuj\r")
    app.sees("a at t=1", "x      0.65", "* changed")
    app.type("ERR")
    app.type("q")
    app.sees("exit 0.")


def test_edited_cells_are_marked_without_colour(app):
    edit_twice(app)
    app.finds(r"a\* +0?\.50* +0?\.650*\* +0?\.50* ")
    app.type("1")
    app.finds(r"b\*( +0?\.1\d*\*){3}")
    app.sees("* edited")
    app.type("uuuu")
    app.sees("solved", but_not="*")
    app.open("m.yaml --horizon 500", size=(120, 24))
    app.command("goto 499 b")
    app.command("prob x 1/8")
    app.finds(r"\n +b\* +\*")
    assert app.screen().count("*") == 3  # the name, the patch and the legend


def test_a_suggestion_moves_the_scope_to_what_it_edits(app, safemap):
    safemap.write("m.yaml", MODEL + "start: b\nat_horizon: safe\n")
    app.open("m.yaml")
    app.type("2   ")
    app.sees("[all]", "in b take y")
    app.type("vA")
    app.sees("[state]", "b at t=0", "Applied: in b take y, at every step")
    save(app, "s.yaml")
    assert {cell for cell, risk in safemap.risks("s.yaml").items() if risk == 0} == \
        {(time, "b") for time in range(3)}


def test_rounds_of_saving_keep_only_the_edits_in_force(app, safemap):
    saved = safemap.folder / "s.yaml"
    edit_twice(app)
    save(app, "s.yaml")
    assert saved.read_text().endswith(
        "tuned: true\npolicy_edits:\n- {state: a, time: 1, do: {x: 0.65, y: 0.35}}\n"
        "- {state: b, do: {x: 0.125, y: 0.875}}\n")
    app.open("s.yaml")
    app.type("2jS")
    save(app)
    risks = safemap.risks("s.yaml")
    assert [risks[time, "b"] for time in range(3)] == [0, 0.125, 0.125]
    assert safemap.risks("s.yaml --horizon 5")[4, "b"] == 0.125
    app.open("s.yaml")
    app.command("edits")
    app.sees("3 edits", "b from t=1", "from the model file")
    app.type("GR")
    save(app, "child.yaml")
    assert safemap.risks("child.yaml") == {**risks, (1, "a"): 0.5}
    app.type("RR")
    save(app, "s.yaml")
    assert safemap.risks("s.yaml") == safemap.risks("m.yaml")


def test_saved_edits_lapse_with_the_policy_that_they_edit(safemap):
    safemap.write("s.yaml", "extends: m.yaml\ntuned: true\npolicy_edits: {state: a, do: y}\n")
    safemap.write("other.yaml", "extends: s.yaml\npolicy: uniform\n")
    assert safemap.risks("s.yaml")[0, "a"] == 0
    assert safemap.json("check s.yaml")["policy"] == "p.csv, edited"
    assert safemap.risks("other.yaml")[0, "a"] == 0.5
    assert safemap.risks("s.yaml --policy uniform")[0, "a"] == 0.5
    safemap.write("s.yaml", "extends: m.yaml\npolicy_edits: [{time: last, do: y}]\n")
    safemap.refuses("check s.yaml", "s.yaml:2", "`last`")


def test_saved_edits_of_format_1_still_open(safemap):
    safemap.write("whole.yaml", "extends: built-in:examples/paper.yaml\ndelta: 0.1\npolicy:\n"
                  "- {do: {aH: 0.4, aU: 0.3, aE: 0.3}}\n- {time: 9, do: {aU: 0.75, aE: 0.25}}\n"
                  "- {state: 2, do: safest}\n")
    assert safemap.risks(f"{ROOT}/tests/released/1/edits.yaml") == safemap.risks("whole.yaml")


@needs_cases
def test_two_suggestions_on_a_large_model_save_a_few_lines(app, safemap):
    app.open(f"{CASES}/icu-sepsis/model.yaml --source model --horizon 5")
    app.type("2")
    applied = ""
    for _ in range(2):
        applied, risk = next_advice(app, applied)
        app.type("A")
        app.sees(f"Applied: {applied}")
    save(app, "s.yaml")
    lines = (safemap.folder / "s.yaml").read_text().splitlines()
    assert len(lines) < 20 and lines[-3] == "policy_edits:"
    assert f"{safemap.json('check s.yaml', (0, 1))['start_risk']:.4f}" == risk
