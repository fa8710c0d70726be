"""The individual waves of a record, by zero crossings (EquiMar §2.2.1)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tankstats.errors import MethodError
from tankstats.screening import locate_in_time
from tankstats.series import Floats, present, require_rising, require_variation

Crossing = Literal["up", "down"]


@dataclass(frozen=True)
class Waves:
    """One entry for each whole wave, in the order of the record."""

    starts: Floats
    periods: Floats
    crests: Floats
    """The highest sample, above the mean."""
    troughs: Floats
    """The lowest sample: negative."""
    samples_per_wave: float
    broken: int
    """Stretches between crossings that were left out, for a missing sample or a gap in time."""

    @property
    def count(self) -> int:
        return len(self.periods)

    @property
    def heights(self) -> Floats:
        return self.crests - self.troughs

    @property
    def mean_period(self) -> float:
        """Tz."""
        return float(self.periods.mean())

    def mean_of_highest(self, one_in: int) -> float | None:
        """H⅓ for 3: the mean of the highest ⌊N/3⌋ heights. None where there are too few waves."""
        taken = self.count // one_in
        return float(np.sort(self.heights)[-taken:].mean()) if taken else None


def find_waves(seconds: ArrayLike, values: ArrayLike, crossing: Crossing = "up") -> Waves:
    """The waves between crossings of the mean, whose times are interpolated linearly."""
    times = np.asarray(seconds, dtype=np.float64)
    valid = present(values, 4, "a wave")
    require_variation(valid, "wave to measure")
    require_rising(times)
    elevation = np.asarray(values, dtype=np.float64) - valid.mean()
    elevation[~np.isfinite(elevation + times)] = np.nan
    elevation[locate_in_time(times)["gap"]] = np.nan
    rising = elevation if crossing == "up" else -elevation
    before = np.flatnonzero((rising[:-1] < 0) & (rising[1:] >= 0))
    share = elevation[before] / (elevation[before] - elevation[before + 1])
    crossings = times[before] + share * (times[before + 1] - times[before])
    crests = np.maximum.reduceat(elevation, before + 1)[:-1]
    troughs = np.minimum.reduceat(elevation, before + 1)[:-1]
    whole = np.isfinite(crests)
    if not whole.any():
        raise MethodError(
            f"There is no whole wave: it takes two {crossing}-crossings of the mean with no "
            "missing sample or gap between them. Use a longer record or a wider window."
        )
    return Waves(
        starts=crossings[:-1][whole],
        periods=np.diff(crossings)[whole],
        crests=crests[whole],
        troughs=troughs[whole],
        samples_per_wave=float(np.diff(before)[whole].mean()),
        broken=int(np.count_nonzero(~whole)),
    )
