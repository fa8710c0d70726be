"""How a result is described: its equation, its inputs, and what is uncertain about them."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, model_validator

from formats.model import Model

Statistic = Literal["mean", "std", "rms", "min", "max", "amplitude"]
Size = Literal["standard", "limit95", "rectangular", "triangular"]

_SIZES: tuple[Size, ...] = ("standard", "limit95", "rectangular", "triangular")
_ORIGINS = ("value", "readings", "condition", "channel")


def split_amount(amount: str) -> tuple[float, bool]:
    """The number in an `Amount`, and whether it is a percentage."""
    return float(amount.removesuffix("%")), amount.endswith("%")


def _check_amount(amount: str) -> str:
    try:
        number, _ = split_amount(amount)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(
            f'"{amount}" is not an amount. Write a number that is not negative and has no unit, '
            "such as 0.05, or a percentage, such as 0.2%."
        )
    return amount


def _check_target(target: str) -> str:
    number, is_percentage = split_amount(target)
    if number == 0 or not is_percentage:
        raise ValueError(
            f'"{target}" is not a target. Write a percentage above zero, such as 5%. For a result '
            "near zero, give the value that it is a percentage of as reference."
        )
    return target


def _check_symbol(name: str) -> str:
    if not re.fullmatch(r"[^\W\d]\w{0,63}", name) or name == "pi":
        raise ValueError(
            f'"{name}" cannot be a name in an equation. Use up to 64 letters, digits and '
            "underscores, beginning with a letter; pi is taken."
        )
    return name


def _check_period(period: str) -> str:
    try:
        seconds = float(period)
    except ValueError:
        return period
    if not 0 < seconds < math.inf:
        raise ValueError("A period is a number of seconds above zero, or the name of a condition.")
    return period


Amount = Annotated[str, AfterValidator(_check_amount)]
"""A number in the units of the quantity, or a percentage of its value."""
Symbol = Annotated[str, AfterValidator(_check_symbol)]
Period = Annotated[str, AfterValidator(_check_period)]


class SourceSpec(Model):
    """One source of error. Give its size in exactly one of four ways."""

    name: str | None = None
    """What the budget calls it."""
    standard: Amount | None = None
    """A standard uncertainty, in the input's units or as a percentage."""
    limit95: Amount | None = None
    """A 95 % limit B, so that u = B/2."""
    rectangular: Amount | None = None
    """The half-width a of a rectangular distribution, so that u = a/√3."""
    triangular: Amount | None = None
    """The half-width a of a triangular distribution, so that u = a/√6."""
    dof: Annotated[float, Field(ge=1)] | None = None
    """Degrees of freedom; infinite if left out."""
    source: str | None = None
    """Where the figure comes from, such as a certificate."""
    kind: Literal["bias", "precision"] = "bias"
    """A bias is the same in every repeat; a precision error is drawn anew in each."""
    shared: str | None = None
    """An id that marks one error acting on several inputs, such as one load cell's gain."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if sum(getattr(self, size) is not None for size in _SIZES) != 1:
            raise ValueError(
                "Give exactly one of standard, limit95, rectangular and triangular. Two errors "
                "are two entries of the list."
            )
        return self

    @property
    def size(self) -> tuple[Size, str]:
        """The way in which the size is given, and the amount."""
        return next((size, amount) for size in _SIZES if (amount := getattr(self, size)))


class InputSpec(Model):
    """One quantity in an equation: a value, readings, a condition or a channel."""

    long_name: str | None = None
    """What the quantity is, in words."""
    value: float | None = None
    """A number that is the same for every run."""
    readings: tuple[float, ...] | None = None
    """Repeated readings. Their mean is the value, with a Type A uncertainty."""
    condition: str | None = None
    """The name of a condition in the run log."""
    channel: str | None = None
    """The name of a channel, original or cleaned."""
    statistic: Statistic = "mean"
    """What is taken of the channel over the run's window; amplitude is the first harmonic's."""
    period: Period | None = None
    """For an amplitude: seconds, or a condition that holds a period or a rate of revolution."""
    tare: bool | None = None
    """Whether the run's tare is subtracted. By default it is, if the run has one and the channel
    is not a temperature; true also requires that the run has one."""
    units: str | None = None
    """The units of the value, the readings and the uncertainties. A channel or a condition is
    converted to them, and otherwise keeps its own."""
    uncertainty: tuple[SourceSpec, ...] = ()
    """The sources of error. An input with none is exact."""

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if sum(getattr(self, origin) is not None for origin in _ORIGINS) != 1:
            raise ValueError("Give exactly one of value, readings, condition and channel.")
        if self.readings is not None and len(self.readings) < 2:
            raise ValueError("Readings need at least two numbers. Give a single one as value.")
        if self.channel is None and (self.statistic != "mean" or self.tare is not None):
            raise ValueError("Only a channel has a statistic or a tare. Name one, or remove them.")
        if self.statistic == "amplitude" and self.period is None:
            raise ValueError("An amplitude needs a period: seconds, or the name of a condition.")
        if self.statistic != "amplitude" and self.period is not None:
            raise ValueError(
                "Only an amplitude has a period. Add statistic: amplitude, or move the period "
                "up to the result."
            )
        return self

    @property
    def has_absolute_uncertainty(self) -> bool:
        """Whether a source of error is given in the input's units, and not as a percentage."""
        return any(not split_amount(source.size[1])[1] for source in self.uncertainty)

    @property
    def varies_by_run(self) -> bool:
        return self.channel is not None or self.condition is not None

    @property
    def origin(self) -> str:
        """In a few words."""
        if self.channel is not None:
            return f"{self.statistic} of {self.channel}"
        if self.condition is not None:
            return f"condition {self.condition}"
        return f"{len(self.readings)} readings" if self.readings else "value"


class ResultSpec(Model):
    """A data-reduction equation and its inputs."""

    long_name: str | None = None
    """What the result is, in words."""
    equation: str
    """Arithmetic on the inputs and on other results, by name."""
    units: str | None = None
    """The units to state the result in; by default SI. They are checked against the equation."""
    inputs: dict[Symbol, InputSpec] = Field(default_factory=dict)
    """The quantities in the equation. One that two results name and define alike is one
    quantity, with one set of errors."""
    per: Literal["run", "sample", "cycle"] = "run"
    """Evaluate the equation once for a run, or for each sample or whole cycle before averaging."""
    period: Period | None = None
    """The length of a cycle: seconds, or a condition that holds a period or a rate of
    revolution. Needed for per: cycle; otherwise it marks the runs as periodic."""
    simultaneous: tuple[str, ...] = ()
    """Inputs whose readings were taken together, and are equal in number."""
    correlations: tuple[tuple[str, str, float], ...] = ()
    """Correlation coefficients between inputs, each as [a, b, r]."""
    coverage: PositiveFloat | None = None
    """A fixed coverage factor; 2 gives the classical U = √(B² + P²). By default it is Student's
    t for the effective degrees of freedom."""
    target: Annotated[Amount, AfterValidator(_check_target)] = "5%"
    """The largest acceptable expanded uncertainty, as a percentage."""
    reference: PositiveFloat | None = None
    """What percentages of the result are taken of, in its units; for a result near zero."""

    @model_validator(mode="after")
    def _cycles_have_a_period(self) -> Self:
        if self.per == "cycle" and self.period is None:
            raise ValueError("per: cycle needs a period: seconds, or the name of a condition.")
        return self

    @property
    def target_percent(self) -> float:
        return split_amount(self.target)[0]


class Budget(Model):
    """A stand-alone uncertainty budget, as drawn up before a test."""

    results: dict[str, ResultSpec] = Field(min_length=1)
    """The results, by name. Their inputs are values or readings."""
