import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.text.formula_guard import guarded, unguarded


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "＝1"])
def test_what_a_spreadsheet_would_evaluate_is_guarded(text):
    assert guarded(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "Fx [N]", "-1.5e-3", "-", "a=b", "'t Hooft"])
def test_other_text_is_left_alone(text):
    assert guarded(text) == text


@given(st.text("='-+1a \t"))
def test_the_guard_can_be_undone(text):
    assert unguarded(guarded(text)) == text
