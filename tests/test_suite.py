"""The workers of a parallel run each list the tests, and all fail if their lists differ."""

import subprocess
import sys
import time

from program import ENVIRONMENT, ROOT


def test_the_list_of_tests_depends_on_neither_clock_nor_hash_seed():
    def listed(seed):
        command = [sys.executable, "-m", "pytest", "-c", "tests/pytest.ini", "--collect-only"]
        output = subprocess.check_output(command, cwd=ROOT, text=True,
                                         env={**ENVIRONMENT, "PYTHONHASHSEED": seed})
        return [line for line in output.splitlines() if "::" in line]

    first = listed("1")
    time.sleep(1)  # a gzip header, for one, holds the second at which it was made
    assert first and first == listed("2")
