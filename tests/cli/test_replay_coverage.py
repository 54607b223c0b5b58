"""Over many seeded logs, both of replay's limits hold the truth, and stay near enough to it that a
bias would show."""

import collections
import random

import pytest
from program import many_trials

TRIALS, HORIZON = 20, 12


def wear(state, action):
    """Three stages, in which y is the riskier action."""
    failing = 0.01 * (1 + state) * (4 if action == "y" else 1)
    return {"bad": failing, "good": 0.04, min(state + 1, 2): 0.25, max(state - 1, 0): 0.7 - failing}


def sticky(state, action):
    """Hundreds of states, each seldom entered and slowly left; every fourth is a trap."""
    return {state: 0.8, "good" if state % 4 else "bad": 0.2}


def drifted(law, mass, gains):
    """The law, with `mass` of every outcome but one moved to that one."""
    def changed(state, action):
        shares = collections.Counter({key: p * (1 - mass) for key, p in law(state, action).items()})
        shares[gains] += mass
        return shares
    return changed


def true_risk(law, starts, actions):
    states = range(max(3, len(starts)))
    risks = dict.fromkeys(states, 0)
    for _ in range(HORIZON):
        values = {**risks, "bad": 1, "good": 0}
        risks = {state: sum(p * values[after] for action in actions
                            for after, p in law(state, action).items()) / len(actions)
                 for state in states}
    return sum(risks[state] for state in starts) / len(starts)


def episodes(draw, law, starts, count):
    for _ in range(count):
        state, steps = draw.choice(starts), []
        while len(steps) < HORIZON and state not in ("bad", "good"):
            action = draw.choice("xy")
            shares = law(state, action)
            after = draw.choices(list(shares), list(shares.values()))[0]
            steps.append((state, action, after))
            state = after
        yield steps


def as_rows(runs):
    return "episode,state,action,next_state\n" + "".join(
        f"{run},{state},{action},{after}\n" for run, steps in enumerate(runs)
        for state, action, after in steps)


def sorted_by_outcome(runs):
    return as_rows(sorted(runs, key=lambda steps: str(steps[-1][2]), reverse=True))


def as_counted_paths(runs):
    paths = collections.Counter(
        ">".join(map(str, [steps[0][0], *(step[2] for step in steps)])) for steps in runs)
    return "path,count\n" + "".join(f"{path},{count}\n" for path, count in paths.most_common())


SCENARIOS = {
    "drift towards safety": (wear, drifted(wear, 0.1, "good"), as_rows, "--delta 0.1", "xy", 0.45),
    "drift towards failure": (wear, drifted(wear, 0.02, "bad"), as_rows, "--delta 0.02", "xy", 0.4),
    "a riskier policy": (wear, wear, as_rows, "--policy y.csv", "y", 0.12),
    "a safer policy": (wear, wear, as_rows, "--policy x.csv", "x", 0.12),
    "sorted by outcome": (wear, wear, sorted_by_outcome, "", "xy", 0.09),
    "paths with counts": (wear, wear, as_counted_paths, "--shape paths", "xy", 0.09),
    "sticky states": (sticky, sticky, as_rows, "", "xy", 0.09),
}


@pytest.mark.parametrize("name", SCENARIOS)
@many_trials
def test_both_limits_hold(safemap, name):
    law, logged_law, form, flags, actions, reach = SCENARIOS[name]
    starts = list(range(400)) if law is sticky else [0]
    truth, draw = true_risk(law, starts, actions), random.Random(name)
    for action in "xy":
        safemap.write(f"{action}.csv", "state,action\n" + "".join(f"{s},{action}\n" for s in "012"))
    solve = f"solve log.csv --unsafe bad --goal good --horizon {HORIZON} --dynamics stationary " \
            f"--start logged --bound replay --beta 0.1 {flags}"
    misses, widths = collections.Counter(), []
    for _ in range(TRIALS):
        safemap.write("log.csv", form(episodes(draw, logged_law, starts, 1500)))
        upper, lower = (safemap.json(f"{solve} --case {case}")["start_risk"]
                        for case in ("worst", "best"))
        misses.update(upper=upper < truth, lower=lower > truth)
        widths.append(upper - lower)
    assert max(misses.values()) <= 0.1 * TRIALS
    assert sum(widths) / TRIALS < 2 * reach
