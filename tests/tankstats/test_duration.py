import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tankstats.duration import calendar_years, observations_needed, year_to_year, years_needed
from tankstats.errors import MethodError


def test_mathewson_appendix_2_needs_464_observations_not_the_printed_467():
    assert observations_needed(7.76, 5.07, 0.05, 0.9) == 464
    assert (round(years_needed(464, 7)), round(years_needed(464, 10))) == (9, 13)


def test_mathewson_appendix_2_year_to_year():
    found = year_to_year([7.36, 7.50, 8.45, 7.40])
    assert (found.mean, found.std) == pytest.approx((7.6775, 0.518), abs=5e-4)
    assert found.years_needed == 7
    assert observations_needed(7.36, found.std) == 8


@given(variation=st.floats(0.02, 20), unit=st.sampled_from([-3.0, 1e-6, 1, 1e6]))
def test_the_count_is_the_smallest_that_suffices_in_any_unit(variation, unit):
    n = observations_needed(unit, abs(unit) * variation)
    error, one_fewer = (stats.t.ppf(0.95, k - 1) * variation / np.sqrt(k) for k in (n, n - 1))
    assert error <= 0.05 < one_fewer


def test_a_zero_mean_and_a_single_year_are_refused():
    with pytest.raises(MethodError, match="mean is zero"):
        observations_needed(0, 1)
    with pytest.raises(MethodError, match="two years"):
        year_to_year([7.36])


def test_calendar_years_have_their_means_and_coverage():
    times = np.arange("1951-01-01", "1952-07-02", 3, dtype="datetime64[h]")
    values = np.where(times < np.datetime64("1952"), 2.0, 3.0)
    values[5] = np.nan
    first, second = calendar_years(times, values)
    assert (first.year, first.n, first.mean, first.coverage) == (1951, 365 * 8 - 1, 2, 1)
    assert (second.year, second.mean, second.coverage) == (1952, 3, 0.5)


def test_monthly_values_cover_their_year():
    (year,) = calendar_years(np.arange("2001-01", "2002-01", dtype="datetime64[M]"), np.ones(12))
    assert year.coverage == 1
