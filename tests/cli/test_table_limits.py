"""Each limit of a table, below, at and above its edge; and tables of many distinct rows."""

import collections
import json
import random

import pytest

MIB = 1 << 20
COLUMNS = 65536
AB = {("a", "b"): 2}


def limit(function, edge, flags, *phrases, name):
    """`function` makes a log of a size. Up to the edge it is read, and one more is refused."""
    return pytest.param(function, edge, flags, phrases, id=name)


def with_note(note, end="\n"):
    return f"state,next_state,note\na,b,x\na,b,{note}{end}"


def padding(size):
    """Eight fields that take so many bytes, with a separator before each."""
    return ("," + "x" * (MIB - 1)) * 7 + "," + "x" * (size - 7 * MIB - 1)


def lines(width, separator, *starts):
    return "".join(separator.join([*start.split(), *"x" * (width - 2)]) + "\n" for start in starts)


def with_columns(width, separator=","):
    return lines(width, separator, "state next_state", "a b", "a b")


def objects(**more):
    return '{"state": "a", "next_state": "b"}\n' + json.dumps(
        {**more, "state": "a", "next_state": "b"}) + "\n"


def nested(depth):
    return [nested(depth - 1)] if depth else 0


FIELD, ROW = "a field is longer than 1 MiB", "a row is longer than 8 MiB"
WIDTH = "more than 65,536 columns"
NUMBERED = "--header false --column state=1 --column next_state=2"


@pytest.mark.parametrize("make, edge, flags, phrases", [
    limit(lambda n: with_note("x" * n), MIB, "", f":3: {FIELD}", name="field"),
    limit(lambda n: with_note("x" * n, ""), MIB, "", f":3: {FIELD}", name="unended field"),
    limit(lambda n: with_note('"' + "x" * (n - 2) + '\n""" '), MIB, "", f":3: {FIELD}",
          name="quoted field"),
    limit(lambda n: f"state,next_state,{'x' * n}\na,b,\na,b,\n", MIB, "", f":1: {FIELD}",
          name="header's field"),
    limit(lambda n: f"a,b,{'x' * n}\na,b,\n", MIB, NUMBERED, f":1: {FIELD}", name="first field"),
    limit(lambda n: f"state,next_state{',x' * 8}\na,b{',x' * 8}\na,b{padding(n - 3)}\r\n", 8 * MIB,
          "", f":3: {ROW}", name="row"),
    limit(lambda n: f"state,next_state{',x' * 10}\na,b{',x' * 10}\na,b{padding(n - 7)},x,x\n",
          8 * MIB, "", f":3: {ROW}", name="row that ends in short fields"),
    limit(lambda n: objects(x="x" * (n - 42)), 8 * MIB, "", f":2: {ROW}", name="line of JSON"),
    limit(with_columns, COLUMNS, "", ":1: ", WIDTH, name="columns"),
    limit(lambda n: "# title\n" + with_columns(n, "\t"), COLUMNS, "", ":2: ", WIDTH,
          name="columns below a title"),
    limit(lambda n: with_columns(n, "   "), COLUMNS, "", ":1: ", WIDTH, name="aligned columns"),
    limit(lambda n: lines(n, ";", "a b", "a b"), COLUMNS, NUMBERED, ":1: ", WIDTH,
          name="columns without a header"),
    limit(lambda n: objects(**{f"k{key}": 0 for key in range(n - 2)}), COLUMNS, "", ":2: ", WIDTH,
          name="keys"),
    limit(lambda n: objects(x=nested(n - 1)), 64, "", ":2: ", "more than 64 deep", name="nesting"),
])
def test_a_limit_of_the_text_is_exact(safemap, make, edge, flags, phrases):
    for size in edge - 1, edge:
        safemap.write("log.txt", make(size))
        assert safemap.counts(f"log.txt {flags}") == AB
    safemap.write("log.txt", make(edge + 1))
    safemap.refuses(f"count log.txt {flags}", *phrases)


def matrix(height, width):
    """With all that may surround the cells: a title, names, totals and closing separators."""
    return "Counts\n" + "".join(",".join(map(str, line)) + ",\n" for line in [
        ["from", *(f"s{state}" for state in range(width)), "Total"],
        *([f"s{state}", *[1] * width, width] for state in range(height)),
        ["Total", *[height] * width, height * width]])


@pytest.mark.parametrize("make, edge, flags, samples, phrase", [
    (lambda n: f"state,next_state\n{'x' * n},b\n", 4096, "", lambda n: 1, "over 4096 bytes"),
    (lambda n: f"state,next_state,count\na,b,{n}\n", 2**53, "", int, ":2: the count"),
    (lambda n: f"state,next_state,count\na,b,5\na,b,{n - 5}\n", 2**53, "", int, "over 2^53"),
    (lambda n: f"time,state,next_state\n{n - 1},a,b\n", 10**6, "", lambda n: 1, ":2: the step"),
    (lambda n: "path\n" + ">".join("a" * n) + "\n", 65536, "--shape paths", lambda n: n - 1,
     ":2: the path has more than the limit of 65536"),
    (lambda n: "state,action,next_state\n" + "".join(f"a,{i},b\n" for i in range(n)) + "a,7.0,b\n",
     65536, "", lambda n: n + 1, ":65538: more than the limit of 65536 actions"),
    (lambda n: matrix(2, n), 4096, "--shape matrix", lambda n: 2 * n, "4096 states at most"),
    (lambda n: matrix(n, 2), 4096, "--shape matrix", lambda n: 2 * n, "4096 states at most"),
], ids=["name", "count", "total", "step", "path", "actions", "matrix width", "matrix height"])
def test_a_limit_of_the_contents_is_exact(safemap, make, edge, flags, samples, phrase):
    for size in edge - 1, edge:
        safemap.write("log.csv", make(size))
        assert sum(safemap.counts(f"log.csv {flags}").values()) == samples(size)
    safemap.write("log.csv", make(edge + 1))
    safemap.refuses(f"count log.csv {flags}", phrase)


def test_the_last_item_that_a_field_may_have_can_be_chosen(safemap):
    items = "x " * 65534
    safemap.write("log.csv", f"old,new\n[{items}a b c],[{items}d e f]\n")
    flags = "log.csv --column state=old[{0}] --column next_state=new[{0}]".format
    assert safemap.counts(flags(65534)) == {("a", "d"): 1}
    assert safemap.counts(flags(65535)) == {("b", "e"): 1}
    safemap.refuses(f"count {flags(65536)}", "65536")


def test_many_distinct_transitions_are_all_counted_on_any_number_of_threads(safemap):
    draw = random.Random(1)
    rows = [(str(draw.randrange(2000 + row // 100)), str(draw.randrange(50)), draw.randrange(1, 20))
            for row in range(250_000)]
    expected = collections.Counter()
    for state, successor, count in rows:
        expected[state, successor] += count
    texts = ["%s,%s,%d" % row if at % 9000 else '"%s",%s.0,%d' % row for at, row in enumerate(rows)]
    safemap.write("log.csv", "state,next_state,count\n" + "\r\n".join(texts))
    assert len(expected) > 100_000
    for threads in 1, 3:
        assert safemap.counts(f"log.csv --threads {threads}") == expected
