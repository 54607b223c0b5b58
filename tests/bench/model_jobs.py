"""From a model checker's files, or a large model file, to a verdict."""

import shlex
import shutil
from collections.abc import Callable
from pathlib import Path

import model_sizes
from measure import BUILD, DATA, SAFEMAP, ratio, report, timed

Command = list[str | Path]


def generated(name: str, write: Callable[[Path, int], Path], states: int) -> Path:
    model = DATA / f"{name}-{states}.tra"
    return model if model.exists() else write(model, states)


def whole_job(name: str, model: Path, flags: list[str], question: str, speedup: float) -> None:
    imported = model.with_suffix(".yaml")
    # A verdict that fails would solve the best case too, which PRISM is not asked for.
    settings = [*flags, "--horizon=100", "--threshold=1"]
    steps: list[Command] = [[SAFEMAP, "import", model, *settings, "--output", imported],
                            [SAFEMAP, "check", imported, "--from-start"]]
    jobs: dict[str, Command] = {
        "opened": [SAFEMAP, "check", model, *settings, "--from-start"],
        "import, then check": ["sh", "-c", " && ".join(shlex.join(map(str, s)) for s in steps)]}
    peer = None
    print(f"{name}, horizon 100")
    if shutil.which("prism"):
        peer = timed("prism", "-importtrans", model, "-importlabels", model.with_suffix(".lab"),
                     "-explicit", "-javamaxmem", "4g", "-pf", f'{question}=? [ F<=100 "unsafe" ]',
                     rounds=1)
        report("  PRISM", peer[0], "s")
        report("    memory", peer[1], "MiB")
    for job, command in jobs.items():
        seconds, memory = timed(*command, rounds=3)
        report(f"  {job}", seconds, "s")
        report("    memory", memory, "MiB", most=round(peer[1]) if peer else None)
        if peer:
            report("    PRISM / safemap", peer[0] / seconds, "x", least=speedup)


def checkers() -> None:
    protocol = generated("protocol", model_sizes.protocol, 798_000)
    whole_job("A decision process like zeroconf, 798,000 states", protocol, ["--policy=safest"],
              "Pmin", 3)
    check: Command = [SAFEMAP, "check", protocol, "--policy=safest", "--threshold=0.9",
                      "--from-start"]
    bare: Command = [BUILD / "tests/bench_csv", protocol]
    report("  opened, horizon 20 / libcsv on the .tra", ratio([*check, "--horizon=20"], bare, 3),
           "x", most=15)
    report("  the same at horizon 1", ratio([*check, "--horizon=1"], bare, 3), "x")
    whole_job("A chain with intervals like crowds, 592,000 states",
              generated("crowd", model_sizes.crowd, 592_000), [], "Pmax", 10)


def model_growth() -> None:
    for name, (write, usual) in model_sizes.KINDS.items():
        models = [write(DATA / f"{write.__name__}-{size}", size) for size in (usual, 10 * usual)]
        small, large = (timed(SAFEMAP, "check", model, "--horizon=2", "--threshold=1", rounds=3)
                        for model in models)
        report(f"{10 * usual:,} {name}", large[0], "s")
        report("  against a tenth as many: time", large[0] / small[0], "x", most=15)
        report("  memory", large[1] / small[1], "x", most=10)
