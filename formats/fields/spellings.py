"""What PIV programs and flow solvers call a position or a velocity, and which one to take."""

import re
from collections import Counter
from collections.abc import Sequence

from formats.fields.plane import AXES, COMPONENTS

# a is the axis, c its component, n its number and i its letter in i, j, k.
_POSITIONS = ("{a}", "{a}position", "position{a}", "coordinate{a}", "{a}coordinate", "points{n}")
_VELOCITIES = (
    *("{c}", "v{a}", "u{a}", "u{n}", "{c}velocity", "{a}velocity"),
    *("velocity{c}", "velocity{a}", "velocity{n}", "velocity{i}"),
)
_MEANS = ("umean{a}", "umean{n}", "mean{a}velocity", "meanofvelocity{i}")


_SPELLINGS = {
    pattern.format(a=a, c=c, n=n, i=i): (a if pattern in _POSITIONS else c, pattern)
    for a, c, n, i in zip(AXES, COMPONENTS, "012", "ijk", strict=True)
    for pattern in (*_POSITIONS, *_VELOCITIES, *_MEANS)
}
"""The role of each, and the pattern that it is of."""


def bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def vector_places(names: Sequence[str], *, means_first: bool) -> dict[str, int]:
    """Which of `names` is each of x, y, z, u, v and w.

    Where several could be, it is the one that has the most others spelt like it: beside Ux and Uy,
    U is a magnitude.
    """
    known = {at: found for at, name in enumerate(names) if (found := _SPELLINGS.get(bare(name)))}
    styles = {at: (known[at][1], names[at].islower(), "|" in names[at]) for at in known}
    alike = Counter(style for _, style in {(known[at], styles[at]) for at in known})

    def rank(at: int) -> tuple[bool, int]:
        return (known[at][1] in _MEANS) != means_first, -alike[styles[at]]

    places: dict[str, int] = {}
    for at in sorted(known, key=rank):
        places.setdefault(known[at][0], at)
    return places
