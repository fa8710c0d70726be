"""A flow field in other people's NetCDF, with the series that stand beside it."""

from dataclasses import replace
from pathlib import Path

from formats.containers.contents import Array, Contents
from formats.containers.layout import recording_of
from formats.fields.field import VALID_VECTORS
from formats.fields.netcdf import Maps
from formats.fields.stack import stacked
from formats.hints import Hints
from formats.recording import Recording


def field_recording(maps: Maps, contents: Contents, path: Path, hints: Hints) -> Recording:
    """The frames' count of valid vectors is timed as any channel on their dimension would be."""
    field = stacked((path.name, frame) for frame in maps.read())
    (counts,) = field.axes[0].channels
    contents.arrays = [array for array in contents.arrays if array.place != (VALID_VECTORS,)]
    if maps.frames is None:
        return field
    contents.add(Array((VALID_VECTORS,), counts.values, (maps.frames,)))
    series = recording_of(contents, path, hints)
    frames = next(a for a, channel in series if channel.original_name == VALID_VECTORS)
    beside = (each for each in frames.channels if each.original_name != VALID_VECTORS)
    others = (axis for axis in series.axes if axis is not frames)
    axes = (replace(frames, channels=(counts, *beside)), *others)
    findings = (*series.findings, *field.findings)
    return replace(field, axes=axes, facts=series.facts, findings=findings)
