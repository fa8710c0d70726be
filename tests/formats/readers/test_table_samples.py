"""Real files, against Python's own `csv` and `float`, and against other readers' results."""

import csv
import json
from datetime import datetime

import numpy as np
import pytest

from formats.reading import read


@pytest.mark.parametrize(
    "pattern",
    [
        "data/ntnu-flume/2111*.csv",
        "data/sspa-roll-decay/model_test_21338.csv",
        "data/unh-rvat/*.csv",
        "reference/*.csv",
    ],
)
def test_every_sample_equals_float_of_its_text(shared, pattern):
    paths = list(shared.glob(pattern))
    assert paths
    for path in paths:
        header, *rows = csv.reader(path.read_text().splitlines())
        columns = zip(header, zip(*rows, strict=True), strict=True)
        expected = {name.split(" [")[0]: cells for name, cells in columns if name and any(cells)}
        (axis,) = read(path).axes
        found = {channel.original_name: channel.values for channel in axis.channels}
        found |= {name: axis.seconds for name in expected if name.lower() == "time"}
        assert found.keys() == expected.keys()
        for name, cells in expected.items():
            np.testing.assert_array_equal(found[name][:], [float(cell or "nan") for cell in cells])


def test_a_table_without_headings(shared, read_content):
    path = shared / "data/wafo-sea/sea.dat"
    seconds, elevation = np.loadtxt(path).T.tolist()
    seen = read_content(path)
    assert (seen.seconds, seen.values) == (seconds, {"column_2": elevation})


def test_ten_years_of_hours(shared, read_content):
    path = shared / "data/ndbc-44007/A.txt"
    rows = [line.split(";") for line in path.read_text().splitlines()[1:]]
    hours = [datetime(*map(int, row[0].split("-"))) for row in rows]
    seen = read_content(path, timezone="UTC")
    assert seen.start == "1996-01-01T00:00:00+00:00"
    assert seen.seconds == [(hour - hours[0]).total_seconds() for hour in hours]
    assert seen.values["significant wave height"] == [float(row[1]) for row in rows]
    assert seen.units == {"significant wave height": "m", "zero-up-crossing period": "s"}


def expected_of(shared, folder):
    root = shared / "data/formats"
    everything = json.loads((root / "expected.json").read_text())
    return {root / name: each for name, each in everything.items() if name.startswith(folder)}


def summary(values):
    return {"n": len(values), "first": values[0], "last": values[-1], "mean": np.mean(values)}


def test_lvm_samples(shared, read_content):
    expected = expected_of(shared, "lvm/")
    assert len(expected) == 7
    for path, each in expected.items():
        (block,), seen = each["header_blocks"], read_content(path)
        filled = [at for at, count in enumerate(block["nonempty_cells"]) if count]
        assert list(seen.values) == [block["names"][at] for at in filled]
        units = [channel.original_units for channel in seen.recording.channels]
        assert units == (block["units"] or [None] * len(filled))
        assert datetime.fromisoformat(seen.start) == datetime.fromisoformat(block["start_local"])
        for name, check in block["checks"].items():
            found = summary(seen.values[name])
            assert found == pytest.approx({key: check[key] for key in found}, rel=1e-12)
        time = block["x_column"] or summary(np.arange(block["rows"]) * block["delta_x_header"][0])
        found = summary(seen.seconds)
        assert found == pytest.approx({key: time[key] for key in found}, rel=1e-12)


def test_xlsx_samples(shared, read_content, refusal_of):
    paths = {path.stem: path for path in expected_of(shared, "xlsx/")}
    assert read_content(paths.pop("date")).values == {"column_2": [15, 16, 17]}
    assert read_content(paths.pop("date_1904")).values == {"column_2": [15, 16, 17]}
    assert [refusal_of(path).code for path in paths.values()] == ["no-measurements"] * 2


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_equimar_section_8_example_is_read_and_its_start_asked_for(shared, read_content, separator):
    (source,) = shared.glob("sources/004*")
    text = source.read_text(encoding="utf-8")
    text = text[text.index("LabVIEW Measurement\n") :].split("```")[0]
    if separator == "\t":  # As it stood in the spreadsheet, with its blank column of x.
        text = text.replace(" ", "\t").replace("\t(", " (").replace("\n-", "\n\t-")
        text = text.replace("LabVIEW\t", "LabVIEW ")
    seen = read_content(text)
    assert seen.values["Thrust (N)"] == [-1.691090481, -11.33539738, -1.540649017]
    assert seen.units == {"Thrust": "V", "Torque": "V", "Thrust (N)": "N", "Torque (Nm)": "N m"}
    assert seen.seconds == [0, 0.01, 0.02]
    assert (seen.start, seen.recording.facts.operator) == (None, "luke")
    assert seen.finding("no-start").setting == "start"
