"""Seeded logs of a fleet, with a row for each unit every ten minutes."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

LEVELS = 20
TEMPERATURES = [[f"{40 + 2.5 * level + tenth / 10:.1f}" for tenth in range(25)]
                for level in range(LEVELS)]
VIBRATIONS = [f"{thousandth / 1000:.3f}" for thousandth in range(1000)]
QUESTION = ["--horizon=50", "--bound=tight", "--threshold=1"]
BY_STATE = [*QUESTION, "--unsafe=down"]


def by_recipe(edges: int = 9) -> list[str]:
    """The flags that make states of the readings, and steps of twenty minutes."""
    temperatures = ",".join(f"{40 + 50 * (edge + 1) / (edges + 1):g}" for edge in range(edges))
    return [*QUESTION, "--column=state=temp,vibration", f"--bins=temp={temperatures}",
            "--bins=vibration=0.5", "--unsafe-when=temp >= 95 OR vibration > 2", "--every=20 min"]


def rows(units: int, length: int, readings: bool) -> Iterator[str]:
    """Oldest first, and at each time in no order of units. A unit that is down starts again."""
    draw = random.Random(1).random
    levels = [0] * units
    order = list(range(units))
    for step in range(length):
        time = (datetime(2030, 1, 1) + timedelta(minutes=10 * step)).isoformat()
        order.sort(key=lambda _: draw())
        for unit in order:
            level, luck = levels[unit], draw()
            if level == LEVELS:
                level = 0
            elif luck < 0.0001 * level:
                level = LEVELS
            else:
                level = min(max(level + int(5 * luck) - 2, 0), LEVELS - 1)
            levels[unit] = level
            if readings:
                heat = "99.0" if level == LEVELS else TEMPERATURES[level][int(25 * draw())]
                state = f"{heat},{VIBRATIONS[int(1000 * draw())]}"
            else:
                state = "down" if level == LEVELS else f"s{level}"
            yield f"{unit},{time},{state},{'go' if draw() < 0.5 else 'x'}\n"


def fleet(folder: Path, units: int, length: int, readings: bool = False, shuffled: bool = False,
          files: int = 1) -> list[Path]:
    name = f"fleet-{units}x{length}{'-readings' * readings}{'-shuffled' * shuffled}"
    logs = [folder / f"{name}-{file + 1}-of-{files}.csv" for file in range(files)]
    if logs[-1].exists():
        return logs
    lines = list(rows(units, length, readings))
    if shuffled:
        random.Random(1).shuffle(lines)
    header = f"episode,timestamp,{'temp,vibration' if readings else 'state'},action\n"
    for file, log in enumerate(logs):
        part = lines[file * len(lines) // files:(file + 1) * len(lines) // files]
        log.write_text(header + "".join(part))
    return logs
