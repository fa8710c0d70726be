import pytest

from reporting.climate.words import per
from reporting.display import labelled


@pytest.mark.parametrize(
    ("top", "bottom", "heading"),
    [
        ("s", "m", "Slope (s/m)"),
        ("1", "m s-1", "Slope (s/m)"),
        ("m", "1", "Slope (m)"),
        ("m", "m", "Slope"),
        ("m", None, "Slope"),
    ],
)
def test_the_unit_of_a_ratio_reads_plainly(top, bottom, heading):
    assert labelled("Slope", per(top, bottom)) == heading
