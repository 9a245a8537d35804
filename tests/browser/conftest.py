from contextlib import ExitStack

import pytest


@pytest.fixture
def form_page(site, browser_page):
    """Serves the site and opens a page of it."""
    with ExitStack() as stack:

        def opened(path="/edit/e", *flags, **options):
            page = browser_page(stack.enter_context(site.served(*flags)), **options)
            page.goto(path)
            return page

        yield opened
