"""Issuing, checking and revoking bearer tokens. They are random, so a plain hash protects them."""

import hashlib
import hmac
import re
import secrets
import time
from typing import Any, NamedTuple

from editorfw.app.application import Application
from editorfw.app.users import Account, account_named
from editorfw.definition.uris import NotFound
from editorfw.features.api.tables import tokens

_ID = re.compile(r"[0-9a-f]{12}")
_TOKEN = re.compile(rf"efw_({_ID.pattern})_[\w-]{{43}}", re.ASCII)


class Token(NamedTuple):
    id: str
    user: str
    label: str
    created: float


def issue(app: Application, name: str, label: str = "") -> str:
    """Raises NotFound."""
    if (account := account_named(app, name)) is None:
        raise NotFound(f'There is no user "{name}". `editorfw user add NAME` adds one.')
    token_id = secrets.token_hex(6)
    token = f"efw_{token_id}_{secrets.token_urlsafe(32)}"
    values = {"id": token_id, "sha256": _hashed(token), "user_name": name, "stamp": account.stamp}
    app.storage.database.change(tokens.insert().values(**values, label=" ".join(label.split()), created=time.time()))
    return token


def holder_of(app: Application, token: str) -> Account | None:
    found = _TOKEN.fullmatch(token)
    row = app.storage.database.row(tokens.select().where(tokens.c.id == found[1])) if found else None
    return _holder(app, row) if row and hmac.compare_digest(row.sha256, _hashed(token)) else None


def valid_tokens(app: Application) -> list[Token]:
    rows = app.storage.database.rows(tokens.select().order_by(tokens.c.user_name, tokens.c.created))
    return [Token(row.id, row.user_name, row.label, row.created) for row in rows if _holder(app, row)]


def revoke(app: Application, id_or_token: str) -> None:
    """Raises NotFound."""
    token_id = found[1] if (found := _TOKEN.fullmatch(id_or_token)) else id_or_token
    if not _ID.fullmatch(token_id) or not app.storage.database.change(tokens.delete().where(tokens.c.id == token_id)):
        raise NotFound("There is no such token. `editorfw user tokens` lists their ids.")


def _holder(app: Application, row: Any) -> Account | None:
    account = account_named(app, row.user_name)
    return account if account and account.stamp == row.stamp else None


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
