"""How an application knows its users."""

import re
from typing import Literal, NamedTuple, Protocol

from editorfw.app.application import Application
from editorfw.app.session import current_session, once_per_request

#: With "none", only this machine is served and all is allowed. With "public", nobody has a name.
Login = Literal["host", "proxy", "accounts", "public", "none"]

# Pyramid's own principals begin with "system.", and groups with "group:".
_NAME = re.compile(r"(?!system\.)[\w.@+-]{1,128}")


class Account(NamedTuple):
    name: str
    groups: tuple[str, ...] = ()
    #: Changes with the password, which ends the logins that were made with the old one.
    stamp: str = ""


class Accounts(Protocol):
    def exist(self) -> bool: ...

    def get(self, name: str) -> Account | None: ...


def is_valid_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name))


def accounts_of(app: Application) -> Accounts | None:
    """None without the feature that keeps them."""
    return app.service(make) if (make := app.hooks.attributes.get("accounts")) else None


def account_named(app: Application, name: str) -> Account | None:
    accounts = accounts_of(app)
    return accounts.get(name) if accounts else None


@once_per_request
def login_kind(app: Application) -> Login:
    if not app.is_standalone:
        return "host"
    if app.settings.user_header:
        return "proxy"
    if (accounts := accounts_of(app)) and accounts.exist():
        return "accounts"
    return "public" if app.settings.public else "none"


def is_anonymous(app: Application) -> bool:
    """Whether nobody answers for what this visitor stores."""
    session = current_session()
    return not session.is_unrestricted and login_kind(app) != "none" and session.user is None
