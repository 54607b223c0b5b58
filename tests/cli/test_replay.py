"""The bound replay, against the reference cases and against the method written out plainly."""

import math
import random
import statistics

import pytest
from program import CASES, needs_cases, rows_of

SIZES = [math.ceil(2 ** (j / 4)) for j in range(96)]
LIVING = ["a", "b", "c"]
MODEL = """states: [a, b, c, bad, good]
actions: [x, y]
unsafe: bad
goal: good
horizon: 5
bound: replay
dynamics: stationary
logs: {file: log.csv, columns: {episode: none}}
"""


def stream(length=1500):
    draw, state, samples = random.Random(3), "a", []
    for _ in range(length):
        action = draw.choice("xy")
        after = draw.choices([*LIVING, "bad", "good"], [6, 3, 2, 1 + (action == "y"), 1])[0]
        samples.append((state, action, after))
        state = after if after in LIVING else draw.choice(LIVING)
    return samples


def write_stream(safemap, samples):
    safemap.write("m.yaml", MODEL)
    safemap.write("log.csv", "state,action,next_state\n" + "".join(
        ",".join(sample) + "\n" for sample in samples))


def kl_upper(share, divergence):
    def kl(u):
        return sum(p * math.log(p / q) for p, q in [(share, u), (1 - share, 1 - u)] if p > 0)
    low, high = share, 1
    while high - low > 1e-13:
        middle = (low + high) / 2
        low, high = (middle, high) if kl(middle) <= divergence else (low, middle)
    return high


def plain_runs(samples, state, step, action_at):
    """The states of each run up to the horizon; None ends one that was stranded."""
    taken, runs = set(), []
    while not runs or runs[-1] != [state, None]:
        run, position = [state], -1
        while run[-1] in LIVING and step + len(run) <= 5:
            action = action_at(step + len(run) - 1)
            position = next((at for at in range(position + 1, len(samples)) if at not in taken
                             and samples[at][0] == run[-1] and action in (None, samples[at][1])),
                            None)
            taken.add(position)
            run.append(None if position is None else samples[position][2])
        runs.append(run)
    return runs


def plain_limit(runs, steps, delta, best, fails):
    scale = 1 + delta * steps
    scores = [1 if run[-1] is None else (((run[-1] in fails) != best) + delta * (len(run) - 1))
              / scale for run in (whole[:steps + 1] for whole in runs)]
    limit = min(1, *(scale * kl_upper(min(1, (sum(scores[:n]) + max(0, n - len(scores))) / n),
                                      math.log(192 / 0.05) / n) for n in SIZES))
    return 1 - limit if best else limit


@pytest.mark.parametrize("delta, case, at_horizon", [
    (0, "worst", "safe"), (0.02, "worst", "unsafe"), (0.01, "best", "safe"), (0, "best", "unsafe")])
@pytest.mark.parametrize("policy", ["logged", "x", "x, then y"])
def test_every_cell_is_as_the_method_says(safemap, policy, delta, case, at_horizon):
    samples = stream()
    write_stream(safemap, samples)
    change = 2 if policy == "x, then y" else 0

    def action_at(step):
        return None if policy == "logged" else "xy"[bool(change) and step >= change]
    safemap.write("p.csv", "time,state,action,probability\n" + "".join(
        f"{times},{state},{action_at(step)},1\n" for state in LIVING
        for times, step in ([(0, 0), (1, 1), ("", 2)] if change else [("", 0)])))
    flags = f"m.yaml --delta {delta} --case {case} --at-horizon {at_horizon} " \
            f"--policy {'logged' if policy == 'logged' else 'p.csv'}"
    got, tight = safemap.risks(flags), safemap.risks(f"{flags} --bound tight --beta 0.025")
    fails = ["bad", *LIVING] if at_horizon == "unsafe" else ["bad"]
    assert got != tight
    for state in LIVING:
        runs = [plain_runs(samples, state, step, action_at) for step in range(change + 1)]
        for step in range(5):
            alone = plain_limit(runs[min(step, change)], 5 - step, delta, case == "best", fails)
            expected = (max if case == "best" else min)(alone, tight[step, state])
            assert got[step, state] == pytest.approx(expected, abs=1e-8), (step, state)


@needs_cases
def test_the_reference_cases(safemap):
    safemap.folder = CASES / "replay"
    for row in rows_of((safemap.folder / "answers.csv").read_text()):
        found = safemap.json(f"explain {row['arguments']} --state {row['state']}")
        assert found["risk"] == pytest.approx(float(row["risk"]), abs=1e-8)
        alone = float(row["replay_alone"])
        assert found["replay"]["replay_alone"] == pytest.approx(alone, abs=1e-8)
        assert (found["replay"]["part"] == "replay") == (row["risk"] == row["replay_alone"])


@needs_cases
@pytest.mark.parametrize("policy, margin", [("logged", 0.03), ("clinicians.csv", 0.05),
                                            ("uniform", 0.08)])
def test_an_ordinary_log_earns_a_guarantee(safemap, policy, margin):
    model = CASES / "icu-sepsis/model.yaml"
    table = model.parent / policy if "." in policy else policy
    known = f"{model} --source model" + ("" if policy == "logged" else f" --policy {table}")
    safemap.run(f"simulate {model} --episodes 20000 --output log.csv")
    logged = f"{model} log.csv --dynamics stationary --bound replay --policy {table}"
    truth = safemap.json(f"check {known} --from-start")["start_risk"]
    assert 0 < safemap.json(f"check {logged} --from-start")["start_risk"] - truth <= margin
    if policy == "logged":
        true_risks = safemap.risks(known)
        assert 0 < statistics.median(risk - true_risks[cell] for cell, risk
                                     in safemap.risks(logged).items() if cell[0] == 0) <= 0.18


@needs_cases
@pytest.mark.parametrize("name, figure", [("cliff", 0.26), ("blackjack", 0.33), ("cartpole", 0.48)])
def test_the_field_logs(safemap, name, figure):
    found = safemap.json(f"check {CASES}/field/{name}.yaml --bound replay --threshold 1", (0, 2))
    assert found["start_risk"] == pytest.approx(figure, abs=0.03)


def episode_rows():
    rows, run, step = [], 0, 0
    for state, action, after in stream(4000):
        rows.append((f"e{run}", step, state, action, after))
        run, step = (run, step + 1) if after in LIVING else (run + 1, 0)
    return rows


def write_episodes(safemap, name, rows):
    safemap.write(name, "episode,time,state,action,next_state\n" + "".join(
        ",".join(map(str, row)) + "\n" for row in rows))


EPISODES = "--unsafe bad --goal good --horizon 6 --dynamics stationary --bound replay"


def test_neither_threads_nor_interleaving_matter(safemap):
    rows = episode_rows()
    write_episodes(safemap, "log.csv", rows)
    write_episodes(safemap, "mixed.csv", sorted(rows[::-1], key=lambda row: row[1]))
    flags = f"{EPISODES} --policy uniform --states a,b,c,bad,good --start logged"
    found = safemap.json(f"solve log.csv {flags} --threads 1")
    assert found["start_risk"] < safemap.json(f"solve log.csv {flags} --bound tight")["start_risk"]
    assert safemap.json(f"solve log.csv {flags} --threads 5") == found
    assert safemap.risks(f"mixed.csv {flags} --policy logged") == pytest.approx(
        safemap.risks(f"log.csv {flags} --policy logged"))


def test_the_start_has_runs_of_its_own(safemap):
    write_episodes(safemap, "log.csv", episode_rows())
    risks = safemap.risks(f"log.csv {EPISODES}")
    assert safemap.json(f"solve log.csv {EPISODES} --start b")["start_risk"] == risks[0, "b"]
    mixed = safemap.json(f"solve log.csv {EPISODES} --start a,b")["start_risk"]
    assert mixed != pytest.approx((risks[0, "a"] + risks[0, "b"]) / 2, abs=1e-6)


def test_stranded_runs_show_what_to_collect(safemap):
    write_stream(safemap, [(state, "x" if state == "c" else action, after)
                           for state, action, after in stream()])
    safemap.write("p.csv", "state,action\na,x\nb,x\nc,y\n")
    found = safemap.json("explain m.yaml --policy p.csv --state a")["replay"]
    assert found["stranded_in"][0] == {"time": None, "state": "c", "action": "y",
                                       "runs": pytest.approx(found["stranded"], rel=0.1)}
    assert "in state c, action y" in safemap.run("explain m.yaml --policy p.csv --state a").stdout


@pytest.mark.parametrize("change, flags, lack", [
    (sorted, "", "do not follow on from row to row"),
    (list, "--policy safest", "chooses its actions by their risks"),
    (list, "--policy riskiest", "chooses its actions by their risks"),
    (list, "log.csv", "the logs have no episodes")])
def test_what_cannot_be_replayed_is_tight(safemap, change, flags, lack):
    write_stream(safemap, change(stream()))
    if flags == "log.csv":
        safemap.write("m.yaml", MODEL.split("logs:")[0])
    assert safemap.risks(f"m.yaml {flags}") == safemap.risks(f"m.yaml {flags} --bound tight")
    done = safemap.run(f"solve m.yaml {flags}")
    assert lack in done.stderr and "This is the bound tight" in " ".join(done.stdout.split())


@pytest.mark.parametrize("episode", ["none", "batch"])
def test_runs_that_share_a_name_have_no_order(safemap, episode):
    safemap.write("log.csv", "batch,time,state,next_state\n" + "1,0,a,good\n" * 900
                  + "1,0,a,bad\n" * 900)
    assert safemap.risks(f"log.csv {EPISODES} --column episode={episode}")[0, "a"] > 0.5


def test_uneven_counts_have_no_order(safemap):
    safemap.write("log.csv", "episode,state,next_state,count\n1,a,b,90\n1,b,good,80\n1,b,bad,10\n")
    assert "log.csv:3: replay gives way" in safemap.run(f"solve log.csv {EPISODES}").stderr


def test_no_horizon(safemap):
    samples = stream()
    write_stream(safemap, samples)
    flags = "m.yaml --horizon unbounded"
    assert safemap.risks(flags) == pytest.approx({
        cell: risk for cell, risk in safemap.risks("m.yaml --horizon 400").items() if cell[0] == 0})
    assert safemap.risks(f"{flags} --delta 0.01") == safemap.risks(
        f"{flags} --delta 0.01 --bound tight --beta 0.025")


def test_any_cell_may_refute_so_each_gets_a_share_of_beta(safemap):
    write_stream(safemap, stream())
    found = safemap.json("check m.yaml --threshold 0.1", 1)
    assert found["refuted"] and found["lower_risk"] == pytest.approx(
        max(safemap.risks(f"m.yaml --case best --beta {0.05 / 15}").values()))


def test_sweeps_and_limits_agree_with_solving(safemap):
    write_stream(safemap, stream())
    for row in rows_of(safemap.run("sweep m.yaml --over delta --points 3 --format csv").stdout):
        risks = safemap.risks(f"m.yaml --delta {row['delta']}")
        assert float(row["worst_risk"]) == max(risks.values())
    delta = safemap.json("limits m.yaml --threshold 0.6")["max_delta"]
    assert max(safemap.risks(f"m.yaml --delta {delta}").values()) == pytest.approx(0.6, abs=1e-5)


def test_an_export_names_the_risk_that_it_holds(safemap):
    write_stream(safemap, stream())
    tight = max(safemap.risks("m.yaml --bound tight --beta 0.025").values())
    assert f"risk {tight} of tight" in safemap.run("export m.yaml --as prism --output x").stderr


def test_samples_past_the_cap_are_only_counted(safemap):
    safemap.write("log.csv", "path,count\na>b>good,9000000000000\na>b>bad,1000000000000\n")
    done = safemap.run(f"solve log.csv --shape paths {EPISODES} --format csv")
    assert "only 2,666,666 samples are replayed" in done.stderr
    assert float(rows_of(done.stdout)[0]["risk"]) == pytest.approx(0.1, abs=1e-5)


def test_the_advice_and_init_choose_it(safemap):
    write_episodes(safemap, "log.csv", episode_rows())
    found = safemap.json(f"check log.csv {EPISODES} --bound tight --threshold 0.2", 1)
    assert "--bound replay" in found["advice"]
    assert "bound: replay" in safemap.run("init log.csv --unsafe bad").stdout
    write_stream(safemap, sorted(stream()))
    assert "bound: tight" in safemap.run("init log.csv --unsafe bad").stdout


def test_coverage_replays_simulated_episodes(safemap):
    found = safemap.json("coverage --example wear --episodes 500 --trials 10 --from-start")
    bounds = {row["bound"]: row for row in found["bounds"]}
    assert bounds["replay"]["below"] == 0
    assert 0 < bounds["replay"]["mean_margin"] < bounds["tight"]["mean_margin"]
