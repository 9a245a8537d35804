from concurrent.futures import ThreadPoolExecutor

import pytest

COUNTING = """
import time
from itertools import count
from pyramid.response import Response
from editorfw import Rejected, target

calls = count(1)

@target("Count")
def counting(submission):
    time.sleep(0.1)
    if (call := next(calls)) == 1 and submission.xml.findtext("a") == "flaky":
        raise Rejected("Not now")
    return Response(json=[call, submission.id])
"""


@pytest.fixture
def page(site, any_database):
    site.write("servlets/counting.py", COUNTING)
    site.editor('<cell var="a"><textfield/></cell>', '<target type="Count"/>')
    return site.open()


def test_a_handler_runs_once_for_a_submission_and_again_for_a_change(page):
    with ThreadPoolExecutor(3) as pool:
        first, *repeated = pool.map(lambda _: page.save({"/r/a": "x"}).response.json, range(3))
    assert repeated == [first, first]
    assert page.save({"/r/a": "y"}).response.json == [2, first[1]]


def test_a_failure_does_not_count(page):
    assert [page.save({"/r/a": "flaky"}).status for _ in range(2)] == [422, 200]
