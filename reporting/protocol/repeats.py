"""The checks on uncertainty, on the number of repeats, and on how alike the repeats were."""

from collections.abc import Callable, Hashable

from formats.english import counted, listed
from formats.findings import RefusalError
from formats.start import precision
from reporting.protocol.check import Evidence, Verdict
from reporting.reduction.advice import percent
from reporting.reduction.campaign import reduce_campaign
from reporting.reduction.results import Reporter
from reporting.targets import RunTarget

LARGEST_PERCENT = 5
FEWEST_REPEATS = 3


def uncertainty(evidence: Evidence) -> Verdict:
    if not evidence.description.results:
        return Verdict("not known", "The campaign defines no results.")
    try:
        reduction = reduce_campaign(evidence.campaign)
    except RefusalError as refusal:
        return Verdict("not known", str(refusal.findings[0]))
    results = Reporter(reduction).results()
    cases = [(name, point) for name, result in results.items() for point in result.conditions]
    name, worst = max(cases, key=lambda case: case[1].U95_percent or 0)
    largest = worst.U95_percent or 0.0
    finding = f"At most {percent(largest)}, for {name} at {worst.label}."
    if largest >= 100 and not results[name].reference:
        finding += " The value there is zero within its uncertainty, and has no reference."
    if largest > LARGEST_PERCENT:
        return Verdict("not met", finding, largest)
    lacking = [n for n, p in cases if not (p.is_complete and p.bias_limit and p.U95_percent)]
    lacking += [name for name in reduction.chains if name not in results]
    if lacking:
        names = listed(list(dict.fromkeys(lacking)))
        doubt = f"But a value, a bias, a random part or a reference is lacking for {names}."
        return Verdict("not known", f"{finding} {doubt}", largest)
    return Verdict("met", finding, largest)


def repeats(evidence: Evidence) -> Verdict:
    if not (groups := evidence.grouping.groups):
        return Verdict("not known", "There is no run to count.")
    fewest = min(len(group.runs) for group in groups)
    short = [group for group in groups if len(group.runs) < FEWEST_REPEATS]
    if not short:
        return Verdict("met", f"Every condition has at least {fewest} repeats.", fewest)
    said = [f"{group.label} has only {counted(len(group.runs), 'repeat')}" for group in short]
    if not evidence.grouping.units:
        return Verdict("not met", f"The campaign has only {counted(fewest, 'run')}.", fewest)
    share = f"Too few at {len(short)} of {counted(len(groups), 'condition')}"
    return Verdict("not met", f"{share}: {listed(said, 5, '; ')}.", fewest)


def _day(run: RunTarget) -> str | None:
    start = run.facts.start
    return start[:10] if start and precision(start) in ("day", "time") else None


def _instruments(run: RunTarget) -> Hashable:
    calibrations = run.manifest.calibrations.values() if run.manifest else ()
    return frozenset(c.spec.sensor for c in calibrations), run.facts.software


_ALIKE: dict[str, Callable[[RunTarget], Hashable]] = {
    "procedure": lambda run: run.facts.process,
    "instruments": _instruments,
    "facility": lambda run: run.facts.facility,
    "day": _day,
}


def repeatability(evidence: Evidence) -> Verdict:
    groups = [group for group in evidence.grouping.groups if len(group.runs) > 1]
    sets = [[evidence.runs[run] for run in group.runs] for group in groups]
    if not sets:
        return Verdict("not applicable", "No condition was repeated.")
    differences = [
        [what for what, of in _ALIKE.items() if len(set(map(of, runs)) - {None}) > 1]
        for runs in sets
    ]
    if count := sum(map(bool, differences)):
        what = " and ".join(dict.fromkeys(each for found in differences for each in found))
        where = f"{count} of {counted(len(sets), 'condition')}"
        return Verdict(
            "not met", f"Only reproducible: at {where} the repeats differ in {what}.", count
        )
    if any(_day(run) is None for runs in sets for run in runs):
        return Verdict("not known", "The starts do not show whether repeats were on one day.")
    return Verdict("met", "Repeats share their procedure, instruments, facility and day.", 0)
