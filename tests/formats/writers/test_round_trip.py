"""Random runs come back from every writer with the same samples and metadata."""

import random
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from formats.cf.writer import write_netcdf
from formats.channels import with_names
from formats.facts import MANDATORY, Condition, RunFacts
from formats.findings import RefusalError
from formats.reading import read_together
from formats.recording import Axis, Channel, Recording
from formats.writers.csv import write_csv
from formats.writers.matlab import write_mat

AWKWARD = ["=1+1", 'a,"b', "a;=b", "x\ny", "\\u{41}", "a: b", "'", "°C", "time", "end", "x" * 70]
letters = st.characters(exclude_categories=["Cs"], exclude_characters="\0")
texts = (st.sampled_from(AWKWARD) | st.text(letters, max_size=12)).map(str.strip).filter(bool)
units = st.sampled_from(["N", "m s-1", "degree_Celsius", "1e-6", "0.1 lg(re 1)", "unknown"])
numbers = st.floats(allow_nan=False, allow_infinity=False)
conditions = st.builds(Condition, value=texts) | st.builds(
    Condition, value=numbers, units=st.sampled_from([None, "m s-1", "degree"])
)
starts = st.sampled_from(["2025-03-14T09:30:00.250000-05:00", "2025-03-14", "2025-03", "2025"])
facts = st.builds(
    RunFacts,
    **dict.fromkeys(MANDATORY, texts) | {"start": starts},
    block=st.none() | texts,
    notes=st.none() | texts,
    window_start=st.none() | numbers,
    meta=st.dictionaries(texts, texts, max_size=3),
    conditions=st.dictionaries(texts, conditions, max_size=3),
)


@st.composite
def axes(draw):
    steps = draw(arrays("f8", st.integers(1, 20), elements=st.floats(0, 100)))
    types = st.sampled_from(["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4"])
    channels = st.builds(
        Channel,
        original_name=texts,
        values=arrays(types, len(steps)),
        original_units=st.just("unknown"),
        units=units,
        long_name=st.none() | texts.map("The {}".format),
        measured_units=st.sampled_from([None, "mV"]),
    )
    return Axis(np.cumsum(steps) - 3, tuple(draw(st.lists(channels, min_size=1, max_size=3))))


recordings = st.builds(
    Recording, st.just("synthetic"), st.lists(axes(), min_size=1, max_size=3).map(tuple), facts
).map(with_names)


def write_nc(path, recording, run):
    write_netcdf(path, recording, run)
    return (path,)


@pytest.mark.parametrize("write", [write_csv, write_mat, write_nc])
@settings(max_examples=25)
@given(recording=recordings)
def test_an_export_reads_back_unchanged(manifest_of, write, recording):
    with tempfile.TemporaryDirectory() as folder:
        back = read_together(write(Path(folder, "export"), recording, manifest_of(recording)))

    in_run_json_only = {"notes": None, "window_start": None} if write is write_nc else {}
    assert back.facts == recording.facts.model_copy(update=in_run_json_only)
    assert len(back.axes) == len(recording.axes)
    for (axis, channel), (axis_back, channel_back) in zip(recording, back, strict=True):
        np.testing.assert_array_equal(axis_back.seconds[:], axis.seconds, strict=True)
        np.testing.assert_array_equal(channel_back.values[:], channel.values, strict=True)
        assert replace(channel_back, values=None) == replace(channel, values=None)


@pytest.mark.parametrize("write", [write_csv, write_mat, write_nc])
def test_a_damaged_export_is_refused_or_gives_the_same_samples(manifest_of, tmp_path, write):
    values = np.random.default_rng(1).normal(size=200)
    channel = Channel("x", values, name="x", units="m")
    recording = Recording("synthetic", (Axis(np.arange(200.0), (channel,)),))
    (path,) = write(tmp_path / "export", recording, manifest_of(recording))
    whole, chance = path.read_bytes(), random.Random(1)
    for case in range(20):
        at = chance.randrange(200, len(whole))
        rest = bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :] if case % 4 else b""
        path.write_bytes(whole[:at] + rest)
        with suppress(RefusalError):
            np.testing.assert_array_equal(read_together([path]).channels[0].values[:], values)


def test_netcdf_that_xarray_has_saved_again_keeps_its_true_time(manifest_of, tmp_path):
    channel = Channel("x", np.arange(3.0), name="x", units="m")
    recording = Recording("synthetic", (Axis(np.arange(3.0) * 3600, (channel,)),))
    write_netcdf(tmp_path / "ours.nc", recording, manifest_of(recording))
    dataset = xr.load_dataset(tmp_path / "ours.nc").isel(time=[1, 2]).drop_encoding()
    dataset.to_netcdf(tmp_path / "again.nc")
    again = read_together([tmp_path / "again.nc"])
    assert again.facts.start == "2025-03-14T09:30:00+00:00"
    assert list(again.axes[0].seconds[:]) == [0, 3600]
