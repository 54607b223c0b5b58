"""The three ways of installing, each used from outside the checkout, and the completions."""

import re
import shutil
import subprocess

import pytest
from program import EXAMPLES, ROOT, Program

# With the checked build's flags and depth of folder, ccache has the objects already.
INSTALL = ("meson setup build/install --prefix=/usr -Dtests=disabled -Dwerror=true {} && "
           "meson install -C build/install --destdir $PWD/../root")


@pytest.fixture
def shell(tmp_path):
    """A repository of the files as they are now, committed or not."""
    for name in "src", "include", "data", "docs", "tests":
        shutil.copytree(ROOT / name, tmp_path / "origin" / name)
    for name in "meson.build", "meson_options.txt", "dev", "README.md":
        shutil.copy(ROOT / name, tmp_path / "origin")
    program = Program(tmp_path / "root/usr/bin/safemap", tmp_path)
    program.shell("cd origin && git init -q && git add . && "
                  "git -c user.name=test -c user.email=test@example.invalid commit -qm all")
    return program


def assert_works(installed):
    installed.shell("rm -rf origin source")
    for name in EXAMPLES:
        assert installed.risks(f"--example {name}") == \
            installed.risks(f"root/usr/share/safemap/examples/{name}.yaml")
    installed.write("m.yaml", "unsafe: x\nhorizon: 2\ntransitions: {from: a, to: [a, x]}")
    assert installed.risks("m.yaml") == {(0, "a"): 0.75, (1, "a"): 0.5}
    shared = {path.name for path in (installed.folder / "root/usr/share").rglob("*")
              if path.is_file()}
    assert {"safemap", "_safemap", "model.schema.json", "method.yaml"} <= shared
    assert shared & {"safemap.1", "safemap.1.gz"} and not list(installed.folder.rglob("*.h"))


def test_from_a_debian_package(shell):
    package = shell.shell("origin/dev package -Dwerror=true").stdout.strip()
    depends = shell.shell(f"dpkg-deb --field {package} Depends").stdout
    assert "libcsv" in depends and "libarchive" in depends
    shell.shell(f"dpkg-deb --extract {package} root")
    assert_works(shell)
    assert shell.risks("m.yaml --method lp")[0, "a"] == pytest.approx(0.75)


def test_from_meson_dist_without_glpk(shell):
    shell.shell("cd origin && meson setup build && meson dist -C build --no-tests")
    shell.shell("mkdir source && cd source && "
                "tar xf ../origin/build/meson-dist/*.xz --strip-components=1 && "
                + INSTALL.format("-Dglpk=disabled"))
    assert_works(shell)
    shell.refuses("solve m.yaml --method lp", "built without it")


def test_from_a_clone(shell):
    shell.shell(f"git clone -q file://$PWD/origin source && cd source && {INSTALL.format('')}")
    assert_works(shell)


def test_the_manual_page_has_every_command_and_flag(safemap):
    rendered = subprocess.run(["groff", "-man", "-Tascii", "-P-cbou", "-ww", "-rHY=0",
                               ROOT / "docs/safemap.1"], capture_output=True, text=True)
    overview = safemap.run("--help").stdout
    commands = re.findall(r"^  (\w+) ", overview.split("Commands")[1].split("Built-in")[0], re.M)
    helps = overview + "".join(safemap.run(f"{command} --help").stdout for command in commands)
    words = set(commands + re.findall(r"^  (--[a-z-]+)", helps, re.M))
    assert len(words) > 50 and rendered.stderr == ""
    for manual in rendered.stdout, (ROOT / "docs/commands.md").read_text():
        assert [word for word in words if word not in manual] == []


@pytest.mark.parametrize("start", [
    f"bash --rcfile {ROOT}/data/completions/safemap.bash -i",
    f"FPATH={ROOT}/data/completions:$(zsh -fc 'echo $FPATH') zsh -f"], ids=["bash", "zsh"])
def test_completions(app, start):
    app.start(start, (150, 24))
    app.type("autoload compinit && compinit -uD; echo re''ady\r")
    app.sees("ready")
    for typed, line in [("safemap swe\t", "sweep"), ("--ov\t", "sweep --over"), ("h\t", "horizon"),
                        ("--example cl\t", "safemap sweep --over horizon --example cliff")]:
        app.type(typed)
        app.sees(line)
