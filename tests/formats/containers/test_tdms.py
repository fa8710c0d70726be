import gzip

import numpy as np
import pytest
from nptdms import ChannelObject, RootObject, TdmsWriter

from formats.findings import RefusalError
from formats.hints import Hints
from formats.reading import read

START = np.datetime64("2025-07-01T12:00:00")


def waveform(group, name, values, step=0.01, start=START, **properties):
    timing = {"wf_increment": step, "wf_start_time": start, "unit_string": "V"}
    return ChannelObject(group, name, np.asarray(values), timing | properties)


@pytest.fixture
def tdms(tmp_path):
    def written(*objects, segments=1):
        with TdmsWriter(str(tmp_path / "run.tdms"), index_file=True) as writer:
            for _ in range(segments):
                writer.write_segment(objects)
        return tmp_path / "run.tdms"

    return written


def messages(recording, code):
    return " ".join(each.message for each in recording.findings if each.code == code)


def test_the_start_is_utc_whatever_the_facility_s_zone(tdms):
    path = tdms(RootObject({"Author": "Kari"}), waveform("g", "a", [1.0, 2.0]))
    facts = read(path, Hints(timezone="Europe/Oslo")).facts
    assert (facts.start, facts.operator) == ("2025-07-01T12:00:00+00:00", "Kari")


def test_channels_of_different_start_rate_or_length_keep_their_own_time(tdms):
    late = START + np.timedelta64(1500, "ms")
    path = tdms(
        waveform("slow", "a", [1.0, 2.0], step=0.5, start=late),
        waveform("fast", "b", [1.0, 2.0, 3.0]),
        waveform("fast", "c", [1.0, 2.0], wf_start_offset=-1.0),
    )
    times = [list(read(path).find(name)[0].seconds[:]) for name in "abc"]
    assert times == [[1.5, 2.0], [0, 0.01, 0.02], [-1, -0.99]]


def test_a_start_of_1904_is_unset_and_its_step_of_one_yields_to_a_stated_rate(tdms):
    path = tdms(waveform("g", "a", [1.0, 2.0], step=1.0, start=np.datetime64("1904-01-01", "us")))
    assert read(path).facts.start is None
    assert "--rate" in messages(read(path), "default-step")
    assert list(read(path, Hints(rate=4)).axes[0].seconds[:]) == [0, 0.25]


def scaled(kind):
    return {
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": kind,
        "NI_Scale[0]_Linear_Slope": 0.5,
        "NI_Scale[0]_Linear_Y_Intercept": 10.0,
    }


def test_a_scale_is_applied_and_one_that_cannot_be_leaves_no_raw_counts(tdms):
    counts = np.array([2, 4], "i2")
    path = tdms(
        waveform("g", "a", counts, **scaled("Linear")), waveform("g", "b", counts, **scaled("Odd"))
    )
    recording = read(path)
    assert [list(each.values[:]) for each in recording.channels] == [[11, 12]]
    assert "g/b" in messages(recording, "skipped")


def test_duplicate_and_illegal_names_are_cleaned_then_numbered(tdms):
    channels = read(tdms(waveform("g", "2/ai", [1.0]), waveform("h", "2/ai", [1.0]))).channels
    assert [(each.name, each.original_name, each.long_name) for each in channels] == [
        ("channel_2_ai", "2/ai", "g: 2/ai"),
        ("channel_2_ai_2", "2/ai", "h: 2/ai"),
    ]


def test_a_channel_of_timestamps_is_the_time_of_its_group(tdms):
    stamps = START + np.array([0, 250, 750], "m8[ms]").astype("m8[us]")
    path = tdms(ChannelObject("g", "Logged", stamps), ChannelObject("g", "a", np.ones(3, "f4")))
    recording = read(path)
    assert recording.facts.start == "2025-07-01T12:00:00+00:00"
    np.testing.assert_allclose(recording.axes[0].seconds[:], [0, 0.25, 0.75], atol=2e-6)
    assert [(each.name, each.values.dtype) for each in recording.channels] == [("a", "f4")]


def test_a_truncated_file_keeps_its_whole_samples_and_ignores_the_stale_index(tdms):
    path = tdms(waveform("g", "a", np.arange(5.0)), segments=2)
    path.write_bytes(path.read_bytes()[:-12])
    recording = read(path)
    assert list(recording.channels[0].values[:]) == [0, 1, 2, 3, 4, 0, 1, 2]
    assert "cut short" in messages(recording, "truncated")


def test_text_is_named_as_left_out(tdms):
    recording = read(tdms(waveform("g", "a", [1.0]), ChannelObject("g", "log", ["go", "stop"])))
    assert "g/log" in messages(recording, "skipped")


def test_an_index_file_holds_no_measurements(tdms):
    with pytest.raises(RefusalError, match="this is an index"):
        read(tdms(waveform("g", "a", [1.0])).with_suffix(".tdms_index"))


def test_a_gzipped_file_reads_as_its_plain_twin(tdms):
    path = tdms(waveform("g", "a", [1.0, 2.0]))
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert list(read(path).channels[0].values[:]) == [1, 2]
