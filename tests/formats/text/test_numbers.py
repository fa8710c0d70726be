import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.text.numbers import mark_shown, numbers

DECIMALS = st.from_regex(r"[+-]?[0-9]{1,25}\.[0-9]{0,25}(e[+-]?[0-9]{1,3})?", fullmatch=True)
HARD = ["2.2250738585072011e-308", "9007199254740993", "4.9e-324", "1e999", "1e-999", "5.", ".5"]


@given(st.lists(DECIMALS, max_size=8), st.sampled_from([[], ["word"]]))
def test_numbers_equal_float_of_their_text(texts, stray):
    texts = [*texts, *HARD]
    for mark, sign in (("point", "."), ("comma", ",")):
        cells = pa.array([text.replace(".", sign) for text in texts] + stray)
        assert numbers(cells, mark).values[: len(texts)].tolist() == list(map(float, texts))


@pytest.mark.parametrize(
    "cell", ["1.2.3", "12,34,5", "0x10", "1_000", "1e", "--1", "1 2", "٣", "5%"]
)
def test_what_only_looks_like_a_number_is_a_word(cell):
    assert numbers(pa.array([cell]), "point").words.tolist() == [0]


@pytest.mark.parametrize(
    ("cell", "mark"),
    [
        ("1,234", None),
        ("1.234", None),
        ("12", None),
        ("0,234", "comma"),
        ("1234,567", "comma"),
        ("1,234e3", "comma"),
        ("1.234.567", "comma"),
        ("1,234.5", "point"),
    ],
)
def test_which_cells_show_the_decimal_mark(cell, mark):
    assert mark_shown(pa.array([cell])) == mark
