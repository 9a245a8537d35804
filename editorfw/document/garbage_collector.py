"""Pauses the garbage collector while a large structure is built, and runs it when one is given up."""

import gc
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Built = TypeVar("Built")

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3


class building_much:
    """The first to pause the collector resumes it, so that overlapping requests cannot keep it off."""

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_enabled:
            gc.enable()


def builds_much(function: Callable[Arguments, Built]) -> Callable[Arguments, Built]:
    @wraps(function)
    def building(*arguments: Arguments.args, **options: Arguments.kwargs) -> Built:
        with building_much():
            return function(*arguments, **options)

    return building


def release_memory() -> None:
    gc.collect()
    # glibc keeps what one thread has freed from the others, so each would hold a large record's worth.
    _call_glibc("malloc_trim", 0)


@cache
def return_large_blocks() -> None:
    """From now on, a freed copy of a large record goes back to the system, and does not stay with its thread."""
    _call_glibc("mallopt", _MMAP_THRESHOLD, 2**21)
    _call_glibc("mallopt", _TRIM_THRESHOLD, 2**20)


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            getattr(ctypes.CDLL(None), name)(*arguments)
