import numpy as np
import pandas as pd
import pytest
from scipy import stats

from formats.facts import RunFacts
from formats.findings import RefusalError
from formats.hints import Hints
from formats.recording import Axis, Channel, Recording
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

DAY = 86_400.0


def run(values, step=DAY, start="1949-01-01T00:00:00+00:00"):
    channel = Channel("Hs", np.asarray(values, dtype=float), "ft", "Hs", "ft")
    axis = Axis(step * np.arange(len(values)), (channel,))
    return RunTarget("run", "run", {}, Recording("table", (axis,), RunFacts(start=start)))


def planned(target, **parameters):
    return evaluate("duration", target, parameters).record


def test_ndbc_44007(shared):
    path = shared / "data/ndbc-44007/A.txt"
    frame = pd.read_csv(path, sep=";")
    heights = frame.iloc[:, 1]
    target = RunTarget.file(path, Hints())
    evaluation = evaluate("duration", target, {"channel": "significant wave height"})
    values, n = evaluation.record.values, np.arange(2, 1000)
    enough = stats.t.ppf(0.95, n - 1) * heights.std() / np.sqrt(n) <= 0.05 * heights.mean()
    assert values["observations_needed"] == n[enough][0]
    yearly = heights.groupby(frame.iloc[:, 0].str[:4]).mean()
    assert [year["mean"] for year in values["years"]] == pytest.approx(yearly.tolist())
    assert values["year_to_year"]["std"] == pytest.approx(yearly.std())
    assert "observe for 9.6 to 14 years" in evaluation.record.conclusion
    assert "the 10 on record are enough" in evaluation.record.conclusion
    assert "2005" in evaluation.record.warnings[0]
    assert all(len(evaluation.picture(name)) < 100_000 for name in ("duration", "years"))


def test_mathewson_table_1_with_a_part_year_left_out():
    values = np.repeat([7.36, 7.50, 8.45, 7.40, 11.0], [365, 365, 365, 366, 90])
    record = planned(run(values))
    assert record.values["year_to_year"]["years_needed"] == 7
    assert [year["used"] for year in record.values["years"]] == [True] * 4 + [False]
    assert "the 4 on record are too few" in record.conclusion
    assert "1953 (25 %)" in record.warnings[0]


def test_a_file_for_each_year_is_pooled():
    means = {"1949": 7.36, "1950": 7.50, "1951": 8.45, "1952": 7.40}
    runs = tuple(run([mean] * 365, start=year) for year, mean in means.items())
    assert planned(Repeats(runs)).values["year_to_year"]["years_needed"] == 7


def test_a_histogram_gives_a_duration_without_years(tmp_path):
    (tmp_path / "old.csv").write_text("lower,upper,count\n0,2,10\n2,4,20\n4,6,10\n")
    record = planned(RunTarget.file(tmp_path / "old.csv", Hints()), days=[1], target_percent=10)
    assert (record.values["mean"], record.values["year_to_year"]) == (3, None)
    assert "1 day apart" in record.conclusion


def test_a_run_in_the_tank_is_sent_to_convergence():
    record = planned(run([3, 4, np.nan, 5, 4, 3], step=0.01, start=None))
    assert "use the convergence analysis" in record.conclusion
    assert "1 sample of 6" in record.warnings[0]
    assert "has no dates" in record.warnings[1]


@pytest.mark.parametrize(
    ("values", "parameters", "message"),
    [
        ([1, 2, 3], {}, "at least 4"),
        ([2] * 9, {}, "Every sample is 2"),
        ([-1, 1.001] * 9, {}, "mean is zero"),
        ([1, 2] * 9, {"window": (-9, -1)}, "No sample lies in the window"),
        ([1, 2] * 9, {"target_percent": 100}, "100"),
    ],
)
def test_what_has_no_answer_is_refused(values, parameters, message):
    with pytest.raises(RefusalError, match=message):
        planned(run(values), **parameters)
