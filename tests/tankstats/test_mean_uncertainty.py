import numpy as np
import pytest
from scipy import fft

from tankstats.errors import MethodError
from tankstats.fourier import fit_series
from tankstats.mean_uncertainty import estimate_mean


def covered(estimates):
    return np.mean([abs(each.mean) <= each.half_width(0.95) for each in estimates])


def test_it_is_the_first_eight_coefficients_of_scipys_dct():
    x = np.random.default_rng(1).normal(5, 2, 70_001)
    expected = np.sqrt(np.mean(fft.dct(x, norm="ortho")[1:9] ** 2) / x.size)
    estimate = estimate_mean(x)
    assert estimate.standard_uncertainty == pytest.approx(expected, rel=1e-9)
    assert estimate.half_width(0.95) == pytest.approx(2.306004 * expected, rel=1e-6)
    assert estimate.effective_samples == pytest.approx(x.var(ddof=1) / expected**2)


@pytest.mark.parametrize("kind", ["white", "ar-0.9", "band-2-10", "band-4-5"])
def test_the_interval_holds_the_true_mean_and_is_not_too_wide(simulated, kind):
    records = simulated(kind, 3000)
    estimates = [estimate_mean(record) for record in records]
    half_width = np.mean([each.half_width(0.95) for each in estimates])
    assert covered(estimates) >= 0.93
    assert half_width <= 1.7 * 1.96 * records.mean(axis=1).std()


def test_it_nearly_holds_with_twenty_independent_samples_in_the_record(simulated):
    assert covered(map(estimate_mean, simulated("ar-0.98", 3000))) == pytest.approx(
        0.937, abs=0.015
    )


def test_it_holds_with_missing_samples(simulated):
    records = simulated("ar-0.9", 2000)
    records[:, 300:900] = records[:, ::7] = np.nan
    assert covered(map(estimate_mean, records)) >= 0.93
    assert estimate_mean(records[0]).missing == np.isnan(records[0]).sum()


def test_removing_the_fourier_series_narrows_the_interval_and_keeps_its_level(simulated):
    seconds = np.arange(2000) / 100
    records = simulated("white", 600) + 200 * np.cos(2 * np.pi * 0.43 * seconds + 1)
    fits = [fit_series(seconds, record, 0.43) for record in records]
    estimates = [
        estimate_mean(x - fit(seconds) + fit.mean) for x, fit in zip(records, fits, strict=True)
    ]
    assert covered(estimates) >= 0.93
    assert estimate_mean(records[0]).half_width() > 20 * estimates[0].half_width()


@pytest.mark.parametrize(
    ("values", "message"), [([1, 2, 3], "at least 9"), (np.full(50, 0.1), "Every sample is 0.1")]
)
def test_refusals(values, message):
    with pytest.raises(MethodError, match=message):
        estimate_mean(values)
