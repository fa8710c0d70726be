import numpy as np
import pytest
from scipy import stats

from tankstats.fields import frames as frames_module
from tankstats.fields.convergence import Convergence, frames_needed
from tankstats.fields.ensemble import Statistics, binned, ensemble, pairs
from tankstats.fields.filters import Filters
from tankstats.fields.frames import Frames, pulse_interval
from tankstats.fields.interpolation import on_grid
from tankstats.fields.phase import Harmonics, phase_average
from tankstats.fields.theory import Water
from tankstats.fields.uncertainty import Limits, Representative, expanded, precision_limits
from tankstats.fourier import FourierSeries
from tankstats.uncertainty.harmonics import HarmonicLimits, history_limit


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(frames_module, "_NODES_A_PIECE", 700)


@pytest.fixture
def chance():
    return np.random.default_rng(9)


def run_of(vectors, phases=None):
    components, count, *grid = vectors.shape
    phases = np.zeros(count) if phases is None else phases
    return Frames(lambda span: vectors[:, span].copy(), (components, *grid), phases)


def test_han_pulse_interval():
    assert round(1e6 * pulse_interval(350e-6, 0.797)) == 878


@pytest.mark.parametrize(("mean", "deviation", "value"), [(1.10, 0.68, 1.75), (1.19, 0.52, 1.58)])
def test_han_table_5_from_a_map(chance, mean, deviation, value):
    values = np.append(mean + deviation * stats.zscore(chance.random(400)), np.nan)
    assert Representative.of(values).value == pytest.approx(value, abs=0.005)


@pytest.mark.parametrize(
    ("systematic", "random", "printed"),
    [
        *((0.0327, 0.491, 0.984), (0.0663, 0.385, 0.781), (0.0997, 0.277, 0.589)),
        *((1.75, 1.63, 4.78), (1.54, 0.73, 3.42), (0.87, 0.42, 1.94), (1.58, 22.4, 44.9)),
    ],
)
def test_han_tables_1_and_6(systematic, random, printed):
    assert expanded(systematic, random) == pytest.approx(printed, rel=0.005)


@pytest.mark.parametrize("lost", [0, 1])
def test_pooled_stresses_are_numpys_covariances_even_on_a_large_mean(chance, lost):
    vectors = 1e6 + chance.standard_normal((3, 90, 5, 6)).cumsum(axis=0)
    vectors[:, chance.random((90, 5, 6)) < 0.3] = np.nan
    vectors[:, :, 0, 0] = np.nan
    found = ensemble([run_of(vectors[:, :50]), run_of(vectors[:, 50:])]).statistics(1, lost)
    node = vectors[:, np.isfinite(vectors[0, :, 2, 3]), 2, 3]
    covariance = np.cov(node, ddof=lost)
    assert found.count[2, 3] == node.shape[1]
    np.testing.assert_allclose(found.stresses[:, 2, 3], [covariance[p] for p in pairs(3)], 1e-8)
    assert found.energy[2, 3] == pytest.approx(np.trace(covariance) / 2)
    assert np.isnan(found.quantities[:, 0, 0]).all()


def test_intervals_hold_the_truth_95_times_in_100(chance):
    mixing = np.array([[1, 0], [0.6, 0.5]])
    vectors = np.tensordot(mixing, chance.standard_normal((2, 400, 50, 50)), 1)
    found = ensemble([run_of(vectors)]).statistics()
    truth = np.array([0, 0, 1, 0.61, 0.6, 0.805])[:, None, None]
    covered = (abs(found.quantities - truth) < found.half_widths(0.95)).mean(axis=(1, 2))
    np.testing.assert_allclose(covered, 0.95, atol=0.015)


@pytest.mark.parametrize(
    "filters",
    [
        Filters(magnitude=1.6),
        Filters(deviations=3.5),
        *(Filters(median=kind) for kind in ("space", "time", "both")),
    ],
)
def test_planted_outliers_are_dropped_and_nothing_is_replaced(chance, filters):
    vectors = np.linspace(0.8, 1, 12) + 0.02 * chance.standard_normal((2, 200, 10, 12))
    planted = chance.random(vectors.shape[1:]) < 0.02
    vectors[0, planted] += chance.uniform(1, 2, planted.sum())
    (run,) = filters.applied([run_of(vectors)])
    kept = np.hstack([piece for _, piece in run.pieces()])
    dropped = np.isnan(kept).all(axis=0)
    assert dropped[planted].mean() > 0.995
    assert dropped[~planted].mean() < 0.03
    np.testing.assert_array_equal(kept[:, ~dropped], vectors[:, ~dropped])
    np.testing.assert_array_equal(kept, run.read(range(200)))


def test_the_range_filter_keeps_a_flow_with_no_noise():
    (run,) = Filters(deviations=3).applied([run_of(np.full((2, 30, 3, 3), 0.1))])
    assert np.isfinite(run.read(range(30))).all()


def test_iihr_point_a_and_the_groups():
    variances = np.array([[[0.0075, 0.003, 0.0005]]] * 2)
    found = Statistics(
        np.full((1, 3), 1720.0), 0 * variances, np.vstack([variances, 0 * variances[:1]])
    )
    errors = Convergence.of(found, 1, 0.95)
    assert errors.energy_range == pytest.approx(0.007)
    assert round(100 * errors.mean_errors[0, 0, 0], 2) == 0.41
    assert round(100 * errors.variance_errors[0, 0, 0], 1) == 7.5
    assert errors.groups.tolist() == [[2, 1, 0]]
    limit = errors.variance_errors[0, 0, 0] * 0.007
    assert frames_needed(found, 2250, 1, limit, 0.95)[0, 0] == pytest.approx(2250, rel=0.002)
    assert frames_needed(found, 2250, 0.0041, 1, 0.95)[0, 0] == pytest.approx(2250, rel=0.01)


@pytest.mark.parametrize("polynomial", [False, True])
def test_harmonics_of_the_mean_and_of_the_stress(chance, polynomial):
    phases = chance.uniform(0, 2 * np.pi, 4000)
    angle = phases[:, None, None]
    noise = np.sqrt(0.01 + 0.005 * np.cos(angle - 1)) * chance.standard_normal((2, 4000, 4, 5))
    vectors = 2 + 0.5 * np.cos(angle + 0.7) + noise
    found = phase_average([run_of(vectors, phases)], polynomial=polynomial).pooled
    first = [each.mean(axis=(-2, -1)) for each in (found.amplitudes[:, 0], found.phases[:, 0])]
    np.testing.assert_allclose(
        found.means.mean(axis=(1, 2)), [2, 2, 0.01, 0.01, 0, 0.01], atol=1e-3
    )
    np.testing.assert_allclose(first[0][[0, 2, 5]], [0.5, 0.005, 0.005], rtol=0.04)
    np.testing.assert_allclose(first[1][[0, 2]], [0.7, -1], atol=0.04)


def test_frames_in_step_with_the_wave_have_no_series_but_have_bins():
    phases = np.arange(40) * np.pi % (2 * np.pi)
    run = run_of(np.cos(phases)[:, None, None] * np.ones((2, 1, 2, 2)), phases)
    assert np.isnan(phase_average([run]).pooled.weights).all()
    np.testing.assert_allclose(
        binned([run], 4).statistics().means[0, :, 0, 0], [1, np.nan, -1, np.nan]
    )


def test_precision_limits_hold_the_truth_across_the_half_turn(chance):
    runs = []
    for _ in range(30):
        phases = chance.uniform(0, 2 * np.pi, 40)
        noise = 0.1 * chance.standard_normal((2, 40, 20, 20))
        runs.append(run_of(noise - np.cos(phases)[:, None, None], phases))
    found = phase_average(runs)
    limits, series = precision_limits(found), found.pooled
    assert 0.92 < (abs(series.amplitudes[:2, 0] - 1) < limits.amplitudes[:2, 0]).mean() < 0.98
    assert 0.92 < (np.pi - abs(series.phases[:2, 0]) < limits.phases[:2, 0]).mean() < 0.98


def test_the_rebuilt_history_has_the_limit_of_a_single_signal():
    series = Harmonics(np.reshape([1, 0.3, -0.4, 0.1, 0.2], (1, 5, 1, 1)))
    amplitudes, phases, turn = np.array([0.02, 0.01]), np.array([0.1, 0.3]), np.linspace(0, 1, 7)
    limits = Limits(
        np.full((1, 1, 1), 0.05), *(a.reshape(1, 2, 1, 1) for a in (amplitudes, phases))
    )
    single = FourierSeries(1, 1, series.amplitudes.ravel(), series.phases.ravel(), 1)
    expected = history_limit(single, HarmonicLimits(0.1, amplitudes, phases), turn)
    np.testing.assert_allclose(limits.at(series, 2 * np.pi * turn).ravel(), expected)


def test_longo_wavelength_from_the_encounter_frequency():
    assert Water(np.inf, 9.8031).wavelength_met(0.9188, 1.53) == pytest.approx(4.572, abs=1e-3)


def test_interpolation_is_exact_for_a_slope_and_never_extrapolates(chance):
    points = np.vstack([chance.random((50, 2)), [[0, 0], [0, 1], [1, 0], [1, 1]]])
    found = on_grid(
        points, (points @ [2, 3])[None], np.array([0.25, 0.5, 1.5]), np.array([0.1, 0.9])
    )
    np.testing.assert_allclose(found[0], [[0.8, 1.3, np.nan], [3.2, 3.7, np.nan]])
