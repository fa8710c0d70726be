"""CSV that stands on its own: metadata above the table, and a count and checksum below it."""

import hashlib
import io
import re
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from formats.cf.attributes import axis_suffix, mandatory_metadata
from formats.comment_lines import comment
from formats.description import CSV_TITLE, describe
from formats.manifest import RunManifest
from formats.recording import Axis, Channel, Recording
from formats.samples import PIECE


def write_csv(path: Path, recording: Recording, run: RunManifest) -> tuple[Path, ...]:
    """One file for each time axis: `path`, then the same with _2, _3 before its ending."""
    paths = tuple(path.with_stem(path.stem + axis_suffix(i)) for i in range(len(recording.axes)))
    for index, (target, axis) in enumerate(zip(paths, recording.axes, strict=True)):
        checksum = hashlib.sha256()
        with target.open("wb") as file:
            for data in _contents(axis, run, index):
                checksum.update(data)
                file.write(data)
            file.write(comment("sha256", checksum.hexdigest()).encode())
    return paths


def _contents(axis: Axis, run: RunManifest, index: int) -> Iterator[bytes]:
    part = run.model_copy(update={"axes": (run.axes[index],)})
    entries = {"part": f"{index + 1} of {len(run.axes)}"}
    entries |= describe(part, mandatory_metadata(part))
    comments = "".join(comment(key, value) for key, value in entries.items())
    headings = ",".join(["time [s]", *map(_heading, axis.channels)])
    encoding = "utf-8" if comments.isascii() else "utf-8-sig"  # Excel needs the mark.
    yield f"{CSV_TITLE}\n{comments}{headings}\n".encode(encoding)
    yield from _rows(axis)
    yield comment("rows", str(len(axis))).encode()


def _heading(channel: Channel) -> str:
    heading = f"{channel.name} [{channel.units}]" if channel.units else channel.name
    return re.sub(r'[,;"#\s]', " ", heading)


def _rows(axis: Axis) -> Iterator[bytes]:
    """Each number in the fewest digits that give it back exactly; a missing one is left empty."""
    assert axis.seconds is not None, "an archived run has time"
    columns = [axis.seconds, *(channel.values for channel in axis.channels)]
    options = pyarrow.csv.WriteOptions(include_header=False)
    step = max(PIECE // len(columns), 256)
    for first in range(0, len(axis), step):
        arrays = [pa.array(column[first : first + step], from_pandas=True) for column in columns]
        text = io.BytesIO()
        pyarrow.csv.write_csv(pa.table(arrays, names=[""] * len(arrays)), text, options)
        yield text.getvalue()
