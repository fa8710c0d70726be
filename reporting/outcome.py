"""What an analysis returns. The terminal, the pages, the API and the reports all show this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import matplotlib.figure

Cell = str | int | float | bool | None


@dataclass(frozen=True)
class Column:
    label: str
    """One that begins with ± is the uncertainty of the column before, and sets its last place."""
    units: str | None = None
    """As UDUNITS writes them."""
    digits: int = 4
    """How many significant digits people are shown. JSON has them all."""


@dataclass(frozen=True)
class Table:
    name: str
    """Unique in the outcome: letters, digits, hyphens and underscores."""
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Figure:
    name: str
    """Unique in the outcome: letters, digits, hyphens and underscores."""
    caption: str
    draw: Callable[["matplotlib.figure.Figure"], None]
    """Draws on an empty figure in the house style. Called only when the picture is wanted."""
    aspect: float = 0.5
    """Height over width; the width is that of a page's text."""


@dataclass(frozen=True)
class File:
    """Something to take away that is no table or figure, such as a field's maps."""

    name: str
    """With an ending that is unique in the outcome, and names the format."""
    caption: str
    write: Callable[[Path, Mapping[str, Any]], None]
    """Is given the path, and the provenance to put in the file. Called only when it is wanted."""


@dataclass(frozen=True)
class Outcome:
    values: Mapping[str, Any]
    """The numbers, for programs. Dataclasses and numpy values become JSON, and infinity null."""
    conclusion: str
    """One plain sentence that a person can act on."""
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    warnings: Sequence[str] = ()
    files: Sequence[File] = ()
