"""The set-up screen: from a bare log to a heatmap, and back again to change it."""

import os
import random
import re
from bisect import bisect
from collections import Counter

import pytest
import yaml
from program import CASES, needs_cases, rows_of

FIELD = CASES / "field"
VISITS = "who;age;phase\n" + "".join(
    f"p{n};30,5;ok\np{n};31,5;{'ok' if n % 4 else 'ill'}\np{n};32;{'ok' if n % 4 else 'dead'}\n"
    for n in range(40))
CHOICES = "run,state,action,load\n" + "".join(
    f"{run},a,{'go' if run % 2 else 'wait'},1\n{run},b,go,3\n"
    f"{run},{'a' if run % 4 else 'bad'},go,2\n"
    for run in range(40))
CHOICES_MODEL = "name: Choices\ndelta: 0.01\nunsafe: bad\nhorizon: 2\nbound: none\nlogs: log.csv\n"


def pumps():
    """Of 30 pumps, read daily, every third heats up until it passes 95 on its tenth day."""
    draw = random.Random(1)
    return "pump,day,temp,load\n" + "".join(
        f"P{pump},2031-01-{day:02},{50 + (0 if pump % 3 else 4.6 * day) + draw.random():.2f},"
        f"{draw.randrange(1, 4)}\n" for pump in range(30) for day in range(1, 11))


def corridor():
    """Walks from 2 to a pit at 0 or a door at 4, with a row for each reset."""
    draw, place, ended, rows = random.Random(1), 2, False, ["obs,reward,next_obs,terminated\n"]
    for _ in range(600):
        after = 2 if ended else place + draw.choice((-1, 1))
        ended = after in (0, 4)
        rows.append(f"{place},{int(after == 4)},{after},{ended}\n")
        place = after
    return "".join(rows)


def settled(app, *texts):
    return app.sees("Preview", *texts, but_not="Preview reading")


def go_on(app, *texts):
    app.type("\r")
    return settled(app, *texts)


def saved(app, safemap, name="m.yaml"):
    """Finishes the last page, and checks that the saved file gives what the screen shows."""
    app.type("\r")
    shown = re.search(r"(?:start|worst) risk [\d.]+", app.sees("Type :w", "solved", " risk "))
    app.command(f"w {name}")
    app.sees(f"Saved {name}")
    app.open(name, until=shown[0])
    return yaml.safe_load((safemap.folder / name).read_text())


def test_visits_with_a_ticked_state(app, safemap):
    safemap.write("visits.csv", VISITS)
    app.open("visits.csv --bound none", until="Set-up 1 of 4")
    app.finds(r"who +← episode → +p0, p1.*\n +age +time +30,5, 31,5, 32\n +phase +state +ok, ill")
    go_on(app, "Set-up 2 of 4", "entered 10, never left")
    app.type("\r")
    app.sees("At least one state must be unsafe")
    app.type("/dead\ru")
    settled(app, "[x] unsafe  state dead")
    go_on(app, "rows are apart by about 0.5 (0.5 to 1)")
    app.type("e\x15\r")
    settled(app, "one row", "80 steps", "10 failures")
    go_on(app, "Look ahead")
    app.type("2j0.5")
    settled(app, "Risk from the start: 0.1429")
    model = saved(app, safemap)
    assert (model["bound"], model["threshold"], model["horizon"]) == ("none", 0.5, 2)
    assert model["logs"] == [{"file": "visits.csv",
                              "columns": {"state": "phase", "order": "age", "episode": "who"}}]


def test_readings_with_bins_a_condition_and_a_step_length(app, safemap):
    safemap.write("log.csv", pumps())
    app.open("log.csv", until="Set-up 1 of 5")
    app.type("/temp\rb")
    settled(app, "Set-up 1 of 4", "continuous-states")
    app.type("b")
    settled(app, "state, bins", "Set-up 1 of 5")
    go_on(app, "cut at")
    app.type("e\x1580, 60\r")
    app.sees("must rise")
    app.type("\x1560, 80\r")
    bins = Counter(bisect([60, 80], float(row["temp"])) for row in rows_of(pumps()))
    app.finds(rf" {bins[0]} +│ +{bins[1]} +┆ +{bins[2]}\b")
    app.type("jl+")
    settled(app, "cut at  60  81 [89]", "4 states")
    app.type("-")
    go_on(app, "What is a failure?")
    app.type("cheat > 95")
    app.sees("no column 'heat'")
    app.type("\x15temp > 95")
    app.sees("It holds on: 10 rows")
    go_on(app, "[x] unsafe  a row with temp > 95", "10 failures")
    go_on(app, "← 1 day →", "rows are apart by 1 day")
    app.type("ll")
    settled(app, "← 3 days →", "90 steps")
    go_on(app, "Look ahead")
    app.type("e\x151 week\r")
    settled(app, "3 steps", "that is 9 days")
    model = saved(app, safemap)
    assert model["logs"] == [{
        "file": "log.csv", "columns": {"state": "temp", "order": "day", "episode": "pump"},
        "bins": {"temp": [60, 81]}, "unsafe_when": "temp > 95", "every": "3 days"}]
    assert [model[key] for key in ("bound", "dynamics", "strict", "start", "from_start")] == \
        ["replay", "stationary", True, "logged", True]


def test_a_simulator_s_log_on_the_least_terminal(app, safemap):
    safemap.write("log.csv", corridor())
    app.open("- ", until="Set-up 1 of 4", size=(60, 15), before="cat log.csv | LC_ALL=C NO_COLOR=1")
    go_on(app, "a row with terminated")
    app.type("/0\ru")
    screen = settled(app, "[x] unsafe  0", "[+] goal    4", "The goal is a proposal",
                     f"{corridor().count(',0,True')} failures")
    assert "?" not in screen.replace("failure?", "").replace("? help", "") and screen.isascii()
    app.type("jg")
    app.sees("is 4 a goal?", but_not="[+] goal")
    app.type("g")
    go_on(app, "after terminated", "is the reset")
    go_on(app, "Risk from the start: 0.")
    app.type("\r")
    app.sees("start risk 0.", "solved")


@pytest.mark.parametrize("log, page, counts", [
    ("id,sex,y1,y2,y3\n" + "".join(f"{n},f,ok,ok,{'ok' if n % 4 else 'bad'}\n" for n in range(40)),
     "with a column a step", "80 steps · 10 failures"),
    ("route,total\nok > ok > bad,3\nok > ok,5\n", "as a path", "11 steps · 3 failures"),
    (",ok,bad\nok,7,2\nbad,0,3\n", "matrix of counts", "9 steps · 2 failures"),
    ("ok,bad\n0.5,0.5\n0,1\n", None, "1 unsafe state")],
    ids=["wide", "paths", "counts", "probabilities"])
def test_the_other_shapes(app, safemap, log, page, counts):
    safemap.write("log.csv", log)
    app.open("log.csv", until="Set-up 1 of")
    if page:
        settled(app, page)
        app.type("\r")
    settled(app, "state bad")
    app.type("/bad\ru")
    settled(app, counts)
    while "Look ahead" not in (screen := app.screen()):
        app.type("\r")
        app.sees(f"Set-up {int(re.search(r'Set-up (.)', screen)[1]) + 1}")
    saved(app, safemap)


def test_a_role_that_is_passed_through_goes_back_to_its_column(app, safemap):
    safemap.write("log.csv", CHOICES)
    app.open("log.csv", until="Set-up 1")
    app.type("/load\rl")
    settled(app, "← state →", "3 states")
    app.type("l")
    app.finds(r"state +state +a, b[^$]*load +← next state →")
    app.type("-/state\r-")
    app.sees("The state needs a column")


def test_another_shape_keeps_what_failure_is(app, safemap):
    safemap.write("log.csv", pumps())
    app.open("log.csv --unsafe-when 'temp > 95'", until="10 failures")
    app.type("kl")
    settled(app, "with a column a step", "unsafe_when does not apply")
    app.type("h")
    settled(app, "one state of an episode", "10 failures")


def test_answers_in_the_inputs_are_where_it_starts(app, safemap):
    safemap.write("log.csv", pumps())
    app.open("log.csv --column state=temp --bins temp=70 --unsafe-when 'temp > 95'",
             until="Set-up 1 of 5")
    go_on(app, "cut at [70]")
    go_on(app, "[x] unsafe  a row with temp > 95")
    app.command("set goal_when load = 3")
    settled(app, "[+] goal    a row with load = 3")


def test_a_doubt_shows_in_the_preview(app, safemap):
    safemap.write("log.csv", "run,step,state\n1,0,a\n1,1,a\n1,2,a\n1,4,a\n2,0,a\n2,1,bad\n")
    app.open("log.csv", until="Doubt dropped-steps")
    app.type("!")
    app.sees("they may be the failures")


def test_it_can_be_used_while_the_log_is_still_read(app, safemap):
    os.mkfifo(safemap.folder / "pipe")
    app.start("cat pipe | safemap -")
    with (safemap.folder / "pipe").open("w", buffering=1) as pipe:
        pipe.write("state,next_state\n" + "a,a\n" * 20000)
        app.sees("Set-up 1", "Preview reading")
        app.type("\r")
        app.sees("Set-up 2", "Preview reading")
        pipe.write("a,bad\n")
    settled(app, "state bad", "20,001 steps")


def test_rounded_readings_that_are_evenly_spread_give_a_flat_histogram(app, safemap):
    safemap.write("log.csv", "pump,day,temp\n" + "".join(
        f"{pump},{day},{day / 10}\n" for pump in range(5) for day in range(90)))
    app.open("log.csv --column state=temp --column episode=pump --column order=day --bins temp=4 "
             "--unsafe-when 'temp > 8.8' --horizon 3")
    app.type("I")
    settled(app, "Set-up 1")
    go_on(app, "cut at")
    top = next(line for line in app.sees("█").splitlines() if "█" in line)
    assert top.count("█") > 60


def test_reopening_replaces_the_bins_of_a_model_and_keeps_its_other_keys(app, safemap):
    safemap.write("log.csv", pumps())
    safemap.write("pumps.yaml", "name: Pumps\ndelta: 0.01\nhorizon: 3\nbound: none\nlogs:\n"
                  "- {file: log.csv, columns: {state: temp, episode: pump, order: day},\n"
                  "   bins: {temp: [70]}, unsafe_when: temp > 95}\n")
    app.open("pumps.yaml")
    app.command("setup")
    settled(app, "state, bins")
    app.type("/load\rs")
    settled(app, "3 states", "Set-up 1 of 4")
    go_on(app, "[x] unsafe  a row with temp > 95")
    app.type("u")
    settled(app, "no failure yet")
    app.type("ctemp > 90\r")
    settled(app, "10 failures")
    go_on(app, "← one row →")
    go_on(app, "3 steps")
    model = saved(app, safemap)
    assert (model["extends"], model["delta"], model["bound"]) == ("pumps.yaml", 0.01, "none")
    assert model["logs"] == [{"file": "log.csv", "unsafe_when": "temp > 90",
                              "columns": {"state": "load", "order": "day", "episode": "pump"}}]
    assert "strict" not in model and "start" not in model


def test_a_tick_on_a_bin_that_is_gone_is_not_lost_in_silence(app, safemap):
    safemap.write("log.csv", pumps())
    app.open("log.csv --column state=temp --column episode=pump --column order=day "
             "--bins temp=70,90 --unsafe '70~90,>=90' --horizon 3")
    app.type("I")
    settled(app, "Set-up 1")
    go_on(app, "cut at")
    app.type("l")
    for page in "Set-up 3", "Set-up 4", "Set-up 5":
        go_on(app, page)
    app.type("\r")
    app.sees("70~90 is ticked as unsafe, but is none", "Set-up 5")


def test_a_saved_file_loses_the_keys_that_are_taken_back(app, safemap):
    safemap.write("log.csv", CHOICES)
    safemap.write("choices.yaml", CHOICES_MODEL + "start: a\n")
    app.open("choices.yaml")
    app.command("w m.yaml")
    app.sees("Saved m.yaml")
    app.open("m.yaml")
    app.type("I")
    settled(app, "Set-up 1")
    go_on(app, "[x] unsafe  state bad")
    app.type("/bad\rucstate = 'b'\r")
    go_on(app, "Set-up 3")
    go_on(app, "in a")
    app.type("jje\x15\r")
    settled(app, "anywhere")
    saved(app, safemap)
    report = safemap.json("check m.yaml --threshold 1", (0, 2))
    assert {state for _, state in safemap.risks("m.yaml")} == {"a", "bad"}
    assert report["start_risk"] is None


def edit_and_lose_the_states(app, safemap):
    safemap.write("log.csv", CHOICES)
    safemap.write("choices.yaml", CHOICES_MODEL)
    app.open("choices.yaml")
    app.command("prob wait 1")
    app.command("w before.yaml")
    app.sees("Saved before.yaml")
    app.type("I")
    settled(app, "Set-up 1")
    app.type("/load\rs")
    settled(app, "Some policy edits have no place")


def test_policy_edits_outlast_an_answer_that_is_changed_again(app, safemap):
    edit_and_lose_the_states(app, safemap)
    app.type("/state\rs")
    app.sees("No doubts")
    for page in "Set-up 2", "Set-up 3", "Set-up 4":
        go_on(app, page)
    assert saved(app, safemap)["policy_edits"] == \
        yaml.safe_load((safemap.folder / "before.yaml").read_text())["policy_edits"]


def test_escape_drops_the_changes_after_asking(app, safemap):
    edit_and_lose_the_states(app, safemap)
    app.type("3")
    app.sees("role  episode")
    app.type("1")
    app.sees("Set-up 1")
    app.escape()
    app.sees("Press Esc again")
    app.escape()
    app.sees("solved", but_not="Set-up")
    app.command("w after.yaml")
    app.sees("Saved after.yaml")
    assert (safemap.folder / "after.yaml").read_text() == \
        (safemap.folder / "before.yaml").read_text()


def test_edits_without_a_place_are_neither_saved_away_nor_dropped_in_silence(app, safemap):
    edit_and_lose_the_states(app, safemap)
    app.command("w after.yaml")
    app.sees("would lose")
    assert not (safemap.folder / "after.yaml").exists()
    app.type("q")
    app.sees("Unsaved policy edits")


def test_edits_are_lost_only_after_a_warning(app, safemap):
    edit_and_lose_the_states(app, safemap)
    for page in "Set-up 2", "Set-up 3", "Set-up 4":
        go_on(app, page)
    app.type("\r")
    app.sees("will be lost", "Set-up 4")
    assert "policy" not in saved(app, safemap)


def test_a_saved_model_is_offered(app, safemap):
    safemap.write("data/log.csv", CHOICES)
    safemap.write("data/old.yaml", CHOICES_MODEL.replace("log.csv", "'l*.csv'"))
    safemap.write("other.yaml", CHOICES_MODEL)
    safemap.write("broken.yaml", "logs: [")
    os.mkfifo(safemap.folder / "pipe.yaml")
    os.utime(safemap.folder / "data/old.yaml", (0, 0))
    safemap.write("new.yaml", "extends: data/old.yaml\nname: Newer\n")
    app.open("data/log.csv --horizon 7", until="A model was saved for this log")
    app.finds(r"\n +Open new.yaml .*\n +Open data/old.yaml .*\n +Set the log up afresh")
    app.type("s")
    app.sees("Set-up 1 of")
    settled(app)
    app.escape()
    app.sees("Open new.yaml")
    app.type("\r")
    app.sees("Newer", "solved")
    app.command("w m.yaml")
    app.sees("Saved m.yaml")
    assert yaml.safe_load((safemap.folder / "m.yaml").read_text())["horizon"] == 7


def test_the_rows_of_a_hold_out_are_not_shown_or_counted(app, safemap):
    safemap.write("log.csv", "run,state,note\n" + "".join(
        f"{run},a,n{run}\n{run},{'a' if run % 2 else 'bad'},n{run}\n" for run in range(10, 22)))
    app.open("log.csv --holdout 0.5", until="Set-up 1", size=(120, 40))
    examples = set(re.findall(r"\bn\d\d", settled(app, "note", " n1")))
    go_on(app, "What is a failure?")
    app.type("cstate != ''")
    app.sees(f"It holds on: {2 * len(examples)} rows")
    app.escape()
    app.type("3")
    assert examples == set(re.findall(r"\bn\d\d", app.sees("role  episode"))) and len(examples) < 12


# The keys that each page takes before Enter.
FIELD_KEYS = {
    "blackjack": ["", 'c"next_obs[0]" > 21\r', "", ""],
    "cartpole": ["", "", "u", "", ""],
    "cliff": ["", "ju", "", ""],
    "fines": ["", "u", "jjll", ""],
    "jlt": ["u", ""],
    "lake-vector": ["", "jju", "", ""],
    "mvad": ["", "/job\ru", "", ""],
    "prothr": ["", "u", "", ""],
    "ratings": ["", "/D\ru", "jl", ""],
    "turbofan": ["", "", "u", "", ""],
}


@needs_cases
@pytest.mark.parametrize("case", FIELD_KEYS)
def test_each_field_log_leads_to_its_failures_and_a_heatmap(app, case):
    model = yaml.safe_load((FIELD / f"{case}.yaml").read_text())
    log = model.get("transitions") or model["logs"][0]["file"]
    (answer,) = [row for row in rows_of((FIELD / "answers.csv").read_text())
                 if row["model"] == f"{case}.yaml"]
    app.open(str(FIELD / log), until=f"{case}.yaml")
    app.type("s")
    for page, keys in enumerate(FIELD_KEYS[case], 1):
        settled(app, f"Set-up {page} of")
        if page == len(FIELD_KEYS[case]) and answer["failures"]:
            app.sees(f" {int(answer['failures']):,} failures")
        app.type(keys + "\r")
    assert 0.01 < float(app.finds(r"(?:start|worst) risk ([\d.]+)")[1]) < 0.95


@needs_cases
def test_reference_transplant_log_alone_leads_to_its_heatmap(app, safemap):
    safemap.write("cav.csv", (CASES / "heart-transplant/cav.csv").read_bytes())
    app.open("cav.csv --bound paper", until="Set-up 1 of 4")
    go_on(app, "Set-up 2 of 4")
    app.type("/4\ru\re\x15\r\r5\r")
    app.sees("risk 0.7136")
