import struct

import numpy as np
import pytest

from formats.findings import RefusalError
from formats.hints import Hints
from formats.reading import read, reader_for

JULY_1_2025_NOON = 45839.5
OCTOBER_26_2025_0230 = 45956 + 2.5 / 24


def counted(text):
    return struct.pack("<H", len(data := text.encode("cp1252"))) + data


def channel(name, values, units="N", step_ms=10.0, days=JULY_1_2025_NOON, span=None):
    values = np.asarray(values)
    storage = {8: 0, 4: 1, 2: 2}[values.itemsize]
    extended = struct.pack("<dd76x8s40xB7x", days, step_ms, b"mV/V    ", storage)
    header = struct.pack("<hi", 1, len(values)) + counted(name) + counted(units) + counted("")
    header += struct.pack("<hhdi", 0, 8, days, len(extended)) + extended + bytes(3 + 2 + 2 + 4)
    return header, (struct.pack("<dd", *span) if span else b"") + values.tobytes()


@pytest.fixture
def catman(tmp_path):
    def written(*channels):
        headers, samples = map(b"".join, zip(*channels, strict=True))
        body = counted("") * 33 + struct.pack("<H", len(channels)) + bytes(8 + 4 * len(channels))
        path = tmp_path / "job.bin"
        start = struct.pack("<hi", 5012, 6 + len(body + headers))
        path.write_bytes(start + body + headers + samples)
        return path

    return written


def test_two_byte_values_are_scaled_and_others_keep_their_type(catman):
    steps = np.array([0, 32767], "<u2")
    path = catman(channel("a", steps, "°C", span=(-2, 6)), channel("b", np.ones(2, "<f4")))
    a, b = read(path).channels
    assert (list(a.values[:]), a.original_units, a.measured_units) == ([-2, 6], "°C", "mV/V")
    assert b.values.dtype == np.float32


def test_the_zone_is_the_test_file_s_or_else_the_facility_s(catman):
    path, hints = catman(channel("a", [1.0])), Hints(timezone="Europe/Oslo")
    assert read(path, hints).facts.start == "2025-07-01T12:00:00+02:00"
    companion = path.with_suffix(".tst")
    companion.write_text("CATMAN TEST FILE\nTime zone=NDT (UTC-2:30)\nBearbeiter=Jörg\n", "cp1252")
    facts = read(path, hints).facts
    assert (facts.start, facts.operator) == ("2025-07-01T12:00:00-02:30", "Jörg")
    assert reader_for(path).companions(path) == (companion,)


def test_a_start_in_the_repeated_hour_of_autumn_is_asked_for(catman):
    path = catman(channel("a", [1.0], days=OCTOBER_26_2025_0230))
    recording = read(path, Hints(timezone="Europe/Oslo"))
    assert recording.facts.start is None
    assert "ambiguous-start" in [each.code for each in recording.findings]


def test_each_rate_and_start_has_its_own_time(catman):
    late = JULY_1_2025_NOON + 2 / 86400
    path = catman(channel("a", np.ones(3)), channel("b", np.ones(2), step_ms=100, days=late))
    assert [list(axis.seconds[:]) for axis in read(path).axes] == [[0, 0.01, 0.02], [2, 2.1]]


def test_a_time_channel_with_a_pause_wins_over_the_step(catman):
    path = catman(channel("Time 1", [0, 0.01, 5.0], "s"), channel("a", np.ones(3)))
    assert list(read(path).find("a")[0].seconds[:]) == [0, 0.01, 5]


def test_a_cut_keeps_whole_samples_and_names_what_is_lost(catman):
    path = catman(*(channel(name, [1.0, 2.0, 3.0]) for name in "abc"))
    path.write_bytes(path.read_bytes()[:-27])
    recording = read(path)
    assert [list(each.values[:]) for each in recording.channels] == [[1, 2, 3], [1, 2]]
    assert "b has 2 of its 3 samples, and the channels after it (c)" in str(recording.findings[0])


def test_a_cut_in_the_header_is_refused(catman):
    path = catman(channel("a", [1.0]))
    path.write_bytes(path.read_bytes()[:150])
    with pytest.raises(RefusalError, match="header is cut short"):
        read(path)


def test_the_overflow_code_is_kept_and_reported(catman):
    recording = read(catman(channel("a", [1.0, -1e6])))
    assert list(recording.channels[0].values[:]) == [1, -1e6]
    assert "channel a: 1 of 2 samples are -1000000" in str(recording.findings[0])
