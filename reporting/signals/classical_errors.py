"""The convergence figures of IIHR and EquiMar, which take the samples as independent."""

import math
from dataclasses import dataclass, replace

from reporting import display
from reporting.outcome import Cell, Table
from reporting.series import Series
from reporting.signals import wording
from tankstats import convergence, normality
from tankstats.convergence import NORMAL_FACTOR, TCHEBYCHEFF_FACTOR, convergence_error
from tankstats.mean_uncertainty import student_factor
from tankstats.series import Floats, present

_VARIANCE_TARGET = 0.05


@dataclass(frozen=True)
class ClassicalErrors:
    """Errors are in per cent: of the variance for E_U and E_L, and otherwise of the reference."""

    standard_error: float
    half_means: tuple[float, float]
    e_upper_percent: float
    e_lower_percent: float
    samples_for_variance: int
    normality: normality.Normality | None
    e_normal_percent: float | None = None
    e_tchebycheff_percent: float | None = None
    e_student_percent: float | None = None
    halves_error_percent: float | None = None
    samples_for_target: int | None = None


def classical_errors(
    values: Floats, reference: float | None, target_percent: float, confidence: float
) -> ClassicalErrors:
    samples = present(values, 2, "a convergence error")
    count, std, halves = samples.size, float(samples.std(ddof=1)), convergence.half_means(samples)
    upper, lower = convergence.variance_errors(1, count, 1, confidence)
    is_testable = count >= normality.FEWEST_SAMPLES
    errors = ClassicalErrors(
        standard_error=std / math.sqrt(count),
        half_means=halves,
        e_upper_percent=100 * float(upper),
        e_lower_percent=100 * float(lower),
        samples_for_variance=convergence.samples_for_variance(_VARIANCE_TARGET, confidence),
        normality=normality.assess_normality(samples) if is_testable else None,
    )
    if reference is None:
        return errors
    wanted = target_percent / 100 * reference / student_factor(math.inf, confidence)
    return replace(
        errors,
        e_normal_percent=100 * float(convergence_error(std, count, reference, NORMAL_FACTOR)),
        e_tchebycheff_percent=100
        * float(convergence_error(std, count, reference, TCHEBYCHEFF_FACTOR)),
        e_student_percent=100 * float(convergence.mean_error(std, count, reference, confidence)),
        halves_error_percent=100 * convergence.halves_error(*halves, reference),
        samples_for_target=int(convergence.samples_for_mean(std, wanted)),
    )


def classical_table(errors: ClassicalErrors, series: Series) -> Table:
    rows: list[tuple[str, Cell]] = [
        (display.labelled("s/√N", series.units), errors.standard_error),
        ("Convergence error, normal, c = 2 (%)", errors.e_normal_percent),
        ("Convergence error, Tchebycheff, c = 4.5 (%)", errors.e_tchebycheff_percent),
        ("Error of the mean, Student's t (%)", errors.e_student_percent),
        ("Samples for the target", errors.samples_for_target),
        ("Upper error of the variance (%)", errors.e_upper_percent),
        ("Lower error of the variance (%)", errors.e_lower_percent),
        (f"Samples for the variance to {_VARIANCE_TARGET * 100:g} %", errors.samples_for_variance),
        (display.labelled("Mean of the first half", series.units), errors.half_means[0]),
        (display.labelled("Mean of the second half", series.units), errors.half_means[1]),
        ("Either half against the whole (%)", errors.halves_error_percent),
    ]
    if normal := errors.normality:
        rows.append((f"χ² of normality, against a limit of {normal.limit:.1f}", normal.chi_square))
    caption = "The classical figures, which hold only for independent samples"
    return wording.value_table("classical", caption, rows)
