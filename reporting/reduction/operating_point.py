"""Results before the test, when expected values stand in for channels and conditions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from formats.findings import Finding, RefusalError, error, refuse_errors
from formats.plan import level_value
from formats.result_spec import InputSpec, ResultSpec
from formats.run_log.values import quantity
from formats.units import UnitError, convert
from formats.validation import suggestion
from tankstats.equations.parser import parse
from tankstats.errors import MethodError

Setting = tuple[float, str | None]
"""A value, and its units if it was written with any."""

_KEPT = {"long_name", "uncertainty"}


def at_operating_point(
    results: Mapping[str, ResultSpec], names: Sequence[str], written: Sequence[str]
) -> dict[str, ResultSpec]:
    """The results in `names` and those they use, each evaluated once with NAME=VALUE in place."""
    settings = dict(_setting(text, results) for text in written)
    needed = _with_those_used(results, names)
    unset = {finding.message: finding for finding in reversed(list(_unset(needed, settings)))}
    refuse_errors(reversed(unset.values()))
    return {
        name: spec.model_copy(
            update={"inputs": _inputs(spec, settings), "per": "run", "period": None}
        )
        for name, spec in needed.items()
    }


def _with_those_used(
    results: Mapping[str, ResultSpec], names: Sequence[str]
) -> dict[str, ResultSpec]:
    needed = list(names)
    for name in needed:
        with suppress(MethodError):  # The check of the equations reports it, with its place.
            used = parse(results[name].equation).names.keys() - results[name].inputs.keys()
            needed += [other for other in results if other in used and other not in needed]
    return {name: spec for name, spec in results.items() if name in needed}


def _unset(results: Mapping[str, ResultSpec], settings: Mapping[str, Setting]) -> Iterator[Finding]:
    for name, spec in results.items():
        for symbol, given in spec.inputs.items():
            if given.varies_by_run and (remedy := _remedy(symbol, given, settings.get(symbol))):
                message = (
                    f"{symbol} is the {given.origin}, and a budget before the test has no runs. "
                    f"{remedy}, or analyse the campaign's results."
                )
                yield error("needs-runs", message, place=f"results.{name}.inputs.{symbol}")


def _remedy(symbol: str, given: InputSpec, setting: Setting | None) -> str | None:
    """An uncertainty in absolute terms is in the input's units, so these must be stated there."""
    if given.units:
        return None if setting else f"Pass --at {symbol}=VALUE"
    if given.has_absolute_uncertainty:
        return f"Give it units and pass --at {symbol}=VALUE"
    return None if setting and setting[1] else f'Pass --at "{symbol}=VALUE UNIT"'


def _setting(text: str, results: Mapping[str, ResultSpec]) -> tuple[str, Setting]:
    name, _, written = (part.strip() for part in text.partition("="))
    number, own_units = quantity(written)
    known = dict.fromkeys(symbol for spec in results.values() for symbol in spec.inputs)
    if isinstance(value := level_value(number), str):
        raise RefusalError(error("bad-value", f'"{text}" will not do. Write NAME=VALUE, as V=1.5.'))
    if name not in known:
        message = f'There is no input "{name}". {suggestion(name, known)}'
        raise RefusalError(error("unknown-name", message))
    units = {spec.inputs[name].units for spec in results.values() if name in spec.inputs}
    if len(units - {None}) > 1 and not own_units:
        message = f"The results give {name} different units, so {text} could mean either. Use one."
        raise RefusalError(error("mixed-units", message))
    return name, (value, own_units)


def _inputs(spec: ResultSpec, settings: Mapping[str, Setting]) -> dict[str, InputSpec]:
    return {
        symbol: _set_to(symbol, given, *settings[symbol]) if symbol in settings else given
        for symbol, given in spec.inputs.items()
    }


def _set_to(symbol: str, given: InputSpec, value: float, units: str | None) -> InputSpec:
    wanted = given.units or (units if given.varies_by_run else None)
    try:
        value = convert(value, units, wanted or "1") if units else value
    except UnitError as fault:
        raise RefusalError(error("bad-units", f"{symbol}: {fault}")) from None
    return InputSpec(value=value, units=wanted, **given.model_dump(include=_KEPT))
