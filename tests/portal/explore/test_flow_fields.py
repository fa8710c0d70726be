import re

import numpy as np
import pytest
import xarray as xr

from tests import simulated_piv as piv
from tests.portal.explore.flow import store_run, with_field
from tests.portal.support.synthetic import PUBLIC

PAGE, API = f"/campaigns/{PUBLIC}/runs", f"/api/v1/campaigns/{PUBLIC}/runs"


@pytest.fixture
def client(world):
    with_field(world, PUBLIC)
    return world.client("editor")


def test_the_plane_and_a_nodes_history(client):
    assert client.get(f"{API}/plane/field").json()["means"]["v"][0] == [-1.75, 13.25, 28.25, 43.25]
    node = client.get(f"{API}/plane/field/node?point=1.4,-0.9").json()
    assert (node["point"], node["seconds"]) == ([1.5, -1], None)
    assert node["velocities"]["u"] == [0.5, 1.5, 2.5]
    assert client.get(f"{API}/plane/field/node?point=99,0").status_code == 422
    assert client.get(f"{API}/r1/field").status_code == 422


def test_the_maps_download(client, tmp_path):
    assert "/analyses/field/files/maps.dat" in client.get(f"{PAGE}/plane/outcomes/field/").text
    (tmp_path / "a.nc").write_bytes(
        client.get(f"{API}/plane/analyses/field/files/maps.nc").getvalue()
    )
    maps = xr.load_dataset(tmp_path / "a.nc")
    assert (maps.u[0, 0], maps.uu[0, 0], maps.target) == (1.5, 1, f"{PUBLIC}/plane@v1")
    assert client.get(f"{API}/plane/analyses/field/files/maps.txt").status_code == 404


def test_only_a_field_is_offered_their_analyses(client):
    offer = 'data-analysis="phase-average"'
    assert offer in client.get(f"{PAGE}/plane/").text
    assert offer not in client.get(f"{PAGE}/r1/").text


def test_the_other_pages_take_a_field_with_no_time(client):
    campaign = f"/campaigns/{PUBLIC}"
    for path in (f"{campaign}/", f"{PAGE}/plane/history/", f"{PAGE}/plane/edit/", f"{API}/plane"):
        assert client.get(path).status_code == 200, path


def test_runs_in_uniform_flow_are_offered_to_the_uncertainty_alone(client, world):
    with_field(world, PUBLIC, "empty", process="Uniform flow")
    for query in ("", "?analysis=field-uncertainty&with=empty"):
        page = client.get(f"{PAGE}/plane/{query}").text
        assert page.count('value="empty"') == page.count('<option value="empty" selected>') == 1
    assert "data.csv" not in page


def test_the_channels_beside_the_maps_download_as_csv(client, world, tmp_path):
    maps = dict.fromkeys("uw", np.ones((3, piv.Z.size, piv.X.size)))
    path = piv.write_field(tmp_path / "a.nc", maps, [0.0, 1, 2], wave=([4.0, 5, 6], "mm"))
    store_run(world, PUBLIC, "probed", [path])
    link = re.search(r'href="([^"]*data\.csv[^"]*)"', client.get(f"{PAGE}/probed/").text)[1]
    assert b"wave [mm]\n0,4\n1,5\n" in client.get(link).getvalue()


def test_the_validation_form_lists_the_measured_planes(client, world):
    form = f"/campaigns/{PUBLIC}/validation/"
    assert "Measured plane" not in client.get(form).text
    for run in ("a", "b"):
        with_field(world, PUBLIC, run, conditions={"flow": {"value": "waves"}})
    assert '<option value="a,b">flow = waves (a and b)' in client.get(form).text
