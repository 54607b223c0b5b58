"""The manual's examples, and the answers to its exercises, are what the program gives."""

import re

import pytest
from program import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")],
                         ids=lambda page: page.stem)
def test_console_examples(safemap, page):
    """A page's commands run in order, in one folder that has `data` and the named blocks as files.
    Each line below a command is part of its output, in that order."""
    (safemap.folder / "data").symlink_to(ROOT / "data")
    for name, content in re.findall(r"```\w+ (\S+)\n(.*?)```", page.read_text(), re.DOTALL):
        safemap.write(name, content)
    session = "".join(blocks(page, "console")).replace("\\\n", "")
    for command, *lines in map(str.splitlines, re.split(r"^\$ ", session, flags=re.M)[1:]):
        output = safemap.shell(command, (0, 1)).stdout
        for line in lines:
            assert line in output, command
            output = output[output.index(line) + len(line):]


def test_the_terms_have_every_word_of_a_verdict():
    sources = "src/analysis/verdict.c", "src/words/sentence.c", "src/tui/verdict_lines.c"
    code = "".join((ROOT / source).read_text() for source in sources)
    words = set(re.findall(r'"([A-Z][A-Z ?]{3,})"', code))
    page = (ROOT / "docs/terms.md").read_text()
    assert len(words) > 8 and [word for word in words if f"`{word}`" not in page] == []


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
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-")
                              for heading in headings]
