from contextlib import contextmanager

from playwright.sync_api import expect


def idle(page):
    expect(page.locator('[aria-busy="true"]')).to_have_count(0, timeout=15_000)


@contextmanager
def answer_held_back(page):
    """The next post reaches the server, and its answer arrives when the block ends."""
    held = []
    page.route("**/edit/**", lambda route: held.append(route), times=1)
    yield
    while not held:
        page.wait_for_timeout(10)
    held[0].continue_()
