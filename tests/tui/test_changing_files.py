"""Files that change under the application, and what it then shows and saves."""

import os
import re

from program import append

FLAGS = "--unsafe bad --goal good --horizon 2"
HEADER = "state,next_state\n"
MODEL = "unsafe: bad\ngoal: good\nhorizon: 2\nbound: none\nthreshold: 0.9\nlogs: log.csv\n"
CHOICE = ("states: [a, b, bad, good]\nunsafe: bad\ngoal: good\nhorizon: 1\ndelta: 0\n"
          "transitions:\n- {from: a, action: x, to: {bad: 0.2, good: 0.8}}\n"
          "- {from: a, action: y, to: {bad: 0.6, good: 0.4}}\n"
          "- {from: b, action: x, to: {bad: 0.1, good: 0.9}}\n")


def logged_model(safemap):
    return safemap.write("m.yaml", MODEL), safemap.write("log.csv", HEADER + "a,bad\na,good\n")


def test_a_changed_log_outdates_the_verdict(app, safemap):
    _, log = logged_model(safemap)
    app.open("m.yaml")
    append(log, "a,bad\n" * 98)
    app.sees("OUTDATED", ":reload", but_not="SAFE")
    app.command("export svg out.svg")
    app.sees("nothing was exported")
    assert not (safemap.folder / "out.svg").exists()
    app.command("reload")
    app.sees("NOT PROVEN", "0.9900")


def test_rows_do_not_mend_a_broken_model_and_nothing_is_exported(app, safemap):
    model, log = logged_model(safemap)
    app.open("m.yaml --follow", until=" 2 samples")
    append(model, "bad: [\n")
    app.sees("OUTDATED")
    append(log, "a,good\n")
    assert "OUTDATED" in app.sees(" 3 samples")
    app.command("export svg out.svg")
    app.sees("nothing was exported")
    assert not (safemap.folder / "out.svg").exists()
    safemap.write("m.yaml", MODEL)
    app.sees("0.3333", but_not="OUTDATED")


def test_a_model_changed_during_the_first_load(app, safemap):
    safemap.write("m.yaml", MODEL)
    os.mkfifo(safemap.folder / "log.csv")
    app.start("safemap m.yaml")
    with (safemap.folder / "log.csv").open("w", buffering=1) as pipe:
        pipe.write(HEADER + "a,good\na,bad\n" * 10000)
        app.sees("lines so far")
        safemap.write("m.yaml", MODEL + "delta: 0.25\n")
    app.sees("0.7500")


def test_a_rotated_log_is_saved_whole_and_reload_counts_afresh(app, safemap):
    _, log = logged_model(safemap)
    app.open("m.yaml --follow", until=" 2 samples")
    os.replace(safemap.write("new", HEADER + "a,good\na,good\na,good\na,bad\n"), log)
    app.sees(" 6 samples", "0.3333")
    app.command("w saved")
    app.sees("Saved")
    app.type("!")
    app.sees("started afresh")
    app.escape()
    app.command("reload")
    app.sees(" 4 samples", "0.2500")
    app.open("saved.yaml", until="0.3333")


def test_drift_in_a_log_that_is_gone(app, safemap):
    _, log = logged_model(safemap)
    app.open("m.yaml --threshold 0.1")
    log.unlink()
    app.command("view drift")
    app.sees("OUTDATED", "No drift shows")  # in the rows that were read


def test_a_log_replaced_by_one_as_long_is_taken_in(app, safemap):
    _, log = logged_model(safemap)
    app.open("m.yaml --follow", until=" 2 samples")
    os.replace(safemap.write("new", HEADER + "a,bad\na,bad\n"), log)
    app.sees(" 4 samples", "0.7500")
    log.write_text("")
    append(log, HEADER + "a,good\na,good\n")
    app.sees(" 6 samples", "0.5000")


def test_undo_after_saving_over_the_loaded_file(app, safemap):
    safemap.write("m.yaml", CHOICE)
    app.open("m.yaml", until="worst risk 0.4000")
    app.command("w")
    app.sees("Saved m-edited.yaml")
    app.open("m-edited.yaml", until="worst risk 0.4000")
    for change in ["2a", ":set policy safest\r"]:
        app.type(change)
        app.sees("worst risk 0.2000")
        app.type(":w\ru")
        app.sees("worst risk 0.4000")
    app.command("wq")
    app.sees("exit 0.")
    app.open("m-edited.yaml", until="worst risk 0.4000")
    app.open("m.yaml")
    app.command("w")
    app.sees("Saved m-edited-2.yaml")


def test_a_pin_does_not_outlive_the_order_of_its_states(app, safemap):
    safemap.write("m.yaml", CHOICE)
    app.open("m.yaml")
    app.type("c")
    app.sees("pinned:")
    safemap.write("m.yaml", CHOICE.replace("[a, b,", "[b, a,"))
    app.sees("pinned heatmap was dropped", but_not="pinned:")


def test_the_set_up_screen_follows_its_log(app, safemap):
    safemap.write("log.csv", HEADER + "".join(f"s{i},z\n" for i in range(40)))
    app.open("log.csv", until="Set-up 1")
    app.type("\r")
    app.sees("Set-up 2")
    app.type("/z\ru")
    app.sees("[x] unsafe")
    app.type("3")
    safemap.write("log.csv", HEADER + "fresh,z\n")
    app.command("reload")
    app.sees("fresh")
    app.type("1")
    assert re.search(r"\[x\] unsafe +state z ", app.sees("Set-up 2", "fresh"))
    app.escape()
    safemap.write("log.csv", "only\nq\n")
    app.command("reload")
    app.sees("Set-up 1", but_not="fresh")
    app.command("open missing.yaml")
    app.sees("cannot open", "Set-up 1")
    app.quit()


def test_undo_brings_back_the_edits_that_a_setting_dropped(app, safemap):
    safemap.write("m.yaml", CHOICE)
    app.open("m.yaml")
    app.type("2a")
    app.sees("worst risk 0.2000", "edited")
    app.command("set goal good,a")
    for _ in range(2):
        app.sees("worst risk 0.1000", "edits were dropped", but_not="edited")
        app.type("u")
        app.sees("worst risk 0.2000", "edited")
        app.command("redo")


def test_drift_in_a_log_that_gained_states(app, safemap):
    _, log = logged_model(safemap)
    app.open("m.yaml --threshold 0.1")
    append(log, "b,good\n")
    app.command("view drift")
    app.sees("OUTDATED", "No drift shows")  # in the rows that were read


def test_logs_without_actions_cover_only_the_policy_that_ran(app, safemap):
    safemap.write("m.yaml", CHOICE + "threshold: 1\nbound: any-policy\n")
    safemap.write("log.csv", HEADER + "a,bad\na,good\nb,good\n")
    assert safemap.json("check m.yaml log.csv")["claim"].endswith("for the policy that ran.")
    app.open("m.yaml log.csv")
    app.sees("confidence, all cells", but_not="any policy")


def test_the_rows_page_shows_the_file_that_replaced_a_shorter_one(app, safemap):
    _, log = logged_model(safemap)
    app.open("m.yaml --follow", until=" 2 samples")
    app.type("3")
    app.sees("row 1 of 2")
    os.replace(safemap.write("new", HEADER + "fresh,bad\n" * 3), log)
    app.sees(" 5 samples", "fresh", " of 3", but_not="good")
