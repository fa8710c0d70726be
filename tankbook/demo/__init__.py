"""Three synthetic campaigns, written as a lab would deposit them."""

from pathlib import Path

from tankbook.demo import resistance, turbine, wake


def write_deposits(folder: Path) -> list[Path]:
    """A folder for each inside `folder`. They are seeded, so every call writes the same bytes."""
    return [resistance.write(folder), turbine.write(folder), wake.write(folder)]
