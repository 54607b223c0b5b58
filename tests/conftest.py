"""Every test runs twice: on the build with warnings as errors, and on the one with sanitizers."""

import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from program import ENVIRONMENT, ROOT, Program
from tmux import Tmux

# What `./dev races` runs: the solver and the readers on several threads, and the application's
# loading, following and writing.
THREADED = re.compile(r"thread|parallel|follow|background|in_slices|test_changing_files|"
                      r"tui/test_(logs|certify|cases_shown|replay_shown|drift|live|exporting|"
                      r"recovery)")


def pytest_addoption(parser):
    parser.addoption("--races", action="store_true", help="run the tests of threads on build/races")


def pytest_generate_tests(metafunc):
    chosen = any(mark.args[0] == "build"
                 for mark in metafunc.definition.iter_markers("parametrize"))
    if "build" in metafunc.fixturenames and not chosen:
        names = ["races"] if metafunc.config.getoption("races") else ["checked", "sanitized"]
        metafunc.parametrize("build", [ROOT / "build" / name for name in names], ids=names)


def pytest_collection_modifyitems(config, items):
    if config.getoption("races"):
        items[:] = [item for item in items if THREADED.search(item.nodeid) and
                    re.search(r"[\[-]races[\]-]", item.name)]


@pytest.fixture(autouse=True)
def no_races(request):
    """A report fails the test, whatever the test makes of the program's exit status."""
    if not request.config.getoption("races"):
        yield
        return
    reports = Path(tempfile.mkdtemp(prefix="races"))
    ENVIRONMENT.update(TSAN_OPTIONS=f"exitcode=99:log_path={reports}/report",
                       OMP_NUM_THREADS=os.environ.get("OMP_NUM_THREADS", "4"))
    yield
    found = [path.read_text() for path in reports.iterdir()]
    shutil.rmtree(reports)
    assert not found, found[0]


@pytest.fixture
def safemap(build, tmp_path):
    return Program(build / "safemap", tmp_path)


@pytest.fixture
def plain(tmp_path):
    """For the few tests that sanitizers cannot run: those under a cap on memory."""
    return Program(ROOT / "build/checked/safemap", tmp_path)


@pytest.fixture
def app(safemap):
    terminal = Tmux(safemap)
    yield terminal
    terminal.close()


def pytest_make_parametrize_id(val, argname):
    """Keeps the contents of files out of the tests' names."""
    is_content = isinstance(val, bytes) or isinstance(val, str) and not val.isprintable()
    return argname if is_content else None


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (len(reporter.stats.get(kind, []))
                                           for kind in ("passed", "failed", "error", "skipped"))
        print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")
