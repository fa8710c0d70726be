import json
import shutil

import numpy as np
import pytest
import xarray as xr

from tests.cf_checker import cf_errors
from tests.vector_files import write_deposit, write_frames


def exported(cli, reference, path, *flags):
    cli("export", reference, "-o", path, *flags)
    return xr.load_dataset(path, decode_times=False)


@pytest.fixture
def deposit(tmp_path):
    log = "file,run,rate [Hz],z [mm]\nframes;probe.csv,timed,2,40\nframes/*.vec,untimed,,\n"
    folder = write_deposit(tmp_path / "deposit", log)
    write_frames(folder / "frames", range(8, 12))
    (folder / "probe.csv").write_text("time [s],wave [m],x [m]\n0,1,2\n0.1,2,3\n0.2,1,4\n")
    return folder


def test_a_run_is_cf_netcdf_that_comes_back_unchanged(cli, deposit, tmp_path):
    cli("ingest", deposit)
    paths = [tmp_path / "timed.nc", tmp_path / "untimed.nc"]
    timed, untimed = (exported(cli, f"piv/{path.stem}", path) for path in paths)
    assert (timed.u.dims, untimed.u.dims) == (("time", "y", "x"), ("frame", "y", "x"))
    assert (list(timed.time), timed.z, list(timed.x_2)) == ([0, 0.5, 1, 1.5], 40, [2, 3, 4])
    assert list(timed.u[:, 0, 0]) == [8.5, 9.5, 10.5, 11.5]
    assert "sample_rate" not in untimed.attrs
    assert cf_errors(paths, tmp_path / "report.json") == [[], []]
    cli("ingest", *paths, "--campaign", "again")
    xr.testing.assert_equal(exported(cli, "again/timed", tmp_path / "a.nc"), timed)
    xr.testing.assert_equal(exported(cli, "again/untimed", tmp_path / "b.nc"), untimed)
    assert "2 unchanged" in cli("ingest", deposit).output


def test_a_window_cuts_the_maps_too_and_csv_never_drops_them(cli, deposit, tmp_path):
    cli("ingest", deposit)
    part = exported(cli, "piv/timed", tmp_path / "part.nc", "--window", 0.4, 1.1)
    assert list(part.u[:, 0, 0]) == [9.5, 10.5]
    assert "flow field" in cli("export", "piv/timed", "-o", tmp_path / "a.csv", status=1).output
    cli("export", "piv/timed", "-o", tmp_path / "a.csv", "--channel", "wave")
    cli("export", "piv/untimed", "-o", tmp_path / "a.zip")


def test_without_a_log_a_folder_of_frames_is_one_run(cli, tmp_path):
    folder = write_deposit(tmp_path / "deposit")
    for name in ("port", "starboard"):
        write_frames(folder / name, range(3))
    report = json.loads(cli("ingest", folder, "--json").stdout)
    assert [run["id"] for run in report["runs"]] == ["port", "starboard"]


def test_pixels_are_refused_until_the_log_scales_them(cli, tmp_path):
    folder = write_deposit(tmp_path / "deposit", "file,run\nframes,a\n")
    write_frames(folder / "frames", range(2), units=("pixel", "pixel"))
    assert "pixel_size; pulse_interval" in cli("ingest", folder, status=1).output
    write_deposit(folder, "file,run,pixel_size [mm],pulse_interval [ms]\nframes,a,0.1,2\n")
    cli("ingest", folder)
    np.testing.assert_allclose(exported(cli, "piv/a", tmp_path / "a.nc").u[:, 0, 0], [0.025, 0.075])


def test_inspect_takes_a_folder_or_a_zip(cli, tmp_path):
    write_frames(tmp_path / "frames", range(3))
    for path in (
        tmp_path / "frames",
        shutil.make_archive(tmp_path / "a", "zip", tmp_path / "frames"),
    ):
        field = json.loads(cli("inspect", path, "--json").stdout)["field"]
        assert (field["frames"], field["grid"], field["vectors"]["valid"]) == (3, [4, 3], 36)
        assert field["components"][0] == {"name": "u", "mean": 1.5, "min": 0.5, "max": 2.5}


def test_init_names_all_the_frames(cli, tmp_path):
    write_frames(tmp_path / "deposit/port", range(8, 12))
    cli("init", tmp_path / "deposit")
    assert "port/f*.vec,port" in (tmp_path / "deposit/runs.csv").read_text(encoding="utf-8-sig")
