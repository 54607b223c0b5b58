"""A hold-out hides episodes from every command but certify, whose verdict covers a tuned policy."""

import random

import pytest
from program import many_trials

WEAR = "--example wear --holdout 0.5"
MODEL = "unsafe: bad\ngoal: good\nhorizon: 2\ndynamics: stationary\nthreshold: 0.9\nlogs: log.csv\n"
HEADER = "episode,state,action,next_state\n"


def write_runs(safemap, count=400, more=""):
    safemap.write("log.csv", HEADER + "".join(
        f"{n},s,{'xy'[n % 2]},{'bad' if n % 5 == 0 else 'good'}\n" for n in range(count)) + more)
    safemap.write("m.yaml", MODEL + "holdout: 0.5\n")


def hidden_samples(safemap, arguments):
    """The rows that certify says it used."""
    told = safemap.run(f"certify {arguments}", (0, 1, 2)).stderr
    return int(told.split("1 log, ")[1].split(" row")[0].replace(",", ""))


@many_trials
def test_a_tuned_policy_passes_falsely_on_its_own_half_but_is_not_certified(safemap):
    """Every policy's risk is 0.5, so every pass at 0.49 is false."""
    trials, tuned_passes, certified = 20, 0, 0
    safemap.write("m.yaml", "unsafe: bad\ngoal: good\nhorizon: 1\nstart: logged\nlogs: log.csv\n"
                  "from_start: true\nthreshold: 0.49\nholdout: 0.5\nbeta: 0.05\n")
    for seed in range(trials):
        draw = random.Random(seed)
        safemap.write("log.csv", HEADER + "".join(
            f"{n},s{draw.randrange(50)},a{draw.randrange(8)},{draw.choice(['bad', 'good'])}\n"
            for n in range(16000)))
        safemap.run("export m.yaml --as policy --policy safest --bound none --output tuned.csv")
        own = safemap.json("check m.yaml --policy tuned.csv --bound replay", (0, 1))
        other = safemap.json("certify m.yaml --policy safest --bound none", (0, 1))
        tuned_passes += own["safe"]
        certified += other["safe"]
        assert other["start_risk"] < 0.7 and not other["exploratory"]
    assert tuned_passes >= trials * 0.75 and certified <= trials * 0.05
    assert other["start_risk"] == safemap.json(
        "certify m.yaml --policy tuned.csv", (0, 1))["start_risk"]


def test_certify_has_the_fields_and_statuses_of_check(safemap):
    passed = safemap.json(f"certify {WEAR} --policy safest")
    assert passed.keys() == safemap.json("check --example wear").keys()
    assert passed["verdict"] == "safe" and passed["policy"] == "safest"
    assert passed["settings"]["bound"] == "replay" and "bound tight" not in passed["claim"]
    assert safemap.json(f"certify {WEAR} --threshold 0.01", 1)["verdict"] == "not safe"
    endless = safemap.json(f"certify {WEAR} --policy safest --horizon unbounded --delta 0", (0, 1))
    assert "bound tight" not in endless["claim"]


def test_riskiest_still_bounds_every_policy(safemap):
    assert "bound tight" in safemap.json(f"certify {WEAR} --policy riskiest", 1)["claim"]


def test_what_happened_in_hidden_episodes_changes_only_certify(safemap):
    def write(outcome_of):
        safemap.write("log.csv", HEADER + "".join(
            f"{n},s,a{n},{outcome_of(n)}\n" for n in range(300)))

    write(lambda n: ["bad", "good"][n % 2])
    safemap.write("m.yaml", MODEL + "holdout: 0.3\n")
    shown = {int(key[1][1:]) for key in safemap.counts("m.yaml")}
    assert 180 < len(shown) < 240
    commands = ["count", "inspect", "solve", "check", "explain --state s", "limits",
                "export --as policy", "certify"]
    before = [safemap.run(f"{command} m.yaml", (0, 1, 2)) for command in commands]
    write(lambda n: ["bad", "good"][n % 2] if n in shown else "bad" if n % 3 else "")
    after = [safemap.run(f"{command} m.yaml", (0, 1, 2)) for command in commands]
    same = [(a.stdout, a.stderr) == (b.stdout, b.stderr) for a, b in zip(before, after)]
    assert same == [True] * 7 + [False]


def test_the_order_of_the_file_does_not_choose_the_episodes(safemap):
    rows = [f"e{n},s,a{n},{['bad', 'good'][n % 2]}\n" for n in range(100)]
    safemap.write("m.yaml", MODEL + "holdout: 0.5\n")
    safemap.write("log.csv", HEADER + "".join(rows))
    first = safemap.counts("m.yaml")
    safemap.write("a.csv", HEADER + "".join(rows[:60:-1]))
    safemap.write("b.csv", HEADER + "".join(rows[60::-1]))
    assert safemap.counts("m.yaml a.csv b.csv") == first


def test_each_copy_of_a_path_is_hidden_by_itself(safemap):
    safemap.write("log.csv", "path,count\ns>s>bad,10000\ns>good,90000\n")
    safemap.write("m.yaml", MODEL + "holdout: 0.25\n")
    counts = safemap.counts("m.yaml --shape paths")
    assert counts["s", "s"] == counts["s", "bad"] == pytest.approx(7500, abs=200)
    assert counts["s", "good"] == pytest.approx(67500, abs=600)
    assert 0.1 < safemap.json("certify m.yaml --shape paths")["worst"]["risk"] < 0.115


def test_of_a_single_episode_the_end_is_hidden(safemap):
    safemap.write("log.csv", "state\n" + "a\n" * 76 + "b\n" * 24 + "bad\n")
    safemap.write("m.yaml", MODEL.replace("goal: good\n", "") + "holdout: 0.25\n")
    assert safemap.counts("m.yaml --column episode=none") == {("a", "a"): 75}
    assert hidden_samples(safemap, "m.yaml --column episode=none") == 26


def test_rows_that_do_not_chain_are_not_cut(safemap):
    safemap.write("log.csv", "state,next_state\n" + "s,t\n" * 50 + "s,bad\n" * 50)
    safemap.write("m.yaml", MODEL + "holdout: 0.5\n")
    safemap.refuses("check m.yaml --column episode=none", "log.csv:3", "needs whole episodes")


@pytest.mark.parametrize("lost", [",s,x,\n", *(f"{n},s,x,\n" for n in range(400, 404))])
def test_a_lost_step_in_either_part_stops_a_pass(safemap, lost):
    write_runs(safemap, more=lost)
    result = safemap.json("certify m.yaml", 2)
    assert result["verdict"] == "in doubt" and result["doubts"] == ["dropped-steps"]
    safemap.run("certify m.yaml --accept dropped-steps")


@pytest.mark.parametrize("keys, flags, cause", [
    ("tuned: true", "", "before the hold-out was set"),
    ("holdout_used: edited-before", "", "before the hold-out was set"),
    ("holdout_used: true", "", "already given a result"),
    ("holdout_used: fresh-at-0.4", "", "was changed"),
    ("holdout: 0.6", "", "was changed"),
    ("tuned: visible", "--holdout 0.6", "was changed")])
def test_a_used_holdout_gives_no_pass(safemap, keys, flags, cause):
    write_runs(safemap)
    safemap.write("child.yaml", f"extends: m.yaml\n{keys}\n")
    safemap.write("grandchild.yaml", "extends: child.yaml\n")
    result = safemap.json(f"certify grandchild.yaml {flags}", 2)
    assert result["exploratory"] and not result["safe"] and cause in result["claim"]


def test_a_policy_tuned_on_the_visible_part_is_exploratory_only_there(safemap):
    write_runs(safemap)
    safemap.write("child.yaml", "extends: m.yaml\npolicy: {do: x}\ntuned: visible\n")
    assert safemap.json("check child.yaml --bound replay")["exploratory"]
    assert not safemap.json("certify child.yaml")["exploratory"]


def test_refusals_give_the_remedy(safemap):
    safemap.refuses("certify --example wear", "needs a hold-out", "--holdout 0.5")
    safemap.refuses("certify --example paper --holdout 0.5", "with episodes", "--column episode=")
    assert "hides nothing" in safemap.run("check --example paper --holdout 0.5").stderr
    safemap.refuses("certify --example wear --holdout 0.000001", "hides no sample")
    for share in "1", "-0.1", "half", "0.2,0.3", "nan":
        safemap.refuses(f"check --example wear --holdout={share}", "holdout cannot be")
    write_runs(safemap)
    safemap.write("child.yaml", "extends: m.yaml\nholdout_used: no\n")
    safemap.refuses("certify child.yaml", "child.yaml:2", "holdout_used cannot be")
