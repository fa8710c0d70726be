"""What the analyses of individual waves share: how they are cut, and what to doubt in them."""

from typing import Annotated

from pydantic import Field

from formats.english import counted
from reporting.parameters import ChannelParameters
from reporting.signals import wording
from tankstats.waves import SAMPLES_A_WAVE, Crossing, Waves, merged_share


class CrossingParameters(ChannelParameters):
    crossing: Crossing = "up"
    """Whether a wave begins where the record rises or falls through its mean."""
    threshold: Annotated[float, Field(ge=0)] = 0
    """How far past the mean, in the channel's units, the record must go for a crossing to count."""


def wave_cautions(found: Waves, ripples: float) -> list[str]:
    warnings = []
    if found.broken:
        broken = counted(found.broken, "wave")
        warnings.append(f"Left out, for a missing sample or a gap in time: at least {broken}.")
    if found.samples_per_wave < SAMPLES_A_WAVE:
        warnings.append(
            f"There are {found.samples_per_wave:.1f} samples a wave. With fewer than "
            f"{SAMPLES_A_WAVE}, crests and troughs are missed and heights come out low."
        )
    if ripples:
        warnings.append(
            f"About {wording.percent(ripples)} of the waves come from noise or calm water, "
            "which lowers H⅓ and Tz. Set a threshold, or choose a window."
        )
    elif merged := merged_share(found):
        warnings.append(
            f"For {wording.percent(merged)} of the time the waves do not cross the mean, so that "
            "several count as one. Look for a drift or a slow motion, or lower the threshold."
        )
    return warnings
