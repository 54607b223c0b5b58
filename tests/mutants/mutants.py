"""Makes small changes to C files, one at a time, and lists those that no test notices.

Works in a copy under build/mutants, from which the reference cases cannot be seen. Runs the unit
tests and then those of tests/cli, the quickest first, until one fails. Survivors that are listed
in tests/mutants/equivalent.txt are left out. Exits 1 if any other survives.
"""

import argparse
import contextlib
import fcntl
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from changes import Mutant, mutants_of

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build/mutants"
COPY = WORK / "copy"
BUILD = COPY / "build/checked"  # where the tests look for it
COPIED = ["README.md", "meson.build", "meson_options.txt", "data", "docs", "include", "screenshots",
          "src", "tests"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(COPY / "tests/support"), "LC_ALL": "C.UTF-8",
               "TMPDIR": str(WORK / "tmp"), "CCACHE_READONLY": "1"}
MOST_MEMORY = 4 << 30
LONGEST_SECONDS = 900


@dataclass
class Test:
    name: str
    target: str  # what ninja must build for it
    command: list[str]
    seconds: float = 0
    kills: Counter[str] = field(default_factory=Counter)  # by the mutants' file


def limit_resources() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))


def succeeds(command: list[str], seconds: float = LONGEST_SECONDS) -> bool:
    """A command that hangs has failed. Nothing that it started outlives it."""
    with (WORK / "last.log").open("w") as log, subprocess.Popen(
            command, cwd=COPY, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
            start_new_session=True, preexec_fn=limit_resources) as process:
        try:
            return process.wait(seconds) == 0
        except subprocess.TimeoutExpired:
            return False
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def insist(command: list[str]) -> None:
    if not succeeds(command):
        print((WORK / "last.log").read_text(), file=sys.stderr)
        print(f"mutants: this fails without any change: {' '.join(command)}", file=sys.stderr)
        sys.exit(2)


def ninja(*targets: str) -> list[str]:
    return ["ninja", "-C", str(BUILD), *targets]


def make_copy() -> None:
    """Files that are as they were keep their times, so that the last build is of use."""
    wanted = {path.relative_to(ROOT) for name in COPIED
              for path in [ROOT / name, *(ROOT / name).rglob("*")]
              if path.is_file() and "__pycache__" not in path.parts}
    for path in [path for name in COPIED for path in (COPY / name).rglob("*")]:
        if path.is_file() and path.relative_to(COPY) not in wanted:
            path.unlink()
    for path in wanted:
        if not (COPY / path).exists() or (COPY / path).read_bytes() != (ROOT / path).read_bytes():
            (COPY / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, COPY / path)
    shutil.rmtree(WORK / "tmp", ignore_errors=True)
    (WORK / "tmp").mkdir()
    if not (BUILD / "build.ninja").exists():
        quick_linker = ["-Dc_link_args=-fuse-ld=gold"] if shutil.which("ld.gold") else []
        insist(["meson", "setup", str(BUILD), "-Dtests=enabled", "-Dglpk=enabled",
                "-Dbuildtype=plain", "-Dc_args=-O1", *quick_linker])
    insist(ninja())


def find_tests(wanted: str) -> list[Test]:
    tests = []
    for source in sorted(COPY.glob("tests/unit/*.c")):
        target = f"tests/unit_{source.stem}"
        for name in re.findall(r"^TEST\((\w+)\)", source.read_text(), re.M):
            tests.append(Test(f"unit/{source.stem}/{name}", target,
                              [str(BUILD / target), name]))
    for source in sorted(COPY.glob("tests/cli/test_*.py")):
        tests.append(Test(f"cli/{source.stem}", "safemap",
                          [sys.executable, "-m", "pytest", "-c", "tests/pytest.ini", "-x",
                           "-n", "0", "-k", "checked", str(source)]))
    tests = [test for test in tests if re.search(wanted, test.name)]
    if not tests:
        sys.exit(f"mutants: no test matches {wanted}")
    for test in tests:
        began = time.monotonic()
        insist(test.command)
        test.seconds = time.monotonic() - began
    return tests


def is_noticed(mutant: Mutant, tests: list[Test]) -> bool:
    """A test that has killed in this file moves up, as it is likely to kill again."""
    def cost(test: Test) -> float:
        return (test.seconds + 0.2) / (1 + 10 * test.kills[mutant.path])

    built = set()
    for test in sorted(tests, key=cost):
        linked = test.target in built or succeeds(ninja(test.target))
        built.add(test.target)
        if not linked or not succeeds(test.command, 3 + 5 * test.seconds):
            test.kills[mutant.path] += 1
            return True
    return False


class Subject:
    """A file of the copy, and what it compiles to."""

    def __init__(self, path: str):
        self.file = COPY / path
        self.source = self.file.read_text()
        self.object = next(BUILD.glob(f"*.p/{path.replace('/', '_')}.o"))
        self.compile = ninja(str(self.object.relative_to(BUILD)))
        self.machine_code = self.object.read_bytes()

    def judge(self, mutant: Mutant, tests: list[Test]) -> str:
        try:
            self.file.write_text(mutant.apply(self.source))
            if not succeeds(self.compile):
                return "did not compile"
            if self.object.read_bytes() == self.machine_code:
                return "compiled to the same code"
            return "killed" if is_noticed(mutant, tests) else "survived"
        finally:
            self.file.write_text(self.source)
            self.object.unlink(missing_ok=True)  # files' times are too coarse to rely on


def known_equivalents() -> set[str]:
    lines = (ROOT / "tests/mutants/equivalent.txt").read_text().splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def find_mutants(places: list[Path]) -> list[Mutant]:
    paths = [str(path.relative_to(ROOT)) for place in places
             for path in (sorted(place.rglob("*.c")) if place.is_dir() else [place])]
    mutants = [mutant for path in dict.fromkeys(paths) for mutant in mutants_of(ROOT, path)]
    names = {name for mutant in mutants for name in (mutant.name, mutant.line_name)}
    for name in sorted(known_equivalents() - names):
        if name.split(":")[0] in paths or not (ROOT / name.split(":")[0]).exists():
            print(f"mutants: equivalent.txt lists a mutant that is gone: {name}", file=sys.stderr)
    return mutants


def source_path(text: str) -> Path:
    path = Path(text).resolve()
    if not path.is_relative_to(ROOT / "src") or not (
            path.is_dir() or path.is_file() and path.suffix == ".c"):
        raise argparse.ArgumentTypeError(f"{text} is no C file or folder under src")
    return path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev mutants", description=__doc__)
    parser.add_argument("files", nargs="*", type=source_path, metavar="FILES",
                        default=[ROOT / "src/solver", ROOT / "src/logs"],
                        help="C files or folders (src/solver and src/logs)")
    parser.add_argument("--sample", type=int, metavar="N", help="try only N, chosen at random")
    parser.add_argument("--seed", type=int, default=1, help="for the sample (1)")
    parser.add_argument("--only", type=Path, metavar="FILE",
                        help="try only those that an earlier run printed to this file")
    parser.add_argument("--tests", default="", metavar="REGEX",
                        help="for a first pass, run only the tests that match; they are named "
                             "unit/FILE/TEST and cli/FILE")
    parser.add_argument("--list", action="store_true", help="print the mutants, and try none")
    return parser.parse_args()


def choose(arguments: argparse.Namespace) -> list[Mutant]:
    mutants = find_mutants(arguments.files)
    if arguments.only:
        names = re.sub(r"^([^:]+):\d+:", r"\1:", arguments.only.read_text(), flags=re.M)
        mutants = [mutant for mutant in mutants if mutant.name in names.splitlines()]
    if arguments.sample is not None and 0 <= arguments.sample < len(mutants):
        chosen = set(random.Random(arguments.seed).sample(mutants, arguments.sample))
        mutants = [mutant for mutant in mutants if mutant in chosen]
    return mutants


def show(mutant: Mutant) -> None:
    print(f"{mutant.path}:{mutant.line}: {mutant.change}", flush=True)


def try_all(mutants: list[Mutant], wanted: str, outcomes: Counter[str]) -> None:
    make_copy()
    tests = find_tests(wanted)
    print(f"mutants: trying {len(mutants)}; a survivor takes about "
          f"{sum(test.seconds for test in tests):.0f} s", file=sys.stderr)
    subjects = {path: Subject(path) for path in {mutant.path for mutant in mutants}}
    equivalent = known_equivalents()
    for mutant in mutants:
        if mutant.name in equivalent:
            outcome = "known to be equivalent"
        else:
            outcome = subjects[mutant.path].judge(mutant, tests)
        if outcome == "survived" and mutant.line_name in equivalent:
            outcome = "known to be equivalent"
        outcomes[outcome] += 1
        if outcome == "survived":
            show(mutant)


def main() -> int:
    arguments = parse_arguments()
    mutants = choose(arguments)
    if arguments.list:
        for mutant in mutants:
            show(mutant)
        return 0
    outcomes: Counter[str] = Counter()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    WORK.mkdir(parents=True, exist_ok=True)
    with (WORK / "lock").open("w") as lock, contextlib.suppress(KeyboardInterrupt):
        fcntl.flock(lock, fcntl.LOCK_EX)
        try_all(mutants, arguments.tests, outcomes)
    outcomes["not tried"] = len(mutants) - outcomes.total()
    counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common() if count)
    print(f"mutants: {len(mutants)} made: {counts}", file=sys.stderr)
    return 1 if outcomes["survived"] or outcomes["not tried"] else 0


if __name__ == "__main__":
    sys.exit(main())
