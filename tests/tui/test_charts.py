"""Charts say what they plot, and their labels are true of their rows."""

import re

import pytest


def axis_of(screen):
    """The labelled rows' values, by line."""
    return {y: float(found[1]) for y, line in enumerate(screen.splitlines())
            if (found := re.search(r"(\d[\d.e-]*)┤", line)) and "threshold" not in line}


def value_at(axis, y):
    top, bottom = min(axis), max(axis)
    return axis[bottom] + (axis[top] - axis[bottom]) * (bottom - y) / (bottom - top)


def test_the_sweep_plots_what_the_verdict_judges(app, safemap):
    risks = safemap.json("check --example wear")
    app.open("--example wear --from-start")
    app.type("4")
    app.sees("judged: start risk", "plotted: start risk", but_not="refining")
    app.finds(rf"T tight +{risks['start_risk']:.4f}")
    app.type("c")
    app.sees("judged: start risk", "plotted: worst risk")
    app.type("cccf")
    app.sees("judged: worst risk", "plotted: worst risk")
    app.finds(rf"T tight +{risks['worst']['risk']:.4f}")


@pytest.mark.parametrize("height", [17, 20, 24, 31])
def test_labels_are_true_of_their_rows(app, safemap, height):
    safemap.write("m.yaml", "states: [up, down, done]\nunsafe: down\ngoal: done\nhorizon: 1\n"
                  "threshold: 0.00083\ntransitions: [{to: {down: 0.00031, done: 0.99969}}]")
    app.open("m.yaml", size=(80, height))
    app.type("4\t\t")
    screen = app.sees("┤", "now", "horizon 1", but_not="refining")
    axis = axis_of(screen)
    assert len(axis) > 1 and all(axis[y] == pytest.approx(value_at(axis, y)) for y in axis)
    assert "0.00083┤" in screen
    y = next(y for y, line in enumerate(screen.splitlines()) if re.search("[⠁-⣿]{9}", line))
    assert abs(value_at(axis, y) - 0.00031) <= (value_at(axis, 0) - value_at(axis, 1)) / 2


def test_the_duals_mark_is_on_the_row_of_the_risk(app):
    app.open("--example tiny")
    app.type("5   ")
    assert re.search(r" 0\.35┤.*●", app.sees("= 0.3500", "least at"))


def test_a_label_under_a_chart_is_whole_or_absent(app):
    app.open("--example tiny --delta 0.96")
    app.type("4")
    lines = app.sees("now", but_not="refining").splitlines()
    labels = lines[next(y for y, line in enumerate(lines) if "└" in line) + 1]
    assert labels.split("│")[0].split() == ["0", "now", "0.96"]


def test_the_lesson_explains_the_dual_first_and_shows_an_estimate_that_fails(app, safemap):
    app.open("learn")
    app.type(">   ")
    screen = app.sees("Lesson 2/12", "= 0.1750")
    assert "dual" not in screen and "λ" not in screen and "ρ" not in screen
    app.type(">")
    app.sees("Lesson 3/12", "dual", but_not="least at")
    app.type(">>>")
    truth = safemap.json("check --example tiny --delta 0")["worst"]["risk"]
    app.sees("Lesson 6/12", f"{truth:.4f}", "Thirty flights", "solved")
    app.type("mmm")
    app.sees("The estimate, 0.1043,", "SAFE?")
