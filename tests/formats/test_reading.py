import pytest

from formats.findings import RefusalError
from formats.reading import read, read_together


@pytest.fixture
def files(tmp_path):
    def write(*contents):
        paths = [tmp_path / f"{n}.csv" for n in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(content)
        return paths

    return write


def test_what_is_not_a_file_is_refused_by_name(tmp_path):
    with pytest.raises(RefusalError, match=r"absent\.csv: No such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(RefusalError, match="not a file"):
        read(tmp_path)


def test_an_ambiguous_unit_names_its_setting_and_is_settled_by_it(read_content):
    finding = read_content("F [g]\n1\n").finding("ambiguous-units")
    assert finding.setting == "units"
    assert all(word in finding.message for word in ("gram", "--units F=", "reading:"))
    (channel,) = read_content("F [g]\n1\n", units={"F": "gram"}).recording.channels
    assert (channel.units, channel.original_units) == ("gram", "g")


def test_a_stated_unit_must_be_one(refusal_of):
    assert refusal_of("x\n1\n", units={"x": "xyz"}).code == "bad-units"


def test_a_rate_gives_time_only_to_a_file_that_has_none(read_content):
    assert read_content("x\n1\n2\n", rate=4).seconds == [0, 0.25]
    timed = read_content("t [s],x\n0,1\n1,2\n", rate=4)
    assert timed.seconds == [0, 1]
    assert "4 Hz" in timed.finding("rate-unused").message


def test_several_files_keep_their_axes_on_one_origin(files):
    recording = read_together(
        files(
            "Time,x\n2025-03-14 09:30:02,1\n2025-03-14 09:30:03,2\n",
            "Time,x\n2025-03-14 09:30:00.5,3\n2025-03-14 09:30:00.75,4\n",
        )
    )
    assert recording.facts.start == "2025-03-14T09:30:00.500000"
    assert [axis.seconds[:].tolist() for axis in recording.axes] == [[1.5, 2.5], [0, 0.25]]
    assert [channel.name for channel in recording.channels] == ["x", "x_2"]


def test_files_without_a_start_share_time_zero(files):
    recording = read_together(files("t [s],x\n0,1\n1,2\n", "t [s],y\n5,1\n6,2\n"))
    assert [axis.seconds[:].tolist() for axis in recording.axes] == [[0, 1], [5, 6]]
    assert "common-origin" in [each.code for each in recording.findings]


def test_the_faults_of_several_files_come_at_once(files):
    with pytest.raises(RefusalError) as raised:
        read_together(files("", "x\n1\n", "x\n1,234\n"))
    assert [each.file for each in raised.value.findings] == ["0.csv", "2.csv"]
