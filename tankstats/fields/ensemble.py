"""Means and Reynolds stresses at every node (Longo eq. 4 to 6)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np
from scipy.special import stdtrit

from tankstats.fields.frames import Frames, ratio
from tankstats.series import Floats


def pairs(components: int) -> list[tuple[int, int]]:
    """The order of the stresses: uu, vv, ww, uv, uw, vw."""
    return [(i, i) for i in range(components)] + list(combinations(range(components), 2))


@dataclass(frozen=True)
class Ensemble:
    count: Floats
    """Of the valid vectors at each node."""
    centre: Floats
    """Their mean, by component; 0 where there are none."""
    products: Floats
    """Σ (Cₘ − C̄ₘ)(Cₙ − C̄ₙ), in the order of `pairs`."""

    @classmethod
    def of(cls, vectors: Floats) -> "Ensemble":
        valid = np.isfinite(vectors[0])
        count = valid.sum(axis=0).astype(np.float64)
        deviations = np.where(valid, vectors, 0.0)
        centre = deviations.sum(axis=1) / np.maximum(count, 1)
        deviations -= centre[:, None]
        deviations *= valid
        products = [
            np.einsum("f...,f...->...", deviations[m], deviations[n])
            for m, n in pairs(len(vectors))
        ]
        return cls(count, centre, np.array(products))

    def __add__(self, other: "Ensemble") -> "Ensemble":
        """Chan's update, in which a large mean costs no digits."""
        count, change = self.count + other.count, other.centre - self.centre
        share = other.count / np.maximum(count, 1)
        between = np.array([change[m] * change[n] for m, n in pairs(len(change))])
        products = self.products + other.products + between * self.count * share
        return Ensemble(count, self.centre + change * share, products)

    def statistics(self, least: int = 1, lost_degrees: int = 1) -> "Statistics":
        """Stresses are over N − `lost_degrees`. A node with fewer than `least` vectors is NaN."""
        enough = self.count >= max(least, 1)
        divisor = np.where(enough & (self.count > 1), self.count - lost_degrees, 0)
        means = np.where(enough, self.centre, np.nan)
        return Statistics(self.count, means, ratio(self.products, divisor))


@dataclass(frozen=True)
class Statistics:
    count: Floats
    means: Floats
    stresses: Floats

    @property
    def variances(self) -> Floats:
        return self.stresses[: len(self.means)]

    @property
    def energy(self) -> Floats:
        """k = ½ (uu + vv + ww), of the components that were measured."""
        return self.variances.sum(axis=0) / 2

    @property
    def quantities(self) -> Floats:
        """The means, the stresses, and k."""
        return np.concatenate([self.means, self.stresses, [self.energy]])

    def half_widths(self, confidence: float) -> Floats:
        """Of `quantities`, for independent frames of normal scatter.

        var(C̄) = s²/N, var(sₘₙ) = (sₘₘ sₙₙ + sₘₙ²)/(N − 1), and var(k) = Σ sₘₙ²/(2(N − 1)).
        """
        order, normal = pairs(len(self.means)), self.variances
        of_stresses = np.array([normal[m] * normal[n] for m, n in order]) + self.stresses**2
        of_energy = (self.stresses**2).sum(axis=0) - (normal**2).sum(axis=0) / 2
        variances = [ratio(normal, self.count), ratio([*of_stresses, of_energy], self.count - 1)]
        factor = stdtrit(np.maximum(self.count - 1, 1), (1 + confidence) / 2)
        return factor * np.sqrt(np.concatenate(variances))


def pooled(parts: Iterable[Ensemble]) -> Ensemble:
    return reduce(Ensemble.__add__, parts)


def ensemble(runs: Sequence[Frames]) -> Ensemble:
    """Over all the frames of all the runs."""
    return pooled(Ensemble.of(vectors) for run in runs for _, vectors in run.pieces())


def binned(runs: Sequence[Frames], bins: int) -> Ensemble:
    """With a first axis of nodes for the phase bins. Bin b is centred on 2πb/`bins`."""
    components, *grid = runs[0].shape
    found = [Ensemble.of(np.empty((components, 0, *grid)))] * bins
    for phases, vectors in (piece for run in runs for piece in run.pieces()):
        nearest = np.round(phases / (2 * np.pi) * bins).astype(int) % bins
        for index in np.unique(nearest):
            found[index] += Ensemble.of(vectors[:, nearest == index])
    return Ensemble(
        np.stack([each.count for each in found]),
        np.stack([each.centre for each in found], axis=1),
        np.stack([each.products for each in found], axis=1),
    )
