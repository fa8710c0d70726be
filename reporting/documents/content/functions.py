"""What the functions of tank physics mean, for a reader who meets them in an equation."""

from collections.abc import Iterable

from markupsafe import Markup

from tankstats.equations.parser import parse
from tankstats.equations.tree import Call, walk

_MEANINGS = {
    "fresh_water_density": "<i>ρ</i><sub>fresh</sub> is the density of fresh water",
    "sea_water_density": "<i>ρ</i><sub>sea</sub> is the density of sea water",
    "fresh_water_viscosity": "<i>ν</i><sub>fresh</sub> is the kinematic viscosity of fresh water",
    "sea_water_viscosity": "<i>ν</i><sub>sea</sub> is the kinematic viscosity of sea water",
    "froude": "Fr(<i>V</i>, <i>g</i>, <i>L</i>) = <i>V</i>/(<i>gL</i>)<sup>½</sup> is the Froude "
    "number",
    "reynolds": "Re(<i>V</i>, <i>L</i>, <i>ν</i>) = <i>VL</i>/<i>ν</i> is the Reynolds number",
    "ittc57": "<i>C</i><sub><i>F</i>, ITTC 57</sub>(Re) = 0.075/(log<sub>10</sub> Re − 2)² is the "
    "ITTC-1957 line",
    "blockage": "blockage(ratio, thrust coefficient) is the tank’s speed over the open-water speed "
    "that gives a turbine the same thrust",
    "weight_in_air": "“weight in air” is the force of a mass less its buoyancy in air",
}


def meanings(equations: Iterable[str]) -> list[Markup]:
    """A clause for each that the equations call."""
    nodes = (node for equation in equations for node in walk(parse(equation).root))
    called = {node.operation for node in nodes if isinstance(node, Call)}
    return [Markup(meaning) for name, meaning in _MEANINGS.items() if name in called]
