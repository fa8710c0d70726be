"""What PIV programs call their columns, and what each one's validity column means."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from formats.fields.field import Flag
from formats.fields.frame import Floats, Frame, gridded
from formats.fields.plane import AXES, COMPONENTS
from formats.findings import Finding, RefusalError, error, note

_HEADING = re.compile(r"(.*?)\s*[\[(](.*)[\])]|([xyzuvw])[ _](\S*/\S+|[mcuµ]?m|px|pixels?)", re.I)
_ROLES = {
    spelling: role
    for axis, component, index in zip(AXES, COMPONENTS, "012", strict=True)
    for role, spellings in (
        (axis, (axis, f"{axis}position", f"position{axis}", f"coordinate{axis}", f"points{index}")),
        (component, (component, f"v{axis}", f"u{axis}", f"u{index}", f"velocity{index}")),
        (component, (f"velocity{component}", f"velocity{axis}")),
        (component, (f"{component}velocity", f"{axis}velocity")),
    )
    for spelling in spellings
}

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
_ROLES |= {name: name for name in _VERDICTS} | {"typevector": "vectortype"}


def role_of(name: str) -> str | None:
    """x, y, z, u, v, w, or the kind of a validity column."""
    return _ROLES.get(re.sub(r"[\W_]", "", name).lower())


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
    places: dict[str, int]
    """The column of each role."""
    units: dict[str, str | None]
    others: dict[str, int]
    """The columns that have no role, such as vorticity, by their headings."""
    width: int

    @classmethod
    def of(cls, cells: Sequence[str]) -> Self:
        places, units, others = dict[str, int](), dict[str, str | None](), {}
        for place, cell in enumerate(cell.strip(' "') for cell in cells):
            parts = _HEADING.fullmatch(cell)
            name, unit = (parts[1] or parts[3] or "", parts[2] or parts[4]) if parts else (cell, "")
            if (role := role_of(name)) and role not in places:
                places[role], units[role] = place, unit or None
            else:
                others[cell] = place
        return cls(places, units, others, len(cells))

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
