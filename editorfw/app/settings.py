"""Settings from ``editorfw.ini``, then ``EDITORFW_*`` variables, then the program."""

import configparser
import logging
import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from ipaddress import ip_network
from pathlib import Path
from typing import Any

from editorfw.definition.diagnostics import did_you_mean
from editorfw.document.encoding import decode_plain_text

FILE = "editorfw.ini"
LANGUAGE = re.compile(r"[a-z]{2,3}(?:-[a-z0-9]{2,8}){0,2}")

_ADDRESS = r'[^\s@<>()\[\]\\,;:"]+@[\w.-]+'
_UNITS = {"": 1, "b": 1, "kb": 2**10, "mb": 2**20, "gb": 2**30, "tb": 2**40}
_ASSIGNMENT = re.compile(r"([\w.-]+)\s*([=:])\s*(.*)")
_WITH_PASSWORDS = ("databases", "datacite_url", "smtp_url")
_URI = re.compile(r"[A-Za-z][\w+.-]*:")

log = logging.getLogger("editorfw")


class SetupError(Exception):
    """An application that cannot start."""


def _flag(text: str) -> bool:
    """true or false"""
    return configparser.ConfigParser.BOOLEAN_STATES[text.lower()]


def _words(text: str) -> tuple[str, ...]:
    """words separated by spaces"""
    return tuple(text.replace(",", " ").split())


def _pairs(text: str) -> dict[str, str]:
    """pairs such as dc=http://purl.org/dc/elements/1.1/"""
    return dict(pair.split("=", 1) for pair in re.sub(r"\s*=\s*", "=", text).split())


def _language(text: str) -> str:
    """a language code such as de"""
    return _matching(LANGUAGE, text.lower().replace("_", "-"))[0]


def _positive(text: str) -> float:
    """a number above 0"""
    return float(_matching(re.compile(r"(?=.*[1-9])\d+(?:\.\d+)?"), text)[0])


def _count(text: str) -> int:
    """a whole number above 0"""
    return int(_matching(re.compile(r"[1-9]\d*"), text)[0])


def _size(text: str) -> int:
    """a size such as 20MB"""
    number, unit = _matching(re.compile(r"(\d+)\s*([kmgt]?b|)"), text.lower()).groups()
    return int(number) * _UNITS[unit]


def _secret(text: str) -> str:
    """at least 32 characters"""
    return _matching(re.compile(r".{32,}|"), text)[0]


def _url(text: str) -> str:
    """a URL such as https://example.org/forms"""
    return _matching(re.compile(r"https?://[^/?#\s]+[\w/.~-]*|", re.ASCII), text)[0]


def _smtp(text: str) -> str:
    """a URL such as smtp://user:password@mail.example.org:587, or outbox"""
    return _matching(re.compile(r"smtps?://(?:\S+@)?[\w.:\[\]-]+/?|outbox|"), text)[0]


def _login_url(text: str) -> str:
    """a URL such as https://ABC.DEF:password@api.test.datacite.org"""
    return _matching(re.compile(r"https?://[^\s:/?#@\[\]]+:[^\s/?#\[\]]+@[\w.:-]+[\w/.~-]*|", re.ASCII), text)[0]


def _sender(text: str) -> str:
    """an address such as Library <library@example.org>"""
    return _matching(re.compile(rf".*<\s*{_ADDRESS}\s*>|{_ADDRESS}|"), text)[0]


def _contact(text: str) -> str:
    """an address in ASCII such as library@example.org"""
    return _matching(re.compile(rf"(?=[!-~]+$){_ADDRESS}|"), text)[0]


def _token(text: str) -> str:
    """one word in ASCII"""
    return _matching(re.compile(r"[!-~]*"), text)[0]


def _header(text: str) -> str:
    """a header's name such as X-Remote-User (servers drop one with an underscore or a space)"""
    return _matching(re.compile(r"[A-Za-z0-9!#$%&'*+.^`|~-]*"), text)[0]


def _separator(text: str) -> str:
    """a sign such as |, or the word space"""
    return " " if text.lower() == "space" else _matching(re.compile(r"""[^\w\s"'\\]*"""), text)[0]


def _networks(text: str) -> tuple[str, ...]:
    """addresses such as 10.0.0.7 or 10.0.0.0/8"""
    return tuple(str(ip_network(word, strict=False)) for word in _words(text))


def _matching(pattern: re.Pattern[str], text: str) -> re.Match[str]:
    if not (found := pattern.fullmatch(text)):
        raise ValueError(text)
    return found


def _setting(default: str, parse: Callable[[str], Any] = str) -> Any:
    return field(default_factory=lambda: parse(default), metadata={"parse": parse})


@dataclass(frozen=True)
class Settings:
    title: str = _setting("editorfw")
    default_language: str = _setting("en", _language)
    namespaces: Mapping[str, str] = _setting("", _pairs)
    stylesheets: tuple[str, ...] = _setting("", _words)
    scripts: tuple[str, ...] = _setting("", _words)
    data: str = _setting("data")
    secret: str = _setting("", _secret)
    allowed_sources: tuple[str, ...] = _setting("webapp", _words)
    http_timeout: float = _setting("10", _positive)
    max_record_size: int = _setting("64MB", _size)
    max_form_size: int = _setting("64MB", _size)
    max_upload_size: int = _setting("4GB", _size)
    max_anonymous_storage: int = _setting("2GB", _size)
    max_package_size: int = _setting("100GB", _size)
    max_package_files: int = _setting("10000", _count)
    draft_days: float = _setting("30", _positive)
    database_url: str = _setting("")
    files_url: str = _setting("")
    databases: Mapping[str, str] = _setting("", _pairs)
    services: Mapping[str, str] = _setting("", _pairs)
    contact_email: str = _setting("", _contact)
    ror_client_id: str = _setting("", _token)
    datacite_url: str = _setting("", _login_url)
    smtp_url: str = _setting("", _smtp)
    mail_from: str = _setting("", _sender)
    public: bool = _setting("false", _flag)
    public_url: str = _setting("", _url)
    allowed_hosts: tuple[str, ...] = _setting("", _words)
    trusted_proxies: tuple[str, ...] = _setting("127.0.0.1 ::1", _networks)
    user_header: str = _setting("", _header)
    groups_header: str = _setting("", _header)
    groups_separator: str = _setting("", _separator)
    api_users: tuple[str, ...] = _setting("", _words)


def load_settings(folder: Path, given: Mapping[str, object]) -> Settings:
    """Raises SetupError."""
    parsers = {setting.name: setting.metadata["parse"] for setting in fields(Settings)}
    found = {name: (f'{FILE}: "{name}"', text) for name, text in _from_file(folder / FILE, parsers).items()}
    for name in parsers:
        if (variable := f"EDITORFW_{name.upper()}") in os.environ:
            found[name] = variable, os.environ[variable]
    found |= {name: (f'The setting "{name}"', _as_text(value)) for name, value in given.items()}
    values = {}
    for name, (where, text) in found.items():
        if name not in parsers:
            raise SetupError(f"{where} is not a setting of editorfw.{did_you_mean(name, parsers)}")
        try:
            values[name] = parsers[name](text.strip())
        except (ValueError, KeyError):
            shown = "shorter" if name == "secret" else "not" if name in _WITH_PASSWORDS else f'"{text}"'
            raise SetupError(f"{where} should be {parsers[name].__doc__}, but is {shown}.") from None
    return Settings(**values)


def _from_file(file: Path, parsers: Mapping[str, object]) -> dict[str, str]:
    if not file.is_file():
        return {}
    parser = configparser.ConfigParser(interpolation=None)
    needs_section = SetupError(f"{FILE} needs the line [editorfw] above its settings.")
    try:
        parser.read_file(_aligned(decode_plain_text(file.read_bytes()), parsers), FILE)
    except configparser.MissingSectionHeaderError:
        raise needs_section from None
    except (configparser.Error, OSError) as error:
        raise SetupError(f"{FILE} cannot be read: {error}") from None
    if not parser.has_section("editorfw"):
        if parser.sections() or parser.defaults():
            raise needs_section
        return {}
    own = dict(parser["editorfw"])
    parser[parser.default_section].clear()
    for section in parser.sections():
        if section != "editorfw" and (names := list(parser[section])):
            if lost := next((name for name in (*names, section.lower()) if name in parsers), None):
                raise SetupError(f'{FILE}: "{lost}" counts only as a line under [editorfw], not in [{section}].')
            log.warning("%s: the section [%s] is ignored. Settings stand under [editorfw].", FILE, section)
    return own


def _aligned(text: str, parsers: Mapping[str, object]) -> Iterator[str]:
    """The lines, indented only where they continue a value. configparser takes any indented line for that."""
    current, depth = "", 0
    for line in re.split(r"\r\n?|\n", text):
        content, indent = line.strip(), len(line) - len(line.lstrip())
        if not content or content[0] in "#;":
            yield content
        elif current and indent > depth and not _starts_anew(content, parsers, parsers.get(current) is _pairs):
            yield f" {content}"
        else:
            found = _ASSIGNMENT.match(content)
            current, depth = found[1].lower() if found else "", min(depth, indent) if current else indent
            yield content


def _starts_anew(line: str, parsers: Mapping[str, object], is_among_pairs: bool) -> bool:
    if not (found := _ASSIGNMENT.match(line)):
        return bool(re.fullmatch(r"\[[^\]]+\]", line)) and "::" not in line
    name, sign, value = found[1].lower(), found[2], found[3]
    if not is_among_pairs:
        return sign == "=" or name in parsers
    # "data = sqlite:///a.db" is one of the pairs, but "data = /srv/data" and "database_url = sqlite:///a.db" are not.
    return name in parsers and "_" in name if _URI.match(value) else name in parsers or "_" in name


def _as_text(value: object) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{key}={item}" for key, item in value.items())
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
