"""Every way of saving a log gives the clean file's counts, or a message that names the cause."""

import codecs
import gzip
import random
import subprocess
import unicodedata
from pathlib import Path

import pytest
from tmux import eventually

HEADER = "state,action,next_state,count\n"
ROWS = "prêt,go,prêt,3\nprêt,go,échec,1\nprêt,stop,fin,2\n"
CLEAN = HEADER + ROWS
COUNTS = {("prêt", "go", "prêt"): 3, ("prêt", "go", "échec"): 1, ("prêt", "stop", "fin"): 2}


def each_line(text, change):
    return "".join(change(number, line) + "\n" for number, line in enumerate(text.splitlines()))


# Each takes a table of four columns whose last is a number.
FORMS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-without-bom": lambda text: text.encode("utf-16-le"),
    "utf-32-without-bom": lambda text: text.encode("utf-32-le"),
    "utf-32-be-without-bom": lambda text: text.encode("utf-32-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no-last-line-end": lambda text: text[:-1],
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "semicolon": lambda text: each_line(text.replace(",", ";"), lambda n, line: line.replace(
        ".", ",") if "." in line or not n else line + ",0"),
    "tab": lambda text: text.replace(",", "\t"),
    "pipe": lambda text: text.replace(",", "|"),
    "sep-line": lambda text: "sep=^\n" + text.replace(",", "^"),
    "quoted": lambda text: each_line(text, lambda n, line: '"' + line.replace(",", '","') + '"'),
    "notes": lambda text: each_line(
        text, lambda n, line: line + (',"one, ""two""\nthree; four"' if n else ",note")),
    "inch-marks": lambda text: each_line(text, lambda n, line: line + (',5" bolt' if n else ",x")),
    "padded": lambda text: text.replace(",", " \u00a0,  "),
    "title": lambda text: 'Line B, "final\n# state,action\nExported,2024,,\n\n' + text,
    "blank-rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "pandas-index": lambda text: each_line(text, lambda n, line: f"{n or ''},{line}"),
    "unnamed": lambda text: each_line(text, lambda n, line: f"{n or 'Unnamed: 0'},{line}"),
    "r-row-names": lambda text: each_line(text, lambda n, line: f'"{n}",{line}' if n else line),
    "trailing-separator": lambda text: each_line(text, lambda n, line: line + "," * (n > 0)),
    "numpy-header": lambda text: "# " + text,
    "joined": lambda text: each_line(
        text, lambda n, line: f"\ufeff{text.splitlines()[0]}\n" * (n == 2) + line),
    "other-spelling": lambda text: text.replace("state,action,next_state", "From, A ,Next.State"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip-padded": lambda text: gzip.compress(text.encode()) + bytes(70000),
    "gzip-members": lambda text: b"".join(
        gzip.compress(line.encode()) for line in text.splitlines(True)),
    "gzip-utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("form", FORMS)
def test_logs_and_tables(safemap, form):
    safemap.write("log.csv", FORMS[form](CLEAN))
    assert safemap.counts("log.csv") == COUNTS
    safemap.write("table.csv", FORMS[form](
        "state,action,next_state,probability\nprêt,go,prêt,0.75\nprêt,go,échec,0.25\n"))
    safemap.write("m.yaml", "unsafe: échec\nhorizon: 1\ntransitions: table.csv")
    assert safemap.risks("m.yaml") == {(0, "prêt"): 0.25}


def test_standard_input_globs_and_several_files(safemap):
    assert safemap.counts("-", stdin=gzip.compress(CLEAN.encode())) == COUNTS
    safemap.write("a [1]/day-1.csv", CLEAN)
    safemap.write("a [1]/day-2.csv", FORMS["tab"](CLEAN))
    safemap.write("a [1]/m.yaml", "logs: [day-*.csv, day-1.csv]")
    assert safemap.counts("'a [1]/m.yaml'") == {key: 2 * count for key, count in COUNTS.items()}


PATH = {("a", "b"): 2, ("b", "c"): 2}
ORDERS = {
    "numbers": ["9", "10", "10.5"],
    "nanoseconds": ["1700000000000000001", "1700000000000000002", "1700000000000000003"],
    "iso-dates": ["2023-12-31", "2024-01-02", "2024-02-01"],
    "iso-zones": ["2024-01-01T12:00:00+05:00", "2024-01-01T08:00:00Z", "2024-01-01 08:00:00.5"],
    "day-first": ["13/01/2024", "02/02/2024", "01/03/2024"],
    "month-first": ["1/13/24", "2/3/24", "3/2/24"],
    "dotted": ["03.01.2024", "02.02.2024", "01.03.2024"],
    "month-names": ["9 Dec 2023", '"Feb 1, 2024"', "01-Apr-2024"],
    "clock": ["12:10 AM", "9:00 AM", "1:00 PM"],
    "ambiguous-but-harmless": ["01/01/2024", "02/02/2024", "03/03/2024"],
}


@pytest.mark.parametrize("order", ORDERS)
def test_episodes_in_any_order(safemap, order):
    rows = [f"{run},{when},{state}\n" for run in "xy" for when, state in zip(ORDERS[order], "abc")]
    interleaved = rows[::3] + rows[1::3] + rows[2::3]
    for arranged in rows[::-1], random.Random(1).sample(rows, 6), interleaved:
        safemap.write("log.csv", "patient,date,state\n" + "".join(arranged))
        assert safemap.counts("log.csv") == PATH


def test_day_and_month_are_never_guessed(safemap):
    safemap.write("log.csv", "id,date,state\n1,01/02/2024,a\n1,02/01/2024,b\n")
    safemap.refuses("count log.csv", "log.csv:2", "--date-order")
    assert safemap.counts("log.csv --date-order month-first") == {("a", "b"): 1}
    assert safemap.counts("log.csv --date-order day-first") == {("b", "a"): 1}


def test_the_wide_shape(safemap):
    safemap.write("log.csv", ",id,week 1,week 2,week 3\n0,x,a,b,c\n1,y,a,b,\n2,z,b,c\n")
    assert safemap.counts("log.csv --shape wide") == PATH
    assert safemap.counts("log.csv --shape wide --dynamics time-varying") == \
        {("0", "a", "b"): 2, ("0", "b", "c"): 1, ("1", "b", "c"): 1}


@pytest.mark.parametrize("log", ["a,a,b\na,b,\n", "a,b,c\na,c,\n", "1,1,2\n1,2,\n"])
def test_a_wide_log_needs_its_header(safemap, log):
    safemap.write("log.csv", log)
    safemap.refuses("count log.csv --shape wide", "add a header")


def test_roles(safemap):
    safemap.write("log.csv", "s,from,state,to,n,who\nx,y,a,b,1e+01,c\n")
    assert safemap.counts("log.csv") == {("a", "b"): 10}
    assert safemap.counts("log.csv --column count=none --column next_state=who") == {("a", "c"): 1}
    assert "state=state, next_state=to, count=n" in safemap.run("count log.csv").stderr


def test_logs_on_the_command_line_inherit_the_columns_that_they_have(safemap):
    safemap.write("m.yaml", "logs: {file: gone.csv, columns: {state: x, next_state: y}}")
    safemap.write("log.csv", "x,next_state\na,b\n")
    assert safemap.counts("m.yaml log.csv") == {("a", "b"): 1}


def test_steps(safemap):
    safemap.write("log.csv", "step,state,next_state\n1,3.0,4\n2,3,Bad\n")
    assert "--first-step 1" in safemap.run("count log.csv").stderr
    assert safemap.counts("log.csv --first-step 1 --unsafe bad") == \
        {("0", "3", "4"): 1, ("1", "3", "bad"): 1}
    assert safemap.json("solve log.csv --unsafe bad")["settings"]["horizon"] == 3
    safemap.write("log.csv", "run,t,state\n1,0.7,b\n1,0.2,a\n")
    assert safemap.counts("log.csv") == {("a", "b"): 1}
    assert "only orders the rows" in safemap.run("count log.csv").stderr


def test_na_is_a_name_where_the_model_says_so(safemap):
    safemap.write("log.csv", "state,next_state\nNA,EU\n")
    assert safemap.counts("log.csv") == {}
    assert safemap.counts("log.csv --states NA,EU") == {("NA", "EU"): 1}


@pytest.mark.parametrize("content, message", [
    ("", "the file is empty"),
    ("x,y\n1,2\n", "log.csv:1: no column holds the state"),
    ("from,obs,to\na,a,b\n", "choose with --column 'state=from'"),
    ("state,state,to\na,a,b\n", "two columns are headed"),
    ("state\na\nb\n", "--column episode=none"),
    ("state,next_state,probability\na,b,1\n", "a table of probabilities"),
    (CLEAN + "a,go,b\n", "log.csv:5: 3 fields where the header has 4"),
    (CLEAN + 'a,go,"b\nc",1\r\n\r\na,go,b,1.5\r\n', "log.csv:8: the count '1.5'"),
    (CLEAN + "a,go,b,-1\n", "not a whole number"),
    (CLEAN.replace(",", ";") + "a;go;b;1.200\n", "thousands separator"),
    (CLEAN + 'a,go,"b,1\na,go,b,1\n', "log.csv:5: a quote opens here and is never closed"),
    (CLEAN + "next_state,action,state,count\na,go,b,1\n", "log.csv:5: a header with other columns"),
    ("from,to\na,b\nsp,s\nb,a\n", "log.csv:3: a header with other columns"),
    ("state;next_state\na;b\n" + CLEAN, "log.csv:3: 1 field"),
    ("src;dst\nprêt;a\nprêt;b\n" + CLEAN, "log.csv:2: this looks like a row of data"),
    (ROWS + CLEAN, "log.csv:1: this looks like a row of data"),
    ("run,step,state\n1,0,a\n1,0,b\n", "another row at this step"),
    ("id,date,state\n1,13/01/2024,a\n1,01/14/2024,b\n", "has the month first"),
    (gzip.compress(CLEAN.encode())[:-9], "cut short"),
    (b"PK\3\4" + bytes(50), "save it as CSV"),
    (CLEAN.encode("utf-16")[:-1], "stops inside a character"),
])
def test_bad_logs_get_one_message(safemap, content, message):
    safemap.write("log.csv", content)
    safemap.refuses("count log.csv", message)


def test_logs_that_do_not_go_together(safemap):
    safemap.write("a.csv", "time,state,next_state\n0,a,b\n")
    safemap.write("b.csv", "state,next_state\na,b\n")
    safemap.write("c.csv", "state,action,next_state\na,go,b\n")
    safemap.refuses("count a.csv b.csv", "b.csv:1", "--dynamics stationary")
    safemap.refuses("count b.csv c.csv", "b.csv:1", "no actions")
    safemap.refuses("count b.csv --dynamics time-varying", "need steps")
    safemap.refuses("solve b.csv --unsafe b --horizon 1 --policy safest", "no actions")
    assert safemap.counts("a.csv b.csv --dynamics stationary") == {("a", "b"): 2}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_threads_read_the_same_rows_and_lines(safemap, line_end):
    draw = random.Random(1)
    note = '"' + f"not, a{line_end}row; " * 20000 + '"'
    rows = [f"s{draw.randrange(9)},s{draw.randrange(9)},{note if row % 150000 == 99999 else ''}"
            for row in range(500000)]
    safemap.write("log.csv", line_end.join(["state,next_state,note", *rows, "s1,NA,", ""]))
    alone, shared = (safemap.run(f"count log.csv --threads {count}") for count in (1, 4))
    assert (alone.stdout, alone.stderr) == (shared.stdout, shared.stderr)
    assert "log.csv:560002: left out" in shared.stderr and "500,000 used" in shared.stderr


def test_a_log_that_is_truncated_while_it_is_read_gives_no_verdict(safemap):
    """The log is packed, so that reading it to its end would take far longer than the test does."""
    rows = "".join(random.Random(1).choices(["a,good\n", "b,good\n", "a,b\n"], k=200000))
    log = safemap.write("log.csv.gz", gzip.compress(b"state,next_state\na,bad\n") +
                        gzip.compress(rows.encode()) * 1000)
    with subprocess.Popen(
            [safemap.path, *"check log.csv.gz --unsafe bad --horizon 1 --threshold 1".split()],
            cwd=safemap.folder, env=safemap.environment, text=True, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE) as check:
        eventually(lambda: int(Path(f"/proc/{check.pid}/io").read_text().split()[1]) > 1 << 20)
        log.write_bytes(b"")
        verdict, message = check.communicate()
    assert (check.returncode, verdict) == (2, "") and "truncated or rewritten while" in message
