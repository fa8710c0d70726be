"""The individual waves of a record, and whether there are enough of them."""

import math
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from formats.english import counted
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Figure, Outcome, Table
from reporting.parameters import Confidence
from reporting.plots.waves import draw_heights, draw_record
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.comparison import Compared, compare
from reporting.signals.crossings import CrossingParameters, wave_cautions
from reporting.signals.run_by_run import run_by_run
from reporting.targets import Repeats, RunTarget
from tankstats import wave_theory
from tankstats.errors import MethodError
from tankstats.waves import Crossing, Waves, find_waves, merged_share, ripple_share

_FOR_MEANS = 200
_FOR_EXTREMES = 500
_REGULAR_SPREAD = 0.1
_MOST_LISTED = 5000


class Parameters(CrossingParameters):
    depth: Annotated[float, Field(ge=1e-3)] | None = None
    """Of the water, in metres, to have the wavelength of linear theory at Tz."""
    speed: float | None = None
    """Of a model in head waves, in m/s, to have its encounter frequency; the probe stands still."""
    confidence: Confidence = 0.95
    """Of the interval over repeats."""


def waves(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        runs = run_by_run(target, parameters, waves)
        heights = {"h_third": "H⅓", "h_mean": "mean height", "h_tenth": "H1/10", "h_max": "Hmax"}
        compared = [Compared(key, label, runs.first["units"]) for key, label in heights.items()]
        compared += [Compared("t_z", "Tz", runs.time_units), Compared("waves", "Waves")]
        return compare(runs, compared, parameters.confidence)
    series = target.series(parameters.channel, parameters.window)
    found = find_waves(series.seconds, series.values, parameters.crossing, parameters.threshold)
    values: dict[str, Any] = _values(series, found) | _theory(series, found, parameters)
    return Outcome(
        values={**wording.identity(series), "crossing": parameters.crossing, **values},
        conclusion=_conclusion(series, found, values),
        tables=[_table(series, values, parameters.crossing)],
        figures=[
            Figure(
                "record",
                f"The record of {series.name}, and the waves around the highest.",
                partial(draw_record, series, found),
                aspect=0.38,
            ),
            Figure(
                "heights",
                "Height against period, and how often each height is reached.",
                partial(draw_heights, series, found),
                aspect=0.42,
            ),
        ],
        warnings=soundness.cautions(series) + wave_cautions(found, values["ripple_share"]),
    )


def _values(series: Series, found: Waves) -> dict[str, Any]:
    heights, hm0 = found.heights, 4 * float(series.values[np.isfinite(series.values)].std())
    is_listed = found.count <= _MOST_LISTED
    return {
        "waves": found.count,
        "h_third": found.mean_of_highest(3),
        "h_tenth": found.mean_of_highest(10),
        "h_max": float(heights.max()),
        "h_mean": float(heights.mean()),
        "h_rms": math.sqrt(np.mean(heights**2)),
        "hm0": hm0,
        "h_max_over_hm0": float(heights.max()) / hm0,
        "crest_max": float(found.crests.max()),
        "t_z": found.mean_period,
        "samples_per_wave": found.samples_per_wave,
        "ripple_share": ripple_share(series.seconds, series.values, found),
        "heights": heights if is_listed else None,
        "periods": found.periods if is_listed else None,
    }


def _theory(series: Series, found: Waves, parameters: Parameters) -> dict[str, float | None]:
    if parameters.depth is None and parameters.speed is None:
        return {"wavelength": None, "encounter_frequency": None}
    if not series.has_time:
        raise MethodError("Wave theory needs periods in seconds. Give the sample rate.")
    depth, speed = parameters.depth or math.inf, parameters.speed
    length = 2 * math.pi / wave_theory.wave_number(1 / found.mean_period, depth)
    met = None if speed is None else wave_theory.encounter_frequency(length, speed, depth=depth)
    return {"wavelength": length, "encounter_frequency": met}


def _table(series: Series, values: dict[str, Any], crossing: Crossing) -> Table:
    height = partial(display.labelled, unit=series.units)
    labels = {
        "waves": "Waves",
        "h_third": height("Mean of the highest third, H⅓"),
        "h_tenth": height("Mean of the highest tenth, H1/10"),
        "h_max": height("Highest wave, Hmax"),
        "h_mean": height("Mean height"),
        "h_rms": height("Root-mean-square height"),
        "crest_max": height("Highest crest"),
        "hm0": height("Four standard deviations, Hm0"),
        "h_max_over_hm0": "Hmax/Hm0",
        "t_z": f"Mean period, Tz ({wording.time_units(series)})",
        "samples_per_wave": "Samples a wave",
        "wavelength": "Wavelength at Tz (m)",
        "encounter_frequency": "Encounter frequency (Hz)",
    }
    rows = [(label, values[key]) for key, label in labels.items()]
    return wording.value_table("waves", f"Waves between {crossing}-crossings of the mean", rows)


def _conclusion(series: Series, found: Waves, values: dict[str, Any]) -> str:
    height = partial(display.quantity, unit=series.units, digits=3)
    period, count = wording.duration(found.mean_period, series, 3), found.count
    if count < 3 or found.heights.std() < _REGULAR_SPREAD * values["h_mean"]:
        waves = counted(count, "regular wave" if count >= 3 else "wave")
        return (
            f"{series.name} has {waves} of height {height(values['h_mean'])} and period {period}; "
            "harmonics gives the amplitude and phase."
        )
    if values["ripple_share"]:
        verdict = "ripples distort these figures, so choose a window or set a threshold"
    elif merged_share(found):
        verdict = "many waves miss the mean, so choose a window with a steady level"
    elif count >= _FOR_EXTREMES:
        verdict = "that is enough for means and for extremes"
    else:
        needed, purpose = (
            (_FOR_MEANS, "means") if count < _FOR_MEANS else (_FOR_EXTREMES, "extremes")
        )
        more = wording.rough_duration((needed - count) * found.mean_period, series)
        verdict = f"the {needed} that {purpose} need would take about {more} more"
    return (
        f"{series.name} has {count} waves, with H⅓ {height(values['h_third'])}, Hmax "
        f"{height(values['h_max'])} and Tz {period}; {verdict}."
    )


ANALYSIS = Analysis(
    name="waves",
    title="Waves",
    method=(
        "Waves between zero crossings of the record less its mean, with interpolated crossing "
        "times; a height runs from the lowest sample of a wave to its highest."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=waves,
    position=70,
)
