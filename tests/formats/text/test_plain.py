"""The short way through plain numbers reads what the general way reads."""

import numpy as np
import pytest

from formats.reading import read
from formats.text import source


@pytest.mark.parametrize("separator", [",", "\t", ";"])
@pytest.mark.parametrize(
    "odd_row", ["5|1|2", "5||2", "5|oops|2", "# a remark", "", "5|1.234|nan", "5|1", "5|1D2|2"]
)
def test_a_table_that_turns_odd_after_a_plain_start(tmp_path, monkeypatch, separator, odd_row):
    monkeypatch.setattr(source, "BLOCK_BYTES", 2048)
    noise = np.random.default_rng(1).normal(size=900).tolist()
    rows = [f"{at / 100}|{value!r}|{at % 7}" for at, value in enumerate(noise)]
    rows[500] = odd_row
    path = tmp_path / "run.txt"
    path.write_text("\n".join(["t [s]|Fx [N]|gear [1]", *rows, ""]).replace("|", separator))
    quick = read(path)
    monkeypatch.setattr("formats.readers.table.plain_separator", lambda lines: None)
    general = read(path)
    assert quick.findings == general.findings
    assert quick.channels[0].values[:500].tolist() == noise[:500]
    for one, other in zip(quick.channels, general.channels, strict=True):
        np.testing.assert_array_equal(one.values[:], other.values[:])
