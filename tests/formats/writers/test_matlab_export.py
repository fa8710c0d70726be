import numpy as np
import pytest
import scipy.io

from formats.facts import Condition, RunFacts
from formats.findings import RefusalError
from formats.reading import read
from formats.recording import Axis, Channel, Recording
from formats.timing import EvenSeconds
from formats.writers.matlab import write_mat


def channel(name, values):
    return Channel(name, values, name=name, units="N")


@pytest.fixture
def export(tmp_path, manifest_of):
    fast = Axis(np.arange(3) / 10, (channel("Fx", np.ones(3, "f4")), channel("end", np.zeros(3))))
    slow = Axis(np.arange(2.0), (channel("y" * 64, np.array([5, 6], "i2")),))
    facts = RunFacts(operator="Åse", conditions={"U": Condition(value=1.5, units="m s-1")})
    recording = Recording("synthetic", (fast, slow), facts)
    return write_mat(tmp_path / "run.mat", recording, manifest_of(recording))[0]


def test_channels_are_column_vectors_with_names_that_matlab_allows(export):
    assert scipy.io.whosmat(export)[1:] == [
        ("time", (3, 1), "double"),
        ("Fx", (3, 1), "single"),
        ("end_value", (3, 1), "double"),
        ("time_2", (2, 1), "double"),
        ("y" * 56, (2, 1), "int16"),
    ]


def test_the_metadata_is_a_struct(export):
    metadata = scipy.io.loadmat(export, simplify_cells=True)["metadata"]
    assert (metadata["operator"], metadata["sample_rate"]) == ("Åse", 10)
    assert list(metadata["conditions"]) == ["U", 1.5, "m s-1"]
    assert metadata["channels"]["y" * 56]["time"] == "time_2"


def test_saved_again_by_another_program_it_keeps_its_clocks_units_and_facts(export):
    loaded = {k: v for k, v in scipy.io.loadmat(export).items() if not k.startswith("_")}
    scipy.io.savemat(export, loaded, long_field_names=True)
    recording = read(export)
    assert (recording.format, recording.facts.operator) == ("matlab", "Åse")
    assert [(len(axis), each.units) for axis, each in recording] == [(3, "N"), (3, "N"), (2, "N")]


@pytest.mark.parametrize("lost", [1, 112, 200, 1000])
def test_a_cut_is_noticed(export, lost):
    export.write_bytes(export.read_bytes()[:-lost])
    with pytest.raises(RefusalError, match="cut short"):
        read(export)


def test_a_channel_too_long_for_matlab_is_refused_before_anything_is_written(tmp_path):
    long = EvenSeconds(300_000_000, 1000.0)
    with pytest.raises(RefusalError, match="2 GB"):
        write_mat(tmp_path / "a.mat", Recording("", (Axis(long, (channel("x", long),)),)), None)
    assert not (tmp_path / "a.mat").exists()
