"""Each key of a recipe, on a log small enough to count by hand."""

import json

import pytest
import yaml


def as_flags(recipe):
    def text(value):
        return value if isinstance(value, str) else json.dumps(value)
    return " ".join(
        "--{} '{}'".format({"columns": "column"}.get(key, key.replace("_", "-")),
                           text(value).replace("'", "'\\''")) for key, value in recipe.items())


def timed(*rows):
    return "id,date,state\n" + "".join(f"1,{row}\n" for row in rows)


SPELLS = {"columns": {"order": "start", "until": "stop"}, "every": 10}
GYM = "obs,next_obs,end\na,b,False\nb,c,True\nc,a,False\na,b,True\nb,a,False\na,a,False\n"
RECIPES = {
    "no header": ("1  a\n1  b\n", {"header": False, "columns": {"episode": 1, "state": 2}},
                  {"a b": 1}),
    "aligned": ("run   mode\n 1    a\n 1    b\n", {"columns": {"state": "mode"}}, {"a b": 1}),
    "encoding": ("state,next_state\n好,坏\n".encode("gbk"), {"encoding": "GBK"}, {"好 坏": 1}),
    "missing": ("state,next_state\nNA,a\na,-9\na,-9.0\n", {"missing": [-9]}, {"NA a": 1}),
    "where": ("id,state,ok\n1,a,TRUE\n1,x,false\n1,b,1\n", {"where": "ok"}, {"a b": 1}),
    "distinct": ("state,next_state,k\na,b,1\na,b,2\na,b,1\n", {"distinct": True}, {"a b": 2}),
    "json": ('{"id": 1, "o": [0, {"x": NaN}]}\n\n{"o": [1, 2], "id": 1, "z": null}',
             {"columns": {"state": "o[0]"}}, {"0 1": 1}),
    "json below comments": (
        '// exported\r\n\n# by "hand\n{"id": 1, "s": "a"}\n{"id": 1, "s": "b"}\n',
        {}, {"a b": 1}),
    "items": ('id,o\n1,"(np.int64(1), \'x, y\')"\n1,[ 2.  -0.5]\n'
              '1,"tensor([3., 1.], device=\'cpu\')"\n1,"array([4, 0], dtype=int8)"\n',
              {"columns": {"state": "o[0]"}}, {"1 2": 1, "2 3": 1, "3 4": 1}),
    "nested items": ('id,o\n1,"[[1, 2], [3]]"\n1,"[[1, 5], [3]]"\n',
                     {"columns": {"state": "o[0][1]"}}, {"2 5": 1}),
    "headers win": ('id,"a,b",a,b,o,o[0]\n1,p,1,1,[1],x\n1,q,2,2,[2],y\n',
                    {"columns": {"state": "a,b", "action": "o[0]"}}, {"p x q": 1}),
    "joined": ("id,r,c\n1,0.0,x\n1,1, y\n", {"columns": {"state": ["r", "c"]}}, {"0/x 1/y": 1}),
    "bins": ("x,y\n59.9,60\n80,79.9\n",
             {"columns": {"state": "x", "next_state": "y"}, "bins": {"x": [60, 80]}},
             {"<60 60~80": 1, ">=80 60~80": 1}),
    "decimal commas": ("id;x\n1;0,4\n1;0,6\n", {"columns": {"state": "x"}, "bins": {"x": [0.5]}},
                       {"<0.5 >=0.5": 1}),
    "binned actions": ("state,u,next_state\na,-1,b\n",
                       {"columns": {"action": "u"}, "bins": {"u": [0]}}, {"a <0 b": 1}),
    "conditions": ("state,next_state,r,d\na,,-1,1\na,b,0,1\na,b,0,0\n",
                   {"unsafe_when": "r < 0", "goal_when": "d"},
                   {"a unsafe": 1, "a goal": 1, "a b": 1}),
    "unsafe state wins": ("state,next_state,d\na,bad,1\na,b,1\n", {"goal_when": "d"},
                          {"a bad": 1, "a goal": 1}),
    "arrival": ("id,action,state\n1,,a\n1,x,b\n1,y,c\n", {"action_at": "arrival"},
                {"a x b": 1, "b y c": 1}),
    "ends": ("state,e\na,0\nb,1\nc,0\nd,0\n", {"ends_when": "e"}, {"a b": 1, "c d": 1}),
    "steps restart": ("id,step,state,e\n1,0,a,0\n1,1,b,1\n1,0,c,0\n1,1,d,1\n", {"ends_when": "e"},
                      {"a b": 1, "c d": 1}),
    "ends in sorted order": ("id,date,state,e\n1,3,c,0\n1,1,a,0\n1,4,d,0\n1,2,b,1\n",
                             {"ends_when": "e"}, {"a b": 1, "c d": 1}),
    "resets": (GYM, {"ends_when": "end", "reset_rows": True}, {"a b": 2, "b c": 1, "a a": 1}),
    "at end": ("id,state\n1,a\n2,a\n2,bad\n", {"at_end": "goal"}, {"a goal": 1, "a bad": 1}),
    "at the last time": ("id,date,state,e\n1,1,a,1\n1,2,b,0\n2,1,a,\n2,2,b,1\n2,2,b,0\n",
                         {"at_end": {"unsafe": "e", "goal": "NOT e"}},
                         {"a b": 2, "b b": 1, "b goal": 1, "b unsafe": 1}),
    "backwards": ("id,m2,m1,age\n1,b,a,30\n", {"steps": {"from": "m1", "to": "m2"}}, {"a b": 1}),
    "wide counts": ("m1,m2,w\n1.5,2.5,3\n", {"shape": "wide", "columns": {"count": "w"},
                                             "bins": {"state": [2]}}, {"<2 >=2": 3}),
    "paths": ("path,n\nwalk-in > b,2\nb,1\nb > c,0\n", {"shape": "paths", "at_end": "unsafe"},
              {"walk-in b": 2, "b unsafe": 3}),
    "dashes": ("state\n1--2-3\n", {"shape": "paths"}, {"1 -2": 1, "-2 3": 1}),
    "lists": ("state\n\"['a', 'b']\"\n", {"shape": "paths"}, {"a b": 1}),
    "separator": ("state\na-1/b\n", {"shape": "paths", "path_separator": "/"}, {"a-1 b": 1}),
    "matrix": ("from,S,I,All\nS,5,2,7\nI,,1,1\nAll,5,3,8\n", {"shape": "matrix"},
               {"S S": 5, "S I": 2, "I I": 1}),
    "bare matrix": ("1 2\n0 3\n", {"shape": "matrix"}, {"0 0": 1, "0 1": 2, "1 1": 3}),
    **{f"matrix {form}": (text, {"shape": "matrix"}, {"a a": 5, "a b": 2, "b a": 1})
       for form, text in {
        "below a title": "Moves in May,,\n,,\nfrom,a,b\na,5,2\nb,1,\n",
        "below sep=": "sep=:\r\nfrom:a:b\r\na:5:2\r\nb:1:\r\n",
        "with closed lines": "from,a,b,\na,5,2,\nb,1,,\n",
        "with closed lines and a header alone": "a,b,\n5,2,\n1,0,\n"}.items()},
    "bare matrix with empty cells": ("4,,\n1,2,\n,3,\n", {"shape": "matrix"},
                                     {"0 0": 4, "1 0": 1, "1 1": 2, "2 1": 3}),
    "newest first": (timed("2,c", "2,b", "1,a"), {}, {"a b": 1, "b c": 1}),
    "oldest first": (timed("1,a", "2,c", "2,b"), {}, {"a c": 1, "c b": 1}),
    "latest row": (timed("0,a", "3,b", "10,c", "12,d", "29,e"), {"every": 10},
                   {"a c": 1, "c d": 1}),
    "first terminal": (timed("0,a", "3,bad", "4,good", "6,a", "16,b"), {"every": 10},
                       {"a bad": 1, "a b": 1}),
    "tied terminal": (timed("0,a", "0,bad"), {"every": 10}, {"a bad": 1}),
    "terminal in a short step": (timed("0,a", "12,bad"), {"every": 10}, {"a a": 1, "a bad": 1}),
    "tenths": (timed("0,a", "0.3,b", "0.7,c"), {"every": 0.1}, {"a a": 2, "a b": 1, "b b": 3,
                                                                "b c": 1}),
    "end after the last row": (timed("0,a", "10,b"), {"every": 10, "at_end": "unsafe"},
                               {"a b": 1, "b unsafe": 1}),
    "observed": (timed("0,a") + "2,25,b\n", {"every": 10, "observed_until": "last"}, {"a a": 2}),
    "end when observed": (timed("0,a"), {"every": 10, "observed_until": 20, "at_end": "goal"},
                          {"a a": 1, "a goal": 1}),
    "spells": ("id,start,stop,state\n1,0,10,a\n1,10,35,b\n", SPELLS, {"a b": 1, "b b": 2}),
    "gap": ("id,start,stop,state\n1,0,15,a\n1,28,40,b\n", SPELLS, {"a a": 1, "b b": 1}),
    "hole": (timed("0,a", "12,", "14,b", "30,c"), {"every": 10}, {"a a": 1, "b c": 1}),
    "short months": (timed("2031-01-31,a", "2031-02-28,b", "2031-03-30,c", "2031-03-31,d"),
                     {"every": "1 month"}, {"a b": 1, "b d": 1}),
    "month ends": (timed("2031-04-30,a", "2031-05-31,b"), {"every": "1 month"}, {"a b": 1}),
    "clocks change": (timed("2030-10-27T00:00+02:00,a", "2030-10-28T00:00+01:00,b",
                            "2030-10-29T00:00+01:00,c"), {"every": "1 day"}, {"a b": 1, "b c": 1}),
    **{f"times like {first}": (timed(f"{first},a", f"{second},b"), {"every": every},
                               {"a a": 1, "a b": 1})
       for first, second, every in [
           ("11/2030", "01/2031", "1 month"), ("Nov 2030", "Jan 2031", "1 month"),
           ("2030Q4", "2031-Q2", "3 months"), ("2030-W52-7", "2031W012", "1 day"),
           ("2032-365", "2033-001", "1 day"), ("20301231T2300", "20310101T010000Z", "1 hour"),
           ("20301231", "20310102", "1 day"), ("203012", "203102", "1 month"),
           ("2030", "2032", "1 year"), ("1900000000", "1900000120", "1 minute")]},
}


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_in_the_model_and_as_flags(safemap, name):
    log, recipe, counts = RECIPES[name]
    expected = {tuple(key.split()): count for key, count in counts.items()}
    safemap.write("log.csv", log)
    model = {"unsafe": "bad", "goal": "good", "dynamics": "stationary"}
    safemap.write("m.yaml", yaml.safe_dump({**model, "logs": {"file": "log.csv", **recipe}}))
    assert safemap.counts("m.yaml") == expected
    assert safemap.counts(f"log.csv {as_flags(model)} {as_flags(recipe)}") == expected


def test_the_short_forms_of_flags(safemap):
    safemap.write("log.csv", "1,0,5,0\n1,1,7,1\n")
    assert safemap.counts("log.csv --header false --column episode=1 --column state=2,3 --bins 2=1 "
                          "--bins 3=6,8 --at-end 'unsafe=\"4\" = 1' --distinct") == \
        {("<1/<6", ">=1/6~8"): 1, (">=1/6~8", "unsafe"): 1}
    safemap.write("log.csv", "x,m1,m2,m3\n9,a,b,%\n")
    assert safemap.counts("log.csv --steps m1..m3 --missing '%,*'") == {("a", "b"): 1}


def test_a_flag_takes_a_key_back(safemap):
    safemap.write("log.csv", "state,next_state\na,b\na,c\n")
    safemap.write("m.yaml", "logs: {file: log.csv, where: next_state = 'b'}")
    assert len(safemap.counts("m.yaml")) == 1 and len(safemap.counts("m.yaml --where '~'")) == 2


def test_episodes_across_files(safemap):
    for day, state in (2, "a"), (10, "b"), (11, "c"):
        safemap.write(f"day{day}.csv", f"id,state\n1,{state}\n")
    assert safemap.counts("'day*.csv' --across-files") == {("a", "b"): 1, ("b", "c"): 1}
    safemap.write("m.yaml", "logs: [{file: day2.csv, across_files: true}, day10.csv, "
                            "{file: day11.csv, across_files: true}]")
    assert safemap.counts("m.yaml") == {("a", "c"): 1}


def test_two_entries_read_one_file(safemap):
    safemap.write("log.csv", "state,next_state,x,y\na,b,2,3\n")
    entry = "{file: log.csv, columns: {count: %s}}"
    for second, total in ("y", 5), ("x", 2):
        safemap.write("m.yaml", f"logs: [{entry % 'x'}, {entry % second}]")
        assert safemap.counts("m.yaml") == {("a", "b"): total}


STARTS = "id,state\n" + "".join(
    f"{run},{first}\n{run},{last}\n"
    for run, (first, last) in enumerate([("a", "bad")] * 30 + [("b", "good")] * 90
                                        + [("good", "good")] * 50))
FROM_LOGGED = "--unsafe bad --goal good --start logged --horizon 1 --threshold 1"


def test_a_logged_start_has_sampling_error_and_no_drift(safemap):
    safemap.write("log.csv", STARTS)
    assert safemap.json(f"check log.csv {FROM_LOGGED} --bound none --delta 0.2")["start_risk"] == \
        pytest.approx(0.25 + 0.75 * 0.2)
    risks = safemap.risks(f"log.csv {FROM_LOGGED} --bound tight")
    mean = 0.25 * risks[0, "a"] + 0.75 * risks[0, "b"]
    assert mean + 0.05 < \
        safemap.json(f"check log.csv {FROM_LOGGED} --bound tight")["start_risk"] < 1


def test_a_state_called_logged_wins(safemap):
    safemap.write("log.csv", STARTS.replace(",a\n", ",logged\n"))
    assert safemap.json(f"check log.csv {FROM_LOGGED} --bound none")["start_risk"] == 1


def test_a_log_that_replaces_the_models_inherits_its_recipe(safemap):
    safemap.write("m.yaml", "start: logged\nhorizon: 2\nthreshold: 1\nbound: tight\nlogs:\n"
                            "- {file: gone.csv, columns: {state: x}, bins: {x: [5]}, "
                            "unsafe_when: x > 8, at_end: goal}")
    safemap.write("log.csv", "id,x\n" + "".join(f"{run},{run % 7}\n{run},{run % 10}\n"
                                                for run in range(900)))
    whole = safemap.json("check m.yaml log.csv")
    assert 0.1 < whole["start_risk"] < 0.5
    assert "need not add up" in safemap.run("count m.yaml log.csv --output counts.csv").stderr
    assert safemap.json("check m.yaml counts.csv")["start_risk"] == whole["start_risk"]
    safemap.write("other.csv", "id,state\n1,a\n")
    safemap.refuses("check m.yaml other.csv", "no column 'x'")


def test_transitions_lose_no_sample_to_their_links(safemap):
    safemap.write("log.csv", "run,date,state,next_state\n1,01/02/2030,a,b\n,soon,a,b\n"
                             "1,02/01/2030,a,b\n1,,a,b\n")
    assert safemap.counts("log.csv --start logged")["a", "b"] == 4


def test_every_verdict_says_what_a_step_is(safemap):
    safemap.write("log.csv", timed("2030-01-01,a", "2030-01-02,a", "2030-01-05,a", "2030-01-15,b"))
    check = "check log.csv --unsafe b --horizon 1 --threshold 1"
    assert "one row, which spans 1 day to 10 days (median 3 days)" in safemap.run(check).stdout
    assert safemap.json(check)["step_span"] == \
        {"least": 86400, "median": 259200, "most": 864000, "unit": "second"}
    assert safemap.json(f"{check} --every '2 weeks'")["step"] == "2 weeks"
    assert "A step is 2 weeks" in safemap.run(
        check.replace("check", "export") + " --every 2w --as svg").stdout


def test_every_pools_by_default_and_can_keep_its_steps(safemap):
    safemap.write("log.csv", "id,time,state\n1,5,a\n1,25,b\n")
    assert safemap.counts("log.csv --every 10") == {("a", "a"): 1, ("a", "b"): 1}
    assert safemap.counts("log.csv --every 10 --dynamics time-varying") == \
        {("0", "a", "a"): 1, ("1", "a", "b"): 1}


def test_bins_keep_their_order(safemap):
    safemap.write("log.csv", "id,x\n" + "".join(f"1,{x}\n" for x in (100, 9.5, -20, 50, -1, 999)))
    risks = safemap.risks("log.csv --column state=x --bins x=-5,9,10,100 --unsafe-when x=999 "
                          "--horizon 1")
    assert [state for _, state in risks] == ["<-5", "'-5~9", "9~10", "10~100", ">=100"]


@pytest.mark.parametrize("table", [
    ",a,b\na,0.7,0.3\nb,0,1\n", "a,b\n70,30\n0,100\n", "from;a;b\na;70%;30%\n",
    'a\tb\n"a"\t0,7\t0,3\n"b"\t0\t1\n', "0.7 0.3\n0 1\n", "S,b\n0.7,0.3\n0,1\n",
    "sep=;\n;a;b\na;0,7;0,3\n", "Rates,,\n,,\n,a,b\na,0.7,0.3\n",
    ",a,b,\na,0.7,0.3,\nb,0,1,\n"])
def test_a_matrix_of_probabilities(safemap, table):
    safemap.write("table.csv", table)
    safemap.write("m.yaml",
                  f"transitions: table.csv\nhorizon: 1\nunsafe: {'b' if 'b' in table else 1}")
    assert list(safemap.risks("m.yaml").values()) == [pytest.approx(0.3)]


def test_a_policy_of_states_and_actions(safemap):
    safemap.write("log.csv", "state,action,next_state\na,x,b\na,y,a\n")
    safemap.write("policy.csv", "state,action\na,x\n")
    flags = "log.csv --unsafe b --horizon 1 --bound none --policy policy.csv"
    assert safemap.risks(flags) == {(0, "a"): 1}
    safemap.write("policy.csv", "state,action,weight\na,x,0.1\n")
    safemap.refuses(f"solve {flags}", "needs the columns")


def test_merge_keys(safemap):
    safemap.write("log.csv", "state,next_state,k\na,b,1\na,b,2\n")
    safemap.write("m.yaml", "logs:\n- &one {file: log.csv, where: k = 1, unsafe_when: k}\n"
                            "- {<<: *one, where: k = 2, unsafe_when: k = 9}")
    assert safemap.counts("m.yaml") == {("a", "unsafe"): 1, ("a", "b"): 1}


def test_a_tuple_in_a_flag_is_one_state(safemap):
    safemap.write("log.csv", 'state,next_state\n"(0, 0)","(2, 4)"\n"(0, 0)",x\n"(0, 0)",y\n')
    assert safemap.risks("log.csv --unsafe '(2, 4),x' --goal y --horizon 1 --bound none") == \
        {(0, "(0, 0)"): pytest.approx(2 / 3)}
