"""Runs the benchmarks of docs/performance.md. Usage: run.py BUILD_FOLDER [NAME...]"""

import os
import random
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import episode_jobs
import model_jobs
import reading
import solving
import workloads
from measure import DATA, SAFEMAP, ratio, report, solver, timed
from terminal import VERDICTS, Terminal


def step() -> None:
    for states, successors in (100_000, 16), (1_000, 100):
        model = workloads.random_chain(DATA, states, successors)
        for settings in "source=model", "bound=none", "bound=paper":
            got = solver(model, settings, "product", "delta", "delta_1", "first", "sorting", "lp")
            print(f"{states} x {successors}, {settings}: worst risk {got['worst']:.2f}, "
                  f"still rising by {got['last_change']:.4f} a step")
            report("  plain product, an entry", 1e9 * got["product"] / got["entries"], "ns")
            report("  robust step / product", got["delta"] / got["product"], "x", most=1.5)
            report("  the same on one thread", got["delta_1"] / got["product"], "x")
            report("  the same for a first solve, rows mixed", got["first"] / got["product"], "x")
            report("  sorting each row / robust step", got["sorting"] / got["delta"], "x", least=10)
            report("  linear program / robust step", got["lp"] / got["delta"], "x", least=1000)


def tight() -> None:
    if not workloads.ICU.exists():
        print("tight: skipped, as the ICU-Sepsis case is absent")
        return
    # The paper's radius saturates this model; without it the step is the same, and nothing does.
    ball = solver(workloads.ICU, "bound=none,delta=0.01", "delta", "first")
    got = solver(workloads.ICU, "bound=tight", "delta", "first")
    report("ICU-Sepsis, tight: a new delta solved", 1e3 * got["delta"], "ms")
    report("  against the ball's step, a new delta", got["delta"] / ball["delta"], "x", most=10)
    report("  against the ball's step, a first solve", got["first"] / ball["first"], "x", most=10)
    with Terminal([str(SAFEMAP), str(workloads.ICU), "--bound", "tight"]) as terminal:
        terminal.read_until(*VERDICTS)
        waits: list[float] = []
        for key in "DDDDDddddd" * 2:
            terminal.read_until_quiet()
            began = time.perf_counter()
            terminal.send(key)
            waits.append(terminal.read_until("confidence") - began)
    report("  key press to the new verdict, median", 1e3 * statistics.median(waits), "ms", most=50)


def replay() -> None:
    if not workloads.ICU.exists():
        print("replay: skipped, as the ICU-Sepsis case is absent")
        return
    model = workloads.icu_episodes(DATA, SAFEMAP)
    sharp = solver(model, "bound=replay", "start", "cells", "delta")
    plain = solver(model, "bound=tight", "delta")
    report("ICU-Sepsis replayed after an edit: the start", 1e3 * sharp["start"], "ms", most=100)
    report("  every cell", 1e3 * sharp["cells"], "ms", most=1000)
    report("  a new delta, against tight", sharp["delta"] / plain["delta"], "x", most=1.25)
    check: list[str | Path] = [SAFEMAP, "check", model, "--bound=replay"]
    report("  check, from file to verdict", timed(*check)[0], "s")
    report("  its memory", timed(*check, rounds=1)[1], "MiB")


def key_waits(terminal: Terminal, nudge: str, goes_on: Callable[[], bool]) -> list[float]:
    """Times from a key to its frame. The key is `:`, whose frame ends by showing the cursor."""
    draw = random.Random(1)
    waits: list[float] = []
    while goes_on():
        began = time.perf_counter()
        terminal.send(nudge[len(waits) % len(nudge)] + ":")
        waits.append(terminal.read_until("\x1b[?25h") - began)
        terminal.send("\x7f")
        terminal.read_until("\x1b[?25l")
        time.sleep(draw.uniform(0.002, 0.02))
    return waits


def report_keys(terminal: Terminal, name: str, keys: str, seconds: float = 4) -> None:
    end = time.perf_counter() + seconds
    waits = key_waits(terminal, keys, lambda: time.perf_counter() < end)
    report(f"  {name}", 1e3 * statistics.quantiles(waits, n=100, method="inclusive")[-1], "ms",
           most=16)


def million_states() -> None:
    print("key to frame, 99th percentile, a million states and 100 steps")
    with Terminal([str(SAFEMAP), str(workloads.protocol(DATA, 1_000_000)),
                   "--bound=none"]) as terminal:
        terminal.read_until("Loading")
        report_keys(terminal, "loading", "l", seconds=0.5)
        terminal.read_until(*VERDICTS)
        for name, keys in [("cursor", "jjllkh"), ("threshold", "Pp"), ("zoom", "z"),
                           ("sort", "s" + "j" * 30), ("colours", "C"), ("pin", "c" + "j" * 30),
                           ("each view", "2j3j4j5j1j"), ("delta", "Dd"), ("bound", "m"),
                           ("an edit", "2SU"), ("horizon", "Tt")]:
            report_keys(terminal, name, keys)


def keys_while_exporting(model: str) -> None:
    print("key to frame, 99th percentile, while exporting 100,000 x 16")
    for kind in "html", "drn":
        with Terminal([str(SAFEMAP), model]) as terminal:
            terminal.read_until(*VERDICTS)
            terminal.send(f":export {kind} {terminal.state.name}/export\r")
            terminal.read_until("Exporting")
            report_keys(terminal, kind, "jl", seconds=2)


def latency() -> None:
    chain = str(workloads.random_chain(DATA, 100_000, 16))
    log = str(workloads.paper_log(DATA, SAFEMAP, 100_000_000))
    cases = [("loading 100 million rows", ["--example", "paper", log], False, "l"),
             ("loading 100,000 x 16", [chain], False, "l"),
             ("solving 100,000 x 16, delta keys", [chain], True, "DdDD" "dd"),
             ("solving 100,000 x 16, bound key", [chain], True, "m"),
             ("solving 1,000 x 100", [str(workloads.random_chain(DATA, 1_000, 100))], True, "Dd")]
    if workloads.ICU.exists():
        cases.append(("solving ICU-Sepsis, tight", [str(workloads.ICU), "--bound=tight"],
                      True, "Dd"))
        cases.append(("replaying ICU-Sepsis", [str(workloads.icu_episodes(DATA, SAFEMAP)),
                                               "--bound=replay"], True, "yyDd"))
    for name, arguments, loaded, nudge in cases:
        waits: list[float] = []
        while len(waits) < 300:
            with Terminal([str(SAFEMAP), *arguments]) as terminal:
                end = (terminal.read_until(*VERDICTS) + 6 if loaded
                       else terminal.read_until("Loading") + 2)
                waits += key_waits(terminal, nudge, lambda: time.perf_counter() < end)
        report(f"key to frame, 99th percentile, {name}",
               1e3 * statistics.quantiles(waits, n=100)[-1], "ms", most=16)
    keys_while_exporting(chain)


def terminal_traffic() -> None:
    models: dict[str, list[str]] = {"fleet": [], "paper": ["--example", "paper"]}
    for name, arguments in models.items():
        starts = []
        for _ in range(20):
            with Terminal([str(SAFEMAP), *arguments]) as terminal:
                starts.append(terminal.read_until(*VERDICTS) - terminal.began)
        report(f"{name}: start to the first heatmap, median", 1e3 * statistics.median(starts), "ms",
               most=30)
    if workloads.ICU.exists():
        models["ICU-Sepsis"] = [str(workloads.ICU), "--bound=tight"]
    for name, arguments in models.items():
        with Terminal([str(SAFEMAP), *arguments]) as terminal:
            terminal.read_until(*VERDICTS)
            terminal.read_until_quiet(3)
            for what, keys, most in [("a cursor move", "ljljlkhh", 1024),
                                     ("a delta step", "DDdd", 8192)]:
                sizes = []
                for key in keys:
                    terminal.send(key)
                    sizes.append(len(terminal.read_until_quiet(0.5 if most < 2000 else 2)))
                report(f"{name}: most bytes for {what}", max(sizes), "B", most=most)
            before = terminal.wakeups()
            report(f"{name}: bytes in 3 idle seconds", len(terminal.read(3)), "B", most=0)
            report(f"{name}: wake-ups in them", terminal.wakeups() - before, "", most=0)


def scaling() -> None:
    small, large = (workloads.random_chain(DATA, states, 16) for states in (10_000, 100_000))
    check: list[str | Path] = [SAFEMAP, "check", "--source=model"]
    pairs: list[tuple[str, list[str | Path], list[str | Path]]] = [
        ("states (10,000 to 100,000)", [*check, small], [*check, large]),
        ("horizon (100 to 1,000)", [*check, small, "--horizon=100", "--delta=0.001"],
         [*check, small, "--horizon=1000", "--delta=0.001"])]
    for name, before, after in pairs:
        report(f"ten times the {name}: time", ratio(after, before), "x", most=12)
        report("  memory", timed(*after, rounds=1)[1] / timed(*before, rounds=1)[1], "x", most=10)
    steps = [solver(model, "source=model", "delta", "product") for model in (small, large)]
    report("ten times the states: the solver alone", steps[1]["delta"] / steps[0]["delta"], "x")
    report("  the plain product", steps[1]["product"] / steps[0]["product"], "x")


BENCHMARKS = {"step": step, "tight": tight, "replay": replay, "count": reading.count,
              "distinct": reading.distinct, "forms": reading.forms, "verdict": solving.verdict,
              "episodes": episode_jobs.episodes, "episode-growth": episode_jobs.episode_growth,
              "checkers": model_jobs.checkers, "model-growth": model_jobs.model_growth,
              "latency": latency, "million": million_states,
              "terminal": terminal_traffic, "scaling": scaling}

if __name__ == "__main__":
    if unknown := set(sys.argv[2:]) - set(BENCHMARKS):
        sys.exit(f"no benchmark {unknown.pop()}; choose among {', '.join(BENCHMARKS)}")
    DATA.mkdir(exist_ok=True)
    print(f"{len(os.sched_getaffinity(0))} cores")
    for chosen in sys.argv[2:] or BENCHMARKS:
        BENCHMARKS[chosen]()
