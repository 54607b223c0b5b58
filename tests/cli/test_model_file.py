import codecs
import json

import jsonschema
import pytest
import yaml
from program import EXAMPLES, ROOT

HEAD = "states: [a, bad, good]\nunsafe: bad\ngoal: good\nhorizon: 2\n"
CHAIN = "transitions: [{to: {a: 0.5, bad: 0.1, good: 0.4}}]\n"
ACTIONS = "transitions: [{action: x, to: bad}, {action: y, to: {a: 1/2, good: 1/2}}]\n"


@pytest.mark.parametrize("body, risks", [
    (CHAIN, [0.15, 0.1]),
    (CHAIN + "delta: 10%", [0.3, 0.2]),
    (CHAIN + "at_horizon: unsafe", [0.4, 0.6]),
    ("transitions: [{to: {a: 50%, bad: 1e-1, good: 2/5}}]", [0.15, 0.1]),
    ("transitions: [{to: {$all: 0.3, a: 0.4, good: 0.3}}]", [0.15, 0.1]),
    ("groups: {ends: [bad, good], both: $ends}\ntransitions: [{to: $both}]", [0.5, 0.5]),
    ("transitions: [{to: a}, {time: last, to: bad}]", [1, 1]),
    ("transitions: [{time: 0..5, to: bad}, {time: [0], to: good}]", [0, 1]),
    ("transitions: [{to: {bad: 0.1, good: 0.897}}]", [0.103, 0.103]),
    ("transitions: [{to: {bad: 0.1, good: 0.9025}}]", [0.1 / 1.0025] * 2),
    ("transitions: [{to: {a: [0.2, 0.7], bad: [0, 0.1], good: [0.3, 1]}}]", [0.16, 0.1]),
    (ACTIONS, [0.625, 0.5]),
    (ACTIONS + "policy: safest", [0, 0]),
    (ACTIONS + "policy: [{do: y}, {time: 1, state: a, do: {x: 0.2, y: 0.8}}]", [0.1, 0.2]),
    (ACTIONS + "policy: [{time: 0, do: y}]", [0.25, 0.5]),
    ("transitions: [{to: &law {a: 0.5, bad: 0.5}}, {time: 1, to: *law}]", [0.75, 0.5]),
])
def test_rules(safemap, body, risks):
    safemap.write("m.yaml", HEAD + body)
    assert list(safemap.risks("m.yaml").values()) == pytest.approx(risks, abs=1e-12)


@pytest.mark.parametrize("states, order", [
    ("[no, 007, 1e3, 3.0, null]", ["no", "007", "1e3", "3", "null"]),
    ("[08..11, s1..s2, -1..0]", ["08", "09", "10", "11", "s1", "s2", "-1", "0"]),
    ("[!name $5, !name 1..2]", ["$5", "1..2"]),
])
def test_names_are_text(safemap, states, order):
    safemap.write("m.yaml", f"states: [{states}, x]\nunsafe: x\nhorizon: 1\ntransitions: {{to: x}}")
    assert [cell["state"] for cell in safemap.json("solve m.yaml")["cells"]] == order


def test_undeclared_states_come_in_natural_order(safemap):
    safemap.write("m.yaml", "unsafe: x\nhorizon: 1\ntransitions: {from: [s10, s2, s1], to: x}")
    assert [state for _, state in safemap.risks("m.yaml")] == ["s1", "s2", "s10"]


def test_the_order_and_case_of_a_tables_rows_mean_nothing(safemap):
    safemap.write("m.yaml", HEAD + "transitions: t.csv")
    safemap.write("t.csv", "time,state,next_state,probability\n"
                  "1,a,bad,1\n,A,bad,0.1\n,a,good,0.9\n")
    assert safemap.risks("m.yaml") == pytest.approx({(0, "a"): 0.1, (1, "a"): 1})


def test_tables_and_extends_are_relative_to_their_file(safemap):
    safemap.write("base/m.yaml", HEAD + "delta: 0.5\nthreshold: 0.1\ntransitions: t.csv\n"
                  "policy: p.csv\nstart: s.csv")
    safemap.write("base/t.csv", "state;action;next_state;probability\na;x;bad;0,5\n"
                  "a;y;good;1\na;x;bad;0,5\n")
    safemap.write("base/p.csv", "time,state,action,probability\n,a,y,1\n0,a,x,1/4\n0,a,y,3/4\n")
    safemap.write("base/s.csv", "state,probability\na,0.8\nbad,0.1\ngood,0.1\n")
    safemap.write("other/m.yaml", "extends: ../base/m.yaml\ndelta: 0")
    assert safemap.json("check other/m.yaml", 1)["start_risk"] == pytest.approx(0.3)


@pytest.mark.parametrize("encode", [
    lambda text: codecs.BOM_UTF8 + text.encode(), lambda text: text.encode("utf-16"),
    lambda text: text.encode("utf-16-be"), lambda text: text.encode("cp1252"),
    lambda text: text.replace("\n", "\r\n").encode(),
    lambda text: text.replace("\n", "\r").encode(),
    lambda text: text.replace("é", "e\u0301", 1).encode(),
])
def test_encodings(safemap, encode):
    safemap.write("m.yaml", encode("states: [é, x]\nunsafe: x\nhorizon: 1\n"
                                   "transitions:\n- {from: é, to: [é, x]}\n"))
    assert safemap.risks("m.yaml") == {(0, "é"): 0.5}


@pytest.mark.parametrize("body, message", [
    ("horizn: 3", "m.yaml:5: unknown key 'horizn' in a model; did you mean 'horizon'?"),
    ("horizon: 3", "m.yaml:5: the key 'horizon' is repeated"),
    ("safemap: 2\nfuture: key", "m.yaml:5: this file has format version 2"),
    ("delta: 1.5", "m.yaml:5: delta cannot be '1.5'"),
    ("delta:", "delta cannot be ''"),
    ("beta: 0", "strictly between 0 and 1"),
    ("threshold: .nan", "m.yaml:5: threshold cannot be"),
    ("bound: loose", "use paper, tight, any-policy, none or replay"),
    ("delta: [0.1", "not valid YAML"),
    ("extends: m.yaml", "extends itself"),
    ("extends: gone.yaml", "gone.yaml: cannot open"),
    ("---\ndelta: 0.1", "second YAML document"),
    ("transitions: [{to: {a: 0.5, bad: 0.4}}]", "m.yaml:5: the probabilities sum to 0.9"),
    ("transitions: [{to: {a: -0.5, bad: 1.5}}]", "'-0.5' is not a probability"),
    ("transitions: [{to: goood}]", "did you mean 'good'?"),
    ("transitions: [{to: $ends}]", "there is no group $ends"),
    ("groups: {g: [$g]}\ntransitions: [{to: $g}]", "contains itself"),
    ("transitions: [{to: 3..1}]", "descends"),
    ("transitions: [{too: a}]", "did you mean 'to'?"),
    ("transitions: [{time: -1, to: a}]", "is not a time"),
    ("transitions: [{time: 0, to: bad}]", "no transitions at step 1"),
    ("transitions: [{to: {a: [0.6, 0.7], bad: [0.5, 0.6]}}]", "no distribution fits"),
    ("transitions: [{to: a}, {action: x, to: bad}]", "both with and without an action"),
    (ACTIONS + "policy: logged", "needs source logs"),
    (ACTIONS + "policy: [{do: z}]", "m.yaml:6: the policy takes action 'z'"),
    (ACTIONS + "policy: best", "policy cannot be 'best'"),
    (CHAIN + "source: logs", "there are no logs"),
    ("logs: none-*.csv", "no file matches"),
])
def test_bad_models_get_one_message(safemap, body, message):
    safemap.write("m.yaml", HEAD + body)
    safemap.refuses("solve m.yaml", message)


@pytest.mark.parametrize("flags, message", [
    ("--goal bad", "both unsafe and a goal"), ("--unsafe a,bad", "at least one must be living"),
    ("--unsafe ''", "no state is unsafe"), ("--from-start", "no start"),
])
def test_bad_questions(safemap, flags, message):
    safemap.write("m.yaml", HEAD + CHAIN)
    safemap.refuses(f"solve m.yaml {flags}", message)


@pytest.mark.parametrize("body, warning", [
    ("transitions: [{to: {good: 0.997}}]", "goes to the unsafe state 'bad'"),
    (ACTIONS + "policy: [{time: 0, do: y}]", "leave some cells uncovered"),
    (ACTIONS + "policy: [{do: y}, {time: 7, do: x}]", "names step 7, past the horizon"),
    ("transitions: [{to: good}, {time: 2, to: bad}]", "step 2 are past the horizon"),
    ("transitions: [{to: good}, {from: [], to: bad}]", "covers no cell"),
    ("transitions: [{to: good}]", "no transition enters an unsafe state"),
])
def test_warnings(safemap, body, warning):
    safemap.write("m.yaml", HEAD + body)
    assert warning in safemap.run("solve m.yaml").stderr


SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "data/model.schema.json").read_text()))


def as_json(text):
    return json.loads(json.dumps(yaml.safe_load(text)))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_schema_takes_every_example(name):
    assert not list(SCHEMA.iter_errors(as_json((ROOT / f"data/examples/{name}.yaml").read_text())))


@pytest.mark.parametrize("text", ["horizn: 3", "delta: 2", "bound: loose", "beta: 0",
                                  "transitions: [{from: a}]", "logs: [{path: x}]"])
def test_the_schema_refuses_mistakes(text):
    assert not SCHEMA.is_valid(as_json(text))


def test_the_schema_has_the_programs_keys(safemap):
    safemap.write("m.yaml", "zzzzzzzzzz: 1")
    keys = safemap.run("solve m.yaml", 2).stderr.split("the keys are ")[1].strip().split(", ")
    assert sorted(keys) == sorted(SCHEMA.schema["properties"])


def test_the_schema_and_the_manual_have_the_recipes_keys(safemap):
    safemap.write("m.yaml", "logs: {zzzzzzzzzz: 1}")
    keys = safemap.run("solve m.yaml", 2).stderr.split("the keys are ")[1].strip().split(", ")
    assert sorted(keys) == sorted(SCHEMA.schema["$defs"]["log"]["anyOf"][1]["properties"])
    page = (ROOT / "docs/recipes.md").read_text()
    assert [key for key in keys[1:] if f"`{key}" not in page] == []
    page = (ROOT / "docs/model.md").read_text()
    assert [key for key in SCHEMA.schema["properties"] if f"`{key}`" not in page] == []


def test_the_schema_and_the_manual_have_the_programs_words(safemap):
    properties = {**SCHEMA.schema["properties"], "accept": SCHEMA.schema["$defs"]["doubt"],
                  **SCHEMA.schema["$defs"]["log"]["anyOf"][1]["properties"]}
    listed = {key: value["enum"] for key, value in properties.items() if "enum" in value}
    assert len(listed) >= 8
    for key, words in listed.items():
        assert safemap.run(f"--values {key}").stdout.split() == words
    page = (ROOT / "docs/doubts.md").read_text()
    assert [name for name in listed["accept"] if f"| `{name}` |" not in page] == []
