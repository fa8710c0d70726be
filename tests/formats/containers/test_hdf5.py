import h5py
import numpy as np
import pytest

from formats.findings import RefusalError
from formats.reading import read


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.h5"


def values(recording):
    return {channel.name: list(channel.values[:]) for channel in recording.channels}


def test_attributes_give_the_unit_the_scale_the_rate_and_the_facts(path):
    with h5py.File(path, "w", userblock_size=1024) as file:
        file.attrs.update({"Operator": "Åse", "start_time": "2025-03-14T09:30:00Z"})
        file["daq/Fx"] = np.array([2, 4], ">i2")
        file["daq/Fx"].attrs.update({"units": np.bytes_("N"), "scale_factor": 0.5})
        file["daq/gate"] = np.array([True, False])
        file["daq/count"] = np.array([2**62 + 1, 1], ">i8")
        file["daq"].attrs["SampleRate"] = 50
    recording = read(path)
    assert values(recording) == {"Fx": [1, 2], "count": [2**62 + 1, 1], "gate": [1, 0]}
    assert recording.find("daq/Fx")[1].units == "N"
    assert list(recording.axes[0].seconds[:]) == [0, 0.02]
    assert (recording.facts.operator, recording.facts.start) == ("Åse", "2025-03-14T09:30:00+00:00")


def test_a_compound_table_and_a_matrix_with_names(path):
    with h5py.File(path, "w") as file:
        file["log/rows"] = np.array([(0, 5), (1, 6), (2, 7)], [("time", "f8"), ("Fx [N]", "f4")])
        file["log/probes"] = np.array([[1, 2, 3], [4, 5, 6]])
        file["log/probes"].attrs["columns"] = ["near", "far"]
    recording = read(path)
    assert values(recording) == {"near": [1, 2, 3], "far": [4, 5, 6], "rows_Fx": [5, 6, 7]}
    assert len(recording.axes) == 1


def test_nanoseconds_since_1970_lose_no_precision(path):
    with h5py.File(path, "w") as file:
        file["timestamp"] = 1_700_000_000 * 10**9 + np.array([0, 1, 1000])
        file["x"] = np.ones(3)
    recording = read(path)
    assert recording.facts.start == "2023-11-14T22:13:20+00:00"
    assert list(recording.axes[0].seconds[:]) == [0, 1e-9, 1e-6]


def test_links_to_other_files_are_named_and_never_followed(path, tmp_path):
    other, raw = tmp_path / "other.h5", tmp_path / "other.raw"
    with h5py.File(other, "w") as file:
        file["private"] = [7.0, 7.0]
    raw.write_bytes(np.array([7.0, 7.0]).tobytes())
    layout = h5py.VirtualLayout((2,), "f8")
    layout[:] = h5py.VirtualSource(other, "private", (2,))
    with h5py.File(path, "w") as file:
        file["own"] = [1.0, 2.0]
        file["link"] = h5py.ExternalLink(str(other), "/")
        file["through"] = h5py.SoftLink("/link/private")
        file.create_dataset("stored", (2,), "f8", external=[(str(raw), 0, 16)])
        file.create_virtual_dataset("virtual", layout)
        file["loop"] = file["/"]
    recording = read(path)
    assert values(recording) == {"own": [1, 2]}
    assert "never followed: link, stored and virtual" in recording.findings[0].message


@pytest.mark.parametrize(
    ("shape", "message"), [((10**12,), "larger than"), ((10**8,), "unpacks to more than")]
)
def test_a_vast_dataset_that_was_never_written_is_refused(path, shape, message):
    with h5py.File(path, "w") as file:
        file.create_dataset("x", shape, "f8", chunks=True)
    with pytest.raises(RefusalError, match=message):
        read(path)


def test_a_missing_time_is_refused(path):
    with h5py.File(path, "w") as file:
        file.update({"time": [0, np.nan, 2], "x": [1, 2, 3]})
    with pytest.raises(RefusalError, match=r"run\.h5, column time: Some times are missing"):
        read(path)
