"""Settling a field's units and axes from what a person says: pixels are not metres a second."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from formats import units
from formats.facts import UNKNOWN, Condition, RunFacts
from formats.fields.field import Field
from formats.fields.plane import AXES, COMPONENTS, PIXEL, Plane
from formats.findings import Finding, RefusalError, error, note, warning
from formats.hints import Hints
from formats.recording import Recording
from formats.samples import Mapped

SCALING = {"pixel_size": "m", "pulse_interval": "s"}
"""The keys of `Hints` that turn pixels into velocity, and their units."""
SCALING_REMEDY = (
    "Pixels are not yet velocities. Give pixel_size (metres a pixel) and pulse_interval (seconds) "
    "under reading in campaign.yaml or in the run log, or as --pixel-size and --pulse-interval."
)

_PIXELS = re.compile(r"(?i)(px|pix|pixels?)(\s*/\s*(frame|dt|deltat))?")


def settled(recording: Recording, hints: Hints) -> Recording:
    field = recording.field
    if field is None:
        return recording
    findings: list[Finding] = []
    plane = field.plane
    length = _unit(plane.length_units, AXES, "m", hints, findings)
    velocity = _unit(plane.velocity_units, COMPONENTS, "m s-1", hints, findings)
    field = _with(field, length_units=length, velocity_units=velocity)
    field = _scaled(field, *_scaling(hints, recording.facts), findings)
    if hints.plane and field.plane.axes == ("x", "y") and hints.plane != "xy":
        field = _turned(field, hints.plane)
        message = f"The files' x, y and z are the tank's {', '.join(_turn(hints.plane))}."
        findings.append(note("plane-stated", f"{message} No sign is changed.", setting="plane"))
    return replace(recording, field=field, findings=(*recording.findings, *findings))


def unsettled(recording: Recording) -> list[str]:
    """What an ingest still needs: keys of `Hints`, and units as ``units.NAME``."""
    if recording.field is None:
        return []
    plane = recording.field.plane
    stated = {plane.axes[0]: plane.length_units, plane.components[0]: plane.velocity_units}
    keys = [f"units.{name}" for name, unit in stated.items() if unit is None]
    return keys + [str(each.setting) for each in recording.findings if each.code == "no-scale"]


def position_of(plane: Plane, facts: RunFacts) -> Condition | None:
    """A condition named after the plane's normal, such as ``x [mm]``; else what the files say."""
    stated = facts.conditions.get(plane.normal)
    if stated and not isinstance(stated.value, str):
        return Condition(value=stated.value, units=stated.units or plane.length_units)
    if plane.position is None:
        return None
    return Condition(value=plane.position, units=plane.length_units)


def _unit(
    own: str | None, names: Sequence[str], like: str, hints: Hints, findings: list[Finding]
) -> str | None:
    given = next((hints.units[name] for name in names if name in hints.units), None)
    written = given or own or (PIXEL if hints.pixel_size else None)
    cause = f"The files give no unit for {', '.join(names)}."
    try:
        if written:
            if _PIXELS.fullmatch(written):
                return PIXEL
            if (unit := units.udunits(written)) != UNKNOWN:
                units.convert(1.0, unit, like)
            return unit
    except units.UnitError as fault:
        if given:
            raise RefusalError(error("bad-units", str(fault), setting="units")) from None
        cause = str(fault)
    remedy = f"Pass --units {names[0]}=UNIT, or set it under reading in campaign.yaml."
    findings.append(warning("no-units", f"{cause} {remedy} It may be pixel.", setting="units"))
    return None


def _scaling(hints: Hints, facts: RunFacts) -> tuple[float | None, float | None]:
    """As a person states them, or else as Insight's header does."""

    def micro(key: str) -> float | None:
        return float(facts.meta.get(key, 0)) / 1e6 or None

    is_square = facts.meta.get("MicrometersPerPixelX") == facts.meta.get("MicrometersPerPixelY")
    size = hints.pixel_size or (micro("MicrometersPerPixelX") if is_square else None)
    return size, hints.pulse_interval or micro("MicrosecondsPerDeltaT")


def _scaled(
    field: Field, size: float | None, interval: float | None, findings: list[Finding]
) -> Field:
    """Velocity is displacement × pixel size / pulse interval (Longo eq. 1)."""
    plane = field.plane
    if size and plane.length_units == PIXEL:
        columns, rows = (tuple(size * at for at in each) for each in (plane.columns, plane.rows))
        position = plane.position and size * plane.position
        field = _with(field, columns=columns, rows=rows, position=position, length_units="m")
        findings.append(note("pixel-size", f"A pixel is taken as {size:g} m."))
    if size and interval and plane.velocity_units == PIXEL:
        scale = partial(np.multiply, size / interval, dtype=np.float64)
        velocities = tuple(Mapped(each, scale, np.dtype(np.float64)) for each in field.velocities)
        field = _with(replace(field, velocities=velocities), velocity_units="m s-1")
        field = _with(field, data_type="float64")
        message = f"With pulses {interval:g} s apart, a pixel is {size / interval:g} m/s."
        findings.append(note("pulse-interval", message))
    if not size and PIXEL in (plane.length_units, plane.velocity_units):
        message = "The files count in pixels. Pass --pixel-size METRES."
        findings.append(warning("no-scale", message, setting="pixel_size"))
    if not interval and plane.velocity_units == PIXEL:
        message = "The files hold displacements, not velocities. Pass --pulse-interval SECONDS."
        findings.append(warning("no-scale", message, setting="pulse_interval"))
    return field


def _turn(name: str) -> list[str]:
    return [*name, *(axis for axis in AXES if axis not in name)]


def _turned(field: Field, name: str) -> Field:
    along: dict[str, str] = dict(zip(AXES, COMPONENTS, strict=True))
    renamed = dict(zip(COMPONENTS, (along[axis] for axis in _turn(name)), strict=True))
    pairs = zip(field.plane.components, field.velocities, strict=True)
    velocities = dict(sorted(((renamed[old], each) for old, each in pairs), key=lambda p: p[0]))
    field = replace(field, velocities=tuple(velocities.values()))
    return _with(field, axes=tuple(name), components=tuple(velocities))


def _with(field: Field, **changes: object) -> Field:
    return replace(field, plane=field.plane.model_copy(update=changes))
