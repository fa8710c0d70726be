"""A simulated plane against a measured one: E and U_V at every node."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from formats import units
from formats.fields.derived import Map
from formats.fields.points import ENERGY, Points, read_points
from formats.findings import RefusalError, error
from reporting import display
from reporting.fields.measured import Measured
from reporting.fields.parameters import FieldParameters
from reporting.fields.run import SPEED_UNITS
from reporting.fields.subject import Quantity, Subject, field_files, field_values, with_uncertainty
from reporting.outcome import Column, Figure, Outcome, Table
from reporting.plots.fields import Panel, contours
from reporting.signals import wording
from reporting.targets import Comparison
from reporting.validation.parameters import ValidationParameters, as_condition
from tankstats.errors import MethodError
from tankstats.fields.interpolation import on_grid
from tankstats.series import Floats

_COLUMNS = {
    "nodes": "Nodes",
    "mean_E": "Mean E",
    "rms_E": "RMS of E",
    "mean_U_D": "Mean U_D",
    "mean_U_V": "Mean U_V",
    "validated_percent": "|E| < U_V (% of nodes)",
}


@dataclass(frozen=True)
class _Compared:
    quantity: Quantity
    measured: Floats
    of_data: Floats
    simulated: Floats
    numerical: Floats | None

    @property
    def error(self) -> Floats:
        return self.measured - self.simulated

    @property
    def limit(self) -> Floats:
        """U_V; without a numerical uncertainty, U_D."""
        return np.hypot(self.of_data, 0 if self.numerical is None else self.numerical)

    def maps(self) -> Iterator[Map]:
        each = self.quantity
        yield from with_uncertainty(
            each.map(self.measured, "_D", ", measured"), self.of_data, "U_D"
        )
        yield each.map(self.simulated, "_S", ", simulated")
        yield each.map(self.error, "_E", ", measured less simulated")
        if self.numerical is not None:
            yield each.map(self.limit, "_U_V", ", validation uncertainty at 95 %")
        margin = np.abs(self.error) - self.limit
        beyond = np.where(np.isfinite(margin), margin >= 0, np.nan)
        yield Map(
            f"{each.name}_beyond",
            f"1 where |E| of {each.name} is not within its limit",
            "1",
            beyond,
        )

    def summary(self) -> dict[str, float | None]:
        both, has_verdict = np.isfinite(self.error + self.limit), self.numerical is not None
        if not both.any():
            raise MethodError(
                "No measured node with an uncertainty lies within the simulated plane. Check its "
                "origin, and its unit of length (--units x=mm)."
            )
        errors, limits = self.error[both], self.limit[both]
        return {
            "nodes": int(both.sum()),
            "mean_E": float(errors.mean()),
            "rms_E": float(np.sqrt(np.mean(errors**2))),
            "mean_U_D": float(self.of_data[both].mean()),
            "mean_U_V": float(limits.mean()) if has_verdict else None,
            "validated_percent": float(100 * np.mean(abs(errors) < limits))
            if has_verdict
            else None,
        }


def simulated_plane(target: Comparison) -> Points | None:
    """The simulation, if it is a plane and the campaign has a flow field to compare it with."""
    if not any(run.manifest.field for run in target.campaign.stored_runs):
        return None
    found = [each for path in target.files.values() if (each := read_points(path, target.hints))]
    if found and len(target.files) > 1:
        raise RefusalError(error("wrong-target", "A plane is compared on its own. Name one file."))
    return found[0] if found else None


def compare_plane(target: Comparison, points: Points, parameters: ValidationParameters) -> Outcome:
    filters = FieldParameters(range_filter=parameters.range_filter)
    measured = Measured.of(target.campaign, parameters.runs, filters)
    subject, simulated = measured.subject, _interpolated(points, measured.subject)
    compared = [
        _Compared(each, d, u_d, simulated[each.name], _numerical(each, simulated, parameters))
        for each, d, u_d in zip(
            subject.quantities, measured.values, measured.uncertainty, strict=True
        )
        if each.name in simulated
    ]
    summaries = {each.quantity.name: each.summary() for each in compared}
    result = subject.derived([found for each in compared for found in each.maps()])
    table = Table(
        "plane",
        "E = D − S over the nodes that were both measured and simulated. U is at 95 %. "
        + filters.treatment(),
        [
            Column("Quantity"),
            Column("Unit"),
            *(Column(text, digits=3) for text in _COLUMNS.values()),
        ],
        [
            (q.name, units.display(q.units), *summaries[q.name].values())
            for q in (each.quantity for each in compared)
        ],
    )
    warnings = [*measured.warnings, *subject.warnings()]
    if not (points.length_units and points.velocity_units):
        warnings.append("Where the simulation states no unit, metres and m/s were taken.")
    values = {"runs": [run.target.name for run in subject.runs], "quantities": summaries}
    figures = [_figure(subject, each) for each in compared]
    return Outcome(
        values | field_values(result),
        _conclusion(summaries),
        [table],
        figures,
        warnings,
        field_files(result),
    )


def _interpolated(points: Points, subject: Subject) -> dict[str, Floats]:
    plane, run = subject.plane, subject.runs[0]
    names = [name for name in (*plane.components, ENERGY) if name in points.columns]
    if not set(plane.axes) <= points.columns.keys() or not names:
        raise MethodError(
            f"The simulation needs the columns {', '.join(plane.axes)}, and some of "
            f"{', '.join(plane.components)}. It has {', '.join(points.columns)}."
        )
    metres = run.converted(1.0, points.length_units or "m", "m", "The simulation's positions")
    scale = metres / run.converted(1.0, plane.length_units, "m", "The coordinates")
    speed = run.converted(1.0, points.velocity_units or SPEED_UNITS, SPEED_UNITS, "The simulation")
    positions = scale * np.column_stack([points.columns[axis] for axis in plane.axes])
    if np.ptp(points.columns.get(plane.normal, 0)) * scale > 0.01 * np.ptp(positions, axis=0).max():
        raise MethodError(f"The simulated points are not at one {plane.normal}. Export one slice.")
    values = np.array([points.columns[n] * speed ** (2 if n == ENERGY else 1) for n in names])
    found = on_grid(positions, values, np.array(plane.columns), np.array(plane.rows))
    return dict(zip(names, found, strict=True))


def _numerical(
    quantity: Quantity, simulated: dict[str, Floats], parameters: ValidationParameters
) -> Floats | None:
    """An amount in units of speed says nothing of k."""
    if parameters.numerical_uncertainty is None:
        return None
    stated, values = as_condition(parameters.numerical_uncertainty), simulated[quantity.name]
    if units.display(stated.units) == "%":
        return np.abs(values) * float(stated.value) / 100
    try:
        amount = units.convert(float(stated.value), stated.units or SPEED_UNITS, SPEED_UNITS)
    except units.UnitError:
        raise MethodError("The numerical uncertainty of a plane is in % or in m/s.") from None
    return None if quantity.name == ENERGY else np.full_like(values, amount)


def _figure(subject: Subject, compared: _Compared) -> Figure:
    name, limit = compared.quantity.name, "U_D" if compared.numerical is None else "U_V"
    maps = {each.name.removeprefix(f"{name}_"): each for each in compared.maps()}
    levels = np.nanpercentile([compared.measured, compared.simulated], (1, 99)).tolist()
    panels = [
        Panel(maps["D"], f"Measured {name}", levels=levels),
        Panel(maps["S"], f"Simulated {name}", levels=levels),
        Panel(maps["E"], "E = D − S"),
        Panel(maps["beyond"], f"|E| against {limit}", labels=("within", "beyond")),
    ]
    return contours(
        f"plane-{name}", f"{compared.quantity.long_name}: E against {limit}.", subject.plane, panels
    )


def _conclusion(summaries: dict[str, dict[str, float | None]]) -> str:
    shares = {name: each["validated_percent"] for name, each in summaries.items()}
    said = [f"{display.number(s, 2)} % for {name}" for name, s in shares.items() if s is not None]
    if not said:
        return "There is no verdict without a numerical uncertainty, but E is mapped against U_D."
    return f"The share of nodes at which the simulation is validated is {wording.listed(said)}."
