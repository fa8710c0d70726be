import re

from hypothesis import given
from hypothesis import strategies as st

from formats.model import ID_PATTERN
from formats.names import channel_names, clean_id


def test_names_are_cleaned_and_then_numbered():
    written = ["Höhe / m", "Fx", "fx", "Fx_2", "φ", "1", "time"]
    cleaned = ["Hohe_m", "Fx", "fx_3", "Fx_2", "phi", "channel_1", "channel_time"]
    assert channel_names(written) == cleaned


@given(st.lists(st.text("aA_2 /é力", max_size=4)))
def test_names_are_legal_and_unique(written):
    names = channel_names(written)
    assert all(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) for name in names)
    assert len({name.lower() for name in names}) == len(written)


@given(st.text(max_size=80))
def test_any_file_name_gives_an_id_that_stays_as_it_is(stem):
    assert re.fullmatch(ID_PATTERN, clean_id(stem))
    assert clean_id(clean_id(stem)) == clean_id(stem)
