"""How long a change on the page takes to reach the picture, against the same solve in Python.

Each change is a new outdoor temperature, confirmed with Enter. The page's time runs from that event to the
first frame that Chromium has drawn with the new contours. The two are timed in turn, on the same cases.
It needs Playwright and a Chromium on the PATH.
"""

import shutil
import statistics
import threading
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import glassfem
from glassfem.web.server import PageServer

ROOT = Path(__file__).parents[1]
CASES = ("glassfem/web/starting-window", "cases/shaded-facade", "cases/notched-door", "cases/door")
CHANGES = 11
# Remedies and risks follow each result in another process. They would slow the solve that is timed here.
WITHOUT_TRIALS = """{
    const fetchNow = window.fetch;
    window.fetch = (url, options) => url.endsWith("trials") ? new Promise(() => {}) : fetchNow(url, options);
}"""
CHANGE = """async (value) => {
    const input = document.getElementById("key:climate.outdoor");
    const before = document.getElementById("contours");
    const start = performance.now();
    input.value = value;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
    await new Promise((done) => {
        const look = () => document.getElementById("contours") !== before && done();
        new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
    });
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - start) / 1000;
}"""


def wait_until_idle(page: Page) -> None:
    """Wait for the verdict on the case in the form."""
    page.wait_for_selector("#verdict:is([data-state=pass], [data-state=fail])")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestIdleCallback(done)))")


def times(page: Page, path: Path) -> tuple[float, float]:
    """The median seconds of a warm solve, and of a change on the page."""
    case, pairs = glassfem.load_case(path), []
    for number in range(CHANGES + 1):
        outdoor = -1.5 - number / 2
        changed = case.changed({"climate.outdoor_c": outdoor})
        wait_until_idle(page)
        start = time.perf_counter()
        glassfem.solve(changed)
        pairs.append((time.perf_counter() - start, page.evaluate(CHANGE, outdoor)))
    solves, changes = zip(*pairs[1:], strict=True)
    return statistics.median(solves), statistics.median(changes)


def main() -> None:
    server = PageServer(None, 0)
    serving = threading.Thread(target=server.run)
    serving.start()
    try:
        with sync_playwright() as driver:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(300_000)
            page.add_init_script(WITHOUT_TRIALS)
            page.goto(server.url)
            wait_until_idle(page)
            print(f"{'Case':18}{'Warm solve':>12}{'To picture':>12}{'Ratio':>7}")
            for path in (ROOT / f"{name}.toml" for name in CASES):
                with page.expect_file_chooser() as chooser:
                    page.click("#open")
                chooser.value.set_files(path)
                page.wait_for_selector(f"#file-name:text-is('{path.name}')")
                solve, change = times(page, path)
                print(f"{path.stem:18}{solve * 1e3:9.0f} ms{change * 1e3:9.0f} ms{change / solve:7.2f}")
    finally:
        server.stop()
        serving.join()


if __name__ == "__main__":
    main()
