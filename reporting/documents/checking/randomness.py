"""The standard errors of values that come from random draws."""

import math
from collections.abc import Iterator
from typing import Any

from reporting.record import Record

_OF_INTERVAL_END = {"equal_tailed": 2.7, "shortest": 8.0}
"""In units of u/√M. For the 2.5 % point of a normal distribution it is √(p(1 − p))/φ(1.96); the
shortest interval wanders about three times as far."""


def standard_errors(record: Record) -> dict[str, float]:
    """By dotted key, beginning with ``values``."""
    return dict(_errors(record.values, "values", record.parameters.get("bootstrap")))


def _errors(node: Any, path: str, draws: int | None) -> Iterator[tuple[str, float]]:
    if isinstance(node, list):
        node = dict(enumerate(node))
    if not isinstance(node, dict):
        return
    if "trials" in node and "equal_tailed" in node:
        yield from ((f"{path}.{key}", size) for key, size in _of_simulation(node))
    elif draws and "ks_distance" in node and (p := node.get("p_value")) is not None:
        yield f"{path}.p_value", math.sqrt(max(p * (1 - p), 1 / draws) / draws)
    for key, child in node.items():
        yield from _errors(child, f"{path}.{key}", draws)


def _of_simulation(simulation: dict[str, Any]) -> Iterator[tuple[str, float]]:
    low, high = (end or 0 for end in simulation["equal_tailed"])
    of_mean = (simulation["u"] or (high - low) / 4) / math.sqrt(simulation["trials"])
    yield "mean", of_mean
    yield "u", of_mean
    yield "failed", math.sqrt(simulation["failed"])
    for interval, factor in _OF_INTERVAL_END.items():
        yield from ((f"{interval}.{end}", factor * of_mean) for end in (0, 1))
