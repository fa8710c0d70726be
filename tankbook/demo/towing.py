"""What the synthetic campaigns share: the course of a tow, noise, and the files of a deposit."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np

from formats.campaign import Campaign
from formats.templates import template
from formats.yaml_file import YamlFile
from tankstats.series import Floats

_RAMP_SECONDS = 4.0


@dataclass(frozen=True)
class Tow:
    """At rest for the tare, up to speed, steady through the window, and to rest again."""

    rate: float
    window: tuple[float, float]
    tare: tuple[float, float] = (0, 4)

    @property
    def seconds(self) -> Floats:
        return np.arange(round((self.window[1] + _RAMP_SECONDS + 2) * self.rate)) / self.rate

    @property
    def share_of_speed(self) -> Floats:
        start, stop = self.tare[1] + 1, self.window[1] + 1
        corners = (start, start + _RAMP_SECONDS, stop, stop + _RAMP_SECONDS)
        return (1 - np.cos(np.pi * np.interp(self.seconds, corners, (0, 1, 1, 0)))) / 2

    def noise(self, chance: np.random.RandomState, deviation: float, memory: int = 4) -> Floats:
        """White noise, averaged over `memory` samples."""
        white = chance.standard_normal(self.seconds.size + memory - 1)
        return deviation * np.convolve(white, np.full(memory, memory**-0.5), "valid")

    @property
    def logged(self) -> dict[str, float]:
        """Its columns of the run log."""
        keys = ("tare_start [s]", "tare_end [s]", "window_start [s]", "window_end [s]")
        return dict(zip(keys, (*self.tare, *self.window), strict=True))


def start_deposit(parent: Path, name: str) -> tuple[Path, Campaign]:
    """A folder whose description is the template `name` and the demo's report text."""
    report = files(__package__).joinpath(f"{name}_report.yaml").read_text(encoding="utf-8")
    text = f"{template(name)}\n{report}"
    campaign = YamlFile.parse(text, "campaign.yaml").as_model(Campaign)
    folder = parent / campaign.id
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "campaign.yaml").write_text(text, encoding="utf-8")
    return folder, campaign


def write_rows(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_columns(
    path: Path, columns: Mapping[str, Floats], above: str = "", separator: str = ","
) -> None:
    path.parent.mkdir(exist_ok=True)
    table, heading = np.column_stack(list(columns.values())), above + separator.join(columns)
    np.savetxt(path, table, "%.6f", separator, header=heading, comments="", encoding="utf-8")
