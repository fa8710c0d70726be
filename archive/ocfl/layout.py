"""Where an object lies in the storage root: OCFL extension 0003, with its defaults."""

import hashlib
import json
import re
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from archive.ocfl import root_format

EXTENSION = "0003-hash-and-id-n-tuple-storage-layout"
DESCRIPTION = "README.txt"
ROOT_DECLARATION = "0=ocfl_1.1"
OBJECT_DECLARATION = "0=ocfl_object_1.1"
DEPTH = 3
"""How many layout folders lie between the root and an object."""

_TUPLE = 3
_LONGEST_NAME = 100


def object_path(object_id: str) -> Path:
    digest = hashlib.sha256(object_id.encode()).hexdigest()
    name = re.sub(r"[^A-Za-z0-9_-]", lambda match: "%" + match[0].encode().hex("%"), object_id)
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}-{digest}"
    return Path(*(digest[i * _TUPLE : (i + 1) * _TUPLE] for i in range(DEPTH)), name)


def object_folders(root: Path) -> Iterator[Path]:
    pattern = "/".join(["[0-9a-f]" * _TUPLE] * DEPTH + ["*"])
    return (path for path in root.glob(pattern) if path.is_dir())


def declaration(name: str) -> bytes:
    return name.removeprefix("0=").encode() + b"\n"


def root_files() -> dict[str, bytes]:
    """What a new storage root holds."""
    layout = {"extension": EXTENSION, "description": "Hashed n-tuple trees; see README.txt."}
    config = {
        "extensionName": EXTENSION,
        "digestAlgorithm": "sha256",
        "tupleSize": _TUPLE,
        "numberOfTuples": DEPTH,
    }
    return {
        root_format.NAME: root_format.current(),
        DESCRIPTION: files("archive").joinpath("storage_root.txt").read_bytes(),
        "ocfl_layout.json": json.dumps(layout, indent=2).encode(),
        f"extensions/{EXTENSION}/config.json": json.dumps(config, indent=2).encode(),
        ROOT_DECLARATION: declaration(ROOT_DECLARATION),
    }
