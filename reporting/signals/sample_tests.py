"""Tests that take a record's samples as independent: outliers, normality and the four-plot's."""

from collections.abc import Mapping
from typing import Any

from formats.english import counted
from reporting.outcome import Column, Outcome, Table
from reporting.series import Series
from reporting.signals import wording
from tankstats import four_plot, normality, outliers
from tankstats.description import Description
from tankstats.errors import MethodError
from tankstats.outliers import OutlierTest

_MOST_LISTED = 50
_CORRELATED = 0.3


def judge_samples(series: Series, described: Description, significance: float) -> Outcome:
    """A part of an outcome: its conclusion is a clause on outliers."""
    samples, count = series.values, described.n if described.std else 0
    values: dict[str, Any] = dict.fromkeys(["outliers", "normality", "assumptions"])
    try:
        tests = {
            "chauvenet": outliers.chauvenet(samples),
            "grubbs": outliers.grubbs(samples, significance),
            "student": outliers.student(samples, significance),
            "generalized_esd": outliers.generalized_esd(samples, significance=significance),
        }
    except MethodError as fault:
        return Outcome(
            values, "there are too few values to test for outliers", warnings=[str(fault)]
        )
    values["outliers"] = {key: _values(test) for key, test in tests.items()}
    if count >= four_plot.FEWEST_SAMPLES:
        values["assumptions"] = four_plot.assess_assumptions(samples)
    if count >= normality.FEWEST_SAMPLES:
        values["normality"] = normality.assess_normality(samples, significance)
    tables = [_outlier_table(tests), _assumption_table(values, described)]
    return Outcome(
        values,
        _clause(series, tests["generalized_esd"]),
        tables=tables if count else [],
        warnings=_correlation_caution(described),
    )


def _values(test: OutlierTest) -> dict[str, Any]:
    return {
        "statistics": test.statistics,
        "limits": test.limits,
        "n_outliers": test.flagged.size,
        "flagged": test.flagged[:_MOST_LISTED],
    }


def _outlier_table(tests: Mapping[str, OutlierTest]) -> Table:
    labels = ("Test", "Largest |x − mean|/s", "Limit", "Flagged")
    rows = [
        (test.method, test.statistics[0], test.limits[0], test.flagged.size)
        for test in tests.values()
    ]
    caption = "Outlier tests. Student's t judges each value alone, so it flags some sound ones"
    return Table("outliers", caption, [Column(label) for label in labels], rows)


def _assumption_table(values: Mapping[str, Any], described: Description) -> Table:
    rows: list[Any] = [("Correlation of neighbours, r₁", described.autocorrelation)]
    if assumptions := values["assumptions"]:
        rows += [
            ("Drift a sample", assumptions.slope),
            ("Levene's W of four parts", assumptions.levene_w),
            ("z of the runs about the median", assumptions.runs_z),
        ]
    if normal := values["normality"]:
        rows += [
            (f"χ² of normality over {normal.classes} classes", normal.chi_square),
            ("Limit of χ²", normal.limit),
            ("Normal", normal.is_normal),
        ]
    return wording.value_table("assumptions", "The four-plot in numbers", rows)


def _clause(series: Series, test: OutlierTest) -> str:
    if not (count := test.flagged.size):
        return "the generalized ESD test finds no outlier"
    more = " or more" if count == len(test.limits) > 1 else ""
    first = test.flagged[0]
    time = f"{wording.instant(series.seconds[first])} s"
    place = time if series.has_time else f"sample {first + 1}"
    return (
        f"the generalized ESD test flags {counted(count, 'value')}{more} as beyond a "
        f"normal distribution, the first at {place}: remove none without a reason"
    )


def _correlation_caution(described: Description) -> list[str]:
    r1 = described.autocorrelation or 0
    if abs(r1) < max(_CORRELATED, 2 / described.n**0.5):
        return []
    return [
        f"Neighbouring samples are correlated (r₁ = {r1:.2f}), so the tests for outliers and "
        "normality, which assume that they are not, are only a guide."
    ]
