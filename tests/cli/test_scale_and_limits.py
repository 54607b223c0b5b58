import json
import sqlite3
import xml.etree.ElementTree

import pytest
from program import rows_of

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))
GROUPS = "groups:\n  g0: a\n" + "".join(f"  g{n}: [$g{n - 1}, $g{n - 1}]\n" for n in range(1, 30))


@pytest.mark.parametrize("feed, command, message", [
    ("echo 'states: 1..9999999999'", "--model", "limit of 2000000 states"),
    ("echo 'states: 1..99999999999999999999999'", "--model", "limit of 2000000 states"),
    (f"echo '{BOMB}'", "--model", "once aliases are expanded"),
    (f"echo '{GROUPS}unsafe: $g29'", "--model", "simplify the groups"),
    ("yes '[' | head -n 100000 | tr -d '\\n'", "--model", "nested more than 64"),
    ("yes '# comment'", "--model", "limit of 64 MiB"),
    ("echo '{states: 0..50000, unsafe: 0, transitions: {to: $all}}'", "--model", "entries once"),
    ("echo '{states: 0..5000, unsafe: 0, horizon: 1e6, transitions: {to: 0}}'", "--model", "cells"),
    ("echo 'horizon: 1e12'", "--model", "from 1 to 1000000"),
    ("echo state,next_state; echo 'a,\"b'; yes a,b", "", ":2: a field is longer than 1 MiB"),
    ("echo state,next_state; yes , | tr -d '\\n'", "", "more than 65,536 columns"),
    ("yes x | tr -d '\\n'", "", "longer than 1 MiB"),
    ("cat /dev/zero", "", "not a text file"),
    ("(echo state,next_state; echo '\"'; yes) | gzip -1", "", "longer than 1 MiB"),
    ("echo state,next_state,count; echo a,b,1e30", "", "not a whole number"),
    ("echo state,next_state,count; yes a,b,9007199254740992", "", "over 2^53"),
    ("echo state,next_state; seq 1 inf | sed 's/$/,b/'", "", "limit of 2000000 states"),
], ids=lambda value: value[:40])
def test_input_past_a_limit_is_refused_under_caps(plain, feed, command, message):
    done = plain.shell(f"ulimit -v 1000000 -t 20; safemap solve {command} <({feed})", 2)
    assert message in done.stderr


def test_running_out_of_memory_is_an_error(plain):
    plain.write("m.yaml", "{states: 0..1000, unsafe: 0, horizon: 1e5, transitions: {to: 0}}")
    assert "out of memory" in plain.shell("ulimit -v 300000; safemap check m.yaml --threshold 1",
                                          2).stderr


def test_memory_follows_the_distinct_transitions(plain):
    done = plain.shell("ulimit -d 32768; safemap count --threads 1 "
                       "<(echo time,state,action,next_state; yes 0,1,aH,2 | head -n 20000000)")
    assert done.stdout.endswith("0,1,aH,2,20000000\n")


def test_counts_from_gnu_parallel_add_up(safemap):
    safemap.run("simulate --example paper --samples 100 --per action --output big.csv")
    safemap.shell("parallel --pipepart -a big.csv --block 50k --header : "
                  "safemap count - --keep-lost --quiet >counts.csv")
    assert (safemap.folder / "counts.csv").read_text().count("time,") > 3
    assert safemap.risks("--example paper counts.csv --bound tight") == \
        safemap.risks("--example paper big.csv --bound tight")


def test_counts_from_sql_add_up(safemap):
    safemap.run("simulate --example paper --samples 100 --per action --output big.csv")
    query = ("SELECT time, state, action, next_state, COUNT(*) AS count FROM steps "
             "GROUP BY time, state, action, next_state")
    safemap.shell(f"sqlite3 -csv -header db '.import big.csv steps' '{query}' >counts.csv")
    assert safemap.counts("counts.csv") == safemap.counts("big.csv")
    with sqlite3.connect(safemap.folder / "db") as database:
        database.execute("INSERT INTO steps VALUES (0, 1, 'aH', NULL)")
    safemap.shell(f"sqlite3 -csv -header db '{query}' >counts.csv")
    assert safemap.json("check --example paper counts.csv --threshold 1", 2)["doubts"] == \
        ["dropped-steps"]


NAMES = ["=1+1", "'=x", "@sum", "-5", "-x", "+", 'a "b", c', "two\nlines", "\x1b[2J", "\u009b1m",
         "<b>&", "日本", "#1", "a;b", "back\\slash"]


def test_names_stay_text_wherever_they_are_written(safemap):
    safemap.write("m.yaml", json.dumps({"states": NAMES + ["x"], "unsafe": "x", "horizon": 1,
                                        "name": "\x1b]0;<t>", "transitions": [{"to": "$all"}]}))
    assert [cell["state"] for cell in safemap.json("solve m.yaml")["cells"]] == NAMES
    table = safemap.run("solve m.yaml").stdout
    assert "\x1b" not in table and "\u009b" not in table and "␛[2J" in table
    log = safemap.run("simulate m.yaml --samples 200 --counts").stdout
    assert not [row for row in rows_of(log) if row["state"][0] in "=+-@" and row["state"] != "-5"]
    safemap.write("log.csv", log)
    assert safemap.run("count m.yaml log.csv").stdout == log
    picture = xml.etree.ElementTree.fromstring(safemap.run("export m.yaml --as svg").stdout)
    assert {"<b>&", "日本", "␛]0;<t>"} <= set(picture.itertext())
