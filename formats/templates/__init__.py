"""Descriptions of typical tests, to start a ``campaign.yaml`` from. The demo uses them too."""

from importlib.resources import files

TEMPLATES = {
    "resistance": "Ship resistance: C_T and C_R against Froude number, with calibrations",
    "turbine": "Tidal turbine: C_P and C_T against tip-speed ratio, with blockage and a plan",
}
"""What each is for, by name."""


def template(name: str) -> str:
    """The YAML text, with its comments."""
    return files(__name__).joinpath(f"{name}.yaml").read_text(encoding="utf-8")
