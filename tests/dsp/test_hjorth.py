import numpy as np
import pytest

from eegrepro.dsp import hjorth
from plain.moments import hjorth as plain_hjorth
from precision import rounding


@pytest.mark.parametrize(
    ("dtype", "offset"), [(np.int8, 0), (np.uint16, 200), (np.float32, 1e5), (float, 1e12)]
)
def test_equals_the_definition(dtype, offset):
    x = (np.random.default_rng(0).uniform(-128, 127, (2, 3, 400)) + offset).astype(dtype)[..., ::2]
    x.flags.writeable = False
    # The plain definition would lose digits to the offset, which changes none of the three.
    expected = np.apply_along_axis(plain_hjorth, -1, x.astype(float) - offset)
    np.testing.assert_allclose(hjorth(x), expected, rtol=rounding(float, 3 * 200))


def test_a_sine_has_its_frequency_for_mobility_and_a_complexity_of_one():
    x = 3 * np.sin(0.05 * np.arange(100_000))
    assert hjorth(x) == pytest.approx([4.5, 0.05, 1], rel=1e-3)


def test_a_flat_signal_gives_zeros():
    assert hjorth(np.full(100, 0.1)).tolist() == [0, 0, 0]


@pytest.mark.parametrize("shape", [(0, 256), (300, 256), (2, 100_000)])
def test_many_signals_give_what_each_gives_alone(shape):
    x = np.random.default_rng(0).normal(size=shape)
    expected = np.reshape([plain_hjorth(row) for row in x], (-1, 3))
    np.testing.assert_allclose(hjorth(x), expected, rtol=rounding(float, 3 * shape[1]))
