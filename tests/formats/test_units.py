import math

import cf_units
import pytest

from formats.unit_table import PHRASES, PRODUCTS, SYMBOLS
from formats.units import AmbiguousUnitError, UnitError, convert, display, split_heading, udunits


@pytest.mark.parametrize(
    ("written", "si", "value"),
    [
        *((each, "K", 274.15) for each in ("C", "Deg C", "oC", "°C", "º C", "℃", "degC")),
        ("Nm", "J", 1),
        ("kNm", "J", 1e3),
        ("N-m", "J", 1),
        ("deg", "rad", math.pi / 180),
        ("degT", "rad", math.pi / 180),
        ("deg/s", "rad s-1", math.pi / 180),
        ("kn", "m s-1", 1852 / 3600),
        ("microstrain", "1", 1e-6),
        ("µm/m", "1", 1e-6),
        ("ms-1", "m s-1", 1),
        ("m/s²", "m s-2", 1),
        ("ms", "s", 1e-3),
        ("mb", "Pa", 100),
        ("nmi", "m", 1852),
        ("Volts", "V", 1),
        ("mV/V", "1", 1e-3),
        ("kg/m^3", "kg m-3", 1),
        ("W/m K", "W m-1 K-1", 1),
        ("-", "1", 1),
        ("fathom", "m", 1.8288),
    ],
)
def test_udunits_reads_what_a_lab_means(written, si, value):
    assert cf_units.Unit(udunits(written)).convert(1.0, si) == pytest.approx(value, rel=1e-5)


def test_udunits_and_pint_agree_on_every_unit_of_the_table():
    for units in {*SYMBOLS.values(), *PRODUCTS.values(), *PHRASES.values()}:
        assert udunits(units) == units
        if units in ("rpm", "rps", "lux", "year") or "lg" in units or units.startswith("degree_"):
            continue
        factor, _, base = cf_units.Unit(units).definition.rpartition(" ")
        assert convert(1.0, units, base) == pytest.approx(float(factor or 1), rel=1e-5), units


@pytest.mark.parametrize(
    ("written", "channel", "units"),
    [
        ("g", "Acceleration", "standard_free_fall"),
        ("g", "a_z", "standard_free_fall"),
        ("g", "Ballast mass", "gram"),
        ("kn", "Drag force", "kN"),
        ("lb", "Thrust", "lbf"),
        ("nm", "Torque", "N m"),
    ],
)
def test_the_channel_settles_a_spelling_with_two_meanings(written, channel, units):
    assert udunits(written, channel=channel) == units


def test_g_is_otherwise_asked_about():
    with pytest.raises(AmbiguousUnitError, match="gravity or gram"):
        udunits("g", channel="F")


@pytest.mark.parametrize(
    "written", ["h0", "k N", "xyz", "m/", "(m", "m^999", "0 m", "m" * 200, "__class__"]
)
def test_nonsense_is_refused(written):
    with pytest.raises(UnitError, match="not a unit"):
        udunits(written)


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (60, "rpm", "Hz", 1),
        (1, "rps", "rpm", 60),
        (60, "rpm", "rad/s", math.tau),
        (360, "deg/s", "Hz", 1),
        (2, "h/h", "1", 2),
        (2, "mm/m", "%", 0.2),
        (15, "°C", "K", 288.15),
    ],
)
def test_conversion_neither_gains_nor_loses_two_pi(value, source, target, expected):
    assert convert(value, source, target) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("source", "target"), [("m", "s"), ("1/s", "rad/s"), ("unknown", "m")])
def test_impossible_or_doubtful_conversions_are_refused(source, target):
    with pytest.raises(UnitError):
        convert(1.0, source, target)


@pytest.mark.parametrize(
    ("units", "shown"), [("m s-2", "m/s²"), ("degree_Celsius", "°C"), ("1", ""), ("N m", "N·m")]
)
def test_display(units, shown):
    assert display(units) == shown


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Fx[N]", ("Fx", "N")),
        ("Fx (N)", ("Fx", "N")),
        ("Fx (port)", ("Fx (port)", None)),
        ("Fx (min)", ("Fx (min)", None)),
        ("Time (min)", ("Time", "min")),
        ("u[1]", ("u[1]", None)),
    ],
)
def test_split_heading(heading, parts):
    assert split_heading(heading) == parts
