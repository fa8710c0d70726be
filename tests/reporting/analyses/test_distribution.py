import json

import numpy as np
import pytest

from formats.findings import RefusalError
from formats.hints import Hints
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

HISTOGRAM = "0,2,30\n2,4,160\n4,6,210\n6,8,150\n8,10,90\n10,12,41\n12,14,22\n14,16,8\n"


@pytest.fixture
def file(tmp_path):
    def written(text, name="run.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return RunTarget.file(tmp_path / name, Hints())

    return written


def table(values, heading="h (m)", times=None):
    rows = zip(range(len(values)) if times is None else times, values, strict=True)
    return f"time (s),{heading}\n" + "".join(f"{t},{value}\n" for t, value in rows)


def heights(seed=0, n=400):
    return np.random.default_rng(seed).lognormal(0, 0.5, n)


def fitted(target, **parameters):
    return evaluate("distribution", target, parameters).record


def test_ndbc_44007_equals_the_expected_values(shared):
    expected = json.loads((shared / "data/expected.json").read_text(encoding="utf-8"))["ndbc-44007"]
    buoy = RunTarget.file(shared / "data/ndbc-44007/A.txt", Hints())
    record = fitted(buoy, channel="significant wave height", confidence=0.99)
    for key in ("n", "mean", "std", "kolmogorov_half_width_99"):
        assert record.values[key] == pytest.approx(expected[key], rel=1e-10)
    for family in ("lognormal", "rayleigh", "pearson"):
        found = {key: record.values[family][key] for key in expected[family]}
        assert found == pytest.approx(expected[family], rel=1e-10)
    assert record.values["lognormal"]["p_value"] is None
    assert record.conclusion.startswith("The log-normal distribution is the closest")
    assert "leaves the 99 % band" in record.conclusion
    assert "Successive values are correlated (r = 0.98)" in record.warnings[0]


def test_wafo_sea_wave_heights(shared):
    expected = json.loads((shared / "data/expected.json").read_text(encoding="utf-8"))
    waves = expected["wafo-sea"]["up_crossing"]
    sea = RunTarget.file(shared / "data/wafo-sea/sea.dat", Hints())
    values = fitted(sea, of="waves", channel=sea.recording.channels[-1].name).values
    rayleigh = values["rayleigh"]
    assert values["n"] == waves["waves"]
    assert rayleigh["mean_of_highest"]["third"]["observed"] == pytest.approx(waves["h_third"])
    assert rayleigh["maximum"]["observed"] == pytest.approx(waves["h_max"])
    assert rayleigh["inside_band"]


@pytest.mark.parametrize(
    ("heading", "parameters"),
    [
        ("lower (ft),upper (ft),count", {}),
        ("From [ft],To [ft],Frequency", {}),
        ("a (ft),b (ft),c", {"of": "histogram"}),
    ],
)
def test_a_histogram_file(file, heading, parameters):
    values = fitted(file(f"{heading}\n{HISTOGRAM}"), **parameters).values
    assert (values["of"], values["n"], values["units"]) == ("histogram", 711, "ft")
    assert values["mean"] == pytest.approx(4277 / 711)


def test_repeats_are_pooled(file):
    runs = Repeats(tuple(file(table(heights(seed)), f"{seed}.csv") for seed in (0, 1)))
    values, logs = fitted(runs).values, np.log([heights(0), heights(1)])
    assert (values["n"], values["repeats"]) == (800, 2)
    assert values["lognormal"]["sigma"] == pytest.approx(logs.std())


def test_histograms_are_pooled_only_with_the_same_classes(file):
    text = f"lower,upper,count\n{HISTOGRAM}"
    first = file(text)
    assert fitted(Repeats((first, file(text, "b.csv")))).values["n"] == 2 * 711
    with pytest.raises(RefusalError, match=r"c\.csv: Its classes are not"):
        fitted(Repeats((first, file(f"{text}16,18,1\n", "c.csv"))))


def test_repeats_in_units_of_another_kind_are_refused(file):
    runs = Repeats((file(table(heights())), file(table(heights(), "h (N)"), "b.csv")))
    with pytest.raises(RefusalError, match=r"b\.csv: .* and in N in b\.csv"):
        fitted(runs)


def test_independent_values_meet_the_bands_assumptions_whatever_their_times(file):
    even = fitted(file(table(heights())))
    uneven = fitted(file(table(heights(), times=1e4 + np.cumsum(heights(1))), "b.csv"))
    assert even.conclusion.startswith("Use the ")
    assert not any("assume" in warning for warning in even.warnings)
    assert uneven.values == even.values


def test_missing_negative_and_tied_values_are_reported(file):
    record = fitted(file(table([*heights().round(1), "NaN", "NaN", -0.2, 0])))
    assert (record.values["missing"], record.values["non_positive"]) == (2, 2)
    for words in ("missing: 2 samples", "ties", "Zero or negative: 2 values"):
        assert any(words in warning for warning in record.warnings)


def test_a_bootstrap_gives_each_fit_a_p_value(file):
    record = fitted(file(table(heights())), bootstrap=19)
    assert record.values["normal"]["p_value"] == 0.05 < record.values["lognormal"]["p_value"]
    assert record.tables[0].headings()[-1] == "Bootstrap p"


@pytest.mark.parametrize(
    ("values", "words"),
    [(heights(n=8), "too few"), ([*heights(), *heights(1) + 9, *heights(2) + 99], "No fitted")],
)
def test_no_distribution_is_recommended_without_grounds(file, values, words):
    assert words in fitted(file(table(values))).conclusion


@pytest.mark.parametrize(
    ("values", "parameters", "message"),
    [
        ([1, 2, 4], {}, "at least 5 values"),
        ([*heights(), -1e300], {}, "no measurement"),
        ([3] * 20, {}, "constant at 3"),
        (heights(), {"window": (900, 999)}, "No sample lies in the window"),
        ([-1, 1] * 3, {"of": "waves"}, "at least 5 waves"),
        (heights(), {"of": "histogram"}, "lower, upper and count"),
        (heights(n=51_000), {"bootstrap": 2000}, "fewer records"),
    ],
)
def test_what_has_no_answer_is_refused(file, values, parameters, message):
    with pytest.raises(RefusalError, match=message):
        fitted(file(table(values)), **parameters)


@pytest.mark.parametrize(
    "text",
    [
        table(heights(n=20_000), "$h$ (m)"),
        table(-heights(n=6)),
        table(1e6 + heights()),
        f"lower,upper,count\n{HISTOGRAM}",
    ],
    ids=["long", "negative", "offset", "histogram"],
)
def test_figures_are_drawn_and_stay_light(file, text):
    evaluation = evaluate("distribution", file(text))
    for name in ("histogram", "probability-paper", "class-band"):
        picture = evaluation.picture(name)
        assert len(picture) < 150_000
        assert b"mathdefault" not in picture
