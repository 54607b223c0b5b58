"""Times commands, and prints each figure beside its target."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

BUILD = Path(sys.argv[1])
SAFEMAP = BUILD / "safemap"
DATA = BUILD.parent / "bench"


def report(name: str, value: float, unit: str, most: float | None = None,
           least: float | None = None) -> None:
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if most is not None else f"at least {least:g}" if least else ""
    print(f"{name:62}{value:11.2f} {unit:5}{target:15}{'' if met else 'MISSED'}", flush=True)


def solver(model: Path, settings: str, *measures: str) -> dict[str, float]:
    lines = subprocess.check_output([BUILD / "tests/bench_solver", model, settings, *measures],
                                    text=True).splitlines()
    return {name: float(value) for name, value in map(str.split, lines)}


def ratio(work: list[str | Path], yardstick: list[str | Path], rounds: int = 9) -> float:
    """The median over pairs of runs, each pair back to back so that both meet the same load."""
    return statistics.median(timed(*work, rounds=1)[0] / timed(*yardstick, rounds=1)[0]
                             for _ in range(rounds))


def timed(*command: str | Path, rounds: int = 5) -> tuple[float, float]:
    """The median time in seconds, and the peak memory in MiB."""
    times, peak = [], 0.0
    for _ in range(rounds):
        began = time.perf_counter()
        # GNU time, because a child of this process would inherit its peak.
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True)
        times.append(time.perf_counter() - began)
        if done.returncode > 1:
            raise RuntimeError(done.stderr)
        peak = max(peak, int(done.stderr.split()[-1]) / 1024)
    return statistics.median(times), peak
