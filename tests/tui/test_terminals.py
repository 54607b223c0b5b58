"""Sizes, locales, colours and signals."""

import os
import re
import signal
from pathlib import Path

import pytest
from program import CASES, needs_cases
from tmux import eventually

VIEWS = [("2", "action"), ("3", "next_state"), ("\t", "No row has"), ("\t", "most wanted"),
         ("\t", "drift"), ("4", "any-policy"), ("5 ", "next risk"), ("6", "no map"), ("1", "risk")]


@pytest.mark.parametrize("size", [(60, 15), (80, 24), (200, 50)])
def test_every_view_at_every_size(app, size):
    app.open(size=size)
    for keys, text in VIEWS:
        app.type(keys)
        app.sees(text, "SAFE", "q quit")
    app.quit()


def test_resizing(app):
    app.open()
    app.tmux("resize-window", "-x", 50, "-y", 10)
    app.sees("too small")
    app.tmux("resize-window", "-x", 160, "-y", 40)
    app.sees("0.9296", "0.8609", "source logs")


def test_ascii(app):
    app.open(before="LC_ALL=C")
    for keys, text in VIEWS + [("?", "Help")]:
        app.type(keys)
        screen = app.sees(text)
        assert screen.isascii() and "??" not in screen


@pytest.mark.parametrize("before, colours", [
    ("", "5;"), ("TERM=screen", "basic"), ("NO_COLOR=1", None), ("TERM=vt100", None),
    ("TERM=no-such-terminal", "5;")])
def test_colours(app, before, colours):
    app.open("--threshold 0.9", before=before)
    app.press("Right")
    app.sees(".93!", ".86", "state 1 at t=1")
    screen = app.screen("-e")
    used = "5;" if "48;5;" in screen else "basic" if re.search(r"[\[;][34][0-7]m", screen) else None
    assert used == colours


def test_wide_and_control_characters(app, safemap):
    safemap.write("m.yaml", 'name: "\\e]2;owned\\a"\nstates: [日本語, "a\\e[2Jb", abcdef, x]\n'
                  "unsafe: x\nhorizon: 9\ntransitions: {to: $all}")
    screen = app.open("m.yaml")
    screen = app.sees("a␛[2Jb")
    assert "owned" not in app.show("pane_title")
    wide, narrow = (next(line for line in screen.splitlines() if re.search(name + r" \.", line))
                    for name in ("日本語", "abcdef"))
    assert wide.index("│") + 3 == narrow.index("│")


def restored(app):
    return eventually(lambda: [app.show(flag) for flag in (
        "alternate_on", "mouse_any_flag", "cursor_flag")] == ["0", "0", "1"])


@pytest.mark.parametrize("ending, status", [("C-c", 130), (signal.SIGTERM, 143), ("q", 0)])
def test_endings_restore_the_terminal(app, ending, status):
    app.start("stty -g >before; safemap; status=$?; stty -g >after; (exit $status)")
    app.sees("solved")
    assert app.show("alternate_on") == app.show("mouse_any_flag") == "1"
    app.press(ending) if isinstance(ending, str) else os.kill(app.pid(), ending)
    app.sees(f"exit {status}.")
    folder = app.program.folder
    assert restored(app) and (folder / "before").read_text() == (folder / "after").read_text()


def test_suspending(app):
    app.start("PS1=ready: bash --norc -i")
    app.type("safemap --example paper\r")
    app.sees("solved")
    app.press("C-z")
    app.sees("Stopped")
    assert restored(app)
    app.type("fg\r")
    app.sees("solved")
    app.press("Right", "D")
    app.sees("δ 0.210", "state 1 at t=1")


@pytest.mark.parametrize("before", ["", "setsid -w"], ids=["with SIGHUP", "without"])
def test_a_dropped_connection_leaves_no_process(app, before):
    app.open(before=f"{before} bash -c 'echo $$ >pid; exec \"$0\"'")
    status = Path(f"/proc/{(app.program.folder / 'pid').read_text().strip()}/stat")
    app.tmux("kill-server")

    def gone():
        try:
            return status.read_text().split()[2] == "Z"
        except OSError:
            return True
    assert eventually(gone)


def test_a_bad_model_is_an_error_not_a_screen(app, safemap):
    safemap.write("m.yaml", "unsafe: x\nhorizn: 1")
    assert "m.yaml:2: unknown key" in app.open("m.yaml", until="exit 2.")


def test_unknown_sequences_are_not_keys(app):
    app.open()
    app.type("\x1b[1;9Dl")
    app.sees("state 1 at t=1", "δ 0.200")


@needs_cases
def test_reference_sepsis_opens_and_can_be_edited(app):
    app.open(f"{CASES}/icu-sepsis/model.yaml")
    app.sees("press m for tight")
    app.type("m/63\r")
    app.sees("worst risk 0.9051", "state 63 at t=0")
    app.type("zzzz")
    app.sees("max/26")
    app.type("2   S")
    app.sees("follows the policy safest", "exploratory")
