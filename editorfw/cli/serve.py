"""``editorfw serve``."""

import logging
from pathlib import Path

import click

from editorfw.cli.starting import wsgi_application


@click.command()
@click.argument("folder", default=".", type=click.Path(path_type=Path))
@click.option("--port", default=8080, show_default=True, type=click.IntRange(0, 65535), help="0 picks a free one.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
def serve(folder: Path, port: int, host: str) -> None:
    """Serve the editors of an application FOLDER."""
    from waitress.server import create_server

    from editorfw.application import REGISTRY_KEY

    logging.basicConfig(format="%(levelname)s: %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    app = wsgi_application(folder)
    settings = app.registry[REGISTRY_KEY].settings
    try:
        server = create_server(
            app, host=host, port=port, max_request_body_size=settings.max_upload_size + settings.max_form_size + 2**20
        )
    except (OSError, ValueError) as error:
        raise click.ClickException(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
    address = f"[{host}]" if ":" in host else host
    click.echo(f"Serving {folder} at http://{address}:{getattr(server, 'effective_port', port)}/ (Ctrl+C stops)")
    server.run()
