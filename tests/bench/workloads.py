"""The benchmarks' inputs. They are seeded, and kept in the build folder."""

import random
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

ICU = Path(__file__).resolve().parents[3] / "shared/cases/icu-sepsis/model.yaml"


@contextmanager
def table_and_log(model: Path, columns: str, chances: str) -> Iterator[tuple[TextIO, TextIO]]:
    """The model's transitions and its log of counts, each with its header written."""
    with model.with_suffix(".csv").open("w") as table, \
            model.with_suffix(".log.csv").open("w") as log:
        table.write(f"{columns},{chances}\n")
        log.write(f"{columns},count\n")
        yield table, log


def random_chain(folder: Path, states: int, successors: int) -> Path:
    """A chain with successors anywhere, so with no locality, and as logs of it.

    One state in a hundred is unsafe and one a goal, so after 50 steps the risks still move.
    The counts are large enough for the paper's radius to be about 0.005.
    """
    model = folder / f"chain-{states}x{successors}.yaml"
    if model.exists():
        return model
    draw = random.Random(1)
    terminal = states // 100
    samples = 1e5 * states**2
    with table_and_log(model, "state,next_state", "probability") as (table, log):
        for state in range(states):
            weights = [draw.expovariate(1) for _ in range(successors)]
            total = sum(weights)
            for target, weight in zip(draw.sample(range(states + 2 * terminal), successors),
                                      weights):
                table.write(f"{state},{target},{weight / total:.9g}\n")
                log.write(f"{state},{target},{1 + int(samples * weight / total)}\n")
    model.write_text(f"states: 0..{states + 2 * terminal - 1}\n"
                     f"unsafe: {states}..{states + terminal - 1}\n"
                     f"goal: {states + terminal}..{states + 2 * terminal - 1}\n"
                     f"horizon: 50\ndelta: 0.01\nthreshold: 0.9\n"
                     f"transitions: {model.stem}.csv\nlogs: {model.stem}.log.csv\n")
    return model


def leaky_chain(folder: Path, states: int, successors: int) -> Path:
    """A chain in which every row has an entry for the unsafe state and one for the goal.

    Each takes about a thousandth, so after 200 steps the risks still move. The log is of the same
    rows, with about a thousand samples an entry.
    """
    model = folder / f"leaky-{states}x{successors}.yaml"
    if model.exists():
        return model
    draw = random.Random(1)
    with table_and_log(model, "state,next_state", "probability") as (table, log):
        for state in range(states):
            targets = [*draw.sample(range(states), successors - 2), states, states + 1]
            counts = [draw.randint(1, 2000) for _ in targets[2:]]
            counts += [draw.randint(1, 30), draw.randint(1, 30)]
            total = sum(counts)
            for target, count in zip(targets, counts):
                table.write(f"{state},{target},{count / total:.9g}\n")
                log.write(f"{state},{target},{count}\n")
    model.write_text(f"states: 0..{states + 1}\nunsafe: {states}\ngoal: {states + 1}\n"
                     f"horizon: 200\ndelta: 0.001\nthreshold: 0.9\n"
                     f"transitions: {model.stem}.csv\nlogs: {model.stem}.log.csv\n")
    return model


def protocol(folder: Path, states: int, error: float = 0) -> Path:
    """A model with the look of a model checker's, and a log of it.

    States lead to their neighbours, half of them have a choice, and most rows have one successor.
    Failure is out of reach of the last two fifths. With an error, the probabilities are intervals.
    """
    model = folder / f"protocol-{states}-{round(100 * error)}.yaml"
    if model.exists():
        return model
    draw = random.Random(1)
    with table_and_log(model, "state,action,next_state", "lower,upper") as (table, log):
        for state in range(states):
            for action in "abc"[:draw.choice((1, 1, 2, 3))]:
                near, far = (min(state + draw.randint(1, 200), states - 1) for _ in range(2))
                if draw.random() < 0.1:
                    far = states + (state > 0.6 * states or draw.random() < 0.8)
                row = {near: 1.0} if draw.random() < 0.7 or near == far else {near: 0.9, far: 0.1}
                for target, share in row.items():
                    slack = error * share if share < 1 else 0
                    table.write(f"{state},{action},{target},{share - slack:g},{share + slack:g}\n")
                    log.write(f"{state},{action},{target},{round(1e6 * share)}\n")
    model.write_text(f"states: 0..{states + 1}\nunsafe: {states}\ngoal: {states + 1}\nstart: 0\n"
                     f"horizon: 100\nthreshold: 0.9\n"
                     f"transitions: {model.stem}.csv\nlogs: {model.stem}.log.csv\n")
    return model


def paper_log(folder: Path, safemap: Path, rows: int) -> Path:
    """One row a sample of the paper's example, in random order, with steps and actions."""
    log = folder / f"paper-{rows}.csv"
    if not log.exists():
        drawn = subprocess.run([safemap, "simulate", "--example", "paper", "--per", "action",
                                "--samples", "3334", "--quiet"], capture_output=True, check=True)
        header, *lines = drawn.stdout.splitlines(keepends=True)
        random.Random(1).shuffle(lines)
        million = b"".join(lines[:1_000_000])
        with log.open("wb") as out:
            out.write(header)
            for _ in range(rows // 1_000_000):
                out.write(million)
    return log


def icu_episodes(folder: Path, safemap: Path) -> Path:
    """ICU-Sepsis under the clinicians' table, with a log of 20,000 simulated episodes."""
    model = folder / "icu-episodes.yaml"
    if not model.exists():
        subprocess.run([safemap, "simulate", ICU, "--episodes", "20000", "--quiet", "--output",
                        folder / "icu-episodes.csv"], check=True)
        model.write_text(f"extends: {ICU}\ndynamics: stationary\nlogs: icu-episodes.csv\n")
    return model
