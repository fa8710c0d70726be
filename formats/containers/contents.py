"""What a MATLAB, HDF5 or NetCDF file holds, in one form: arrays, and small values about them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from formats import limits
from formats.english import listed
from formats.findings import Finding, note, warning
from formats.text.decoding import decode

Place = tuple[str, ...]
"""The names that lead to a thing: its groups or structs, then its own."""

SMALL = limits.CHANNELS
"""More items than this are not a list of names or units."""

NOT_NUMBERS = "they are not real numbers"
MATLAB_OBJECTS = (
    "they are MATLAB objects, such as tables or dates. Save their values as plain arrays: a "
    "table as table2struct(T, 'ToScalar', true), a timetable through timetable2table first, a "
    "duration as seconds(t), and a datetime as posixtime(t)."
)
_DEPTH = 16
_MOST_NAMED = 40

_OBJECTS = 10 * limits.CHANNELS


@dataclass(frozen=True, eq=False)
class Array:
    place: Place
    data: Any
    """Has a shape and a dtype, and is sliced as a numpy array is."""
    dimensions: tuple[str, ...] = ()
    """Their names, in a format that has them."""

    @property
    def long_axes(self) -> list[int]:
        """The dimensions that count: a row or column vector has one."""
        return [axis for axis, size in enumerate(self.data.shape) if size > 1]


class LeftOut:
    """The names of what was not read, by the reason for it."""

    def __init__(self) -> None:
        self._names: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, name: str, reason: str) -> None:
        self._names[reason].append(name)

    def findings(self) -> Iterator[Finding]:
        for reason, names in self._names.items():
            cause, _, remedy = reason.partition(". ")
            message = f"Left out, since {cause}: {listed(names, _MOST_NAMED)}. {remedy}"
            yield warning("skipped", message.strip())


@dataclass
class Contents:
    format: str
    separator: str
    """What the format's users write between the names of a place."""
    arrays: list[Array] = field(default_factory=list)
    about: dict[Place, Any] = field(default_factory=dict)
    """Attributes, single numbers and texts, each as a list, by their place in lower case."""
    left_out: LeftOut = field(default_factory=LeftOut)
    noted: list[Finding] = field(default_factory=list)
    _single: list[str] = field(default_factory=list)
    _visited: int = 0

    def name(self, place: Place) -> str:
        return self.separator.join(place)

    def enter(self, place: Place) -> bool:
        """Count one more object, and say whether it is near enough to the root to be read."""
        self._visited += 1
        if self._visited > _OBJECTS:
            raise limits.exceeded(
                f"The file has more than {_OBJECTS:,} variables. Save each channel as one vector."
            )
        if len(place) > _DEPTH:
            self.skip(place, "they lie too deep")
        return len(place) <= _DEPTH

    def skip(self, place: Place, reason: str) -> None:
        self.left_out.add(self.name(place), reason)

    def add(self, array: Array) -> None:
        size = math.prod(array.data.shape)
        if array.data.dtype.kind not in "biuf" or array.data.dtype.itemsize > 8:
            self.skip(array.place, NOT_NUMBERS)
        elif len(array.long_axes) > 2:
            self.skip(array.place, "they have more than two dimensions")
        elif size > 1:
            self.arrays.append(array)
        elif size:
            self.state(array.place, array.data[...])

    def state(self, place: Place, value: Any) -> None:
        """Keep a variable that is text or a single number."""
        self._single.append(self.name(place))
        self.describe(place[:-1], {place[-1]: value})

    def describe(self, place: Place, attributes: Mapping[str, Any]) -> None:
        for key, value in attributes.items():
            items = [_plain(item) for item in np.ravel(value)[:SMALL]]
            self.about[_folded((*place, key))] = items

    def stated(self, place: Place, keys: Iterable[str]) -> list[Any]:
        """The items of the first of `keys` that stands at `place`; none if none does."""
        return next(filter(None, (self.about.get(_folded((*place, key))) for key in keys)), [])

    def text(self, place: Place, *keys: str) -> str | None:
        items = self.stated(place, keys)
        return items[0] or None if len(items) == 1 and isinstance(items[0], str) else None

    def findings(self) -> tuple[Finding, ...]:
        message = f"Text and single values are not channels: {listed(self._single, _MOST_NAMED)}."
        single = [note("not-channels", message)] if self._single else []
        return (*self.left_out.findings(), *self.noted, *single)


def _folded(place: Place) -> Place:
    """Only the last name is a key, whose spelling varies."""
    return (*place[:-1], place[-1].lower().replace("_", "").replace(" ", ""))


def _plain(item: Any) -> Any:
    if isinstance(item, str):
        item = item.encode(errors="surrogateescape")
    return decode(item).strip("\0 \n") if isinstance(item, bytes) else item
