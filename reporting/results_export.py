"""A campaign's results as a file: a row for each condition, in CSV or CF NetCDF."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

import netCDF4
import numpy as np

from formats import units
from formats.cf.dataset import LOCK
from formats.findings import RefusalError, error
from formats.names import channel_names
from formats.text.formula_guard import guarded
from reporting.cache import software
from reporting.engine import evaluate
from reporting.reduction.conditions import Factors
from reporting.reduction.full_scale import MODEL_SCALE
from reporting.reduction.results import Result
from reporting.targets import CampaignTarget

_PARTS = {
    "U": ("expanded uncertainty", True),
    "u_type_a": ("Type A standard uncertainty", True),
    "u_type_b": ("Type B standard uncertainty", True),
    "dof": ("effective degrees of freedom", False),
    "coverage_factor": ("coverage factor", False),
    "confidence": ("level of confidence", False),
    "repeats": ("number of repeats", False),
}
"""What is given beside each value, and whether it is in the value's units."""


@dataclass(frozen=True)
class _Column:
    name: str
    long_name: str
    units: str | None
    cells: Sequence[float | str | None]
    role: Literal["factor", "value", "part"]
    comment: str | None = None


def export_results(
    campaign: CampaignTarget, path: Path, parameters: Mapping[str, Any] | None = None
) -> Sequence[str]:
    """Write the format that `path` ends in, at full precision. Returns the results' warnings.

    `parameters` are those of the analysis ``results``.
    """
    if path.suffix.lower() not in (".csv", ".nc"):
        message = "Results are exported as .csv or .nc. Give the file one of these endings."
        raise RefusalError(error("unknown-format", message, file=path.name))
    outcome = evaluate("results", campaign, parameters).outcome
    columns = list(_columns(outcome.values["factors"], list(outcome.values["results"].values())))
    scale = (outcome.values["full_scale"] or MODEL_SCALE).note
    scaled = [f"Results and factors are{scale}."] if scale else []
    notes = list(dict.fromkeys((*scaled, *campaign.caveats, *outcome.warnings)))
    if path.suffix.lower() == ".csv":
        _write_csv(path, columns, notes)
    else:
        _write_netcdf(path, columns, _attributes(campaign, scale, notes))
    return outcome.warnings


def _columns(factors: Factors, results: Sequence[Result]) -> Iterator[_Column]:
    levels = {point.number: point.condition for result in results for point in result.conditions}
    numbers = sorted(levels)
    for name, unit in factors.items():
        yield _Column(name, name, unit, [levels[number][name] for number in numbers], "factor")
    for result in results:
        points = {point.number: vars(point) for point in result.conditions}
        cells = {key: [points.get(n, {}).get(key) for n in numbers] for key in ("value", *_PARTS)}
        equation = f"{result.name} = {result.equation}"
        yield _Column(result.name, result.title, result.units, cells["value"], "value", equation)
        for key, (words, has_units) in _PARTS.items():
            unit = result.units if has_units else "1"
            yield _Column(
                f"{result.name}_{key}", f"{result.title}: {words}", unit, cells[key], "part"
            )


def _write_csv(path: Path, columns: Sequence[_Column], notes: Sequence[str]) -> None:
    """Any `notes` stand in the first row of a last column, where no reader of CSV trips on them."""
    if notes:
        cells = [" ".join(notes), *[None] * (len(columns[0].cells) - 1)]
        columns = [*columns, _Column("notes", "notes", None, cells, "part")]
    headings = [c.name if c.units in (None, "1") else f"{c.name} [{c.units}]" for c in columns]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        for row in (headings, *zip(*(column.cells for column in columns), strict=True)):
            writer.writerow(guarded(cell) if isinstance(cell, str) else cell for cell in row)


def _attributes(campaign: CampaignTarget, scale: str, notes: Sequence[str]) -> dict[str, str]:
    description, now = campaign.description, datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    attributes = {
        "Conventions": "CF-1.11",
        "title": f"Results{scale}: {description.title}",
        "summary": description.summary,
        "creator_name": "; ".join(creator.name for creator in description.creators),
        "license": description.license,
        "source": ", ".join(campaign.inputs),
        "source_sha512": json.dumps(campaign.inputs),
        "comment": "\n".join(notes),
        "history": f"{now} Tankbook {software()['tankbook']} computed the results",
    }
    return {key: value for key, value in attributes.items() if value}


def _write_netcdf(path: Path, columns: Sequence[_Column], attributes: dict[str, str]) -> None:
    dimension, *names = channel_names(["condition", *(column.name for column in columns)])
    factors = " ".join(name for name, c in zip(names, columns, strict=True) if c.role == "factor")
    with LOCK, netCDF4.Dataset(path, "w", format="NETCDF4") as dataset:
        dataset.setncatts(attributes)
        dataset.createDimension(dimension, len(columns[0].cells))
        for index, (name, column) in enumerate(zip(names, columns, strict=True)):
            variable = _variable(dataset, name, dimension, column)
            if column.role != "factor" and factors:
                variable.coordinates = factors
            if column.role == "value":
                variable.comment = column.comment
                variable.ancillary_variables = " ".join(names[index + 1 :][: len(_PARTS)])


def _variable(dataset: netCDF4.Dataset, name: str, dimension: str, column: _Column) -> Any:
    variable: Any
    if any(isinstance(cell, str) for cell in column.cells):
        variable = dataset.createVariable(name, str, (dimension,))
        variable[:] = np.array([str(cell) for cell in column.cells], dtype=object)
    else:
        variable = dataset.createVariable(name, "f8", (dimension,), fill_value=np.nan)
        variable[:] = np.array(column.cells, dtype=float)
        variable.units = column.units or "1"
    if units.is_temperature(column.units):
        sense = "difference" if column.role == "part" else "unknown"
        variable.units_metadata = f"temperature: {sense}"
    variable.long_name = column.long_name
    return variable
