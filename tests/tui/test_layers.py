"""The layers of src/tui, as its includes and its object files show them.

A unit is a source file with its header, or the folder of a view that has several files."""

import json
import re
import subprocess
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest
from program import ROOT

LAYERS = ["widgets", "shared", "views", "shell"]
VIEW_LIST = "tui/views/view_list"


def unit_of(path):
    parts = path.resolve().relative_to(ROOT).with_suffix("").parts
    parts = parts[2:] if parts[0] == "include" else parts[1:]
    return "/".join(parts[:3])


def layer_of(unit):
    folder = unit.split("/")[1]
    return folder if folder in LAYERS else "shell"


def includes():
    for path in [*ROOT.glob("src/**/*.[ch]"), *ROOT.glob("include/**/*.h")]:
        for name in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE):
            folder = ROOT / "include" if name.startswith("safemap/") else path.parent
            yield unit_of(path), unit_of(folder / name)


def symbols(build):
    """Yields the unit, whether it defines the symbol or only uses it, and the symbol."""
    units = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["directory"], entry["file"]).resolve()
        if ROOT / "src" in source.parents:
            units[entry["output"]] = unit_of(source)
    listed = subprocess.check_output(["nm", "-AgP", *units], cwd=build, text=True)
    for output, name, kind, *_ in map(str.split, listed.splitlines()):
        yield units[output.rstrip(":")], kind != "U", name


@pytest.fixture
def uses(build):
    """For each unit of src/tui, the others that it includes or links to."""
    found = list(symbols(build))
    owners = {name: unit for unit, defines, name in found if defines}
    links = {(unit, owners[name]) for unit, defines, name in found
             if not defines and name in owners}
    assert (VIEW_LIST, "tui/views/heatmap_view") in links
    graph = {}
    for user, used in links | set(includes()):
        if user.startswith("tui/") and user != used:
            graph.setdefault(user, set()).add(used)
    return graph


def within_tui(uses):
    return [(user, used) for user in uses for used in uses[user] if used.startswith("tui/")]


def test_widgets_know_nothing_of_the_application(uses):
    widgets = [unit for unit in uses if layer_of(unit) == "widgets"]
    assert widgets
    assert not [(widget, used) for widget in widgets for used in uses[widget]
                if used.startswith(("tui/", "workspace/", "cli/"))
                and not used.startswith("tui/widgets/")]


def test_no_layer_uses_one_above_it(uses):
    assert not [(user, used) for user, used in within_tui(uses)
                if LAYERS.index(layer_of(used)) > LAYERS.index(layer_of(user))]


def test_the_shell_knows_the_views_only_through_their_list(uses):
    assert not [(user, used) for user, used in within_tui(uses)
                if layer_of(user) == "shell" and layer_of(used) == "views" and used != VIEW_LIST]


def test_no_units_form_a_circle(uses):
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as circle:
        pytest.fail(" uses ".join(reversed(circle.args[1])))
