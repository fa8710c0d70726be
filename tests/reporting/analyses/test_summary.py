import numpy as np
import pytest

from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

SECONDS = np.arange(2000) / 100


def test_nist_lew_as_a_file_without_time(shared):
    record = evaluate("summary", RunTarget.file(shared / "reference/nist_Lew.csv", Hints())).record
    found = [record.values[key] for key in ("n", "mean", "std")]
    assert found == pytest.approx([200, -177.435, 277.332168044316], rel=1e-12)
    assert any("counted in samples" in warning for warning in record.warnings)


def test_every_channel_is_summarised_and_the_doubtful_are_named(run_of, noise):
    run = run_of(Fx=5 + noise(), Fy=SECONDS + noise(), Fz=0 * SECONDS, Mz=np.nan * SECONDS)
    record = evaluate("summary", run).record
    assert [own["n"] for own in record.values["channels"].values()] == [2000, 2000, 2000, 0]
    assert record.conclusion == (
        "The mean is steady in 1 of 4 channels; in Fy it depends on the window; "
        "there is no signal in Fz and Mz."
    )


def test_a_gap_in_time_is_told_once_for_all_channels(run_of, noise):
    run = run_of(seconds=SECONDS + (SECONDS >= 10), Fx=noise(), Fy=noise())
    told = [each for each in evaluate("summary", run).record.warnings if "gap" in each]
    assert told == ["The record has 1 gap in time, at 11 s."]


def test_three_samples_have_statistics_but_no_interval(run_of):
    record = evaluate("summary", run_of(Fx=[1, 2, 6])).record
    assert (record.values["mean"], record.values["mean_estimate"]) == (3, None)
    assert "at least 9" in record.warnings[0]


def test_the_window_includes_both_ends(run_of):
    values = evaluate("summary", run_of(Fx=SECONDS), {"window": (1, 2)}).record.values
    assert (values["n"], values["min"], values["max"]) == (101, 1, 2)


def test_equimar_thrusts_over_repeats(run_of):
    runs = [run_of(f"r{mean}", Fx=[mean - 1, mean + 1]) for mean in (176.71, 176.75, 175.26)]
    record = evaluate("summary", Repeats(tuple(runs))).record
    assert record.values["over_repeats"]["value"]["std"] == pytest.approx(0.85, abs=0.005)
    assert "(176.2 ± 2.1) N (95 %); there are too few to test" in record.conclusion
