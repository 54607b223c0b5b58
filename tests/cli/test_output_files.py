"""Where --output writes, what it keeps of an old file, and what an interrupted run leaves."""

import os
import shutil
import signal
import stat
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest
from tmux import eventually

SOLVE = "safemap solve --example tiny --format csv --quiet"
ENDLESS = "safemap simulate --example paper --episodes 1000000000 --output out.csv"
STRANGER, OTHER = 54321, 54322
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


@pytest.fixture
def result(safemap):
    return safemap.shell(SOLVE).stdout


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def identity(path):
    status = path.stat()
    return status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)


@pytest.mark.parametrize("name, descriptor", [
    ("/dev/stderr", 2), ("/dev/fd/1", 1), ("/dev/stdout", 1), ("/proc/self/fd/7", 7),
    ("/dev//fd/../fd/7", 7), ("link", 2), ("folder/7", 7)])
def test_a_descriptor_is_written_through(safemap, result, name, descriptor):
    safemap.shell(f"ln -s /dev/stderr first; ln -s first link; ln -s /dev/fd folder; "
                  f"{{ echo before >&{descriptor}; {SOLVE} --output {name}; "
                  f"echo after >&{descriptor}; }} {descriptor}>job.log")
    assert (safemap.folder / "job.log").read_text() == f"before\n{result}after\n"


def test_the_log_of_another_process_is_added_to(safemap, result):
    safemap.shell(f"exec 7>>job.log; echo before >&7; {SOLVE} --output /proc/$$/fd/7; "
                  "echo after >&7")
    assert (safemap.folder / "job.log").read_text() == f"before\n{result}after\n"


@pytest.mark.parametrize("output", ["/dev/fd/9", "/dev/stdin <kept", "/dev/fd/1 >&-", "loop"])
def test_what_cannot_be_written_is_refused(safemap, output):
    kept = safemap.write("kept", "precious")
    assert "cannot write" in safemap.shell(f"ln -s loop loop; {SOLVE} --output {output}", 2).stderr
    assert kept.read_text() == "precious" and (safemap.folder / "loop").is_symlink()


def test_a_dangling_link_is_written_through(safemap, result):
    safemap.shell(f"mkdir a b; ln -s ../b/second a/first; ln -s new b/second; "
                  f"{SOLVE} --output a/first")
    assert (safemap.folder / "b/new").read_text() == result
    assert (safemap.folder / "a/first").is_symlink() and (safemap.folder / "b/second").is_symlink()


def test_a_name_may_be_as_long_as_the_system_allows(safemap, result):
    safemap.shell(f"umask 027; {SOLVE} --output {'n' * 255}")
    path = safemap.folder / ("n" * 255)
    assert (path.read_text(), identity(path)[2]) == (result, 0o640)


@needs_root
def test_an_old_file_keeps_its_owner_group_and_mode(safemap, result):
    path = safemap.write("out.csv", "old")
    os.chown(path, STRANGER, OTHER)
    path.chmod(0o2654)
    safemap.shell(f"{SOLVE} --output out.csv")
    assert (path.read_text(), identity(path)) == (result, (STRANGER, OTHER, 0o2654))


@needs_root
@pytest.mark.parametrize("folder_mode", [0o777, 0o1777, 0o755], ids=oct)
def test_a_user_who_may_only_write_the_file_keeps_its_owner(safemap, result, folder_mode):
    with tempfile.TemporaryDirectory() as name:  # the tests' own folders are closed to strangers
        folder = Path(name)
        folder.chmod(folder_mode)
        shutil.copy(safemap.path, folder)
        path = folder / "out.csv"
        path.write_text("old")
        os.chown(path, 0, OTHER)
        path.chmod(0o664)
        subprocess.run(f"./{SOLVE} --output out.csv".split(), cwd=folder, user=STRANGER,
                       group=STRANGER, extra_groups=[OTHER], env=safemap.environment, check=True)
        assert (path.read_text(), identity(path)) == (result, (0, OTHER, 0o664))
        assert names(folder) == ["out.csv", "safemap"]


def test_an_old_file_keeps_its_access_list(safemap, result):
    path, key = safemap.write("out.csv", "old"), "system.posix_acl_access"
    owner, user, group, mask, others, nobody = 1, 2, 4, 16, 32, 0xFFFFFFFF
    entries = (owner, 6, nobody), (user, 6, STRANGER), (group, 0, nobody), (mask, 6, nobody), \
        (others, 0, nobody)
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(path, key, access)
    except (OSError, AttributeError):
        pytest.skip("this file system has no access lists")
    safemap.shell(f"{SOLVE} --output out.csv")
    assert (path.read_text(), os.getxattr(path, key)) == (result, access)


@pytest.mark.parametrize("old", ["short", "long" * 50000], ids=["short", "long"])
def test_a_file_with_two_names_stays_one_file(safemap, old):
    solve = "safemap solve --example paper --format csv --horizon 300"
    path = safemap.write("out.csv", old)
    os.link(path, safemap.folder / "twin.csv")
    safemap.shell(f"ulimit -f 1; {solve} --output out.csv", 2)
    assert path.read_text() == old
    safemap.shell(f"{solve} --output out.csv")
    assert (safemap.folder / "twin.csv").read_text() == safemap.shell(solve).stdout
    assert path.stat().st_nlink == 2 and names(safemap.folder) == ["out.csv", "twin.csv"]


def interrupt(safemap, before, *signals):
    kept = safemap.write("out.csv", "precious")
    with subprocess.Popen(["bash", "-c", f"exec env {before} {ENDLESS}"], cwd=safemap.folder,
                          env=safemap.environment) as run:
        try:
            eventually(lambda: len(names(safemap.folder)) == 2)
            for number in signals:
                run.send_signal(number)
            run.wait(60)
        finally:
            run.kill()
    assert kept.read_text() == "precious"
    return -run.returncode


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_temporary_file(safemap, number):
    assert interrupt(safemap, "--default-signal", number) == number
    assert names(safemap.folder) == ["out.csv"]


def test_a_signal_that_was_ignored_stays_ignored(safemap):
    assert interrupt(safemap, "--ignore-signal=HUP", signal.SIGHUP, signal.SIGTERM) == \
        signal.SIGTERM


def test_what_a_killed_run_left_blocks_no_later_one(safemap, result):
    interrupt(safemap, "", signal.SIGKILL)
    safemap.shell(f"touch out.csv.$$.tmp; for left in .safemap-*; do "
                  f"mv $left .safemap-$$-${{left#*-*-}}; done; exec {SOLVE} --output out.csv")
    assert (safemap.folder / "out.csv").read_text() == result
