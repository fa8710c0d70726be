import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tankstats.errors import MethodError
from tankstats.scatter import ScatterCell, correlation_matrix, scatter_diagram


def pairs(seed):
    generator = np.random.default_rng(seed)
    x = generator.rayleigh(size=200)
    return x, 2 - 3 * x + generator.normal(size=200)


def test_a_cell_includes_its_lower_limits_and_the_fullest_is_found():
    diagram = scatter_diagram([0.3, 0.3, 0.35, 0.4, 0.2, np.nan], [3, 3.5, 3, 4, 2, 9], 0.1, 1)
    assert diagram.counts.tolist() == [[1, 0, 0], [0, 3, 0], [0, 0, 1]]
    assert diagram.most_probable == ScatterCell((0.3, 0.4), (3, 4), 3)


@given(seed=st.integers(0, 999))
def test_counts_are_numpys_and_the_line_is_scipys(seed):
    x, y = pairs(seed)
    diagram, theirs = scatter_diagram(x, y), stats.linregress(x, y)
    limits = diagram.x_limits, diagram.y_limits
    assert np.array_equal(diagram.counts, np.histogram2d(x, y, limits)[0])
    line = diagram.line
    assert (line.slope, line.intercept, line.r) == pytest.approx(theirs[:3])
    assert line.residual_std == pytest.approx(theirs.stderr * x.std() * np.sqrt(200))


@given(power=st.floats(-9, 9), offset=st.floats(-1e8, 1e8))
def test_r_ignores_scale_and_offset(power, offset):
    x, y = pairs(0)
    changed = scatter_diagram(x * 10**power, y + offset)
    assert changed.line.r == pytest.approx(scatter_diagram(x, y).line.r, abs=1e-7)
    assert changed.counts.sum() == 200


def test_the_matrix_is_that_of_pandas_with_missing_values_and_a_constant():
    columns = [*pairs(0), pairs(1)[0], np.ones(200)]
    columns[0][:20] = columns[1][-30:] = np.nan
    found = np.array(correlation_matrix(columns), dtype=float)
    theirs = pd.DataFrame(np.transpose(columns)).corr().to_numpy()
    assert found == pytest.approx(theirs, nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 3], [1, 2, 4]), "at least 4 pairs"),
        (([1, 2, 3, 4], [7, 7, 7, 7]), "y is constant at 7"),
        (([1, 2, 3, 4], [1, 2]), "pair up"),
        (([1, 2, 3, 4], [1, 2, 4, 8], 1e-9), "more than 200 classes"),
    ],
)
def test_what_has_no_diagram_is_refused(arguments, message):
    with pytest.raises(MethodError, match=message):
        scatter_diagram(*arguments)
