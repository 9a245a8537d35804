"""Finds the modules that add to editorfw: its features, installed packages, and an application's ``servlets/``.

``editorfw --help`` waits for this module, so it imports little.
"""

import importlib.util
import os
import pkgutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

ENTRY_POINT_GROUP = "editorfw"
FEATURES = Path(__file__).with_name("features")

# What a command has loaded to find itself is not loaded a second time for its application.
_preloaded: dict[Path, ModuleType] = {}


@cache
def features() -> dict[str, Path]:
    """The folder of each feature, by its name."""
    names = sorted(os.listdir(FEATURES))
    return {name: FEATURES / name for name in names if os.path.isfile(f"{FEATURES}/{name}/__init__.py")}


def feature_modules(name: str) -> Iterator[ModuleType]:
    """The module of that name of each feature that has one."""
    for feature, folder in features().items():
        if os.path.isfile(f"{folder}/{name}.py") or os.path.isfile(f"{folder}/{name}/__init__.py"):
            yield import_module(f"editorfw.features.{feature}.{name}")


def installed() -> list[ModuleType]:
    """What the entry points of the group ``editorfw`` name."""
    if not any(map(_has_entry_point, sys.path)):
        return []
    from importlib.metadata import entry_points

    points = sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name)
    return [import_module(point.module) for point in points]


def servlets(folder: Path, *, keep: bool = False) -> ModuleType | None:
    """An application's ``servlets/`` as a package. With ``keep``, the next call gets the same one."""
    folder = folder.resolve() / "servlets"
    if not folder.is_dir():
        return None
    package = _preloaded.pop(folder, None) or _load(folder)
    if keep:
        _preloaded[folder] = package
    return package


def modules_in(package: ModuleType) -> list[ModuleType]:
    """The module, and all below it if it is a package."""
    below = pkgutil.walk_packages(getattr(package, "__path__", []), f"{package.__name__}.")
    return [package, *(import_module(found.name) for found in below)]


def _has_entry_point(folder: str) -> bool:
    """A glance, which takes a tenth of the time of importlib.metadata."""
    with suppress(OSError):
        for name in os.listdir(folder or "."):
            if name.endswith(("dist-info", "egg-info")):
                with suppress(OSError), open(os.path.join(folder, name, "entry_points.txt"), "rb") as file:
                    if f"[{ENTRY_POINT_GROUP}]".encode() in file.read():
                        return True
    return False


def _load(folder: Path) -> ModuleType:
    # A name of its own lets two applications share a process.
    name, init = f"editorfw_servlets_{os.urandom(4).hex()}", folder / "__init__.py"
    spec = ModuleSpec(name, None, origin=str(init), is_package=True)
    if init.is_file():
        spec = importlib.util.spec_from_file_location(name, init) or spec
    spec.submodule_search_locations, spec.has_location = [str(folder)], True
    package = sys.modules[name] = importlib.util.module_from_spec(spec)
    with _without_bytecode():
        if init.is_file() and spec.loader:
            spec.loader.exec_module(package)
        modules_in(package)
    return package


@contextmanager
def _without_bytecode() -> Iterator[None]:
    """All that editorfw writes lies under data/."""
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before
