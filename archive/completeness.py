"""What a run must have before it is stored, and whether its windows make sense."""

import math
from collections.abc import Iterator, Sequence

from formats.facts import MANDATORY, RunFacts
from formats.fields.settling import SCALING, SCALING_REMEDY, unsettled
from formats.findings import Finding, RefusalError, error, warning
from formats.recording import Recording
from formats.sampling import Timing
from formats.start import needs_zone, with_zone

_MAY_BE_UNKNOWN = ("operator", "software", "computer")
_LONGEST_SECONDS = 1e10
"""Three centuries."""


def zoned(facts: RunFacts, zone: str | None) -> RunFacts:
    """With the start in `zone`, unless it has an offset of its own."""
    if not (facts.start and zone):
        return facts
    try:
        return facts.model_copy(update={"start": with_zone(facts.start, zone)})
    except ValueError as fault:
        raise RefusalError(error("ambiguous-start", str(fault), setting="start")) from None


def missing(recording: Recording, facts: RunFacts) -> list[str]:
    """Keys of `RunFacts` and `Hints`; the unit of a channel is ``units.CHANNEL``."""
    keys = [key for key in MANDATORY if not getattr(facts, key)]
    if facts.start and needs_zone(facts.start):
        keys.append("timezone")
    timeless = any(axis.seconds is None for axis in recording.axes)
    if recording.field:  # Frames need no time, unless there are series to line them up with.
        keys += ["rate"] * (timeless and len(recording.axes) > 1) + unsettled(recording)
    elif timeless or (len(recording.axes[0]) == 1 and not facts.rate):
        keys.append("rate")
    return keys + [f"units.{channel.name}" for channel in recording.channels if not channel.units]


def require_complete(recording: Recording, facts: RunFacts) -> None:
    """Refuse with all that is missing in one message, and what the reader knows of the causes."""
    if keys := missing(recording, facts):
        settings = {key.partition(".")[0] for key in keys}
        causes = [
            finding
            for finding in recording.findings
            if finding.severity == "warning"
            and finding.setting in settings
            and finding.code not in ("no-units", "no-time", "no-scale")
        ]
        raise RefusalError(error("missing-metadata", explained(keys)), *causes)


def explained(keys: Sequence[str]) -> str:
    """What `missing` returned, in words and with the remedies."""
    unitless = [key.removeprefix("units.") for key in keys if key.startswith("units.")]
    plain = [key for key in keys if not key.startswith("units.")]
    named = [*plain, f"the unit of {', '.join(unitless)}"] if unitless else plain
    sentences = [f"Mandatory metadata is missing: {'; '.join(named)}."]
    if "start" in keys:
        sentences.append("State start in the run log's start column, or as --set start=VALUE.")
    if facts := [key for key in plain if key not in ("start", "timezone", *SCALING)]:
        sentences.append(
            f"State {', '.join(facts)} under run_defaults in campaign.yaml, in the run log, or "
            f"as --set {facts[0]}=VALUE."
        )
    if SCALING.keys() & set(keys):
        sentences.append(SCALING_REMEDY)
    if "timezone" in keys:
        sentences.append(
            "The start has no time zone: give it an offset such as +01:00, set timezone under "
            "facility in campaign.yaml, or pass --timezone Europe/Oslo."
        )
    if unitless:
        sentences.append(
            f"State units as channels: {{{unitless[0]}: {{units: UNIT}}}} in campaign.yaml, or as "
            f"--units {unitless[0]}=UNIT; a pure number is 1."
        )
    if unitless or {"start", *_MAY_BE_UNKNOWN} & set(keys):
        sentences.append(
            'For old data the operator, software, computer or a unit may be "unknown", and the '
            "start a year or month."
        )
    return " ".join(sentences)


def time_findings(facts: RunFacts, timings: Sequence[Timing]) -> tuple[Finding, ...]:
    farthest = max(abs(end or 0.0) for timing in timings for end in (timing.start, timing.end))
    if farthest > _LONGEST_SECONDS:
        message = (
            f"Its time reaches {farthest:g} s, which is centuries from the start. Check the time "
            "column and its unit, or name another column."
        )
        return (error("bad-time", message, setting="time_column"),)
    return (*window_findings(facts, timings), *rate_findings(facts, timings))


def rate_findings(facts: RunFacts, timings: Sequence[Timing]) -> Iterator[Finding]:
    rates = [timing.rate for timing in timings if timing.rate]
    if facts.rate and not any(math.isclose(facts.rate, rate, rel_tol=0.01) for rate in rates):
        message = (
            f"The rate is stated as {facts.rate:g} Hz, but the file's own times give "
            f"{' and '.join(f'{rate:g}' for rate in rates)} Hz. Those times are used."
        )
        yield warning("other-rate", message, setting="rate")


def window_findings(facts: RunFacts, timings: Sequence[Timing]) -> Iterator[Finding]:
    first = min(timing.start or 0.0 for timing in timings)
    last = max(timing.samples - 1 if timing.end is None else timing.end for timing in timings)
    step = max((1 / timing.rate for timing in timings if timing.rate), default=0.0)
    record = f"The record runs from {first:g} to {last:g} s."
    for name in ("window",) if facts.tare_run else ("window", "tare"):
        stated = getattr(facts, f"{name}_start"), getattr(facts, f"{name}_end")
        start = first if stated[0] is None else stated[0]
        end = last if stated[1] is None else stated[1]
        span, setting = f"The {name} from {start:g} to {end:g} s", f"{name}_start"
        if None not in stated and start > end:
            yield error("bad-window", f"{span} ends before it starts. Swap them.", setting=setting)
        elif start > last or end < first:
            message = f"{span} holds no sample. {record} Choose one inside it."
            yield error("bad-window", message, setting=setting)
        elif start < first - 1.5 * step or end > last + 1.5 * step:
            yield warning("long-window", f"{span} reaches beyond the samples. {record}")
