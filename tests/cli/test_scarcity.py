"""Too few threads, cores or bytes give the same result, or a clear error with status 2."""

import gzip
import json
import lzma
import math
import os

import pytest
from scarcity import asked, needs_scarcity, scarce, some_blocks

pytestmark = needs_scarcity
CORES = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
COUNT = "safemap count big.csv"


@pytest.fixture
def big(plain):
    """A log that is read on up to a dozen threads."""
    for name in "OMP_NUM_THREADS", "OMP_THREAD_LIMIT":
        plain.environment.pop(name, None)
    plain.write("big.csv", "state,next_state\n" + "a,b\nb,a\nb,x\n" * 300000)
    return plain


@pytest.mark.parametrize("most", [0, 1, 3])
def test_the_work_goes_on_with_the_threads_that_start(big, most):
    assert big.shell(f"{scarce(most_threads=most)} {COUNT} --threads 8").stdout == \
        big.shell(f"{COUNT} --threads 1").stdout
    assert asked(big)[0] == most + 1


@pytest.mark.parametrize("cap", ["-v 400000", "-v 150000", "-d 60000"])
def test_many_threads_fit_under_a_cap_on_memory(plain, cap):
    plain.write("m.yaml", "{states: 0..40000, unsafe: 0, horizon: 5, transitions: {to: 0..7}}")
    check = "safemap check m.yaml --threshold 1 --format json --threads"
    assert plain.shell(f"ulimit {cap}; {check} 64").stdout == plain.shell(f"{check} 1").stdout


@pytest.mark.parametrize("before, flags, helpers", [
    ("OMP_NUM_THREADS=3", "", 2), ("OMP_NUM_THREADS=4,2", "", 3), ("OMP_NUM_THREADS=1", "", 0),
    ("OMP_NUM_THREADS=4", "--threads 2", 1), ("OMP_THREAD_LIMIT=2", "--threads 4", 1),
    ("ONE_CORE", "", 0), ("OMP_NUM_THREADS=3x ONE_CORE", "", 0), ("ONE_CORE", "--threads 3", 2)])
def test_the_number_of_threads(big, before, flags, helpers):
    big.shell(f"{scarce()} {before.replace('ONE_CORE', f'taskset -c {CORES[0]}')} {COUNT} {flags}")
    assert asked(big)[0] == helpers


@pytest.mark.parametrize("cores", [0.5, 1, 1.2])
def test_a_containers_quota_limits_the_threads(big, cores):
    big.write("proc/cgroup", "0::/job\n")
    big.write("proc/mountinfo", "30 22 0:26 / groups rw - cgroup2 cgroup2 rw\n")
    big.write("groups/job/cpu.max", f"{cores * 100000:.0f} 100000\n")
    big.shell(f"{scarce(mock_proc='proc')} {COUNT}")
    assert 1 + asked(big)[0] == min(math.ceil(cores), len(CORES))


JOBS = {
    "glpk": "solve --example tiny --method lp --format csv",
    "libyaml": "init log.csv --unsafe x --threshold 0.5 --output out",
    "sqlite": "count temps.csv --unsafe-when 'temp >= 95' --format csv",
    "yajl": "count log.jsonl",
    "zlib-iconv-utf8proc": "count names.csv.gz",
    "libarchive": "solve m.tra.xz --unsafe bad --horizon 2 --format csv",
}


def write_inputs(program):
    steps = [("a", "b"), ("b", "x"), ("b", "a")]
    program.write("log.csv", "state,next_state\n" + "".join(f"{a},{b}\n" for a, b in steps))
    program.write("log.jsonl", "".join(json.dumps({"state": a, "next_state": b}) + "\n"
                                       for a, b in steps))
    program.write("temps.csv", "episode,step,state,temp\n1,0,a,20\n1,1,b,99\n2,0,a,20\n2,1,a,21\n")
    program.write("names.csv.gz", gzip.compress(b"state,next_state\n\x80,e\xcc\x81\n\xc3\xa9,a\n"))
    program.write("m.tra.xz", lzma.compress(b"2 3\n0 0 0.5\n0 1 0.5\n1 1 1\n", preset=0))
    program.write("m.lab", '0="init" 1="bad"\n0: 0\n1: 1\n')


def outcome(program, command, status):
    """The status, the result and the messages."""
    out = program.folder / "out"
    out.unlink(missing_ok=True)
    done = program.shell(command, status)
    assert not list(program.folder.glob("*.tmp"))
    return done.returncode, out.read_text() if out.exists() else done.stdout, done.stderr


@pytest.mark.parametrize("job", JOBS)
def test_a_library_that_is_refused_memory(plain, job):
    write_inputs(plain)
    _, whole, _ = outcome(plain, f"{scarce()} safemap {JOBS[job]}", 0)
    refusals = 0
    for block in some_blocks(asked(plain)[1], 25):
        command = f"{scarce(refused_block=block)} safemap {JOBS[job]}"
        status, result, message = outcome(plain, command, (0, 2))
        refusals += status == 2
        assert result == whole if status == 0 else "memory" in message.lower(), (block, message)
    assert refusals


def test_under_any_cap_on_memory_the_status_is_no_false_verdict(plain):
    plain.write("m.yaml", "{states: 0..3000, unsafe: 0, horizon: 400, transitions: {to: 0..3}}")
    check = "safemap check m.yaml --threshold 1 --threads 8 --format json --output out"
    _, whole, _ = outcome(plain, check, 0)
    statuses = set()
    for cap in range(2000, 40000, 2500):
        status, result, message = outcome(plain, f"ulimit -d {cap}; {check}", (0, 2, 127))
        assert result == (whole if status == 0 else ""), (cap, message)
        statuses.add(status)
    assert {0, 2} <= statuses
