import pytest

END = "***End_of_Header***"


def header(x_columns="No", time="09:30:00"):
    return (
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nMulti_Headings\tYes\n"
        f"X_Columns\t{x_columns}\nOperator\tÅse\\09Berg\nDate\t2025/03/14\nTime\t{time}\n{END}\t\n\t\n"
    )


def segment(rows, names="Fx\tFy", **tags):
    stated = {
        "Channels": "2",
        "Samples": "2\t2",
        "Date": "2025/03/14\t2025/03/14",
        "Time": "09:30:01.5\t09:30:01.5",
        "Y_Unit_Label": "N\tN",
        "X0": "0\t0",
        "Delta_X": "0.5\t0.5",
    } | tags
    lines = [f"{tag}\t{cells}" for tag, cells in stated.items() if cells is not None]
    return "\n".join([*lines, END, f"X_Value\t{names}\tComment", *rows, ""])


FIRST, SECOND = ["\t1.5\t2.5", "\t3.5\t4.5"], ["\t5.5\t6.5", "\t7.5\t8.5"]
CLEAN = header() + segment(FIRST)
SPECIAL = "***Start_Special***\nPacket_Notes\n\t9\t9\n***End_Special***\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        CLEAN.encode("utf-16"),
        CLEAN.replace(".", ","),
        CLEAN.replace("1.5\t2", "1,500\t2"),
        CLEAN.replace("\t", ",").replace("Tab", "Comma"),
        CLEAN.replace("\t", ";").replace(".", ","),
        CLEAN.replace("\n", "\t\t\t\n"),
        CLEAN.replace("2.5\n", "2.5\twave\\09hit\n"),
        CLEAN.replace("Channels", SPECIAL + "Channels").replace("\t3.5", SPECIAL + "\t3.5"),
        CLEAN.rstrip(),
        header("One") + segment(["0\t1.5\t2.5", "0.5\t3.5\t4.5"]),
    ],
)
@pytest.mark.parametrize("blocks", ["large", "small"])
def test_spellings(read_content, content, blocks, request):
    if blocks == "small":
        request.getfixturevalue("small_blocks")
    seen = read_content(content, timezone="Europe/Oslo")
    assert seen.values == {"Fx": [1.5, 3.5], "Fy": [2.5, 4.5]}
    assert (seen.seconds, seen.units) == ([0, 0.5], {"Fx": "N", "Fy": "N"})
    assert seen.start == "2025-03-14T09:30:01.500000+01:00"
    assert seen.recording.facts.operator == "Åse\tBerg"
    assert seen.warnings == {}


def test_a_missing_unit_is_not_volts(read_content):
    assert read_content(header() + segment(FIRST, Y_Unit_Label=None)).units == {
        "Fx": None,
        "Fy": None,
    }
    assert read_content(header() + segment(FIRST, Y_Unit_Label="\tm")).units == {
        "Fx": None,
        "Fy": "m",
    }


def test_rows_are_counted_and_a_wrong_count_is_recorded(read_content):
    seen = read_content(header() + segment(FIRST + SECOND, Samples="100\t100"))
    assert seen.seconds == [0, 0.5, 1, 1.5]
    assert "100 samples, and there are 4" in seen.finding("count-mismatch").message


@pytest.mark.parametrize("tail", ["\t9.5", "\t9.5\t", "\t9.5\t1"])
def test_a_cut_file_keeps_whole_samples(read_content, tail):
    seen = read_content(header() + segment(FIRST + SECOND) + tail)
    assert seen.values == {"Fx": [1.5, 3.5, 5.5, 7.5], "Fy": [2.5, 4.5, 6.5, 8.5]}
    assert seen.warnings["truncated"] == "line 24"


def test_missing_values_keep_their_place(read_content):
    seen = read_content(header() + segment(["\tNaN\t1", "\t\t2", "\tx\t3", "\t4\tInf"]))
    assert seen.values == {"Fx": [None, None, None, 4], "Fy": [1, 2, 3, float("inf")]}
    assert seen.warnings == {"not-a-number": "line 22"}


@pytest.mark.parametrize(
    ("x", "seconds"),
    [
        ([0, 0.4, 1.1], [0, 0.4, 1.1]),
        ([0, 0, 0], [0, 0.5, 1]),
        ([0, 0.4, 0], [0, 0.5, 1]),
        ([3824789401, 3824789402, 3824789404], [0, 1, 3]),
    ],
)
def test_an_x_column_wins_unless_it_restarts_or_stands_still(read_content, x, seconds):
    assert read_content(header("One") + segment(f"{each}\t1\t2" for each in x)).seconds == seconds


def test_a_rounded_step_is_reported_and_a_stated_rate_refines_it(read_content):
    content = header() + segment(FIRST, Delta_X="0.000488\t0.000488")
    assert read_content(content).finding("rounded-step").setting == "rate"
    assert read_content(content, rate=2048).seconds == [0, 1 / 2048]
    assert read_content(content, rate=100).seconds == [0, 0.000488]


def test_channels_at_different_rates_keep_their_own_axes(read_content):
    rows = ["\t1\t5", "\t2\t", "\t3\t6", "\t4\t"]
    seen = read_content(header() + segment(rows, Samples="2\t1", Delta_X="0.5\t1"))
    assert seen.times == [[0, 0.5, 1, 1.5], [0, 1]]
    assert seen.values == {"Fx": [1, 2, 3, 4], "Fy": [5, 6]}


def test_an_x_column_for_each_channel_and_a_later_start(read_content):
    tags = {"Time": "09:30:01\t\t09:30:03", "Y_Unit_Label": "\t\tm", "Delta_X": "1\t\t2"}
    rows = ["0\t1\t0\t4", "1\t2\t2\t5", "2\t3\t\t"]
    seen = read_content(header("Multi") + segment(rows, "Fx\tX_Value\tz", **tags))
    assert seen.times == [[0, 1, 2], [2, 4]]
    assert (seen.values, seen.units) == ({"Fx": [1, 2, 3], "z": [4, 5]}, {"Fx": None, "z": "m"})


LATER = "09:30:11.5\t09:30:11.5"


@pytest.mark.parametrize(
    ("more", "seconds"),
    [
        (segment(SECOND, Time=LATER), [10, 10.5]),
        (segment(SECOND, Time=LATER, X0="10\t10"), [10, 10.5]),
        (segment(SECOND, X0="1\t1"), [1, 1.5]),
        (segment(SECOND), [1, 1.5]),
        (header(time="09:30:10") + segment(SECOND, Time=LATER), [10, 10.5]),
    ],
    ids=["by clock", "by both", "by X0", "overlapping", "appended"],
)
def test_segments_follow_each_other(read_content, more, seconds):
    seen = read_content(CLEAN + "\n" + more)
    assert seen.seconds == [0, 0.5, *seconds]
    assert seen.values["Fy"] == [2.5, 4.5, 6.5, 8.5]


def test_segments_can_change_channels(read_content):
    seen = read_content(CLEAN + segment(SECOND, "Fy\tFz", Time=LATER))
    assert seen.values == {"Fx": [1.5, 3.5], "Fy": [2.5, 4.5, 5.5, 7.5], "Fz": [6.5, 8.5]}
    assert seen.times == [[0, 0.5], [0, 0.5, 10, 10.5], [10, 10.5]]


def test_repeated_names_are_numbered(read_content):
    channels = read_content(header() + segment(FIRST, "Dev0/ai\tDev0/ai")).recording.channels
    assert [(c.name, c.original_name) for c in channels] == [
        ("Dev0_ai", "Dev0/ai"),
        ("Dev0_ai_2", "Dev0/ai"),
    ]


def test_a_spectrum_has_no_time(read_content):
    seen = read_content(header() + segment(FIRST, X_Dimension="Frequency\tFrequency"))
    assert (seen.seconds, seen.values["Frequency"]) == (None, [0, 0.5])


def test_a_file_without_a_segment_header(read_content):
    seen = read_content(header("One") + "0\t1\t2\n0.5\t3\t4\n")
    assert seen.values == {"Untitled": [1, 3], "Untitled 1": [2, 4]}
    assert seen.start == "2025-03-14T09:30:00"


def test_a_start_that_is_unset_or_ambiguous_is_asked_for(read_content):
    unset = read_content(CLEAN.replace("2025/03/14", "1904/01/01"))
    assert (unset.start, unset.finding("no-start").setting) == (None, "start")
    ambiguous = CLEAN.replace("2025/03/14", "10/06/2010")
    assert read_content(ambiguous).finding("ambiguous-date").setting == "day_first"
    assert read_content(ambiguous, day_first=True).start.startswith("2010-06-10")


def test_refusals(refusal_of):
    assert refusal_of(header() + segment([])).code == "no-measurements"
    assert refusal_of(header() + segment(FIRST, "Fy")).code == "damaged"
