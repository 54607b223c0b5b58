"""Benchmarks of the way from a log's bytes to its counts, and to a verdict."""

import gzip
import random
import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import workloads
from measure import BUILD, DATA, SAFEMAP, ratio, report, timed

Command = list[str | Path]


def libcsv_pass(log: Path) -> Command:
    return [BUILD / "tests/bench_csv", log]


def report_duckdb(work: Command, log: Path, total: str) -> None:
    """DuckDB only counts the transitions: `total` adds up the rows of one."""
    if not shutil.which("duckdb"):
        print("  duckdb: skipped, as it is not on the PATH")
        return
    with log.open() as lines:
        keys = lines.readline().strip().removesuffix(",count")
    peer: Command = ["duckdb", "-csv", "-c",
                     f"SELECT {keys}, {total} FROM read_csv_auto('{log}') GROUP BY ALL"]
    report("  DuckDB's time to count it / safemap's", ratio(peer, work, rounds=3), "x")
    report("  DuckDB's memory", timed(*peer, rounds=1)[1], "MiB")


def count() -> None:
    log = workloads.paper_log(DATA, SAFEMAP, 10_000_000)
    large = workloads.paper_log(DATA, SAFEMAP, 100_000_000)
    bare = libcsv_pass(log)
    counting: Command = [SAFEMAP, "count", log]
    report(f"libcsv alone on 10 million rows ({log.stat().st_size // 10**6} MB)",
           timed(*bare)[0], "s")
    report("  count / libcsv", ratio(counting, bare), "x", most=1)
    report("  the same on one thread", ratio([*counting, "--threads=1"], bare), "x")
    report("  memory", timed(*counting, rounds=1)[1], "MiB", most=32)
    report_duckdb(counting, log, "count(*)")
    report("  100 million rows: time / that of 10 million",
           ratio([SAFEMAP, "count", large], counting, rounds=3), "x", most=12)
    report("  100 million rows: memory", timed(SAFEMAP, "count", large, rounds=1)[1], "MiB",
           most=32)


def written(name: str, lines: Callable[[], Iterator[str]]) -> Path:
    """The file of that name among the inputs, which is made if it is not there."""
    path, unfinished = DATA / name, DATA / "unfinished"
    if not path.exists():
        text = "".join(lines()).encode()
        unfinished.write_bytes(gzip.compress(text, 6) if path.suffix == ".gz" else text)
        unfinished.rename(path)
    return path


def distinct_transitions(states: int, shuffled: bool) -> Iterator[str]:
    """Each living state has 16 successors. The 2% more that follow them are terminal."""
    draw = random.Random(1)
    rows = [f"{state},{successor},{draw.randint(1, 999)}\n" for state in range(states)
            for successor in draw.sample(range(states + states // 50), 16)]
    if shuffled:
        draw.shuffle(rows)
    yield "state,next_state,count\n"
    yield from rows


def linked_transitions(states: int) -> Iterator[str]:
    """As many rows, in episodes of 20 steps that jump anywhere."""
    draw = random.Random(1)
    yield "episode,state,next_state\n"
    for episode in range(16 * states // 20):
        path = draw.choices(range(states), k=20) + [draw.randrange(states + states // 50)]
        yield from (f"{episode},{state},{successor}\n" for state, successor in zip(path, path[1:]))


def distinct() -> None:
    question = ["--unsafe=100000..100999", "--goal=101000..101999", "--horizon=20",
                "--delta=0.01", "--threshold=0.9"]
    for order in "sorted", "shuffled":
        log = written(f"distinct-{order}.csv",
                      partial(distinct_transitions, 100_000, order == "shuffled"))
        check: Command = [SAFEMAP, "check", log, *question]
        report(f"libcsv alone on 1.6 million distinct transitions, {order}",
               timed(*libcsv_pass(log))[0], "s")
        report("  check / libcsv", ratio(check, libcsv_pass(log), rounds=5), "x", most=10)
        report("  memory", timed(*check, rounds=1)[1] * 2**20 / 1e6, "MB", most=100)
        report_duckdb(check, log, "sum(count)")
    log = written("distinct-linked.csv", partial(linked_transitions, 100_000))
    check = [SAFEMAP, "check", log, *question]
    report("as many in episodes: check / libcsv", ratio(check, libcsv_pass(log), rounds=3), "x")
    report("  memory", timed(*check, rounds=1)[1] * 2**20 / 1e6, "MB")


def walk(draw: random.Random, length: int) -> list[str]:
    return [f"s{state}" for state in draw.choices(range(20), k=length)]


def transitions(rows: int, header: str, form: str) -> Iterator[str]:
    states = walk(random.Random(1), rows + 1)
    yield header
    yield from map(form.format, states, states[1:])


def episodes(rows: int, length: int, wide: bool) -> Iterator[str]:
    draw = random.Random(1)
    yield ",".join(f"t{step}" for step in range(length)) + "\n" if wide else "path\n"
    for _ in range(rows):
        yield ("," if wide else ">").join(walk(draw, length)) + "\n"


def matrix(cells: int) -> Iterator[str]:
    draw, states = random.Random(1), range(round(cells**0.5))
    yield "," + ",".join(f"s{state}" for state in states) + "\n"
    for state in states:
        yield f"s{state}," + ",".join(draw.choices([*"0" * 17, "1", "25", "300"],
                                                   k=len(states))) + "\n"


HEADER = "state,next_state\n"
# For each form of log: the end of its file's name, its shape, its usual size, and its lines.
FORMS: dict[str, tuple[str, str, int, Callable[[int], Iterator[str]]]] = {
    "rows of JSON Lines": ("objects.jsonl", "transitions", 200_000, partial(
        transitions, header="", form='{{"state": "{}", "next_state": "{}"}}\n')),
    "rows of gzip": ("rows.csv.gz", "transitions", 500_000,
                     partial(transitions, header=HEADER, form="{},{}\n")),
    "quoted rows": ("quoted.csv", "transitions", 500_000,
                    partial(transitions, header=HEADER, form='"{}","{}"\n')),
    "rows of a wide log": ("wide.csv", "wide", 20_000, partial(episodes, length=30, wide=True)),
    "columns of a wide log": ("steps.csv", "wide", 5_000, partial(episodes, 100, wide=True)),
    "paths": ("paths.csv", "paths", 20_000, partial(episodes, length=30, wide=False)),
    "length of paths": ("long-paths.csv", "paths", 5_000, partial(episodes, 100, wide=False)),
    "cells of a matrix": ("matrix.csv", "matrix", 400_000, matrix),
}


def counting_form(form: str, times: int) -> Command:
    ending, shape, usual, lines = FORMS[form]
    log = written(f"{usual * times}-{ending}", partial(lines, usual * times))
    return [SAFEMAP, "count", log, f"--shape={shape}"]


def forms() -> None:
    for form in FORMS:
        before, after = counting_form(form, 1), counting_form(form, 10)
        seconds, memory = timed(*after, rounds=1)
        report(f"ten times the {form}: time", ratio(after, before, rounds=3), "x", most=12)
        report("  memory", memory / timed(*before, rounds=1)[1], "x", most=10)
        report("  the larger takes", seconds, "s")
