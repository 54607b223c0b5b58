"""Unsaved work in the state folder, and the question before it is dropped."""

import os
import shutil
import signal
import time

import pytest
from program import ROOT
from tmux import Tmux, eventually

MODEL = ("unsafe: bad\ngoal: good\nhorizon: 3\nthreshold: 0.9\ntransitions:\n"
         "- {from: [a, b], action: x, to: bad}\n- {from: [a, b], action: y, to: good}\n")
LOG = "episode,state,action,next_state\n" + "".join(
    f"run{n},s,{'xy'[n % 2]},{'bad' if n % 5 == 0 else 'good'}\n" for n in range(600))
QUESTION = "--unsafe bad --goal good --horizon 2 --threshold 0.9"
OFFER = "was never saved"


@pytest.fixture(autouse=True)
def files(app, safemap):
    app.state = safemap.folder / "state"
    safemap.write("m.yaml", MODEL)
    safemap.write("log.csv", LOG)


def records(app):
    return sorted(app.state.glob("safemap/*.yaml"))


def recorded(app, *texts):
    def found():
        try:
            return [path for path in records(app) if all(t in path.read_text() for t in texts)]
        except FileNotFoundError:
            return []
    return eventually(found, app.screen)[0]


def crash(app):
    os.kill(app.pid(), signal.SIGKILL)
    eventually(lambda: not app.pid())


def edit(app, probability="1/4"):
    app.command("view policy")
    app.command(f"prob x {probability}")


def leave_work(app, arguments="m.yaml", before=""):
    app.open(arguments, before=before)
    app.command("set beta 0.02")
    edit(app)
    record = recorded(app, "0.02", "x: 0.25")
    crash(app)
    return record


def recover(app, arguments, *texts, before=""):
    app.open(arguments, OFFER, before=before)
    app.press("Enter")
    return app.sees(*texts)


def risks_when_saved(app, safemap):
    app.command("w saved.yaml")
    app.sees("Saved")
    return safemap.risks("saved.yaml")


@pytest.mark.parametrize("ending, status", [
    (signal.SIGHUP, 129), (signal.SIGKILL, 137), (signal.SIGTERM, 143), ("C-c", 130)])
def test_work_is_recovered_from_another_folder(app, safemap, ending, status):
    safemap.write("p.csv", "state,action\na,x\nb,y\n")
    app.open("m.yaml")
    app.command("set policy p.csv")
    app.sees("solved")
    recorded(app, "p.csv")
    app.command("set horizon 2")
    edit(app)
    app.sees("x      0.25")
    if ending == signal.SIGKILL:
        recorded(app, "x: 0.25")
    if ending == "C-c":
        app.press(ending)
        app.sees("unsaved work is kept")
    else:
        os.kill(app.pid(), ending)
    eventually(lambda: f"exit {status}." in app.screen("-J"), app.screen)
    assert [path.stat().st_mode & 0o777 for path in [app.state / "safemap", *records(app)]] == \
        [0o700, 0o600]
    recover(app, "../m.yaml", "Recovered", "solved", before="cd state;")
    app.press("q")
    app.sees("Unsaved policy edits")
    app.type("w../saved.yaml\r")
    app.sees("exit 0.")
    assert safemap.risks("saved.yaml") == {(0, "a"): 0.25, (1, "a"): 1, (0, "b"): 0, (1, "b"): 0}
    assert not records(app)


def test_a_record_lasts_only_while_there_is_unsaved_work(app):
    app.open("m.yaml")
    app.type("jl2")
    app.quit()
    assert not app.state.exists()
    app.open("m.yaml")
    app.command("set delta 0.25")
    written = recorded(app, "0.25").stat()
    app.type("jl2")
    app.sees("b at t=1")
    assert recorded(app).stat().st_mtime_ns == written.st_mtime_ns
    app.command("w")
    eventually(lambda: not records(app))
    app.command("set delta 0.5")
    recorded(app, "0.5")
    app.press("q")
    app.sees("exit 0.")
    assert not records(app)


def test_declining_keeps_the_work_and_discarding_asks(app):
    record = leave_work(app)
    text = record.read_text()
    app.open("m.yaml", OFFER)
    app.sees("1 edit of the policy", "beta 0.02")
    app.type("DyYXXy\rn")
    app.type("q")
    app.sees("That work is kept", "solved")
    app.command("set delta 0.25")
    recorded(app, "delta: 0.25")
    app.type("q")
    app.sees("exit 0.")
    assert [path.read_text() for path in records(app)] == [text]
    app.open("--example paper")
    app.command("open m.yaml")
    app.sees(OFFER)
    app.type("q")
    app.command("recover")
    app.sees(OFFER)
    app.type("XY")
    app.sees("Discarded")
    assert not records(app)


def test_two_at_once_keep_their_own_work(app, safemap):
    other = Tmux(safemap)
    other.state = app.state
    try:
        other.open("m.yaml")
        edit(other, 0.125)
        recorded(app, "x: 0.125")
        leave_work(app)
        recover(app, "m.yaml", "Recovered", "solved")
        app.command("recover!")
        app.sees("No work was left", "still running")
        assert risks_when_saved(app, safemap)[0, "a"] == 0.25
        app.quit()
        assert records(app) == [recorded(app, "x: 0.125")]
    finally:
        other.close()


@pytest.mark.parametrize("damage, message", [
    (lambda text: text.replace("recovery: 1", "recovery: 2"), "version 2"),
    (lambda text: text[:text.index("complete")], "short"),
    (lambda text: "\0[" + text, "YAML")], ids=["newer", "short", "garbled"])
def test_a_record_that_cannot_be_read_is_left_alone(app, damage, message):
    record = leave_work(app)
    record.write_text(text := damage(record.read_text()))
    app.open("m.yaml", "cannot be read")
    assert message in " ".join(app.screen().replace("│", " ").split())
    app.press("Enter")
    app.sees("solved")
    app.quit()
    assert record.read_text() == text


def test_work_that_no_longer_fits_the_files_is_kept(app, safemap):
    record = leave_work(app)
    safemap.write("m.yaml", MODEL.replace("[a,", "[other,"))
    app.open("m.yaml", "changed since: m.yaml")
    app.press("Enter")
    app.sees("Not all edits were recovered", "solved")
    app.quit()
    assert records(app) == [record]
    record.write_text(record.read_text().replace("settings:", "settings:\n  start: $gone"))
    recover(app, "m.yaml", "cannot be recovered now", "gone", "solved")
    app.quit()
    assert records(app) == [record]


def test_a_flag_that_is_new_wins_over_the_record(app, safemap):
    leave_work(app, "m.yaml --beta 0.3 --threshold 0.8")
    recover(app, "m.yaml --beta 0.3 --threshold 0.1", "Recovered")
    risks_when_saved(app, safemap)
    settings = safemap.json("check saved.yaml", 1)["settings"]
    assert (settings["beta"], settings["threshold"]) == (0.02, 0.1)


def test_work_after_a_save_is_offered_for_the_saved_model(app, safemap):
    app.open("m.yaml")
    edit(app, 0.125)
    risks_when_saved(app, safemap)
    app.type("j")
    edit(app)
    recorded(app, "x: 0.25")
    crash(app)
    recover(app, "saved.yaml", "Recovered")
    risks = risks_when_saved(app, safemap)
    assert (risks[0, "a"], risks[0, "b"]) == (0.125, 0.25)


def test_a_set_up_is_recovered_and_not_dropped_without_a_question(app, safemap):
    app.open("log.csv", "Set-up")
    app.command("set unsafe bad")
    recorded(app, "unsafe: ", "bad")
    crash(app)
    recover(app, "log.csv", "Recovered", "Set-up")
    app.command("set horizon 2")
    app.sees("solved")
    app.press("q")
    app.sees("The set-up is not saved. Quit?")
    app.press("n")
    for command in "open m.yaml", "example paper", "learn":
        app.command(command)
        app.sees("The set-up is not saved", f":{command.split()[0]}!")
    recorded(app, "horizon: 2")
    crash(app)
    recover(app, "log.csv", "Recovered", "solved")
    app.press("q")
    app.sees("The set-up is not saved. Quit?")
    app.press("n")
    assert risks_when_saved(app, safemap) == \
        safemap.risks("log.csv --unsafe bad --horizon 2 --bound replay")
    app.press("q")
    app.sees("exit 0.")


def test_a_set_up_given_by_flags_needs_no_question(app):
    app.open(f"log.csv {QUESTION}")
    app.type("DTq")
    app.sees("exit 0.")


def test_a_spent_holdout_stays_spent(app):
    given = f"log.csv {QUESTION} --holdout 0.5"
    app.open(given)
    app.command("certify")
    app.sees("now spent", "Only the hidden")
    recorded(app, "certified-")
    crash(app)
    app.open(given, "the hold-out is spent")
    app.type("q")
    app.sees("solved")
    edit(app)
    app.command("certify")
    app.sees("now spent", "(exploratory)")
    app.escape()
    app.quit()
    recover(app, given, "Recovered", "solved")
    app.press("q")
    app.sees("The spent hold-out is not saved")


def test_work_on_a_piped_log_is_offered_with_a_warning(app):
    leave_work(app, f"- {QUESTION}", "cat log.csv |")
    app.open(f"- {QUESTION}", "from a pipe", before="cat log.csv |")
    app.press("Enter")
    app.sees("Recovered")
    app.type("2")
    app.sees("x      0.25")


def test_a_lesson_leaves_no_record(app):
    app.open("learn", "Lesson")
    app.type("D")
    app.command("help")
    app.sees("What you see")
    app.press("C-c")
    app.sees("exit 130.")
    assert not app.state.exists()


# Root may write anywhere, unless it gives that power up.
HEEDING_MODES = "setpriv --bounding-set -dac_override" if os.geteuid() == 0 else ""


# Without a temporary folder, ThreadSanitizer does not write a file of its own at the start.
@pytest.mark.parametrize("before, cause", [
    ("ulimit -f 0; TMPDIR=missing", "large"),
    (f"chmod 500 state/safemap; {HEEDING_MODES}", "denied"),
    ("rm -r state; touch state;", "directory")], ids=["full", "read-only", "no-folder"])
def test_a_state_folder_that_takes_nothing_gives_one_note(app, before, cause):
    (app.state / "safemap").mkdir(parents=True)
    app.open("m.yaml", before=before)
    edit(app)
    app.sees("cannot be kept for recovery", cause)
    edit(app, 0.75)
    app.sees("x      0.75")
    time.sleep(0.4)  # a second note would have come by now
    assert "cannot be kept" not in app.screen()
    app.quit()
    assert not list(app.state.glob("safemap/*"))


def test_old_records_do_not_pile_up(app, safemap):
    for days in range(120):
        path = safemap.write(f"state/safemap/work-{days:03}.yaml", "")
        os.utime(path, (0, time.time() - days * 3600))
    foreign = safemap.write("state/safemap/notes.yaml", "")
    os.utime(foreign, (0, 0))
    own = leave_work(app)
    assert {path.name for path in records(app)} == \
        {own.name, foreign.name, *(f"work-{days:03}.yaml" for days in range(100))}
    os.utime(own, (0, time.time() - 91 * 86400))
    (app.state / "safemap/work-000.yaml").unlink()
    app.open("--example paper")
    app.command("set delta 0.25")
    recorded(app, "delta: 0.25")
    assert not own.exists()


def test_a_record_of_format_1_is_still_recovered(app, safemap):
    shutil.copytree(ROOT / "tests/released/1/state", app.state)
    recover(app, "--example paper", "Recovered", "solved")
    assert risks_when_saved(app, safemap) == safemap.risks(f"{ROOT}/tests/released/1/edits.yaml")


def test_edits_outlast_a_crash_in_a_set_up_that_has_no_place_for_them(app):
    app.open(f"log.csv {QUESTION}")
    edit(app)
    recorded(app, "x: 0.25")
    app.type("I")
    app.sees("Set-up 1", "Preview", but_not="Preview reading")
    app.type("/episode\rs")
    app.sees("have no place")
    time.sleep(0.5)  # for a record that must not be written
    crash(app)
    recover(app, f"log.csv {QUESTION}", "edited")


def test_quitting_asks_about_the_set_up_of_a_matrix(app, safemap):
    safemap.write("matrix.csv", "from,up,down\nup,0.9,0.1\ndown,0,1\n")
    app.open("matrix.csv", until="What is a failure?")
    app.sees("state down")
    app.type("u\r")
    app.sees("Risk")
    app.type("\r")
    app.sees("Type :w to save")
    app.type("q")
    app.sees("The set-up is not saved")
