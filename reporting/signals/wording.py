"""The phrases and units that the analyses of a time series have in common."""

from collections.abc import Sequence

from formats import units as unit_names
from reporting import display
from reporting.outcome import Cell, Column, Table
from reporting.series import Series
from tankstats.statement import state

_LONG_UNITS = {"years": 365.25 * 86400, "days": 86400, "h": 3600, "min": 60}


def percent(share: float, digits: int = 2) -> str:
    return f"{display.number(100 * share, digits)} %"


def level(confidence: float) -> str:
    """A share that a person chose, with the digits that they gave: ``99.5 %``."""
    return f"{100 * confidence:.10g} %"


def stated(value: float, half_width: float, units: str | None) -> str:
    """Such as ``(41.2 ± 1.3) N``."""
    return state(value, half_width).with_units(unit_names.display(units)).replace("-", "−")


def time_units(series: Series) -> str:
    return "s" if series.has_time else "samples"


def frequency_units(series: Series) -> str:
    return "Hz" if series.has_time else "cycles a sample"


def duration(length: float, series: Series, digits: int = 4) -> str:
    return f"{display.number(length, digits)} {time_units(series)}"


def handy_unit(seconds: float) -> tuple[str, float]:
    """The largest unit of which there are three in this time, and its size in seconds."""
    return next((pair for pair in _LONG_UNITS.items() if seconds >= 3 * pair[1]), ("s", 1))


def rough_duration(length: float, series: Series) -> str:
    """To two digits, in the unit that a person would plan by, such as ``8.8 s`` or ``53 min``."""
    unit, size = handy_unit(length) if series.has_time else (time_units(series), 1)
    return f"{display.number(float(f'{length / size:.2g}'), 2)} {unit}"


def instant(seconds: float) -> str:
    """A time that can be typed back as the end of a window, whatever the clock's origin."""
    return f"{round(seconds, 4):.14g}"


def squared(units: str | None, per: str = "") -> str:
    """The units of a variance, as people read them; of a density, with `per`."""
    shown = unit_names.display(units)
    square = f"{shown}²" if shown.isalpha() else f"({shown})²" if shown else ""
    if not per:
        return square
    return f"{square}/{per}" if square else f"per {per}"


def named(label: str, shown_units: str) -> str:
    """A label with units that are already as people read them."""
    return f"{label} ({shown_units})" if shown_units else label


def value_table(name: str, caption: str, rows: Sequence[tuple[str, Cell]]) -> Table:
    """Quantities of different units, one a row. Those without a value are left out."""
    known = [row for row in rows if row[1] is not None]
    return Table(name, caption, (Column("Quantity"), Column("Value")), known)


def identity(series: Series) -> dict[str, Cell]:
    """The values with which every outcome begins."""
    return {"channel": series.name, "units": series.units, "has_time": series.has_time}
