import pytest


def table(times, heading="Time", separator=";"):
    rows = (f"{time}{separator}{n}.5" for n, time in enumerate(times))
    return "\n".join([f"{heading}{separator}x", *rows, ""])


@pytest.mark.parametrize(
    ("heading", "times", "seconds"),
    [
        ("Time [s]", [10.5, 11], [10.5, 11]),
        ("time_ms", [0, 9], [0, 0.009]),
        ("t/ms", [0, 9], [0, 0.009]),
        ("Elapsed time (min)", [0, 1.5], [0, 90]),
        ("Zeit [µs]", [0, 20], [0, 2e-5]),
        ("Time (h)", [0, 2], [0, 7200]),
        ("Time  1 - default sample rate [s]", [0, 2], [0, 2]),
        ("Dauer [s]", [0, 2, 4], [0, 2, 4]),
        ("Time", ["23:59:59.5", "00:00:00.5"], [0, 1]),
        ("Time", ["09:30:00:995", "09:30:01:005"], [0, 0.01]),
        ("Time", ["59:59.5", "00:00.5"], [0, 1]),
        ("Time", ["11:59:59 AM", "12:00:01 PM"], [0, 2]),
    ],
)
def test_time_without_a_date(read_content, heading, times, seconds):
    seen = read_content(table(times, heading))
    assert (seen.seconds, seen.start, list(seen.values)) == (seconds, None, ["x"])


@pytest.mark.parametrize(
    "form",
    [
        "2025-03-14 15:30:{}",
        "2025-03-14T15:30:{}",
        "2025/3/14 15:30:{}",
        "14.03.2025 15:30:{}",
        "14/03/25 15:30:{}",
        "3/14/2025 3:30:{} PM",
        "14-Mar-2025 15:30:{}",
        "Friday, March 14, 2025 3:30:{} pm",
        "20250314T1530{}",
    ],
)
@pytest.mark.parametrize("mark", ".,")
def test_timestamps(read_content, form, mark):
    seen = read_content(table(form.format(s) for s in (f"07{mark}25", f"08{mark}250001")))
    assert (seen.seconds, seen.start) == ([0, 1.000001], "2025-03-14T15:30:07.250000")


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,x\n2025-03-14,23:59:59,1\n2025-03-15,00:00:01,2\n",
        "Time,Date,x\n23:59:59,14/03/2025,1\n00:00:01,15/03/2025,2\n",
        "Date,Time,x\n2025-03-14 00:00:00,23:59:59,1\n2025-03-15 00:00:00,00:00:01,2\n",
        "Time x\n2025-03-14 23:59:59 1\n2025-03-15 00:00:01 2\n",
        "year,month,day,hour,minute,second,x\n2025,3,14,23,59,59,1\n2025,3,15,0,0,1,2\n",
        "Date,x\n45730.9999884259,1\n45731.0000115741,2\n",
        "Stamp,x\n2025-03-15 00:00:01,2\n2025-03-14 23:59:59,1\n",
    ],
)
def test_date_and_time_columns(read_content, text):
    seen = read_content(text)
    assert (seen.seconds, seen.start, seen.values) == ([0, 2], "2025-03-14T23:59:59", {"x": [1, 2]})


def test_a_later_column_of_instants_is_not_the_time_of_a_daily_record(read_content):
    text = "day,x,at\n2025-03-14,1,2025-03-13 07:10\n2025-03-15,2,2025-03-14 09:00\n"
    assert read_content(text).seconds == [0, 86_400]


def test_the_day_of_each_row_is_not_a_time_axis(read_content):
    assert read_content(table(["2025-03-14"] * 3, "Date"), rate=2).seconds == [0, 0.5, 1]


def test_a_count_that_reaches_back_before_any_calendar_gives_no_start(read_content):
    assert read_content("Clock,t [h],x\n2025-03-14 09:30,1e11,1\n").start is None


def test_beside_seconds_a_clock_gives_the_instant_of_time_zero(read_content):
    seen = read_content("Clock,t [s],x\n2025-03-14 09:30:10,10,1\n2025-03-14 09:30:10,10.5,2\n")
    assert (seen.seconds, seen.start) == ([10, 10.5], "2025-03-14T09:30:00")


@pytest.mark.parametrize("times", [[1741944600, 1741944600.01], [1741944600000, 1741944600010]])
def test_unix_time(read_content, times):
    seen = read_content(table(times, "timestamp"), timezone="Europe/Oslo")
    assert (seen.seconds, seen.start) == ([0, 0.01], "2025-03-14T09:30:00+00:00")


class TestDayOrMonth:
    TIMES = ["10/06/2010 09:00", "10/06/2010 09:01"]

    def test_is_asked_about(self, read_content, refusal_of):
        finding = refusal_of(table(self.TIMES))
        assert (finding.place, finding.setting) == ("line 2", "day_first")
        assert all(
            word in finding.message for word in ("June", "October", "--day-first", "reading")
        )
        assert read_content(table(self.TIMES), day_first=True).start == "2010-06-10T09:00:00"
        assert read_content(table(self.TIMES), day_first=False).start == "2010-10-06T09:00:00"

    @pytest.mark.parametrize(("last", "start"), [("13/06/2010", "06-10"), ("10/13/2010", "10-06")])
    def test_another_row_settles_it(self, read_content, small_blocks, last, start):
        assert read_content(table([*self.TIMES[:1] * 20, last])).start == f"2010-{start}T09:00:00"

    def test_the_heading_settles_it(self, read_content):
        assert read_content(table(self.TIMES, "Date [mm/dd/yyyy]")).start.startswith("2010-10-06")

    def test_dates_that_contradict_each_other_are_refused(self, refusal_of):
        assert refusal_of(table([*self.TIMES, "13/06/2010", "06/14/2010"])).setting == "day_first"


class TestZones:
    def test_a_clock_without_a_zone_takes_the_facilitys_and_says_so(self, read_content):
        seen = read_content(table(["2025-07-01 12:00"]), timezone="Europe/Oslo")
        assert seen.start == "2025-07-01T12:00:00+02:00"
        assert "Europe/Oslo" in seen.finding("zone-assumed").message

    @pytest.mark.parametrize(
        ("heading", "time", "offset"),
        [
            ("Time", "2025-07-01T12:00:00Z", "+00:00"),
            ("Time", "2025-07-01 12:00:00-0330", "-03:30"),
            ("Time (UTC)", "2025-07-01 12:00:00", "+00:00"),
            ("Date Time GMT+01:00", "2025-07-01 12:00:00", "+01:00"),
        ],
    )
    def test_a_stated_zone_wins(self, read_content, heading, time, offset):
        seen = read_content(table([time], heading), timezone="Europe/Oslo")
        assert seen.start == f"2025-07-01T12:00:00{offset}"

    @pytest.mark.parametrize(
        ("day", "clock", "step", "offset"),
        [
            ("2025-10-26", "01:30 02:00 02:30 02:00 02:30 03:00", 1800, "+02:00"),
            ("2025-10-26", "01:00 02:00 02:00 03:00", 3600, "+02:00"),
            ("2025-10-26", "02:50 02:00 02:10", 600, "+02:00"),
            ("2025-03-30", "01:00 01:30 03:00 03:30", 1800, "+01:00"),
        ],
    )
    def test_summer_time(self, read_content, day, clock, step, offset):
        seen = read_content(
            table(f"{day} {each}" for each in clock.split()), timezone="Europe/Oslo"
        )
        assert seen.seconds == [n * step for n in range(len(clock.split()))]
        assert seen.start.endswith(offset)
        assert seen.warnings == {}

    @pytest.mark.parametrize("day", ["2025-10-26", "2025-03-30"])
    def test_a_clock_that_was_not_changed_is_counted_as_it_reads(self, read_content, day):
        times = (f"{day} {each}" for each in ("01:30", "02:00", "02:30", "03:00"))
        seen = read_content(table(times), timezone="Europe/Oslo")
        assert seen.seconds == [0, 1800, 3600, 5400]
        assert "clock-not-changed" in seen.warnings

    def test_a_start_in_the_repeated_hour_is_asked_for(self, read_content):
        seen = read_content(table(["2025-10-26 02:10", "2025-10-26 02:11"]), timezone="Europe/Oslo")
        assert seen.start is None
        assert seen.finding("ambiguous-start").setting == "start"


def test_a_year_that_may_come_first_is_reported(read_content):
    assert "short-year" in read_content(table(["25-03-14 09:30", "25-03-14 09:31"])).warnings


def test_disorder_is_kept_and_reported(read_content):
    times = [0, 0.11, 0.19, 0.19, 0.15, 5]
    seen = read_content(table(times, "t [s]"))
    assert seen.seconds == times
    assert seen.warnings == {"time-repeats": "line 5", "time-backwards": "line 6"}


def test_a_clock_that_is_set_back_does_not_turn_the_record_round(read_content):
    seen = read_content(
        table(f"2025-03-14 {each}" for each in ("12:00", "12:01", "09:02", "09:03"))
    )
    assert (seen.start, seen.seconds[:2]) == ("2025-03-14T12:00:00", [0, 60])


@pytest.mark.parametrize("fault", ["2025-02-30 09:01", "2025-03-14 25:01", "", "late"])
def test_a_row_with_no_possible_time_is_left_out_and_reported(read_content, fault):
    seen = read_content(table(["2025-03-14 09:00", fault, "2025-03-14 09:02"]))
    assert (seen.seconds, seen.values) == ([0, 120], {"x": [0.5, 2.5]})
    assert seen.warnings == {"row-without-time": "line 3"}


def test_each_column_of_time_makes_an_axis(read_content):
    seen = read_content(
        "Time [s],a,Time [s],b,Time [s],c\n0,1,0.5,4,0,6\n1,2,2.5,5,1,7\n2,3,,,2,8\n"
    )
    assert seen.times == [[0, 1, 2], [0.5, 2.5]]
    assert seen.values == {"a": [1, 2, 3], "c": [6, 7, 8], "b": [4, 5]}
    assert seen.warnings == {}


@pytest.mark.parametrize("heading", ["T [°C]", "t [°C]", "T [s]", "Period [s]", "load"])
def test_other_quantities_are_not_time(read_content, heading):
    seen = read_content(table([1.5, 2.0, 3.5], heading))
    assert (seen.seconds, len(seen.values)) == (None, 2)
    assert seen.finding("no-time").setting == "rate"


def test_an_even_first_column_without_a_heading_is_time_unless_told(read_content):
    text = "0.05 1\n0.30 2\n0.55 3\n"
    assert read_content(text).seconds == [0.05, 0.3, 0.55]
    assert read_content(text, time_column="none").values["column_1"] == [0.05, 0.3, 0.55]
    assert read_content(text, rate=100).seconds == [0, 0.01, 0.02]


def test_the_time_column_and_its_unit_can_be_stated(read_content, refusal_of):
    seen = read_content(table([0, 20], "ticks"), time_column="ticks", units={"ticks": "ms"})
    assert seen.seconds == [0, 0.02]
    assert "units-unused" not in [each.code for each in seen.recording.findings]
    assert 'Did you mean "ticks"' in refusal_of(table([0], "ticks"), time_column="tick").message


def test_whole_numbers_without_a_unit_may_not_be_seconds(read_content, refusal_of):
    assert read_content(table([0, 10, 20])).warnings == {"time-column": "column Time"}
    assert refusal_of(table([0, 10], "Time [frames]")).setting == "units"


def whole_seconds(count, rate):
    """As a logger stamps its rows with the computer's clock, from part of the way into a second."""
    return table(f"2025-03-14 09:30:{int(0.4 + n / rate):02}" for n in range(count))


def test_a_clock_that_is_coarser_than_the_samples_asks_for_the_rate(read_content):
    assert read_content(whole_seconds(50, 10)).finding("coarse-time").setting == "rate"


@pytest.mark.parametrize("count", [5, 50])
def test_a_stated_rate_times_the_samples_of_a_coarse_clock(read_content, count):
    seen = read_content(whole_seconds(count, 10), rate=10)
    assert seen.seconds == [n / 10 for n in range(count)]
    assert (seen.start, seen.warnings) == ("2025-03-14T09:30:00", {})


@pytest.mark.parametrize("rate", [5, 100])
def test_a_rate_that_a_coarse_clock_contradicts_is_not_used(read_content, rate):
    seen = read_content(whole_seconds(50, 10), rate=rate)
    assert seen.seconds[-1] == 5
    assert f"does not keep step with {rate} Hz" in seen.finding("coarse-time").message


def test_a_stated_unit_of_time_that_contradicts_the_heading_is_a_doubt(read_content):
    seen = read_content(table([0, 500], "Time [s]"), units={"Time": "ms"})
    assert (seen.seconds, seen.warnings) == ([0, 0.5], {"units-stated": "column Time"})
