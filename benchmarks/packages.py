"""Packing a record with 1 GB of files, and taking it in again, beside only reading and hashing them."""

import hashlib
import os
import shutil
import sys
import time
from functools import partial

from packing import kept_file, put
from timing import peak_mb, print_row, seconds_of, temporary_site

from editorfw.features.fixity.service import Checker
from editorfw.features.packages.exporter import Export, write
from editorfw.features.packages.importer import Wishes, import_package
from editorfw.features.store.collection.registry import collection_named

FILES = 16


def main(megabytes=1024):
    with temporary_site() as site, site.application.acting():
        app, block, out = site.application, os.urandom(megabytes * 2**20 // FILES), site.folder / "out"

        class Scans:
            def items(self):
                return ((f"{n}.bin", bytes([n]) + block) for n in range(FILES))

        head = put(site, files=Scans())

        def hashing(algorithm):
            for file in site.records.content(head).files.values():
                with kept_file(site, file.sha256).open("rb") as content:
                    hashlib.file_digest(content, algorithm)

        def packing(kind, name):
            write(getattr(Export(app, "c", "one"), kind)(), out / name, has_top_folder=kind == "bag")

        def copying():
            for name, file in site.records.content(head).files.items():
                shutil.copyfile(kept_file(site, file.sha256), out / name)

        def row(label, work, *, keeps=False):
            if not keeps:
                shutil.rmtree(out, ignore_errors=True)
                out.mkdir()
            seconds, start = [], time.process_time()
            memory = peak_mb(lambda: seconds.append(seconds_of(work)))
            print_row(label, f"{seconds[0]:.2f}", f"{time.process_time() - start:.2f}", memory)

        print_row(f"{megabytes:,} MB", "Seconds", "CPU seconds", "Peak MB")
        for algorithm in ("sha256", "sha512"):
            row(f"Only hashing with {algorithm}", partial(hashing, algorithm))
        row("Only copying", copying)
        for kind, name in (("sip", "sip.zip"), ("sip", "sip"), ("bag", "bag.zip"), ("bag", "bag")):
            row(f"Export as {name}", partial(packing, kind, name))
        other = collection_named(app, "d")
        row("Import of the bag", lambda: import_package(app, other, out / "bag", "bag", Wishes()), keeps=True)
        row("Fixity", lambda: Checker(app).check(head))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
