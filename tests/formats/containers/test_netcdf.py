import h5py
import netCDF4
import numpy as np
import pytest

from formats.findings import RefusalError
from formats.reading import read

CLASSIC = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]


def add(dataset, name, values, dimensions=("time",), fill=None, **attributes):
    values = np.asarray(values)
    variable = dataset.createVariable(name, values.dtype, dimensions, fill_value=fill)
    variable.set_auto_maskandscale(False)
    variable.setncatts(attributes)
    variable[: len(values)] = values


@pytest.fixture
def created(tmp_path):
    def dataset(form="NETCDF4", length=3, units="minutes since 2025-03-14 09:30 +01:00", **about):
        made = netCDF4.Dataset(tmp_path / "run.nc", "w", format=form)
        made.createDimension("time", length)
        add(made, "time", [1.0, 2.0, 4.0], units=units, **about)
        return made

    return dataset


@pytest.mark.parametrize("form", ["NETCDF4", *CLASSIC])
def test_values_are_those_that_the_netcdf_library_unpacks(created, tmp_path, form):
    with created(form) as dataset:
        packed = np.array([10, -99, 30], "i2")
        add(dataset, "packed", packed, fill=-99, scale_factor=0.1, add_offset=5.0, units="m")
        add(dataset, "coded", np.array([1, -999.9, 3], "f4"), missing_value=np.float32(-999.9))
        add(dataset, "bounded", [1.0, 2.0, 99.0], valid_range=[0.0, 10.0])
        add(dataset, "unwritten", [1.0, 2.0])
        add(dataset, "unsigned", np.array([1, -2, 3], "i1"), _Unsigned="true")
        add(dataset, "whole", np.array([1, 2, 3], "i4"))
    recording = read(tmp_path / "run.nc")
    with netCDF4.Dataset(tmp_path / "run.nc") as dataset:
        for channel in recording.channels:
            expected = dataset[channel.name][:].astype(float).filled(np.nan)
            np.testing.assert_array_equal(channel.values[:], expected)
    types = [each.values.dtype.str[1:] for each in recording.channels]
    assert types == ["f8", "f4", "f8", "f8", "u1", "i4"]
    assert recording.facts.start == "2025-03-14T08:31:00+00:00"
    assert list(recording.axes[0].seconds[:]) == [0, 60, 180]


def test_dimensions_decide_which_time_a_variable_has(created, tmp_path):
    with created() as dataset:
        dataset.createDimension("slow", 3)
        dataset.createDimension("depth", 3)
        add(dataset, "slow", [0.0, 1.0, 2.0], ("slow",), units="hours since 2025-03-14T08:00:00Z")
        add(dataset, "depth", [1.0, 2.0, 3.0], ("depth",))
        add(dataset, "u", np.arange(9.0).reshape(3, 3), ("depth", "time"))
        add(dataset, "level", [1.0, 1.0, 1.0], ("slow",))
    recording = read(tmp_path / "run.nc")
    axis, channel = recording.find("u[1,:]")
    assert (list(axis.seconds[:]), list(channel.values[:])) == ([1860, 1920, 2040], [3, 4, 5])
    assert list(recording.find("level")[0].seconds[:]) == [0, 3600, 7200]
    assert "no time goes with them: depth" in recording.findings[0].message


@pytest.mark.parametrize("form", CLASSIC)
def test_a_classic_file_cut_short_keeps_its_whole_records(created, tmp_path, form):
    with created(form, length=None) as dataset:
        add(dataset, "x", [5.0, 6.0, 7.0])
    path = tmp_path / "run.nc"
    path.write_bytes(path.read_bytes()[:-3])
    recording = read(path)
    assert list(recording.channels[0].values[:]) == [5, 6]
    assert "2 of its 3 records" in recording.findings[0].message


def test_a_cut_in_a_variable_of_fixed_length_is_refused(created, tmp_path):
    with created(CLASSIC[0]) as dataset:
        add(dataset, "x", [5.0, 6.0, 7.0])
    path = tmp_path / "run.nc"
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(RefusalError, match="cut short, within or before x"):
        read(path)


def test_a_calendar_that_is_not_gregorian_is_refused(created, tmp_path):
    with created(calendar="360_day") as dataset:
        add(dataset, "x", [5.0, 6.0, 7.0])
    with pytest.raises(RefusalError, match="360_day calendar"):
        read(tmp_path / "run.nc")


def test_a_link_to_another_file_is_refused(created, tmp_path):
    created().close()
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["private"] = [7.0, 7.0, 7.0]
    with h5py.File(tmp_path / "run.nc", "a") as file:
        file["link"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "private")
    with pytest.raises(RefusalError, match="never followed"):
        read(tmp_path / "run.nc")
