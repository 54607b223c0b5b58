import re
import shutil
import xml.etree.ElementTree

import pytest

INTERVALS = ("states: [a, b, x, g]\nunsafe: x\ngoal: g\nhorizon: 3\nthreshold: 1\ntransitions:\n"
             "- {action: p, to: {a: [0.2, 0.5], b: [0.1, 0.6], x: [0, 0.1], g: 0.2}}\n"
             "- {action: q, to: {b: [0.5, 0.9], x: [0.1, 0.5]}}\n")
QUESTIONS = [f"--example paper --bound {bound}"
             for bound in ("paper", "tight", "any-policy", "none")]
QUESTIONS += ["--example paper --source model --at-horizon unsafe --horizon 12",
              "--example wear --policy safest --dynamics time-varying", "--example cliff",
              "intervals.yaml --delta 0.05"]


@pytest.fixture(autouse=True)
def intervals(safemap):
    safemap.write("intervals.yaml", INTERVALS)


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_worst_case_gives_back_the_risks(safemap, question):
    solved = safemap.json(f"solve {question}")
    safemap.run(f"export {question} --as worst-case --output worst.csv")
    model = re.sub(r"--example (\w+)", r"built-in:examples/\1.yaml", question).split()[0]
    safemap.write("worst.yaml", f"extends: {model}\n"
                  "transitions: worst.csv\nsource: model\ndelta: 0\n"
                  "horizon: {horizon}\nat_horizon: {at_horizon}".format(**solved["settings"]))
    assert safemap.risks("worst.yaml") == pytest.approx(safemap.risks(question), abs=1e-9)


def test_the_exported_policy_gives_back_the_risks(safemap):
    safemap.run("export --example cliff --as policy --output policy.csv")
    assert safemap.risks("--example cliff --policy policy.csv") == \
        pytest.approx(safemap.risks("--example cliff"), abs=1e-12)


@pytest.mark.parametrize("kind, output, file", [("prism", "m", "m.tra"), ("drn", "m.drn", "m.drn")])
@pytest.mark.parametrize("question", QUESTIONS)
def test_an_export_imported_again_gives_the_same_risks(safemap, question, kind, output, file):
    risks = list(safemap.risks(question).values())
    safemap.run(f"export {question} --as {kind} --output {output}")
    safemap.run(f"import {file} --output back.yaml")
    back = safemap.risks("back.yaml")
    assert [back[0, str(cell)] for cell in range(len(risks))] == pytest.approx(risks, abs=1e-9)


@pytest.mark.skipif(not shutil.which("prism"), reason="prism is not on the PATH")
@pytest.mark.parametrize("question", QUESTIONS)
def test_prism_confirms_the_risk(safemap, question):
    told = safemap.run(f"export {question} --as prism --output m").stderr
    risk, command = re.search(r"the risk (\S+), run:\nsafemap: (.*)", told).groups()
    result = re.search(r"Result: (\S+)", safemap.shell(command).stdout)[1]
    assert float(result) == pytest.approx(float(risk), abs=1e-9)


LABELS = '0="init" 1="deadlock" 2="hazard" 3="done"\n0: 0\n1: 2\n2: 3\n'
DRN = "// a comment\n@type: {}\n@parameters\n\n@reward_models\n{}\n@nr_states\n3\n@model\n"
ENDS = 'state 1 hazard\n\taction 0\n\t\t1 : 1\nstate 2 "done"\n\taction 0\n\t\t2 : 1\n'
IMPORTS = {
    "chain.tra": ("3 4\n0 0 0.5\n0 1 1/4\n0 2 0.25\n1 1 1\n", 0.375),
    "headed.tra": ("# Transitions (DTMC)\r\n3 2\r\n0 1 0.2 go\r\n0 2 0.8 go\r\n", 0.2),
    "intervals.tra": ("# Transitions (IDTMC)\n3 2\n0 1 [0.1,0.3]\n0 2 [0.75,0.9]\n", 0.25),
    "choices.tra": ("3 2 3\n0 0 1 1\n0 1 1 0.5\n0 1 2 0.5\n", 0.75),
    "same-names.tra": ("# Transitions (IMDP)\n3 2 2\n0 0 1 [1,1] go\n0 1 2 [1,1] go\n", 0.5),
    "chain.drn": (DRN.format("DTMC", "") + "state 0 init\n\taction 0\n\t\t1 : 0.1\n\t\t2 : 9/10\n"
                  + ENDS, 0.1),
    "rewards.drn": (DRN.format("MDP", "cost time") + "state 0 [1, 2] init\n\taction a [0, 1]\n"
                    "\t\t1 : [0.2, 0.4]\n\t\t2 : [0.5, 0.8]\n\taction __NOLABEL__\n\t\t2 : 1\n"
                    + ENDS, 0.2),
}


@pytest.mark.parametrize("name", IMPORTS)
def test_import(safemap, name):
    safemap.write(name, IMPORTS[name][0])
    safemap.write(name[:-3] + "lab", "# Labels\n" * ("#" in IMPORTS[name][0]) + LABELS)
    told = safemap.run(f"import {name} --unsafe hazard --goal done --horizon 2 --output m.yaml")
    assert ("rewards are ignored" in told.stderr) == (name == "rewards.drn")
    assert safemap.json("check m.yaml --threshold 1")["start_risk"] == \
        pytest.approx(IMPORTS[name][1])


@pytest.mark.parametrize("name, content, message", [
    ("m.tra", "# Transitions (CTMC)\n3 1\n0 1 1\n", "CTMC has continuous time"),
    ("m.tra", "3 1\n0 1 2.5\n", "continuous time"),
    ("m.tra", "3 2\n0 1 0.2\n0 2 0.3\n", "sum to 0.5"),
    ("m.tra", "3 1 1 2\n0 0 1 1 0\n", "partial observability"),
    ("m.tra", "3 2\n0 1 p\n0 2 1-p\n", "parameters"),
    ("m.tra", "3 2\n0 2 1\n", "declares 2"),
    ("m.tra", "3 1\n0 7 1\n", "m.tra:2: '7' is not a state"),
    ("m.drn", "@type: Markov Automaton\n", "continuous time"),
    ("m.drn", "@type: DTMC\n@parameters\np q\n", "parameters"),
    ("m.drn", DRN.format("DTMC", "") + "state 0\n\taction 0\n\t\t1 : 1\n", "ends before"),
    ("m.drn", IMPORTS["chain.drn"][0].replace("hazard", "x"), "no label 'hazard'"),
    ("m.drn", IMPORTS["chain.drn"][0].split('"done"')[0], "ends before"),
    ("m.tra", "3 2\n0 0.5:1 0.5:2\n", "not by rows"),
    ("m.pm", "dtmc\n", "cannot tell the format"),
])
def test_what_cannot_be_imported_is_refused_by_name(safemap, name, content, message):
    safemap.write(name, content)
    safemap.write("m.lab", LABELS)
    safemap.refuses(f"import {name} --unsafe hazard --output m.yaml", message)
    assert not (safemap.folder / "m.yaml").exists()


def test_import_spares_its_input(safemap):
    safemap.write("m.drn", IMPORTS["chain.drn"][0])
    safemap.refuses("import m.drn --unsafe hazard --output m.drn", "one of the inputs")


def test_svg(safemap):
    picture = xml.etree.ElementTree.fromstring(
        safemap.run("export --example tiny --as svg --threshold 0.32").stdout)
    text = " ".join(picture.itertext())
    for part in "Three states", "NOT SAFE", "δ = 0.1", "0.35!", "0.30 ", "flying", "time step":
        assert part in text


def test_intervals_in_the_other_commands(safemap):
    failure = safemap.json("explain intervals.yaml --time 2 --state a")["successors"][0]
    assert [failure[key] for key in ("lower", "upper", "worst")] == pytest.approx([0.05, 0.3, 0.3])
    assert safemap.json("limits intervals.yaml --threshold 0.7")["max_delta"] > 0
    safemap.run("simulate intervals.yaml --samples 50000 --per action --counts --output log.csv")
    assert safemap.json("inspect intervals.yaml log.csv")["contradictions"] == []
    safemap.refuses("coverage intervals.yaml", "has intervals")
    safemap.refuses("solve intervals.yaml --method lp", "intervals are no ball")
