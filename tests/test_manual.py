"""The manual's commands and Python run, its links lead somewhere, and it names every key."""

import re
import shlex
import shutil

import pytest
from helpers import ROOT

from glassfem.case import Case
from glassfem.case.schema.keys import keys_of, usual_key

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    """The arguments of each command, and whether the page says that its glass fails."""
    return [
        (shlex.split(line, comments=True)[1:], line.endswith("# fails"))
        for block in blocks(page, "sh")
        for line in block.replace("\\\n", "").splitlines()
        if line.startswith("glassfem ")
    ]


def without_places(text):
    """A peak is flat, and a pane may be symmetric, so its place may differ between machines."""
    return re.sub(r"\w+ edge at \(.*?\)", "", text)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands(page) or blocks(page, "python")], ids=lambda page: page.stem
)
def test_the_examples_run(page, cli, tmp_path):
    """For speed, runs draw no plots and the schedule keeps its first five rows.

    What the tutorial shows as output must have been printed.
    """
    for folder in ("cases", "meshes"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    table = tmp_path / "cases/facade.csv"
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:6]))
    printed = ""
    for arguments, fails in commands(page):
        status, out, err = cli(*arguments, *["--no-plots"] * (arguments[0] in ("run", "schedule")))
        assert (status, bool(out)) == (int(fails), True), (arguments, err)
        printed += out
    if page.stem == "tutorial":
        for shown in blocks(page, "text"):
            assert without_places(shown) in without_places(printed)
    for block in blocks(page, "python"):
        exec(block, {})


def test_the_readme_shows_what_the_door_prints(cli):
    (shown,) = blocks(ROOT / "README.md", "text")
    printed = cli("run", ROOT / "cases/door.toml", "--no-plots")[1]
    assert without_places(printed).startswith(without_places(shown))
    assert blocks(ROOT / "README.md", "sh")[1] in (ROOT / ".ci/run").read_text()


def test_the_tutorial_shows_its_case():
    case = (ROOT / "cases/tutorial-window.toml").read_text(encoding="utf-8")
    assert "\n".join(blocks(ROOT / "docs/tutorial.md", "toml")) == case[case.index("[pane]") :]


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_case_page_names_every_key():
    text = (ROOT / "docs/case-file.md").read_text(encoding="utf-8")
    tables = [key.kind.table for key in keys_of(Case).values() if key.kind.table]
    assert [
        key
        for table in tables
        for name in keys_of(table)
        if f"`{(key := usual_key(table, name))}`" not in text
    ] == []


def test_the_architecture_page_names_modules_that_exist():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    modules = re.findall(r"`([\w/]+\.py)`", text)
    assert modules
    assert [module for module in modules if not (ROOT / "glassfem" / module).is_file()] == []
