"""From the built system to the verdict, on large models: the solver's share of `check`."""

import statistics
from pathlib import Path

import workloads
from measure import DATA, SAFEMAP, report, solver, timed


def added_by_steps(check: list[str | Path], steps: int) -> tuple[float, float]:
    """What that many more steps add to a job: seconds, and MiB."""
    pairs = [(timed(*check, f"--horizon={1 + steps}", rounds=1),
              timed(*check, "--horizon=1", rounds=1)) for _ in range(9)]
    return (statistics.median(long[0] - short[0] for long, short in pairs),
            statistics.median(long[1] - short[1] for long, short in pairs))


def long_horizon() -> None:
    model = workloads.leaky_chain(DATA, 100_000, 16)
    got = solver(model, "source=model", "product", "verdict", "verdict_1")
    print(f"100000 x 16 with two terminal entries a row, 200 steps: worst risk {got['worst']:.2f}, "
          f"still rising by {got['last_change']:.4f} a step")
    seconds, memory = added_by_steps([SAFEMAP, "check", model, "--source=model"], 200)
    report("  the steps, timed through check / product", seconds / got["product"], "x", most=1.5)
    report("  the memory that they add", memory, "MiB")
    report("  the solve alone / product", got["verdict"] / got["product"], "x", most=1.5)
    report("  the same on one thread", got["verdict_1"] / got["product"], "x")


def report_share(name: str, model: Path, settings: str) -> None:
    got = solver(model, settings, "verdict", "refutation", "ends")
    report(f"{name}: the verdict", 1e3 * got["verdict"], "ms")
    report("  the best case, if it fails", 1e3 * got["refutation"], "ms")
    if got["ends"]:
        report("  the ends of runs from the start", 1e3 * got["ends"], "ms")


def verdict() -> None:
    long_horizon()
    for bound in "paper", "none", "tight":
        report_share(f"1.6 million transitions, 20 steps, {bound}",
                     workloads.leaky_chain(DATA, 100_000, 16), f"bound={bound},horizon=20")
    report_share("a million states with choices, 100 steps",
                 workloads.protocol(DATA, 1_000_000), "source=model,policy=safest")
    report_share("600,000 states with intervals, 100 steps",
                 workloads.protocol(DATA, 600_000, error=0.1), "source=model,policy=riskiest")
