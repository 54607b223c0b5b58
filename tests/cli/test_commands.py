import math
import re

import pytest
from program import EXAMPLES, ROOT, rows_of


def test_help_and_version(safemap):
    assert re.fullmatch(r"safemap \d+\.\d+\.\d+\n", safemap.run("--version").stdout)
    overview = safemap.run("--help").stdout
    assert all(f"\n  {name} " in overview for name in EXAMPLES)


@pytest.mark.parametrize("command", ["solve", "check", "explain", "sweep", "limits", "inspect",
                                     "count", "simulate", "coverage", "export"])
def test_each_commands_example_works(safemap, command):
    example = re.search(r"Example:\n  safemap (.*)", safemap.run(f"{command} --help").stdout)[1]
    assert example.startswith(command)
    assert safemap.run(example).stdout or list(safemap.folder.iterdir())


@pytest.mark.parametrize("arguments, message", [
    ("solve", "needs input"), ("solv", "did you mean 'solve'?"),
    ("solve --example papr", "choose one of"), ("solve --detla 1", "did you mean --delta?"),
    ("solve --example tiny --delta", "needs a value"), ("solve --over delta", "does not go with"),
    ("solve --example tiny --format xml", "table, csv or json"), ("", "needs a terminal"),
    ("solve --example paper --bound tight --method lp", "no ball"),
    ("explain --example tiny --state crashed", "is terminal"),
    ("explain --example tiny --state flying --time 3", "from 0 to 2"),
    ("sweep --example tiny --over beta", "makes no difference"),
    ("sweep --example tiny --over delta --to 2", "from 0 to 1"),
    ("simulate --example tiny", "--samples N or --episodes N"),
    ("solve --example tiny --output none/x.csv", "cannot write"),
])
def test_bad_usage(safemap, arguments, message):
    safemap.refuses(arguments, message)


def test_a_failed_write_is_an_error_and_loses_nothing(safemap):
    assert "cannot write" in safemap.shell("safemap solve --example tiny >/dev/full", 2).stderr
    kept = safemap.write("out.csv", "precious")
    safemap.shell("ulimit -f 1; safemap solve --example paper --format csv --output out.csv", 2)
    assert [kept.read_text(), list(safemap.folder.iterdir())] == ["precious", [kept]]
    safemap.write("log.csv", "state,next_state\na,b\n")
    safemap.refuses("count log.csv --output log.csv", "one of the inputs")


def test_check(safemap):
    result = safemap.json("check --example tiny")
    assert result["worst"] == {"time": 0, "state": "flying", "risk": pytest.approx(0.35),
                               "no_data": False}
    assert (result["safe"], result["policy"], result["doubts"]) == (True, "rules", [])
    assert result["ends"] == pytest.approx(
        {"unsafe": 0.175, "goal": 0.7, "living": 0.125, "no_data": 0})
    safemap.run("check --example tiny --threshold 0.35")
    assert "NOT SAFE" in safemap.run("check --example tiny --threshold 0.3499999", 1).stdout
    assert rows_of(safemap.run("check --example tiny --format csv").stdout)[0]["safe"] == "true"


def test_a_cell_without_data(safemap):
    safemap.write("log.csv", "time,state,next_state,count\n0,a,x,1\n0,a,b,99\n1,b,y,100\n")
    flags = "check log.csv --unsafe x --goal y --bound none"
    safemap.refuses(flags, "needs a threshold")
    told = safemap.run(f"{flags} --threshold 0.1", 1).stdout
    assert "no data" in told and "--dynamics stationary" in told and "--from-start" in told
    assert safemap.json(f"{flags} --threshold 0.1 --start a --from-start")["start_risk"] == 0.01


@pytest.mark.parametrize("flags, claim, exploratory", [
    ("--source model --policy safest", "Exact", False), ("--bound none", "No guarantee", False),
    ("", "one row at a time", False), ("--bound tight", "one policy", False),
    ("--bound tight --policy safest", "exploratory", True),
    ("--bound any-policy --policy safest", "every policy", False),
])
def test_claims(safemap, flags, claim, exploratory):
    result = safemap.json(f"check --example paper {flags}")
    assert claim in result["claim"] and result["exploratory"] is exploratory


def test_explain(safemap):
    cell = safemap.json("explain --example paper --time 8 --state 1")
    rho = 10 * math.sqrt(math.log(40 / 0.05) / 200000)
    assert [cell[key] for key in ("observed", "drift", "rho", "lambda", "samples")] == \
        pytest.approx([0.5, 0.28, rho, 1, 300000])
    assert cell["observed"] + cell["drift"] + cell["sampling"] == pytest.approx(cell["risk"])
    assert sum(y["worst"] * y["risk"] for y in cell["successors"]) == pytest.approx(cell["risk"])
    for y in cell["successors"]:
        assert [y["lower"], y["upper"]] == pytest.approx(
            [max(0, y["seen"] - 0.2 - rho), y["seen"] + 0.2 + rho], abs=1e-12)


def test_the_likeliest_path_is_not_the_greedy_one(safemap):
    safemap.write("m.yaml", "unsafe: x\ngoal: g\nhorizon: 3\ntransitions:\n"
                  "- {from: a, to: {b: 0.6, c: 0.3, x: 0.1}}\n- {from: b, to: {x: 0.1, g: 0.9}}\n"
                  "- {from: c, to: {x: 0.9, g: 0.1}}")
    path = safemap.json("explain m.yaml --state a")["path"]
    assert [(way["state"], way["probability"]) for way in path] == \
        [("a", 1), ("c", pytest.approx(0.3)), ("x", pytest.approx(0.9))]


@pytest.mark.parametrize("over, span", [("delta", "--from 0 --to 0.2"), ("horizon", "--to 13"),
                                        ("beta", "--from 0.001 --to 0.1")])
def test_sweep_agrees_with_check(safemap, over, span):
    points = safemap.json(f"sweep --example wear --over {over} {span} --points 3 --all-bounds")
    assert len(points["points"]) == 12
    for point in points["points"]:
        result = safemap.json(
            f"check --example wear --{over} {point[over]} --bound {point['bound']}", (0, 1))
        assert [point["worst_risk"], point["start_risk"]] == \
            pytest.approx([result["worst"]["risk"], result["start_risk"]], abs=1e-12)


def last_digit(number):
    return 10 ** (math.floor(math.log10(number)) - 5)


@pytest.mark.parametrize("flags", ["--example paper", "--example wear --threshold 0.7",
                                   "--example cliff", "--example paper --bound any-policy"])
def test_check_passes_at_max_delta_and_fails_just_above(safemap, flags):
    delta = safemap.json(f"limits {flags}")["max_delta"]
    safemap.run(f"check {flags} --delta {delta}")
    safemap.run(f"check {flags} --delta {delta + last_digit(delta)}", 1)


@pytest.mark.parametrize("bound", ["paper", "tight"])
def test_that_much_more_data_passes(safemap, bound):
    def write(factor):
        safemap.write("log.csv", f"state,next_state,count\na,x,{round(1e6 * factor)}\n"
                      f"a,g,{round(9e6 * factor)}\n")
    flags = f"log.csv --unsafe x --goal g --horizon 1 --threshold 0.1002 --bound {bound}"
    write(1)
    limits = safemap.json(f"limits {flags}")
    factor = limits["sample_factor"]
    assert limits["max_delta"] is None and factor > 1
    assert safemap.json(f"limits {flags} --threshold 0.09")["sample_factor"] is None
    assert safemap.json(f"limits {flags} --threshold 1")["max_delta"] == 1
    write(factor)
    safemap.run(f"check {flags}")
    write(factor - last_digit(factor))
    safemap.run(f"check {flags}", 1)


@pytest.mark.parametrize("plan", ["--samples 20000", "--samples 20000 --per action --counts",
                                  "--episodes 40000", "--episodes 1e9 --counts"])
def test_simulated_logs_follow_the_model(safemap, plan):
    first = safemap.run(f"simulate --example tiny {plan} --seed 5").stdout
    assert first == safemap.run(f"simulate --example tiny {plan} --seed 5").stdout
    assert first != safemap.run(f"simulate --example tiny {plan} --seed 6").stdout
    safemap.write("log.csv", first)
    assert safemap.risks("--example tiny log.csv --source logs --bound none") == \
        pytest.approx(safemap.risks("--example tiny"), abs=0.012)


def test_inspect_lists_problems_and_scarce_cells(safemap):
    safemap.write("log.csv", "state;next_state;count\na;x;900\na;g;900\nb;x;5\nb;g;5\nb;;1\nb\n")
    found = safemap.json("inspect log.csv --unsafe x --goal g --horizon 1")
    assert [(problem["line"], problem["kind"]) for problem in found["problems"]] == \
        [(6, "incomplete"), (7, "bad")]
    assert [cell["state"] for cell in found["costliest"]] == ["b", "a"]
    assert (found["logs"][0]["separator"], found["rows"]["total"]) == ("semicolon", 6)


def test_counts_are_a_log_with_the_same_results(safemap):
    safemap.write("log.csv", "run,step,state,action\n1,0,a,go\n1,1,x,odd\n2,0,lone,go\n3,0,a,go\n"
                  "3,1,a,stay\n3,2,a,\n")
    safemap.run("count log.csv --output counts.csv")
    for bound in "paper", "tight":
        flags = f"--unsafe x --bound {bound} --policy uniform --beta 0.9"
        assert safemap.risks(f"counts.csv {flags}") == safemap.risks(f"log.csv {flags}")
    assert "0,lone,go,lone,0" in (safemap.folder / "counts.csv").read_text()


def test_the_examples_logs_are_what_their_plans_draw(safemap):
    for line in (ROOT / "data/examples/plans.txt").read_text().splitlines():
        assert safemap.run(f"simulate --example {line}").stdout == \
            (ROOT / f"data/examples/{line.split()[0]}.csv").read_text()


def test_the_cliffs_short_path_is_the_worse_once_delta_is_large(safemap):
    def first_turn(delta):
        rows = rows_of(safemap.run(f"export --example cliff --as policy --delta {delta}").stdout)
        return next(row["action"] for row in rows if (row["time"], row["state"]) == ("1", "c1"))
    assert (first_turn(0.01), first_turn(0.03)) == ("east", "north")
