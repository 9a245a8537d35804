"""Validates a form with its application's validators and schema."""

from collections.abc import Callable
from typing import Any

from editorfw.application import current_application
from editorfw.form.applying import Result
from editorfw.form.rules import Rules
from editorfw.form.validating import validate
from editorfw.form.viewing import hide_untouched_problems
from editorfw.session import current_session
from editorfw.web.visits import Visit


def check(visit: Visit, *, with_schema: bool = True) -> Result | None:
    visit.is_validated = True
    schema = current_application().schema(visit.form) if with_schema else None
    return validate(visit.state, visit.blanks, current_rules(), schema)


def current_rules() -> Rules:
    application = current_application()
    validators = application.hooks.validators
    return Rules(_Tolerant(validators) if application.is_designing else validators, current_session().language)


def check_touched(visit: Visit) -> None:
    check(visit, with_schema=False)
    hide_untouched_problems(visit.state)


class _Tolerant(dict[str, Callable[..., Any]]):
    """Has a validator that accepts all under any name that nothing registers."""

    def __contains__(self, name: object) -> bool:
        return True

    def __missing__(self, name: str) -> Callable[..., Any]:
        return lambda *values: True
