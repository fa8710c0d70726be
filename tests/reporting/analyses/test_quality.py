import numpy as np

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget


def test_nist_rosner_has_three_outliers(shared):
    record = evaluate("quality", RunTarget.file(shared / "reference/rosner.csv", Hints())).record
    assert record.values["outliers"]["generalized_esd"]["flagged"] == [51, 52, 53]
    assert "flags 3 values" in record.conclusion


def test_a_fault_is_placed_on_the_records_own_clock(run_of, noise):
    values = noise()
    values[1234] = 30
    record = evaluate("quality", run_of(Fx=values), {"window": (10, 15)}).record
    assert record.conclusion.startswith("Fx has 1 spike, at 12.34 s")
    assert not record.values["sound"]


def test_every_channel_is_screened_when_none_is_named(run_of, noise):
    record = evaluate("quality", run_of(Fx=noise(), Fy=noise().clip(max=1.5))).record
    assert [(each["channel"], each["kind"]) for each in record.values["faults"]] == [
        ("Fy", "clipping")
    ]


def test_repeats_name_the_faulty_run_and_the_one_that_stands_out(run_of, noise):
    runs = [run_of(f"r{index}", Fx=noise() + 2 * (index == 3)) for index in range(5)]
    runs.append(run_of("gappy", Fx=np.append(noise(), np.nan)))
    conclusion = evaluate("quality", Repeats(tuple(runs))).record.conclusion
    assert "look at gappy" in conclusion
    assert "r3 stands out" in conclusion
