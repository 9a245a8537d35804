"""``editorfw serve``."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command, wsgi_application

if TYPE_CHECKING:
    import socket

    from pyramid.router import Router

    from editorfw.app.application import Application

#: More than slow look-ups can occupy.
THREADS = 8


@command
@click.argument("folder", default=".", type=click.Path(path_type=Path))
@click.option("--port", default=8080, show_default=True, type=click.IntRange(0, 65535), help="0 picks a free one.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--workers", default=1, show_default=True, type=click.IntRange(1), help="How many processes.")
@click.option("--public", is_flag=True, help="Serve beyond this machine although there are no accounts.")
@click.option("--design", is_flag=True, help="Follow changes to definitions, and show the XML beside the form.")
def serve(folder: Path, port: int, host: str, workers: int, public: bool, design: bool) -> None:
    """Serve the editors of an application FOLDER."""
    from editorfw.cli.template_cache import compile_templates_meanwhile

    if workers == 1:
        compile_templates_meanwhile(folder)
    settings: dict[str, object] = {"public": True} if public else {}
    from editorfw.app.users import accounts_of

    app, application = started(folder, settings, host)
    if design:
        if (
            not application.is_on_loopback
            or workers > 1
            or application.settings.public
            or application.settings.public_url
        ):
            raise click.ClickException("--design shows definitions, so it runs on loopback only, with one worker.")
        application.start_designing()
    is_guarded = application.settings.user_header or ((accounts := accounts_of(application)) and accounts.exist())
    is_private = application.is_on_loopback and not application.settings.public_url
    if not (is_guarded or is_private or application.settings.public):
        raise click.ClickException(
            "There are no accounts, so whoever reaches this server could change every record. "
            "Add one with `editorfw user add NAME`, or say --public."
        )
    if workers > 1 and sys.platform == "win32":
        raise click.ClickException("Several workers need Linux, macOS or another Unix.")
    listener = listen(host, port)
    click.echo(f"Serving {folder} at {address_of(listener, host)} (Ctrl+C stops)")
    if workers == 1:
        run(app, application, listener)
    else:
        from editorfw.cli.workers import Workers

        application.storage.database.engine.dispose()
        Workers(lambda: started(folder, settings, host)[0], listener, workers, THREADS).run()


def started(folder: Path, settings: dict[str, object], host: str) -> tuple["Router", "Application"]:
    """With its storage open, so that a fault in that shows now."""
    import logging

    logging.basicConfig(format="%(levelname)s: %(message)s")
    app = wsgi_application(folder, **settings)
    from editorfw.app.application import REGISTRY_KEY
    from editorfw.app.settings import SetupError
    from editorfw.web.gate import is_local

    application = app.registry[REGISTRY_KEY]
    application.is_on_loopback = is_local(host)
    try:
        application.storage  # noqa: B018
    except SetupError as error:
        raise click.ClickException(str(error)) from None
    return app, application


def listen(host: str, port: int) -> "socket.socket":
    import socket

    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        raise click.ClickException(f"Cannot listen on {host}:{port}: {error.strerror}. Try another --port.") from None


def address_of(listener: "socket.socket", host: str) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"


def run(app: "Router", application: "Application", listener: "socket.socket") -> None:
    import logging

    from waitress.server import create_server

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # Up to twice the limit, the user still gets the form back with a message.
    largest = 2 * (application.settings.max_upload_size + application.settings.max_form_size) + 2**24
    options = {
        "threads": THREADS,
        "max_request_body_size": largest,
        "recv_bytes": 2**18,
        # More goes through a temporary file, and a full disk then ends the connection.
        "inbuf_overflow": 2**23,
        "outbuf_overflow": 2**25,
        "clear_untrusted_proxy_headers": False,
    }
    create_server(app, sockets=[listener], **options).run()  # type: ignore[arg-type]
