"""Everything that an equation may do. Nothing outside this table can be reached from one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tankstats import tank_physics, water
from tankstats.equations.dimension import (
    ACCELERATION,
    DENSITY,
    LENGTH,
    MASS,
    NUMBER,
    SPEED,
    TEMPERATURE,
    VISCOSITY,
    Dimension,
)

Array = NDArray[Any]

_COMPLEX_STEP = 1e-100


@dataclass(frozen=True)
class Operation:
    function: Callable[..., Array]
    parameters: tuple[str, ...]
    """What each argument is, for messages."""
    derivatives: Callable[..., Sequence[Any]] | None = None
    """The partial derivatives. Without it the function must be analytic."""
    takes: tuple[Dimension, ...] | None = None
    """The dimensions of the arguments, where they are fixed."""
    gives: Dimension = NUMBER
    limits: tuple[float, float, str] | None = None
    """The range of the first argument in which the function holds, and that range in words."""

    def partials(self, *arguments: Array) -> Sequence[Any]:
        if self.derivatives:
            return self.derivatives(*arguments)
        return [self._by_complex_step(arguments, index) for index in range(len(arguments))]

    def _by_complex_step(self, arguments: Sequence[Array], index: int) -> Array:
        """f′(x) = Im f(x + ih) / h, which subtracts nothing and so is exact to rounding."""
        stepped = [x + 1j * _COMPLEX_STEP if i == index else x for i, x in enumerate(arguments)]
        return np.imag(self.function(*stepped)) / _COMPLEX_STEP


def _of_a_number(function: Callable[..., Array], derivative: Callable[..., Any]) -> Operation:
    return Operation(function, ("x",), lambda x: (derivative(x),), takes=(NUMBER,))


def _of_water(function: Callable[..., Array], gives: Dimension) -> Operation:
    limits = (*water.TEMPERATURE_RANGE, "from 0 to 40 °C")
    return Operation(function, ("temperature",), takes=(TEMPERATURE,), gives=gives, limits=limits)


def _power_derivatives(base: Array, exponent: Array) -> tuple[Array, Array]:
    return exponent * base ** (exponent - 1), base**exponent * np.log(base)


OPERATORS = {
    "+": Operation(np.add, ("x", "y"), lambda x, y: (1.0, 1.0)),
    "-": Operation(np.subtract, ("x", "y"), lambda x, y: (1.0, -1.0)),
    "*": Operation(np.multiply, ("x", "y"), lambda x, y: (y, x)),
    "/": Operation(np.divide, ("x", "y"), lambda x, y: (1 / y, -x / y**2)),
    "**": Operation(np.power, ("x", "y"), _power_derivatives),
    "negative": Operation(np.negative, ("x",), lambda x: (-1.0,)),
}

FUNCTIONS = {
    "sqrt": Operation(np.sqrt, ("x",), lambda x: (0.5 / np.sqrt(x),)),
    "abs": Operation(np.abs, ("x",), lambda x: (np.copysign(1.0, x),)),
    "hypot": Operation(np.hypot, ("x", "y"), lambda x, y: (x / np.hypot(x, y), y / np.hypot(x, y))),
    "atan2": Operation(
        np.arctan2, ("y", "x"), lambda y, x: (x / (x**2 + y**2), -y / (x**2 + y**2))
    ),
    "exp": _of_a_number(np.exp, np.exp),
    "log": _of_a_number(np.log, lambda x: 1 / x),
    "log10": _of_a_number(np.log10, lambda x: 1 / (x * np.log(10))),
    "sin": _of_a_number(np.sin, np.cos),
    "cos": _of_a_number(np.cos, lambda x: -np.sin(x)),
    "tan": _of_a_number(np.tan, lambda x: 1 / np.cos(x) ** 2),
    "asin": _of_a_number(np.arcsin, lambda x: 1 / np.sqrt(1 - x**2)),
    "acos": _of_a_number(np.arccos, lambda x: -1 / np.sqrt(1 - x**2)),
    "atan": _of_a_number(np.arctan, lambda x: 1 / (1 + x**2)),
    "sinh": _of_a_number(np.sinh, np.cosh),
    "cosh": _of_a_number(np.cosh, np.sinh),
    "tanh": _of_a_number(np.tanh, lambda x: 1 / np.cosh(x) ** 2),
    "fresh_water_density": _of_water(water.fresh_water_density, DENSITY),
    "fresh_water_viscosity": _of_water(water.fresh_water_viscosity, VISCOSITY),
    "sea_water_density": _of_water(water.sea_water_density, DENSITY),
    "sea_water_viscosity": _of_water(water.sea_water_viscosity, VISCOSITY),
    "froude": Operation(
        tank_physics.froude_number,
        ("speed", "gravity", "length"),
        takes=(SPEED, ACCELERATION, LENGTH),
    ),
    "reynolds": Operation(
        tank_physics.reynolds_number,
        ("speed", "length", "kinematic viscosity"),
        takes=(SPEED, LENGTH, VISCOSITY),
    ),
    "ittc57": Operation(
        tank_physics.friction_line,
        ("Reynolds number",),
        takes=(NUMBER,),
        limits=(1e3, np.inf, "for Reynolds numbers above 1000"),
    ),
    "blockage": Operation(
        tank_physics.blockage_speed_ratio,
        ("blockage ratio", "thrust coefficient"),
        takes=(NUMBER, NUMBER),
        limits=(0.0, 1.0, "for blockage ratios from 0 to 1"),
    ),
    "weight_in_air": Operation(
        tank_physics.weight_in_air,
        ("mass", "gravity", "air density", "density of the weight"),
        takes=(MASS, ACCELERATION, DENSITY, DENSITY),
        gives=MASS * ACCELERATION,
    ),
}

OPERATIONS = OPERATORS | FUNCTIONS
