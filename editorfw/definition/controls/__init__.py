"""The kinds of control. Each is one module here and one template; subclassing Control registers it."""

import importlib
import pkgutil

from editorfw.definition.controls.base import CONTROLS, Control, Problem, Value, control_of

__all__ = ["CONTROLS", "Control", "Problem", "Value", "control_of"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
