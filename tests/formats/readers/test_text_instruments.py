"""TOA5, NDBC, OpenFOAM, Qualisys and Vectrino, on small synthetic files."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from formats.findings import RefusalError
from formats.hints import Hints
from formats.reading import read, read_together

NAN = np.nan


@pytest.fixture
def saved(tmp_path):
    def path_of(text, name="run.dat"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return path_of


def values(recording, name):
    return recording.find(name)[1].values[:]


def seconds(recording):
    return list(recording.axes[0].seconds[:])


def said(recording, code):
    return " ".join(str(each) for each in recording.findings if each.code == code)


TOA5 = """\
"TOA5","Basin","CR6","1","CR6.Std.09","CPU:basin.CR6","2","Water"
"TIMESTAMP","RECORD","Temp","Temp_TMx"
"TS","RN","Deg C",""
"","","Max","TMx"
"""


def toa5(*times):
    return TOA5 + "".join(
        f'"{time}",{i},1.5,"2025-01-01 07:00:00"\n' for i, time in enumerate(times)
    )


def test_toa5_nan_is_missing_and_the_time_of_a_maximum_is_not_time(saved):
    text = toa5("2025-07-01 00:00:00", "2025-07-02 00:00:00").replace("1,1.5", '1,"NAN"')
    recording = read(saved(text), Hints(timezone="Europe/Oslo"))
    assert_array_equal(values(recording, "Temp"), [1.5, NAN])
    assert [each.units for each in recording.channels] == ["1", "degree_Celsius"]
    assert (recording.facts.start, seconds(recording)) == ("2025-07-01T00:00:00+02:00", [0, 86400])
    assert "Europe/Oslo" in said(recording, "zone-assumed")


def test_toa5_time_runs_on_through_the_repeated_hour_of_autumn(saved):
    text = toa5(*(f"2025-10-26 {time}:00" for time in ("01:50", "02:50", "02:10", "03:10")))
    assert seconds(read(saved(text), Hints(timezone="Europe/Oslo"))) == [0, 3600, 4800, 8400]


def test_toa5_cut_in_a_row_or_in_its_header(saved):
    text = toa5("2025-07-01 00:00:00", "2025-07-01 00:00:00.25", "2025-07-01 00:00:00.5")
    recording = read(saved(text[:-25]))
    assert seconds(recording) == [0, 0.25]
    assert "line 7" in said(recording, "truncated")
    with pytest.raises(RefusalError, match="within the four rows"):
        read(saved(text[:90]))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("YY MM DD hh WD WSPD WVHT BAR\n98 03 01 06 99 99.0 1.5 999.0\n", "1998-03-01T06:00"),
        ("YYYY MM DD hh WD WSPD WVHT BAR TIDE\n2000 03 01 06 99 99 1.5 999\n", "2000-03-01T06:00"),
        ("YYYY MM DD hh mm WD WSPD WVHT BAR\n2005 03 01 06 50 99 99 1.5 999\n", "2005-03-01T06:50"),
        (
            "#YY MM DD hh mm WDIR WSPD GST WVHT PRES\n#yr mo dy hr mn degT m/s m/s m hPa\n"
            "2007 03 01 06 50 99 MM MM 1.5 999.0\n",
            "2007-03-01T06:50",
        ),
        ("YY;MM;DD;hh;WD;WSPD;WVHT;BAR\n98;3;1;6;99;99;1,5;999\n", "1998-03-01T06:00"),
    ],
)
def test_ndbc_layouts_give_the_same_channels_and_codes_are_per_column(saved, text, start):
    recording = read(saved(text), Hints(timezone="America/New_York"))
    found = [values(recording, name)[0] for name in ("WDIR", "WSPD", "WVHT", "PRES")]
    assert_array_equal(found, [99, NAN, 1.5, 999])
    assert recording.facts.start == f"{start}:00+00:00"
    assert recording.find("PRES")[1].units == "hPa"


def test_ndbc_newest_first_is_turned_round_and_an_impossible_date_is_reported(saved):
    rows = "2019 03 01 00 3 3 3\n2019 02 30 00 2 2 2\n2019 02 28 00 1 1 1\n"
    recording = read(saved("#YY MM DD hh WDIR WSPD WVHT\n" + rows))
    assert (seconds(recording), list(values(recording, "WVHT"))) == ([0, 86400], [1, 3])
    assert "line 3" in said(recording, "row-without-time")


COMPONENTS = (
    "(total_x total_y total_z)\t(pressure_x pressure_y pressure_z)\t(viscous_x viscous_y viscous_z)"
)
FORCE = f"# Force\n# CofR : (0 0 0)\n#\n# Time\t{COMPONENTS}\n0.5\t(5 7 9)\t(1 2 3)\t(4 5 6)\n"


@pytest.mark.parametrize(
    "text",
    [
        FORCE,
        FORCE.replace("(", "").replace(")", ""),
        "# Time\tforces(pressure, viscous) moment(pressure, viscous)\n"
        "0.5\t(((1 2 3) (4 5 6)) ((0 0 0) (0 0 0)))\n",
        "# Forces\n# Time forces(pressure viscous porous)\tmoments(pressure viscous porous)\n"
        "0.5\t((1 2 3) (3 5 6) (1 0 0)) ((0 0 0) (0 0 0) (0 0 0))\n",
    ],
)
def test_openfoam_layouts_give_the_same_total_and_pressure_force(saved, text):
    recording = read(saved(text))
    assert [values(recording, name)[0] for name in ("total_x", "pressure_x", "total_z")] == [
        5,
        1,
        9,
    ]
    assert (recording.find("total_x")[1].units, seconds(recording)) == ("N", [0.5])


def test_openfoam_force_and_moment_files_make_one_run_with_distinct_names(saved):
    moment = saved(FORCE.replace("Force", "Moment"), "moment.dat")
    recording = read_together([saved(FORCE), moment])
    assert [recording.find(name)[1].units for name in ("total_x", "moment_total_x")] == ["N", "N m"]


def test_openfoam_coefficients_keep_their_brackets(saved):
    recording = read(saved("# Force coefficients\n# Time Cm Cd Cl Cl(f) Cl(r)\n1 1 2 3 4 5\n"))
    assert (values(recording, "Cl(f)")[0], recording.find("Cd")[1].units) == (4, "1")


HEADINGS = ["X", "Y", "Z", "Roll", "Pitch", "Yaw", "Residual"] + [f"Rot[{i}]" for i in range(9)]
SEEN = "\t".join(["1.5", "2", "3", "4", "5", "6", "0.4", *"100010001"])
LOST = "\t".join([*"000000", "-1", *"000000000"])


def qualisys(headings, *rows, bodies="Hull\tBuoy"):
    header = (
        "NO_OF_FRAMES\t3\nFREQUENCY\t100\nTIME_STAMP\t2025-07-01, 12:00:00.250\t99.5\n"
        f"DATA_INCLUDED\t6D\nBODY_NAMES\t{bodies}\n"
    )
    return header + "\t".join(headings) + "\n" + "".join(f"{row}\t\n" for row in rows)


def test_qualisys_lost_frames_are_missing_and_a_wrong_count_is_reported(saved):
    text = qualisys(HEADINGS, f"{SEEN}\t\t{SEEN}", f"{SEEN}\t\t{LOST}")
    recording = read(saved(text), Hints(timezone="Europe/Oslo"))
    assert_array_equal(values(recording, "Hull X"), [1.5, 1.5])
    assert_array_equal(values(recording, "Buoy Yaw"), [6, NAN])
    assert (recording.facts.start, seconds(recording)) == (
        "2025-07-01T12:00:00.250000+02:00",
        [0, 0.01],
    )
    assert "declares 3 samples, and there are 2" in said(recording, "count-mismatch")


def test_qualisys_frame_numbers_give_the_time(saved):
    headings = ["Frame", "Time", "Hull X", *HEADINGS[1:], "", "Buoy X", *HEADINGS[1:]]
    rows = (f"{frame}\t{(frame - 1) / 100}\t{SEEN}\t\t{SEEN}" for frame in (11, 12, 14))
    recording = read(saved(qualisys(headings, *rows)))
    assert (seconds(recording), len(recording.channels)) == ([0.1, 0.11, 0.13], 32)
    assert values(recording, "Buoy X")[0] == 1.5


def test_qualisys_angles_with_no_headings_are_only_numbered(saved):
    assert values(read(saved(qualisys([], SEEN, bodies="Hull"))), "Hull Angle 1")[0] == 4


def test_qualisys_rows_that_do_not_fit_the_bodies_are_refused(saved):
    with pytest.raises(RefusalError, match="do not fit the 2 bodies"):
        read(saved(qualisys(HEADINGS, SEEN)))


BEAMS = "01000011 0.555 0.049 0.036 0.040" + " 151" * 4 + " 20.7" * 4 + " 93" * 4
HDR = """[run.vno]
Number of measurements                3
Time of first measurement             10/06/2010 15:25:58
Sampling rate                         50 Hz
Nominal velocity range                1.00 m/s
Transmit length                       1.8 mm
Coordinate system                     XYZ
"""


def vectrino(*leading):
    return "".join(f"  {each} {BEAMS}\n" for each in leading)


def test_vectrino_counter_wraps_and_a_lost_sample_leaves_a_gap(saved):
    saved(HDR, "run.hdr")
    recording = read(saved(vectrino(2**24 - 1, 0, 2)))
    assert seconds(recording) == [0, 0.02, 0.06]
    assert (values(recording, "Status")[0], values(recording, "u")[0]) == (0b01000011, 0.555)
    assert "skips" in said(recording, "lost-samples")


def test_vectrino_date_that_reads_two_ways_is_asked_about(saved):
    saved(HDR, "run.hdr")
    path = saved(vectrino("0 8.000 1", "0 8.020 2"))
    assert read(path).facts.start is None
    assert "--day-first" in said(read(path), "ambiguous-date")
    assert read(path, Hints(day_first=True)).facts.start == "2010-06-10T15:25:50"
    assert "declares 3 samples" in said(read(path), "count-mismatch")


def test_vectrino_beam_velocities_are_not_called_u_v_w(saved):
    saved(HDR.replace("XYZ", "BEAM"), "run.hdr")
    assert read(saved(vectrino(1))).find("Velocity (Beam1|X)")[1].name == "Velocity_Beam1_X"


def test_vectrino_without_its_header_takes_a_stated_rate(saved):
    path = saved(vectrino(1, 2))
    assert read(path).axes[0].seconds is None
    assert seconds(read(path, Hints(rate=25))) == [0, 0.04]


@pytest.mark.parametrize("cell", ["", "NaN", "#DIV/0!"])
def test_qualisys_first_frame_counts_even_if_its_first_cell_is_missing(saved, cell):
    text = qualisys(HEADINGS, SEEN.replace("1.5", cell), SEEN, bodies="Hull")
    assert_array_equal(values(read(saved(text)), "Hull X"), [NAN, 1.5])
