"""First-order budgets of a turbine's power coefficient at 10,000 operating points, against GTC.

Both give the value, u, the degrees of freedom and each source's part. Tankbook's time includes
parsing the equation.
"""

import math
from collections.abc import Iterator

import GTC
import numpy as np

from benchmarks.bench import Bench
from benchmarks.measuring import apart, repeated, require
from benchmarks.table import Row, Target
from tankstats.equations.parser import parse
from tankstats.uncertainty.budget import budget_of
from tankstats.uncertainty.estimate import Array, Estimate, Source, one_part
from tankstats.uncertainty.propagation import propagate

POINTS = 10_000
AGREEMENT = 1e-10
EQUATION = "Q * omega / (0.5 * rho * pi * R**2 * U**3)"

_CHANCE = np.random.default_rng(0)
INPUTS = {
    "Q": (_CHANCE.uniform(5, 25, POINTS), 0.005, 8),
    "omega": (_CHANCE.uniform(8, 22, POINTS), 0.001, 20),
    "rho": (_CHANCE.uniform(997, 1000, POINTS), 0.0002, math.inf),
    "R": (np.full(POINTS, 0.4), 0.0003, math.inf),
    "U": (_CHANCE.uniform(0.8, 1.6, POINTS), 0.002, 4),
}
"""The values, the relative standard uncertainty and the degrees of freedom."""


def with_tankbook() -> Array:
    inputs = {
        name: Estimate(values, {Source(name, dof=dof): one_part(share * values)})
        for name, (values, share, dof) in INPUTS.items()
    }
    budget = budget_of(propagate(parse(EQUATION), inputs))
    parts = {term.source.key: np.sqrt(term.variance) for term in budget.terms}
    return np.column_stack([budget.value, budget.u, budget.dof, *map(parts.get, INPUTS)])


def with_gtc() -> Array:
    rows = []
    for point in range(POINTS):
        inputs = [GTC.ureal(x[point], share * x[point], dof) for x, share, dof in INPUTS.values()]
        torque, omega, density, radius, speed = inputs
        result = torque * omega / (0.5 * math.pi * density * radius**2 * speed**3)
        rows.append([result.x, result.u, result.df, *(GTC.component(result, x) for x in inputs)])
    return np.array(rows)


def run(bench: Bench) -> Iterator[Row]:
    ours, theirs = (apart(repeated, bench.rounds(3), way) for way in (with_tankbook, with_gtc))
    require(np.allclose(ours.answer, theirs.answer, AGREEMENT, 0), "the budgets agree with GTC's")
    work = f"First-order budgets at {POINTS:,} operating points"
    yield Row(work, "GTC", ours, theirs, Target(1 / 20))
