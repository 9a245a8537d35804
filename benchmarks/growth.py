"""How time and memory grow with ten times the rows, the bytes, and a list's items."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

from timing import median_ms, print_row, temporary_site
from workload import CELLS, Editing, as_xml, persons

FAMILY = '<cell var="person/family"><textfield/></cell>'


def with_rows(count: int) -> tuple[str, bytes]:
    return CELLS, as_xml(persons(count))


def with_megabytes(count: int) -> tuple[str, bytes]:
    rows = as_xml(persons(1000)).removeprefix(b"<r>").removesuffix(b"</r>")
    return FAMILY, b"<r>" + rows * round(count * 2**20 / len(rows)) + b"</r>"


def with_items(count: int) -> tuple[str, bytes]:
    items = "".join(f'<item value="role-{n}" label="Role number {n}"/>' for n in range(count))
    return f'{FAMILY}<cell var="person/role"><list>{items}</list></cell>', as_xml(persons(1))


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measured(make: Callable[[int], tuple[str, bytes]], size: int) -> tuple[float, float]:
    """The memory is the process's, with libxml2's, beyond what the smallest form needs."""
    with temporary_site() as site:
        Editing(site, *with_rows(1))()
        before = peak_megabytes()
        return median_ms(Editing(site, *make(size)), 5), peak_megabytes() - before


if __name__ == "__main__":
    print_row("What grows", "Small", "Ten times that", "Factor in time")
    for what, make, small in (("rows", with_rows, 500), ("MB", with_megabytes, 2), ("items", with_items, 5000)):
        with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
            figures = list(fresh.map(measured, [make] * 2, [small, small * 10]))
        cells = (f"{ms:,.1f} ms, {mb:.0f} MB" for ms, mb in figures)
        print_row(f"{small:,} {what}", *cells, figures[1][0] / figures[0][0])
