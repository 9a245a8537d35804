"""How long people wait: for help, for a server's first form, and for a new row in Chromium."""

import shutil
import time
import urllib.request
from functools import partial

from playwright.sync_api import sync_playwright
from support import Site
from timing import median_ms, print_row, seconds_of, temporary_site
from workload import CELLS, as_xml, persons

ADD_ROW = """async () => {
  const rows = () => document.querySelectorAll(".ef-row").length;
  const frame = () => new Promise(requestAnimationFrame);
  const [before, start] = [rows(), performance.now()];
  document.querySelector(".ef-add").click();
  while (rows() === before) await frame();
  // The frame that shows the row has been painted once the next task runs.
  await new Promise((resolve) => setTimeout(resolve));
  return (performance.now() - start) / 1000;
}"""


def first_form(site: Site, *, is_first_start: bool) -> float:
    if is_first_start:
        shutil.rmtree(site.folder / "data", ignore_errors=True)
    start = time.perf_counter()
    with site.served() as url, urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}edit/e"):
        return time.perf_counter() - start


def new_row(site: Site) -> float:
    with site.served() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page()
        page.goto(f"{url}edit/e")
        return median_ms(lambda: page.wait_for_timeout(500) or page.evaluate(ADD_ROW), 11)


if __name__ == "__main__":
    with temporary_site() as site:
        site.editor(CELLS, record=as_xml(persons(10)))
        print_row("Waiting for", "ms")
        print_row("`editorfw --help`", median_ms(partial(seconds_of, partial(site.run, "--help"))))
        print_row("`editorfw serve` and its first form", median_ms(partial(first_form, site, is_first_start=False)))
        print_row("The same without a `data/` yet", median_ms(partial(first_form, site, is_first_start=True)))
        site.editor(CELLS, record=as_xml(persons(200)))
        print_row("A new row among 1,000 controls, from the click to the painted frame", new_row(site))
