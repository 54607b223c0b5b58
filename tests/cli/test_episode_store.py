"""Episodes are read alike however many there are, and in whatever order their rows come."""

import random
from collections import Counter

import pytest

ORDERS = {"by episode": lambda rows: rows,
          "oldest first": lambda rows: sorted(rows, key=lambda row: row[1]),
          "newest first": lambda rows: sorted(rows, key=lambda row: row[1])[::-1],
          "shuffled": lambda rows: random.Random(2).sample(rows, len(rows))}


@pytest.mark.parametrize("order", ORDERS)
def test_many_episodes_give_the_steps_that_were_drawn(safemap, order):
    draw = random.Random(1)
    rows, steps = [], Counter()
    for episode in range(700):
        states = draw.choices("abc", k=draw.choice([1, 2, 30])) + ["bad"]
        steps.update(zip(states, states[1:]))
        rows += [(episode, f"2030-01-01T10:{minute:02}:00{'.25' * (episode % 2)}", state)
                 for minute, state in enumerate(states)]
    safemap.write("log.csv", "episode,timestamp,state\n" + "".join(
        f"{episode},{time},{state}\n" for episode, time, state in ORDERS[order](rows)))
    header, *lines = safemap.run("count log.csv --unsafe bad --dynamics stationary").stdout.split()
    assert header == "state,next_state,count"
    assert sorted(lines) == sorted(f"{a},{b},{count}" for (a, b), count in steps.items())
