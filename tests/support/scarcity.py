"""Runs the checked build on a machine that is short of threads or memory; see scarcity.c."""

import os

import pytest
from program import ROOT

LIBRARY = ROOT / "build/checked/tests/libscarcity.so"
needs_scarcity = pytest.mark.skipif(not LIBRARY.exists(), reason="this needs glibc 2.35")
# Sanitizers replace malloc, and cannot start under a cap on memory.
unsanitized = pytest.mark.parametrize("build", [ROOT / "build/checked"], ids=["checked"])


def scarce(**variables):
    """The words to put before a command."""
    return f"env LD_PRELOAD={LIBRARY} SCARCITY_REPORT=asked " + \
        " ".join(f"{name.upper()}={value}" for name, value in variables.items())


def asked(program):
    """The threads and the libraries' blocks that the last such command asked for."""
    threads, blocks = map(int, (program.folder / "asked").read_text().split())
    return threads, blocks


def some_blocks(count, wanted):
    """Evenly spread, or all of them if EVERY_BLOCK is set."""
    return range(1, count + 1, 1 if "EVERY_BLOCK" in os.environ else max(1, count // wanted))
