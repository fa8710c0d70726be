"""The measured u is 1 m/s in calm water and 2 m/s in waves, on the plane y = 50 mm."""

import numpy as np
import pytest

from archive.archive import Archive
from archive.home import Home
from formats.findings import RefusalError
from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import CampaignTarget, Comparison
from tests import simulated_piv as piv
from tests.deposits import take
from tests.vector_files import write_deposit

LOG = """\
file,flow,y [mm],temperature [degC]
0.nc,calm,50,15.1
1.nc,calm,50,15.3
2.nc,waves,50,15.2
"""
X, Z = (each.ravel() / 1000 for each in np.meshgrid(piv.X * 1.01, np.linspace(-101, -24, 8)))
AT = (X, 0.05, Z)


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = write_deposit(tmp_path_factory.mktemp("deposit"), LOG, "factors: [flow]\n")
    scatter = np.array([-0.01, 0.01])[:, None, None] * np.ones((piv.Z.size, piv.X.size))
    for number, u in enumerate((1, 1, 2)):
        piv.write_field(folder / f"{number}.nc", {"u": u + scatter, "w": 0 * scatter})
    archive = Archive(Home(tmp_path_factory.mktemp("home")))
    assert not take(archive, folder).refused
    return CampaignTarget.load(archive, "piv")


@pytest.fixture
def compare(campaign, tmp_path):
    def run(heading="x,y,z,u,w", columns=(*AT, 0.9, 0), **parameters):
        path, table = tmp_path / "000.csv", np.transpose(np.broadcast_arrays(*columns))
        np.savetxt(
            path, table, delimiter="," if "," in heading else " ", header=heading, comments=""
        )
        target = Comparison.of(campaign, {"slice.csv": path}, Hints())
        return evaluate("validation", target, {"condition": ["flow=calm"]} | parameters).record

    return run


def said(record):
    return " ".join(record.warnings)


@pytest.mark.parametrize(
    ("heading", "velocities"),
    [
        ("Points:0,Points:1,Points:2,U:0,U:1,U:2,UMean:0,UMean:2", (7, 7, 7, 0.9, 0)),
        ("# UMean POINT_DATA 72\n# x y z UMean_x UMean_z", (0.9, 0)),
        ("x,y,z,U,Ux,Uz", (7, 0.9, 0)),
        ("x,y,z,U,u,w", (7, 0.9, 0)),
        ('"X (m)","Y (m)","Z (m)","Velocity[i] (cm/s)","Velocity[k] (cm/s)"', (90, 0)),
        ("x-coordinate, y-coordinate, z-coordinate, x-velocity, z-velocity", (0.9, 0)),
    ],
)
def test_the_mean_velocity_is_found_in_what_solvers_export(compare, heading, velocities):
    u = compare(heading, (*AT, *velocities)).values["quantities"]["u"]
    assert (u["mean_E"], u["nodes"]) == pytest.approx((0.1, 72))


def test_points_outside_the_mesh_are_not_taken_for_still_water(compare):
    record = compare("x,y,z,u,w,vtkValidPointMask", (*AT, 0.9 * (X > 0), 0, X > 0))
    assert record.values["quantities"]["u"]["mean_E"] == pytest.approx(0.1)
    assert "invalid, or lack a value: 40" in said(record)


def test_k_keeps_its_own_unit(compare):
    record = compare("x,y,z,u [mm/s],w [mm/s],Turbulent Kinetic Energy (J/kg)", (*AT, 900, 0, 0.02))
    np.testing.assert_allclose(record.values["maps"]["k_S"], 0.02)


def test_a_slice_that_lies_elsewhere_is_pointed_out(compare):
    assert "different planes" not in said(compare())
    assert "y = 80.00 mm" in said(compare(columns=(X, 0.08, Z, 1, 0)))
    assert "Hardly a simulated point" in said(compare(columns=(X * 1e3, 50, Z * 1e3 + 60, 1, 0)))
    with pytest.raises(RefusalError, match=r"z from -101000 to -24000 mm.*x \[mm\]"):
        compare(columns=(X * 1e3, 50, Z * 1e3, 1, 0))


def test_the_runs_are_chosen_by_their_condition(compare):
    calm = compare()
    assert "differ in temperature" in said(calm)
    assert "D is of 0 and 1." in calm.tables[0].caption
    assert compare(condition=["Flow=waves", "y=5 cm"]).values["runs"] == ["2"]
    assert "not repeats" in said(compare(condition=[], runs=["0", "2"]))
    with pytest.raises(RefusalError, match=r"flow = calm, y = 50 mm \(0 and 1\); flow = waves"):
        compare(condition=[])
    with pytest.raises(RefusalError, match="No flow field has y = 60 mm"):
        compare(condition=["y=60 mm"])


def test_what_was_not_applied_or_may_be_a_percentage_is_said(compare):
    warnings = said(compare(multiplier=-1, numerical_uncertainty="2"))
    assert "multiplier is for a force file" in warnings
    assert "taken to be in m/s. Write %" in warnings


def test_a_table_that_is_no_plane_is_refused_by_its_users_name(compare):
    with pytest.raises(RefusalError, match=r"slice\.csv: .* no simulated plane"):
        compare("a,b,c,d,e")
