"""The units that a campaign's runs give its inputs, which need not be the same in each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from archive.result_steps import Input, Step
from archive.result_units import scale_of
from formats.facts import UNKNOWN
from formats.findings import Finding, error
from formats.units import UnitError, display
from reporting.targets import RunTarget


def channel_units(runs: Iterable[RunTarget]) -> dict[str, str | None]:
    """The first that a run states, under both of a channel's names."""
    units: dict[str, str | None] = {}
    for run in runs:
        for channel in run.recording.channels:
            for name in (channel.name, channel.original_name):
                if units.get(name) in (None, UNKNOWN):
                    units[name] = channel.units
    return units


def ambiguous_units(steps: Iterable[Step], runs: Sequence[RunTarget]) -> Iterator[Finding]:
    """Inputs whose meaning would depend on which run happens to come first."""
    channels = [channel_units([run]) for run in runs]
    conditions = [{k: c.units for k, c in run.facts.conditions.items()} for run in runs]
    for step in steps:
        for symbol, given in step.inputs.items():
            if given.spec.units or not given.spec.varies_by_run:
                continue
            recorded = _stated(given, channels if given.spec.channel else conditions)
            if other := next((units for units in recorded if _matters(given, units)), None):
                message = (
                    f"The runs give it in {display(given.scale.units)} and in {display(other)}, "
                    "so its equation or its uncertainty could mean either. Give this input units."
                )
                yield error("mixed-units", message, place=f"results.{step.name}.inputs.{symbol}")


def _stated(given: Input, by_run: Sequence[Mapping[str, str | None]]) -> list[str]:
    name = given.spec.channel or given.spec.condition or ""
    found = dict.fromkeys(units.get(name) for units in by_run)
    return [units for units in found if units and units != UNKNOWN]


def _matters(given: Input, units: str) -> bool:
    """A run whose units do not fit at all is left out later, with that reason."""
    try:
        own, other = scale_of(given.scale.units), scale_of(units)
    except UnitError:
        return False
    if own.dimension != other.dimension:
        return False
    return (
        (given.spec.has_absolute_uncertainty and own.factor != other.factor)
        or (bool(given.spec.uncertainty) and own.offset != other.offset)
        or own.is_angular_speed != other.is_angular_speed
    )
