"""The flow of a plane over one cycle of a wave or of a forced motion."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from formats.english import listed
from formats.fields.derived import UNCERTAINTY, DerivedField, Map
from reporting import display
from reporting.analysis import Analysis
from reporting.fields import tables
from reporting.fields.harmonic_maps import HarmonicMaps
from reporting.fields.panels import contoured, flow_panel
from reporting.fields.phase_bins import in_bins
from reporting.fields.phasing import PhaseParameters, Phasing
from reporting.fields.subject import Subject, few_repeats, field_files, field_values
from reporting.fields.wave_theory import AgainstTheory
from reporting.outcome import Figure, Outcome
from reporting.plots.fields import Panel, contours
from reporting.targets import Repeats
from tankstats.errors import MethodError
from tankstats.fields.frames import Frames
from tankstats.fields.phase import phase_average
from tankstats.series import Floats

_POOR_FIT = 0.8
_OTHER_PERIOD = 0.02


def average(target: Repeats, parameters: PhaseParameters) -> Outcome:
    if parameters.bins and (parameters.theory or parameters.polynomial or parameters.point):
        raise MethodError("theory, polynomial and point belong to harmonics. Leave out bins.")
    subject = Subject.of(target, parameters)
    subject.require_one_position()
    phasings = [Phasing.of(run, parameters) for run in subject.runs]
    frames = subject.frames(parameters.order, [each.phases() for each in phasings])
    if parameters.bins:
        outcome = in_bins(subject, frames, parameters, parameters.bins)
    else:
        outcome = _in_harmonics(subject, frames, phasings, parameters)
    timing = {
        "frequency": float(np.mean([each.frequency for each in phasings])),
        "references": list(map(_reference, phasings)),
    }
    doubts = [*subject.pooling_warnings(), *subject.warnings(), *_doubts(phasings)]
    values = timing | dict(outcome.values)
    return replace(outcome, values=values, warnings=[*doubts, *outcome.warnings])


def _in_harmonics(
    subject: Subject,
    frames: Sequence[Frames],
    phasings: Sequence[Phasing],
    parameters: PhaseParameters,
) -> Outcome:
    found = phase_average(frames, parameters.order, subject.least, polynomial=parameters.polynomial)
    node = _node(subject, found.pooled.means[0], parameters.point)
    harmonics = HarmonicMaps.of(subject, found, parameters)
    theory = AgainstTheory.of(subject, phasings, found.pooled) if parameters.theory else None
    maps = [Map("valid", "Valid vectors", "1", found.count), *harmonics.maps(parameters.phase_deg)]
    result = subject.derived([*maps, *(theory.maps() if theory else ())])
    plane = result.plane
    point = dict(zip(plane.axes, (plane.columns[node[1]], plane.rows[node[0]]), strict=True))
    values: dict[str, Any] = subject.tally(found.count) | {"point": point | harmonics.at(node)}
    terms = ("mean", *(f"amplitude_{n + 1}" for n in range(parameters.order)))
    names = [f"{name}_{term}" for name in (*plane.components, "k") for term in terms]
    summary = tables.ranges(
        "harmonics",
        "Means and amplitudes over the plane. ± is the total uncertainty at 95 %. "
        + parameters.treatment(),
        [replace(result[name], name=name.replace("_", " ")) for name in names],
        [result[name + UNCERTAINTY].values for name in names],
    )
    shown = [summary, harmonics.table(node)]
    figures = [*_figures(result, parameters.phase_deg), harmonics.figure(node, frames)]
    if theory:
        values["theory"] = theory.wave | theory.means()
        shown.append(theory.table())
        figures.append(theory.figure())
    warnings = few_repeats(len(frames))
    if len(frames) == 1:
        warnings.append("One run gives no precision limits. Name its repeats with it.")
    if not (parameters.gain_limit_percent or parameters.offset_limit or parameters.phase_limit_deg):
        warnings.append("No bias limits were stated, so the uncertainty holds none.")
    conclusion = _conclusion(subject, result, phasings, theory)
    return Outcome(
        values | field_values(result), conclusion, shown, figures, warnings, field_files(result)
    )


def _node(subject: Subject, means: Floats, point: tuple[float, float] | None) -> tuple[int, int]:
    """The chosen one, or else the one with a series that is nearest to the middle."""
    fitted = np.argwhere(np.isfinite(means))
    if not fitted.size:
        raise MethodError(
            "At no node are the valid vectors enough, and spread over the cycle, for a Fourier "
            "series. If the frames keep step with the motion, take bins; else lower the order."
        )
    if point is None:
        row, column = fitted[np.linalg.norm(fitted - np.divide(means.shape, 2), axis=1).argmin()]
        return int(row), int(column)
    if not np.isfinite(means[node := subject.node(point)]):
        raise MethodError(
            f"The node at {subject.place(*node)} has too few vectors. Choose another."
        )
    return node


def _figures(result: DerivedField, phase: float) -> list[Figure]:
    plane, name = result.plane, contoured(result)
    first = [
        Panel(result[f"{each}_{part}_1"], f"{each}₁ {part}")
        for part in ("amplitude", "phase")
        for each in plane.components
    ]
    energy = [Panel(result["k_mean"], "k mean"), Panel(result["k_amplitude_1"], "k₁ amplitude")]
    rebuilt = flow_panel(result, "_rebuilt", f"{name} at θ = {phase:g}°")
    return [
        contours("rebuilt", f"The flow rebuilt at a phase of {phase:g}°.", plane, [rebuilt]),
        contours("first-harmonic", "First harmonics. A positive phase leads.", plane, first),
        contours("energy", "Turbulent kinetic energy about the phase average.", plane, energy),
    ]


def _reference(phasing: Phasing) -> dict[str, Any]:
    probe, fit = phasing.probe, phasing.fit
    found = {"run": phasing.run.target.name, "frequency": phasing.frequency}
    if probe is None or fit is None:
        return found
    first = {"amplitude": fit.amplitudes[0], "phase_deg": np.degrees(fit.phases[0])}
    return found | {"channel": probe.name, "units": probe.units} | first


def _doubts(phasings: Sequence[Phasing]) -> Iterator[str]:
    if poor := [p.run.target.name for p in phasings if p.fit and p.fit.explained < _POOR_FIT]:
        yield f"The reference is not plainly periodic in {listed(poor)}. Check the window."
    frequencies = [each.frequency for each in phasings]
    if np.ptp(frequencies) > _OTHER_PERIOD * min(frequencies):
        yield "The runs' periods differ by more than 2 %. Check that they are repeats."
    if any(each.probe is None for each in phasings):
        yield "With no reference channel, the phase is counted from each run's time zero."


def _conclusion(
    subject: Subject,
    result: DerivedField,
    phasings: Sequence[Phasing],
    theory: AgainstTheory | None,
) -> str:
    plane, frequency = result.plane, float(np.mean([each.frequency for each in phasings]))
    means = {n: tables.plane_mean(result[f"{n}_amplitude_1"].values) for n in plane.components}
    amplitudes = [
        f"{display.quantity(a, plane.velocity_units, 3)} in {n}" for n, a in means.items()
    ]
    text = (
        f"Over {subject.count:,} frames at {display.number(frequency)} Hz, the first harmonic "
        f"averages {listed(amplitudes)}"
    )
    if theory is None:
        return f"{text}."
    amplitude, phase = np.abs([list(each.values()) for each in theory.means().values()]).max(axis=0)
    return (
        f"{text}; linear theory differs by up to {display.number(amplitude, 2)} % in amplitude and "
        f"{display.number(phase, 2)} % of a cycle in phase."
    )


ANALYSIS = Analysis(
    name="phase-average",
    title="Phase average",
    method=(
        "Each frame takes the phase of the incident wave or motion at the plane; at each node a "
        "Fourier series is fitted to the valid vectors by least squares, and another to the "
        "stresses about it."
    ),
    takes=("repeats",),
    parameters=PhaseParameters,
    function=average,
    position=170,
    of_fields=True,
)
