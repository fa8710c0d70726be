"""Every analysis of a time series gives an answer or a clear refusal, and draws what it offers."""

import re

import numpy as np
import pytest

from formats.findings import RefusalError
from reporting.engine import evaluate
from reporting.targets import Repeats

ANALYSES = [
    "summary",
    "quality",
    "stationarity",
    "convergence",
    "spectrum",
    "harmonics",
    "waves",
    "decay",
]
SECONDS = np.arange(2000) / 100
NOISE = np.random.default_rng(1).normal(size=2000)
SWING = 2 + np.exp(-0.1 * SECONDS) * np.cos(6 * SECONDS) + 0.002 * NOISE
JITTERED = SECONDS + np.random.default_rng(2).uniform(0, 0.009, 2000)
SUMMARIES = {"summary", "quality"}


def with_value(values, at, value):
    changed = values.copy()
    changed[at] = value
    return changed


def all_but(*refusing):
    return set(ANALYSES) - set(refusing)


RECORDS = {  # The times, the samples, who answers, and what the others say.
    "missing": (SECONDS, with_value(SWING, slice(1900, 1920), np.nan), all_but(), None),
    "infinite": (SECONDS, with_value(SWING, 7, np.inf), all_but(), None),
    "all-missing": (SECONDS, SWING * np.nan, set(), "2000 missing"),
    "uneven": (JITTERED, SWING, all_but("spectrum"), "needs even sampling"),
    "backward": (SECONDS % 10, 5 + NOISE, {*SUMMARIES, "convergence"}, "Time goes back"),
    "no-time": (None, SWING, all_but(), None),
    "epoch": (SECONDS + 1.7e9, 1e6 + SWING, all_but(), None),
    "constant": (SECONDS, np.full(2000, 0.1), SUMMARIES, "Every sample is 0.1"),
    "three": (SECONDS[:3], NOISE[:3], SUMMARIES, "Too few samples"),
    "one": (SECONDS[:1], NOISE[:1], SUMMARIES, "Too few samples"),
    "noiseless": (SECONDS, np.sin(2 * np.pi * SECONDS), all_but("decay"), "does not decay"),
}


@pytest.mark.parametrize("name", ANALYSES)
@pytest.mark.parametrize("kind", RECORDS)
def test_an_answer_or_a_refusal(run_of, name, kind):
    seconds, values, answering, refusal = RECORDS[kind]
    evaluation = evaluate(name, run_of(seconds=seconds, Fx=values))
    if name not in answering:
        with pytest.raises(RefusalError, match=refusal):
            evaluation.record.model_dump()
        return
    record = evaluation.record
    assert re.fullmatch(r"[^.]*(\.\d[^.]*)*\.", record.conclusion), "one sentence"
    assert not re.search(r"\b(nan|inf|None)\b", " ".join([record.conclusion, *record.warnings]))
    assert not re.search(r"\bnan\b", repr(evaluation.outcome.values))
    if kind in ("missing", "infinite"):
        assert "missing value" in " ".join([record.conclusion, *record.warnings])


@pytest.mark.parametrize("name", ANALYSES)
def test_a_window_outside_the_record_is_refused(run_of, name):
    with pytest.raises(RefusalError, match=r"record runs from 0 to 19\.99 s"):
        evaluate(name, run_of(Fx=SWING), {"window": (30, 40)}).record.model_dump()


@pytest.mark.parametrize("name", ANALYSES)
@pytest.mark.parametrize("count", [1, 2], ids=["run", "repeats"])
def test_figures_are_drawn(run_of, name, count):
    channel = {"_$x^$": with_value(SWING, 1900, np.nan)}
    evaluation = evaluate(
        name, Repeats(tuple(run_of(f"_$r{n}^$", **channel) for n in range(count)))
    )
    assert evaluation.record.figures
    for figure in evaluation.record.figures:
        assert b"<svg" in evaluation.picture(figure.name)


def test_a_refusal_among_repeats_names_its_run(run_of):
    runs = Repeats((run_of("good", Fx=NOISE), run_of("dead", Fx=0 * NOISE)))
    with pytest.raises(RefusalError, match=r"^dead: Every sample is 0"):
        evaluate("convergence", runs).record.model_dump()


@pytest.mark.parametrize(("other", "shown"), [("mm", "mm"), (None, "no stated unit")])
def test_repeats_in_units_of_different_kinds_are_refused(run_of, other, shown):
    runs = Repeats((run_of("a", Fx=NOISE), run_of("b", Fx=NOISE, units=other)))
    with pytest.raises(RefusalError, match=f"in N in a and in {shown} in b"):
        evaluate("summary", runs).record.model_dump()


@pytest.mark.parametrize(
    ("name", "parameters"),
    [("summary", {}), ("distribution", {}), ("harmonic-uncertainty", {"period": 1})],
)
@pytest.mark.parametrize(
    ("first", "other", "written"),
    [("N", "kN", lambda x: x / 1000), ("degree_Celsius", "K", lambda x: x + 273.15)],
)
def test_repeats_are_converted_to_the_unit_of_the_first(
    run_of, name, parameters, first, other, written
):
    wave = 10 + np.cos(2 * np.pi * np.arange(400) / 100) + NOISE[:400] / 10
    a, b = run_of("a", x=wave, units=first), 1.1 * wave
    alike, mixed = (
        evaluate(name, Repeats((a, second)), parameters).record
        for second in (run_of("b", x=b, units=first), run_of("b", x=written(b), units=other))
    )
    assert mixed.conclusion == alike.conclusion
    assert any("another unit in b, and was converted" in each for each in mixed.warnings)


def test_the_flag_for_a_channel_is_named_where_there_are_several(run_of):
    with pytest.raises(RefusalError, match="--channel with one of Fx, Fy"):
        evaluate("waves", run_of(Fx=NOISE, Fy=NOISE)).record.model_dump()


def test_a_run_given_twice_is_warned_of(run_of):
    run = run_of(Fx=NOISE)
    assert "given twice" in evaluate("summary", Repeats((run, run))).record.warnings[0]
