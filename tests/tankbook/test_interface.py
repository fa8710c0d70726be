import json

import numpy as np
import pytest

import tankbook
from tests.deposits import write_deposit


def test_read_gives_channels_over_time_with_units(tmp_path):
    (tmp_path / "bare.csv").write_text("Drag force\n1.5\n2.5\n4\n")
    run = tankbook.read(tmp_path / "bare.csv", rate=2, units={"Drag force": "Nm"})
    assert run.Drag_force.sel(time=0.5) == 2.5
    assert run.Drag_force.units == "N m"
    assert tankbook.read(tmp_path / "bare.csv").Drag_force.dims == ("sample",)


def test_an_archive_is_read_and_analysed_as_by_the_command(cli, tmp_path, home):
    folder = write_deposit(tmp_path / "deposit")
    cli("ingest", folder)
    archive = tankbook.open_archive(home)
    assert (archive.campaigns(), archive.runs("tow")) == (["tow"], ["tow/r1", "tow/r2"])
    assert archive.runs("tow@v1") == ["tow/r1@v1", "tow/r2@v1"]
    expected = np.loadtxt(folder / "r2.csv", delimiter=",", skiprows=1, usecols=1)
    np.testing.assert_array_equal(archive.read("tow/r2").Fx, expected)
    printed = cli("analyze", "summary", "tow/r2", "--window", 1, 3, "--json").stdout
    assert archive.analyze("summary", "tow/r2", window=(1, 3)) == json.loads(printed)


def test_mistakes_raise_one_kind_of_error(tmp_path):
    path = write_deposit(tmp_path / "deposit") / "r1.csv"
    with pytest.raises(tankbook.RefusalError, match='Did you mean "channel"'):
        tankbook.analyze("summary", path, chanel="Fx")
    with pytest.raises(tankbook.RefusalError, match="no archive here"):
        tankbook.open_archive(tmp_path)
