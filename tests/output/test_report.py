"""report.html in a real browser, on screen and as PDF; and its arithmetic, done again."""

import math
import re
import shutil

import pytest
from helpers import CASES, plain

import glassfem
from glassfem.cli import main
from glassfem.output.report.check_formulas import working

TITLE = '<script>document.title = "x"</script> & <img src=x> $\\bad$'


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("there is no Chromium")
    folder = tmp_path_factory.mktemp("report")
    assert (
        main(["run", str(CASES / "shaded-facade.toml"), "--out", str(folder), "--set", f"title={TITLE}"]) == 1
    )
    with playwright.sync_playwright() as driver:
        opened = driver.chromium.launch(executable_path=program).new_page(offline=True)
        opened.fetched = []
        opened.on("request", lambda request: opened.fetched.append(request.url))
        opened.goto((folder / "report.html").as_uri())
        yield opened


def test_one_file_with_the_verdict_first_and_text_as_text(page):
    assert [url for url in page.fetched if not url.startswith("data:")] == [page.url]
    assert page.inner_text("h1") == TITLE
    assert page.inner_text("h1 + #verdict").startswith("FAIL Pane 1 (outer), bottom edge")
    sections = "What would pass|The pane|Inputs|Results|Contours|The frame|Stress along the edges"
    sections += (
        "|The checks, step by step|The mesh and its error|Warnings|What the model leaves out|The case file"
    )
    assert page.locator("h2").all_inner_texts() == sections.split("|")
    assert page.text_content("pre") == (CASES / "shaded-facade.toml").read_text(encoding="utf-8")
    assert glassfem.__version__ in page.inner_text("footer")


def test_defaults_are_marked(page):
    rows = dict(text.split("\n") for text in page.locator(".inputs div").all_inner_texts())
    assert (rows["frame.bite_mm"], rows["glass.2.treatment"]) == ("15", "annealed default")


def test_the_switch_shows_one_plot_of_the_chosen_pane_and_field(page):
    shown = page.locator(".plot:visible img")
    assert shown.get_attribute("alt") == "Pane 1 (outer): σ1"
    page.click("label:text('Pane 2')")
    page.click("label:text('Temperature')")
    assert shown.get_attribute("alt") == "Pane 2 (inner): Temperature"
    assert shown.evaluate("image => image.naturalWidth") > 600


@pytest.mark.parametrize(("media", "width"), [("screen", 400), ("screen", 1280), ("print", 688)])
def test_nothing_runs_off_the_page(page, media, width):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".plot:visible").count() == (8 if media == "print" else 1)
    page.emulate_media(media="null")


def test_it_prints_on_a4(page):
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.pdf(prefer_css_page_size=True))
    assert 6 <= len(sizes) <= 14
    assert [float(side) for side in sizes[0]] == pytest.approx([595, 842], abs=1.5)


@pytest.mark.parametrize(
    "glass", [{}, {"glass.1.treatment": "heat-strengthened", "glass.1.kind": "patterned"}]
)
def test_the_numbers_of_each_formula_give_its_result(glass):
    pane = glassfem.solve(
        plain({"climate.irradiance_w_m2": 1400, "check.tsf_kpa_per_w_m2": 30} | glass)
    ).panes[0]
    names = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "π": math.pi}
    checked = 0
    for label, line in (step for steps in working(pane).values() for step in steps):
        *before, result = line.split(" = ")
        if len(before) >= 2 and label != "Difference" and label != "Effective length":
            numbers = re.sub(r" (kPa|W/m²)", "", before[-1])
            for sign, python in {"×": "*", "−": "-", "^": "**", "²": "**2", "√": "sqrt"}.items():
                numbers = numbers.replace(sign, python)
            assert eval(numbers, names) == pytest.approx(float(result.split()[0].rstrip(";")), rel=0.01), line
            checked += 1
    assert checked >= 12
