"""A simulated plane against a measured one: E and U_V at every node."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from formats import units
from formats.english import listed
from formats.fields.derived import Map
from formats.fields.points import ENERGY, Points
from reporting import display
from reporting.fields.measured import Measured
from reporting.fields.parameters import FieldParameters
from reporting.fields.run import SPEED_UNITS
from reporting.fields.subject import Quantity, Subject, field_files, field_values, with_uncertainty
from reporting.outcome import Column, Figure, Outcome, Table
from reporting.plots.fields import Panel, contours
from reporting.targets import Comparison
from reporting.validation.parameters import ValidationParameters, as_condition, bare_uncertainty
from reporting.validation.run_choice import RunChoice
from reporting.validation.slices import Slice
from tankstats.errors import MethodError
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
                "No measured node with an uncertainty lies within the simulated plane. Check that "
                "they overlap, and that the runs have enough frames."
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


def compare_plane(target: Comparison, points: Points, parameters: ValidationParameters) -> Outcome:
    filters = FieldParameters(range_filter=parameters.range_filter)
    choice = RunChoice.of(target.campaign)
    runs = choice.chosen(parameters)
    measured = Measured.of(runs, choice.fields, filters)
    subject, placed = measured.subject, Slice(points, measured.subject)
    simulated = placed.interpolated()
    compared = [
        _Compared(each, d, u_d, simulated[each.name], _numerical(each, simulated, parameters))
        for each, d, u_d in zip(
            subject.quantities, measured.values, measured.uncertainty, strict=True
        )
        if each.name in simulated
    ]
    summaries = {each.quantity.name: each.summary() for each in compared}
    result = subject.derived([found for each in compared for found in each.maps()])
    warnings = [
        *choice.warnings(runs),
        *placed.warnings(),
        *measured.warnings,
        *subject.warnings(),
        *parameters.unused("plane"),
    ]
    if (stated := parameters.numerical_uncertainty) and not as_condition(stated).units:
        warnings.append(bare_uncertainty("the velocities", SPEED_UNITS))
    values = {"runs": [run.target.name for run in subject.runs], "quantities": summaries}
    figures = [_figure(subject, each) for each in compared]
    return Outcome(
        values | field_values(result),
        _conclusion(summaries),
        [_table(compared, summaries, subject)],
        figures,
        warnings,
        field_files(result),
    )


def _table(
    compared: Sequence[_Compared],
    summaries: dict[str, dict[str, float | None]],
    subject: Subject,
) -> Table:
    caption = (
        "E = D − S over the nodes that were both measured and simulated. U is at 95 %. D is of "
        f"{listed([run.target.name for run in subject.runs])}. "
    )
    numbers = (Column(text, digits=3) for text in _COLUMNS.values())
    rows = [
        (q.name, units.display(q.units), *summaries[q.name].values())
        for q in (each.quantity for each in compared)
    ]
    columns = [Column("Quantity"), Column("Unit"), *numbers]
    return Table("plane", caption + subject.parameters.treatment(), columns, rows)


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
    return f"The share of nodes at which the simulation is validated is {listed(said)}."
