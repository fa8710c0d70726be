"""What each instrument's reader leaves in the archive is CF, and survives export and ingest."""

import h5py
import netCDF4
import numpy as np
import pytest

from archive.archive import Archive
from archive.exports import export_run
from archive.home import Home
from archive.ingest.deposit import from_files
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from formats.facts import MANDATORY, UNKNOWN, Condition, RunFacts
from formats.hints import Hints
from formats.reading import read
from tests.cf_checker import cf_errors
from tests.deposits import BY

SAMPLES = {
    "table": "wafo-sea/sea.dat",
    "xlsx": "formats/xlsx/calamine/date.xlsx",
    "lvm": "formats/lvm/lvm_read/with_comments.lvm",
    "tdms": "formats/tdms/nptdms/Digital_Input.tdms",
    "tdms-types": "formats/tdms/tedium/tdms-test-file.tdms",
    "matlab": "formats/mat/mhkit/mcr_mhkit.mat",
    "matlab73": "formats/mat/matjl/struct_v73.mat",
    "catman": "formats/catman/apreader/4byteJob1_2022_04_12_13_31_47.bin",
    "toa5": "formats/toa5/pytoa5/TestLogger_Hourly_1.dat",
    "qualisys": "formats/qualisys/imusim/swing_6D.tsv",
    "vectrino": "formats/nortek/mitt/Cubeflowvelx0y30z13.dat",
    "ndbc": "formats/ndbc/mhkit/46097.txt",
    "openfoam": "formats/openfoam/foamlib/moment.dat",
}


def synthetic_files(folder):
    with h5py.File(folder / "run.h5", "w") as file:
        file.update({"time": [0, 1, 1, 2], "daq/lat": np.arange(4), "daq/on": np.ones(4, bool)})
    with netCDF4.Dataset(folder / "run.nc", "w", format="NETCDF3_CLASSIC") as dataset:
        dataset.createDimension("time", 3)
        for name, units in (("time", "days since 2025-03-14"), ("water", "degC")):
            dataset.createVariable(name, "f4", ("time",)).units = units
            dataset[name][:] = [1, 2, 3]
    return {"hdf5": folder / "run.h5", "netcdf": folder / "run.nc"}


def stored(archive, name, paths, **options):
    (receipt,) = ingest(archive, from_files(paths, "tank", name), Options(BY, **options)).runs
    assert receipt.version, receipt.findings
    return archive.run("tank", name)


def completed(path):
    """What a person would have to state about the file."""
    recording = read(path)
    units = {each.name: UNKNOWN for each in recording.channels if not each.units}
    lacking = {key: "2025" for key in MANDATORY if not getattr(recording.facts, key)}
    conditions = {"speed": Condition(value=1.5, units="m s-1"), "hull": Condition(value="=A")}
    rate = 10 if recording.axes[0].seconds is None else None
    hints = Hints(timezone="Europe/Oslo", rate=rate, units=units)
    return {"hints": hints, "facts": RunFacts(**lacking, conditions=conditions)}


@pytest.fixture(scope="module")
def runs(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("instruments")
    archive = Archive(Home(folder / "home"))
    paths = {name: shared / "data" / path for name, path in SAMPLES.items()}
    paths |= synthetic_files(folder)
    return {name: stored(archive, name, [path], **completed(path)) for name, path in paths.items()}


def test_the_netcdf_has_no_cf_error(runs, tmp_path):
    paths = [tmp_path / f"{name}.nc" for name in (*runs, "spoilt")]
    for run, path in zip((*runs.values(), runs["toa5"]), paths, strict=True):
        export_run(run, path)
    with netCDF4.Dataset(paths[-1], "a") as dataset:
        dataset["BattV"].units = "Deg C"
    *errors, in_spoilt = cf_errors(paths, tmp_path / "report.json")
    assert dict(zip(runs, errors, strict=True)) == {name: [] for name in runs}
    assert in_spoilt


@pytest.mark.parametrize("ending", [".csv", ".mat", ".nc"])
@pytest.mark.parametrize("name", ["tdms", "catman", "ndbc"])
def test_ingesting_an_export_gives_the_same_run(runs, archive, tmp_path, name, ending):
    run = runs[name]
    again = stored(archive, "again", export_run(run, tmp_path / f"export{ending}"))
    assert (again.manifest.facts, again.manifest.axes) == (run.manifest.facts, run.manifest.axes)
    for (axis, channel), (other, twin) in zip(run.recording, again.recording, strict=True):
        np.testing.assert_array_equal(other.seconds[:], axis.seconds[:])
        np.testing.assert_array_equal(twin.values[:], channel.values[:])
