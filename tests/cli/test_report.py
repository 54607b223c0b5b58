"""export --as html."""

import json
import re

import pytest
from report_page import ReportPage

RUNS = "episode,when,state\n" + "".join(
    f"{run},2024-01-01 {6 * step:02}:00,{state}\n" for run in range(40)
    for step, state in enumerate(["new", "worn", "worn", "done" if run % 5 else "failed"]))
RECIPE = "runs.csv --unsafe failed --goal done --column order=when --horizon 5 --threshold 0.9"


def report(safemap, arguments, stdin=b""):
    safemap.run(f"export {arguments} --as html --output report.html", stdin=stdin)
    return ReportPage(safemap.folder / "report.html")


def again(safemap, page):
    safemap.shell(page.text("command"))
    return ReportPage(safemap.folder / "report-again.html")


@pytest.mark.parametrize("arguments, label, reason", [
    ("--example paper", "SAFE", "within the threshold p = 0.95"),
    ("--example paper --threshold 0.9", "NOT PROVEN", "not proven safe"),
    ("--example tiny --delta 0 --threshold 0.1", "UNSAFE", "shown to be unsafe:"),
    ("--example wear", "SAFE?", "more drift than δ allows"),
    ("--example wear --strict", "SAFE?", "no pass"),
    ("--example paper --bound none", "SAFE?", "nothing for sampling error"),
    ("--example paper --bound tight --policy safest", "SAFE?", "chosen on these same logs"),
    ("calm.csv --unsafe 3 --goal 2 --horizon 1 --threshold 0.9", "IN DOUBT", "doubt no-failures"),
])
def test_the_verdict_is_that_of_check(safemap, arguments, label, reason):
    safemap.write("calm.csv", "state,next_state,count\n1,2,1000\n")
    page = report(safemap, arguments)
    assert page.text("verdict") == label and reason in page.source.replace("&nbsp;", " ")
    lines = safemap.run(f"check {arguments}", (0, 1, 2)).stdout.splitlines()
    of_check = "NOT SAFE" if label in ("NOT PROVEN", "UNSAFE") else label
    assert re.match(rf"{re.escape(of_check)}:? worst", lines[0])
    assert re.search(r"risk (\S+)", lines[0])[1] in page.text("sentence")
    assert f"<dd id=claim>{lines[1].split(None, 1)[1]}<" in page.source.replace("&#39;", "'")
    assert ("verdict pass" in page.source) == (label == "SAFE")
    assert ("is at most" in page.text("sentence")) == (label == "SAFE")


@pytest.mark.parametrize("arguments, label", [
    ("--example paper --case best", "BEST CASE"),
    ("runs.csv --unsafe failed --goal done --column order=when --horizon 2", "NO THRESHOLD")])
def test_without_a_verdict_nothing_passes(safemap, arguments, label):
    safemap.write("runs.csv", RUNS)
    page = report(safemap, arguments)
    assert page.text("verdict") == label
    assert "SAFE" not in page.source and "within p" not in page.source


def test_the_curve_and_the_forecast_are_of_the_judged_risk(safemap):
    arguments = "--example wear --from-start --threshold 0.3"
    page = report(safemap, arguments)
    curve = page.rows("drift")
    assert len(curve) > 20
    for delta, risk in curve[::8]:
        assert risk == f"{safemap.json(f'solve {arguments} --delta {delta}')['start_risk']:.4f}"
    tenfold = safemap.json(f"sweep {arguments} --over samples --from 10 --to 10")["points"][0]
    assert ["10 times", f"{tenfold['start_risk']:.4f}"] in [row[:2] for row in page.rows("data")]
    assert f"δ = {safemap.json(f'limits {arguments}')['max_delta']:g}." in page.text("drift")


def test_the_heatmap_is_sorted_as_asked(safemap):
    arguments = "--example wear --source model"
    risks = safemap.risks(arguments)
    by_risk = sorted({state for _, state in risks}, key=lambda state: -risks[0, state])
    for flag, names in [("", " ".join(by_risk)), ("--sort model", "new used worn critical"),
                        ("--sort name", "critical new used worn")]:
        page = report(safemap, f"{arguments} {flag}")
        assert [row[0] for row in page.rows("heatmap")] == names.split()
    assert page.rows("heatmap")[0][1:] == [f"{risks[t, 'critical']:.2f}"[1:] for t in range(12)]
    assert page.rows("states")[0][:2] == ["critical", f"{risks[0, 'critical']:.4f}"]
    safemap.refuses("export --example tiny --as svg --sort name", "only with --as html")


def test_a_large_heatmap_stays_small_and_hides_no_risky_cell(safemap):
    safemap.write("m.yaml", "states: 0..2001\nunsafe: 2000\ngoal: 2001\nhorizon: 50\n"
                  "transitions: [{to: 2001}, {from: 1234, time: 31, to: 2000}]")
    page = report(safemap, "m.yaml --sort model")
    assert len(page.source) < 60000
    assert [(row[0], row.index("1")) for row in page.rows("heatmap") if "1" in row] == \
        [("1176 +83", 1 + 31 // 3)]
    assert page.rows("states")[0] == ["1234", "1.0000", "", "19 steps"]


@pytest.mark.parametrize("flags, time, heading", [
    ("--every '6 hours'", "within 30 hours", "hours left"), ("", "within 30 hours", "hours left"),
    ("--horizon unbounded", "ever failing", "no limit on time")])
def test_time_is_in_the_logs_units(safemap, flags, time, heading):
    safemap.write("runs.csv", RUNS)
    page = report(safemap, f"{RECIPE} {flags}")
    assert time in page.text("sentence") and heading in page.text("heatmap")


def test_names_stay_text_and_the_command_makes_the_same_page(safemap):
    names = ["<script>alert(1)</script>", "\"><img src=x onerror='y'>", "a&amp;b %s %n", "熱 é"]
    log = "-it's <b>\n$HOME.csv"
    safemap.write(log, "state,next_state,count,note\n" + "".join(
        '"{}",{},{},x\n'.format(name.replace('"', '""'), end, count)
        for name in names for end, count in [("<u>", 5), ("fine", 90)]) + "a,b\n")
    safemap.write("m <i>.yaml", json.dumps({"name": "</title><script>", "unsafe": "<u>"}))
    quoted = "./" + log.replace("'", "'\\''")
    page = report(safemap, f"'m <i>.yaml' '{quoted}' --goal fine --horizon 2 --threshold 1/2 "
                  "--where \"note <> '<em>'\" --skip-bad-rows --sort name --strict false")
    assert {row[0] for row in page.rows("heatmap")} == set(names)
    assert not page.tags & {"script", "img", "u", "em", "link"}
    assert not page.attributes & {"src", "onerror"}
    assert not re.search(r"https?:|url\(|@import", page.source)
    assert again(safemap, page).undated() == page.undated()


def test_a_piped_log_and_an_accepted_doubt_are_owned_up_to(safemap):
    page = report(safemap, "- --unsafe 3 --goal 2 --horizon 1 --threshold 0.9 --accept no-failures",
                  stdin=b"state,next_state,count\n1,2,1000\n")
    assert "came through a pipe" in page.text("again")
    assert "Drift could not be looked for" in page.text("doubts")
    assert re.search(r"Ruled out.*no-failures", page.text("doubts"), re.DOTALL)


def test_a_report_replaces_no_input(safemap):
    safemap.write("runs.csv", RUNS)
    safemap.refuses(f"export {RECIPE} --as html --output runs.csv", "one of the inputs")
    safemap.refuses(f"export {RECIPE} --as html --output no/r.html", "cannot write")
    assert [path.read_text() for path in safemap.folder.iterdir()] == [RUNS]


def test_the_sweeps_table_marks_the_judged_risk(safemap):
    sweep = "sweep --example wear --threshold 0.3 --over delta --to 0.1 --points 2"
    marks = [[word.endswith("!") for word in line.split()[1:3]] for flag in ("", "--from-start")
             for line in safemap.run(f"{sweep} {flag}").stdout.splitlines()[1:]]
    assert marks == [[True, False], [True, False], [False, False], [False, True]]
