from datetime import date, datetime, time

import pytest
from openpyxl import Workbook

from formats.facts import Condition, RunFacts
from formats.findings import RefusalError
from formats.hints import Hints
from formats.run_log import facts_from_cells, listed_files, read_run_log

CLEAN = (
    "file,run,start,window_start [s],speed [m/s],water [°C],hull,meta.rig\n"
    "a.csv,010,2025-03-14 09:30:00,1.5,1.234,15.5,Ærø,3\n"
)
FACTS = RunFacts(
    start="2025-03-14T09:30:00",
    window_start=1.5,
    meta={"rig": "3"},
    conditions={
        "speed": Condition(value=1.234, units="m s-1"),
        "water": Condition(value=15.5, units="degree_Celsius"),
        "hull": Condition(value="Ærø"),
    },
)
GERMAN = (
    "file;run;start;window_start [s];speed [m/s];water [°C];hull;meta.rig\r\n"
    "a.csv;010;14.03.2025 09:30;1,5;1,234;15,5;Ærø;3\r\n"
)


@pytest.fixture
def log(tmp_path):
    def log_(content, **hints):
        path = tmp_path / "runs.csv"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_run_log(path, Hints(**hints))

    return log_


def book(*rows):
    workbook = Workbook()
    for row in rows:
        workbook.active.append(row)
    return workbook


def faults(row):
    return [(each.code, each.place) for each in row.findings if each.severity != "note"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n") + ",,,,\n\n",
        CLEAN.replace("2025-03-14 09:30:00", "3/14/2025 9:30 AM"),
        CLEAN.replace("file,run,start,window_start", "File,RUN,Start,Window start"),
        CLEAN.replace("[s]", "[ms]").replace(",1.5,", ",1500,"),
        CLEAN.replace("[", "(").replace("]", ")"),
        "Run log, March\nRun,by Ann\n\n" + CLEAN + "# end of the day\n",
        "file,run,start,window_start,speed,water,hull,meta.rig\n,,,s,m/s,°C,,\n"
        + CLEAN.split("\n")[1],
        "," + CLEAN.replace("\na", "\n0,a"),
        CLEAN.replace("1.5,", "1500 ms,").replace(" [°C]", "").replace("15.5", "15.5°C"),
        CLEAN + "Total,,,,1.234\n",
        GERMAN.encode("cp1252"),
        "sep=;\n" + GERMAN,
        book(
            CLEAN.split("\n")[0].split(","),
            ["a.csv", "010", datetime(2025, 3, 14, 9, 30), 1.5, 1.234, "15,5", "Ærø", 3],
        ),
    ],
)
def test_a_log_as_excel_saves_it_in_any_locale(log, content):
    found = log(content)
    (row,) = found.rows
    assert (row.file, row.run, row.facts, row.findings) == ("a.csv", "010", FACTS, ())
    assert all(each.severity == "note" for each in found.findings)


def test_the_real_logs(shared):
    flume = read_run_log(shared / "data/ntnu-flume/runs.csv").rows
    assert (len(flume), flume[0].file, flume[0].facts.window) == (10, "2091.csv", (32.3, 40.588))
    assert flume[0].facts.conditions["wave_period"] == Condition(value=1.036, units="s")
    (plane,) = read_run_log(shared / "data/odu-piv/runs.csv").rows
    assert (plane.run, plane.facts.rate) == ("plane-1", 1)


@pytest.mark.parametrize("header", ["file,run", "file"])
def test_planned_runs_patterns_and_several_files(log, header):
    rows = log(f"{header}\na.lvm; b*.tsv\n" + (",later\n" if "run" in header else "-\n")).rows
    assert [row.file for row in rows] == ["a.lvm; b*.tsv", None]


@pytest.mark.parametrize(
    ("column", "cell", "code"),
    [
        ("start", "yesterday", "bad-value"),
        ("start", "09:30", "bad-value"),
        ("start", "2025-02-30", "bad-value"),
        ("start", "10/06/2010", "ambiguous-date"),
        ("start", "45730.5", "bad-value"),
        ("speed", "2 kg", "bad-units"),
        ("rate", "0", "bad-value"),
        ("speed", "fast", "bad-value"),
        ("speed", '"1,234"', "ambiguous-number"),
        ("tare_run", "a b", "bad-value"),
        ("run", "../up", "bad-value"),
        ("run", "A", "repeated-run"),
        ("window_end", "1", "bad-value"),
    ],
)
def test_a_fault_refuses_its_row_alone(log, column, cell, code):
    good = {
        "run": "a",
        "start": "",
        "rate": "1",
        "speed": "2",
        "tare_run": "",
        "window_start": "2",
        "window_end": "3",
    }
    lines = [good, good.values(), (good | {"run": "b", column: cell}).values()]
    first, second = log("\n".join(map(",".join, lines)).replace("speed", "speed [m/s]")).rows
    assert first.findings == ()
    assert faults(second) == [(code, f"line 3, column {column}")]
    assert (second.findings[0].severity, second.findings[0].file) == ("error", "runs.csv")


def test_an_unquoted_decimal_comma_is_refused(log):
    (row,) = log("file,speed [m/s]\na.csv,1,5\n").rows
    assert faults(row) == [("too-many-cells", "line 2")]


@pytest.mark.parametrize(
    ("cell", "start"),
    [
        ("2025", "2025"),
        ("2025-03", "2025-03"),
        ("14.03.2025", "2025-03-14"),
        ("2025-03-14T09:30+01:00", "2025-03-14T09:30:00+01:00"),
        ("14 Mar 2025 00:00 UTC", "2025-03-14T00:00:00+00:00"),
    ],
)
def test_a_start_keeps_its_precision_and_gets_no_zone(log, cell, start):
    assert log(f"file,start\na,{cell}\n", timezone="Europe/Oslo").rows[0].facts.start == start


def test_what_is_ambiguous_is_settled_by_another_row_or_a_setting(log):
    text = "file;start;v\na;10/06/2010;1,234\n"
    assert [each.setting for each in log(text).rows[0].findings] == ["day_first", "decimal"]
    for found in (log(text, day_first=True, decimal="comma"), log(text + "b;13/06/2010;0,5\n")):
        facts = found.rows[0].facts
        assert (facts.start, facts.conditions["v"].value) == ("2010-06-10", 1.234)


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("opertor", "operator"),
        ("windowstart [s]", "window_start"),
        ("Date", "start"),
        ("comment", "notes"),
    ],
)
def test_a_near_miss_of_a_heading_is_reported(log, heading, meant):
    (finding,) = log(f"file,{heading}\na,1\n").findings
    assert (finding.severity, finding.place) == ("warning", "line 1")
    assert f'Did you mean "{meant}"' in finding.message


def test_usual_conditions_are_no_near_miss(log):
    names = "speed,draft,trim,heel,rpm,rudder,drift,wave_period,pitch,tsr,depth,state,rake,pressure"
    assert log(f"file,{names}\n").findings == ()


def test_exclusion_needs_a_reason(log):
    rows = log("file,exclude\na,probe dry\nb,no\nc,\nd,FALSE\n").rows
    assert [row.facts.exclude for row in rows] == ["probe dry", None, None, None]


def test_words_and_error_cells_among_conditions(log):
    rows = log("file,fins,angle\na,none,1\nb,two,#REF!\nc,,3\nd,,4\ne,,5\nf,,O\n").rows
    assert rows[0].facts.conditions["fins"].value == "none"
    assert "angle" not in rows[1].facts.conditions
    assert faults(rows[1]) == [("error-cell", "line 3, column angle")]
    assert faults(rows[5]) == [("not-a-number", "line 7, column angle")]


def test_notes_may_run_over_lines(log):
    first, second = log('file,notes\na,"one,\n""two"""\nb,5" pipe\n').rows
    assert (first.facts.notes, second.facts.notes) == ('one,\n"two"', '5" pipe')
    assert second.place == "line 4"


def test_a_workbooks_merged_cells_hold_for_each_run(log):
    workbook = book(["file", "start", "v"], ["a", date(2025, 3, 14), 2], ["b"], ["c"])
    workbook.active.merge_cells("C2:C3")
    rows = log(workbook).rows
    assert [bool(row.facts.conditions) for row in rows] == [True, True, False]
    assert (rows[0].facts.start, rows[1].place) == ("2025-03-14", "row 3")


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("", "no-headings"),
        ("name,speed\na,1\n", "no-headings"),
        ("file,v [m/s],V [kn]\n", "repeated-column"),
        ("file,v [quick]\n", "bad-units"),
        ("file,window_start [m]\n", "bad-units"),
        ("file,offset [g]\n", "bad-units"),
        (b"\xd0\xcf\x11\xe0" + bytes(range(99)), "unknown-format"),
        ("file\n" + "a\n" * 100_001, "limit"),
    ],
    ids=lambda each: repr(each[:20]),
)
def test_refusals(log, content, code):
    with pytest.raises(RefusalError) as raised:
        log(content)
    assert [(each.code, each.file) for each in raised.value.findings] == [(code, "runs.csv")]


def test_one_row_from_text():
    cells = {"start": "14.03.2025 09:30", "window_start": "1500 ms", "speed": "1.234 m/s"}
    assert facts_from_cells(cells | {"water [°C]": "15,5", "hull": "Ærø", "meta.rig": "3"}) == FACTS


def test_one_row_gives_all_its_faults_by_heading():
    with pytest.raises(RefusalError) as raised:
        facts_from_cells({"start": "soon", "v [m/s]": "x", "run": "a", "operator": "Ann"})
    assert [each.place for each in raised.value.findings] == ["start", "v [m/s]", "run"]


@pytest.mark.parametrize(
    "content",
    [
        "Date;File name;Start\n14.03.2025;a.csv;9:30\n",
        "file,start,date\na.csv,9:30:00 AM,3/14/2025\n",
        book(["Filename", "Date", "Start"], ["a.csv", datetime(2025, 3, 14), time(9, 30)]),
    ],
)
def test_a_labs_own_headings_for_the_file_and_the_day(log, content):
    found = log(content)
    (row,) = found.rows
    assert (row.file, row.facts) == ("a.csv", RunFacts(start="2025-03-14T09:30:00"))
    assert (found.findings, row.findings) == ((), ())


def test_a_time_of_day_does_not_borrow_the_date_of_another_row(log):
    _, row = log("file,date,start\na.csv,2025-03-14,23:50\nb.csv,,00:10\n").rows
    assert "has no date" in row.findings[0].message


@pytest.mark.parametrize(
    ("text", "files"), [("file,x\na.csv,1\n", ["a.csv"]), ("File: a.csv\nt,x\n0,1\n", [])]
)
def test_a_log_is_known_by_its_content(tmp_path, text, files):
    (tmp_path / "Monday.csv").write_text(text)
    assert listed_files(tmp_path / "Monday.csv") == files
