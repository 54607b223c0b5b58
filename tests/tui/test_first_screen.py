"""What a newcomer sees first, and the verdict in words."""

import re
import subprocess
import sys

import pytest
from program import ROOT

VALVE = "unsafe: x\ngoal: y\nhorizon: 1\ntransitions: {from: a, to: {x: %s, y: %s}}\n"


def test_safemap_alone_opens_the_fleet(app, safemap):
    risk = safemap.json("check --example fleet", 1)["start_risk"]
    app.open("")
    screen = app.sees("Pump fleet", "NOT PROVEN  Failure within 8 weeks has probability at most",
                      f"start risk {risk:.4f} > 0.2", "● observed 0.1273", "weeks left",
                      "temp <60, vibration <3", "New here?", ":learn", "safemap runs.csv")
    assert risk <= float(re.search(r"at most ([\d.]+)", screen)[1]) < risk + 0.01
    assert len(set(re.findall(r"/\S+ (\.\d\d)", screen))) >= 10
    app.finds(r"0 ─+\[━*●━*p━*\]─+ 0\.3")
    app.sees("Finite data adds", "d lowers δ")
    app.type("d")
    app.sees(" SAFE  Failure within 8 weeks")
    app.type("6")
    app.finds(r"60~75 [^$]* <3 +3~5 +5~7 +>=7[^$]*↑ temp, → vibration")
    app.type("1X")
    app.sees("Twenty states", "From any state", "at most 0.93", but_not="New here?")


def test_settings_without_a_file_are_for_the_papers_example(app):
    app.open("--start 1", until="Twenty states")


def test_the_fleet_keeps_its_log_and_its_result(plain):
    drawn = subprocess.check_output([sys.executable, ROOT / "data/draw_fleet.py"])
    assert drawn == (ROOT / "data/examples/fleet.csv").read_bytes()
    result = plain.json("check --example fleet", 1)
    assert result["start_risk"] == pytest.approx(0.2235, abs=5e-5)
    assert result["doubts"] == result["warnings"] == []


def test_the_sentence_never_rounds_towards_safety_or_past_the_threshold(app, safemap):
    safemap.write("m.yaml", VALVE % (0.2004, 0.7996) + "start: a\nfrom_start: true\n")
    app.open("m.yaml --threshold 0.5", until="SAFE  Failure within 1 step has probability at most "
             "0.21 ")
    for setting, shown in [("threshold 0.2005", "at most 0.2004 "),
                           ("threshold 0.2", "UNSAFE  Failure within 1 step has probability at "
                                             "least 0.2004 "),
                           ("delta 0.1", "NOT PROVEN  Failure within 1 step has probability at "
                                         "most 0.31"),
                           ("case best", "at least 0.1")]:
        app.command(f"set {setting}")
        app.sees(shown)


def test_a_limit_without_a_guarantee_is_not_stated_as_a_fact(app):
    app.open("--example paper --bound none", until="SAFE?")
    app.sees("seems")


def test_the_advice_names_the_real_cause(app, safemap):
    app.open("--example paper --delta 0.5", until="Drift alone takes the risk from 0.5000 to 1")
    assert "radius leaves" not in app.screen()
    assert "Drift alone" in safemap.json("check --example paper --delta 0.5", 1)["advice"]
    app.command("set delta 0.2")
    app.command("set threshold 0.9")
    app.sees("Finite data adds 0.0963", "press m for tight")
    app.command("set threshold 0.4")
    app.sees("Even without drift or margins the risk is 0.5000")


def test_a_heatmap_of_one_colour_offers_the_estimate(app, safemap):
    safemap.write("log.csv", "state,next_state\n" + "a,b\nb,a\na,x\nb,y\n")
    app.open("log.csv --unsafe x --goal y --horizon 2 --threshold 0.9",
             until="All limits are 1. O shows the estimate.")
    app.type("O")
    app.sees("pinned: the estimate", "0.5000 → 1")


def test_the_opposite_key_goes_back_through_the_same_values(app):
    app.open("--example paper --delta 0 --beta 0.03 --threshold 0.875")
    for up, symbol, values in [("D", "δ", ["0.000", "0.010", "0.020"]),
                               ("b", "β", ["0.030", "0.020", "0.010"]),
                               ("P", "p", ["0.875", "0.880", "0.890"])]:
        for key, value in zip(up * 2 + up.swapcase() * 2, values[1:] + values[1::-1]):
            app.type(key)
            app.sees(f"{symbol} {value}")


def test_mouse_reports_in_the_old_encoding_are_no_keys(app):
    def report(code, column, row):
        app.tmux("send-keys", "-H", "1b", "5b", "4d",
                 *(f"{number + 32:02x}" for number in (code, column, row)))
    app.open(size=(120, 24))
    for column in 81, 95, 110, 36:  # q, Delete, a byte beyond ASCII, D
        report(0, column, 24)
        report(3, column, 24)
    app.escape()
    app.type("\x1bOq")  # the keypad's 1
    x, y = app.where("4 Sweep")
    report(0, x + 1, y + 1)
    app.sees("δ 0.200", "Tab", but_not="over time")
    assert app.pid()
