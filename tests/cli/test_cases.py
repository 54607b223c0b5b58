"""The best case, the riskiest policy, and the unbounded horizon."""

import pytest
from program import rows_of
from pytest import approx

CHOICE = """
states: [here, bad, good]
unsafe: bad
goal: good
horizon: 1
transitions:
- {from: here, action: calm, to: {bad: [0.1, 0.2], good: [0.8, 0.9]}}
- {from: here, action: bold, to: {bad: [0.3, 0.6], good: [0.4, 0.7]}}
"""

WAIT_OR_GO = """
states: [here, bad, good]
unsafe: bad
goal: good
horizon: unbounded
start: here
transitions:
- {from: here, action: wait, to: here}
- {from: here, action: go, to: {bad: 0.3, good: 0.7}}
"""


def haddad_monmege(depth):
    """From the middle, only `depth` moves in a row lead to either end. The risk is 0.7."""
    rules = [f"- {{from: {depth}, to: {{{depth - 1}: 0.7, {depth + 1}: 0.3}}}}"]
    rules += [f"- {{from: {at}, to: {{{at + (1 if at > depth else -1)}: 0.5, {depth}: 0.5}}}}"
              for at in range(1, 2 * depth) if at != depth]
    return (f"states: 0..{2 * depth}\nunsafe: 0\ngoal: {2 * depth}\nstart: {depth}\n"
            "horizon: unbounded\ntransitions:\n" + "\n".join(rules))


@pytest.mark.parametrize("horizon", [1, "unbounded"])
@pytest.mark.parametrize("policy, case, risk, action", [
    ("safest", "best", 0.1, "calm"), ("safest", "worst", 0.2, "calm"),
    ("riskiest", "best", 0.3, "bold"), ("riskiest", "worst", 0.6, "bold")])
def test_the_four_operators(safemap, horizon, policy, case, risk, action):
    safemap.write("m.yaml", CHOICE)
    question = f"m.yaml --policy {policy} --case {case} --horizon {horizon}"
    assert safemap.risks(question) == {(0, "here"): approx(risk)}
    assert safemap.json(f"sweep {question} --over delta")["points"][0]["worst_risk"] == approx(risk)
    explained = safemap.json(f"explain {question} --state here")
    assert {row["state"]: row["worst"] for row in explained["successors"]}["bad"] == approx(risk)
    assert rows_of(safemap.run(f"export {question} --as policy").stdout)[0]["action"] == action


def test_check_tells_unsafe_from_not_proven_and_never_takes_the_best_case(safemap):
    safemap.write("m.yaml", CHOICE + "policy: riskiest\ncase: best\n")
    for threshold, refuted, words in (0.2, True, "shown to be unsafe:"), (0.4, False, "not proven"):
        result = safemap.json(f"check m.yaml --threshold {threshold}", 1)
        assert list(result.items())[-2:] == [("lower_risk", approx(0.3)), ("refuted", refuted)]
        assert result["verdict"] == "not safe" and result["worst"]["risk"] == approx(0.6)
        assert words in safemap.run(f"check m.yaml --threshold {threshold}", 1).stdout
    assert safemap.json("check m.yaml --threshold 0.6")["lower_risk"] is None
    assert safemap.json("limits m.yaml --threshold 0.4")["max_delta"] is None
    assert "SAFE" not in safemap.run("export m.yaml --threshold 0.4 --as svg").stdout


def test_only_a_guarantee_refutes(safemap):
    # With so many states, `tight` does not cover every policy.
    rows = [f"{state},{action},{to},500" for state in range(20) for action in "xy"
            for to in ("bad", state)]
    safemap.write("runs.csv", "state,action,next_state,count\n" + "\n".join(rows) + "\n")
    question = "check runs.csv --unsafe bad --horizon 3 --threshold 0.1"
    for bound, policy, exploratory, refuted in (
            ("tight", "riskiest", False, True), ("tight", "safest", True, False),
            ("any-policy", "safest", False, True), ("none", "uniform", False, False)):
        result = safemap.json(f"{question} --bound {bound} --policy {policy}", 1)
        assert result["lower_risk"] > 0.5
        assert (result["exploratory"], result["refuted"]) == (exploratory, refuted)


def test_the_best_case_needs_no_goal_and_counts_no_data_as_safe(safemap):
    safemap.write("runs.csv", "state,next_state,count\na,bad,5\na,b,5\n")
    question = "runs.csv --unsafe bad --horizon 2 --bound none --delta 0.1 --case best"
    assert safemap.risks(question) == \
        approx({(t, x): 0.4 * (x == "a") for t in (0, 1) for x in "ab"})
    first = safemap.json(f"explain {question} --state a")["successors"][0]
    assert (first["state"], first["worst"]) == ("(safety)", approx(0.1))


def test_a_logged_start_has_a_lower_limit(safemap):
    rows = [f"{run},{'a' if run % 2 else 'b'},{'bad' if run % 2 else 'good'}" for run in range(400)]
    safemap.write("runs.csv", "episode,state,next_state\n" + "\n".join(rows) + "\n")
    result = safemap.json("solve runs.csv --unsafe bad --goal good --horizon 1 --start logged "
                          "--bound tight --case best")
    assert 0.3 < result["start_risk"] < 0.45 * result["cells"][0]["risk"]


def test_a_tie_goes_to_the_action_that_attains_the_risk(safemap):
    safemap.write("m.yaml", WAIT_OR_GO)
    for flags in "--policy safest --at-horizon unsafe", "--policy riskiest":
        assert safemap.risks(f"m.yaml {flags}") == {(0, "here"): approx(0.3)}
        safemap.run(f"export m.yaml {flags} --as policy --output p.csv")
        assert safemap.risks("m.yaml --policy p.csv") == {(0, "here"): approx(0.3)}
    assert safemap.risks("m.yaml --policy safest") == {(0, "here"): 0}
    assert safemap.risks("m.yaml --policy riskiest --at-horizon unsafe") == {(0, "here"): 1}


def test_rounding_leaves_no_mass_where_drift_takes_it_all(safemap):
    safemap.write("m.yaml",
                  "unsafe: bad\ngoal: good\nhorizon: unbounded\ndelta: 0.1\ntransitions:\n"
                  "- {from: a, to: {bad: [0, 1], good: 0.3, a: 0.6}}\n")
    assert safemap.risks("m.yaml --case best") == {(0, "a"): 0}


def test_the_analyses_work_without_a_horizon(safemap):
    safemap.write("m.yaml", WAIT_OR_GO)
    explained = safemap.json("explain m.yaml --state here")
    assert explained["ends"] == approx({"unsafe": 0.3, "goal": 0.7, "living": 0, "no_data": 0})
    assert [way["state"] for way in explained["path"]] == ["here", "bad"]
    growth = {point["horizon"]: point["risk"] for point in explained["growth"]}
    assert [growth[steps] for steps in (1, 2, 1024)] == approx([0.15, 0.225, 0.3])
    points = safemap.json("sweep m.yaml --over horizon --to 2")["points"]
    assert [point["worst_risk"] for point in points] == approx([0.15, 0.225])
    # The risk is (0.15 + delta) / 0.5.
    assert safemap.json("limits m.yaml --threshold 0.4")["max_delta"] == approx(0.05)
    assert safemap.json("check m.yaml --threshold 0.3")["settings"]["horizon"] == "unbounded"


@pytest.mark.parametrize("case, side", [("worst", 1), ("best", -1)])
def test_a_chain_that_stalls_iteration_gives_its_value(safemap, case, side):
    safemap.write("m.yaml", haddad_monmege(14))
    result = safemap.json(f"solve m.yaml --case {case}")
    assert result["gap"] == 0 and 0 <= side * (result["start_risk"] - 0.7) < 7e-7


@pytest.mark.parametrize("case, side", [("worst", 1), ("best", -1)])
def test_a_long_walk_with_a_choice_gives_its_value(safemap, case, side):
    """A fair walk fails with 1 - x/n, and `lazy` only slows it down."""
    moves = (("step", -1, 0.5), ("step", 1, 0.5),
             ("lazy", -1, 0.2), ("lazy", 0, 0.6), ("lazy", 1, 0.2))
    rows = [f"{at},{action},{at + move},{share}" for at in range(1, 4000)
            for action, move, share in moves]
    safemap.write("walk.csv", "state,action,next_state,probability\n" + "\n".join(rows) + "\n")
    safemap.write("m.yaml", "transitions: walk.csv\nunsafe: 0\ngoal: 4000\nhorizon: unbounded\n")
    for (_, state), risk in safemap.risks(f"m.yaml --policy riskiest --case {case}").items():
        assert 0 <= side * (risk / (1 - int(state) / 4000) - 1) < 1e-6


def test_a_chain_that_is_too_slow_gives_the_safe_side_and_the_gap(plain):
    plain.write("m.yaml", haddad_monmege(60))
    result = plain.json("solve m.yaml")
    assert result["start_risk"] - result["gap"] <= 0.7 <= result["start_risk"]
    assert result["gap"] > 0 and "too slowly" in result["claim"]


def test_what_cannot_be_done_is_refused_with_the_remedy(safemap):
    safemap.write("m.yaml", WAIT_OR_GO)
    safemap.write("rows.yaml", WAIT_OR_GO + "- {from: here, action: go, time: last, to: bad}\n")
    safemap.write("policy.yaml", WAIT_OR_GO + "policy: [{do: wait}, {time: 7, do: go}]\n")
    safemap.refuses("solve rows.yaml", "transitions of state 'here'", "number of steps")
    safemap.refuses("solve policy.yaml", "policy in state 'here'", "--policy")
    safemap.refuses("solve --example paper --horizon unbounded", "--dynamics stationary")
    safemap.refuses("solve m.yaml --method plain", "--horizon")
    safemap.refuses("simulate m.yaml --episodes 5", "--horizon")
    safemap.refuses("export m.yaml --as drn", "--horizon")
    safemap.refuses("export m.yaml --as drn --horizon 3 --case best", "leave out --case")
