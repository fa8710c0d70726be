"""The check that the analysis windows are stationary."""

from collections.abc import Iterator
from contextlib import suppress

from formats.english import counted, listed
from formats.findings import RefusalError
from formats.units import UnitError
from reporting.protocol.check import Evidence, Verdict
from reporting.reduction.signals import RunSignals
from reporting.signals.steady_part import PeriodicParameters, SteadyPart
from reporting.targets import RunTarget
from tankstats.errors import MethodError
from tankstats.stationarity import SequenceTest, Stationarity, averaged


def stationarity(evidence: Evidence) -> Verdict:
    """The statistics are averaged over repeats, or chance alone would fail a large campaign."""
    tested: dict[str, list[SequenceTest]] = {}
    for group in evidence.grouping.groups:
        where = f" at {group.label}" if group.levels else ""
        for run in group.runs:
            for channel, assessed in _assessed(evidence, evidence.runs[run]):
                tested.setdefault(channel + where, []).extend(assessed.tests)
    if not tested:
        return Verdict("not known", "No record is long enough to test.")
    failed = [
        case for case, tests in tested.items() if not all(test.passes() for test in averaged(tests))
    ]
    cases = f"{counted(len(tested), 'case')} (one for each channel and condition)"
    if failed:
        return Verdict(
            "not met", f"Fails in {len(failed)} of {cases}: {listed(failed, 5, '; ')}.", len(failed)
        )
    return Verdict("met", f"The run and trend tests pass in {cases}.", 0)


def _assessed(evidence: Evidence, run: RunTarget) -> Iterator[tuple[str, Stationarity]]:
    """A channel that is constant, or too short to test, is passed over."""
    for channel, period in evidence.channels(run).items():
        with suppress(MethodError, RefusalError, UnitError):
            series = run.series(channel)
            frequency = RunSignals(run, {}).frequency(period)
            asked = PeriodicParameters(period=1 / frequency if frequency else None)
            yield series.name, SteadyPart.of(series, asked).stationarity()
