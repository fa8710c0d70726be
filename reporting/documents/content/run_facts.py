"""What is known of one run, in words."""

from collections.abc import Callable

from archive.stored import StoredRun
from formats.facts import RunFacts
from formats.fields.field import VALID_VECTORS
from formats.start import precision
from reporting import display
from reporting.documents.content import phrases

_DAY = 86_400
_YEAR = 365.25 * _DAY


def _span(start: float | None, end: float | None) -> str | None:
    """Of a window, in seconds."""
    if start is None and end is None:
        return None
    first = "start" if start is None else f"{start:.10g}"
    return f"{first} to {'end' if end is None else f'{end:.10g}'}".replace("-", "−")


def duration(seconds: float) -> str:
    for unit, length in (("years", _YEAR), ("days", _DAY), ("h", 3600)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.4g} s"


def rate(hertz: float) -> str:
    return f"{hertz:.6g} Hz" if hertz >= 0.1 else f"one sample in {1 / hertz:.6g} s"


def _limits(run: StoredRun) -> tuple[float, float]:
    timings = [axis.timing for axis in run.manifest.axes]
    return min(t.start or 0 for t in timings), max(t.end or 0 for t in timings)


def length(run: StoredRun) -> float:
    return _limits(run)[1] - _limits(run)[0]


def window_length(run: StoredRun) -> float:
    (first, last), (start, end) = _limits(run), run.manifest.facts.window
    return min(last, last if end is None else end) - max(first, first if start is None else start)


def _rates(run: StoredRun) -> str:
    timings = (axis.timing for axis in run.manifest.axes)
    shown = (rate(t.rate) + ("" if t.even else " (uneven)") for t in timings if t.rate)
    return "; ".join(dict.fromkeys(shown))


def _channels(run: StoredRun) -> str | None:
    """How many an instrument wrote, apart from vector maps."""
    own = (c for c in run.manifest.channels if not c.calibrated_from and c.name != VALID_VECTORS)
    return str(count) if (count := sum(1 for _ in own)) else None


def _vector_maps(run: StoredRun) -> str | None:
    if (plane := run.manifest.field) is None:
        return None
    return f"{', '.join(plane.components)} at {len(plane.columns)} × {len(plane.rows)} nodes"


def tare(facts: RunFacts) -> str | None:
    seconds = _span(facts.tare_start, facts.tare_end)
    parts = (facts.tare_run and f"run {facts.tare_run}", seconds and f"{seconds} s")
    return ", ".join(filter(None, parts))


def _zone(facts: RunFacts) -> str | None:
    is_exact = facts.start and precision(facts.start) == "time"
    return f"UTC{facts.start[-6:]}".removesuffix("+00:00") if facts.start and is_exact else None


_FACTS: dict[str, Callable[[StoredRun], str | None]] = {
    "Version": lambda run: f"v{run.version}",
    "Start": lambda run: phrases.start(run.manifest.facts.start or ""),
    "Clock": lambda run: _zone(run.manifest.facts),
    "Block": lambda run: run.manifest.facts.block,
    "Length": lambda run: duration(length(run)) if length(run) else None,
    "Window (s)": lambda run: _span(*run.manifest.facts.window),
    "Tare": lambda run: tare(run.manifest.facts),
    "Samples": lambda run: "; ".join(f"{axis.timing.samples:,}" for axis in run.manifest.axes),
    "Sample rate": _rates,
    "Channels": _channels,
    "Vector maps": _vector_maps,
    "Facility": lambda run: run.manifest.facts.facility,
    "Process": lambda run: run.manifest.facts.process,
    "Operator": lambda run: run.manifest.facts.operator,
    "Acquisition software": lambda run: run.manifest.facts.software,
    "Computer": lambda run: run.manifest.facts.computer,
}


def facts_of(run: StoredRun) -> dict[str, str]:
    """All that is stated of one run, by label."""
    facts = run.manifest.facts
    stated = {display.words(name): display.condition(c) for name, c in facts.conditions.items()}
    for label, fact in _FACTS.items():
        stated[f"Run's {label.lower()}" if label in stated else label] = fact(run) or ""
    stated |= {f"{display.words(key)} (noted)": value for key, value in facts.meta.items()}
    return {label: value for label, value in stated.items() if value}
