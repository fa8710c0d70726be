"""Synthetic tables, laid out as acquisition systems export them."""

import pytest

ROWS = "0.00,1.5,-2.5\n0.01,1.6,-2.6\n0.02,1.7,-2.7\n0.03,1.8,-2.8\n"
VALUES = {"Fx": [1.5, 1.6, 1.7, 1.8], "Fy": [-2.5, -2.6, -2.7, -2.8]}


@pytest.mark.parametrize(
    "head",
    [
        "CHANNELS: 3\n\nTime  1 - default sample rate,Fx,Fy\ns,N,kN\n4,4,4\n"
        "dt =10 ms,dt =10 ms,dt =10 ms\nZero: 0 s,Zero: 0.1 N,Zero: 0 kN\n\n",
        "Name,Fx,Fy\nUnit,N,kN\nSerial,A123,A124\nRange,500 N,5 kN\n",
        "Channel name:,Fx,Fy\nSensor:,U9C,U9C\nUnits:,N,kN\nRate,100,100\n",
    ],
)
def test_rows_that_describe_each_channel(read_content, head):
    seen = read_content(head + ROWS)
    assert (seen.values, seen.units) == (VALUES, {"Fx": "N", "Fy": "kN"})
    assert (seen.seconds, seen.warnings) == ([0, 0.01, 0.02, 0.03], {})


@pytest.mark.parametrize("settings", ["dt:\n0.01\ndata:\n", "Rate:,100\n"])
def test_settings_below_the_headings_are_no_samples(read_content, settings):
    rows = "".join(f"{x},{y}\n" for x, y in zip(*VALUES.values(), strict=True))
    assert read_content(f"Fx,Fy\n{settings}{rows}").values == VALUES


def test_samples_above_a_remark_are_kept(read_content):
    seen = read_content(f"t,Fx,Fy\n-0.01,1.4,\nTrigger:\n{ROWS}")
    assert seen.values["Fx"] == [1.4, *VALUES["Fx"]]


def test_a_sign_that_stands_apart_from_its_digits(read_content):
    seen = read_content("t,Fx\n0,+  1.5\n1,- 12.5\n2,+112.5\n")
    assert seen.values == {"Fx": [1.5, -12.5, 112.5]}


@pytest.mark.parametrize(("second", "units"), [(2, "1"), (7, None)])
def test_a_column_that_numbers_the_samples_needs_no_unit(read_content, second, units):
    seen = read_content(f"Sample,t,Fx [N]\n1,0,1.5\n{second},1,1.5\n3,2,1.5\n")
    assert seen.units == {"Sample": units, "Fx": "N"}


@pytest.mark.parametrize(
    ("own", "severity"), [("N", "warning"), ("kilonewton", "note"), ("counts?", "note")]
)
def test_a_stated_unit_that_contradicts_the_file_is_a_doubt(read_content, own, severity):
    seen = read_content(f"t,Fx [{own}]\n0,1.5\n1,2.5\n", units={"Fx": "kN"})
    assert (seen.units, seen.finding("units-stated").severity) == ({"Fx": "kN"}, severity)


@pytest.mark.parametrize("rate", [128, 200])
def test_time_that_stands_last_and_is_rounded(read_content, rate):
    head = "wave\tstroke\tTime  1 - default sample rate\nmm\tmm\ts\n"
    head += "".join(f"{about}\t{about}\t{about}\n" for about in ("T0 =x", "dt =y", "filter z"))
    rows = "".join(f"{n}.5\t1.5\t{n / rate:.2f}\t\n".replace(".", ",") for n in range(100))
    assert "coarse-time" in read_content(head + rows).warnings
    seen = read_content(head + rows, rate=rate)
    assert seen.units == {"wave": "mm", "stroke": "mm"}
    assert seen.seconds == [n / rate for n in range(100)]
