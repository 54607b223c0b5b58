"""However the application ends, the terminal is as it was."""

import os
import re
import signal
import time
from pathlib import Path

import pytest
from scarcity import asked, needs_scarcity, scarce, some_blocks, unsanitized
from tmux import eventually

pytestmark = unsanitized
WIDE = "{states: 0..40000, unsafe: 0, horizon: 5, threshold: 1, transitions: {to: 0..7}}"


def start(app, before, arguments="--example paper"):
    app.start(f"ulimit -c 0; stty -g >before; {before} safemap {arguments}; status=$?; "
              "stty -g >after; (exit $status)")


def status_with_terminal_restored(app):
    status = int(app.finds(r"exit (\d+)\.")[1])
    before, after = ((app.program.folder / name).read_text() for name in ("before", "after"))
    assert before == after
    assert app.show("alternate_on}#{mouse_any_flag}#{keypad_cursor_flag}#{cursor_flag") == "0001"
    return status


@pytest.mark.parametrize("number", [signal.SIGSEGV, signal.SIGABRT, signal.SIGXCPU])
def test_a_crash(app, number):
    start(app, "")
    app.sees("solved")
    os.kill(app.pid(), number)
    assert status_with_terminal_restored(app) == 128 + number


def test_memory_runs_out_at_a_new_setting(app):
    app.program.write("m.yaml", "{states: 0..1000, unsafe: 0, horizon: 5, transitions: {to: 0}}")
    start(app, "ulimit -v 300000;", "m.yaml --threads 64")
    app.sees("solved")
    app.command("set horizon 100000")
    assert status_with_terminal_restored(app) == 2 and "out of memory" in app.screen()


@needs_scarcity
def test_no_thread_can_start(app):
    start(app, scarce(most_threads=0))
    assert status_with_terminal_restored(app) == 2 and "cannot start a thread" in app.screen()


@needs_scarcity
def test_only_some_threads_can_start_and_then_all_sleep(app):
    def wakings():
        return [re.findall(r"ctxt_switches:\s*(\d+)", task.read_text())
                for task in sorted(Path(f"/proc/{pid}/task").glob("*/status"))]

    def asleep():
        before = wakings()
        time.sleep(0.3)
        states = [task.read_text().split()[2] for task in Path(f"/proc/{pid}/task").glob("*/stat")]
        return before == wakings() and states == ["S"] * 3

    app.program.write("m.yaml", WIDE)
    start(app, scarce(most_threads=2), "m.yaml --threads 64")
    app.sees("solved")
    pid = app.pid()
    eventually(asleep, wakings)
    app.command("q!")
    assert status_with_terminal_restored(app) == 0


@needs_scarcity
def test_a_library_is_refused_memory(app):
    def status(block):
        start(app, scarce(refused_block=block), "--example tiny")
        if app.finds(r"solved|exit \d+\.")[0] == "solved":
            app.command("q!")
        return status_with_terminal_restored(app)

    assert status(0) == 0
    statuses = {block: status(block) for block in some_blocks(asked(app.program)[1], 12)}
    assert 2 in statuses.values() and set(statuses.values()) <= {0, 2}, statuses
