"""The frozen homes that earlier releases wrote."""

import tarfile
from pathlib import Path


def unpack(name, home):
    with tarfile.open(Path(__file__).with_name(f"{name}.tar.xz")) as packed:
        packed.extraction_filter = getattr(tarfile, "data_filter", None)  # From Python 3.11.4.
        packed.extractall(home)
