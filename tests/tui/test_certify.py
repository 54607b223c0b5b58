"""The hold-out in the application, and what saving keeps of it."""

import re

import pytest


@pytest.fixture(autouse=True)
def model(safemap):
    safemap.write("log.csv", "episode,state,action,next_state\n" + "".join(
        f"run{n},s,{'xy'[n % 2]},{'bad' if n % 5 == 0 else 'good'}\n" for n in range(600)))
    safemap.write("m.yaml", "unsafe: bad\ngoal: good\nhorizon: 2\nthreshold: 0.9\nbound: tight\n"
                  "logs: log.csv\n")


def edit(app, probability):
    app.command("view policy")
    app.command(f"prob x {probability}")
    app.sees("edited", "solved")


def hide(app, share, samples):
    app.command(f"set holdout {share}")
    app.sees(f"{samples} samples", "solved")


def visible(safemap, share):
    return sum(safemap.counts(f"m.yaml --holdout {share}").values())


def certify(app, *texts):
    app.command("certify")
    screen = app.sees("now spent", *texts)
    app.escape()
    return screen


def save(app, name):
    app.command(f"w {name}")
    app.sees(f"Saved {name}")


def test_a_holdout_answers_one_question_also_after_saving(app, safemap):
    app.open("m.yaml", size=(200, 30))
    app.command("certify")
    app.sees("certify needs a hold-out")
    hide(app, 0.5, visible(safemap, 0.5))
    edit(app, 0.7)
    save(app, "fresh.yaml")
    result = safemap.json("certify fresh.yaml")
    certify(app, f"SAFE: worst risk {result['worst']['risk']:.4f}", "Only the hidden")
    app.press("q")
    app.sees("The spent hold-out is not saved")
    app.press("n")
    save(app, "spent.yaml")
    assert not safemap.json("certify spent.yaml")["exploratory"]
    for change in "--policy uniform", "--delta 0.01", "--holdout 0.4":
        assert safemap.json(f"certify spent.yaml {change}", 2)["exploratory"]
    app.open("spent.yaml", size=(200, 30))
    edit(app, 0.2)
    certify(app, "IN DOUBT", "(exploratory)")
    save(app, "spent.yaml")
    assert "already given a result" in safemap.json("certify spent.yaml", 2)["claim"]


def test_an_edit_before_the_holdout_is_not_forgotten(app, safemap):
    app.open("m.yaml", size=(200, 30))
    edit(app, 0.7)
    app.type("u")
    hide(app, 0.5, visible(safemap, 0.5))
    edit(app, 0.7)
    save(app, "saved.yaml")
    certify(app, "IN DOUBT", "(exploratory)")
    assert "before the hold-out was set" in safemap.json("certify saved.yaml", 2)["claim"]


def test_a_look_at_all_episodes_is_not_forgotten(app, safemap):
    app.open("m.yaml --holdout 0.5", size=(200, 30))
    hide(app, 0, 600)
    app.type("u")
    app.sees(f"{visible(safemap, 0.5)} samples", "solved")
    save(app, "saved.yaml")
    certify(app, "IN DOUBT", "(exploratory)")
    assert "was changed" in safemap.json("certify saved.yaml", 2)["claim"]


def test_the_rows_page_leaves_out_hidden_episodes(app, safemap):
    safemap.write("log.csv", "episode,state,action,next_state\n" + "".join(
        f"run{n},s,a{n},{['bad', 'good'][n % 2]}\n" for n in range(16)))
    shown = {key[1][1:] for key in safemap.counts("m.yaml --holdout 0.5")}
    assert 0 < len(shown) < 16
    app.open("m.yaml", size=(100, 40))
    app.command("view rows")
    app.sees("row 1 of 16")
    app.command("set holdout 0.5")
    assert set(re.findall(r"run(\d+)", app.sees(f"row 1 of {len(shown)}\n"))) == shown


def test_drift_in_hidden_episodes_counts_against_a_pass(app, safemap):
    given = "--example wear --holdout 0.5 --delta 0.03 --threshold 0.9"
    assert not safemap.json(f"check {given}")["drift_exceeds_delta"]
    assert safemap.json(f"certify {given}")["drift_exceeds_delta"]
    app.open(given, size=(200, 30))
    certify(app, "SAFE? worst risk", "more than δ")


def test_a_reading_that_hides_other_episodes_is_a_change(app, safemap):
    app.open("m.yaml --holdout 0.5", size=(200, 30))
    log = safemap.folder / "log.csv"
    log.write_text(log.read_text().replace("run", "trial"))
    app.command("reload")
    app.sees(f"{visible(safemap, 0.5)} samples", "solved", but_not="has changed")
    certify(app, "IN DOUBT", "hold-out was changed")
