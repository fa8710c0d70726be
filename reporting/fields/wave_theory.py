"""A phase average against linear wave theory, as theory − experiment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from formats.fields.derived import Map
from formats.fields.settling import position_of
from reporting.fields.phasing import Phasing
from reporting.fields.subject import Subject
from reporting.fields.tables import plane_mean
from reporting.outcome import Cell, Column, Figure, Table
from reporting.plots.fields import Panel, contours
from tankstats.fields.frames import ratio
from tankstats.fields.phase import Harmonics
from tankstats.fourier import wrapped
from tankstats.series import Floats


@dataclass(frozen=True)
class AgainstTheory:
    subject: Subject
    wave: dict[str, float]
    """Its amplitude and length, in metres."""
    differences: dict[str, tuple[Floats, Floats]]
    """Of u and w: in amplitude as % of the theory's, and in phase as % of 2π."""

    @classmethod
    def of(cls, subject: Subject, phasings: Sequence[Phasing], measured: Harmonics) -> Self:
        wave = {
            "amplitude": float(np.mean([each.wave_amplitude() for each in phasings])),
            "wavelength": float(np.mean([each.wavelength() for each in phasings])),
        }
        first = phasings[0]
        if not first.run.has_units:
            raise first.run.refusal("Wave theory needs the velocities' unit. Pass --units u=UNIT.")
        orbits = first.water().orbits(wave["amplitude"], wave["wavelength"], *_places(first))
        expected = orbits.amplitudes[:, 0] * np.mean([subject.scale(run) for run in subject.runs])
        differences = {}
        for index, name in enumerate("uw"):
            if name in subject.plane.components:
                own = subject.plane.components.index(name)
                gap = wrapped(orbits.phases[index, 0] - measured.phases[own, 0])
                share = 1 - ratio(measured.amplitudes[own, 0], expected[index])
                differences[name] = 100 * share, 100 * gap / (2 * np.pi)
        return cls(subject, wave, differences)

    def maps(self) -> list[Map]:
        return [
            Map(
                f"{name}_{part}_difference_percent",
                f"{name}₁ {part}, theory − experiment",
                "percent",
                at,
            )
            for name, pair in self.differences.items()
            for part, at in zip(("amplitude", "phase"), pair, strict=True)
        ]

    def means(self) -> dict[str, dict[str, float]]:
        return {
            name: {"amplitude_percent": plane_mean(amplitude), "phase_percent": plane_mean(phase)}
            for name, (amplitude, phase) in self.differences.items()
        }

    def table(self) -> Table:
        caption = (
            "First harmonics as linear theory − experiment, averaged over the plane, for a wave of "
            f"{1000 * self.wave['amplitude']:.3g} mm amplitude and {self.wave['wavelength']:.4g} m "
            "length."
        )
        columns = [Column("Amplitude (% of theory)", digits=2), Column("Phase (% of 2π)", digits=2)]
        rows: list[list[Cell]] = [[name, *means.values()] for name, means in self.means().items()]
        return Table("theory", caption, [Column("Velocity"), *columns], rows)

    def figure(self) -> Figure:
        caption = "Linear theory − experiment: amplitudes in % of the theory's, phases in % of 2π."
        panels = [Panel(each, each.long_name.partition(",")[0]) for each in self.maps()]
        return contours("theory", caption, self.subject.plane, panels)


def _places(phasing: Phasing) -> tuple[Floats, Floats]:
    """Of every node, in metres: downstream of the plane's middle, and above the calm surface."""
    run, plane = phasing.run, phasing.run.field.plane
    metres = run.converted(1.0, plane.length_units, "m", "The coordinates")
    grid = dict(
        zip(plane.axes, metres * np.array(np.meshgrid(plane.columns, plane.rows)), strict=True)
    )
    if "z" not in grid:
        position = position_of(plane, run.target.facts)
        if position is None:
            raise run.refusal(
                "Wave theory needs the nodes' z. For an upright plane, read the files with "
                "plane: xz; for a level one, give the run the condition z."
            )
        level = run.converted(float(position.value), position.units, "m", "The plane's z")
        grid["z"] = np.full(plane.shape, level)
    x, z = grid.get("x", np.zeros(plane.shape)), grid["z"] - phasing.parameters.surface
    if z.min() >= 0:
        raise run.refusal("The plane is not under water. Pass the calm surface's z as --surface.")
    return x - (x.min() + x.max()) / 2, np.where(z <= 0, z, np.nan)
