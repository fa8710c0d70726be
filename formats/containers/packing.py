"""Missing values and scales, as the attributes of the CF conventions declare them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.samples import Mapped, Samples, pieces

Attribute = Callable[[str], list[Any]]
"""The items of the named attribute; none if it is absent."""


def unpacked(raw: Samples, attribute: Attribute) -> Samples:
    """``raw * scale_factor + add_offset``, and NaN where `raw` is a fill value or out of range.

    Integers with no scale and no missing sample keep their type.
    """
    is_unsigned = raw.dtype.kind == "i" and str(attribute("_Unsigned")).lower() == "['true']"
    dtype = np.dtype(f"u{raw.dtype.itemsize}") if is_unsigned else raw.dtype

    def stated(*keys: str) -> NDArray[Any]:
        numbers = np.array([item for key in keys for item in _numbers(attribute(key))])
        return numbers.astype(dtype) if is_unsigned or dtype.kind == "f" else numbers

    codes = stated("_FillValue", "missing_value")
    lowest = [*stated("valid_min"), *stated("valid_range")[:1]]
    highest = [*stated("valid_max"), *stated("valid_range")[1:]]
    scale, offset = _numbers(attribute("scale_factor")), _numbers(attribute("add_offset"))

    def is_missing(values: NDArray[Any]) -> NDArray[np.bool_]:
        outside = [values < limit for limit in lowest] + [values > limit for limit in highest]
        return np.logical_or.reduce([np.isin(values, codes), *outside])

    def physical(values: NDArray[Any]) -> NDArray[Any]:
        numbers = np.where(is_missing(values), np.nan, values.astype(np.float64))
        return numbers * float([*scale, 1][0]) + float([*offset, 0][0]) if is_scaled else numbers

    stored = Mapped(raw, lambda values: values.view(dtype), dtype)
    if is_scaled := bool(scale or offset):
        return Mapped(stored, physical, np.dtype(np.float64))
    if not (codes.size or lowest or highest):
        return stored
    if dtype.kind == "f":
        return Mapped(stored, physical, dtype)
    has_gaps = any(is_missing(piece).any() for piece in pieces(stored))
    return Mapped(stored, physical, np.dtype(np.float64)) if has_gaps else stored


def _numbers(items: list[Any]) -> list[Any]:
    """Some programs write a number as text, and others a word in its place."""
    numbers = []
    for item in items:
        with suppress(ValueError):
            numbers.append(float(item) if isinstance(item, str) else item)
    return numbers
