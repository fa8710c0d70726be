"""A simulated plane on the nodes of a measured one."""

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from tankstats.errors import MethodError
from tankstats.series import Floats


def on_grid(points: Floats, values: Floats, columns: Floats, rows: Floats) -> Floats:
    """Linear within the triangles of `points`, and NaN outside them or beside a NaN.

    `points` is over (point, axis), `values` over (quantity, point), and the result over
    (quantity, row, column).
    """
    try:
        interpolate = LinearNDInterpolator(points, values.T)
    except (QhullError, ValueError):
        raise MethodError("The simulated points do not span a plane. Export more.") from None
    return np.moveaxis(interpolate(*np.meshgrid(columns, rows)), -1, 0)
