"""Real instruments' files, against what other programs read in them."""

import json
from datetime import datetime

import numpy as np
import pytest

from formats.findings import RefusalError
from formats.reading import read, reader_for


@pytest.fixture(scope="module")
def samples(shared):
    """Each sample file that matches a pattern, with what it should hold."""
    folder = shared / "data" / "formats"
    expected = json.loads((folder / "expected.json").read_text("utf-8"))

    def matching(pattern):
        paths = sorted(folder.glob(pattern))
        assert paths
        return [(path, expected[path.relative_to(folder).as_posix()]) for path in paths]

    return matching


def check(values, expected):
    finite = values[np.isfinite(values)].astype(float)
    assert (len(values), len(finite)) == (expected["n"], expected["n_finite"])
    wanted = [float(expected[key]) for key in ("first", "last", "mean")]
    np.testing.assert_allclose([values[0], values[-1], finite.mean()], wanted, rtol=1e-6)


def values(recording, name):
    return recording.find(name)[1].values[:]


def test_tdms(samples):
    for path, expected in samples("tdms/[nt][pd]*/*.tdms"):
        recording = read(path)
        for (axis, channel), wanted in zip(recording, expected["channels"], strict=True):
            assert (channel.original_name, channel.values.dtype) == (
                wanted["name"],
                wanted["dtype"],
            )
            assert wanted["unit"] in (None, channel.original_units)
            check(channel.values[:], wanted["check"])
            if wanted["dt"]:
                np.testing.assert_allclose(np.diff(axis.seconds[:]), wanted["dt"])
        start = max(each["start_utc"] or "" for each in expected["channels"])
        assert recording.facts.start == (
            datetime.fromisoformat(start + "Z").isoformat() if start else None
        )


def test_tdms_with_extended_floats_gives_its_other_channels(samples):
    ((path, _),) = samples("tdms/tedium/*.tdms")
    recording = read(path)
    assert "extended floats: datatypes/extended" in recording.findings[0].message
    np.testing.assert_array_equal(values(recording, "f64"), values(recording, "i8"))


def test_catman(samples):
    for path, expected in samples("catman/*/*.bin"):
        recording = read(path)
        (axis,) = recording.axes
        for channel, wanted in zip(axis.channels, expected["channels"], strict=True):
            assert wanted["name"] in ("unknown", channel.original_name)
            assert channel.original_units == wanted["unit"]
            check(channel.values[:], wanted["check"])
        np.testing.assert_allclose(np.diff(axis.seconds[:]), wanted["dt_ms"] / 1000)
        zone = "+02:00" if reader_for(path).companions(path) else ""
        assert recording.facts.start == wanted["start_local"] + zone
        overflows = [each for each in recording.findings if each.code == "overflow"]
        assert len(overflows) == (2 if "note" in expected else 0)


def test_headers_and_matlab_objects_hold_no_measurements(samples):
    for path, expected in samples("*/*/*.TST") + samples("*/*/*.hdr") + samples("mat/matio/*"):
        with pytest.raises(RefusalError, match="no measurements") as refusal:
            read(path)
        assert all(name in str(refusal.value) for name in expected.get("variables", ()))


def test_matlab_arrays_and_structs(samples):
    for path, expected in samples("mat/matjl/array*"):
        recording = read(path)
        rows = np.column_stack([values(recording, f"a2x2(:,{i})") for i in (1, 2)])
        assert rows.tolist() == expected["values"]["a2x2"]
        assert values(recording, "a1x2").tolist() == expected["values"]["a1x2"]
    for path, expected in samples("mat/matjl/struct*"):
        assert values(read(path), "s.c").tolist() == expected["values"]["s.c"]
    ((path, expected),) = samples("mat/matjl/partial*")
    recording = read(path)
    check(values(recording, "var1(:,1)"), expected["checks"]["var1(:,1)"])
    first_row = np.array([each.values[:1][0] for each in recording.channels[:128]])
    check(first_row, expected["checks"]["var1(1,:)"])


def test_matlab_simulations(samples):
    (workspace, expected), (cases, listed) = samples("mat/mhkit/*")
    recording, checks = read(workspace), dict(expected["checks"])
    check(recording.find("output.wave.elevation")[0].seconds[:], checks.pop("output.wave.time"))
    for name, wanted in checks.items():
        check(values(recording, name), wanted)
    channels = read(cases).channels
    assert [each.original_name for each in channels] == [f"mcr.{name}" for name in listed["header"]]
    check(channels[0].values[:], listed["checks"]["mcr.cases(:,1)"])


def test_toa5(samples):
    for path, expected in samples("toa5/*/*"):
        recording = read(path)
        columns = zip(expected["names"], expected["units"], strict=True)
        assert [each.original_name for each in recording.channels] == [
            name for name, units in columns if units not in ("", "TS")
        ]
        assert all(each.units for each in recording.channels)
        assert recording.facts.start == expected["start_logger_clock"].replace(" ", "T")
        assert set(np.diff(recording.axes[0].seconds[:])) == set(map(int, expected["steps_s"]))
        for name, wanted in expected["checks"].items():
            check(values(recording, name), wanted)


def test_qualisys(samples):
    for path, expected in samples("qualisys/*/*"):
        recording = read(path)
        assert [each.original_name for each in recording.channels] == [
            f"{body} {name}" for body in expected["objects"] for name in expected["column_header"]
        ]
        assert recording.facts.start == expected["start_local"].replace(", ", "T")
        assert recording.axes[0].seconds[1:2][0] == 1 / expected["frequency_hz"]
        for name, wanted in expected["checks"].items():
            check(values(recording, name.partition(" (")[0]), wanted)


def test_vectrino(samples):
    ((path, expected),) = samples("nortek/*/*.dat")
    recording = read(path)
    check(values(recording, "Ensemble counter"), expected["counter_col1"])
    for name, wanted in expected["checks"].items():
        check(values(recording, name.removesuffix(" m/s")), wanted)
    assert recording.facts.start == "2007-12-19T15:25:58"
    np.testing.assert_allclose(np.diff(recording.axes[0].seconds[:]), 1 / 50)


def test_vectrino_with_a_time_column(shared):
    (path,) = (shared / "data" / "adv-flume").glob("*.vna")
    recording, table = read(path), np.loadtxt(path)
    np.testing.assert_array_equal(recording.axes[0].seconds[:], table[:, 1])
    found = [values(recording, name) for name in ("u", "v", "w1", "w2", "Correlation (Beam4)")]
    np.testing.assert_array_equal(found, table[:, [4, 5, 6, 7, 19]].T)


def test_ndbc(samples):
    for path, expected in samples("ndbc/*/*"):
        recording = read(path)
        assert [each.original_name for each in recording.channels] == expected["names"]
        assert [each.original_units for each in recording.channels] == expected["units"]
        ends = expected["first_row_utc"], expected["last_row_utc"]
        assert recording.facts.start == f"{min(ends)}+00:00"
        for name, wanted in expected["checks"].items():
            check(values(recording, name)[:: 1 if ends[0] < ends[1] else -1], wanted)


def test_openfoam(samples):
    for path, expected in samples("openfoam/**/*.dat"):
        recording = read(path)
        check(recording.axes[0].seconds[:], expected["time"])
        for name, wanted in expected["checks"].items():
            check(values(recording, name.split()[0]), wanted)
