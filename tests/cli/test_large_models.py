"""Models that are large, or too large: they are read in little memory, or refused at once."""

import gzip
import io
import lzma
import os
import struct
import tarfile
import zlib

import pytest
from program import many_trials, rows_of

GIB = 1 << 30
CHAIN = "3 4\n0 1 0.2\n0 2 0.8\n1 1 1\n2 2 1\n"
SOLVE = "--unsafe 1 --horizon 1"


def capped(safemap, megabytes, arguments):
    """The rows of a solve that may not take more memory."""
    return rows_of(safemap.shell(f"ulimit -v {megabytes * 1024}; "
                                 f"safemap solve {arguments} --threads 1 --format csv").stdout)


@many_trials
@pytest.mark.parametrize("key, rule", [
    ("transitions", "{{from: a, time: {0}..last, to: {{a: {1}/10000, bad: {0}/10000}}}}"),
    ("policy", "{{time: {0}..last, do: {{stay: {1}/10000, fail: {0}/10000}}}}")],
    ids=["transitions", "policy"])
def test_overlapping_rules_take_little_memory(safemap, key, rule):
    moves = "transitions: [{action: stay, to: a}, {action: fail, to: bad}]\n" * (key == "policy")
    safemap.write("m.yaml", f"unsafe: bad\nhorizon: 10000\n{moves}{key}:\n" +
                  "".join(f"- {rule.format(i, 10000 - i)}\n" for i in range(10000)))
    risks = {int(row["time"]): float(row["risk"]) for row in capped(safemap, 200, "m.yaml")}
    assert risks[9999] == pytest.approx(0.9999, abs=1e-12)
    assert risks[9998] == pytest.approx(1 - 0.0002 * 0.0001, abs=1e-12)


@many_trials
def test_a_group_is_found_without_a_search(safemap):
    """A search would make over 10^11 comparisons."""
    groups = ",".join(f"g{i}: {'b' if i == 199_999 else 'c'}" for i in range(200_000))
    safemap.write("m.yaml", f"groups: {{{groups}}}\nunsafe: [{'$g199999,' * 150_000}]\ngoal: $g0\n"
                            "horizon: 1\ntransitions: [{from: a, to: {b: 0.25, c: 0.75}}]\n")
    assert safemap.risks("m.yaml") == {(0, "a"): 0.25}


@many_trials
def test_a_checker_file_is_not_held_whole(safemap):
    padding = gzip.compress((b"#" * 999 + b"\n") * 10_000, 1)
    safemap.write("m.tra.gz", gzip.compress(CHAIN.encode()) + padding * 15)
    assert float(capped(safemap, 120, f"m.tra.gz {SOLVE}")[0]["risk"]) == 0.2


@many_trials
def test_the_names_of_variables_are_kept_once(safemap):
    names = ",".join(f"{'v' * 200}{i}" for i in range(50))
    safemap.write("m.tra", "20000 1\n0 19999 1\n")
    safemap.write("m.sta", f"({names},x)\n" +
                  "".join(f"{i}:({'0,' * 50}{i})\n" for i in range(20000)))
    assert float(capped(safemap, 120, "m.tra --horizon 1 --unsafe-when x=19999")[0]["risk"]) == 1


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
def test_lines_are_whole_across_blocks(safemap, ending):
    """Comments put each byte around a line's end last in the first block, in turn."""
    for shift in range(3):
        head = "3 5" + ending
        lines = ["#" * ((1 << 16) - len(head) - shift), "#" * 300_000, *CHAIN.splitlines()[1:], "7"]
        safemap.write("m.tra", head + ending.join(lines))
        safemap.refuses(f"solve m.tra {SOLVE}", "m.tra:8: '7' is not a state")


def test_a_fault_in_reading_explains_an_earlier_one(safemap):
    text = (CHAIN + "nonsense\n" + "#\n" * 200_000).encode()
    safemap.write("m.tra", text + b"\0")
    safemap.refuses(f"solve m.tra {SOLVE}", "m.tra: this is not a text file")
    safemap.write("z.tra.gz", gzip.compress(text)[:-12] + b"\xff" * 4)
    safemap.refuses(f"solve z.tra.gz {SOLVE}", "z.tra.gz: the gzip data is")


def test_a_file_without_a_stated_length_is_not_taken_in_part(safemap):
    text = b"dtmc\n0 0 1\n" + b"#\n" * 200_000 + b"2 1 1\n"
    safemap.write("m.tra.gz", gzip.compress(text)[:-12])
    safemap.write("x.tra.xz", lzma.compress(text, preset=0)[:-40])
    safemap.refuses("solve m.tra.gz --unsafe 0 --horizon 1", "cut short")
    safemap.refuses("solve x.tra.xz --unsafe 0 --horizon 1", "cannot unpack")


def huge_tar_header():
    member = tarfile.TarInfo("m.tra")
    member.size = 3 * GIB
    return member.tobuf() + CHAIN.encode().ljust(2048, b"#")


def xz_that_states(size):
    """Only its index, which is at its end, tells that size."""
    number = bytes(size >> shift & 127 | 128 for shift in range(0, 28, 7)) + bytes([size >> 28])
    index = b"\0\1\x40" + number
    index += struct.pack("<I", zlib.crc32(index))
    footer = struct.pack("<I", len(index) // 4 - 1) + b"\0\4"
    return (lzma.compress(CHAIN.encode())[:-20] + index +
            struct.pack("<I", zlib.crc32(footer)) + footer + b"YZ")


def gzip_that_states(size):
    padding = gzip.compress(b"#\n" * 5_000_000, 1)
    return gzip.compress(CHAIN.encode()) + (padding * 8)[:-4] + struct.pack("<I", size)


OVERSIZED = {"m.tra.xz": lambda: xz_that_states(3 * GIB),
             "m.tra.gz": lambda: gzip_that_states(3 * GIB),
             "tar.tra.gz": lambda: gzip.compress(huge_tar_header()),
             "tar.tra.xz": lambda: lzma.compress(huge_tar_header())}


@pytest.mark.parametrize("name", OVERSIZED)
def test_a_packed_file_is_refused_by_the_size_that_it_states(safemap, name):
    """None holds what it states, so unpacking it would give another message."""
    safemap.write(name, OVERSIZED[name]())
    safemap.refuses(f"import {name}", f"{name}: ", "over the limit of 2048 MiB")


@many_trials
@pytest.mark.parametrize("name", ["m.tra", "m.lab"])
def test_a_plain_file_is_refused_by_its_size(safemap, name):
    safemap.write("m.tra", CHAIN)
    os.truncate(safemap.write(name, CHAIN), 3 * GIB)
    done = safemap.shell("ulimit -v 200000; safemap import m.tra", 2)
    assert f"{name}: the file is over the limit of 2048 MiB; use a smaller model" in done.stderr


@pytest.mark.parametrize("name, head, phrase", [
    ("m.tra", "3000000 3000000\n", "limit of 2000000"),
    ("m.tra", "1000000 200000000\n", "limit of 100000000 transitions"),
    ("m.drn", "@type: MDP\n@nr_states\n3000000\n", "limit of 2000000"),
    ("m.drn", "@type: MDP\n@nr_choices\n200000000\n", "limit of 100000000 choices")])
def test_a_pipe_is_refused_by_its_header_before_it_ends(safemap, name, head, phrase):
    os.mkfifo(safemap.folder / name)
    with open(safemap.folder / name, "r+b", buffering=0) as pipe:
        pipe.write(head.encode())
        safemap.refuses(f"import {name}", phrase)


def tar_of(text):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        member = tarfile.TarInfo("m.tra")
        member.size = len(text)
        tar.addfile(member, io.BytesIO(text.encode()))
    return packed.getvalue()


def test_libarchive_is_needed_only_for_xz_and_tar(safemap):
    for name in "libarchive.so.13", "libarchive.so":
        safemap.write(f"libraries/{name}", "no library")
    safemap.environment["LD_LIBRARY_PATH"] = str(safemap.folder / "libraries")
    safemap.write("m.tra.gz", gzip.compress(CHAIN.encode()))
    safemap.write("m.tra.xz", lzma.compress(CHAIN.encode()))
    safemap.write("tar.tra", tar_of(CHAIN))
    assert safemap.risks(f"m.tra.gz {SOLVE}")[0, "0"] == 0.2
    for name in "m.tra.xz", "tar.tra":
        safemap.refuses(f"solve {name} {SOLVE}", f"{name}: xz and tar files need libarchive")


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [0, 2, 1, 3], [0, 2, 3, 1], [3, 0, 2, 1]])
@pytest.mark.parametrize("others", [0, 40])
def test_the_rows_of_a_table_may_come_in_any_order(safemap, order, others):
    rows = ["0,x,bad,0.25\n" + "".join(f"0,do{i},7,1\n" for i in range(others)), "0,x,7,0.75\n",
            "0,y,bad,0.125\n0,y,0,0.875\n", "7,x,bad,1\n"]
    safemap.write("t.csv", "state,action,next_state,probability\n" +
                  "".join(rows[i] for i in order))
    safemap.write("m.yaml", "unsafe: bad\nhorizon: 1\npolicy: riskiest\ntransitions: t.csv\n")
    assert safemap.risks("m.yaml") == {(0, "0"): 0.25, (0, "7"): 1}


def test_an_odd_name_of_a_variable_is_the_same_in_every_state(safemap):
    safemap.write("m.tra", CHAIN)
    safemap.write("m.sta", "(a=b)\n0:(4)\n1:(5)\n2:(6)\n")
    assert safemap.json(f"explain m.tra {SOLVE} --state 2")["variables"] == "a=b=6"


@pytest.mark.parametrize("threads", [1, 2])
def test_variables_are_read_beside_many_transitions(safemap, threads):
    safemap.write("m.tra", "10000 10000\n" + "".join(f"{i} {9999 - i} 1\n" for i in range(10000)))
    variables = "(x)\n" + "".join(f"{i}:({-i})\n" for i in range(10000))
    arguments = f"m.tra --horizon 1 --unsafe-when x=-7 --threads {threads}"
    safemap.write("m.sta", variables)
    assert [cell for cell, risk in safemap.risks(arguments).items() if risk] == [(0, "9992")]
    safemap.write("m.sta", variables[:-3])
    safemap.refuses(f"solve {arguments}", "m.sta:10001: state 9999 and its 1 value")


def test_states_may_differ_in_their_variables(safemap):
    safemap.write("v.csv", "state,x,y,z\n0,,-1,on\n1,2,3,off\n2,2.50,3.0,a b\n3,2,-1,off\n")
    safemap.write("m.yaml", "horizon: 1\nvariables: v.csv\nunsafe_when: z = 'off' AND y < 0\n"
                            "transitions: [{to: {1: 0.25, 3: 0.75}}]\n")
    assert safemap.risks("m.yaml") == {(0, state): 0.75 for state in "012"}
    assert [safemap.json(f"explain m.yaml --state {state}")["variables"] for state in range(3)] == \
        ["y=-1, z=on", "x=2, y=3, z=off", "x=2.50, y=3, z=a b"]
