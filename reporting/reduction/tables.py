"""The tables of a budget, alike before a test and after it."""

import hashlib
import re
from collections.abc import Sequence

from formats import units
from reporting.outcome import Cell, Column, Table
from reporting.reduction.reported import Heading, Reported


def part_name(kind: str, *names: str) -> str:
    """Such as ``budget-C_T``. A name with other characters is told apart by a digest."""
    return "-".join([kind, *map(_plain, names)])


def _plain(name: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_-]+", name):
        return name
    digest = hashlib.sha256(name.encode()).hexdigest()[:6]
    return f"{re.sub(r'[^A-Za-z0-9_]+', '_', name)[:40]}_{digest}"


def dof_cell(dof: float) -> Cell:
    """Beyond a thousand, Student's t is the normal distribution to three digits."""
    if dof > 1000:
        return "∞" if dof == float("inf") else "> 1000"
    return int(dof) if dof == int(dof) else dof


def budget_table(heading: Heading, reported: Reported, where: str = "") -> Table:
    columns = (
        Column("Source"),
        Column("Kind"),
        Column("Type"),
        Column("u", heading.units, digits=2),
        Column("ν", digits=3),
        Column("Share", "percent", digits=3),
        Column("Basis"),
    )
    rows = [
        (s.name, s.kind, s.type, s.u, dof_cell(s.dof), _visible(s.share_percent), s.basis)
        for s in reported.sources
    ]
    caption = (
        f"Budget of {heading.name}{where}: each source's part of the standard uncertainty, its "
        "degrees of freedom, and its share of the variance."
    )
    return Table(part_name("budget", heading.name), caption, columns, rows)


def _visible(share: float) -> Cell:
    return share if abs(share) >= 0.01 or not share else "< 0.01"


def inputs_table(heading: Heading, reported: Reported, where: str = "") -> Table:
    columns = (
        Column("Input"),
        Column("From"),
        Column("Value", digits=5),
        Column("u", digits=2),
        Column("Units"),
        Column("Sensitivity"),
        Column("Relative", digits=3),
    )
    rows = [
        (
            i.name,
            i.origin,
            i.value,
            i.u,
            units.display(i.units),
            i.sensitivity,
            i.relative_sensitivity,
        )
        for i in reported.inputs
    ]
    caption = (
        f"Inputs of {heading.name}{where}. The sensitivity is the derivative by the input; the "
        "relative one is the per cent that the result changes for one per cent of the input."
    )
    return Table(part_name("inputs", heading.name), caption, columns, rows)


def monte_carlo_table(heading: Heading, points: Sequence[tuple[str, Reported]]) -> list[Table]:
    """None, or one with rows for each labelled point that has been simulated."""
    rows: list[tuple[Cell, ...]] = []
    for label, reported in points:
        if found := reported.monte_carlo:
            verdict = "agrees" if found.first_order_holds else "not to be trusted"
            rows += [
                (label, f"first order: {verdict}", reported.value, reported.u, *found.first_order),
                (label, "Monte Carlo, equal tails", found.mean, found.u, *found.equal_tailed),
                (label, "Monte Carlo, shortest", found.mean, found.u, *found.shortest),
            ]
    digits = max((_digits(reported) for _, reported in points), default=4)
    columns = (
        Column("Condition"),
        Column("Method"),
        Column("Value", heading.units, digits),
        Column("u", heading.units, digits=3),
        Column("From", heading.units, digits),
        Column("To", heading.units, digits),
    )
    first = 0 if any(label for label, _ in points) else 1
    caption = f"Intervals for {heading.name} by first order, with Student's t, and by Monte Carlo."
    name = part_name("monte-carlo", heading.name)
    return [Table(name, caption, columns[first:], [row[first:] for row in rows])] if rows else []


def _digits(reported: Reported) -> int:
    """Enough to show the value to a hundredth of its uncertainty."""
    ratio = abs(reported.value) / reported.u if reported.u else 1
    return min(len(f"{ratio:.0f}") + 2, 15)


def needed_cell(reported: Reported) -> Cell:
    is_hopeless = reported.meets_target is False and reported.repeats_needed is None
    return "none will do" if is_hopeless else reported.repeats_needed
