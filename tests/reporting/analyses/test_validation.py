"""The campaign's force is exactly 10 V² + 5 pitch newtons, and U_D is 2 % of it."""

import hashlib
import json

import numpy as np
import openpyxl
import pytest
from pypdf import PdfReader

from archive.archive import Archive
from archive.home import Home
from archive.releases.making import make_release
from formats.findings import RefusalError
from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import CampaignTarget, Comparison
from tests.deposits import BY, DESCRIPTION, take

METHOD = """\
creators: [Synthetic]
license: CC0-1.0
factors: [speed, pitch]
results:
  drag:
    equation: F
    coverage: 2
    inputs: {F: &F {channel: Fx, uncertainty: [{standard: 1%}]}}
  C:
    long_name: Drag coefficient
    equation: F / (0.5 * rho * S * V**2)
    inputs:
      F: *F
      V: {condition: speed}
      rho: {value: 1000, units: kg/m3}
      S: {value: 200, units: cm2}
"""
CONDITIONS = [(1, 0), (2, 0), (3, 0), (2, 4)]
HEAD = "speed [m/s],pitch [deg],drag [N],drag_U [N]\n"


@pytest.fixture(scope="module")
def tank(tmp_path_factory):
    folder, log = tmp_path_factory.mktemp("deposit"), ["file,speed [m/s],pitch [deg]"]
    (folder / "campaign.yaml").write_text(DESCRIPTION + METHOD)
    for number, (speed, pitch) in enumerate(CONDITIONS * 2):
        ripple = (number + 1) * (-1) ** np.arange(20) / 64
        rows = (f"{i},{10 * speed**2 + 5 * pitch + ripple[i]}\n" for i in range(20))
        (folder / f"r{number}.csv").write_text("Time [s],Fx [N]\n" + "".join(rows))
        log.append(f"r{number}.csv,{speed},{pitch}")
    (folder / "runs.csv").write_text("\n".join(log))
    archive = Archive(Home(tmp_path_factory.mktemp("home")))
    assert not take(archive, folder).refused
    make_release(archive, "tow", BY)
    return archive


@pytest.fixture
def compare(tank, tmp_path):
    """Files lie under other names than their users', as uploads do."""

    def run(files, **parameters):
        paths = {}
        for name, content in ({"sim.csv": files} if isinstance(files, str) else files).items():
            paths[name] = tmp_path / f"upload-{len(paths)}"
            paths[name].write_bytes(content.encode() if isinstance(content, str) else content)
        target = Comparison.of(CampaignTarget.load(tank, "tow"), paths, Hints())
        return evaluate("validation", target, parameters)

    return run


def conditions(evaluation, result="drag"):
    return evaluation.record.values["results"][result]["conditions"]


def forces(seconds, values):
    heading = "# Force\n#\n# Time total_x total_y total_z\n"
    return heading + "".join(f"{t} {x} 0 0\n" for t, x in zip(seconds, values, strict=True))


def steady(force):
    """With a start that is far off."""
    return forces(range(100), [-999] * 40 + [force] * 60)


def test_error_uncertainty_and_verdict_at_each_condition(compare):
    evaluation = compare(HEAD + "2,0,40.9,0.6\n3,0,87,0.3\n")
    near, far = conditions(evaluation)
    keys = ("D", "U_D", "S", "U_SN", "E", "U_V")
    assert [near[key] for key in keys] == pytest.approx([40, 0.8, 40.9, 0.6, -0.9, 1])
    assert (near["verdict"], far["verdict"]) == ("validated", "not validated")
    assert "1 of 2" in evaluation.record.conclusion
    assert len(evaluation.record.values["results"]["drag"]["not_simulated"]) == 2
    assert evaluation.record.warnings == ()


@pytest.mark.parametrize(
    "table",
    [
        "Speed (cm/s),Pitch [rad],Drag [kN],U_SN [%]\n200,0.0698132,0.061,2\n",
        "speed [knots];pitch [deg];drag [N];U_drag [mN]\n3,888;4;61,0;1220\n",
        "# speed [m/s] pitch [deg] drag [kN] drag_U\n2 4 0.061 0.00122\n",
        "Synthetic study\n\nspeed\tpitch\tdrag\tuncertainty\nm/s\tdeg\tN\tN\n2\t4\t61\t1.22\n",
        "speed,pitch,drag,drag_U\n2 m/s,4 deg,61 N,2 %\n",
    ],
)
def test_units_and_layouts_are_understood(compare, table):
    (found,) = conditions(compare(table))
    assert (found["D"], found["S"], found["U_SN"]) == pytest.approx((60, 61, 1.22))


def test_a_workbook_and_a_long_name_serve_too(compare, tmp_path):
    book = openpyxl.Workbook()
    for row in (["speed [m/s]", "pitch [deg]", "Drag coefficient"], [1, 0, 1.01]):
        book.active.append(row)
    book.save(tmp_path / "sim.xlsx")
    files = {"sim.xlsx": (tmp_path / "sim.xlsx").read_bytes()}
    (found,) = conditions(compare(files, numerical_uncertainty="1%"), "C")
    assert (found["D"], found["U_SN"]) == pytest.approx((1, 0.0101))


def test_three_grids_give_the_numerical_uncertainty_unless_they_diverge(compare):
    rows = "2,0,1000,42.1\n2,0,64000,40.6\n2,0,8000,40.9\n1,0,1000,10\n1,0,8000,10.1\n1,0,64e3,10.4"
    evaluation = compare("speed [m/s],pitch [deg],cells,drag [N]\n" + rows)
    diverging, converging = conditions(evaluation)
    assert (converging["S"], converging["U_SN"]) == pytest.approx((40.6, 1.25 * 0.1))
    assert converging["grids"]["order"] == pytest.approx(2)
    assert (diverging["verdict"], diverging["U_V"]) == ("no verdict", None)
    assert "diverge" in evaluation.record.warnings[0]


def test_what_does_not_match_or_was_assumed_is_named(compare):
    table = "speed [m/s],drag,lift\n1.0005,10,0\n1.5,20,0\n2,40,0\n3,nan,0\n"
    record = compare(table, numerical_uncertainty="0.1 N").record
    between, ambiguous = record.values["unmatched"]
    assert (between["source"], between["condition"]) == ("sim.csv, line 3", "speed = 1.5 m/s")
    assert "nearest is speed = 2 m/s" in between["reason"]
    assert "Give its pitch" in ambiguous["reason"]
    for said in ('"lift" was not read', "states no pitch", "taken to be in N", "result in line 5"):
        assert said in " ".join(record.warnings)
    assert len(conditions(compare(table, condition=["pitch=0 deg"]))) == 2
    assert len(conditions(compare(table, condition=["pitch=0"], tolerance_percent=0.01))) == 1


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("speed [m/s],drag [kg]\n1,1\n", "sim.csv, line 2: drag: kg cannot be converted to N"),
        ("speed [s],drag [N]\n1,1\n", "line 2: speed: s cannot be converted to m/s"),
        ("speed [m/s],C [N]\n1,1\n", "N cannot be converted to a pure number"),
        ("speed [m/s],drag [furps]\n1,1\n", 'sim.csv, line 1: In the heading of "drag"'),
        ("speed [m/s],drag\n1,1\n3,lots\n", 'line 3, column drag: "lots" is not a number'),
        ("speed [m/s],drag\n1,inf\n", "not a number|No row has a result"),
        ("speed [m/s],drag,Drag\n1,1,1\n", 'Two columns stand for "drag"'),
        ("speed [m/s],drag\n1,1\n1,2\n", "line 2 and sim.csv, line 3 are of the same condition"),
        ("speed [m/s],drag,cells\n1,1,0\n", "must be above zero"),
        (HEAD + "1,0,10,-1\n", "negative"),
        (HEAD + "1,0,10,5,0,1\n", "beyond the last heading"),
        (HEAD + "9,0,10,1\n", "speed = 9 m/s, pitch = 0.*: It was not tested"),
        (HEAD + "1,0,10,1\n,4,60,1\n", "sim.csv, line 3: It has a result, but no speed"),
        (HEAD, "No row has a result"),
        ("a,b\n1,2\n", r"each factor \(speed, pitch\) and any of the results \(drag, C\)"),
        ("", "sim.csv: It is not a table"),
        (HEAD + "1,0,10,1\n" * 10_000, "under 10,000 rows"),
    ],
    ids=lambda text: text[:30],
)
def test_a_table_that_cannot_be_used_is_refused_with_the_place(compare, table, said):
    with pytest.raises(RefusalError, match=said) as refusal:
        _ = compare(table).record
    assert "upload-" not in str(refusal.value)


def test_a_force_goes_through_each_equation_that_has_one(compare):
    files = {
        f"{n}/force.dat": steady(-f / 2) for n, f in zip("abc", (42.1, 40.9, 40.6), strict=True)
    }
    given = {"channel": "total_x", "multiplier": -2, "condition": ["speed=2", "pitch=0"]}
    evaluation = compare(files, cells=[1000, 8000, 64000], **given)
    (drag,), (coefficient,) = conditions(evaluation), conditions(evaluation, "C")
    assert (drag["S"], drag["U_SN"]) == pytest.approx((40.6, 0.125))
    assert (coefficient["S"], coefficient["U_SN"]) == pytest.approx((40.6 / 40, 0.125 / 40))
    with pytest.raises(RefusalError, match="number of cells once for each"):
        _ = compare(files, **given).record


def test_a_mean_force_is_weighted_by_time_and_not_by_steps(compare):
    seconds = np.concatenate([np.linspace(0, 1, 900), np.linspace(1.1, 10, 90)])
    files = {"force.dat": forces(seconds, 5 + seconds)}
    evaluation = compare(files, channel="total_x", condition=["speed=1"], window=(0, 10))
    assert conditions(evaluation)[0]["S"] == pytest.approx(10)
    assert "not settled" in " ".join(evaluation.record.warnings)


def test_a_table_chooses_among_the_given_force_files_and_opens_no_other(compare, tmp_path):
    files = {"slow/force.dat": steady(10.1), "fast/force.dat": steady(91)}
    table = "speed [m/s],file\n1,slow/force.dat\n3,study/fast/force.dat\n"
    evaluation = compare({"cases.csv": table} | files, channel="total_x")
    assert [each["S"] for each in conditions(evaluation)] == pytest.approx([10.1, 91])
    (tmp_path / "beside.dat").write_text(steady(10))
    for name in ("beside.dat", tmp_path / "beside.dat"):
        with pytest.raises(RefusalError, match="None of the force files that were given"):
            _ = compare(f"speed [m/s],file\n1,{name}\n", channel="total_x").record


def test_real_openfoam_files_give_the_mean_that_numpy_does(compare, shared):
    path = shared / "data/formats/openfoam/foamlib/force.dat"
    seconds, force = np.loadtxt(path, usecols=(0, 2), unpack=True)
    given = {"channel": "total_y", "condition": ["speed=1"], "window": (0, 99)}
    (found,) = conditions(compare({"force.dat": path.read_bytes()}, **given))
    assert found["S"] == pytest.approx(np.trapezoid(force, seconds) / np.ptp(seconds), rel=1e-4)
    moments = {"moment.dat": path.with_name("moment.dat").read_bytes()}
    with pytest.raises(RefusalError, match="such units"):
        _ = compare(moments, **given).record


def test_the_flume_takes_a_simulated_first_harmonic_as_it_did_its_own(shared, cli, tmp_path):
    cli("ingest", shared / "data/ntnu-flume")
    seconds = np.linspace(0, 20, 4000)
    history = 3 + 18 * np.cos(2 * np.pi * seconds / 0.897 + 1) + np.cos(4 * np.pi * seconds / 0.897)
    (tmp_path / "force.dat").write_text(forces(seconds, history))
    flags = ("--channel", "total_x", "--condition", "wave_period=0.897", "--json")
    done = cli("analyze", "validation", "ntnu-flume", tmp_path / "force.dat", *flags)
    (found,) = json.loads(done.stdout)["values"]["results"]["sway_force"]["conditions"]
    assert found["S"] == pytest.approx(18 / (998.2 * 9.82 * 0.012 * 0.586 * 0.40))


def test_the_command_fills_in_a_blank_and_writes_figures_and_a_pdf(
    tank, cli, tmp_path, monkeypatch
):
    monkeypatch.setenv("TANKBOOK_HOME", str(tank.home.path))
    blank = cli("analyze", "validation", "tow@1", "--blank").stdout
    assert blank.count("\n") == 1 + len(CONDITIONS)
    table = tmp_path / "<b>sim.csv"
    table.write_text(blank.replace("1.0,0.0,,,", "1,0,10.1,,1").replace("2.0,4.0,,,", "2,4,70,,1"))
    outputs = ("--plot", tmp_path / "plot.png", "-o", tmp_path / "sim.pdf")
    record = json.loads(cli("analyze", "validation", "tow@1", table, *outputs, "--json").stdout)
    assert (record["target"], record["values"]["validated"]) == ("tow@1", 1)
    digest = hashlib.sha512(table.read_bytes()).hexdigest()
    assert record["inputs"]["simulation"] == {table.name: digest}
    assert len(list(tmp_path.glob("plot*.png"))) == 2
    pdf = PdfReader(tmp_path / "sim.pdf")
    text = " ".join(page.extract_text() for page in pdf.pages)
    assert "not validated" in text
    assert table.name in text
    assert json.loads(pdf.attachments["tankbook-validation.json"][0]) == record
    assert not tank.home.cache.exists()


def test_neither_a_parameter_nor_a_campaign_alone_can_bring_in_a_file(tank, compare):
    with pytest.raises(RefusalError, match="together with the files of a simulation"):
        evaluate("validation", CampaignTarget.load(tank, "tow"))
    with pytest.raises(RefusalError, match="simulation"):
        compare(HEAD, simulation="sim.csv")


def test_an_uncertainty_that_may_be_meant_as_a_percentage_is_pointed_out(compare):
    (warning,) = compare("speed [m/s],pitch [deg],C,U_SN\n2,0,5,2\n").record.warnings
    assert "U_SN of C has no unit" in warning


def test_a_parameter_of_force_files_is_not_dropped_in_silence(compare):
    (warning,) = compare(HEAD + "2,0,20,0.6\n", multiplier=2).record.warnings
    assert "multiplier is for a force file" in warning


@pytest.mark.parametrize("table", ["sped,drag\n2,40\n", "sped,pitch,dreg\n2,0,40\n"])
def test_a_refusal_names_the_columns_that_were_not_read(compare, table):
    with pytest.raises(RefusalError, match=r'"sped" was not read\. Did you mean "speed"'):
        compare(table).record  # noqa: B018
