"""A wrong recipe gets one message with its place, its cause and a remedy."""

import os
import shutil
import subprocess
import tempfile

import pytest

LOG = ("id,date,state,temp,note,obs\n1,2030-01-01,a,50,fine,\"[1, 2]\"\n"
       "1,2030-01-02,b,60,hot,\"[3, 4]\"\n")
GROWING = "replace(" * 8 + "note" + f", 'f', '{'f' * 64}')" * 8


@pytest.mark.parametrize("condition, message", [
    ("tmep > 1", "did you mean 'temp'?"), ('"tmep" > 1', "no column 'tmep'"),
    ('note = "hot"', "single quotes"), ('"obs[2]" > 1', "no list that long"),
    ("obs[70000] > 1", "limit of 65536 items"), ("temp", "gives '50', which is neither"),
    ("note > 3", "mostly text"), ("note OR temp > 1", "mostly text"), ("temp >", "not a valid SQL"),
    ("temp = NULL", "IS NULL"), ("1 < temp < 2", "does not chain"), ("temp > 1 && temp < 2", "AND"),
    ("temp > 1 || temp < 2", "write OR"), ("note = 'hot", "never closed"),
    ("1) UNION SELECT (1", "brackets do not pair"), ("1; DROP TABLE x", "does not belong"),
    ("1 -- x", "does not belong"), ("temp > ?", "does not belong"), ("(SELECT 1)", "subquery"),
    ("EXISTS (SELECT 1 FROM sqlite_master)", "subquery"), ("random() > 0", "random is not allowed"),
    ("load_extension('x')", "not allowed"), ("length(zeroblob(1e9)) > 0", "not allowed"),
    ("date < date('now')", "the clock"), ("date < date()", "the clock"),
    ("date < CURRENT_DATE", "the clock"), ("date(date, 'localtime') > ''", "time zone"),
    ("temp = max(temp)", "misuse of aggregate"), (f"length({GROWING}) > 0", "too big"),
    (" OR ".join(["temp = 1"] * 300), "limit of 200 terms"),
    ("(" * 5000 + "1" + ")" * 5000, "nested too deeply"),
    ("temp IN (" + "1," * 9000 + "1)", "limit of 16384 bytes"),
], ids=lambda value: value[:24])
def test_wrong_conditions(safemap, condition, message):
    safemap.write("log.csv", LOG)
    safemap.write("m.yaml", f"logs:\n  file: log.csv\n  unsafe_when: >-\n    {condition}")
    safemap.refuses("count m.yaml", "m.yaml:3: in the condition unsafe_when", message)


@pytest.mark.parametrize("condition", [
    "temp >= 55", "\"TEMP\" BETWEEN '55' AND '100'", "obs[0] = 3", "note IN ('hot', 'x')",
    "note LIKE 'h%'", "date > '2030-01-01'", "strftime('%d', date) = '02'", "temp = '60'",
    "CASE state WHEN 'b' THEN 1 ELSE 0 END", "abs(temp - 61) < 2", "upper(state) IS NOT 'A'",
    "temp IN ('60', 8)", "note IN ('hot', 8)",
    "CAST(temp AS TEXT) = '60'", "json_extract(obs, '$[1]') = 4"])
def test_conditions_that_mean_what_they_say(safemap, condition):
    safemap.write("log.csv", LOG)
    safemap.write("m.yaml", f"logs:\n  file: log.csv\n  unsafe_when: >-\n    {condition}")
    assert safemap.counts("m.yaml") == {("a", "unsafe"): 1}


@pytest.mark.parametrize("row, flags, message", [
    ("1,2030-01-03,c,ERR,x,[]", "--unsafe-when 'temp >= 95'", "'ERR' is text"),
    ("1,2030-01-03,c,ERR,x,[]", "--unsafe-when 'abs(temp) >= 95'", "'ERR' is text"),
    ("1,2030-01-03,c,ERR,x,[]", "--column state=temp --bins temp=55", "not a number"),
    ("1,2030-01-03,c,1,x,[5]", "--column 'state=obs[1]'", "has no item 1"),
    ("1,13/01/2030,c,1,x,[]", "--where \"date > '2030-01-01'\"", "YYYY-MM-DD"),
])
def test_a_field_of_the_wrong_kind_is_a_bad_row(safemap, row, flags, message):
    safemap.write("log.csv", f"{LOG}{row}\n")
    safemap.refuses(f"count log.csv {flags}", "log.csv:4:", message)
    assert safemap.json(f"inspect log.csv {flags}")["rows"]["bad"] == 1


@pytest.mark.parametrize("key", ["where", "unsafe-when", "goal-when", "ends-when"])
def test_null_makes_a_row_incomplete(safemap, key):
    safemap.write("log.csv", "state,next_state,x\na,b,\n")
    found = safemap.json(f"inspect log.csv --{key} 'x > 1'")
    assert found["rows"]["incomplete"] == 1 and "dropped-steps" in found["doubts"]


@pytest.mark.parametrize("flags, message", [
    ("--bins temp=60,50", "must rise"), ("--bins temp=warm", "not a number"),
    ("--bins temp=50", "no part of the state"), ("--bins tmep=50", "no column 'tmep'"),
    ("--bins state=50", "mostly text"), ("--bins 50", "temp=60,80"),
    ("--every 0", "positive number"), ("--every '1.5 months'", "whole months"),
    ("--every '2 fortnights'", "every cannot be"), ("--every 30", "with a unit"),
    ("--every '1 day' --column order=temp", "does not fit"),
    ("--every '1 day' --column order=none", "needs the rows' times"),
    ("--every '1 day' --observed-until 5", "observed_until cannot be '5'"),
    ("--observed-until last", "needs `every`"), ("--reset-rows", "needs `ends_when`"),
    ("--at-end dead", "at_end cannot be"), ("--action-at arrival", "needs actions"),
    ("--at-end unsafe --column next_state=note", "does not apply"),
    ("--steps state..nonesuch", "no column 'nonesuch'"), ("--steps state", "first and a last"),
    ("--encoding klingon", "no encoding"), ("--encoding UTF-8//IGNORE", "no encoding"),
    ("--column state=temp,tmep", "no column 'tmep'"), ("--column order=date,temp", "one column"),
    ("--column state=temp,note --column next_state=state", "has 2 parts"),
    ("--shape wide --column state=nonesuch", "does not apply"),
    ("--shape episodes --column next_state=note", "does not apply"),
    ("--column next_state=note --column episode=nonesuch", "no column 'nonesuch'"),
    ("--column state=temp --column state=note", "state=row,col"),
    ("--where 'temp > 1' --where 'temp < 2'", "AND or OR"),
])
def test_wrong_keys(safemap, flags, message):
    safemap.write("log.csv", LOG)
    safemap.refuses(f"count log.csv {flags}", message)


def test_recipes_need_logs(safemap):
    safemap.write("m.yaml", "unsafe: b\nhorizon: 1\ntransitions: {from: a, to: b}")
    safemap.refuses("solve m.yaml --where 1", "there are none")
    safemap.write("log.csv", "state,next_state\na,b\n")
    safemap.refuses("solve log.csv --unsafe b --horizon 1 --start logged",
                    "needs logs with episodes")
    safemap.refuses("solve log.csv --unsafe b --horizon 1 --where 0", "holds on no row")


def test_a_living_state_with_the_name_of_a_conditions(safemap):
    safemap.write("log.csv", "state,next_state,x\na,Goal,0\na,b,1\n")
    safemap.refuses("count log.csv --goal-when x --skip-bad-rows", "log.csv:2",
                    "list it under `goal`")
    assert safemap.counts("log.csv --goal-when x --goal goal") == {("a", "goal"): 2}


@pytest.mark.parametrize("log, flags, message", [
    ("id,date,state\n1,2020-01-01,a\n1,2030-01-01,b\n", "--every '1 second'", "limit of 100000000"),
    ("id,date,state\n1,0,a\n1,1e300,b\n", "--every 1", "limit of 100000000"),
    ("id,date,state\n1,01/02/2030,a\n1,01/03/2030,b\n", "--every '1 day'", "--date-order"),
    ("path,count\na > a > a,9007199254740992\n", "--shape paths --dynamics stationary", "2^53"),
    ("path\n" + "a>" * 70000 + "a\n", "--shape paths", "limit of 65536 states"),
    ('{"state": "a", "to": "b"}\n{"x": ' + "[" * 70 + "]" * 70 + "}\n", "", "more than 64 deep"),
    ('{"state": "a", "to": "b"}\n{"state": "a", "to": \n', "", "log.csv:2: the line is not valid"),
    ('{"state": "a", "to": "b", "to": "c"}\n', "", "one key twice"),
    ('[{"state": "a"}]', "", "jq -c"), ('{\n"state": "a"\n}\n', "", "jq -c"),
    (b"PAR1\0\0\0\0", "", "duckdb"), (b"ARROW1\0\0", "", "Feather"),
    (",a,b\na,1,2\nb,0,3\n", "", "--shape matrix"),
    ("from,a,b\na,0.5,0.5\nb,0,1\n", "", "under `transitions`"),
    (",a,b\na,0.5,0.5\nb,0,1\n", "--shape matrix", "log.csv:2: '0.5' is not a count"),
    ("1,2,3\n4,5,6\n", "--shape matrix", "no matrix"),
    ("id,start,stop,state\n1,5,4,a\n", "--column order=start --column until=stop", "ends before"),
    ("from,to\na,b\nTO,From\nb,a\n", "", "log.csv:3: a header with other columns"),
    ('note,state,to\nx,a,b\n"E1" hot,a,c\n"fine",a,b\n', "", "log.csv:3: a quoted field"),
], ids=lambda value: None if len(value) < 40 else "long")
def test_limits_and_files_that_cannot_be_read(safemap, log, flags, message):
    safemap.write("log.csv", log)
    safemap.refuses(f"count log.csv {flags}", message)


@pytest.mark.parametrize("pattern", ["logs/*/day.csv", "logs/*/*.csv"])
def test_a_glob_does_not_skip_a_closed_folder(safemap, pattern):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        program = shutil.copy(safemap.path, folder)
        for name in "open", "closed":
            safemap.write(f"{folder}/logs/{name}/day.csv", f"state,next_state\na,{name}\n")
        os.chmod(f"{folder}/logs/closed", 0)
        done = subprocess.run([program, "count", pattern], cwd=folder, capture_output=True,
                              text=True, user=65534 if os.geteuid() == 0 else None)
        os.chmod(f"{folder}/logs/closed", 0o755)
    assert done.returncode == 2 and "logs/closed/: cannot enter" in done.stderr
