"""Files that are cut short or have bytes changed give samples or a refusal, and nothing else."""

import random
import shutil

import h5py
import netCDF4
import numpy as np
import pytest

from formats.containers import isolation
from formats.findings import RefusalError
from formats.reading import read, reader_for

CASES = 25
LONGEST = 50_000
SAMPLES = [
    "tdms/nptdms/raw1.tdms",
    "tdms/tdmsreader/IncrementalMetaInformationInterleavedData.tdms",
    "mat/mhkit/mcr_mhkit.mat",
    "mat/matjl/struct_v73.mat",
    "catman/apreader/2byteJob1_2022_04_12_13_32_10.bin",
    "toa5/pytoa5/TestLogger_Daily_1.dat",
    "qualisys/imusim/swing_6D.tsv",
    "nortek/mitt/Cubeflowvelx0y30z13.dat",
    "ndbc/mhkit/46097.txt",
    "openfoam/fluidfoam/0/forces.dat",
]


def damaged(whole, seed):
    chance = random.Random(seed)
    if seed % 4 == 0:
        return whole[: chance.randrange(len(whole))]
    data = bytearray(whole)
    for _ in range(chance.choice([1, 3, 20])):
        reach = min(len(data), chance.choice([600, 6000, LONGEST]))
        data[chance.randrange(reach)] = chance.randrange(256)
    return data


def survives(path, victim=None):
    """Damage `victim`, by default `path` itself, in many ways, and read `path` each time."""
    victim = victim or path
    whole = victim.read_bytes()[:LONGEST]
    for seed in range(CASES):
        victim.write_bytes(damaged(whole, seed))
        try:
            recording = read(path)
        except RefusalError as refusal:
            assert {each.file for each in refusal.findings} == {path.name}, seed  # noqa: PT017
            continue
        for axis, channel in recording:
            assert len(channel.values[:]) == len(axis), seed
            assert axis.seconds is None or np.isfinite(axis.seconds[:]).sum() == len(axis), seed


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(isolation, "PATIENCE_SECONDS", 2.0)


@pytest.mark.parametrize("name", SAMPLES)
def test_an_instrument_s_file_and_its_header(shared, tmp_path, name):
    sample = shared / "data" / "formats" / name
    path = tmp_path / sample.name
    path.write_bytes(sample.read_bytes()[:LONGEST])
    for companion in reader_for(sample).companions(sample):
        survives(path, shutil.copyfile(companion, tmp_path / companion.name))
        shutil.copyfile(companion, tmp_path / companion.name)
    survives(path)


def test_hdf5(tmp_path):
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file["time"] = np.arange(100.0)
        file.create_dataset("daq/x", data=np.arange(100.0), compression="gzip").attrs["units"] = "m"
    survives(tmp_path / "run.h5")


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf(tmp_path, form):
    with netCDF4.Dataset(tmp_path / "run.nc", "w", format=form) as dataset:
        dataset.createDimension("time", None)
        for name, units in (("time", "seconds since 2025-03-14"), ("x", "m")):
            dataset.createVariable(name, "f8", ("time",)).units = units
            dataset[name][:] = np.arange(100.0)
    survives(tmp_path / "run.nc")
