"""Results before the test, when expected values stand in for channels and conditions."""

from collections.abc import Mapping, Sequence

from formats.findings import RefusalError, error, refuse_errors
from formats.plan import level_value
from formats.result_spec import InputSpec, ResultSpec
from formats.validation import suggestion

_KEPT = {"long_name", "units", "uncertainty"}


def at_operating_point(
    results: Mapping[str, ResultSpec], settings: Sequence[str]
) -> dict[str, ResultSpec]:
    """`results` with each NAME=VALUE in place, and each evaluated once."""
    values = dict(_setting(text, results) for text in settings)
    refuse_errors(
        error(
            "needs-runs",
            f"{symbol} is the {given.origin}, and a budget before the test has no runs. Give it "
            f"units and pass --at {symbol}=VALUE, or analyse the campaign's results.",
            place=f"results.{name}.inputs.{symbol}",
        )
        for name, spec in results.items()
        for symbol, given in spec.inputs.items()
        if given.varies_by_run and not (symbol in values and given.units)
    )
    return {
        name: spec.model_copy(
            update={"inputs": _inputs(spec, values), "per": "run", "period": None}
        )
        for name, spec in results.items()
    }


def _setting(text: str, results: Mapping[str, ResultSpec]) -> tuple[str, float]:
    name, _, written = (part.strip() for part in text.partition("="))
    known = dict.fromkeys(symbol for spec in results.values() for symbol in spec.inputs)
    if isinstance(value := level_value(written), str):
        raise RefusalError(error("bad-value", f'"{text}" will not do. Write NAME=VALUE, as V=1.5.'))
    if name not in known:
        message = f'There is no input "{name}". {suggestion(name, known)}'
        raise RefusalError(error("unknown-name", message))
    units = {spec.inputs[name].units for spec in results.values() if name in spec.inputs}
    if len(units - {None}) > 1:
        message = f"The results give {name} different units, so {text} could mean either. Use one."
        raise RefusalError(error("mixed-units", message))
    return name, value


def _inputs(spec: ResultSpec, values: Mapping[str, float]) -> dict[str, InputSpec]:
    return {
        symbol: InputSpec(value=values[symbol], **given.model_dump(include=_KEPT))
        if symbol in values
        else given
        for symbol, given in spec.inputs.items()
    }
