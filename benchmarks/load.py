"""Four clients open a form of 50 fields and save it in the record store, as fast as the server answers."""

import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection
from itertools import count
from urllib.parse import urlencode, urlsplit

from stored import ENDS, put
from support import successful
from timing import print_row, temporary_site
from workload import CELLS, as_xml, persons

CLIENTS, SECONDS = 4, 15


def client(url: str, body: str, seconds: float, number: int) -> list[float]:
    """Each has a record of its own. It parses no HTML, since it shares the processors with the server."""
    connection, times, end = HTTPConnection(urlsplit(url).netloc), [], time.monotonic() + seconds
    headers = {"Content-Type": "application/x-www-form-urlencoded"}

    def ask(method: str, status: int, content: str | None = None) -> str:
        start = time.perf_counter()
        connection.request(method, f"/edit/e?id={number}", content, headers)
        answer = connection.getresponse()
        text = answer.read().decode()
        times.append(time.perf_counter() - start)
        if answer.status != status:
            raise RuntimeError(f"{method} answered {answer.status}")
        headers.setdefault("Cookie", answer.getheader("Set-Cookie", "").partition(";")[0])
        return text

    for n in count():
        if time.monotonic() > end:
            break
        token = re.search(r'name="_form" value="([^"]+)"', ask("GET", 200))[1]
        ask("POST", 303, f"{body}&{urlencode({'_form': token, '/r/person/family': f'Name {n}'})}")
    return times


def measured(workers: int) -> tuple[float, ...]:
    with temporary_site() as site:
        site.editor(CELLS, ENDS)
        for number in range(CLIENTS):
            put(site, str(number), as_xml(persons(10)))
        fields = successful(site.open("/edit/e?id=0").tree.forms[0])
        body = urlencode([pair for pair in fields if pair[0] not in ("_form", "/r/person/family")])
        with site.served("--workers", str(workers)) as url, ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(partial(client, url, body, 2), range(CLIENTS)))
            times = [t for own in pool.map(partial(client, url, body, SECONDS), range(CLIENTS)) for t in own]
    return len(times) / SECONDS, statistics.median(times) * 1000, statistics.quantiles(times, n=100)[-1] * 1000


if __name__ == "__main__":
    print_row("Workers", "Requests a second", "Median (ms)", "99th percentile (ms)")
    for workers in (1, 2):
        print_row(workers, *measured(workers))
