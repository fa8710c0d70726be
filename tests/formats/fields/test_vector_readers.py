import json

import numpy as np
import pytest
import xarray as xr

from formats.fields.field import Flag
from formats.findings import RefusalError
from formats.hints import Hints
from formats.reading import read, read_together
from tests.vector_files import X, Y, insight, lines, nodes, write_frames

V = 10 * X + Y[:, None] + 0.25
HEAD = 'TITLE = "t"\nVARIABLES = "x [mm]"\n"y [mm]"\n"Vx [m/s]", "Vy [m/s]"\n'
SPELLINGS = {
    "insight": insight(),
    "davis": '#DaVis 8.1 2D-vector 16 4 3 "" "mm" "" "mm" "velocity" "m/s"\n'
    + lines(nodes(), "\t").replace(".", ","),
    "tecplot point": HEAD + "ZONE I=4, J=3\n DATAPACKING=POINT\n" + lines(nodes()),
    "tecplot block": HEAD + "zone i=4 j=3 datapacking=block\n" + lines(np.transpose(nodes())),
    "pivlab": "PIVlab, ASCII chart output\nFRAME: 1, filenames: A: a & B: b\n"
    "x [m],y [m],u [m/s],v [m/s],Vector type [-]\n"
    + lines([(*row, 1) for row in sorted(nodes())], ","),
    "pivlab bare": lines([(*row, 1) for row in sorted(nodes())], ","),
    "openpiv": "# x\ty\tu\tv\tflags\tmask\n" + lines([(*row, 0, 0) for row in nodes()], "\t"),
    "openpiv bare": lines([(*row, 7.5, 0) for row in nodes()]),
    "openpiv semicolons": "x [mm];y [mm];Velocity u [m/s];Velocity v [m/s]\n"
    + lines(nodes(), ";").replace(".", ","),
}


def read_text(tmp_path, text, encoding="utf-8", **hints):
    (tmp_path / "frame.dat").write_bytes(text.encode(encoding))
    return read(tmp_path / "frame.dat", Hints(**hints))


def vectors(recording):
    return recording.field.valid(range(recording.field.frames))


@pytest.mark.parametrize(
    "name",
    [
        *(f"pivpy/{name}" for name in ("B00001.txt", "exp1_001_b.txt", "interTest.txt")),
        "pivpy/Run000001.T000.D000.P000.H001.L.vec",
        "pivpy/day2a005000.T000.D000.P003.H001.L.vec",
        "spatialbox/ij_47_001_006_b.txt",
    ],
)
def test_real_files(shared, name):
    folder = shared / "data/formats"
    expected = json.loads((folder / "expected.json").read_text())[f"piv/{name}"]
    field = read(folder / "piv" / name).field
    assert field.plane.shape == (expected["unique_y"], expected["unique_x"])
    assert [field.plane.rows[0], field.plane.rows[-1]] == sorted(expected["y_first_last"])
    for samples, component in zip(field.velocities, "uv", strict=True):
        assert np.nanmean(samples[:]) == pytest.approx(expected["checks"][component]["mean"])
    if valid := expected.get("u_where_CHC_positive") or expected.get("u_nonzero_vectors"):
        u = field.valid(range(1))[0]
        assert (np.isfinite(u).sum(), np.nanmean(u)) == (valid["n"], pytest.approx(valid["mean"]))


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16")])
@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_map(tmp_path, name, ending, encoding):
    recording = read_text(tmp_path, SPELLINGS[name].rstrip().replace("\n", ending), encoding)
    assert recording.format == name.split()[0]
    assert (recording.field.plane.columns, recording.field.plane.rows) == (tuple(X), tuple(Y))
    np.testing.assert_array_equal(vectors(recording)[:, 0], [np.full_like(V, 0.5), V])


def test_pivlab_types(tmp_path):
    rows = [(*row, kind) for row, kind in zip(nodes(), [1] * 8 + [0, 1, 2, 3], strict=True)]
    field = read_text(tmp_path, "x,y,u,v,Vector type [-]\n" + lines(rows, ",")).field
    assert list(field.flags[:4]) == [Flag.MASKED, Flag.VALID, Flag.INTERPOLATED, Flag.VALID]


def test_zones_are_frames_and_a_wake_plane_keeps_its_axes(tmp_path):
    text = 'VARIABLES = "X" "Y" "Z" "U" "V" "W"\n'
    for time in (0.5, 0.75):
        text += f"ZONE I=4, J=3, SOLUTIONTIME={time}\n"
        text += lines([(9, y, z, time, v, w) for y, z, v, w in nodes()])
    recording = read_text(tmp_path, text)
    assert (recording.field.plane.axes, recording.field.plane.position) == (("y", "z"), 9)
    assert list(recording.axes[0].seconds) == list(vectors(recording)[0, :, 0, 0]) == [0.5, 0.75]


def test_a_stated_plane_renames_axes_and_velocities_together(tmp_path):
    text = "x y u v w\n" + lines([(*row, 7) for row in nodes()])
    recording = read_text(tmp_path, text, plane="yz")
    assert recording.field.plane.axes == ("y", "z")
    assert list(vectors(recording)[:, 0, 0, 0]) == [7, 0.5, V[0, 0]]


def test_pixels_need_both_scale_and_interval(tmp_path):
    text = insight(units=("pixel", "pixel"))
    assert read_text(tmp_path, text, pixel_size=1e-4).field.plane.velocity_units == "pixel"
    recording = read_text(tmp_path, text, pixel_size=1e-4, pulse_interval=2e-3)
    assert recording.field.plane.columns[-1] == pytest.approx(4.5e-4)
    np.testing.assert_allclose(vectors(recording)[1, 0], V * 0.05)


def test_frames_sort_by_number_and_an_absent_one_leaves_its_time_out(tmp_path):
    recording = read_together(write_frames(tmp_path, [8, 9, 10, 12]), Hints(rate=2))
    assert list(vectors(recording)[0, :, 0, 0]) == [8.5, 9.5, 10.5, 12.5]
    assert list(recording.axes[0].seconds) == [0, 0.5, 1, 2]


def test_no_time_is_invented(tmp_path):
    assert read_together(write_frames(tmp_path, [1, 2])).axes[0].seconds is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (insight(x=X + 0.5), "f2.vec: The frame is on another grid"),
        (insight(units=("m", "m/s")), "f2.vec: It differs from f1.vec in its length units"),
        ("x y u v\n" + lines(nodes()).replace("0.000000", "?!", 1), 'line 2: ".." is not a'),
        ("", "f2.vec: The file is empty"),
        (insight()[:-60], "f2.vec, line 2: The zone declares 12 nodes"),
        (insight().replace("0.500000", "oops", 1), 'f2.vec, line 2: "oops" is not a number'),
    ],
)
def test_a_faulty_frame_is_named(tmp_path, text, said):
    paths = write_frames(tmp_path, [1, 2, 3])
    paths[1].write_text(text)
    with pytest.raises(RefusalError, match=said):
        read_together(paths)


@pytest.mark.parametrize("heading", ["", "time x y u v\n"])
def test_a_time_series_is_no_field(tmp_path, heading):
    rows = [(n / 10, n % 3, n // 3, 1.5, 2.5) for n in range(12)]
    assert read_text(tmp_path, heading + lines(rows)).field is None


@pytest.mark.parametrize("order", [("time", "y", "x"), ("x", "y", "time")])
def test_netcdf_in_any_order_with_its_probe(tmp_path, order):
    v = np.stack([V, V + 1, V + 2])
    v[1, 0, 0] = np.nan
    dimensions, speed = ("time", "y", "x"), {"units": "m/s"}
    dataset = xr.Dataset(
        {"U": (dimensions, -v, speed), "V": (dimensions, v, speed), "wave": ("time", [1.0, 2, 3])},
        {
            "time": ("time", [0, 100, 200], {"units": "milliseconds since 2025-01-01 10:00:00"}),
            "x": ("x", X, {"units": "mm"}),
            "y": ("y", Y, {"units": "mm"}),
        },
    )
    dataset.isel(y=slice(None, None, -1)).transpose(*order).to_netcdf(tmp_path / "a.nc")
    recording = read(tmp_path / "a.nc")
    np.testing.assert_array_equal(vectors(recording), [-v, v])
    np.testing.assert_allclose(recording.axes[0].seconds[:], [0, 0.1, 0.2])
    assert [list(each.values[:]) for each in recording.channels] == [[12, 11, 12], [1, 2, 3]]


def test_netcdf_files_of_one_frame_each(tmp_path):
    for number in (1, 2):
        maps = dict.fromkeys("uv", (("y", "x"), V * number))
        xr.Dataset(maps, {"x": X, "y": Y}).to_netcdf(tmp_path / f"{number}.nc")
    recording = read_together(sorted(tmp_path.glob("*.nc")))
    np.testing.assert_array_equal(vectors(recording)[0], [V, 2 * V])
