"""Runs each cmocka test, and replays the fuzz targets' stored inputs."""

import re
import subprocess

import pytest
from program import ENVIRONMENT, ROOT

UNITS = [(source.stem, name) for source in sorted((ROOT / "tests/unit").glob("*.c"))
         for name in re.findall(r"^TEST\((\w+)\)", source.read_text(), re.MULTILINE)]


@pytest.mark.parametrize("program, name", UNITS)
def test_unit(build, program, name):
    done = subprocess.run([build / f"tests/unit_{program}", name], env=ENVIRONMENT,
                          capture_output=True, text=True)
    assert done.returncode == 0 and f"OK ] {name}" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize("target", ["model", "log", "foreign"])
def test_fuzz_inputs_replay(build, target):
    inputs = list((ROOT / "tests/fuzz" / target).iterdir())
    done = subprocess.run([build / f"tests/fuzz_{target}", *inputs], env=ENVIRONMENT,
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, f"replayed {len(inputs)}\n"), done.stderr
