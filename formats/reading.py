"""Reading a file of any format: finding its reader, then doing what all formats share."""

import errno
import importlib
import pkgutil
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, lru_cache
from importlib.metadata import entry_points
from pathlib import Path

import formats.readers
from formats import limits
from formats.channels import with_names, with_units
from formats.fields import sequence
from formats.fields.frame import Frame
from formats.fields.settling import settled
from formats.fields.stack import frames_of, stacked
from formats.findings import Finding, RefusalError, error, note
from formats.hints import Hints
from formats.joining import joined
from formats.names import file_list
from formats.readers.reader import HEAD_BYTES, Reader
from formats.recording import Recording
from formats.run_time import with_settled_time, with_time
from formats.text.source import first_bytes

NO_HINTS = Hints()
_REMEMBERED_HEADS = 256
"""A deposit asks several times what each of its files is."""

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old Excel file, or one with a password. Save it as .xlsx or CSV",
    b"%PDF": "a PDF document. List it under attachments in campaign.yaml",
    b"\x89PNG": "a picture. List it under attachments in campaign.yaml",
    b"\xff\xd8\xff": "a picture. List it under attachments in campaign.yaml",
    b"PK\x03\x04": "a zip archive. Unpack it, and give the files inside",
}


@cache
def readers() -> tuple[Reader, ...]:
    """Every reader, in the order in which they are asked."""
    names = (module.name for module in pkgutil.iter_modules(formats.readers.__path__))
    modules = (importlib.import_module(f"formats.readers.{name}") for name in names)
    found = [module.READER for module in modules if hasattr(module, "READER")]
    found += [entry.load() for entry in entry_points(group="tankbook.readers")]
    return tuple(sorted(found, key=lambda reader: reader.general))


def reader_for(path: Path) -> Reader:
    """The reader that recognises the file by its content."""
    known = readers()  # A reader that cannot be loaded is no fault of the file's.
    with refusing(path):
        if path.exists() and not path.is_file():
            raise RefusalError(error("unreadable", "This is not a file. Name a data file."))
        limits.check_size(path.stat().st_size)
        head = first_bytes(path, HEAD_BYTES)
        if not head:
            raise RefusalError(error("no-measurements", "The file is empty: no measurements here."))
        return _recognising(head, known)


@lru_cache(maxsize=_REMEMBERED_HEADS)
def _recognising(head: bytes, known: tuple[Reader, ...]) -> Reader:
    for reader in known:
        if reader.recognises(head):
            return reader
    raise RefusalError(_foreign(head))


def _foreign(head: bytes) -> Finding:
    for mark, what in _FOREIGN.items():
        if head.startswith(mark):
            return error("unknown-format", f"This is {what}.")
    titles = "; ".join(reader.title for reader in readers())
    return error("unknown-format", f"This is not a format that Tankbook reads. It reads: {titles}.")


def read(path: Path, hints: Hints = NO_HINTS) -> Recording:
    """The file's channels, named, timed and with their units. Raises `RefusalError`."""
    recording = _timed(path, hints)
    with refusing(path):
        return _in_file(_settled(recording, hints), path.name)


def read_together(paths: Sequence[Path], hints: Hints = NO_HINTS) -> Recording:
    """One run from several files. Each keeps its own time axes, on one origin.

    Files of vector maps become one flow field, in the order of their numbers.
    """
    if len(paths) == 1:
        return read(paths[0], hints)
    parts, faults, fields = [], list[Finding](), list[Path]()
    frames = set(filter(is_frame, paths))
    series = Counter(map(sequence.template, frames))
    for path in paths:
        try:  # A file that is named as the frames are is one, however damaged it may be.
            is_named_so = path in frames or series[sequence.template(path)] > 1
            if is_named_so or (recording := _timed(path, hints)).field:
                fields.append(path)
            else:
                parts.append((path.name, recording))
        except RefusalError as refusal:
            faults += refusal.findings
    if faults:
        raise RefusalError(*faults)
    if fields:
        fields.sort(key=sequence.by_number)
        parts.insert(0, (file_list([path.name for path in fields]), _field(fields, hints)))
    recording = joined(parts) if len(parts) > 1 else parts[0][1]
    return _in_file(_settled(recording, hints), file_list([path.name for path in paths]))


def is_frame(path: Path) -> bool:
    """Whether this is a text file of vectors. A fault of the file shows when it is read."""
    with suppress(RefusalError):
        return reader_for(path).name == "piv"
    return False


def _settled(recording: Recording, hints: Hints) -> Recording:
    return settled(with_units(with_names(recording), hints.units), hints)


def _field(paths: Sequence[Path], hints: Hints) -> Recording:
    if len(paths) == 1:
        return _timed(paths[0], hints)
    recording = stacked((path.name, frame) for path in paths for frame in _frames(path, hints))
    return with_time(sequence.with_gaps(recording, paths, hints.rate), hints.rate)


def _frames(path: Path, hints: Hints) -> Iterator[Frame]:
    with refusing(path):
        reader = reader_for(path)
        if reader.name == "netcdf":
            yield from frames_of(reader.read(path, hints))
        else:
            yield from sequence.frames_in(path, hints)


@contextmanager
def refusing(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong in reading `path` into a refusal that names it."""
    try:
        yield
    except RefusalError as refusal:
        raise RefusalError(*(each.in_file(path.name) for each in refusal.findings)) from None
    except Exception as fault:  # Libraries raise every kind of exception on a damaged file.
        raise RefusalError(_explained(fault).in_file(path.name)) from fault


def _explained(fault: Exception) -> Finding:
    if isinstance(fault, FileNotFoundError | PermissionError) and fault.strerror:
        return error("unreadable", f"{fault.strerror}. Check the file's name and permissions.")
    if isinstance(fault, OSError) and fault.errno == errno.ENOSPC:
        return error("no-space", "The temporary folder is full. Make room, or set TMPDIR.")
    if isinstance(fault, MemoryError):
        return error("limit", "The file needs more memory than there is. It may be damaged.")
    cause = " ".join(str(fault).split())[:200] or type(fault).__name__
    return error(
        "damaged",
        f"The file is damaged, or is not what it seems ({cause}). Copy or export it again.",
    )


def _timed(path: Path, hints: Hints) -> Recording:
    reader = reader_for(path)
    with refusing(path):
        recording = _without_empty_axes(reader.read(path, hints))
        limits.check_channels(len(recording.channels))
        return _in_file(with_settled_time(recording, hints), path.name)


def _in_file(recording: Recording, name: str) -> Recording:
    return replace(recording, findings=tuple(each.in_file(name) for each in recording.findings))


def _without_empty_axes(recording: Recording) -> Recording:
    axes = tuple(axis for axis in recording.axes if axis.channels and len(axis))
    if not axes:
        message = "There are no measurements here: the file has no channel with samples."
        reasons = [each.message for each in recording.findings if each.severity == "warning"]
        raise RefusalError(error("no-measurements", " ".join([message, *reasons[:3]])))
    empty = [channel.original_name for axis, channel in recording if not len(axis)]
    if empty:
        message = f"Left out, since they have no samples: {', '.join(empty)}."
        recording = recording.noting(note("empty-channel", message))
    return replace(recording, axes=axes)
