import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from formats.facts import Condition, RunFacts
from formats.findings import RefusalError
from formats.run_log import LogRow, facts_from_cells, log_cells, read_run_log, write_run_log

TEXT = st.text("aé=+-@'\",;#\n\t _x0041", min_size=1, max_size=12).map(str.strip).filter(bool)
NUMBERS = st.floats(allow_nan=False, allow_infinity=False) | st.just(1.234)
UNITS = {"speed": "m s-1", "v": "knot", "a": "standard_free_fall", "Fr": "1", "n": None}
CONDITIONS = {
    name: st.builds(Condition, value=NUMBERS, units=st.just(units)) for name, units in UNITS.items()
}
FACTS = st.builds(
    RunFacts,
    start=st.sampled_from([None, "2025", "2025-03-04", "2025-03-04T09:30:00.250000-03:30"]),
    notes=st.none() | TEXT,
    window_end=st.none() | NUMBERS,
    meta=st.dictionaries(st.sampled_from(["rig", "Cable [m]"]), TEXT),
    conditions=st.fixed_dictionaries({}, optional=CONDITIONS),
)


@pytest.mark.parametrize("name", ["runs.csv", "runs.xlsx"])
@given(facts=st.lists(FACTS, max_size=3))
def test_a_log_reads_back_the_same(tmp_path_factory, name, facts):
    path = tmp_path_factory.getbasetemp() / name
    rows = [(None if n else "a;b.csv", f"0{n}", each) for n, each in enumerate(facts)]
    write_run_log(path, [LogRow("", *row) for row in rows])
    assert [(row.file, row.run, row.facts) for row in read_run_log(path).rows] == rows


@given(facts=FACTS)
def test_cells_for_a_form_read_back_the_same(facts):
    cells = {heading: text for heading, (text,) in log_cells([LogRow(facts=facts)]).items()}
    assert facts_from_cells(cells) == facts


def test_no_text_becomes_a_formula(tmp_path):
    facts = RunFacts(notes="=1+1", conditions={"@x": Condition(value=-1.5)})
    for name in ("runs.csv", "runs.xlsx"):
        write_run_log(tmp_path / name, [LogRow(run="a", facts=facts)])
    assert list(csv.reader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines())) == [
        ["file", "run", "start", "'@x", "notes"],
        ["", "a", "", "-1.5", "'=1+1"],
    ]
    *_, number, text = load_workbook(tmp_path / "runs.xlsx").active[2]
    assert (number.value, text.value, text.data_type) == (-1.5, "=1+1", "s")


def test_a_column_has_one_unit_and_blank_columns_are_added(tmp_path):
    lengths = [Condition(value=2, units="m"), Condition(value=500, units="mm")]
    rows = [LogRow(facts=RunFacts(conditions={"draft": each})) for each in lengths]
    write_run_log(path := tmp_path / "runs.csv", rows, blank=["operator", "start"])
    assert path.read_text("utf-8-sig") == "file,run,start,draft [m],operator\n,,,2,\n,,,0.5,\n"


def test_refusals(tmp_path):
    with pytest.raises(RefusalError, match="cannot be written"):
        write_run_log(tmp_path / "absent" / "runs.csv", [])
    with pytest.raises(RefusalError, match="Rename"):
        log_cells([LogRow(facts=RunFacts(conditions={"rate": Condition(value=1)}))])
