import csv
import gzip
import hashlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.comment_lines import comment, parse_comment
from formats.facts import MANDATORY, RunFacts
from formats.findings import RefusalError
from formats.reading import read
from formats.recording import Axis, Channel, Recording
from formats.writers.csv import write_csv

FORCE = np.array([1.5, np.nan, -0.1 - 0.2, 4e-300])
FAST = Axis(np.arange(4) / 10, (Channel("Fx", FORCE, name="Fx", units="N"),))
SLOW = Axis(np.array([0.0]), (Channel("T", np.array([7], "i2"), name="T", units="K"),))


@pytest.fixture
def export(tmp_path, manifest_of):
    def written(*axes, **facts):
        recording = Recording("synthetic", axes or (FAST,), RunFacts(**facts))
        return write_csv(tmp_path / "run.csv", recording, manifest_of(recording))

    return written


@pytest.mark.parametrize("operator", ["plain", 'Åse, "Q" #1\nsecond line'])
def test_it_opens_in_pandas(export, operator):
    table = pd.read_csv(*export(operator=operator), comment="#")
    assert list(table) == ["time [s]", "Fx [N]"]
    np.testing.assert_allclose(table["Fx [N]"], FORCE, rtol=1e-15)


def test_the_header_has_the_mandatory_metadata_and_the_footer_a_count_and_checksum(export):
    (path,) = export(operator="Åse")
    *lines, last = path.read_bytes().splitlines(keepends=True)
    text = path.read_text("utf-8")
    computed = ["number_of_channels: 1", "sample_rate: 10.0", "number_of_samples: 4"]
    for entry in [*MANDATORY, *computed, "data_type: float64", "channel.Fx.units: N", "rows: 4"]:
        assert f"\n# {entry}" in text
    assert text.startswith("\ufeff")
    assert last.decode() == f"# sha256: {hashlib.sha256(b''.join(lines)).hexdigest()}\n"


def test_each_time_axis_has_a_file_that_stands_alone(export):
    first, second = export(FAST, SLOW)
    assert (first.name, second.name) == ("run.csv", "run_2.csv")
    assert "# number_of_samples: 1\n" in second.read_text()
    part = read(second)
    assert [channel.name for channel in part.channels] == ["T"]
    assert "part 2 of 2" in part.findings[0].message


def test_a_cut_anywhere_is_noticed(export):
    (path,) = export()
    whole = path.read_bytes()
    for length in range(len("# Tankbook CSV export"), len(whole) - 1):
        path.write_bytes(whole[:length])
        with pytest.raises(RefusalError, match="cut short"):
            read(path)


@pytest.mark.parametrize(
    ("old", "new"), [(b"1.5", b"1.6"), (b"units: N", b"units: kN"), (b"0.1,\n", b"")]
)
def test_a_change_is_noticed(export, old, new):
    (path,) = export()
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(RefusalError, match="checksum does not match"):
        read(path)


@pytest.mark.parametrize("carry", [gzip.compress, lambda data: data.replace(b"\n", b"\r\n")])
def test_packing_and_line_ends_are_not_changes(export, carry):
    (path,) = export(operator="Åse")
    path.write_bytes(carry(path.read_bytes()))
    assert read(path).facts.operator == "Åse"


def test_without_its_first_line_it_is_a_plain_table(export):
    (path,) = export()
    path.write_text(path.read_text().partition("\n")[2].replace("1.5", "2.5"))
    (channel,) = read(path).channels
    assert (channel.name, channel.units) == ("Fx", "N")
    np.testing.assert_array_equal(channel.values[:], [2.5, *FORCE[1:]])


def test_a_table_of_many_blocks_reads_back(export):
    values = np.random.default_rng(1).normal(size=300_000)
    axis = Axis(np.arange(len(values)) / 7, (Channel("x", values, name="x", units="m"),))
    np.testing.assert_array_equal(read(*export(axis)).channels[0].values[:], values)


hostile = st.text(st.sampled_from(list(',;"=+-@ \t\r\n:\\u{}41\u2028')), max_size=12)


@given(hostile, hostile)
def test_no_text_becomes_a_formula_in_any_locale(key, value):
    line = comment(key, value)
    assert parse_comment(line.removesuffix("\n")) == (key, value)
    for separator in ",;\t":
        row, following = csv.reader((line + "next\n").splitlines(), delimiter=separator)
        assert following == ["next"]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)
