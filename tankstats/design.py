"""Design of experiment (EquiMar §3): which conditions to test, and in what order.

A condition is a tuple with the index of a level for each factor. Chance comes from numpy's
`RandomState`, whose stream is frozen, so that a seed gives the same plan in every version.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

Condition = tuple[int, ...]

ARRAYS = {"L4": (2, 2), "L8": (2, 3), "L9": (3, 2), "L16": (2, 4), "L16(4)": (4, 2), "L25": (5, 2)}
"""For each orthogonal array its levels q and a power n: qⁿ rows and (qⁿ − 1)/(q − 1) columns."""

_TIMES_IN_GF4 = np.array([[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]])


def suggest_design(objective: str, factors: int) -> str:
    """EquiMar Table 2. Where it names none, every combination is run, in random order."""
    if factors == 1:
        return "randomised"
    if objective == "comparison":
        return "blocked"
    if factors <= 4 or objective not in ("screening", "response surface"):
        return "full factorial"
    return "orthogonal array" if factors <= 50 else "random"


def full_factorial(levels: Sequence[int]) -> list[Condition]:
    return list(itertools.product(*map(range, levels)))


def orthogonal_array(name: str) -> list[Condition]:
    """Every two columns hold each pair of levels equally often.

    The rows are the vectors over the field of q elements, and the columns their scalar products
    with one vector from each line through the origin.
    """
    q, power = ARRAYS[name]
    rows = np.array(full_factorial([q] * power))[:, ::-1]
    columns = np.array([row for row in rows if row.any() and row[row > 0][-1] == 1])
    if q == 4:
        table = np.bitwise_xor.reduce(_TIMES_IN_GF4[rows[:, None, ::-1], columns], axis=-1)
    else:
        table = rows[:, ::-1] @ columns.T % q
    return [tuple(row) for row in table.tolist()]


def fitting_array(levels: Sequence[int]) -> str | None:
    """The smallest array with room for the factors that vary, if there is one."""
    varied = sum(count > 1 for count in levels)
    for name, (q, power) in ARRAYS.items():
        if max(levels) <= q and varied <= (q**power - 1) // (q - 1):
            return name
    return None


def from_array(name: str, levels: Sequence[int]) -> list[Condition]:
    """A factor with fewer levels than the array takes its first ones again (dummy levels).

    Columns that are no product of earlier ones are used first, which keeps effects apart longest.
    """
    q, power = ARRAYS[name]
    table = np.array(orthogonal_array(name))
    basic = [(q**k - 1) // (q - 1) for k in range(power)]
    order = iter([*basic, *(c for c in reversed(range(table.shape[1])) if c not in basic)])
    columns = [table[:, next(order) if count > 1 else 0] % count for count in levels]
    return [tuple(row) for row in np.column_stack(columns).tolist()]


def random_conditions(levels: Sequence[int], count: int, seed: int) -> list[Condition]:
    """`count` different conditions, or all that there are, each level drawn with equal chance."""
    generator = np.random.RandomState(seed)
    drawn: dict[Condition, None] = {}
    while len(drawn) < min(count, math.prod(levels)):
        drawn[tuple(generator.randint(levels, dtype=np.int64).tolist())] = None
    return list(drawn)


def run_order(
    conditions: Sequence[Condition],
    repeats: int,
    seed: int,
    *,
    blocked: bool,
    by: int | None = None,
) -> list[list[Condition]]:
    """The blocks of runs, in random order and each shuffled within.

    A block is one level of the factor `by`; or else, if `blocked`, one repeat of everything.
    """
    everything = list(conditions) * repeats
    if by is not None:
        levels = sorted({condition[by] for condition in conditions})
        blocks = [[each for each in everything if each[by] == level] for level in levels]
    else:
        blocks = [list(conditions)] * repeats if blocked else [everything]
    generator = np.random.RandomState(seed)
    shuffled = [[block[i] for i in generator.permutation(len(block))] for block in blocks]
    return [shuffled[i] for i in generator.permutation(len(blocks))]
