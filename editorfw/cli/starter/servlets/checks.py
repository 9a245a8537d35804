"""Every module in servlets/ is scanned for @validator, @target and @resolver functions."""

from editorfw import validator


@validator("year")
def is_year(value: str) -> bool:
    return len(value) == 4 and value.isdigit()
