"""`check` on logs of episodes, from the file to the verdict."""

import importlib.util
import shutil
import sys
from pathlib import Path

from episode_logs import BY_STATE, by_recipe, fleet
from measure import BUILD, DATA, SAFEMAP, ratio, report, timed

Command = list[str | Path]

DUCKDB = """select state, action, next_state, count(*) from (
    select state, action, lead(state) over (partition by episode order by timestamp) as next_state
    from read_csv_auto('{}')) where next_state is not null group by all"""
PANDAS = """import sys, pandas
log = pandas.read_csv(sys.argv[1], parse_dates=['timestamp']).sort_values(['episode', 'timestamp'])
log['next_state'] = log.groupby('episode')['state'].shift(-1)
print(log.groupby(['state', 'action', 'next_state']).size())"""


def check(logs: list[Path], flags: list[str]) -> Command:
    return [SAFEMAP, "check", *logs, *flags]


def peers(log: Path) -> dict[str, Command]:
    """Those that are installed. They only count the transitions."""
    found: dict[str, Command] = {}
    if duckdb := shutil.which("duckdb"):
        found["DuckDB"] = [duckdb, "-c", DUCKDB.format(log)]
    if importlib.util.find_spec("pandas"):
        found["pandas"] = [sys.executable, "-c", PANDAS, log]
    return found


def episodes() -> None:
    logs = fleet(DATA, 100_000, 50)
    bare: Command = [BUILD / "tests/bench_csv", *logs]
    plain = check(logs, BY_STATE)
    report(f"libcsv alone on 5 million rows of episodes ({logs[0].stat().st_size // 10**6} MB)",
           timed(*bare)[0], "s")
    seconds, memory = timed(*plain)
    report("  check, 100,000 interleaved episodes", seconds, "s")
    report("  check / libcsv", ratio(plain, bare, rounds=5), "x", most=4)
    report("  memory", memory, "MiB", most=190)
    for name, command in peers(logs[0]).items():
        report(f"  {name} counts the transitions", timed(*command, rounds=3)[0], "s")
    recipe = check(fleet(DATA, 100_000, 50, readings=True), by_recipe())
    report("  with a condition, two binned columns and every / without",
           ratio(recipe, plain, rounds=5), "x", most=2)
    report("  its memory", timed(*recipe, rounds=1)[1], "MiB")


def episode_growth() -> None:
    readings = fleet(DATA, 4_000, 50, readings=True)
    pooled = [*BY_STATE, "--across-files"]
    jobs = {
        "rows of one episode": [check(fleet(DATA, 1, rows), BY_STATE)
                                for rows in (200_000, 2_000_000)],
        "episodes of two rows": [check(fleet(DATA, units, 2), BY_STATE)
                                 for units in (100_000, 1_000_000)],
        "shuffled rows": [check(fleet(DATA, 100, rows, shuffled=True), BY_STATE)
                          for rows in (2_000, 20_000)],
        "files": [check(fleet(DATA, 100, 5 * files, files=files), pooled)
                  for files in (300, 3_000)],
        "bins": [check(readings, by_recipe(edges)) for edges in (99, 999)]}
    for name, (before, after) in jobs.items():
        report(f"ten times the {name}: time", ratio(after, before, rounds=3), "x", most=13)
        report("  memory", timed(*after, rounds=1)[1] / timed(*before, rounds=1)[1], "x", most=10)
