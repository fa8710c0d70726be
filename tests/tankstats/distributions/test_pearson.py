import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from tankstats.distributions.moments import Moments
from tankstats.distributions.pearson import pearson_curve, type_one_constants
from tankstats.errors import MethodError

NUMBERS = ["normal", "I", "II", "III", "IV", "V", "VI", "VII"]
APPENDIX_1 = Moments.central(0.0, 13.68, 40.27, 593.6)
PROBABILITIES = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 1 - 1e-6])
EVERY_TYPE = {
    "normal": (0, 3),
    "I": (0.6, 2.88),
    "II": (0, 2.5),
    "III": (1, 4.5),
    "IV": (1, 5),
    "V": (2 * math.sqrt(7) / 3, 9.8),
    "VI": (0.75, 4),
    "VII": (0, 4.5),
}


def case(shared, name):
    cases = json.loads((shared / "reference/cases.json").read_text(encoding="utf-8"))["cases"]
    return next(each for each in cases if each["name"] == name)


def integrated_moments(curve):
    """Mean, deviation, skewness and β₂ of the density, by quadrature."""
    low, high = curve.support
    limits = np.array([low, *curve.quantile([0.001, 0.1, 0.5, 0.9, 0.999]), high])

    def expected(function):
        parts = integrate.tanhsinh(lambda x: function(x) * curve.pdf(x), limits[:-1], limits[1:])
        return parts.integral.sum()

    mean = expected(lambda x: x)
    mu2, mu3, mu4 = (expected(lambda x, k=k: (x - mean) ** k) for k in (2, 3, 4))
    return mean, mu2**0.5, mu3 / mu2**1.5, mu4 / mu2**2


def test_mathewson_appendix_1_selects_type_one():
    assert APPENDIX_1.beta1 == pytest.approx(0.6334, abs=5e-5)
    assert APPENDIX_1.beta2 == pytest.approx(3.172, abs=5e-4)
    assert APPENDIX_1.kappa == pytest.approx(-0.3593, abs=5e-5)
    assert APPENDIX_1.pearson_type == "I"


def test_mathewson_appendix_1_constants_with_y0_corrected():
    c = type_one_constants(APPENDIX_1, 12272)
    rounded = [float(f"{value:.4g}") for value in (c.r, c.a1, c.a2, c.m1, c.m2, c.y0)]
    assert rounded == [5.931, 2.546, 20.16, 0.4408, 3.490, 1428]


@pytest.mark.parametrize("sign", [1, -1])
def test_mathewson_equation_10_is_the_fitted_density(sign):
    moments = Moments.central(7.0, 13.68, sign * 40.27, 593.6)
    c = type_one_constants(moments, 100)
    x = np.linspace(-c.a1, c.a2, 9)[1:-1]
    printed = c.y0 * (1 + x / c.a1) ** c.m1 * (1 - x / c.a2) ** c.m2
    assert 100 * pearson_curve(moments).pdf(c.mode + x) == pytest.approx(printed)


def test_a_curve_without_a_mode_has_no_type_one_constants():
    with pytest.raises(MethodError, match="bell-shaped"):
        type_one_constants(Moments(0, 1, 0.2, 1.5), 100)


def test_reference_pearson_types_solve_pearsons_equation(shared):
    """p′/p = −(c₁ + x) / (c₀ + c₁x + c₂x²), with the reference's coefficients."""
    reference = case(shared, "pearson_types")
    given_moments, expected = reference["inputs"]["skew_kurtosis"], reference["expected"]
    x, step = np.array([-0.5, 0.2, 1.5]), 1e-5
    for pair, kind, (c0, c1, c2) in zip(given_moments, *expected.values(), strict=True):
        moments = Moments(0, 1, *pair)
        assert moments.pearson_type == NUMBERS[kind]
        curve = pearson_curve(moments)
        slope = np.log(curve.pdf(x + step) / curve.pdf(x - step)) / (2 * step)
        assert slope == pytest.approx(-(c1 + x) / (c0 + c1 * x + c2 * x**2), abs=1e-7)


def test_reference_pearson_types_one_and_five(shared):
    pairs = case(shared, "pearson_types_I_V")["inputs"]["skew_kurtosis"]
    first, second = (Moments(0, 1, *pair) for pair in pairs)
    assert (first.pearson_type, second.pearson_type) == ("I", "V")
    assert second.kappa == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("kind", "known"),
    [
        ("normal", stats.norm(3, 2)),
        ("I", stats.beta(2, 5, 1, 4)),
        ("I", stats.beta(0.5, 3)),
        ("I", stats.beta(0.4, 0.7)),
        ("II", stats.beta(3, 3)),
        ("II", stats.uniform(2, 5)),
        ("III", stats.gamma(4, 1, 2)),
        ("III", stats.expon()),
        ("V", stats.invgamma(9, 2, 3)),
        ("VI", stats.betaprime(3, 12)),
        ("VI", stats.f(1.5, 30)),
        ("VII", stats.t(7, 1, 2)),
    ],
)
def test_the_moments_of_a_scipy_distribution_give_it_back(kind, known, sign):
    mean, variance, skewness, excess = map(float, known.stats("mvsk"))
    moments = Moments(sign * mean, math.sqrt(variance), sign * skewness, excess + 3)
    curve, p = pearson_curve(moments), np.array([0.02, 0.3, 0.5, 0.9, 0.99])
    x, below = sign * known.ppf(p), p if sign > 0 else 1 - p
    assert moments.pearson_type == kind
    assert curve.pdf(x) == pytest.approx(known.pdf(sign * x), rel=1e-7)
    assert curve.cdf(x) == pytest.approx(below, abs=1e-9)
    assert curve.quantile(below) == pytest.approx(x, abs=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("kind", EVERY_TYPE)
def test_every_type_has_the_four_moments_it_was_given(kind, sign):
    skewness, beta2 = EVERY_TYPE[kind]
    moments = Moments(5, 2, sign * skewness, beta2)
    assert moments.pearson_type == kind
    found = integrated_moments(pearson_curve(moments))
    assert found == pytest.approx((5, 2, sign * skewness, beta2), abs=1e-6)


@given(skewness=st.floats(-1.2, 1.2), above=st.floats(1.5, 6))
def test_any_moments_are_kept(skewness, above):
    beta2 = 1 + 1.6 * skewness**2 + above
    found = integrated_moments(pearson_curve(Moments(0, 1, skewness, beta2)))
    assert found == pytest.approx((0, 1, skewness, beta2), abs=1e-4)


@pytest.mark.parametrize("kind", EVERY_TYPE)
@pytest.mark.parametrize("nudge", [-1e-4, -1e-6, 1e-6, 1e-4])
@pytest.mark.parametrize("lean", [0, -1e-4])
def test_curves_do_not_jump_between_types(kind, nudge, lean):
    skewness, beta2 = EVERY_TYPE[kind]
    x = np.linspace(-1.5, 4, 12)
    on, beside = (
        pearson_curve(Moments(0, 1, *pair))
        for pair in [(skewness, beta2), (skewness + lean, beta2 + nudge)]
    )
    assert beside.cdf(x) == pytest.approx(on.cdf(x), abs=1e-4)
    assert beside.pdf(x) == pytest.approx(on.pdf(x), abs=3e-4)


@pytest.mark.parametrize("pair", [(1, 5), (-0.05, 3.02), (1.76, 9.81), (-2, 60), (0.001, 500)])
def test_type_four_has_its_closed_form_density_and_a_cdf_and_quantiles_to_match(pair):
    curve = pearson_curve(Moments(0, 1, *pair))
    (m, nu), x = curve.shapes, curve.quantile(PROBABILITIES)
    z = (x - curve.location) / curve.scale
    log_constant = 2 * (special.loggamma(m + 0.5j * nu).real - special.gammaln(m))
    log_constant -= special.betaln(m - 0.5, 0.5)
    density = np.exp(log_constant - m * np.log1p(z**2) - nu * np.arctan(z)) / abs(curve.scale)
    assert curve.pdf(x) == pytest.approx(density, rel=1e-8)
    assert curve.cdf(x) == pytest.approx(PROBABILITIES, rel=1e-8)
    areas = integrate.tanhsinh(curve.pdf, x[:-1], x[1:]).integral
    assert areas == pytest.approx(np.diff(PROBABILITIES), rel=1e-7)


@pytest.mark.parametrize("kind", EVERY_TYPE)
def test_draws_follow_the_curve(kind):
    skewness, beta2 = EVERY_TYPE[kind]
    curve = pearson_curve(Moments(5, 2, -skewness, beta2))
    assert stats.kstest(curve.draw(5000, np.random.default_rng(1)), curve.cdf).pvalue > 0.01


def test_impossible_moments_are_refused():
    with pytest.raises(MethodError, match="must exceed"):
        Moments(0, 1, 2, 4)
    with pytest.raises(MethodError, match="variance"):
        Moments.central(1, 0, 0, 0)
