"""Real clients against the live site. All that they read is compared with the downloaded file."""

from html import unescape

import netCDF4
import numpy as np
import pytest
import requests
import scipy.io
import xarray as xr
from pydap.client import open_url

from tests import vector_files
from tests.portal.support import people
from tests.portal.support.publishing import Direct, store
from tests.portal.support.synthetic import PRIVATE, PUBLIC

DESCRIPTION = """
id: dap
title: 'A "synthetic" hull; {x} at 5° \\ Øre'
visibility: public
facility: {name: Synthetic tank, timezone: UTC, latitude: 60.5, longitude: 10.5}
run_defaults: {process: Test, start: "2025", operator: unknown, software: numpy, computer: unknown}
reading: {units: {i1: "1", u1: "1", i2: "1", u2: "1", i4: "1", u4: "1", f4: N, f8: N}}
"""
WORDS = "Ballast, with a text that is much longer than the sixty-four bytes of a default ≈ é"
LOG = f"""\
file,run,rate [Hz],speed [m/s],load
types.mat,types,100,1.5,"{WORDS}"
types.mat,shared.dds,100,2.5,light
long.mat,long,1000,1,
frames,field,2,1,
"""
RUNS = ("types", "shared.dds", "long", "field")
SLICES = (..., slice(1, 3), slice(None, None, 3), slice(1, None, 2), -1)


@pytest.fixture(scope="module")
def files(live, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dap")
    (folder / "campaign.yaml").write_text(DESCRIPTION)
    (folder / "runs.csv").write_text(LOG)
    limits = {code: np.iinfo(code) for code in ("i1", "u1", "i2", "u2", "i4", "u4")}
    columns = {code: np.array([i.min, 1, 2, i.max, 3], code) for code, i in limits.items()}
    columns |= {code: np.array([0.1, np.nan, -1e-30, 1 / 3, 7], code) for code in ("f4", "f8")}
    scipy.io.savemat(folder / "types.mat", columns)
    scipy.io.savemat(folder / "long.mat", {"f8": np.random.default_rng(1).normal(size=300_001)})
    vector_files.write_frames(folder / "frames", range(4))
    store(Direct(live), folder)
    for run in RUNS:
        content = live.get(f"/api/v1/campaigns/dap/runs/{run}/data.nc").content
        (folder / f"{run}.nc").write_bytes(content)
    return folder


def keys_of(variable):
    if variable.ndim == 3:
        return (*SLICES, (slice(1, 4, 2), 1, slice(1, None)), (2, 1, 0))
    return SLICES if variable.ndim else (...,)


@pytest.mark.parametrize("run", RUNS)
def test_netcdf4_reads_the_values_and_attributes_of_the_file(live, files, run):
    url = f"{live.url}/dap/dap/{run}@v1"
    with netCDF4.Dataset(url) as served, netCDF4.Dataset(files / f"{run}.nc") as stored:
        assert served.variables.keys() == stored.variables.keys()
        for name in set(stored.ncattrs()) - {"date_created", "history"}:
            np.testing.assert_array_equal(served.getncattr(name), stored.getncattr(name))
        for dataset in (served, stored):
            dataset.set_auto_maskandscale(False)
        for name, variable in stored.variables.items():
            for key in variable.ncattrs():
                np.testing.assert_array_equal(served[name].getncattr(key), variable.getncattr(key))
            if variable.dtype is str:
                assert unescape(served[name][:].tobytes().rstrip(b"\0").decode()) == variable[...]
                continue
            assert served[name].dimensions == variable.dimensions
            for key in keys_of(variable):
                np.testing.assert_array_equal(served[name][key], variable[key])


@pytest.mark.parametrize("run", RUNS)
def test_pydap_reads_the_values_of_the_file(live, files, run):
    with requests.Session() as session, netCDF4.Dataset(files / f"{run}.nc") as stored:
        served = open_url(f"{live.url}/dap/dap/{run}", protocol="dap2", session=session)
        stored.set_auto_maskandscale(False)
        for name, variable in stored.variables.items():
            if variable.dtype is str:
                assert unescape(str(served[name][...].data)) == variable[...]
                continue
            for key in keys_of(variable):
                np.testing.assert_array_equal(np.squeeze(served[name][key].data), variable[key])


@pytest.mark.filterwarnings("ignore:PyDAP was unable to determine the DAP protocol")
@pytest.mark.parametrize("engine", ["netcdf4", "pydap"])
def test_xarray_opens_a_run_by_its_address(live, files, engine):
    for run in ("types", "field"):
        with xr.open_dataset(f"{live.url}/dap/dap/{run}", engine=engine) as served:
            stored = xr.load_dataset(files / f"{run}.nc")
            numbers = [name for name in stored.variables if stored[name].dtype.kind not in "OU"]
            for name in numbers:
                xr.testing.assert_equal(served[name].variable, stored[name].variable)


def test_a_run_that_shares_samples_has_its_own_conditions(live, files):
    with xr.open_dataset(f"{live.url}/dap/dap/shared.dds") as served:
        assert served.condition_speed == 2.5


def test_a_private_run_takes_a_token(live):
    with requests.Session() as session:
        session.headers["Authorization"] = f"Bearer {people.token_of('reader')}"
        served = open_url(f"{live.url}/dap/{PRIVATE}/r3", protocol="dap2", session=session)
        assert served["drag"][:].data.mean() == pytest.approx(40, abs=0.05)


def test_what_is_not_served_is_an_error_and_never_other_values(live):
    asked = ("drag[0:1000]", "drag[5:4]", "drag[0:0:9]", "drag[0][0]", "lift", "drag&drag>1")
    for constraint in (*asked, "drag[0:1],drag[0:2]", "mean(drag)", "drag[-1]"):
        answer = live.get(f"/dap/{PUBLIC}/r1.dods?{constraint}")
        assert (answer.status_code, answer.text[:7]) == (400, "Error {"), constraint
