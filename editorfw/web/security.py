"""The security policy of a standalone application: its own accounts, or a trusted proxy's header."""

import re
import time

from pyramid.authorization import ACLHelper
from pyramid.request import Request
from pyramid.security import Allowed

from editorfw.app.application import Application
from editorfw.app.permissions import principals
from editorfw.app.session import current_session
from editorfw.app.users import Account, account_named, is_valid_name, login_kind
from editorfw.web.gate import is_among
from editorfw.web.sessions import WebSession, web_session

LOGIN_SECONDS = 7 * 24 * 3600

_KEY = "editorfw.login"
_ACCOUNT = "editorfw.account"


class Policy:
    def identity(self, request: Request) -> Account | None:
        # A subrequest has the user of the request that made it.
        outer = web_session().request
        if _ACCOUNT not in outer.environ:
            kind = login_kind(outer.editorfw)
            outer.environ[_ACCOUNT] = (
                _proxied(outer) if kind == "proxy" else _logged_in(outer.editorfw, kind == "accounts")
            )
        account: Account | None = outer.environ[_ACCOUNT]
        return account

    def authenticated_userid(self, request: Request) -> str | None:
        account = self.identity(request)
        return account.name if account else None

    def permits(self, request: Request, context: object, permission: str) -> object:
        app = request.editorfw
        if not isinstance(current_session(), WebSession) or login_kind(app) == "none":
            return Allowed("Whoever works on this machine has the files anyway.")
        return ACLHelper().permits(context, principals(app, self.identity(request)), permission)

    def remember(self, request: Request, userid: str, **_: object) -> list[tuple[str, str]]:
        account = account_named(request.editorfw, userid)
        web_session().renew()
        web_session().data[_KEY] = [userid, account.stamp if account else "", time.time() + LOGIN_SECONDS]
        return []

    def forget(self, request: Request, **_: object) -> list[tuple[str, str]]:
        web_session().renew()
        web_session().data.clear()
        return []


def identify_as(request: Request, account: Account) -> None:
    """For one request that has proved its user in another way."""
    request.environ[_ACCOUNT] = account
    vars(web_session()).pop("user", None)


def _logged_in(app: Application, has_accounts: bool) -> Account | None:
    if not has_accounts or _KEY not in web_session().data:
        return None
    name, stamp, until = web_session().data[_KEY]
    account = account_named(app, name)
    return account if account and account.stamp == stamp and time.time() < until else None


def _proxied(request: Request) -> Account | None:
    settings = request.editorfw.settings
    if not is_among(request.remote_addr, settings.trusted_proxies):
        return None
    name, groups = (
        request.headers.get(header, "").encode("latin-1", "replace").decode(errors="replace").strip() if header else ""
        for header in (settings.user_header, settings.groups_header)
    )
    return Account(name, _groups(groups, settings.groups_separator)) if is_valid_name(name) else None


def _groups(header: str, separator: str) -> tuple[str, ...]:
    """A separator after a backslash is part of a name, as Shibboleth and LDAP write it."""
    between = re.escape(separator) if separator else "[,;]"
    names = (re.sub(rf"\\({between})", r"\1", name).strip() for name in re.split(rf"(?<!\\){between}", header))
    return tuple(filter(None, names))
