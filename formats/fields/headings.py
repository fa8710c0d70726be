"""The headings of a table of vectors, and what each program's validity column means."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from formats.fields.field import Flag
from formats.fields.frame import Floats, Frame, gridded
from formats.fields.plane import AXES, COMPONENTS
from formats.fields.spellings import bare, vector_places
from formats.findings import Finding, RefusalError, error, note

_HEADING = re.compile(r"(.*?)\s*[\[(](.*)[\])]|([xyzuvw])[ _](\S*/\S+|[mcuµ]?m|px|pixels?)", re.I)
_SUBSCRIPT = re.compile(r"(?<=velocity|position)\[([ijkxyz])\]", re.I)

_VERDICTS: dict[str, Callable[[Floats], NDArray[np.int_]]] = {
    "chc": lambda code: np.where(code > 0, Flag.VALID, Flag.REJECTED),
    "isvalid": lambda code: np.where(code > 0, Flag.VALID, Flag.REJECTED),
    "valid": lambda code: np.where(code > 0, Flag.VALID, Flag.REJECTED),
    "flags": lambda code: np.where(code == 0, Flag.VALID, Flag.REJECTED),
    "mask": lambda code: np.where(code == 0, Flag.VALID, Flag.MASKED),
    "vectorflag": lambda code: np.where(np.isin(code, list(Flag)), code, Flag.REJECTED).astype(int),
    # PIVlab: 0 is masked, 1 measured, 2 filled in, and 3 the second correlation peak.
    "vectortype": lambda code: np.select(
        [code == 0, (code == 1) | (code == 3)], [Flag.MASKED, Flag.VALID], Flag.INTERPOLATED
    ),
}
_VALIDITY = {name: name for name in _VERDICTS}
_VALIDITY |= {"typevector": "vectortype", "vtkvalidpointmask": "valid"}


def places_of(names: Sequence[str], *, means_first: bool = False) -> dict[str, int]:
    """Which of `names` is each of x, y, z, u, v, w, and each kind of validity column."""
    places = vector_places(names, means_first=means_first)
    for at, name in enumerate(names):
        if role := _VALIDITY.get(bare(name)):
            places.setdefault(role, at)
    return places


def name_and_unit(cell: str) -> tuple[str, str | None]:
    cell = _SUBSCRIPT.sub(r" \1", cell)
    parts = _HEADING.fullmatch(cell)
    return (parts[1] or parts[3] or "", parts[2] or parts[4] or None) if parts else (cell, None)


def verdicts(columns: Mapping[str, Floats], shape: tuple[int, ...]) -> NDArray[np.int8]:
    """The flags that the validity columns among `columns` give."""
    flags = np.zeros(shape, np.int8)
    for role, verdict in _VERDICTS.items():
        if role in columns:
            flags = np.maximum(flags, verdict(columns[role])).astype(np.int8)
    return flags


def one_unit(units: Mapping[str, str | None], roles: Sequence[str]) -> str | None:
    stated = {unit for role in roles if (unit := units.get(role))}
    if len(stated) > 1:
        message = (
            f"{', '.join(role for role in roles if role in units)} are in different units: "
            f"{', '.join(sorted(stated))}. Export them in one."
        )
        raise RefusalError(error("mixed-units", message))
    return stated.pop() if stated else None


@dataclass(frozen=True)
class Headings:
    cells: tuple[str, ...]
    places: dict[str, int]
    """The column of each role."""
    units: dict[str, str | None]

    @classmethod
    def of(cls, written: Sequence[str], *, means_first: bool = False) -> Self:
        """A solver may export the mean flow beside that of the last instant."""
        cells = tuple(cell.strip(' "') for cell in written)
        parts = [name_and_unit(cell) for cell in cells]
        places = places_of([name for name, _ in parts], means_first=means_first)
        return cls(cells, places, {role: parts[at][1] for role, at in places.items()})

    @property
    def width(self) -> int:
        return len(self.cells)

    @property
    def others(self) -> dict[str, int]:
        """The columns that have no role, such as vorticity, by their headings."""
        return {cell: at for at, cell in enumerate(self.cells) if at not in self.places.values()}

    @property
    def are_of_vectors(self) -> bool:
        return all(len(self.places.keys() & set(roles)) >= 2 for roles in (AXES, COMPONENTS))

    def findings(self) -> tuple[Finding, ...]:
        message = f"Kept in the source files only: {', '.join(self.others)}."
        return (note("other-columns", message),) if self.others else ()

    def frame(self, table: Floats, *, zero_is_masked: bool = False) -> Frame:
        """`table` has a row for each vector."""
        columns = {role: table[:, place] for role, place in self.places.items()}
        flags = verdicts(columns, (len(table),))
        if zero_is_masked:
            zero = np.all([columns[name] == 0 for name in COMPONENTS if name in columns], axis=0)
            flags[zero] = Flag.MASKED
        units = one_unit(self.units, AXES), one_unit(self.units, COMPONENTS)
        return gridded(columns, flags, units)
