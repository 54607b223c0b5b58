"""Sweeps, comparisons, the step mode, the map and the lesson."""

import shutil

from program import ROOT


def test_a_sweep_and_adopting_its_value(app, safemap):
    app.open("--example paper")
    app.type("4")
    screen = app.sees("threshold", "now", "0.9296", but_not="refining")
    assert any("\u2801" <= glyph <= "\u28ff" for glyph in screen)
    app.type("hhhhh")
    risk = safemap.json("check --example paper --delta 0.15 --bound tight")["worst"]["risk"]
    app.finds(rf"δ 0.15\n[^$]*tight +{risk:.4f}")
    app.type("\r")
    app.sees("δ 0.150")
    app.type("\t\t\tl\r")
    app.sees("cannot be adopted", "δ 0.150")
    app.type("\t")
    app.sees("200 simulated logs")
    app.finds(r"tight +0.0% [^$]*none +100.0%!")


def test_curves_that_coincide_both_show(app):
    app.open("--example tiny --source model", before="LC_ALL=C")
    app.type("4")
    screen = app.sees("worst", "cell", but_not="refining")
    assert screen.count("W") > 8 and screen.count("C") > 8


def test_facts_that_find_no_room_move_down_whole(app):
    app.open("--example paper --threshold 0.8 --at-horizon unsafe --start 1 --bound tight")
    app.sees("living at T fails", "max δ 0.179", "more data won't pass", "start 0.83", "samples")


def test_comparing(app):
    app.open("--example paper")
    app.type("cDD")
    app.sees("pinned", "now", "0.9296 → 0.9630 (+0.0333) crossed p")
    app.type("c")
    app.sees("change", "▲▼ crossed p", "+.033▲")
    app.type("c")
    app.sees("observed", but_not="pinned")


def test_sorting_searching_and_the_path(app):
    app.open("--example wear --source model --delta 0")
    app.type("s")
    app.sees("sorted by risk", "critical at t=0")
    app.type("/use\r")
    app.sees("used at t=0")
    app.type("F")
    app.sees("used → worn → critical", "→ broken", "worn at t=1")
    app.type("\r")
    app.sees("Likeliest path", "still living at the horizon")


def test_an_overview_shows_the_worst_of_each_patch(app, safemap):
    safemap.write("m.yaml", "states: 0..3001\nunsafe: 3000\ngoal: 3001\nhorizon: 300\n"
                  "threshold: 0.5\ntransitions: [{to: 3001}, {from: 1234, time: 177, to: 3000}]")
    app.open("m.yaml")
    app.sees("max/", but_not="··")
    assert "".join(line[:46] for line in app.screen().splitlines()[5:-2]).count("!") == 1


def test_the_step_mode(app):
    app.open("--example tiny")
    app.type("5  ")
    app.sees("S(1, flying)", "0.2×1 + 0.5×0.2 + 0.3×0 = 0.3000", "least at λ=1", "flying    ·")


def test_the_map_and_choosing_an_example(app):
    app.open("--example paper")
    app.type("xjj\r")
    app.sees("Cliff walk")
    app.type("6")
    app.sees("goal", "↑", "→", "d1: risk 0.1792")
    app.type(" ")
    app.finds(r"t=[1-9].*playing")
    app.command("export svg map.svg")
    app.sees("Exported")
    assert "Cliff walk" in (app.program.folder / "map.svg").read_text()


def test_the_lesson_can_be_finished(app):
    app.open("learn")
    for step, keys in enumerate(["ll", "   ", "D" * 10, "DDD", "b" * 5, "mmm", "\t" * 4, "m",
                                 "   \t---", "m", " \t++++++:certify\r", "DD"], 1):
        app.sees(f"Lesson {step}/12", "▸ ", "solved", but_not="Done")
        app.type(keys)
        app.sees("Done", "✓", but_not="…")
        if "certify" in keys:
            app.sees("SAFE: worst risk", "now spent")
            app.escape()
        app.type(">")
    app.sees("12 of 12 tasks done")
    app.type("q")
    app.sees("exit 0.")


def test_a_teachers_lesson(app, safemap):
    shutil.copytree(ROOT / "tests/released/1", safemap.folder / "class")
    app.open("learn class/lesson.yaml")
    app.sees("Lesson 1/1", "δ is 0.05")
    app.type("D")
    app.sees("Done")
    safemap.write("bad.yaml", "steps:\n- {model: tiny, text: x, until: {delt: 1}}")
    safemap.refuses("learn bad.yaml", "bad.yaml:2", "did you mean 'delta'?")
