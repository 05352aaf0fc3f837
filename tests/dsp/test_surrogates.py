import numpy as np
import pytest
from scipy.signal import periodogram
from scipy.stats import kurtosis

from eegrepro.dsp.surrogates import phase_randomised
from precision import assert_same, rounding


@pytest.mark.parametrize("samples", [256, 257])
def test_keeps_the_mean_and_the_periodogram_of_each_series(samples):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(2, 3, samples)).cumsum(axis=-1) + 50
    surrogate = phase_randomised(x, rng)
    assert_same(surrogate.mean(axis=-1), x.mean(axis=-1), np.float64, samples)
    # A sine and a cosine in single precision, each good to two units in the last place, squared.
    ours, expected = periodogram(surrogate)[1][..., 1:], periodogram(x)[1][..., 1:]
    np.testing.assert_allclose(ours, expected, rtol=rounding(np.float32, 8))


def test_destroys_bursts_and_the_coupling_between_series():
    rng = np.random.default_rng(0)
    bursts = rng.normal(size=4000) * np.where(np.arange(4000) % 500 < 25, 10, 1)
    first, second = phase_randomised([bursts, bursts], rng)
    assert kurtosis(bursts) > 20
    assert abs(kurtosis(first)) < 0.3
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.1
