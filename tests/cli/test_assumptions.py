"""The episodes' own share of failures, the doubt not-markov, and evidence of memory."""

import random
from math import comb

import pytest
from program import many_trials, rows_of
from pytest import approx

FLAGS = "log.csv --unsafe bad --goal good --dynamics stationary --bound tight --threshold 1"
# After one step: failed, censored. After two: failed, done, censored. After three and four: failed.
CENSORED = ["a bad", "a b", "a b bad", "a a good", "b a b", "a b a bad", "a a a a bad"]


def write(safemap, episodes):
    safemap.write("log.csv", "episode,time,state\n" + "".join(
        f"{number},{time},{state}\n" for number, episode in enumerate(episodes)
        for time, state in enumerate(episode.split())))


def ageing(safemap, units=400, more=()):
    write(safemap, ["a " * 10 + "bad"] * units + list(more))


def markov_episodes(seed, count):
    """Sticky, censored at random, and with a drift of 0.01 either way."""
    draw = random.Random(seed)
    for number in range(count):
        states, drift = [draw.choice("ab")], 0.01 if number % 2 else -0.01
        while states[-1] in ("a", "b") and (len(states) == 1 or draw.random() > 0.03):
            weights = (0.7, 0.15, 0.05, 0.1) if states[-1] == "a" else (0.1, 0.6, 0.25, 0.05)
            states += draw.choices(("a", "b", "bad", "good"), (
                weights[0] - drift, weights[1], weights[2] + drift, weights[3]))
        yield " ".join(states)


def test_the_share_allows_for_censoring(safemap):
    write(safemap, CENSORED)
    # At risk: 7, then 5, then 2. Not yet ended: 6/7, then 6/7 · 3/5.
    by_two = 1 / 7 + 6 / 7 / 5
    by_three = by_two + 6 / 7 * 3 / 5 / 2
    assert safemap.json(f"check {FLAGS} --horizon 3")["episodes"] == {
        "share": approx(by_three), "count": 7, "failed": 3, "censored": 2, "longest": 3}
    assert safemap.json(f"check {FLAGS} --horizon 2")["episodes"] == {
        "share": approx(by_two), "count": 7, "failed": 2, "censored": 1, "longest": 2}
    for question in "--horizon 3 --at-horizon unsafe", "--horizon 9", "--horizon unbounded":
        assert safemap.json(f"check {FLAGS} {question}")["episodes"]["share"] == \
            approx(1 - 6 / 7 / 5)
    assert "episodes  0.5714 as logged: 3 of 7 episodes failed within 3 steps; allows for 2 " \
        "censored\n" in safemap.run(f"check {FLAGS} --horizon 3").stdout
    (row,) = rows_of(safemap.run(f"check {FLAGS} --horizon 3 --format csv").stdout)
    assert row["episodes_failed"] == "3"


def test_a_state_counts_from_its_first_visit_over_the_steps_left(safemap):
    write(safemap, CENSORED)
    explain = f"explain {FLAGS} --horizon 3 --state"
    assert safemap.json(f"{explain} b")["episodes"] == {
        "share": approx(2 / 3), "count": 3, "failed": 2, "censored": 1, "longest": 2}
    assert safemap.json(f"{explain} b --time 2")["episodes"]["share"] == approx(1 / 3)
    assert safemap.json(f"{explain} a")["episodes"]["count"] == 7
    assert "2 of 3 episodes that reached b failed" in safemap.run(f"{explain} b").stdout


def test_time_varying_logs_count_only_from_step_0(safemap):
    write(safemap, CENSORED)
    explain = "explain log.csv --unsafe bad --goal good --state b"
    assert safemap.json(explain)["episodes"]["count"] == 1
    assert safemap.json(f"{explain} --time 1")["episodes"]["share"] is None


def test_a_gap_censors_and_a_repair_begins_again(safemap):
    safemap.write("log.csv", "episode,time,state\n1,0,a\n1,1,a\n1,2,\n1,3,a\n1,4,bad\n"
                  "2,0,a\n2,1,bad\n2,2,a\n2,3,good\n")
    result = safemap.json(f"check {FLAGS} --horizon 9", 2)
    assert [result["episodes"][key] for key in ("count", "failed", "censored")] == [2, 1, 1]
    assert [result["worst_episodes"][key] for key in ("count", "failed", "censored")] == [3, 1, 1]


def test_a_log_without_episodes_has_no_share(safemap):
    safemap.write("log.csv", "state,next_state\na,bad\na,good\n")
    assert safemap.json(f"check {FLAGS} --horizon 2")["episodes"]["share"] is None
    assert "episodes" not in safemap.run(f"check {FLAGS} --horizon 2").stdout


def test_ageing_stops_a_pass_until_it_is_accepted(safemap):
    ageing(safemap)
    done = safemap.run(f"check {FLAGS} --horizon 10 --quiet", 2)
    assert "IN DOUBT" in done.stdout and "doubt     not-markov" in done.stdout
    for phrase in ("400 of 400 episodes that reached a failed", "richer state",
                   "--accept not-markov"):
        assert phrase in done.stderr
    for command in "solve", "inspect", "limits", "solve --case best", "solve --bound replay":
        assert safemap.json(f"{command} {FLAGS.replace('--bound tight', '')} --horizon 10")[
            "doubts"] == ["not-markov"]
    accepted = safemap.json(f"check {FLAGS} --horizon 10 --accept not-markov")
    assert (accepted["doubts"], accepted["episodes"]["share"]) == ([], 1)
    assert safemap.json(f"check {FLAGS} --horizon 9")["doubts"] == []
    assert safemap.json(f"check {FLAGS.replace('stationary', 'time-varying')}")["doubts"] == []


def test_outliving_the_horizon_is_doubted_where_it_counts_as_failing(safemap):
    write(safemap, ["a " * 10 + "good"] * 400 + ["a bad"])
    assert safemap.json(f"check {FLAGS} --horizon 9")["doubts"] == []
    assert "401 of 401 episodes that reached a failed or were still living after 9 steps" in \
        safemap.run(f"check {FLAGS} --horizon 9 --at-horizon unsafe", 2).stderr


def test_the_doubt_is_raised_just_where_the_exact_limit_passes_the_risk_at_twice_delta(safemap):
    ageing(safemap, 300, ["a a"] * 20)

    def is_too_many(risk):
        return sum(comb(320, k) * risk ** k * (1 - risk) ** (320 - k)
                   for k in range(300, 321)) < 0.05 / 2

    low, high = 0.0, 0.2
    for _ in range(14):
        delta = (low + high) / 2
        risk = safemap.risks(f"{FLAGS} --horizon 10 --delta {2 * delta}")[0, "a"]
        low, high = (delta, high) if is_too_many(risk) else (low, delta)
    assert low > 0
    safemap.run(f"check {FLAGS} --horizon 10 --delta {low}", 2)
    safemap.run(f"check {FLAGS} --horizon 10 --delta {high}", 0)


def test_a_state_is_doubted_though_the_episodes_as_a_whole_are_not(safemap):
    ageing(safemap, 200, ["b good", "b bad"] * 2000)
    assert "200 of 200 episodes that reached a" in \
        safemap.run(f"check {FLAGS} --horizon 10", 2).stderr


def test_whole_episodes_are_doubted_though_no_state_is(safemap):
    write(safemap, [f"s{state} " * 30 + end for state in range(20)
                    for end in ["bad"] * 140 + ["good"] * 60])
    assert "not-markov: 2,800 of 4,000 episodes failed within 30 steps" in \
        safemap.run(f"check {FLAGS} --horizon 30", 2).stderr


@many_trials
def test_sound_logs_are_rarely_doubted_or_found_to_remember(safemap):
    doubted = remembering = 0
    for seed in range(40):
        write(safemap, markov_episodes(seed, 1000))
        result = safemap.json(f"inspect {FLAGS} --horizon 8 --delta 0.01")
        doubted += bool(result["doubts"])
        remembering += any("previous_state" in finding for finding in result["drift"])
    assert doubted <= 4 and remembering <= 2  # 2β and β


# Where c leads depends on the state before it, in a way that changes no risk.
REMEMBERS = (["a c d bad"] * 400 + ["a c e bad"] * 100
             + ["b c e bad"] * 400 + ["b c d bad"] * 100)


@pytest.mark.parametrize("piped", [False, True])
def test_memory_is_drift_that_delta_must_cover(safemap, piped):
    write(safemap, random.Random(1).sample(REMEMBERS, len(REMEMBERS)))
    log = (safemap.folder / "log.csv").read_bytes()
    check = f"check {FLAGS.replace('log.csv', '-') if piped else FLAGS} --horizon 2"
    done = safemap.run(check, stdin=log)
    assert done.stdout.startswith("SAFE?") and "use a richer state" in done.stderr
    safemap.run(f"{check} --strict", 2, stdin=log)
    assert "Memory in the logs" in safemap.run(f"{check} --strict --delta 0.6", stdin=log).stdout


def test_inspect_names_what_is_remembered(safemap):
    write(safemap, random.Random(1).sample(REMEMBERS, len(REMEMBERS)))
    result = safemap.json(f"inspect {FLAGS} --horizon 2")
    (finding,) = result["drift"]
    assert 0.4 < finding["at_least"] == result["least_drift"] < 0.6
    shares = {("a", "d"): "0.800", ("b", "e"): "0.800"}
    share = shares.get((finding["previous_state"], finding["next_state"]), "0.200")
    assert finding["text"].startswith(
        f"c → {finding['next_state']}: {share} after {finding['previous_state']}, ")


def test_a_policy_that_remembers_is_no_memory_of_the_system(safemap):
    pair = "{0},a,go,c\n{0},c,left,bad\n{1},b,go,c\n{1},c,right,good\n"
    safemap.write("log.csv", "episode,state,action,next_state\n" + "".join(
        pair.format(2 * number, 2 * number + 1) for number in range(500)))
    result = safemap.json(f"check {FLAGS} --horizon 2 --strict --accept not-markov")
    assert (result["least_drift"], result["episodes"]["count"]) == (0, 1000)
