"""Prints the log of the built-in example `fleet`: weekly readings of simulated pumps.

A pump has a level of heat and a level of vibration, which form a Markov chain. A reading is a
number within its level's range, so the example's bins find the levels again.
"""

import random
from datetime import datetime, timedelta

PUMPS, WEEKS = 900, 8
HEAT = [(45, 60), (60, 75), (75, 90)]
VIBRATION = [(1, 3), (3, 5), (5, 7), (7, 9)]
# The chance of tripping within a week of running, by heat and then vibration.
TRIPS = [[0.001, 0.004, 0.02, 0.10], [0.004, 0.015, 0.06, 0.22], [0.03, 0.08, 0.22, 0.50]]
SERVICED = [0.03, 0.06, 0.15, 0.30]  # the operators go by vibration alone

# Only random() is used, as Python keeps its sequence from version to version.
draw = random.Random(1).random


def level(weights: list[float]) -> int:
    left = draw()
    for at, weight in enumerate(weights):
        left -= weight
        if left < 0:
            return at
    return len(weights) - 1


def moved(now: int, down: float, up: float, levels: int) -> int:
    return min(max(now + level([down, 1 - down - up, up]) - 1, 0), levels - 1)


def reading(low: int, high: int, places: int) -> str:
    scale = 10 ** places
    return f"{low + int(draw() * (high - low) * scale) / scale:.{places}f}"


def life(pump: str) -> list[str]:
    when = datetime(2025, 1, 6, 6) + timedelta(days=int(draw() * 70), minutes=int(draw() * 600))
    heat, shake, tripped = level([0.7, 0.2, 0.1]), level([0.62, 0.22, 0.11, 0.05]), False
    rows = []
    for week in range(WEEKS + 1):
        serviced = not tripped and draw() < SERVICED[shake]
        rows.append(f"{when + timedelta(weeks=week):%Y-%m-%d %H:%M},{pump},"
                    f"{reading(*HEAT[heat], 0)},{reading(*VIBRATION[shake], 1)},"
                    f"{'service' if serviced else 'run'},{'TRIP' if tripped else 'ok'}")
        if tripped:
            break
        tripped = draw() < (0.02 if serviced else TRIPS[heat][shake])
        if serviced:
            heat, shake = level([0.85, 0.15]), level([0.9, 0.1])
        else:
            heat, shake = (moved(heat, 0.25, 0.06 + 0.05 * shake, len(HEAT)),
                           moved(shake, 0.06, 0.12 + 0.04 * heat, len(VIBRATION)))
    return rows


if __name__ == "__main__":
    print("timestamp,pump,temp,vibration,action,status")
    print(*sorted(row for number in range(PUMPS) for row in life(f"P{number + 1:03}")), sep="\n")
