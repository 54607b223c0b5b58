"""Runs the real program in a folder of its own."""

import csv
import io
import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT.parent / "shared/cases"
EXAMPLES = sorted(path.stem for path in (ROOT / "data/examples").glob("*.yaml"))
needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="the reference cases are absent")
# Many seeded trials take the same paths, and give the same numbers, so one build is enough.
many_trials = pytest.mark.parametrize("build", [ROOT / "build/checked"], ids=["checked"])

# A sanitizer's report must not pass for one of safemap's own exit statuses.
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8", "ASAN_OPTIONS": "exitcode=99",
               "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1"}
for name in "NO_COLOR", "TMUX", "LINES", "COLUMNS":
    ENVIRONMENT.pop(name, None)


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


class Program:
    def __init__(self, path, folder):
        self.path, self.folder = path, folder
        self.environment = {**ENVIRONMENT, "PATH": f"{path.parent}:{os.environ['PATH']}",
                            "XDG_STATE_HOME": f"{folder}-state"}

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def shell(self, command, status=0, stdin=b""):
        return self._run(["bash", "-o", "pipefail", "-c", command], status, stdin)

    def run(self, arguments, status=0, stdin=b""):
        return self._run([self.path, *shlex.split(arguments)], status, stdin)

    def _run(self, command, status, stdin):
        done = subprocess.run(command, cwd=self.folder, env=self.environment, input=stdin,
                              capture_output=True, timeout=300)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert done.returncode in (status if isinstance(status, tuple) else (status,)), \
            done.stderr + done.stdout[:2000]
        return done

    def json(self, arguments, status=0):
        return json.loads(self.run(f"{arguments} --format json", status).stdout)

    def risks(self, arguments):
        return {(int(row["time"]), row["state"]): float(row["risk"])
                for row in rows_of(self.run(f"solve {arguments} --format csv").stdout)}

    def counts(self, arguments, stdin=b""):
        rows = rows_of(self.run(f"count {arguments}", stdin=stdin).stdout)
        return {tuple(row.values())[:-1]: int(row["count"]) for row in rows if row["count"] != "0"}

    def refuses(self, arguments, *phrases):
        """Bad input gets one message, and no result."""
        done = self.run(arguments, 2)
        assert done.stdout == "" and done.stderr.count("\n") == 1, done.stderr
        for phrase in phrases:
            assert phrase in done.stderr
