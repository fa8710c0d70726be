from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from formats.findings import RefusalError
from formats.hints import Hints
from formats.recording import Axis, Channel, Recording
from reporting.engine import evaluate
from reporting.targets import Repeats, RunTarget

NOISE = np.random.default_rng(0).normal(size=(3, 200))
CHANNELS = {"noise": NOISE[0], "wave": NOISE[1], "pitch": 1 - 2 * NOISE[1] + 0.1 * NOISE[2]}


def axis(channels, step=1.0):
    columns = [Channel(name, np.asarray(x), "m", name, "m") for name, x in channels.items()]
    return Axis(step * np.arange(len(columns[0].values)), tuple(columns))


def run(*axes):
    return RunTarget("run", "run", {}, Recording("table", axes))


def correlated(target, **parameters):
    return evaluate("correlation", target, parameters).record


def test_ndbc_44007_height_and_period(shared):
    path = shared / "data/ndbc-44007/A.txt"
    height, period = pd.read_csv(path, sep=";").to_numpy()[:, 1:].astype(float).T
    evaluation = evaluate("correlation", RunTarget.file(path, Hints()))
    values = evaluation.record.values
    assert values["r"] == values["matrix"][0][1] == pytest.approx(np.corrcoef(height, period)[0, 1])
    count = np.sum((height >= 0.5) & (height < 1) & (period >= 4) & (period < 5))
    assert values["most_probable"] == {"x": [0.5, 1], "y": [4, 5], "count": count}
    assert "0.5 to 1 m with 4 to 5 s" in evaluation.record.conclusion
    assert len(evaluation.picture("scatter")) < 150_000


@pytest.mark.parametrize(
    ("parameters", "pair"),
    [
        ({}, ("wave", "pitch")),
        ({"x": "pitch"}, ("pitch", "wave")),
        ({"y": "wave"}, ("pitch", "wave")),
        ({"x": "pitch", "y": "noise"}, ("pitch", "noise")),
        ({"channels": ["noise", "wave"]}, ("noise", "wave")),
    ],
)
def test_the_diagram_is_of_the_named_or_else_the_most_correlated(parameters, pair):
    values = correlated(run(axis(CHANNELS)), **parameters).values
    assert (values["x"], values["y"]) == pair


def test_a_strong_correlation_recommends_the_line_and_repeats_are_pooled():
    record = correlated(Repeats((run(axis(CHANNELS)),) * 2))
    assert record.values["n"] == 400
    assert record.values["slope"] == pytest.approx(-2, abs=0.02)
    assert "strong (r = −1.00), so the line predicts pitch" in record.conclusion


def test_a_raw_channel_is_not_set_against_its_calibrated_self():
    first = axis(CHANNELS | {"force": 3 * NOISE[0]})
    channels = (*first.channels[:3], replace(first.channels[3], calibrated_from="noise"))
    values = correlated(run(replace(first, channels=channels))).values
    assert values["channels"] == ["wave", "pitch", "force"]


def test_what_is_left_out_is_reported_and_the_matrix_still_drawn():
    holed = np.where(np.arange(200) < 7, np.nan, CHANNELS["wave"])
    target = run(axis(CHANNELS | {"wave": holed, "dead": np.ones(200)}), axis({"slow": holed}, 2))
    evaluation = evaluate("correlation", target)
    assert evaluation.record.warnings == (
        "Left out, since they have another clock: slow.",
        "Left out for a missing value: 7 pairs.",
        "Constant or nearly empty, and so without r: dead.",
    )
    assert len(evaluation.picture("matrix")) < 200_000


@pytest.mark.parametrize(
    ("axes", "parameters", "message"),
    [
        ([axis({"a": NOISE[0]})], {}, "needs two channels"),
        ([axis({"a": NOISE[0], "b": np.ones(200)})], {}, "b is constant"),
        ([axis(CHANNELS)], {"window": (0, 2)}, "at least 4 pairs"),
        ([axis(CHANNELS)], {"window": (500, 600)}, "No sample lies in the window"),
        ([axis(CHANNELS)], {"x": "wave", "y": "wave"}, "the same channel"),
        ([axis(CHANNELS), axis({"b": NOISE[0]}, 2)], {"x": "wave", "y": "b"}, "same times"),
    ],
)
def test_what_has_no_answer_is_refused(axes, parameters, message):
    with pytest.raises(RefusalError, match=message):
        correlated(run(*axes), **parameters)
