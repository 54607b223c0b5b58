"""Drives the real application in tmux, as a person would."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path


def eventually(condition, explain=lambda: ""):
    """The patience is for a loaded machine; it is no test of speed."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.03)
    return result


class Tmux:
    def __init__(self, program):
        self.program = program
        self.private = Path(tempfile.mkdtemp(prefix="sm"))  # a socket's path must be short
        self.starts = 0
        self.state = None  # unless a test sets it, no start finds the work that another left

    def tmux(self, *arguments):
        return subprocess.run(["tmux", "-u", "-S", self.private / f"s{self.starts}", "-f",
                               "/dev/null", *map(str, arguments)], capture_output=True, text=True,
                              env=self.program.environment).stdout

    def start(self, command, size=(80, 24)):
        self.tmux("kill-server")
        self.starts += 1
        report = f"exitcode=99:log_path={self.private}/report"
        self.tmux("new-session", "-d", "-x", size[0], "-y", size[1], "-c", self.program.folder,
                  "env", f"ASAN_OPTIONS={report}", f"UBSAN_OPTIONS={report}", "TERM=tmux-256color",
                  f"XDG_STATE_HOME={self.state or self.private / f'state{self.starts}'}",
                  "bash", "--norc", "-c", f'trap : INT; {command}; echo "exit $?."; exec cat')

    def open(self, arguments="--example paper", until="solved", size=(80, 24), before=""):
        self.start(f"{before} safemap {arguments}", size)
        return self.sees(until)

    def screen(self, *flags):
        return self.tmux("capture-pane", "-p", *flags)

    def sees(self, *texts, but_not=None):
        def shown():
            screen = self.screen()
            return all(text in screen for text in texts) and \
                not (but_not and but_not in screen) and screen
        # Twice, because the first look may catch a frame that is half drawn.
        return eventually(lambda: shown() and shown(),
                          lambda: f"wanted {texts}, not {but_not}, in\n{self.screen()}")

    def finds(self, pattern):
        return eventually(lambda: re.search(pattern, self.screen()), self.screen)

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def escape(self):
        self.press("Escape")
        time.sleep(0.2)  # or the next key would make it a sequence

    def type(self, text):
        self.tmux("send-keys", "-l", "--", text)

    def command(self, line):
        self.type(f":{line}\r")

    def mouse(self, x, y, button=0, end="M"):
        self.type(f"\x1b[<{button};{x + 1};{y + 1}{end}")

    def where(self, text):
        lines = self.sees(text).splitlines()
        return next((line.index(text), y) for y, line in enumerate(lines) if text in line)

    def show(self, variable):
        return self.tmux("display", "-p", f"#{{{variable}}}").strip()

    def pid(self):
        found = subprocess.run(["pgrep", "-x", "-t", self.show("pane_tty")[5:], "safemap"],
                               capture_output=True, text=True).stdout
        return int(found) if found else None

    def quit(self):
        self.command("q!")
        self.sees("exit 0.")

    def close(self):
        try:
            if self.starts and self.show("pane_tty") and (pid := self.pid()):
                os.kill(pid, 15)
                eventually(lambda: not self.pid())
            reports = [path.read_text() for path in self.private.glob("report*")]
            assert not reports, reports[0]
        finally:
            self.tmux("kill-server")
            shutil.rmtree(self.private, ignore_errors=True)  # a hung-up start may still write
