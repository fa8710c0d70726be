"""The PDFs of real data say what ``analyze --json`` does."""

import json
import re

import pytest

from tests.documents import page_texts, reader, record_of

SECTIONS = ["Executive Summary", "Introduction", "Analysis Method", "Results", "Conclusions"]


def report_of(cli, deposit, tmp_path):
    cli("ingest", deposit)
    cli("report", deposit.name, "-o", tmp_path / "report.pdf")
    return (tmp_path / "report.pdf").read_bytes()


def test_flume_report_has_the_numbers_of_analyze_and_reproduces(cli, shared, tmp_path):
    pdf = report_of(cli, shared / "data/ntnu-flume", tmp_path)
    text = " ".join(page_texts(pdf))
    analysed = json.loads(cli("analyze", "results", "ntnu-flume", "--json").stdout)
    points = analysed["values"]["results"]["sway_force"]["conditions"]
    stated = re.findall(r"(0\.\d{3}) ± (0\.\d{3})", text)
    assert {(f"{p['value']:.3f}", f"{p['U']:.3f}") for p in points} == set(stated)
    assert len(points) == 3
    for run in (run for point in points for run in point["runs"]):
        assert re.search(rf"\b{run['run']} [\d., sto]+ {run['value']:.5f}", text)
    for check in json.loads(cli("analyze", "protocol", "ntnu-flume", "--json").stdout)["tables"]:
        assert all(f"{row[1]} {row[2][:4]}" in text for row in check["rows"])
    assert record_of(pdf)["analyses"][0] == analysed | {"standard_errors": {}}
    marks = [item.title for item in reader(pdf).outline if not isinstance(item, list)]
    assert marks[1:6] == [f"{number} {title}" for number, title in enumerate(SECTIONS, start=1)]
    assert "Reproduced" in cli("reproduce", tmp_path / "report.pdf").stdout


def test_buoy_report_prints_the_analyses_that_it_asks_for(cli, shared, tmp_path):
    text = " ".join(page_texts(report_of(cli, shared / "data/ndbc-44007", tmp_path)))
    height = ("ndbc-44007/A", "--channel", "significant wave height", "--json")
    for name in ("distribution", "duration"):
        table = json.loads(cli("analyze", name, *height).stdout)["tables"][0]
        for label, first, *_ in table["rows"]:
            printed = re.findall(rf"{re.escape(label)} (\d+\.\d+)", text)
            assert pytest.approx(first, rel=5e-3) in list(map(float, printed))
    assert "Scatter diagram" in text
