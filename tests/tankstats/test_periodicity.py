import numpy as np
import pytest
from scipy import optimize

from tankstats.periodicity import detect_frequency, estimate_frequency

SECONDS = np.arange(2000) / 100


@pytest.mark.parametrize("frequency", [0.134, 0.9188, 17.3])
@pytest.mark.parametrize(
    "seconds",
    [SECONDS, np.sort(np.random.default_rng(1).uniform(0, 20, 2000)), SECONDS + 9 * (SECONDS > 8)],
    ids=["even", "uneven", "gap"],
)
def test_the_frequency_is_found_between_the_bins(simulated, seconds, frequency):
    angle = 2 * np.pi * frequency * seconds
    values = 4 + np.cos(angle + 1) + 0.3 * np.cos(2 * angle) + 0.05 * simulated("white", 1)[0]
    assert estimate_frequency(seconds, values) == pytest.approx(frequency, abs=2e-4)


def test_nist_lew_has_the_frequency_that_scipy_fits(published):
    def sinusoid(number, mean, a, b, frequency):
        return (
            mean
            + a * np.cos(2 * np.pi * frequency * number)
            + b * np.sin(2 * np.pi * frequency * number)
        )

    numbers, values = np.arange(200.0), published("nist_strd_Lew")[0]["x"]
    fitted, _ = optimize.curve_fit(sinusoid, numbers, values, p0=[-180, 100, 100, 0.301])
    assert detect_frequency(numbers, values) == pytest.approx(fitted[3], abs=1e-6)


@pytest.mark.parametrize("kind", ["white", "ar-0.98", "band-2-10", "band-4-5"])
def test_noise_is_not_periodic(simulated, kind):
    assert not any(detect_frequency(SECONDS, record) for record in simulated(kind, 50))


def test_a_sea_is_not_periodic(sea):
    assert detect_frequency(*sea) is None
