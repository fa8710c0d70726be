import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats import spool
from formats.spool import Spool


@given(
    st.lists(st.lists(st.integers(0, 99), max_size=6)), st.slices(30), st.sampled_from([0, 1 << 30])
)
def test_a_spool_slices_as_a_list_does(parts, span, allowance):
    column, span = Spool(), slice(span.start, span.stop)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spool, "MEMORY_BYTES", allowance)
        for part in parts:
            column.append(part)
    assert column[span].tolist() == [each for part in parts for each in part][span]


def test_beyond_the_allowance_samples_go_to_disk(monkeypatch):
    monkeypatch.setattr(spool, "MEMORY_BYTES", 1 << 20)
    column, piece = Spool(), np.arange(100_000.0)
    tracemalloc.start()
    for _ in range(20):
        column.append(piece)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 2 << 20
    assert column[1_999_999:].tolist() == [99_999]
