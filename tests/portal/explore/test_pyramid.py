import shutil

import numpy as np
import pytest

from formats.recording import Axis, Channel
from portal.explore.pyramid import Pyramid

COUNT = 1_300_003
"""More than one piece, and no multiple of a bucket."""


def pyramid_of(folder, seconds, values, on_build=lambda: None):
    channel = Channel("x", values, name="x")
    return Pyramid.of(Axis(seconds, (channel,)), channel, "digest", folder, on_build)


@pytest.fixture(scope="module")
def long(tmp_path_factory):
    values = np.random.default_rng(1).standard_t(3, COUNT)
    return values, pyramid_of(tmp_path_factory.mktemp("plots"), np.arange(COUNT) / 1000, values)


@pytest.mark.parametrize("buckets", [10, 1000])
def test_every_view_keeps_its_ends_and_extremes_and_nothing_from_outside(long, buckets):
    values, pyramid = long
    random = np.random.default_rng(2)
    for length in np.geomspace(1, COUNT, 150).astype(int):
        first = int(random.integers(COUNT - length + 1))
        kept = pyramid.thinned(range(first, first + length), buckets)
        inside = values[first : first + length]
        assert (kept[0], kept[-1]) == (first, first + length - 1)
        assert np.all(np.diff(kept) > 0)
        assert {first + inside.argmin(), first + inside.argmax()} <= set(kept)
        assert min(length, buckets) <= len(kept) <= 2 * buckets + 2


def test_the_envelope_holds_all_along_the_record(long):
    values, pyramid = long
    kept = set(pyramid.thinned(range(COUNT), 1000))
    reach = 3 * COUNT // 1000
    for first in range(reach, COUNT - 2 * reach, reach):
        peak = first + values[first : first + reach].argmax()
        if values[peak] == values[peak - reach : peak + reach].max():
            assert peak in kept


def test_a_short_view_has_every_sample(long):
    _, pyramid = long
    assert list(pyramid.thinned(pyramid.between(700, 700.002), 1000)) == [700_000, 700_001, 700_002]
    assert not len(pyramid.thinned(pyramid.between(5000, 6000), 1000))


def test_a_missing_sample_still_breaks_the_line(tmp_path):
    values = np.sin(np.arange(100_000.0))
    values[54_321] = np.nan
    pyramid = pyramid_of(tmp_path, np.arange(100_000.0), values)
    assert 54_321 in pyramid.thinned(range(100_000), 100)


def test_samples_are_put_in_order_of_time_and_those_without_one_left_out(tmp_path):
    pyramid = pyramid_of(tmp_path, np.array([0, 2, np.nan, 1.0]), np.array([10, 12, 99, 11]))
    assert (list(pyramid.seconds), list(pyramid.values)) == ([0, 1, 2], [10, 11, 12])


def test_it_is_built_once_and_outlives_its_cache(tmp_path):
    builds, record = [], (np.arange(9.0), np.arange(9.0) ** 2)
    for _ in range(3):
        pyramid_of(tmp_path / "plots", *record, lambda: builds.append(1))
    assert len(builds) == 1
    shutil.rmtree(tmp_path / "plots")
    assert pyramid_of(tmp_path / "plots", *record).values[8] == 64


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "plots").write_text("a file where the folder should be")
    assert pyramid_of(tmp_path / "plots", np.arange(3.0), np.ones(3)).values.sum() == 3
