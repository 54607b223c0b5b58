"""The manual's examples, and the answers to its exercises, are what the program gives."""

import re

import pytest
from program import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page, block", [
    pytest.param(page, block, id=f"{page.stem}-{number}")
    for page in PAGES for number, block in enumerate(blocks(page, "console"), 1)])
def test_console_examples(safemap, page, block):
    """Each line below a command is part of its output, in that order. Named blocks are files."""
    for name, content in re.findall(r"```\w+ (\S+)\n(.*?)```", page.read_text(), re.DOTALL):
        safemap.write(name, content)
    for command, *lines in map(str.splitlines, re.split(r"^\$ ", block, flags=re.M)[1:]):
        output = safemap.shell(command, (0, 1)).stdout
        for line in lines:
            assert line in output
            output = output[output.index(line) + len(line):]


def test_the_table_of_samples_is_that_of_its_command():
    page = (ROOT / "docs/bounds.md").read_text()
    table = re.findall(r"^\| `[a-z-]+` \| ([\d.]+[kMG]) \|$", page, re.M)
    assert len(table) == 3 and table == re.findall(r"about (\S+) samples", page)


def test_the_models_shown_are_valid(safemap):
    safemap.shell("safemap simulate --example wear --episodes 5000 | cut -d, -f3- >runs.csv")
    for page in ROOT / "README.md", ROOT / "docs/model.md":
        safemap.write("model.yaml", blocks(page, "yaml")[0])
        assert 0 < safemap.json("check model.yaml", (0, 1))["worst"]["risk"] < 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
