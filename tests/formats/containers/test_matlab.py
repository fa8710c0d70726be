"""Each layout is read alike from version 7, which scipy writes, and from version 7.3."""

import h5py
import numpy as np
import pytest
import scipy.io

from formats.findings import RefusalError
from formats.hints import Hints
from formats.reading import read

TIME = np.array([0.0, 0.5, 1.0])
MATRIX = np.array([[1.0, 10.0], [2.0, 20.0], [3.0, 30.0]])


def cell(*items):
    return np.array(items, dtype=object)


def save_7(path, variables):
    scipy.io.savemat(path, variables, do_compression=True)


def save_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def put(group, name, value):
    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for field, inner in value.items():
            put(node, field, inner)
    elif isinstance(value, str):
        letters = np.frombuffer(value.encode("utf-16-le"), "<u2")
        node, kind = group.create_dataset(name, data=letters[:, None]), "char"
    elif np.asarray(value).dtype == object:
        store = group.file.require_group("#refs#")
        items = [put(store, str(len(store)), item).ref for item in value]
        node, kind = group.create_dataset(name, data=[items], dtype=h5py.ref_dtype), "cell"
    else:
        node, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "double"
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


@pytest.fixture(params=[save_7, save_73])
def loaded(request, tmp_path):
    def saved_and_read(variables, **hints):
        request.param(tmp_path / "run.mat", variables)
        return read(tmp_path / "run.mat", Hints(**hints))

    return saved_and_read


def table(recording):
    return {c.name: (list(axis.seconds[:]), list(c.values[:])) for axis, c in recording}


def test_vectors_in_a_struct_with_their_units_and_facts(loaded):
    data = {"t": TIME, "Fx": MATRIX[:, :1], "Fx_unit": "kN", "operator": "Åse", "start": "2025"}
    recording = loaded({"data": data})
    assert table(recording) == {"Fx": ([0, 0.5, 1], [1, 2, 3])}
    assert recording.find("data.Fx")[1].units == "kN"
    assert (recording.facts.operator, recording.facts.start) == ("Åse", "2025")


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_matrix_with_a_name_list_lies_either_way(loaded, turn):
    data = turn(np.column_stack([TIME * 1000, MATRIX[:, 1]]))
    recording = loaded({"data": data, "names": cell("Time", "Fy"), "units": cell("ms", "N")})
    assert table(recording) == {"Fy": ([0, 0.5, 1], [10, 20, 30])}
    assert recording.channels[0].units == "N"


def test_a_matrix_wider_than_it_is_long_follows_its_time_vector(loaded):
    recording = loaded({"time": TIME[:2], "F": MATRIX.T})
    assert list(recording.find("F(:,3)")[1].values[:]) == [3, 30]


def test_a_column_of_an_unnamed_matrix_can_be_named_as_time(loaded):
    assert table(loaded({"M": MATRIX}, time_column="M(:,1)")) == {"M_2": ([1, 2, 3], [10, 20, 30])}
    with pytest.raises(RefusalError, match=r'Did you mean "M\(:,'):
        loaded({"M": MATRIX}, time_column="M(1)")


def test_structs_at_different_rates_keep_their_own_time(loaded):
    recording = loaded({"a": {"time": TIME, "x": TIME}, "b": {"fs": 4.0, "x": TIME}})
    assert [list(axis.seconds[:]) for axis in recording.axes] == [[0, 0.5, 1], [0, 0.25, 0.5]]


def test_a_temperature_called_t_is_not_time(loaded):
    assert set(table(loaded({"T": TIME, "t_water": -TIME, "dt": 0.1}))) == {"T", "t_water"}


def test_time_can_be_declined(loaded):
    recording = loaded({"time": TIME}, time_column="none", rate=1)
    assert table(recording) == {"channel_time": ([0, 1, 2], [0, 0.5, 1])}


def test_serial_dates_give_the_start_in_the_facility_s_zone(loaded):
    noon_on_the_first_of_january_2000 = 730486.5
    variables = {"time": noon_on_the_first_of_january_2000 + TIME, "x": TIME}
    recording = loaded(variables, timezone="Europe/Oslo")
    assert recording.facts.start == "2000-01-01T12:00:00+01:00"
    assert list(recording.axes[0].seconds[:]) == [0, 43200, 86400]


def test_what_is_left_out_is_named(loaded):
    odd = {"z": TIME * 1j, "cube": np.ones((2, 2, 2)), "gains": np.ones(2)}
    recording = loaded({"time": TIME, "x": TIME} | odd)
    skipped = " ".join(each.message for each in recording.findings if each.code == "skipped")
    assert list(table(recording)) == ["x"]
    assert all(f": {name}." in skipped for name in odd)


def test_a_cut_keeps_the_variables_before_it(tmp_path):
    save_7(path := tmp_path / "run.mat", {"time": TIME, "x": TIME, "y": TIME})
    path.write_bytes(path.read_bytes()[:-5])
    recording = read(path)
    assert list(table(recording)) == ["x"]
    assert "truncated" in [each.code for each in recording.findings]


def test_a_variable_that_unpacks_beyond_the_limit_is_refused(tmp_path):
    save_7(tmp_path / "run.mat", {"x": np.zeros(9_000_000)})
    with pytest.raises(RefusalError, match="unpacks to more than"):
        read(tmp_path / "run.mat")


def test_doubts_about_the_unit_of_time_name_its_column(tmp_path, read_content):
    ticks = np.arange(0.0, 50, 10)
    scipy.io.savemat(tmp_path / "a.mat", {"t": ticks, "x": ticks**2})
    assert read_content(tmp_path / "a.mat").warnings == {"time-column": "column t"}
    scipy.io.savemat(tmp_path / "a.mat", {"time_s": ticks, "x": ticks**2})
    seen = read_content(tmp_path / "a.mat", units={"time_s": "ms"})
    assert seen.warnings == {"units-stated": "column time_s"}
