"""Pearson's system: the one curve that has four given moments (Mathewson, appendix 1).

Each type is built for mean 0, variance 1 and a skew to the right, then moved, stretched and, for
a skew to the left, mirrored.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from scipy import stats

from tankstats.distributions.curve import Curve, Fit
from tankstats.distributions.moments import Moments, PearsonType
from tankstats.distributions.observations import Observations
from tankstats.distributions.pearson_four import TypeFour
from tankstats.errors import MethodError


@dataclass(frozen=True)
class TypeOneConstants:
    """y = y₀ (1 + x/a₁)^m₁ (1 − x/a₂)^m₂, with x from the mode (Mathewson, eq. 10)."""

    r: float
    a1: float
    a2: float
    m1: float
    m2: float
    mode: float
    y0: float
    """Observations per unit of x, at the mode."""


def fit_pearson(observations: Observations) -> Fit:
    moments = Moments.of(observations)
    curve, kind = pearson_curve(moments), moments.pearson_type
    parameters: dict[str, float | str] = {
        "type": kind,
        "beta1": moments.beta1,
        "beta2": moments.beta2,
        "kappa": moments.kappa,
        **dict(zip(_TYPES[kind][1], curve.shapes, strict=True)),
        "location": curve.location,
        "scale": curve.scale,
    }
    return Fit(f"Pearson {kind}", curve, parameters, estimated=4)


def pearson_curve(moments: Moments) -> Curve:
    standard = _TYPES[moments.pearson_type][0](moments)
    stretch = -moments.deviation if moments.skewness < 0 and moments.kappa else moments.deviation
    return replace(
        standard,
        location=moments.mean + stretch * standard.location,
        scale=stretch * standard.scale,
    )


def type_one_constants(moments: Moments, n: int) -> TypeOneConstants:
    """The curve in the form that Mathewson prints, which needs a mode inside its range."""
    curve = pearson_curve(moments)
    if moments.pearson_type not in ("I", "II") or min(curve.shapes) <= 1:
        raise MethodError("Only a bell-shaped curve of type I or II has these constants.")
    m1, m2 = (shape - 1 for shape in (curve.shapes if curve.scale > 0 else curve.shapes[::-1]))
    a1, a2 = (abs(curve.scale) * m / (m1 + m2) for m in (m1, m2))
    mode = curve.support[0] + a1
    return TypeOneConstants(moments.r, a1, a2, m1, m2, mode, y0=n * float(curve.pdf(mode)))


def _normal(moments: Moments) -> Curve:
    return Curve(stats.norm)


def _type_one(moments: Moments) -> Curve:
    """Beta: z^(p−1) (1 − z)^(q−1), with p + q = r."""
    r, root = moments.r, math.sqrt(_discriminant(moments))
    p = r / 2 * (1 - (r + 2) * abs(moments.skewness) / root)
    return Curve(stats.beta, (p, r - p), -root / 2 * p / r, root / 2)


def _type_two(moments: Moments) -> Curve:
    return _type_one(replace(moments, skewness=0.0))


def _type_three(moments: Moments) -> Curve:
    """Gamma: z^(p−1) exp(−z), with p = 4/β₁."""
    skewness = abs(moments.skewness)
    return Curve(stats.gamma, (4 / moments.beta1,), -2 / skewness, skewness / 2)


def _type_four(moments: Moments) -> Curve:
    """(1 + z²)^−m exp(−ν arctan z), with m = 1 − r/2."""
    r, root = moments.r, math.sqrt(-_discriminant(moments))
    lean = (r + 2) * abs(moments.skewness)
    return Curve(TypeFour(), (1 - r / 2, -r * lean / root), lean / 4, root / 4)


def _type_five(moments: Moments) -> Curve:
    """Inverse gamma: z^(−q−1) exp(−1/z), with q = 1 − r."""
    q = 1 - moments.r
    return Curve(stats.invgamma, (q,), -math.sqrt(q - 2), (q - 1) * math.sqrt(q - 2))


def _type_six(moments: Moments) -> Curve:
    """Beta prime: z^(p−1) (1 + z)^(−p−q), with q = 1 − r."""
    r, root = moments.r, math.sqrt(_discriminant(moments))
    p = r / 2 * (1 + (r + 2) * abs(moments.skewness) / root)
    return Curve(stats.betaprime, (p, 1 - r), root / 2 * p / r, root / 2)


def _type_seven(moments: Moments) -> Curve:
    """Student's t, on 4 + 6/(β₂ − 3) degrees of freedom."""
    dof = 4 + 6 / (moments.beta2 - 3)
    return Curve(stats.t, (dof,), scale=math.sqrt(1 - 2 / dof))


def _discriminant(moments: Moments) -> float:
    """β₁ (r + 2)² + 16 (r + 1), as in Mathewson's eq. 13. It is negative for type IV."""
    return moments.beta1 * (moments.r + 2) ** 2 + 16 * (moments.r + 1)


_TYPES: dict[PearsonType, tuple[Callable[[Moments], Curve], tuple[str, ...]]] = {
    "normal": (_normal, ()),
    "I": (_type_one, ("p", "q")),
    "II": (_type_two, ("p", "q")),
    "III": (_type_three, ("p",)),
    "IV": (_type_four, ("m", "nu")),
    "V": (_type_five, ("q",)),
    "VI": (_type_six, ("p", "q")),
    "VII": (_type_seven, ("dof",)),
}
"""Each type's standard curve, and the names of its shapes."""
