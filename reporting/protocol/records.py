"""The checks on what is on record: calibrations, the model's tolerances, and metadata."""

import re

from formats.campaign import PhysicalModel
from formats.english import counted, listed
from formats.facts import MANDATORY, UNKNOWN
from formats.start import precision
from formats.units import UnitError, convert
from reporting.protocol.check import Evidence, Verdict
from reporting.targets import RunTarget

TOLERANCES: dict[str, dict[str, float]] = {
    "hull": {"mm": 1, "%": 0.05},
    "rotor": {"mm": 0.1},
    "pitch": {"%": 0.5},
}
"""EquiMar §7. Where there are two limits, either will do."""

_SIZES = {"hull": "length", "rotor": "diameter"}
_AMOUNT = re.compile(r"(?:±|\+/?-)?\s*(\d*\.?\d+)\s*(\S+)")


def calibrations(evidence: Evidence) -> Verdict:
    has_one: dict[str, bool] = {}
    for run in evidence.used_runs:
        converted = {c.calibrated_from for c in run.recording.channels if c.calibration}
        for name in evidence.channels(run):
            channel = run.recording.find(name)[1]
            is_on_record = bool(channel.calibration) or name in converted
            has_one[name] = has_one.get(name, True) and is_on_record
    if not has_one:
        return Verdict("not known", "No run has a channel that the results use.")
    if lacking := [name for name, found in has_one.items() if not found]:
        return Verdict("not met", f"None is archived for {listed(lacking)}.", len(lacking))
    return Verdict("met", f"Archived for {listed(list(has_one))}.", 0)


def tolerances(evidence: Evidence) -> Verdict:
    model = evidence.description.model
    if model is None:
        return Verdict("not applicable", "The campaign describes no model.")
    verdicts = {
        part: _is_within(part, written, model) for part, written in model.tolerances.items()
    }
    if not verdicts:
        return Verdict("not known", "No tolerance of the model is stated.")
    words = {True: "within the limit", False: "beyond the limit", None: "cannot be judged"}
    finding = "; ".join(
        f"{part} {model.tolerances[part]}: {words[ok]}" for part, ok in verdicts.items()
    )
    beyond = list(verdicts.values()).count(False)
    if beyond:
        return Verdict("not met", f"{finding}.", beyond)
    return Verdict("not known" if None in verdicts.values() else "met", f"{finding}.", 0)


def _is_within(part: str, written: str, model: PhysicalModel) -> bool | None:
    """The model's length or diameter turns millimetres into a percentage, and back."""
    size = _in("mm", model.particulars.get(_SIZES.get(part.lower(), ""), ""))
    millimetres, percent = _in("mm", written), _in("%", written)
    if size and millimetres is not None:
        percent = 100 * millimetres / size
    elif size and percent is not None:
        millimetres = size * percent / 100
    stated = {"mm": millimetres, "%": percent}
    limits = TOLERANCES.get(part.lower(), {}).items()
    judged = [
        amount <= limit * (1 + 1e-9)
        for unit, limit in limits
        if (amount := stated[unit]) is not None
    ]
    return any(judged) if judged else None


def _in(units: str, written: str) -> float | None:
    found = _AMOUNT.fullmatch(written.strip())
    if not found or (found[2] == "%") != (units == "%"):
        return None
    try:
        return convert(float(found[1]), found[2], units)
    except UnitError:
        return None


def metadata(evidence: Evidence) -> Verdict:
    if not (runs := evidence.runs):
        return Verdict("not known", "The campaign has no runs.")
    gaps = [_gaps(run) for run in runs.values()]
    if count := sum(map(bool, gaps)):
        what = listed(list(dict.fromkeys(each for found in gaps for each in found)))
        return Verdict(
            "not met", f"Unknown in {count} of {counted(len(runs), 'run')}: {what}.", count
        )
    return Verdict("met", f"Complete in {counted(len(runs), 'run')}.", 0)


def _gaps(run: RunTarget) -> list[str]:
    gaps = [key for key in MANDATORY if (getattr(run.facts, key) or UNKNOWN).lower() == UNKNOWN]
    if run.facts.start and precision(run.facts.start) != "time":
        gaps.append("time of the start")
    return gaps + [f"unit of {c.name}" for c in run.recording.channels if c.units == UNKNOWN]
