"""Real servers on this machine, started for the tests and the benchmarks."""

import logging
import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

POSTGRESQL_MISSING = "this needs PostgreSQL: Debian's package postgresql, or initdb on PATH"


def postgresql_programs():
    """The folder of the server's programs, or None. Debian keeps them off PATH."""
    if initdb := shutil.which("initdb"):
        return Path(initdb).resolve().parent
    return max((path.parent for path in Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None)


@contextmanager
def postgresql():
    """Gives a function that makes an empty database and returns its URL."""
    import psycopg

    if (programs := postgresql_programs()) is None:
        raise SystemExit(POSTGRESQL_MISSING)
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None

    def run(program, *arguments):
        command = [programs / program, "--pgdata=data", *arguments]
        subprocess.run(command, cwd=folder, user=user, stdout=subprocess.DEVNULL, check=True)

    def new_database():
        name = f"test_{secrets.token_hex(4)}"
        with psycopg.connect(host=folder, port=5432, user="postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"postgresql://postgres@/{name}?host={folder}&port=5432"

    # Not under pytest's folder, which another user cannot enter. The server asks for no password,
    # so it listens only on a socket in this private folder.
    with tempfile.TemporaryDirectory(prefix="editorfw-pg-") as folder:
        if user:
            shutil.chown(folder, user)
        run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "start", "--log=log", "-o", f"-h '' -p 5432 -k '{folder}'")
        try:
            yield new_database
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@contextmanager
def s3():
    """Gives a function that makes an empty bucket and returns its URL."""
    import boto3
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    variables = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{server.get_host_and_port()[1]}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
    }

    def new_bucket():
        boto3.client("s3").create_bucket(Bucket=(name := f"test-{secrets.token_hex(4)}"))
        return f"s3://{name}/files"

    try:
        with patch.dict(os.environ, variables):
            yield new_bucket
    finally:
        server.stop()
