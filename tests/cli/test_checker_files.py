"""The files of PRISM and Storm: opened directly, imported, and held to the reference cases."""

import gzip
import io
import lzma
import re
import shutil
import tarfile

import pytest
import yaml
from program import CASES, needs_cases, rows_of

PEERS = CASES / "peers"
ANSWERS = rows_of((PEERS / "answers.csv").read_text()) if PEERS.is_dir() else [{"arguments": ""}]


@needs_cases
@pytest.mark.parametrize("row", ANSWERS, ids=lambda row: row["arguments"])
def test_reference_answers(safemap, row):
    safemap.folder = PEERS
    risk = safemap.risks(row["arguments"])[0, "0"]
    if "unbounded" in row["arguments"]:
        assert risk == pytest.approx(float(row["risk"]), rel=1e-6, abs=0)
    else:
        assert risk == pytest.approx(float(row["risk"]), rel=0, abs=1e-9)


@needs_cases
def test_reference_starts_and_rounding(safemap):
    safemap.folder = PEERS
    assert (0, "0") in safemap.risks("rounded.tra --horizon 1")
    assert start_risk(safemap, "two-starts.tra --horizon 1") == pytest.approx(0.9)


CHAIN = "4 6\n0 1 0.2\n0 2 0.5\n0 3 0.3\n1 1 1\n2 2 1\n3 3 1\n"
CHOICES = "4 5 6\n0 0 1 0.6 fast\n0 0 2 0.4 fast\n0 1 2 1 slow\n1 0 1 1\n2 0 2 1\n3 0 3 1\n"
TWO_STARTS = "4 4\n0 1 0.2\n0 2 0.8\n3 1 0.6\n3 2 0.4\n"
LABELS = '0="init" 1="deadlock" 2="unsafe" 3="far" 4="a,b"\n0: 0\n1: 2\n3: 3 4\n'
VARIABLES = "# States\n(x,hot)\n0:(0,false)\n1:(1,true)\n2:(-2,true)\n3:(1,false)\n"


def test_an_interval_may_descend_by_rounding_alone(safemap):
    """PRISM narrows each interval by the sum of the others, so its limits can cross."""
    def write(third):
        safemap.write("m.tra", f"4 3\n0 1 {third}\n0 2 {third}\n0 3 {third}\n")

    safemap.write("m.lab", LABELS)
    write("[0.3333333333333335,0.3333333333333333]")
    safemap.run("import m.tra --horizon 1 --output m.yaml")
    for model in "m.tra --horizon 1", "m.yaml":
        assert safemap.risks(model)[0, "0"] == pytest.approx(1 / 3, abs=1e-15)
    write("[0.333334,0.333333]")
    safemap.refuses("solve m.tra --horizon 1", "m.tra:2: the interval descends")


def drn(moves="1 : 0.2\n2 : 0.8", label="unsafe", variables=("", "", "")):
    return ("@type: DTMC\n@parameters\n\n@reward_models\n\n@nr_states\n3\n@model\n"
            "state 0 init\n{}\naction 0\n{moves}\nstate 1 {label}\n{}\naction 0\n1 : 1\n"
            "state 2\n{}\naction 0\n2 : 1\n").format(*variables, moves=moves, label=label)


def archive(*texts):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        for number, text in enumerate(texts):
            member = tarfile.TarInfo(f"model{number}.drn")
            member.size = len(text)
            tar.addfile(member, io.BytesIO(text.encode()))
    return packed.getvalue()


def start_risk(safemap, arguments):
    return safemap.json(f"check {arguments} --threshold 1")["start_risk"]


def risk(safemap, arguments):
    return safemap.risks(f"{arguments} --horizon 1")[0, "0"]


def write(safemap, files):
    for name, content in files.items():
        safemap.write(name, content)
    return next(iter(files))


@pytest.fixture(autouse=True)
def chain(safemap):
    write(safemap, {"m.tra": CHAIN, "m.lab": LABELS, "m.sta": VARIABLES})


VALUED = drn(label="", variables=["//[x=0\t& !hot]", "//[x=-1\t& hot]", "//[x=-1\t& !hot]"])
READINGS = {
    "the label unsafe": ({"m.tra": CHAIN}, "", 0.2),
    "another label": ({"m.tra": CHAIN}, "--unsafe far", 0.3),
    "labels and states": ({"m.tra": CHAIN}, "--unsafe far,2", 0.8),
    "a range": ({"m.tra": CHAIN}, "--unsafe 1..2", 0.7),
    "unsafe beats goal": ({"m.tra": CHAIN}, "--unsafe far --goal 2..3", 0.3),
    "a label with a comma": ({"m.tra": CHAIN}, "--unsafe a,b --unsafe 1", 0.5),
    "a label with a space": ({"d.drn": drn(label='"x, y > 1"')}, "--unsafe 'x, y > 1'", 0.2),
    "a condition": ({"m.tra": CHAIN}, "--unsafe-when 'hot AND x < 0'", 0.5),
    "a condition and a label": ({"m.tra": CHAIN}, "--unsafe-when 'x = -2' --unsafe far", 0.8),
    "valuations": ({"d.drn": VALUED}, "--unsafe-when 'x = -1 AND NOT hot'", 0.8),
    "no labels": ({"n.tra": CHAIN, "n.sta": VARIABLES}, "--unsafe-when 'x = 1'", 0.5),
    "variables that are not needed": ({"m.tra": CHAIN, "m.sta": "(x)\n0:(1)\n"}, "", 0.2),
    "dead ends": ({"m.tra": "4 3\n0 2 0.4\n0 3 0.6\n3 3 1\n"}, "--unsafe deadlock", 0.4),
    "Storm's chain": ({"s.tra": "dtmc\n0 1 0.2\n0 2 0.8\n",
                       "s.lab": "#DECLARATION\ninit unsafe\n#END\n0 init\n1 unsafe\n"}, "", 0.2),
    "Storm's choices": ({"s.tra": "MDP\n0 0 1 1 go\n0 1 1 0.1\n0 1 2 0.9\n"},
                        "--unsafe 1 --policy safest", 0.1),
    "round brackets": ({"d.drn": drn("1 : (0.1, 0.4)\n2 : [0.5, 0.9)")}, "", 0.4),
    "an upper limit above 1": ({"d.drn": drn("1 : [0.1, 1.5]\n2 : [0.25, 0.9]")}, "", 0.75),
    "merged above 1": ({"d.drn": drn("1 : [0, 0.7]\n1 : [0, 0.7]\n2 : [0.1, 1]")}, "", 0.9),
    "rounded down": ({"d.drn": drn("1 : [0.3, 0.333]\n2 : [0.6, 0.666]")}, "", 0.334),
    "rounded up": ({"d.drn": drn("1 : [0.501, 0.6]\n2 : [0.501, 0.7]")}, "", 0.5),
    "gzip": ({"z.tra.gz": gzip.compress(CHAIN.encode(), mtime=0), "z.lab": LABELS}, "", 0.2),
    "xz": ({"z.tra.xz": lzma.compress(CHAIN.encode()),
            "z.lab.xz": lzma.compress(LABELS.encode())}, "", 0.2),
    "tar and gzip": ({"d.drn.gz": gzip.compress(archive(drn()), mtime=0)}, "", 0.2),
    "tar and xz": ({"d.drn.xz": lzma.compress(archive(drn()))}, "", 0.2),
}


@pytest.mark.parametrize("name", READINGS)
def test_opened_and_imported_alike(safemap, name):
    files, flags, expected = READINGS[name]
    path = write(safemap, files)
    assert risk(safemap, f"{path} {flags}") == pytest.approx(expected)
    safemap.run(f"import {path} {flags} --output out.yaml")
    assert risk(safemap, "out.yaml") == pytest.approx(expected)


def damaged(packed):
    return packed[:-6] + bytes([packed[-6] ^ 1]) + packed[-5:]


FAULTS = {
    "no such label": ({"m.tra": CHAIN}, "--unsafe fra", "m.tra: there is no label 'fra'", "far"),
    "no such state": ({"m.tra": CHAIN}, "--unsafe 4", "no state '4'", "from 0 to 3"),
    "an empty label": ({"m.tra": CHAIN}, "--unsafe deadlock", "no state has the label"),
    "no labels": ({"n.tra": CHAIN}, "", "no state has the label 'unsafe'", ".lab file"),
    "no start": ({"n.tra": CHAIN}, "--unsafe 1 --from-start", "no start"),
    "no variables": ({"n.tra": CHAIN}, "--unsafe-when hot", "the model has none", ".sta"),
    "no such variable": ({"m.tra": CHAIN}, "--unsafe-when hut", "did you mean 'hot'"),
    "a condition that never holds": ({"m.tra": CHAIN}, "--unsafe-when x=7", "holds in no state"),
    "an undecided condition": ({"m.tra": CHAIN}, "--unsafe-when 1/x=1", "in the state 0 (x=0"),
    "too few states": ({"m.tra": CHAIN, "m.sta": "(x)\n0:(1)\n"}, "--unsafe-when x=1",
                       "m.sta:2: the file has 1 states but the model has 4"),
    "too few values": ({"m.tra": CHAIN, "m.sta": "(x,y)\n0:(1)\n"}, "--unsafe-when x=1",
                       "m.sta:2: state 0 and its 2 values"),
    "some valuations": ({"d.drn": drn(variables=["//[x=1]", "", "//[x=1]"])}, "--unsafe-when x=1",
                        "state 1 has no variables"),
    "an undeclared label": ({"m.tra": CHAIN, "m.lab": "#DECLARATION\na\n#END\n1 b\n"}, "",
                            "m.lab:4: 'b' is not a declared label"),
    "an endless declaration": ({"m.tra": CHAIN, "m.lab": "#DECLARATION\na\n"}, "", "write #END"),
    "Storm's rates": ({"n.tra": "ctmdp\n0 0 1 1\n"}, "", "continuous time"),
    "a damaged first line": ({"m.tra": "four six\n0 1 1\n"}, "", "not a number of states"),
    "a bad initial line": ({"m.tra": "4 1 1\n- 0 -\n0 0 1 1\n"}, "", "m.tra:2:", "- - 0 -"),
    "too much rounding": ({"d.drn": drn("1 : [0.3, 0.33]\n2 : [0.6, 0.66]")}, "", "sum to 0.99"),
    "a lower limit above 1": ({"d.drn": drn("1 : [1.1, 1.2]")}, "", "1.1 is not a probability"),
    "two in an archive": ({"d.drn.xz": lzma.compress(archive(drn(), drn()))}, "", "several files"),
    "cut xz": ({"d.drn.xz": lzma.compress(drn().encode())[:-30]}, "", "cannot unpack"),
    "a wrong checksum": ({"d.drn.gz": damaged(gzip.compress(archive(drn()), mtime=0))}, "",
                         "damaged"),
    "an empty file": ({"m.tra": ""}, "", "the file is empty"),
    "two models": ({"d.drn": drn()}, "m.tra", "more than one model"),
    "a flag for logs": ({"m.tra": CHAIN}, "--where x=1", "--where applies to logs"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_faults_are_refused_by_name(safemap, name):
    files, flags, *phrases = FAULTS[name]
    safemap.refuses(f"solve {write(safemap, files)} {flags} --horizon 1", *phrases)


@pytest.mark.parametrize("command", ["explain --state 0", "sweep --over delta", "limits",
                                     "simulate --samples 5", "coverage --samples 50 --trials 2",
                                     "export --as worst-case"])
def test_every_command_sees_what_import_writes(safemap, command):
    safemap.run("import m.tra --output m.yaml")
    opened, imported = (safemap.run(f"{command} {model} --horizon 2 --threshold 0.5").stdout
                        for model in ("m.tra", "m.yaml"))
    assert opened == imported != ""


@pytest.mark.parametrize("log", ["state,next_state\n0,1\n0,2\n", "#state next_state\n0 1\n0 2\n"])
@pytest.mark.parametrize("name", ["log.tra", "log.drn"])
def test_a_log_may_have_such_a_name(safemap, name, log):
    safemap.write(name, log)
    assert risk(safemap, f"{name} --unsafe 1 --bound none") == 0.5


def test_a_model_and_its_log(safemap):
    safemap.write("log.csv", "state,next_state\n0,1\n0,2\n")
    assert risk(safemap, "m.tra log.csv --bound none") == 0.5


def test_an_opened_decision_process_is_judged_under_riskiest(safemap):
    safemap.write("m.tra", CHOICES)
    assert risk(safemap, "m.tra") == pytest.approx(0.6)


def test_import_says_that_its_policy_is_uniform(safemap):
    safemap.write("m.tra", CHOICES)
    assert "`uniform`" in safemap.run("import m.tra --output m.yaml").stderr
    assert risk(safemap, "m.yaml") == pytest.approx(0.3)
    assert "`uniform`" not in safemap.run("import m.tra --policy safest --output m.yaml").stderr
    assert risk(safemap, "m.yaml") == 0


def test_import_keeps_every_setting(safemap):
    write(safemap, {"m.tra": CHOICES, "p.csv": "state,action\n0,fast\n", "out/keep": ""})
    safemap.run("import m.tra --policy p.csv --start '{0: 0.25, 3: 0.75}' --goal 2 --delta 0 "
                "--horizon 1 --output out/m.yaml")
    assert start_risk(safemap, "out/m.yaml") == pytest.approx(0.15)
    safemap.refuses("import m.tra --start 9", "no state '9'")
    safemap.refuses("import m.tra --policy boldest", "policy cannot be 'boldest'")
    safemap.refuses("import m.tra --output m.sta", "one of the inputs")


def test_a_goal_that_can_be_left_hides_no_failure(safemap):
    write(safemap, {"g.tra": "3 2\n0 1 1\n1 2 1\n", "g.lab": '0="goal" 1="unsafe"\n1: 0\n2: 1\n'})
    assert safemap.risks("g.tra --horizon 2")[0, "0"] == 1
    assert safemap.risks("g.tra --horizon 2 --goal goal")[0, "0"] == 0
    safemap.run("import g.tra --output g.yaml")
    assert safemap.risks("g.yaml --horizon 2")[0, "0"] == 0


def test_goal_when(safemap):
    assert list(safemap.risks("m.tra --goal-when hot --horizon 1")) == [(0, "0"), (0, "3")]


@pytest.mark.parametrize("files", [
    {"m.tra": TWO_STARTS, "m.lab": LABELS + "3: 0\n"},
    {"m.tra": TWO_STARTS.replace("\n", "\n- 3 -\n", 1)},
], ids=["labels", "initial line"])
def test_import_keeps_an_open_start(safemap, files):
    model = yaml.safe_load(safemap.run(f"import {write(safemap, files)}").stdout)
    assert (model["start"], model["start_is_open"]) == ([0, 3], True)


def test_the_worst_initial_state_counts(safemap):
    write(safemap, {"m.tra": TWO_STARTS, "m.lab": LABELS + "3: 0\n"})
    safemap.run("import m.tra --output m.yaml")
    for model in "m.tra", "m.yaml":
        safemap.run(f"check {model} --horizon 1 --from-start --threshold 0.5", 1)
        assert start_risk(safemap, f"{model} --horizon 1") == pytest.approx(0.6)
        assert start_risk(safemap, f"{model} --horizon 1 --start 0,3") == pytest.approx(0.4)


def test_an_export_has_no_comments_for_the_released_prism_to_reject(safemap):
    safemap.run("export m.tra --horizon 1 --as prism --output back")
    assert "#" not in safemap.shell("cat back.tra back.lab").stdout


@pytest.mark.skipif(not shutil.which("prism"), reason="prism is not on the PATH")
def test_prism_agrees_on_the_files_that_it_writes(safemap):
    safemap.write("w.prism", "mdp\nmodule walk\n x : [-1..4] init 1;\n hot : bool;\n"
                  " [up] x>-1 & x<4 -> 0.7:(x'=x+1) + 0.3:(x'=x-1)&(hot'=true);\n"
                  " [down] x>-1 & x<4 -> 0.2:(x'=x+1) + 0.8:(x'=x-1);\nendmodule\n")
    told = safemap.shell("prism w.prism -exportmodel w.tra,sta,lab "
                         "-pf 'Pmin=? [ F<=6 hot & x<1 ]'").stdout
    assert start_risk(safemap, "w.tra --unsafe-when 'hot AND x < 1' --horizon 6 --policy safest") \
        == pytest.approx(float(re.search(r"Result: (\S+)", told)[1]), abs=1e-12)


def test_a_model_file_extends_a_foreign_one(safemap):
    safemap.write("sub/m.yaml", "extends: ../m.tra\nunsafe: far\nunsafe_when: x < 0\n")
    assert risk(safemap, "sub/m.yaml") == pytest.approx(0.8)
    assert risk(safemap, "sub/m.yaml --unsafe-when 'hot AND x = 1'") == pytest.approx(0.5)


def test_imported_variables_can_be_asked_about(safemap):
    safemap.run("import m.tra --output m.yaml")
    text = (safemap.folder / "m.yaml").read_text()
    assert yaml.safe_load(text)["variables"][2] == "x=-2, hot=true"
    assert risk(safemap, "m.yaml --unsafe-when 'x < 0'") == pytest.approx(0.7)


def test_a_large_models_variables_go_into_a_table(safemap):
    states = 100_002
    safemap.write("big.tra", f"{states} {2 * states}\n" + "".join(
        f"{state} {(state + 1) % states} 0.25\n{state} {state} 0.75\n" for state in range(states)))
    safemap.write("big.sta", "(state,odd)\n" + "".join(
        f"{state}:({-state},{str(state % 2 == 1).lower()})\n" for state in range(states)))
    safemap.run("import big.tra --unsafe 9 --start 0 --horizon 1 --output big.yaml")
    assert (safemap.folder / "big.yaml.variables.csv").exists()
    assert start_risk(safemap, "big.yaml --unsafe-when 'odd AND state = -1'") == 0.25


@pytest.mark.parametrize("keys, message", [
    ("variables: {a: x=1}\nunsafe_when: x = 1", "'b' has no variables"),
    ("variables: {a: hot}", "'hot' is not a variable with its value"),
    ("variables: {c: x=1}", "'c' is not one of the states"),
    ("variables: [x]", "variables must map each state to a text"),
    ("unsafe_when: x = 1", "move it into an entry of `logs`"),
    ("start_is_open: perhaps", "use true or false"),
])
def test_faults_in_the_keys_for_foreign_models(safemap, keys, message):
    safemap.write("m.yaml",
                  f"states: [a, b]\nunsafe: a\nhorizon: 1\ntransitions: {{to: a}}\n{keys}")
    safemap.refuses("solve m.yaml", "m.yaml:5:", message)
