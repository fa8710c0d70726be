import json

import numpy as np
import pytest
import xarray as xr

from formats.findings import RefusalError
from reporting.engine import evaluate
from tests import simulated_piv as piv
from tests.cf_checker import cf_errors
from tests.vector_files import write_deposit, write_frames

SHAPE = (piv.Z.size, piv.X.size)
LONGO = {"probe_distance": piv.DISTANCE, "speed": piv.SPEED, "gravity": piv.GRAVITY}


def maps_of(record):
    return {name: np.array(rows, float) for name, rows in record.values["maps"].items()}


@pytest.fixture(scope="module")
def towed(tmp_path_factory):
    folder, chance = tmp_path_factory.mktemp("towed"), np.random.default_rng(2002)
    return piv.repeats([piv.towed_wave(folder / f"{n}.nc", chance) for n in range(10)])


def test_odu_vortex(cli, shared, tmp_path):
    expected = json.loads((shared / "data/expected.json").read_text())["odu-piv"]
    node, files = expected["node"], [tmp_path / "maps.nc", tmp_path / "maps.dat"]
    cli("ingest", shared / "data/odu-piv")
    flags = ["--point", node["x_mm"], node["y_mm"], "--json", "-o", files[0], "-o", files[1]]
    values = json.loads(cli("analyze", "field", "odu-piv/plane-1", *flags).stdout)["values"]
    assert all(values[key] == expected[key] for key in ("frames", "grid", "valid_vectors"))
    known = dict(zip("uvw", node["mean_uvw"], strict=True))
    known |= {key: node[key] for key in ("valid", "uu", "vv", "ww", "uv", "uw", "vw")}
    assert {key: values["point"][key] for key in known} == pytest.approx(known, rel=1e-10)
    at = xr.load_dataset(files[0]).sel(x=node["x_mm"], y=node["y_mm"])
    assert (at.uw, at.uw.ancillary_variables) == (pytest.approx(node["uw"]), "uw_uncertainty")
    assert cf_errors(files[:1], tmp_path / "report.json") == [[]]
    again = json.loads(cli("inspect", files[1], "--json").stdout)["field"]
    assert (again["grid"], again["vectors"]["valid"]) == (expected["grid"], values["nodes"])


@pytest.mark.parametrize("options", [{}, {"polynomial": True}, {"median_filter": "both"}])
def test_longo_towed_wave_is_recovered_within_one_percent(towed, options):
    record = evaluate("phase-average", towed, LONGO | options | {"theory": True}).record
    maps, lag = maps_of(record), np.degrees(piv.K * piv.X / 1000)
    assert record.values["frequency"] == pytest.approx(0.9188, abs=2e-4)
    for name, lead in (("u", 0), ("w", 90)):
        assert np.mean(abs(maps[f"{name}_amplitude_1"] / piv.ORBIT - 1)) < 0.01
        assert np.mean(abs(maps[f"{name}_phase_1"] - lead + lag)) < 3.6
        assert all(abs(each) < 1 for each in record.values["theory"][name].values())
    assert np.mean(abs(maps["u_mean"] - piv.SPEED) / piv.ORBIT) < 0.01
    assert np.mean(maps["uu_mean"] / (0.1 * piv.ORBIT) ** 2) == pytest.approx(1, abs=0.04)


def test_without_its_filter_the_wave_is_lost(towed):
    maps = maps_of(evaluate("phase-average", towed, LONGO | {"range_filter": 0}).record)
    assert np.mean(abs(maps["u_amplitude_1"] / piv.ORBIT - 1)) > 0.05


def test_a_difference_is_theory_less_experiment(towed):
    wrong = {"theory": True, "scale_factor": 0.9, "probe_distance": piv.DISTANCE + 0.2286}
    theory = evaluate("phase-average", towed, LONGO | wrong).record.values["theory"]
    assert theory["u"] == pytest.approx({"amplitude_percent": 10, "phase_percent": -5}, abs=0.3)


def test_a_node_has_the_phase_that_harmonics_gives(tmp_path):
    seconds = np.arange(300) / 7.5
    signal, wave = np.cos(5 * seconds + 2.1) + 0.3 * np.cos(10 * seconds), np.cos(5 * seconds + 0.4)
    maps = dict.fromkeys("uw", signal[:, None, None] * np.ones(SHAPE))
    path = piv.write_field(
        tmp_path / "a.nc", maps, seconds, wave=(wave, "m"), meter=(signal, "m/s")
    )
    target = piv.repeats([path])
    single = evaluate("harmonics", target, {"channel": "meter", "reference": "wave"}).record.values
    point = evaluate("phase-average", target, {"channel": "wave"}).record.values["point"]
    expected = [each["relative_phase_deg"] for each in single["harmonics"][:2]]
    assert point["u"]["phases_deg"] == pytest.approx(expected, abs=0.01)


def test_bins_and_the_rebuilt_field_follow_the_wave(towed):
    bins = maps_of(evaluate("phase-average", towed, LONGO | {"bins": 24}).record)
    rebuilt = maps_of(evaluate("phase-average", towed, LONGO | {"phase_deg": 90}).record)
    for found in (bins["w_bin_6"], rebuilt["w_rebuilt"]):
        assert np.mean(found / piv.ORBIT) == pytest.approx(-1, abs=0.01)


def test_uncertainty_from_uniform_flow_and_repeats(tmp_path):
    def run(name, u, w):
        maps = {"u": np.full((3, *SHAPE), u), "w": np.full((3, *SHAPE), w)}
        return piv.write_field(tmp_path / name, maps)

    wake = 2 * np.linspace(0.4, 0.9, piv.X.size)
    paths = [run("empty.nc", 2 * 0.9825, 0.0174)]
    paths += [run(f"{n}.nc", wake + n * 0.0326, n * 0.0084) for n in (-1, 0, 1)]
    given = {"speed": 2, "uniform": ["empty.nc"]}
    values = evaluate("field-uncertainty", piv.repeats(paths), given).record.values
    u, w = (values["representative_percent"][name] for name in "uw")
    assert (u["systematic"], u["random"]) == pytest.approx((1.75, 1.63))
    assert (u["expanded"], w["expanded"]) == pytest.approx((4.78, 1.94), abs=0.01)  # Han, Table 6.
    assert u["expanded_of_mean"] == pytest.approx(2 * np.hypot(1.75, 1.63 / np.sqrt(3)))
    assert u["expanded_of_range"] == pytest.approx(2 * u["expanded"])
    assert values["scale_factor"] == pytest.approx(1 / 0.9825)
    assert values["maps"]["u_uncertainty"][0][0] == pytest.approx(0.02 * u["expanded_of_mean"])


def test_non_dimensional(towed):
    given = {"speed": 2, "nondimensional": True, "reference_length": 0.5}
    plain, scaled = (evaluate("field", towed, each).record for each in ({}, given))
    np.testing.assert_allclose(maps_of(scaled)["uw"], maps_of(plain)["uw"] / 4)
    np.testing.assert_allclose(scaled.values["coordinates"]["z"], piv.Z / 500)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("field", {"point": (0, -50)}),
        ("phase-average", LONGO | {"theory": True}),
        ("phase-average", LONGO | {"bins": 4}),
        ("field-uncertainty", {"speed": 1.53}),
    ],
)
def test_every_figure_draws(towed, name, given):
    evaluation = evaluate(name, towed, given)
    assert evaluation.record.figures
    assert all(b"<svg" in evaluation.picture(each.name) for each in evaluation.record.figures)


@pytest.mark.parametrize(
    ("name", "given", "said"),
    [
        ("field", {"nondimensional": True}, "needs a carriage speed"),
        ("field", {"max_speed": 0.01}, "No node has"),
        ("field", {"point": (99, 0)}, "outside the plane"),
        ("phase-average", {"period": 1}, "frames have no time"),
        ("field-uncertainty", {"speed": 1}, "One run shows no uncertainty"),
        ("field-uncertainty", {"speed": 1, "uniform": ["x"]}, "not among the runs"),
    ],
)
def test_refusals(tmp_path, name, given, said):
    write_frames(tmp_path / "frames", range(3))
    with pytest.raises(RefusalError, match=said):
        evaluate(name, piv.repeats([tmp_path / "frames"]), given).record  # noqa: B018


def test_a_range_filter_that_cannot_act_says_so(tmp_path):
    write_frames(tmp_path, range(12))
    record = evaluate("field", piv.repeats([tmp_path]), {"range_filter": 3.5}).record
    assert any("drops none" in warning for warning in record.warnings)


def test_one_frame_has_means_but_no_convergence(tmp_path):
    record = evaluate("field", piv.repeats(write_frames(tmp_path, [2]))).record
    assert (record.values["maps"]["u"][0][0], record.values["maps"]["uu"][0][0]) == (2.5, None)
    assert "cannot be judged" in record.conclusion


def test_runs_that_are_no_repeats_are_not_pooled_unremarked(cli, tmp_path):
    log = "file,speed [m/s],process\n0.nc,2,Uniform flow\n1.nc,2,Wake\n2.nc,2,Wake\n3.nc,3,Wake\n"
    folder = write_deposit(tmp_path / "deposit", log)
    for number in range(4):
        piv.write_field(folder / f"{number}.nc", dict.fromkeys("uw", np.full((2, *SHAPE), number)))
    cli("ingest", folder)

    def first_warning(*runs):
        printed = cli("analyze", "field", *(f"piv/{run}" for run in runs), "--json").stdout
        return json.loads(printed)["warnings"][0]

    assert first_warning(0, 1, 2) == "Uniform flow is pooled with the model's. Leave out 0."
    assert first_warning(1, 3) == "The runs differ in speed, so they may not be repeats."
    assert first_warning(1, 2).startswith("Only u and w were measured")


def test_a_scattered_simulation_is_mapped_against_the_measured_plane(cli, tmp_path):
    log = "file,speed [m/s],flow\n0.nc,2,uniform\n1.nc,2,wake\n2.nc,2,wake\n"
    folder, ones = write_deposit(tmp_path / "deposit", log), np.ones((2, *SHAPE))
    for number, u in enumerate((1.985, 1 + piv.X / 100 - 0.02, 1 + piv.X / 100 + 0.02)):
        piv.write_field(folder / f"{number}.nc", {"u": u * ones, "w": 0 * ones})
    cli("ingest", folder)
    x, z = np.random.default_rng(0).uniform([[-0.1], [-0.2]], [[0.1], [0]], (2, 200))
    table, heading = np.c_[0 * x + 1 + 12.5 * x, 0 * x, 0 * x, x, 0 * x, z], "U:0,U:1,U:2"
    heading += ",Points:0,Points:1,Points:2"
    np.savetxt(tmp_path / "slice.csv", table, delimiter=",", header=heading, comments="")
    call = ["analyze", "validation", "piv", tmp_path / "slice.csv", "--json"]
    assert "no verdict" in json.loads(cli(*call).stdout)["conclusion"]
    flags = ["--numerical-uncertainty", "0.01 m/s", "--plot", tmp_path / "a.png"]
    maps = json.loads(cli(*call, *flags).stdout)["values"]["maps"]
    np.testing.assert_allclose(maps["u_E"][3], -0.0025 * piv.X, atol=1e-12)
    np.testing.assert_allclose(maps["u_U_V"], np.sqrt(0.03**2 + 0.04**2 + 0.01**2))
    assert maps["u_beyond"][3] == [1, 1, 0, 0, 0, 0, 0, 1, 1]


def test_a_report_shows_each_plane_and_says_how_it_was_filtered(cli, tmp_path):
    folder = write_deposit(tmp_path / "deposit", "file,run,z [mm]\na,a,5\nb,b,5\n")
    write_frames(folder / "a", range(2))
    write_frames(folder / "b", range(2, 5))
    cli("ingest", folder)
    cli("report", "piv", "-o", tmp_path / "report.html")
    text = " ".join((tmp_path / "report.html").read_text().split())
    for said in ("Flow field at z = 5", "60 valid vectors in 5 frames", "Filters: none."):
        assert said in text
