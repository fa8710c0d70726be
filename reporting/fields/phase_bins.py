"""A phase average in bins, for a forced motion whose flow is no short Fourier series."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from formats.fields.derived import Map
from reporting.fields.convergence import Converged
from reporting.fields.panels import contoured, flow_panel
from reporting.fields.phasing import PhaseParameters
from reporting.fields.subject import Subject, field_files, field_values, with_uncertainty
from reporting.fields.tables import plane_mean
from reporting.outcome import Column, Outcome, Table
from reporting.plots.fields import contours
from tankstats.errors import MethodError
from tankstats.fields.ensemble import binned
from tankstats.fields.frames import Frames

_CONFIDENCE = 0.95
_MOST_PANELS = 6


def in_bins(
    subject: Subject, frames: Sequence[Frames], parameters: PhaseParameters, bins: int
) -> Outcome:
    least = parameters.min_valid or math.ceil(subject.least / bins)
    found = binned(frames, bins).statistics(least)
    if not np.isfinite(found.means).any():
        raise MethodError(f"No node has {least} valid vectors in a bin. Take fewer bins.")
    centres = [360 * index / bins for index in range(bins)]
    quantities, limits = found.quantities, found.half_widths(_CONFIDENCE)
    maps = []
    for index, centre in enumerate(centres):
        suffix, at = f"_bin_{index}", f" at {centre:.4g}°"
        maps.append(Map(f"valid{suffix}", f"Valid vectors{at}", "1", found.count[index]))
        for quantity, by_bin, limit in zip(subject.quantities, quantities, limits, strict=True):
            mean = quantity.map(by_bin[index], suffix, at)
            maps += with_uncertainty(mean, limit[index], "half-width of the 95 % interval")
    result, names = subject.derived(maps), subject.plane.components
    means = [[plane_mean(each[index]) for each in found.means] for index in range(bins)]
    counts = [int(each.max()) for each in found.count]
    table = Table(
        "bins",
        "Each bin's centre, the most valid vectors at a node, and the mean flow over the plane. "
        + parameters.treatment(),
        [
            Column("Phase", "degree"),
            Column("Vectors"),
            *(Column(n, subject.plane.velocity_units) for n in names),
        ],
        [(centre, count, *row) for centre, count, row in zip(centres, counts, means, strict=True)],
    )
    values: dict[str, Any] = subject.tally(found.count) | {"min_valid": least, "bins_deg": centres}
    shown = [table]
    if converged := Converged.of(subject, found, _CONFIDENCE):
        values["groups"] = converged.groups()
        shown.append(converged.table(subject.plane.velocity_units))
    name = contoured(result)
    levels = np.nanpercentile(found.means[names.index(name)], (1, 99)).tolist()
    panels = [
        flow_panel(result, f"_bin_{index}", f"{name} at {centres[index]:.4g}°", levels)
        for index in range(0, bins, math.ceil(bins / _MOST_PANELS))
    ]
    empty = [
        f"{centre:.4g}°" for centre, count in zip(centres, counts, strict=True) if count < least
    ]
    warnings = [f"Too few frames fall in the bins at {', '.join(empty)}."] if empty else []
    return Outcome(
        values | field_values(result),
        f"{subject.count:,} frames fall in {bins} bins, with {min(counts):,} to {max(counts):,} "
        "valid vectors at the best node of each.",
        shown,
        [
            contours(
                "bins",
                "The mean flow by phase. Each panel scales its own arrows.",
                result.plane,
                panels,
            )
        ],
        warnings,
        field_files(result),
    )
