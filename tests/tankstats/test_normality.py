import numpy as np
import pytest

from tankstats.normality import assess_normality


def test_iihr_two_thousand_samples_make_39_classes(simulated):
    found = assess_normality(simulated("white", 1)[0])
    assert (found.classes, found.dof) == (39, 36)
    assert found.limit == pytest.approx(51.0, abs=0.005)


def test_it_rejects_one_normal_record_in_twenty(simulated):
    rejected = [not assess_normality(record).is_normal for record in simulated("white", 1000)]
    assert 0.03 <= np.mean(rejected) <= 0.07


def test_a_sine_is_not_normal():
    assert not assess_normality(np.sin(np.arange(2000))).is_normal
