"""What a standalone application checks before anything else: who is asking, and under which name."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from ipaddress import IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from pyramid.httpexceptions import HTTPBadRequest, HTTPException, HTTPForbidden
from pyramid.registry import Registry
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import REGISTRY_KEY
from editorfw.app.settings import Settings
from editorfw.app.users import login_kind

HEALTH_PATH = "/_health"

LOOPBACK = ("127.0.0.0/8", "::1")


def gate_tween(handler: Callable[[Request], Response], registry: Registry) -> Callable[[Request], Response]:
    settings: Settings = registry[REGISTRY_KEY].settings
    public = urlsplit(settings.public_url)
    hosts = {host.lower() for host in (*settings.allowed_hosts, public.hostname) if host}

    def gate(request: Request) -> Response:
        environ = request.environ
        if environ.get("PATH_INFO") != HEALTH_PATH and (refusal := _refusal(request, hosts)):
            return refusal
        if public.netloc:
            prefix, path = public.path.rstrip("/"), environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
            # A proxy may pass the prefix on or take it off.
            environ["PATH_INFO"] = (path.removeprefix(prefix) if f"{path}/".startswith(f"{prefix}/") else path) or "/"
            environ.update({"SCRIPT_NAME": prefix, "HTTP_HOST": public.netloc, "wsgi.url_scheme": public.scheme})
        return handler(request)

    return gate


@lru_cache(maxsize=1024)
def is_among(address: str | None, networks: tuple[str, ...]) -> bool:
    with suppress(ValueError):
        parsed = ip_address(address or "")
        parsed = (parsed.ipv4_mapped if isinstance(parsed, IPv6Address) else None) or parsed
        return any(parsed in ip_network(network, strict=False) for network in networks)
    return False


@lru_cache(maxsize=1024)
def is_local(host: str) -> bool:
    return host.lower().rstrip(".") == "localhost" or is_among(host.strip("[]"), LOOPBACK)


def client_address(request: Request, settings: Settings) -> str:
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    is_proxied = forwarded and is_among(request.remote_addr, settings.trusted_proxies)
    return str(forwarded if is_proxied else request.remote_addr or "")


def _refusal(request: Request, hosts: set[str]) -> HTTPException | None:
    is_open, host = login_kind(request.editorfw) == "none", request.domain.lower()
    # A page elsewhere can point its own name at this machine, and so read what is served here.
    if (hosts or is_open or request.editorfw.is_on_loopback) and not is_local(host) and host not in hosts:
        return HTTPBadRequest("This server does not answer to that name. See the setting allowed_hosts.")
    is_forwarded = "HTTP_X_FORWARDED_FOR" in request.environ
    is_from_afar = (request.remote_addr and not is_local(request.remote_addr)) or is_forwarded
    if (is_open or request.editorfw.is_designing) and (is_from_afar or not is_local(host)):
        return HTTPForbidden("Only this machine is served without accounts or the setting public, and with --design.")
    return None
