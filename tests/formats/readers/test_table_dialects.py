"""Any numbers, written in any dialect, come back bit for bit."""

import gzip
from datetime import datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

NAMES = ["Fx", "drag", "WP_1", "Höhe", "roll2", "heave"]
UNITS = {"N": "N", "m/s": "m s-1", "°C": "degree_Celsius", "Nm": "N m", "deg": "degree"}
NUMBERS = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.integers(-(10**7), 10**7).map(lambda n: n / 1000),
    st.none(),
)
START = datetime(2025, 3, 14, 23, 59, 59)


@st.composite
def tables(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    count = draw(st.integers(2, 8))
    column = st.lists(NUMBERS, min_size=count - 1, max_size=count - 1)
    values = {name: draw(st.permutations([0.5, *draw(column)])) for name in names}
    return values, {name: draw(st.sampled_from(list(UNITS))) for name in names}


def spelled(value, mark, style, missing):
    if value is None:
        return missing
    text = {"plain": repr(value), "fortran": f"{value:.17E}".replace("E", "D")}.get(style)
    return (text or f"{value:,}").translate(str.maketrans(",.", ".," if mark == "," else ",."))


@settings(max_examples=120)
@given(table=tables(), data=st.data())
def test_a_table_comes_back_from_any_dialect(read_content, table, data):
    def choose(*options):
        return data.draw(st.sampled_from(options))

    values, units = table
    separator, mark = choose(",", ";", "\t", " ", "   ", "; "), choose(".", ",")
    style = choose("plain", "fortran", "thousands")
    missing = choose("NaN", "#N/A", *([""] if separator.strip(" ") else []))
    seconds = [n / 4 for n in range(len(next(iter(values.values()))))]
    stamp = choose(None, "%Y-%m-%dT%H:%M:%S.%f", "%d/%m/%Y %H:%M:%S.%f")
    times = [
        (START + timedelta(seconds=each)).strftime(stamp)
        if stamp
        else spelled(each, mark, style, "")
        for each in seconds
    ]
    pattern = choose("{} [{}]", "{} ({})", None)
    described = {"Time": "UTC" if stamp else "s", **units}
    header = [[pattern.format(*each) for each in described.items()]] if pattern else []
    columns = [
        [spelled(each, mark, style, missing) for each in column] for column in values.values()
    ]
    rows = [*(header or [described, described.values()]), *zip(times, *columns, strict=True)]
    quote = choose(False, True) and bool(separator.strip())
    ending = choose("", separator)
    lines = [
        separator.join(
            f'"{cell}"' if quote or (separator == "," and "," in cell) else cell for cell in row
        )
        + ending
        for row in rows
    ]
    title = choose([], ["Tow 14, calm water", ""], ["# rate: 4 Hz"])
    end = choose("\n", "\r\n", "\r", "\n\n")
    content = (end.join([*title, *lines]) + end).encode(
        choose("utf-8", "utf-8-sig", "utf-16", "cp1252")
    )

    seen = read_content(choose(bytes, gzip.compress)(content))

    assert seen.values == values
    assert seen.units == {name: UNITS[written] for name, written in units.items()}
    assert seen.seconds == seconds
