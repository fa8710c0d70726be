"""What was simulated: a case for each row of a table, or for each force file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from formats.english import listed
from formats.facts import Condition
from formats.findings import Finding, RefusalError, error, warning
from formats.readers import openfoam
from formats.readers.reader import HEAD_BYTES
from formats.reading import refusing
from formats.simulated import SimulatedRow, read_simulated
from formats.text.source import first_bytes
from formats.units import UnitError, convert
from formats.validation import suggestion
from reporting.reduction.parameters import chosen
from reporting.targets import Comparison
from reporting.validation.headings import Headings
from reporting.validation.parameters import ValidationParameters, as_condition
from tankstats.validation import spacing


@dataclass(frozen=True)
class Case:
    source: str
    """The file, and any line of it."""
    levels: Mapping[str, Condition]
    values: Mapping[str, Condition] = field(default_factory=dict)
    uncertainties: Mapping[str, Condition] = field(default_factory=dict)
    """Both by result."""
    spacing: float | None = None
    """Of its grid."""
    forces: str | None = None
    """The name of its force file, among the target's files."""


@dataclass
class CaseReader:
    target: Comparison
    parameters: ValidationParameters
    findings: list[Finding] = field(default_factory=list)

    def cases(self) -> list[Case]:
        chosen(self.target.campaign.description.results, self.parameters.result)
        forces = [name for name, path in self.target.files.items() if _holds_forces(name, path)]
        tables = [name for name in self.target.files if name not in forces]
        if len(tables) > 1:
            message = (
                f"Give one table, and any OpenFOAM force files. Not such: {', '.join(tables)}."
            )
            raise RefusalError(error("wrong-target", message))
        if not tables:
            return self._of_forces(forces)
        if self.parameters.cells:
            message = 'With a table, give the grids in a column "cells", and not as a parameter.'
            raise RefusalError(error("bad-value", message))
        cases = self._of_table(tables[0], forces)
        for name in set(forces) - {case.forces for case in cases}:
            message = 'No row of the table names it in a column "file", so it was not used.'
            self.findings.append(warning("unused", message, file=name))
        return cases

    @property
    def _headings(self) -> Headings:
        return Headings(self.target.campaign.description)

    def _of_forces(self, names: list[str]) -> list[Case]:
        cells, levels = self.parameters.cells, stated_levels(self.parameters, self._headings)
        if len(cells) != len(names) and (cells or len(names) > 1):
            message = (
                "Give the number of cells once for each force file, in their order. For several "
                'conditions, add a table that names each file in a column "file".'
            )
            raise RefusalError(error("bad-value", message))
        if not cells:
            return [Case(name, levels, forces=name) for name in names]
        sizes = [spacing(count, self.parameters.dimensions) for count in cells]
        return [Case(n, levels, spacing=h, forces=n) for n, h in zip(names, sizes, strict=True)]

    def _of_table(self, name: str, forces: list[str]) -> list[Case]:
        headings, levels = self._headings, stated_levels(self.parameters, self._headings)
        with naming(name):
            path, hints = self.target.files[name], self.target.hints
            table = read_simulated(path, headings.meaning, hints, headings.expected)
            cases = [self._of_row(name, row, levels, forces) for row in table.rows]
            unread = [_unread(heading, headings, name) for heading in table.unread]
            if not any(case.values or case.forces for case in cases):
                message = f"No row has a result. {headings.expected}"
                raise RefusalError(error("no-results", message), *unread)
            _require_levels([case for case in cases if case.values or case.forces])
        self.findings += [f.model_copy(update={"file": name}) for f in table.findings]
        self.findings += unread
        rows = zip(table.rows, cases, strict=True)
        if empty := [row.place for row, case in rows if not (case.values or case.forces)]:
            message = f"There is no result in {listed(empty)}."
            self.findings.append(warning("empty", message, file=name))
        return [case for case in cases if case.values or case.forces]

    def _of_row(
        self, name: str, row: SimulatedRow, levels: dict[str, Condition], forces: list[str]
    ) -> Case:
        cells, headings = row.cells, self._headings
        if len(cells) > 1:
            _require_numbers(row, (*headings.factors, headings.file))
        numbers = {key: cell for key, cell in cells.items() if not isinstance(cell.value, str)}
        columns = {result: headings.uncertainties_of(result) for result in headings.results}
        given = {r: [numbers[c] for c in names if c in numbers] for r, names in columns.items()}
        return Case(
            source=f"{name}, {row.place}",
            levels=levels | {key: cells[key] for key in headings.factors if key in cells},
            values={key: numbers[key] for key in headings.results if key in numbers},
            uncertainties={result: found[0] for result, found in given.items() if found},
            spacing=self._spacing(numbers, row.place),
            forces=_among(cells[headings.file], forces, row) if headings.file in cells else None,
        )

    def _spacing(self, cells: Mapping[str, Condition], place: str) -> float | None:
        count, size = cells.get(self._headings.cells), cells.get(self._headings.spacing)
        if (given := size or count) is None:
            return None
        if float(given.value) <= 0:
            raise RefusalError(error("bad-value", "A grid's size must be above zero.", place=place))
        if size is None:
            return spacing(float(given.value), self.parameters.dimensions)
        try:
            return convert(float(size.value), size.units or "m", "m")
        except UnitError:  # Such as h/L: only the ratios of spacings count.
            return float(size.value)


def stated_levels(parameters: ValidationParameters, headings: Headings) -> dict[str, Condition]:
    levels, factors = {}, headings.factors
    for name, _, level in (text.partition("=") for text in parameters.condition):
        if (factor := headings.meaning(name.strip())) not in factors:
            message = f'"{name}" is not a factor of the campaign. {suggestion(name, factors)}'
            raise RefusalError(error("bad-value", message))
        levels[str(factor)] = as_condition(level)
    return levels


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Refusals name the file as its user knows it, and never by where an upload lies."""
    try:
        yield
    except RefusalError as refusal:
        findings = (each.model_copy(update={"file": name}) for each in refusal.findings)
        raise RefusalError(*findings) from None


def _unread(heading: str, headings: Headings, file: str) -> Finding:
    message = f'The column "{heading}" was not read. {suggestion(heading, headings.known)}'
    return warning("unread", message, file=file)


def _holds_forces(name: str, path: Path) -> bool:
    with naming(name), refusing(path):
        return openfoam.recognises(first_bytes(path, HEAD_BYTES))


def _require_numbers(row: SimulatedRow, but: tuple[str, ...]) -> None:
    for column, cell in row.cells.items():
        if column not in but and isinstance(cell.value, str):
            message = f'"{cell.value:.60}" is not a number. Write one, or leave the cell empty.'
            raise RefusalError(error("bad-value", message, place=f"{row.place}, column {column}"))


def _require_levels(cases: list[Case]) -> None:
    """A level that is left out of one row must not be guessed from the others."""
    factors = dict.fromkeys(name for case in cases for name in case.levels)
    for case in cases:
        if absent := [name for name in factors if name not in case.levels]:
            message = f"It has a result, but no {absent[0]}. Fill that in on every row."
            raise RefusalError(error("no-level", message, place=case.source.rpartition(", ")[2]))


def _among(cell: Condition, forces: list[str], row: SimulatedRow) -> str:
    """A table only ever chooses among the files that were given with it. It opens none."""
    written = "/" + str(cell.value).replace("\\", "/").removeprefix("./")
    alike = [n for n in forces if written.endswith(f"/{n}") or f"/{n}".endswith(written)]
    found = [name for name in alike if f"/{name}" == written] or alike
    if len(found) != 1:
        how_many = "More than one" if found else "None"
        message = f'{how_many} of the force files that were given with the table is "{cell.value}".'
        raise RefusalError(error("no-file", message, place=row.place))
    return found[0]
