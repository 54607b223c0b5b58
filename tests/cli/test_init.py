"""What `init` proposes for each kind of log."""

import json
import random

import jsonschema
import pytest
import yaml
from program import ROOT

SCHEMA = json.loads((ROOT / "data/model.schema.json").read_text())
DRAW = random.Random(1)


@pytest.fixture(autouse=True)
def same_draws():
    """Whichever tests ran before."""
    DRAW.seed(2)


def lines(header, rows, separator=","):
    return (header + "\n" if header else "") + "".join(
        separator.join(map(str, row)) + "\n" for row in rows)


def corridor():
    """Two copies of a corridor with a pit at 0 and a door at 4, which reset themselves."""
    places, ended = [2, 2], [False, False]
    for _ in range(300):
        for copy in 0, 1:
            place = 2 if ended[copy] else places[copy] + DRAW.choice((-1, 1))
            ended[copy] = place in (0, 4)
            yield copy, places[copy], int(place == 4), place, ended[copy]
            places[copy] = place


def wearing():
    for unit in range(1, 21):
        life = DRAW.randrange(20, 40)
        for cycle in range(1, life):
            yield unit, cycle, round(DRAW.random(), 3), round(50 + 9 * (cycle / life) ** 3, 3)


def grades(count):
    return [DRAW.choice(["ok", "worn", "poor"]) for _ in range(count)]


KINDS = {
    "vector": (lines("worker,obs,reward,next_obs,terminated", corridor()), "--unsafe 0",
               {"columns": {"state": "obs", "next_state": "next_obs", "episode": "worker"},
                "ends_when": "terminated", "reset_rows": True}),
    "visits": (lines("Kunde,Tag,Note", [(run, f"{2030 + at}-0{1 + run % 9}-1{at}", grade)
                                        for run in range(40)
                                        for at, grade in enumerate(grades(4))]),
               "", {"columns": {"state": "Note", "order": "Tag", "episode": "Kunde"},
                    "every": "1 year"}),
    "spells": (lines("id,begin,finish_time_end,stage", [
        (run, 30 * at, 30 * at + 30, grade)
        for run in range(40) for at, grade in enumerate(grades(3))]),
        "", {"columns": {"state": "stage", "order": "begin", "episode": "id",
                         "until": "finish_time_end"}, "every": 30}),
    "wide": (lines("id,sex,town,y1,y2,y3,y4", [(run, run % 2, run % 3, *grades(3), "%")
                                               if run % 2 else (run, 0, 1, *grades(4))
                                               for run in range(40)]), "",
             {"shape": "wide", "steps": {"from": "y1", "to": "y4"}, "missing": ["%"]}),
    "paths": (lines("visitors_total,route", [(run % 4, " > ".join(grades(2 + run % 3)))
                                             for run in range(40)]), "",
              {"shape": "paths", "columns": {"state": "route", "count": "visitors_total"}}),
    "matrix": (",a,b\na,7,2\nb,0,3\n", "", {"shape": "matrix"}),
    "candidates": (lines("from,to,happened", [("a", to, int((to == "x") == (run % 3 > 0)))
                                              for run in range(30) for to in "xy"]), "",
                   {"columns": {"state": "from", "next_state": "to"}, "where": "happened = 1"}),
}


def propose(safemap, log, flags=""):
    safemap.write("log.csv", log)
    safemap.run(f"init log.csv {flags} --output m.yaml")
    model = yaml.safe_load((safemap.folder / "m.yaml").read_text())
    jsonschema.validate(json.loads(json.dumps(model)), SCHEMA)
    return model


@pytest.mark.parametrize("kind", KINDS)
def test_the_recipe_of_each_kind(safemap, kind):
    log, flags, recipe = KINDS[kind]
    model = propose(safemap, log, flags)
    assert model["logs"] == [{"file": "log.csv", **recipe}]
    assert (model["strict"], model["dynamics"]) == (True, "stationary")
    assert ("start" in model) == (kind not in ("matrix", "candidates"))
    assert set(safemap.json("inspect m.yaml")["doubts"]) == set()


def test_measurements_without_a_header(safemap):
    (recipe,) = propose(safemap, lines("", wearing(), "  "), "--at-end unsafe")["logs"]
    assert recipe["columns"] == {"state": 4, "order": 2, "episode": 1} and not recipe["header"]
    assert len(recipe["bins"][4]) >= 3 and \
        50 <= min(recipe["bins"][4]) < max(recipe["bins"][4]) < 59


def test_measurements_that_never_repeat(safemap):
    rows = [(run, at, DRAW.random(), 50 + at + DRAW.random() * 3)
            for run in range(30) for at in range(18)]
    (recipe,) = propose(safemap, lines("", rows, "  "), "--at-end unsafe")["logs"]
    assert recipe["columns"] == {"state": 4, "order": 2, "episode": 1}


def test_shuffled_spells_are_known_by_their_times(safemap):
    rows = [(run, 40 - run % 7, run + 10 * at, run + 10 * at + 10, grade)
            for run in range(40) for at, grade in enumerate(grades(4))]
    DRAW.shuffle(rows)
    (recipe,) = propose(safemap, lines("id,age,time0,time1,stage", rows))["logs"]
    assert recipe["columns"] == {"state": "stage", "order": "time0", "episode": "id",
                                 "until": "time1"}


def test_a_flag_that_is_not_made_the_state_may_be_the_failure(safemap):
    propose(safemap, lines("start,stop,event,weight,id", [
        (9 * at, 9 * at + 9, int(at == run % 2 and run % 3 > 0), 60 + run * 0.37, run)
        for run in range(90) for at in range(1 + run % 2)]))
    text = (safemap.folder / "m.yaml").read_text()
    assert "state: weight" in text and "# at_end: {unsafe: event}" in text


def test_one_episode_is_spoken_of_as_one(safemap):
    propose(safemap, lines("state", zip(grades(50))))
    assert "if the one episode ends in" in (safemap.folder / "m.yaml").read_text()


def test_failure_is_listed_and_never_guessed(safemap):
    model = propose(safemap, KINDS["vector"][0])
    assert not {"unsafe", "goal"} & set(model) and "unsafe_when" not in model["logs"][0]
    text = (safemap.folder / "m.yaml").read_text()
    pits = KINDS["vector"][0].count(",0,True")
    assert f"entered {pits} times, never left" in text and "# unsafe_when: terminated" in text
    safemap.refuses("check m.yaml --threshold 1", "no state is unsafe")


@pytest.mark.parametrize("unsafe, goal", [(0, 4), (4, None)])
def test_only_an_end_that_pays_more_than_failure_is_a_goal(safemap, unsafe, goal):
    assert propose(safemap, KINDS["vector"][0], f"--unsafe {unsafe}").get("goal") == goal


def test_given_settings_are_kept(safemap):
    model = propose(safemap, KINDS["visits"][0], "--unsafe poor,worn --delta 0.1 --bound paper "
                    "--start ok --every '6 months' --strict false --where \"Note != 'x: y'\"")
    assert (model["unsafe"], model["delta"], model["bound"], model["start"], model["strict"]) == \
        (["poor", "worn"], 0.1, "paper", "ok", False)
    assert (model["logs"][0]["every"], model["logs"][0]["where"]) == ("6 months", "Note != 'x: y'")


def test_a_matrix_of_probabilities_is_a_model(safemap):
    assert propose(safemap, "a,b\n0.5,0.5\n0,1\n", "--unsafe b")["transitions"] == "log.csv"


def test_files_of_one_day_each(safemap):
    for day in range(1, 5):
        safemap.write(f"logs/{day}.csv", lines("date,serial,health", [
            (f"2030-01-0{day}", f"S{unit}", grade) for unit, grade in enumerate(grades(9))]))
    (safemap.folder / "models").mkdir()
    safemap.run("init 'logs/*.csv' --output models/m.yaml")
    assert sum(count for (state, _), count in safemap.counts("models/m.yaml").items()
               if state != "<first state>") == 27


def test_init_loses_nothing(safemap):
    safemap.write("log.csv", KINDS["matrix"][0])
    safemap.write("m.yaml", "mine")
    safemap.refuses("init log.csv --output m.yaml", "would be lost")
    safemap.refuses("init -", "pipe")
    safemap.refuses("init", "needs a log")
    assert (safemap.folder / "m.yaml").read_text() == "mine"


def test_a_failure_that_only_ends_spells_is_no_unseen_state(safemap):
    model = propose(safemap, lines("id,from,to,Tstart,Tstop,status", [
        (run, "well", to, 0, 10 + run, int((to == "relapse") == (run % 3 == 0)))
        for run in range(60) for to in ("relapse", "cured")]), "--unsafe relapse")
    assert "relapse" in model["logs"][0]["at_end"]["unsafe"]
    assert "unseen-unsafe" not in safemap.json("check m.yaml --threshold 1", (0, 2))["warnings"]


def test_of_two_sensors_that_tell_the_end_the_steadier_is_the_state(safemap):
    rows = [(unit, cycle, round(5 * (cycle == 29) + DRAW.gauss(0, 1), 3),
             round(9 * (cycle / 30) ** 3 + DRAW.gauss(0, 0.1), 3))
            for unit in range(20) for cycle in range(30)]
    (recipe,) = propose(safemap, lines("unit,cycle,noisy,steady", rows))["logs"]
    assert recipe["columns"]["state"] == "steady"


def test_a_row_for_each_patient_is_cautioned_against_until_it_is_a_spell(safemap):
    patients = [(DRAW.randrange(1, 900), int(DRAW.random() < 0.6), grade) for grade in grades(90)]
    propose(safemap, lines("time,event,stage", patients))
    assert "# Caution: each row seems to be a whole subject" in \
        (safemap.folder / "m.yaml").read_text()
    (safemap.folder / "m.yaml").unlink()
    (recipe,) = propose(safemap, lines("id,start,stop,event,stage", [
        (run, 0, *patient) for run, patient in enumerate(patients)]))["logs"]
    assert recipe["columns"] == {"state": "stage", "order": "start", "episode": "id",
                                 "until": "stop"}
    text = (safemap.folder / "m.yaml").read_text()
    assert "# at_end: {unsafe: event}" in text and "Caution" not in text


def test_the_failures_of_spells_are_listed_for_given_roles_too(safemap):
    propose(safemap, lines("id,from,to,Tstart,Tstop,status", [
        (run, "well", to, 0, 10 + run, int((to == "relapse") == (run % 3 == 0)))
        for run in range(60) for to in ("relapse", "cured")]),
        "--column next_state=none --column order=Tstart --column until=Tstop")
    assert "relapse" in (safemap.folder / "m.yaml").read_text()


@pytest.mark.parametrize("steps, horizon", [(7, 7), (12, 10), (20, 20)])
def test_the_horizon_looks_no_further_than_any_episode(safemap, steps, horizon):
    header = ",".join(f"y{step}" for step in range(steps + 1))
    log = lines(header, [grades(steps + 1) for _ in range(20)])
    assert propose(safemap, log)["horizon"] == horizon


def test_serial_numbers_in_interleaved_readings_are_the_episodes(safemap):
    proposal = safemap.run(f"init {ROOT}/data/examples/fleet.csv").stdout
    assert "episode: pump" in proposal and "every: 1 week" in proposal


def test_sensors_as_the_state_get_bins_and_a_failure_is_offered(safemap):
    proposal = safemap.run(f"init {ROOT}/data/examples/fleet.csv --column state=temp,vibration")
    assert set(yaml.safe_load(proposal.stdout)["logs"][0]["bins"]) == {"temp", "vibration"}
    assert "# unsafe_when: 'status = ''TRIP'''" in proposal.stdout
