"""What the benchmarks share. They use the tests' helpers, so `make` puts tests/ on the path."""

import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from support import Site


@contextmanager
def temporary_site() -> Iterator[Site]:
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder))
        try:
            yield site
        finally:
            site.close()


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_ms(measure: Callable[[], float], runs: int = 7) -> float:
    """``measure`` returns seconds. Its first run warms up, and does not count."""
    return statistics.median([measure() for _ in range(runs + 1)][1:]) * 1000


def peak_mb(work: Callable[[], object]) -> float:
    """Of what Python allocates."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def print_row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:,.1f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)
