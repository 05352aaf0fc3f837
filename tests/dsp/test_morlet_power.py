import numpy as np
import pytest

from eegrepro.dsp import morlet_power
from plain import morlet as plain

RATE = 400.0
SCALES = 2 / RATE * 2 ** (np.arange(30) / 4)


@pytest.mark.filterwarnings("ignore:Please import `hermitenorm`")
def test_equals_pycwt():
    import pycwt

    x = np.random.default_rng(0).normal(size=4096).cumsum()
    expected = np.mean(abs(pycwt.cwt(x, 1 / RATE, 0.25, SCALES[0], 29)[0]) ** 2, axis=1)
    np.testing.assert_allclose(morlet_power(x, RATE, SCALES), expected, rtol=1e-6)


@pytest.mark.parametrize("samples", [500, 501])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_equals_the_convolution_in_time(samples, offset):
    # A wavelet under four samples wide is aliased when it is sampled in time.
    x, scales = np.random.default_rng(0).normal(size=samples), SCALES[4:24]
    expected = plain.morlet_power(x, RATE, scales)
    np.testing.assert_allclose(morlet_power(x + offset, RATE, scales), expected, rtol=1e-5)


def test_unit_energy_gives_white_noise_its_variance_at_every_scale():
    x = np.random.default_rng(0).normal(0, 3, size=(50, 4096))
    np.testing.assert_allclose(morlet_power(x, RATE, SCALES[2:16]).mean(axis=0), 9, rtol=0.05)


@pytest.mark.parametrize("dtype", [np.int16, np.uint8, np.float32, ">f8"])
def test_takes_any_real_array(dtype):
    x = np.random.default_rng(0).integers(256, size=(2, 3, 400)).astype(dtype)[..., ::-2]
    x.flags.writeable = False
    ours = morlet_power(x, RATE, SCALES[5:9])
    assert ours.shape == (2, 3, 4)
    np.testing.assert_allclose(ours[1, 2], plain.morlet_power(x[1, 2], RATE, SCALES[5:9]), 1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, np.inf], RATE, SCALES), "infinite"),
        (([1, 2], RATE, SCALES), "at least 3"),
        (([1, 2, 3], 0, SCALES), "rate"),
        (([1, 2, 3], RATE, [0.1, 0]), "scales"),
    ],
)
def test_refuses(arguments, message):
    with pytest.raises(ValueError, match=message):
        morlet_power(*arguments)
