import io
import zipfile
from datetime import date, datetime, time

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

TABLE = [["Time [s]", "Fx [N]"], [0, 1.234], [0.5, 1e-07]]


def workbook(epoch=WINDOWS_EPOCH, hidden=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    book.epoch = epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(content, old, new):
    """The workbook with something replaced in the XML of its first sheet."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            part = source.read(name)
            assert old in part or not name.endswith("sheet1.xml")
            target.writestr(name, part.replace(old, new) if name.endswith("sheet1.xml") else part)
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        TABLE,
        [["Tow 14"], ["Rate", 2], [], *TABLE],
        [[], *([None, None, *row] for row in TABLE)],
        [["Time", "Fx"], ["s", "N"], *TABLE[1:]],
        [TABLE[0], ["0", "1,234"], ["0,5", "1E-07"]],
    ],
)
def test_layouts(read_content, rows):
    seen = read_content(workbook(data=rows))
    assert (seen.seconds, seen.values, seen.units) == ([0, 0.5], {"Fx": [1.234, 1e-7]}, {"Fx": "N"})
    assert seen.warnings == {}


def test_a_number_is_never_taken_for_thousands(read_content, refusal_of):
    assert read_content(workbook(a=[["x"], [1.234], ["2,5"]])).values == {"x": [1.234, 2.5]}
    assert refusal_of(workbook(a=[["x"], [0.5], ["1,234"]])).place == "row 3"


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("apart", [False, True])
def test_dates(read_content, epoch, apart):
    moments = [datetime(2025, 3, 14, 23, 59, 59, 995000), datetime(2025, 3, 15)]
    cells = [
        [date(*m.timetuple()[:3]), time(m.hour, m.minute, m.second, m.microsecond)]
        if apart
        else [m]
        for m in moments
    ]
    header = ["Date", "Time", "x"] if apart else ["Time", "x"]
    seen = read_content(workbook(epoch, a=[header, *([*row, 1] for row in cells)]))
    assert (seen.start, seen.seconds) == ("2025-03-14T23:59:59.995000", [0, 0.005])


def test_error_cells_stray_words_and_formulas(read_content):
    rows = [["t [s]", "x [m]"], [0, 1], [1, "#DIV/0!"], [2, "lost"], [3, "=B2"], [4, None], [5, 2]]
    seen = read_content(workbook(a=rows))
    assert seen.values == {"x": [1, None, None, None, None, 2]}
    assert seen.warnings == {"not-a-number": "row 4", "no-value": "row 5"}


def test_a_formula_gives_its_saved_value(read_content):
    content = edited(workbook(a=TABLE), b"<v>1.234</v>", b"<f>A2+7</f><v>7</v>")
    assert read_content(content).values["Fx"][0] == 7


def test_the_one_sheet_with_a_table_is_found(read_content):
    content = workbook(
        hidden=["old"], about=[["Model", "M7"], ["Scale", 50]], old=TABLE, data=TABLE
    )
    assert '"data"' in read_content(content).finding("sheet").message


def test_several_tables_are_asked_about(read_content, refusal_of):
    content = workbook(port=TABLE, starboard=[["y"], [7]])
    finding = refusal_of(content)
    assert finding.setting == "sheet"
    assert all(word in finding.message for word in ("port", "starboard", "--sheet", "reading:"))
    assert read_content(content, sheet="Starboard").values == {"y": [7]}
    assert 'Did you mean "port"' in refusal_of(content, sheet="prot").message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"1.234", b"1" * (9 << 20)),
        (b"<sheetData>", b"<sheetData>" + b" " * (70 << 20)),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
    ],
    ids=["row", "expansion", "entity"],
)
def test_limits(refusal_of, old, new):
    assert refusal_of(edited(workbook(a=TABLE), old, new)).code == "limit"


def test_a_cut_workbook_is_refused(refusal_of):
    assert refusal_of(workbook(a=TABLE)[:-100]).code == "damaged"
