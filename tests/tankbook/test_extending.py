"""The examples on the architecture page work as it says."""

import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import formats.readers
import reporting.analyses
from formats.reading import readers
from reporting import catalogue

PAGE = Path(__file__).parents[2] / "docs/architecture.md"


@pytest.fixture
def examples(tmp_path, monkeypatch):
    found = re.findall(r":caption: (\S+)\n\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.S)
    for (name, code), package in zip(found, (reporting.analyses, formats.readers), strict=True):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(code)
        monkeypatch.setattr(package, "__path__", [*package.__path__, str((tmp_path / name).parent)])
    for cached in (catalogue.names, readers):
        cached.cache_clear()
    yield
    for name, _ in found:
        del sys.modules[name.removesuffix(".py").replace("/", ".")]
    for cached in (catalogue.names, readers):
        cached.cache_clear()


def test_a_new_reader_and_a_new_analysis_are_one_file_each(cli, tmp_path, examples):
    seconds = np.arange(400) / 100
    samples = np.column_stack([seconds, np.sin(2 * np.pi * seconds)])
    (tmp_path / "wave.log").write_bytes(b"GAUGE1" + samples.tobytes())
    record = json.loads(cli("analyze", "crest-factor", tmp_path / "wave.log", "--json").stdout)
    assert record["values"]["crest_factor"] == pytest.approx(np.sqrt(2))
