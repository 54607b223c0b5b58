"""SAFE is shown only while it holds, and a followed log looks live."""

import os
import re
import time

import pytest
from program import ROOT, append

FLAGS = "--unsafe bad --goal good --horizon 1 --bound tight --threshold 0.5"
HEADER = "state,next_state\n"
CALM = "a,bad\n" + "a,good\n" * 99
FAILURES = "a,bad\n" * 400

# Makes every file seem to be on NFS, where a change by another client brings no notice.
NFS = """
#include <sys/vfs.h>
int statfs64(const char *path, void *status) {
    ((struct statfs *)status)->f_type = 0x6969;
    return 0;
}
int inotify_add_watch(int notifier, const char *path, unsigned mask) { return 1; }
"""


def test_a_logger_that_keeps_its_file_open(app, safemap):
    log = safemap.write("log.csv", HEADER + CALM)
    with log.open("a") as logger:
        app.open(f"log.csv {FLAGS}", until=" SAFE ")
        logger.write(FAILURES)
        logger.flush()
        app.sees("OUTDATED", "A log has changed", but_not="SAFE")
        app.command("reload")
        app.sees(" UNSAFE ")
        logger.write(CALM)
        logger.flush()
        app.sees("OUTDATED")


def test_a_quote_that_hides_the_rows_that_follow(app, safemap):
    log = safemap.write("log.csv", "state,next_state,note\n" + CALM.replace("\n", ",\n"))
    app.open(f"log.csv {FLAGS} --follow", until=" SAFE ")
    append(log, 'a,good,"a note,\nof two lines\n')
    time.sleep(1)
    app.sees(" SAFE ")
    append(log, 'or three"\n')
    app.sees(" SAFE ", "+1 row")
    append(log, 'a,good,"cut off\n' + FAILURES.replace("\n", ",\n"))
    app.sees("OUTDATED", "a quote opens here", but_not="SAFE")
    app.open(f"log.csv {FLAGS} --follow", until="a quote opens here")


@pytest.mark.parametrize("new", [HEADER, HEADER + CALM], ids=["rotated", "copied"])
def test_a_logger_that_stays_with_a_replaced_file(app, safemap, new):
    log = safemap.write("log.csv", HEADER + CALM)
    with log.open("a") as logger:
        app.open(f"log.csv {FLAGS} --follow", until=" SAFE ")
        os.replace(safemap.write("new.csv", new + "a,good\n"), log)
        app.sees(" SAFE ", "+1 row")
        logger.write(FAILURES)
    app.sees("IN DOUBT", but_not="SAFE")
    app.type("!")
    app.sees("rows are still written")


@pytest.mark.parametrize("follow", ["", "--follow"])
def test_a_log_that_is_deleted(app, safemap, follow):
    log = safemap.write("log.csv", HEADER + CALM)
    app.open(f"log.csv {FLAGS} {follow}", until=" SAFE ")
    log.unlink()
    app.sees("OUTDATED", "The log log.csv is gone", but_not="SAFE")


@pytest.mark.parametrize("follow", ["", "--follow"])
def test_a_new_log_that_the_pattern_matches(app, safemap, follow):
    safemap.write("day1.csv", HEADER + CALM)
    app.open(f"'day*.csv' {FLAGS} {follow}", until=" SAFE ")
    safemap.write("day2.csv", HEADER + FAILURES)
    app.sees("OUTDATED", "There is a new log, day2.csv", but_not="SAFE")
    app.command("reload")
    app.sees(" UNSAFE ")


@pytest.mark.parametrize("build", [ROOT / "build/checked"], ids=["checked"])
def test_a_change_from_another_machine(app, safemap):
    safemap.write("nfs.c", NFS)
    safemap.shell("cc -shared -fPIC -o nfs.so nfs.c")
    log = safemap.write("log.csv", HEADER + CALM)
    app.open(f"log.csv {FLAGS}", until=" SAFE ", before="LD_PRELOAD=./nfs.so")
    append(log, FAILURES)
    app.sees("OUTDATED", but_not="SAFE")


def test_safe_is_never_drawn_before_the_look_for_drift_ends(app, safemap):
    safemap.write("log.csv", HEADER + CALM * 1000 + ("a,bad\n" + "a,good\n" * 4) * 20000)
    app.start(f"read; safemap log.csv {FLAGS}")
    app.tmux("pipe-pane", f"cat >{safemap.folder}/drawn")
    app.press("Enter")
    app.sees(" SAFE? ", "drift of at least")
    app.quit()
    drawn = (safemap.folder / "drawn").read_text(errors="replace")
    assert "SAFE?" in drawn and not re.search(r"SAFE[^?]", drawn)


@pytest.mark.parametrize("in_place", [False, True])
def test_a_file_with_the_same_last_bytes_is_not_taken_for_a_longer_copy(app, safemap, in_place):
    rows = HEADER + "a,good\n" * 100 + CALM
    log = safemap.write("log.csv", rows)
    app.open(f"log.csv {FLAGS} --follow", until=" 200 samples")
    other = rows.replace("a,good\n", "a, bad\n", 100) + "a,good\n"
    if in_place:
        with log.open("r+") as file:
            file.write(other)
    else:
        os.replace(safemap.write("new", other), log)
    app.sees(" 401 samples", "● observed 0.2544")


def test_a_followed_log_shows_its_rows_their_age_and_the_trend(app, safemap):
    log = safemap.write("log.csv", HEADER + CALM * 10)
    os.utime(log, (time.time() - 3 * 3600,) * 2)
    first = safemap.json(f"check log.csv {FLAGS}")["worst"]["risk"]
    app.open(f"log.csv {FLAGS} --follow", until="live +0 rows, last 3 h ago")
    app.sees(" SAFE ")
    append(log, FAILURES * 5)
    last = safemap.json(f"check log.csv {FLAGS}", 1)["worst"]["risk"]
    app.finds(rf"live \+2.0k rows, last \d+ s ago · risk {first:.3f} \S+ {last:.3f} ▲ +DRIFT")
    age = app.finds(r"last \d+ s ago")[0]
    app.sees("s ago", but_not=age)
    app.type("D")
    app.sees("δ 0.010", "live +2.0k rows", but_not=f"risk {first:.3f}")
