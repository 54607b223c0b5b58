"""Recipes in the application: changing and saving them, and what they make of the rows."""

import pytest
from program import CASES, append, needs_cases, rows_of

LOG = """pump,site,temp,load
1,north,50,1
1,north,70,9
1,north,99,9
2,north,50,1
2,north,70,9
2,north,70,1
2,north,20,1
3,south,70,9
3,south,99,9
"""
MODEL = """
horizon: 1
bound: none
threshold: 0.9
logs:
- file: log.csv
  columns: {episode: pump, state: temp}
  bins: {temp: [60]}
  unsafe_when: temp >= 95
  goal_when: temp < 30
"""
ANSWERS = CASES / "field/answers.csv"


@pytest.fixture
def log(safemap):
    safemap.write("m.yaml", MODEL)
    return safemap.write("log.csv", LOG)


@needs_cases
def test_every_field_log_shows_its_answer(app):
    for row in rows_of(ANSWERS.read_text()):
        app.open(f"{ANSWERS.parent / row['model']} --from-start", size=(120, 30))
        app.sees(f"start risk {float(row['start_risk']):.4f}")


def test_a_key_is_set_taken_back_and_undone(app, log):
    app.open("m.yaml", until="worst risk 0.5000")
    app.command("set where site = 'north'")
    app.sees("worst risk 0.3333")
    app.command("set bins temp=40,80")
    app.sees("worst risk 0.2000", "40~80")
    app.command("set where ~")
    app.sees("worst risk 0.3333", "40~80")
    for risk, state in ("0.2000", "40~80"), ("0.3333", ">=60"), ("0.5000", ">=60"):
        app.type("u")
        app.sees(f"worst risk {risk} ≤ 0.9 at t=0, state {state}", "solved")


@pytest.mark.parametrize("setting, cause", [
    ("where place = 'north'", "no column 'place'"), ("unsafe_when temp >", "condition"),
    ("bins temp=80,60", "must rise"), ("column state=heat", "no column 'heat'"),
    ("every 3 fortnights", "fortnights"), ("steps temp..load", "wide")])
def test_a_bad_key_changes_nothing(app, safemap, log, setting, cause):
    app.open("m.yaml", until="worst risk 0.5000", size=(200, 24))
    app.command("w before.yaml")
    app.sees("Saved before.yaml")
    app.command(f"set {setting}")
    app.sees(cause, "worst risk 0.5000", "solved", but_not=":set")
    app.command("w after.yaml")
    app.sees("Saved after.yaml")
    assert (log.parent / "after.yaml").read_text() == (log.parent / "before.yaml").read_text()


def test_a_changed_recipe_is_saved(app, safemap, log):
    app.open("m.yaml")
    for setting, shown in [("where site = 'north'", "worst risk 0.3333"),
                           ("column state=temp,load", ">=60/9"), ("bins load=5", "/>=5")]:
        app.command(f"set {setting}")
        app.sees(shown, "solved")
    app.command("w saved.yaml")
    app.sees("Saved saved.yaml")
    assert safemap.counts("saved.yaml") == {
        ("<60/<5", ">=60/>=5"): 2, (">=60/>=5", "unsafe"): 1, (">=60/>=5", ">=60/<5"): 1,
        (">=60/<5", "goal"): 1}
    app.open("saved.yaml", until="worst risk 0.5000 ≤ 0.9 at t=0, state >=60/>=5")


def test_the_rows_page_says_what_each_row_became(app, log):
    append(log, "4,north,,1\n4,north,hot,1\n2,north,20,1\n")
    app.open("m.yaml --distinct --where \"site = 'north'\"", size=(100, 30))
    app.type("3")
    app.sees("became", "tested")
    for line, became in [(2, "<60"), (3, ">=60"), (4, "unsafe"), (8, "goal"), (9, r"\(filtered\)"),
                         (11, r"\(incomplete\)"), (12, r"\(bad\)"), (13, r"\(duplicate\)")]:
        app.finds(rf"\n +{line}[ !].*│ {became} *\n")
    app.type("j" * 7)
    app.sees("left out, as `where` does not hold")
    app.type("g\r")
    app.sees("Episode 1: 3 rows", "<60 → >=60 → unsafe")


def test_a_row_that_is_a_whole_episode_needs_no_episode_column(app, safemap):
    safemap.write("log.csv", "state\na > b > bad\na > b\n")
    app.open("log.csv --shape paths --unsafe bad --horizon 2")
    app.type("3")
    app.sees("became")
    app.type("\r")
    app.sees("Each row of this log is a whole episode", but_not="Name one")


def test_two_binned_parts_are_a_map(app, log):
    app.open("m.yaml", size=(100, 24))
    app.sees("5 Steps", but_not="6 Map")
    app.open("m.yaml --column state=temp,load --bins load=5", size=(100, 24))
    app.type("6")
    app.sees("Space play", "× unsafe")
    app.finds(r"\n +>=60 +G +× *\n +0 +0.6667 *\n\s*<60 +↗ *\n +0 *\n\s*<5 +>=5")


def test_followed_rows_go_through_the_recipe(app, log):
    app.open("m.yaml --follow --where \"site = 'north'\"", until="worst risk 0.3333")
    append(log, "4,south,70,1\n4,south,99,1\n5,north,70,1\n")
    app.type("3")
    app.sees("12 rows", "4 filtered", "worst risk 0.3333")
    append(log, "5,north,99,1\n")
    app.sees("13 rows", "worst risk 0.5000")
    app.command("set where ~")
    app.sees("worst risk 0.6667", but_not="filtered")
    append(log, "6,south,70,1\n6,south,99,1\n")
    app.sees("15 rows", "worst risk 0.7143")
