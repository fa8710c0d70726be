"""The alias table: what labs write, and the UDUNITS symbol for what they mean."""

import re
from typing import NamedTuple

DECIBEL = "0.1 lg(re 1)"

_PREFIXES = {
    "n": "nano", "u": "micro", "m": "milli", "c": "centi", "d": "deci",
    "h": "hecto", "k": "kilo", "M": "mega", "G": "giga",
}  # fmt: skip

# Symbol: the prefixes that a lab uses with it, and its names.
_PREFIXED = {
    "m": ("umcdk", "meter metre"),
    "s": ("num", "second sec"),
    "N": ("umkM", "newton"),
    "Pa": ("umhkMG", "pascal"),
    "bar": ("md", "bar"),
    "V": ("umk", "volt"),
    "A": ("umk", "ampere amp"),
    "W": ("mkMG", "watt"),
    "J": ("mkM", "joule"),
    "Hz": ("mkM", "hertz"),
    "ohm": ("kM", "ohm Ω"),
    "L": ("um", "liter litre l"),
    "rad": ("um", "radian"),
}

_PLAIN = {
    "kg": "kilogram kgs",
    "gram": "gramme",
    "milligram": "",
    "tonne": "t",
    "pound": "lbm",
    "slug": "",
    "nanometer": "nanometre",
    "um": "micron",
    "inch": "in inches",
    "ft": "foot feet",
    "yard": "yd",
    "mile": "mi",
    "nautical_mile": "nmi nmile",
    "min": "minute",
    "h": "hour hr hrs",
    "day": "d",
    "year": "yr",
    "knot": "kt kts",
    "standard_free_fall": "gravity G g0 gn g_n",
    "kgf": "kp",
    "gf": "",
    "lbf": "",
    "kip": "",
    "mbar": "mb",
    "psi": "psia psig psid",
    "atm": "",
    "torr": "",
    "mmHg": "",
    "horsepower": "hp",
    "V": "VDC VAC",
    "siemens": "",
    "mS": "",
    "uS": "",
    "K": "kelvin degK °K",
    "degree_Celsius": "C °C oC degC deg_C degree_C degrees_C degreeC celsius degrees_Celsius",
    "degree_Fahrenheit": "F °F oF degF deg_F degree_F degrees_F fahrenheit",
    "degree": "° deg degT °T arc_degree degree_true degrees_true degrees_north degrees_east",
    "revolution": "rev turn",
    "rpm": "",
    "rps": "",
    "percent": "% pct %RH",
    "ppm": "",
    "count": "cnt pixel px",
    "mol": "mole",
    "lux": "lx",
}


def _spellings() -> dict[str, str]:
    table = {}
    for symbol, (prefixes, names) in _PREFIXED.items():
        for prefix in ("", *prefixes):
            for name in (symbol, *names.split()):
                table[prefix + name] = prefix + symbol
                if len(name) > 2:
                    table[_PREFIXES.get(prefix, "") + name] = prefix + symbol
    for symbol, names in _PLAIN.items():
        table |= dict.fromkeys((symbol, *names.split()), symbol)
    return table | {name + "s": table[name] for name in table if len(name) > 2 and name.islower()}


SYMBOLS = _spellings()
"""One unit as written, with its case: its symbol."""

PRODUCTS = {
    "Nm": "N m", "mNm": "mN m", "kNm": "kN m", "MNm": "MN m", "Ncm": "N cm", "Nmm": "N mm",
    "Ns": "N s", "Nms": "N m s", "Pas": "Pa s", "mPas": "mPa s", "kgm": "kg m", "Wm": "W m",
    "Wh": "W h", "kWh": "kW h", "MWh": "MW h", "Ah": "A h", "VA": "V A", "kVA": "kV A",
    "cms": "cm s", "mms": "mm s", "KNm": "kN m",
}  # fmt: skip
"""Units written with nothing between them. A power belongs to the last."""

PHRASES = {
    "": "1", "-": "1", "--": "1", "none": "1", "dimensionless": "1", "unitless": "1",
    "nondim": "1", "ratio": "1", "strain": "1", "fraction": "1",
    "microstrain": "1e-6", "ustrain": "1e-6", "uε": "1e-6", "ue": "1e-6", "‰": "0.001",
    "psu": "0.001", "db": DECIBEL, "decibel": DECIBEL, DECIBEL.replace(" ", ""): DECIBEL,
    "rev/min": "rpm", "revs/min": "rpm", "r/min": "rpm", "u/min": "rpm", "tr/min": "rpm",
    "rev/s": "rps", "revs/s": "rps", "rev/sec": "rps", "r/s": "rps", "cycles/s": "Hz",
    "mph": "mile h-1", "kph": "km h-1", "kmh": "km h-1", "mps": "m s-1", "m/s/s": "m s-2",
    "ms-1": "m s-1", "ms-2": "m s-2", "rads-1": "rad s-1", "rads-2": "rad s-2",
    "degs-1": "degree s-1", "lpm": "L min-1", "cst": "mm2 s-1", "cp": "mPa s",
    "ft-lb": "ft lbf", "ftlb": "ft lbf", "ft-lbs": "ft lbf", "lb-ft": "ft lbf", "lbft": "ft lbf",
    "in-lb": "inch lbf", "lb-in": "inch lbf", "mmh2o": "9.80665 Pa", "cmh2o": "98.0665 Pa",
    "mh2o": "9806.65 Pa", "g/cm3": "gram cm-3", "g/m3": "gram m-3", "g/l": "gram L-1",
    "g/ml": "gram mL-1", "g/kg": "gram kg-1", "mg/l": "milligram L-1", "s/m": "s m-1",
    "%rh": "percent", "nauticalmiles": "nautical_mile",
}  # fmt: skip
"""Whole units, in lower case and with no spaces or carets."""


class Meaning(NamedTuple):
    units: str
    shown_by: re.Pattern[str]
    """Channel names that settle the matter."""


def _meaning(units: str, names: str) -> Meaning:
    return Meaning(units, re.compile(names, re.IGNORECASE))


_ACCELERATION = r"(?<![a-z])acc(?!u)|accel|beschl|vibr|(?<![a-z])a[ _]?[xyz](?![a-z])"
_MASS = r"mass|weigh|ballast|displacement"
_FORCE = r"force|drag|lift|thrust|load|resist|tension|(?<![a-z])f[ _]?[xyz](?![a-z])"
_MOMENT = r"torque|moment|(?<![a-z])m[ _]?[xyz](?![a-z])"
_POUND = (_meaning("lbf", _FORCE), _meaning("pound", _MASS))
_NM = (
    _meaning("N m", _MOMENT),
    _meaning("nanometer", "wavelength"),
    _meaning("nautical_mile", "visib"),
)

AMBIGUOUS = {
    "g": (_meaning("standard_free_fall", _ACCELERATION), _meaning("gram", _MASS)),
    "mg": (_meaning("0.001 standard_free_fall", _ACCELERATION), _meaning("milligram", _MASS)),
    "kn": (_meaning("kN", _FORCE), _meaning("knot", f"^(?!.*({_FORCE}))")),
    "KN": (_meaning("kN", "^(?!.*(speed|veloc))"), _meaning("knot", "speed|veloc")),
    "lb": _POUND,
    "lbs": _POUND,
    "nm": _NM,
    "NM": _NM,
}

FOR_PEOPLE = {
    "degree_Celsius": "°C", "degree_Fahrenheit": "°F", "degree": "°", "percent": "%",
    "standard_free_fall": "g", "gram": "g", "milligram": "mg", "tonne": "t", "pound": "lb",
    "nanometer": "nm", "inch": "in", "nautical_mile": "nmi", "knot": "kn", "revolution": "rev",
    "ohm": "Ω", "kohm": "kΩ", "Mohm": "MΩ", "siemens": "S", "horsepower": "hp",
    "millisecond": "ms",
}  # fmt: skip
