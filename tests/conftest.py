"""Every test runs twice: on the build with warnings as errors, and on the one with sanitizers."""

import pytest
from program import ROOT, Program
from tmux import Tmux


@pytest.fixture(params=["checked", "sanitized"])
def build(request):
    return ROOT / "build" / request.param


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
