"""The page in Chromium, used as a person would use it."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from helpers import CASES

import glassfem
from glassfem.output import phrases
from glassfem.output.units import SI, US

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
PATIENCE_MS = 180_000
MARKUP = "<img src=x onerror=alert(1)> & <b>"


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("there is no Chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, server):
    """The page with its first result. It must raise no error, and ask for nothing from elsewhere."""
    opened, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    opened.set_default_timeout(PATIENCE_MS)
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("request", lambda request: server.url in request.url or faults.append(request.url))
    opened.goto(server.url)
    verdict(opened)
    yield opened
    opened.context.close()
    assert faults == []


def key(page, name):
    return page.locator(f'[id="key:{name}"]')


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def verdict(page):
    """The verdict and its headline, once they are for the case in the form."""
    expect(page.locator("#badge")).to_have_text(re.compile("PASS|FAIL"))
    return page.get_attribute("#verdict", "data-state"), page.inner_text("#headline")


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return Path(download.value.path()).read_text(encoding="utf-8")


def agrees(page, server, units=SI):
    """Checks that the page shows what the library makes of the saved case, and gives that case."""
    shown, content = verdict(page), tomllib.loads(downloaded(page, "Save"))
    result = glassfem.solve(glassfem.parse_case(content, server.folder))
    # A symmetric pane may peak on either side, so the place is left out.
    assert (shown[0], shown[1].split(":")[1]) == (
        result.verdict,
        phrases.headline(result, units).split(":")[1],
    )
    assert page.inner_text("#reason") == phrases.why(result, units)
    return content


def choose_file(page, button, name, text):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def open_case(page, name, text):
    choose_file(page, "Open", name, text)
    expect(page.locator("#file-name")).to_have_text(name)


def drag(page, selector, right, down):
    box = page.locator(selector).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=3)
    page.mouse.up()


def test_changing_the_glass_and_the_frame_changes_the_result(page, server):
    before, picture = verdict(page), page.inner_html("#contours")
    expect(key(page, "climate.outdoor")).to_have_value("-5")
    expect(key(page, "climate.indoor")).to_have_attribute("placeholder", "20 (default)")
    key(page, "glass.1.name").select_option("bronze")
    page.get_by_role("radio", name="Timber").check()
    content = agrees(page, server)
    assert content["glass"][0]["name"] == "bronze" and content["frame"] == {
        "bite_mm": 10,
        "section": "timber",
    }
    assert verdict(page) != before and page.inner_html("#contours") != picture
    expect(page.locator("#edges .curve")).to_be_visible()
    expect(page.locator("#section")).to_contain_text("Timber")


def test_dragging_a_shadow_and_a_corner(page, server):
    scale = page.locator("#surface").evaluate("path => path.getCTM().a")
    drag(page, "#shadow-1", 0, 200 * scale)
    drag(page, "#shadow-1-corner-1", 100 * scale, 0)
    assert agrees(page, server)["shadow"] == [{"polygon_mm": [[100, 500], [800, 500], [800, 800], [0, 800]]}]
    press(page, "Undo")
    expect(key(page, "shadow.1.polygon")).to_have_value("[[0, 500], [800, 500], [800, 800], [0, 800]]")


def test_the_pointer_reads_the_values_of_its_place(page, server):
    probe = glassfem.solve(glassfem.load_case(server.folder / "window.toml", {"probes_mm": [[200, 300]]}))
    place = "path => new DOMPoint(200, 300).matrixTransform(path.getScreenCTM()).toJSON()"
    at = page.locator("#surface").evaluate(place)
    page.mouse.move(at["x"], at["y"])
    expect(page.locator("#reading")).to_contain_text(SI.temperature(probe.panes[0].probes[0].temperature))
    page.get_by_role("radio", name="σy").check()
    expect(page.locator("#scale")).to_contain_text("σy")
    page.mouse.move(at["x"], at["y"])
    stress = float(page.locator("#reading strong").first.inner_text().split()[0])
    assert stress == pytest.approx(probe.panes[0].probes[0].syy / 1e6, abs=0.1)


def test_the_keyboard_moves_a_patch_at_a_tablets_width(page, server):
    page.set_viewport_size({"width": 768, "height": 1024})
    page.get_by_role("button", name="Add a patch of film").press("Enter")
    expect(page.get_by_role("button", name="Add a patch of film")).to_be_focused()
    page.locator("#patch-1").focus()
    for stroke in ("Shift+ArrowUp", *["Tab"] * 5, "ArrowLeft"):
        page.keyboard.press(stroke)
    assert agrees(page, server)["patch"][0]["polygon_mm"] == [[110, 250], [680, 250], [680, 600], [120, 600]]
    page.locator("#findings").scroll_into_view_if_needed()
    expect(page.locator("#verdict")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 768


def test_an_error_stands_at_its_field_and_takes_the_verdict_away(page):
    before = verdict(page)
    key(page, "glass.1.thickness").fill("6,5")
    assert "PASS" not in page.inner_text("#verdict")
    expect(key(page, "glass.1.thickness")).to_have_accessible_description(re.compile("comma.*write a point"))
    expect(key(page, "glass.1.thickness")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#badge")).to_contain_text("No verdict")
    expect(page.locator("#stale-tag")).to_be_visible()
    assert page.locator(".mark:visible").count() == 0
    page.reload()
    press(page, "glass.1.thickness_mm")
    expect(key(page, "glass.1.thickness")).to_be_focused()
    expect(key(page, "glass.1.thickness")).to_have_value("6,5")
    key(page, "glass.1.thickness").fill("6")
    assert verdict(page) == before
    expect(key(page, "glass.1.thickness")).to_have_attribute("aria-invalid", "false")


def test_a_slow_reply_never_replaces_a_newer_one(page):
    """The first reply is held back in the page, where even aborting its request cannot stop it."""
    page.evaluate("""() => {
        const fetchNow = window.fetch;
        window.fetch = async (url, options) => {
            if (!url.endsWith("show")) return fetchNow(url, options);
            window.fetch = fetchNow;
            const text = await (await fetchNow(url, { ...options, signal: null })).text();
            document.body.dataset.held = text.includes('"verdict": "pass"');
            await new Promise((release) => (window.release = release));
            const read = async () => {
                setTimeout(() => delete document.body.dataset.held);
                return { done: false, value: text };
            };
            return { ok: true, body: { pipeThrough: () => ({ getReader: () => ({ read }) }) } };
        };
    }""")
    key(page, "glass.1.name").select_option("low-iron")
    expect(page.locator("body")).to_have_attribute("data-held", "true")
    assert "PASS" not in page.inner_text("#verdict") and page.is_visible("#stale-tag")
    key(page, "glass.1.name").select_option("solar-control-tinted")
    newer = verdict(page)
    page.evaluate("window.release()")
    expect(page.locator("body[data-held]")).to_have_count(0)
    assert newer == (page.get_attribute("#verdict", "data-state"), page.inner_text("#headline"))
    assert newer[0] == "fail"


def test_a_click_applies_a_remedy(page, server):
    key(page, "glass.1.name").select_option("solar-control-tinted")
    assert verdict(page)[0] == "fail"
    remedy = page.get_by_role("button", name="Heat-strengthen")
    promised = remedy.locator(".figure").inner_text()
    remedy.click()
    assert verdict(page)[0] == "pass" and f"utilisation {promised}" in verdict(page)[1]
    assert agrees(page, server)["glass"][0]["treatment"] == "heat-strengthened"


def test_a_table_that_only_the_schema_knows_can_decide_the_verdict(page, server):
    page.locator("summary", has_text="Bending").click()
    press(page, "Add bending")
    key(page, "bending.wind").fill("15")
    assert verdict(page)[0] == "fail" and agrees(page, server)["bending"] == {"wind_kpa": 15}
    expect(page.get_by_role("row", name="Stress on the faces")).to_contain_text("fail")
    expect(page.locator("#caption")).to_contain_text("flat pane")


def test_the_worst_shadow_is_worse(page):
    before = float(verdict(page)[1].split()[-1].rstrip("."))
    press(page, "Use the worst shadow instead")
    assert float(verdict(page)[1].split()[-1].rstrip(".")) > before
    expect(page.locator("#findings")).to_contain_text("Worst shadow: a")


def test_a_year_is_run_and_cancelled_and_leads_to_its_worst_moment(page):
    text = (CASES / "office-year.toml").read_text(encoding="utf-8")
    open_case(page, "year.toml", text + "\n[analysis]\nexhaustive = true\n")
    press(page, "Run the year")
    expect(page.locator("#progress")).to_contain_text(re.compile("^(?!Starting).*%"))
    press(page, "Cancel")
    expect(page.locator("#badge")).to_have_text("No verdict yet")
    expect(page.locator("#progress")).to_be_hidden()

    press(page, "Reset")
    expect(page.locator("#file-name")).to_have_text("window.toml")
    before = verdict(page)
    page.get_by_role("radio", name="A year of weather").check()
    page.get_by_role("radio", name="Clear design days").check()
    for name, value in {"latitude": "52", "longitude": "0", "winter": "-5", "summer": "28"}.items():
        key(page, f"site.{name}").fill(value)
    press(page, "Run the year")
    year = verdict(page)
    page.get_by_role("radio", name="Sudden sun").check()
    expect(page.locator("#caption")).to_contain_text("sudden sun")
    ring = page.get_by_role("button", name="Show the worst moment")
    when = ring.get_attribute("aria-label").split(", ", 1)[1]
    ring.click()
    expect(page.locator("#caption")).to_contain_text(f"edge, on {when}")
    page.reload()
    assert verdict(page) == year
    key(page, "site.azimuth").fill("90")
    expect(page.locator("#badge")).to_have_text("No verdict yet")
    page.get_by_role("radio", name="One climate").check()
    assert verdict(page) == before


def test_saving_reopening_and_reloading_lose_nothing(page, server, cli, tmp_path):
    page.get_by_role("radio", name="US", exact=True).check()
    expect(key(page, "climate.outdoor")).to_have_value("23")
    expect(key(page, "pane.width")).to_have_value("31.496")
    key(page, "pane.height").fill("48")
    press(page, "Add a pane")
    content, shown = agrees(page, server, US), verdict(page)
    assert content["pane"] == {"width_mm": 800, "height_in": 48} and len(content["glass"]) == 2
    saved = downloaded(page, "Save")
    assert "# a remark that must survive" in saved and "poisson_ratio = 0.22" in saved
    (tmp_path / "saved.toml").write_text(saved, encoding="utf-8")
    printed = cli("run", "saved.toml", "--no-plots", "--no-remedies", "--units", "us")[1].splitlines()[0]
    assert printed.startswith(shown[0].upper()) and printed.endswith(shown[1].split(":")[1])
    page.reload()
    assert verdict(page) == shown
    press(page, "Reset")
    expect(key(page, "pane.height")).to_have_value("39.37")
    open_case(page, "saved.toml", saved)
    assert verdict(page) == shown and downloaded(page, "Save") == saved


def test_a_wrong_file_is_shown_as_text_and_can_be_mended(page, server):
    before = verdict(page)
    choose_file(page, "Open", "broken.toml", f"title = {MARKUP}")
    expect(page.locator("#notice")).to_contain_text(MARKUP)
    assert verdict(page) == before
    open_case(page, "odd.toml", f'"{MARKUP}" = 1\nmake_up = "6 grey"\n[pane]\ndiameter_mm = 500')
    expect(page.locator(".stray .error")).to_contain_text("Unknown key")
    expect(page.locator("#warnings")).to_contain_text(MARKUP)
    assert page.locator("img[src=x]").count() == 0
    page.locator(".stray button").click()
    press(page, "Edit it pane by pane")
    expect(key(page, "glass.1.name")).to_have_value("grey")


def test_an_uploaded_file_is_used(page, server):
    page.get_by_role("radio", name="File", exact=True).check()
    expect(key(page, "pane.file")).to_have_accessible_description(re.compile("missing"))
    drawing = (CASES.parent / "meshes" / "gable.dxf").read_text(encoding="utf-8")
    choose_file(page, "Upload: DXF drawing or mesh", "gable.dxf", drawing)
    expect(key(page, "pane.file")).to_have_value(re.compile("gable.dxf$"))
    assert agrees(page, server)["pane"]["file"].startswith("glassfem-uploads/")
    expect(page.locator("#notice")).to_contain_text(str(server.folder))


def test_the_report_is_of_the_case_in_the_form(page):
    key(page, "title").fill(MARKUP)
    key(page, "glass.1.treatment").select_option("toughened")
    press(page, "Add a blind")
    headline = verdict(page)[1]
    report = page.context.browser.new_page()
    report.set_content(downloaded(page, "Download report"))
    assert report.inner_text("h1") == MARKUP and headline.split(":")[1] in report.inner_text("#verdict")
    assert 'treatment = "toughened"' in report.text_content("pre") and report.locator("img").count() >= 4
    report.context.close()
