"""What ``import tankbook`` offers."""

import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import xarray as xr

import archive.archive
import formats.reading
from archive.home import Home
from archive.references import Reference
from archive.releases.contents import Contents
from archive.stored import StoredRun
from formats.cf.attributes import axis_suffix
from formats.fields.field import FLAGS, Field
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.recording import Recording
from formats.validation import validate
from reporting import catalogue
from reporting.engine import evaluate
from reporting.resolving import resolve

__all__ = ["Archive", "RefusalError", "analyze", "open_archive", "read"]

PathLike = str | os.PathLike[str]


def read(path: PathLike, **reading: Any) -> xr.Dataset:
    """Read an instrument's file, of any format that Tankbook knows.

    The keywords are those under ``reading`` in ``campaign.yaml``, such as ``rate=200`` or
    ``units={"Fx": "N"}``. Each channel is a variable with ``units``, over ``time`` in seconds as
    the file counts them; further clocks are ``time_2`` and so on, and a file with no time has the
    dimension ``sample``. The attribute ``findings`` lists every assumption that was made.
    """
    return _dataset(formats.reading.read(Path(path), validate(Hints, reading)))


class Archive:
    """A view of an archive, for reading. Get one from :func:`open_archive`."""

    def __init__(self, home: PathLike | None = None) -> None:
        found = Home.default() if home is None else Home(Path(home).expanduser().resolve())
        self._archive = archive.archive.Archive(found)

    def campaigns(self) -> list[str]:
        """The ids of its campaigns."""
        return self._archive.campaign_ids()

    def runs(self, campaign: str) -> list[str]:
        """The references of a campaign's runs, such as ``flume/2111``.

        Those of ``flume@1`` or ``flume@v2`` name their versions, as ``flume/2111@v1``.
        """
        reference = Reference.parse(campaign)
        if reference.run:
            message = f"This is a run. Name its campaign, {reference.campaign}."
            raise RefusalError(error("wrong-target", message, file=campaign))
        runs = Contents.of(self._archive, reference).runs
        is_fixed = reference.release or reference.version
        return [str(run.reference) if is_fixed else run.reference.name for run in runs]

    def read(self, reference: str) -> xr.Dataset:
        """A whole run, laid out as :func:`read` does, with its metadata as attributes."""
        run = self._archive.get(Reference.parse(reference))
        if not isinstance(run, StoredRun):
            message = f"This is a campaign. Name one of its runs, as {run.id}/RUN."
            raise RefusalError(error("wrong-target", message, file=reference))
        return _dataset(run.recording).assign_attrs(reference=str(run.reference))

    def analyze(self, name: str, /, *targets: PathLike, **parameters: Any) -> dict[str, Any]:
        """As :func:`analyze`, with references resolved in this archive."""
        hints = {key: parameters.pop(key) for key in Hints.model_fields if key in parameters}
        names = [target if isinstance(target, str) else Path(target) for target in targets]
        resolved = resolve(catalogue.find(name), names, self._archive, validate(Hints, hints))
        if len(resolved) != 1:
            message = f"That makes {len(resolved)} results of {name}. Ask for one at a time."
            raise RefusalError(error("wrong-target", message))
        return evaluate(name, resolved[0], parameters).record.model_dump(mode="json")


def open_archive(home: PathLike | None = None) -> Archive:
    """The archive in the folder `home`; by default, the one that the command uses."""
    opened = Archive(home)
    if not (root := opened._archive.home.archive).is_dir():
        message = "There is no archive here. Name the folder that holds archive/."
        raise RefusalError(error("no-archive", message, file=str(root.parent)))
    return opened


def analyze(name: str, /, *targets: PathLike, **parameters: Any) -> dict[str, Any]:
    """Run an analysis on files or references, and return what ``tankbook analyze --json`` prints.

    The keywords are the command's flags, such as ``channel="Fy", window=(10, 20)``.
    """
    return Archive().analyze(name, *targets, **parameters)


def _dataset(recording: Recording) -> xr.Dataset:
    variables = {}
    for index, axis in enumerate(recording.axes):
        dimension = ("sample" if axis.seconds is None else "time") + axis_suffix(index)
        if axis.seconds is not None:
            variables[dimension] = xr.Variable(dimension, axis.seconds[:], {"units": "s"})
        for channel in axis.channels:
            keys = ("units", "original_name", "long_name", "standard_name")
            about = {key: value for key in keys if (value := getattr(channel, key))}
            variables[channel.name] = xr.Variable(dimension, channel.values[:], about)
    if recording.field:
        variables |= _maps(recording.field, variables[recording.channels[0].name].dims[0])
    facts = recording.facts
    for name, condition in facts.conditions.items():
        about = {"units": condition.units} if condition.units else {}
        variables.setdefault(f"condition_{name}", xr.Variable((), condition.value, about))
    stated = facts.model_dump(exclude={"conditions", "meta"}, exclude_none=True)
    meta = {f"meta.{key}": value for key, value in facts.meta.items()}
    findings = "\n".join(map(str, recording.findings))
    return xr.Dataset(variables, attrs=stated | meta | {"findings": findings})


def _maps(field: Field, frames: Hashable) -> dict[str, xr.Variable]:
    """A vector that is not valid is NaN, and its flag says why."""
    plane, every = field.plane, range(field.frames)
    dimensions = (frames, *reversed(plane.axes))
    length, velocity = (
        {"units": u} if u else {} for u in (plane.length_units, plane.velocity_units)
    )
    grid = zip(plane.axes, (plane.columns, plane.rows), strict=True)
    vectors = zip(plane.components, field.valid(every), strict=True)
    return {
        **{axis: xr.Variable(axis, list(along), length) for axis, along in grid},
        **{name: xr.Variable(dimensions, maps, velocity) for name, maps in vectors},
        FLAGS: xr.Variable(dimensions, field.maps(field.flags, every)),
    }
