"""The natural period and the damping of a free decay."""

from functools import partial
from typing import Any

from formats import units
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Figure, Outcome, Table
from reporting.parameters import ChannelParameters, Confidence
from reporting.plots.decay import draw_peaks, draw_rates
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.comparison import Compared, compare
from reporting.signals.run_by_run import run_by_run
from reporting.targets import Repeats, RunTarget
from tankstats.decay import Decay, fit_decay

_POOR_FIT = 0.95
_FEW_PEAKS = 10
_QUADRATIC_SHARE = 0.1


class Parameters(ChannelParameters):
    confidence: Confidence = 0.95
    """Of the interval over repeats."""


def decay(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        runs = run_by_run(target, parameters, decay)
        labels = _damping_labels(runs.first["units"], runs.first["has_time"])
        compared = [Compared("natural_period", "natural period", runs.time_units)]
        compared += [Compared(key, label) for key, label in labels.items()]
        return compare(runs, compared, parameters.confidence)
    series = target.series(parameters.channel, parameters.window)
    fit = fit_decay(series.seconds, series.values)
    values = {
        "natural_period": fit.natural_period,
        "damped_period": fit.damped_period,
        "omega": fit.omega,
        "omega_squared": fit.omega**2,
        "linear_damping": fit.linear_damping,
        "quadratic_damping": fit.quadratic_damping,
        "damping_ratio": fit.damping_ratio,
        "equilibrium": fit.equilibrium,
        "peaks": fit.peaks.size,
        "explained": fit.explained,
    }
    return Outcome(
        values={**wording.identity(series), **values},
        conclusion=_conclusion(series, fit),
        tables=[_table(series, values)],
        figures=[
            Figure(
                "decay",
                f"The record of {series.name}, with the peaks that were used.",
                partial(draw_peaks, series, fit),
                aspect=0.4,
            ),
            Figure(
                "damping",
                "The rate of decay: its intercept is linear damping, and its slope quadratic.",
                partial(draw_rates, series, fit),
                aspect=0.4,
            ),
        ],
        warnings=soundness.cautions(series) + _cautions(fit),
    )


def _damping_labels(unit: str | None, has_time: bool) -> dict[str, str]:
    return {
        "linear_damping": f"Linear damping, b₁ (per {'s' if has_time else 'sample'})",
        "quadratic_damping": f"Quadratic damping, b₂ (per {units.display(unit) or 'unit'})",
        "damping_ratio": "Equivalent damping ratio",
    }


def _table(series: Series, values: dict[str, Any]) -> Table:
    time = wording.time_units(series)
    labels = {
        "natural_period": f"Natural period ({time})",
        "damped_period": f"Damped period ({time})",
        "omega_squared": f"ω₀² (per {time.removesuffix('s') or time}²)",
        **_damping_labels(series.units, series.has_time),
        "equilibrium": display.labelled("Equilibrium", series.units),
        "peaks": "Crests and troughs used",
    }
    rows = [(label, values[key]) for key, label in labels.items()]
    return wording.value_table("decay", "The decay, as x″ + b₁x′ + b₂|x′|x′ + ω₀²x = 0", rows)


def _cautions(fit: Decay) -> list[str]:
    warnings = []
    if fit.quadratic_damping is None:
        warnings.append("There are too few peaks to find quadratic damping, so b₁ stands for all.")
    elif fit.linear_damping < 0:
        warnings.append(
            "b₁ is negative: use the damping only at the amplitudes that were measured."
        )
    return warnings


def _verdict(fit: Decay) -> str:
    if fit.explained < _POOR_FIT:
        return "the peaks fit poorly, so check that this is a free decay"
    if fit.peaks.size < _FEW_PEAKS:
        return f"that rests on only {fit.peaks.size} peaks, so confirm it with repeats"
    share = 1 - fit.linear_damping / 2 / float(fit.rate_at(fit.amplitudes)[0])
    if abs(share) <= _QUADRATIC_SHARE:
        return "linear damping alone describes it"
    if share < 0:
        return "the damping grows as the motion dies, so look for friction"
    return f"at first {wording.percent(min(share, 1))} of it is quadratic, so use both coefficients"


def _conclusion(series: Series, fit: Decay) -> str:
    return (
        f"{series.name} has a natural period of {wording.duration(fit.natural_period, series)} and "
        f"{wording.percent(fit.damping_ratio, 3)} of critical damping; {_verdict(fit)}."
    )


ANALYSIS = Analysis(
    name="decay",
    title="Decay",
    method=(
        "The period from the times of successive peaks, and linear and quadratic damping from a "
        "least-squares fit to the fall of their amplitudes."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=decay,
    position=80,
)
