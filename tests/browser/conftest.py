import shutil
from contextlib import ExitStack

import pytest
from support import ROOT


@pytest.fixture
def form_page(site, browser_page):
    """Serves the site and opens a page of it."""
    with ExitStack() as stack:

        def opened(path="/edit/e", *flags, **options):
            page = browser_page(stack.enter_context(site.served(*flags)), **options)
            page.goto(path)
            return page

        yield opened


@pytest.fixture
def examples(site):
    for name in ("classifications", "collections", "editors", "imports", "records", "servlets"):
        shutil.copytree(ROOT / name, site.folder / name)
    site.run("import", "theses", "records/mods")
    site.run("import", "datasets", "records/datacite")
    return site
