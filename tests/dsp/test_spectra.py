import numpy as np
import pytest
from scipy.signal import periodogram

from eegrepro.dsp import low_periodogram
from precision import assert_same


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int16])
@pytest.mark.parametrize(("samples", "taper"), [(64, "hann"), (173, "boxcar")])
def test_equals_scipys_periodogram(dtype, samples, taper):
    x = np.random.default_rng(0).normal(20, 50, (2, 3, samples)).astype(dtype)
    bins = (samples + 1) // 2
    ours, expected = low_periodogram(x, taper, bins), periodogram(x / 1.0, samples, taper)[1]
    assert ours.dtype == (x / 1.0).dtype
    assert_same(ours[..., 1:], expected[..., 1:bins], ours.dtype, samples)


def test_a_bin_at_the_nyquist_frequency_is_refused():
    with pytest.raises(ValueError, match="from 1 to 32"):
        low_periodogram(np.zeros(64), "hann", 33)
