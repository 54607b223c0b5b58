"""Each sign of a misread log stops a pass, its remedy clears it, and its sound twin passes."""

import datetime
import gzip
import random

import pytest

CHECK = "check log.csv --unsafe bad --goal good --horizon 1 --dynamics stationary --threshold 1 " \
        "--bound tight --delta 1"


def walks(count=150, limit=8, seed=1):
    """Runs from a that wander among a, b and c until they end, or reach the limit."""
    draw = random.Random(seed)
    for _ in range(count):
        walk = ["a"]
        while len(walk) <= limit and walk[-1] not in ("bad", "good"):
            walk.append(draw.choices(["a", "b", "c", "bad", "good"], [2, 4, 4, 1, 1])[0])
        yield walk


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def by_row(header, row_of, cut=0):
    """A row for each state; `row_of` gets the run, the step and the walk."""
    return table(header, [row_of(run, at, walk) for run, walk in enumerate(walks())
                          for at in range(len(walk) - cut)])


def day(number):
    return datetime.date(2031, 1, 6) + datetime.timedelta(number)


def weekday(number):
    return day(number // 5 * 2 + number)


def autoreset(resets, environments=1):
    streams = [[] for _ in range(environments)]
    for run, walk in enumerate(walks()):
        rows = streams[run % environments]
        for at in range(1, len(walk)):
            ended = walk[at] in ("bad", "good")
            rows.append([run % environments, walk[at - 1], walk[at], ended,
                         at == len(walk) - 1 and not ended])
        if resets:
            rows.append([run % environments, walk[-1], "a", False, False])
    return table("slot,s,sp,fin,cut", [row for rows in zip(*streams) for row in rows])


def two_environments():
    runs = list(walks(limit=50))
    return table("k,run,state", [
        (k, run, runs[2 * run + k][at]) for run in range(75) for at in range(51) for k in (0, 1)
        if at < len(runs[2 * run + k])])


def shuffled(log):
    header, *lines = log.splitlines(True)
    return header + "".join(random.Random(1).sample(lines, len(lines)))


NOISE = random.Random(2)
PLAIN = by_row("run,state", lambda run, at, walk: (run, walk[at]))
DAILY = by_row("run,date,state", lambda run, at, walk: (run, day(run + at), walk[at]))
WIDE = table("id,size,w1,w2,w3", [(run, 50 + run % 9, *(walk + ["", ""])[:3])
                                  for run, walk in enumerate(walks())])
STEPS = "state,next_state\n" + "a,good\n" * 20 + "a,bad\n"

# The log, further flags, the doubt, a word of its message, and the flags that mend it.
MISREAD = {
    "next state": (by_row("run,state,then", lambda run, at, walk: (run, *walk[at:at + 2]), 1)
                   + "x,a,bad\nx,bad,bad\n", "", "misread-column", "then",
                   "--column next_state=then"),
    "previous state": (
        by_row("run,was,action,state", lambda run, at, walk: (run, walk[at], "x", walk[at + 1]), 1),
        "", "misread-column", "was", "--column state=was --column next_state=state"),
    "ends in living states": (
        by_row("run,state,over", lambda run, at, walk: (run, walk[at], at == len(walk) - 2), 1)
        + "x,a,False\nx,bad,False\n", "", "misread-column", "over", "--at-end unsafe=over"),
    "resets": (autoreset(True), "", "misread-column", "cut",
               "--ends-when 'fin OR cut' --reset-rows"),
    "interleaved resets": (autoreset(True, 3), "", "misread-column", "cut",
                           "--column episode=slot --ends-when 'fin OR cut' --reset-rows"),
    "resets without their key": (autoreset(True), "--ends-when 'fin OR cut'", "misread-column",
                                 "reset_rows", "--reset-rows"),
    "candidates": (table("who,from,to,hit", [(run, "a", to, int((to == "bad") == (run % 3 > 0)))
                                             for run in range(30) for to in ("good", "bad")]),
                   "", "misread-column", "hit", "--where hit"),
    "times": (shuffled(DAILY).replace("date", "logged_on"), "--accept unclear-order",
              "misread-column", "logged_on", "--column order=logged_on"),
    "environments": (two_environments(), "", "misread-column", "'k'", "--column episode=k,run"),
    "covariates": (WIDE, "--shape wide", "misread-column", "size", "--steps w1..w3"),
    "episode as header": ("a,b,bad\n" + "b,a,good\nc,b,bad\n" * 5, "--shape wide", "misread-column",
                          "--header false", "--header false"),
    "shuffled ties": (
        shuffled(by_row("run,date,seq,state",
                        lambda run, at, walk: (run, (at + 1) // 2, at, walk[at]))),
        "--accept misread-column", "unclear-order", "neither oldest", "--column order=seq"),
    "identical rows": (DAILY + DAILY.splitlines(True)[1], "", "unclear-order", "distinct",
                       "--distinct"),
    "identical transitions": (
        table("run,step,s,sp", [(run, at, *walk[at:at + 2]) for run, walk in enumerate(walks())
                                for at in range(len(walk) - 1) for _ in range(1 + (run == 3))]),
        "", "unclear-order", "distinct", "--distinct"),
    "unsafe starts": ("run,date,k,state\n1,1,1,a\n1,2,2,bad\n"
                      + "".join(f"{run},9,1,a\n{run},0,2,bad\n" for run in (2, 3)), "",
                      "unclear-order", "start", "--column order=k"),
    "inside a range": (STEPS + "a,2.5\na,3\n", "--unsafe 2..3", "near-unsafe", "2.5",
                       "--unsafe 2.5"),
    **{f"printed as {name}": (STEPS + f'a,"{name}"\n', "--unsafe '(2, 0)'", "near-unsafe", name,
                              f"--unsafe '[\"{name}\"]'".replace("[\"", "").replace("\"]", ""))
       for name in ("(np.int64(2), np.int64(0))", "(2,0)", "State.BAD", "bad.")},
    "punctuation": (STEPS + "a,?\n", "", "near-unsafe", "missing",
                    "--missing '?' --accept dropped-steps"),
    "filtered failures": (PLAIN + "x,a\nx,bad\n", "--where \"state != 'bad' OR run = 'x'\"",
                          "near-unsafe", "`where` dropped", "--accept near-unsafe"),
    "holes": (by_row("run,date,state", lambda run, at, walk: (
        run, day(run + at + (run % 9 == 0 and at > run % 4)), walk[at])), "", "dropped-steps",
        "comes after 2 days", "--every '1 day'"),
    "a lost Friday": (by_row("run,date,state", lambda run, at, walk: (
        run, weekday(at + (run % 20 == 2 and at >= 4)), walk[at])),
        "", "dropped-steps", "comes after 4 days", "--every '1 day'"),
}


@pytest.mark.parametrize("name", MISREAD)
def test_a_doubt_stops_a_pass_until_it_is_mended(safemap, name):
    log, flags, doubt, word, remedy = MISREAD[name]
    safemap.write("log.csv", log)
    done = safemap.run(f"{CHECK} {flags} --quiet", 2)
    assert f"doubt {doubt}: " in done.stderr and word in done.stderr
    assert safemap.json(f"{CHECK} {flags}", 2)["doubts"] == [doubt]
    assert safemap.json(f"{CHECK} {flags} {remedy}")["doubts"] == []
    safemap.run(f"{CHECK} {flags} --accept {doubt}")


def repaired():
    return table("run,state,alarm,shift,due", [
        (run // 5, state, state == "bad", NOISE.choice("dn"), day(NOISE.randrange(99)))
        for run, walk in enumerate(walks()) for state in walk])


SOUND = {
    "a next state that loses nothing": (by_row("run,state,then", lambda run, at, walk: (
        run, walk[at], (walk + [""])[at + 1])), ""),
    "a lagged state": (by_row("run,was,state", lambda run, at, walk: (
        run, ([""] + walk)[at], walk[at])), ""),
    "a time limit": (by_row("run,state,done", lambda run, at, walk: (
        run, walk[at], at == len(walk) - 1)), ""),
    "censoring": (table("run,state,censored", [
        (run, state, at == len(walk[:2 + run % 5]) - 1 and state in "abc")
        for run, walk in enumerate(walks()) for at, state in enumerate(walk[:2 + run % 5])]), ""),
    "flags without resets": (autoreset(False), ""),
    "interleaved flags": (autoreset(False, 3), ""),
    "noise under telling names": (
        by_row("run,state,done,status,agent,time_left", lambda run, at, walk: (
            run, walk[at], NOISE.random() < 0.2, NOISE.randrange(2), NOISE.randrange(3), 9 - at)),
        ""),
    "noise in transitions": (table("run,s,sp,terminated,status", [
        (run, *walk[at:at + 2], NOISE.random() < 0.1, NOISE.randrange(2))
        for run, walk in enumerate(walks()) for at in range(len(walk) - 1)]), ""),
    "repairs": (repaired(), ""),
    "agreeing times": (DAILY.replace("date", "logged_on"), ""),
    "shuffled without ties": (shuffled(DAILY), ""),
    "weekends": (by_row("run,date,state", lambda run, at, walk: (
        run, day((run + at) // 5 * 2 + run + at), walk[at])), ""),
    "nights": (by_row("run,date,state", lambda run, at, walk: (
        run, f"{day((run + at) // 8)} {9 + (run + at) % 8}:00", walk[at])), ""),
    "months": (by_row("run,date,state", lambda run, at, walk: (
        run, f"{at + 1}/2031", walk[at])), ""),
    "a schedule of visits": (by_row("run,date,state", lambda run, at, walk: (
        run, day(run + 7 * (at + 3 * (at > 6))), walk[at])), ""),
    "uneven times": (by_row("run,date,state", lambda run, at, walk: (
        run, day(9 * at + NOISE.randrange(9)), walk[at])), ""),
    "a first step of its own": (WIDE.replace(",a,", ",new,", 999),
                                "--shape wide --column count=size"),
    "signs as states": (STEPS + "+,-\n-,+\n", ""),
    "grades": (STEPS + "bad+,bad-\n", ""),
    "another agent under the same ids": (table("agent,run,step,state", [
        (run % 2, run // 2, at, state) for run, walk in enumerate(walks())
        for at, state in enumerate(walk)]), "--where agent"),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_log_raises_none(safemap, name):
    log, flags = SOUND[name]
    safemap.write("log.csv", log)
    assert safemap.json(f"{CHECK} {flags}")["doubts"] == []


def test_a_copied_log(safemap):
    safemap.write("log.csv", STEPS)
    safemap.write("copy.gz", gzip.compress(STEPS.encode()))
    assert "copy.gz: it has the same content as log.csv" in \
        safemap.run(f"{CHECK} copy.gz", 2).stderr
    safemap.write("copy.gz", gzip.compress(STEPS.replace("a,bad", "b,bad").encode()))
    safemap.run(f"{CHECK} copy.gz")


def test_an_unquoted_null(safemap):
    safemap.write("log.csv", STEPS + "a,null\n")
    for goal, doubts in ("null", ["near-unsafe"]), ("'null'", []):
        safemap.write("m.yaml",
                      f"unsafe: bad\ngoal: {goal}\nhorizon: 1\nthreshold: 1\nlogs: log.csv")
        assert safemap.json("check m.yaml", (0, 2))["doubts"] == doubts


def test_counts_can_carry_a_doubt(safemap):
    safemap.write("raw.csv", MISREAD["candidates"][0])
    assert "--keep-lost" in safemap.run("count raw.csv --unsafe bad --quiet -o log.csv").stderr
    safemap.run("count raw.csv --unsafe bad --keep-lost -o log.csv")
    assert safemap.json(CHECK, 2)["doubts"] == ["misread-column"]


WARNINGS = {
    "unsafe-start": (PLAIN + "x,bad\n", ""),
    "after-terminal": (PLAIN + "x,a\nx,bad\nx,a\n", ""),
    "unseen-unsafe": (STEPS, "--unsafe crash"),
    "never-left": (STEPS + "a,b\nb,b\n", ""),
    "unread-count": ("state,next_state,times\na,good,9\na,bad,2\n", ""),
    "measured-count": (STEPS.replace("\n", ",50\n").replace("state,50", "state,freq"), ""),
    "continuous-states": (table("state,next_state,reward", [
        (at + 0.5, at + 1.5, at % 5) for at in range(40)]) + "a,bad,1\n", ""),
    "repeated-seeds": (by_row("run,seed,state", lambda run, at, walk: (
        run, run % 99, walk[at])), ""),
    "cut-short": (STEPS[:-1], ""),
    "never-true": (STEPS, "--goal-when \"state = 'A'\""),
    "unused-setting": (STEPS, "--first-step 1"),
}


@pytest.mark.parametrize("name", WARNINGS)
def test_a_warning_stops_only_a_strict_pass(safemap, name):
    log, flags = WARNINGS[name]
    safemap.write("log.csv", log)
    assert safemap.json(f"{CHECK} {flags}")["warnings"] == [name]
    assert f"[{name}]" in safemap.run(f"{CHECK} {flags}").stderr
    assert safemap.run(f"{CHECK} {flags} --quiet").stderr == ""
    assert f"warning {name}: " in safemap.run(f"{CHECK} {flags} --strict --quiet", 2).stderr
    assert safemap.json(f"{CHECK} {flags} --strict --accept {name}")["warnings"] == []
    safemap.run(f"{CHECK} {flags} --strict --threshold 0", 1)


def test_strict_refuses_a_pass_without_a_guarantee(safemap):
    safemap.write("log.csv", STEPS)
    safemap.run(f"{CHECK} --strict")
    assert "SAFE?" in safemap.run(f"{CHECK} --strict --bound none --quiet", 2).stderr
    result = safemap.json(f"{CHECK} --strict --bound none", 2)
    assert (result["safe"], result["verdict"]) == (False, "in doubt")


def test_a_hole_that_was_never_reached_is_not_misspelt(safemap):
    safemap.write("log.csv", "state,next_state\n0,5\n0,0\n")
    done = safemap.run(
        "check log.csv --unsafe 5,7 --horizon 1 --threshold 1 --bound tight --strict")
    assert "'7' is never reached" in done.stderr and "spelling" not in done.stderr


def test_the_advice_to_pool_keeps_the_horizon(safemap):
    safemap.write("log.csv", "step,state,next_state\n0,b,a\n1,a,b\n1,b,bad\n")
    check = "check log.csv --unsafe bad --bound none --threshold 0.4"
    flags = safemap.json(check, 1)["advice"].split("(")[1].split(")")[0]
    assert safemap.json(f"{check} {flags}", 1)["settings"]["horizon"] == 2


@pytest.mark.parametrize("days", ["123", "321", "132"])
def test_one_file_a_day_gives_one_number(safemap, days):
    for number in days:
        safemap.write(f"{number}.csv", f"date,id,state\n{number},x,a\n{number},y,a\n")
    files = " ".join(f"{number}.csv" for number in days)
    found = safemap.json(f"inspect {files}")
    assert found["rows"]["total"] == 6 and \
        found["rows"]["before_gap"] == len(found["problems"]) == 4
    assert "lost at 4 rows" in safemap.run(f"count {files}").stderr
    assert safemap.counts(f"{files} --across-files") == {("a", "a"): 4}


@pytest.mark.parametrize("log, flags, counts", [
    ("run,state\n1,a\n,x\n1,b\n", "", {}),
    ("w1,w2,w3,w4\na,,b,bad\n", "--shape wide", {("b", "bad"): 1}),
    ("run,state,count\n1,a,\n1,b,3\n1,bad,5\n", "", {("b", "bad"): 3}),
    ("run,state,action\n1,a,\n1,b,y\n1,bad,z\n", "", {("b", "y", "bad"): 1}),
], ids=["no episode id", "a hole in a wide row", "no count", "no action"])
def test_nothing_is_paired_across_a_lost_row(safemap, log, flags, counts):
    safemap.write("log.csv", log)
    assert safemap.counts(f"log.csv {flags}") == counts
    assert "dropped-steps" in safemap.json(f"inspect log.csv {flags}")["doubts"]


def test_a_row_of_totals_is_no_path(safemap):
    """Taken for a path, it would halve the start risk."""
    check = f"{CHECK} --shape paths --at-end goal --start logged --from-start"
    safemap.write("log.csv", "path,count\na > bad,500\na > good,500\nGrand Total,1000\n")
    assert "'Grand Total' has become a state" in safemap.run(check, 2).stderr
    assert safemap.json(check, 2)["doubts"] == ["near-unsafe"]
    safemap.run(f"{check} --where \"path != 'Grand Total'\"")
    safemap.write("log.csv", "path,count\na > bad,500\na > total > good,500\n")
    safemap.run(check)
