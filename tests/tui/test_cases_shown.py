"""The best case, the riskiest policy and the unbounded horizon in the application."""

from pytest import approx

MODEL = """
states: [here, bad, good]
unsafe: bad
goal: good
horizon: unbounded
threshold: 0.3
transitions:
- {from: here, action: calm, to: {bad: [0.1, 0.2], here: 0.5, good: [0.3, 0.4]}}
- {from: here, action: bold, to: {bad: [0.5, 0.6], good: [0.4, 0.5]}}
policy: safest
"""


def test_the_best_case_is_never_shown_as_safe(app, safemap):
    safemap.write("m.yaml", MODEL)
    app.open("m.yaml")
    app.sees("NOT PROVEN", "0.4000")
    app.type("W")
    app.sees("BEST CASE", "at least 0.2000", but_not="SAFE")
    app.type("W")
    app.command("set policy riskiest")
    app.sees(" UNSAFE ", "0.6000")


def test_an_edit_without_a_horizon_holds_at_every_step_and_is_saved(app, safemap):
    safemap.write("m.yaml", MODEL)
    app.open("m.yaml")
    app.sees("T ∞", "T 1,2,4…1024")
    app.type("eX")
    app.sees("worst risk 0.6000", "edited")
    app.command("w saved.yaml")
    app.sees("saved.yaml")
    assert safemap.risks("saved.yaml") == {(0, "here"): approx(0.6)}
    assert safemap.risks("saved.yaml --horizon 3")[2, "here"] == approx(0.6)
    app.type("u")
    app.sees("worst risk 0.4000")
