import numpy as np
import pytest
import pywt
from numpy.lib.stride_tricks import sliding_window_view

from eegrepro import read_recording
from eegrepro.dsp import wavelet_energy
from plain import wavelets as plain
from precision import assert_same, rounding
from support import shared

NOISE = np.random.default_rng(0).normal(size=6000)
SECONDS = np.arange(6000) / 256


def assert_plain(x, window=256, step=128, wavelet="db8", levels=5):
    """Each level filters in single precision. Its rounding is relative to the window's range."""
    settings = window, step, wavelet, levels
    ranges = np.ptp(sliding_window_view(x.astype(float), window)[::step], axis=1, keepdims=True)
    terms = levels * pywt.Wavelet(wavelet).dec_len
    ours, expected = wavelet_energy(x, *settings) ** 0.5, plain.wavelet_energy(x, *settings) ** 0.5
    assert_same(ours, expected, np.float64, terms, 1, slack=rounding(np.float32, terms) * ranges)


@pytest.mark.parametrize(
    "x",
    [
        NOISE,
        NOISE + 1e9,
        NOISE + 1e6 * (SECONDS >= 10),
        NOISE.cumsum().cumsum(),
        NOISE * 1e-12,
        np.sin(2 * np.pi * 10 * SECONDS),
        NOISE.astype(np.float32) + 4000,
        (NOISE * 8000).astype(np.int16),
        (NOISE * 20 + 128).astype(np.uint8),
        NOISE.astype(">f8")[::-2],
        np.broadcast_to(NOISE, NOISE.shape),
    ],
)
def test_equals_pywavelets_window_by_window(x):
    assert_plain(x)


@pytest.mark.parametrize("wavelet", ["haar", "db3", "db8", "sym10", "coif6", "bior3.5", "dmey"])
def test_any_window_step_and_depth(wavelet):
    rng = np.random.default_rng(1)
    for window, step, levels in rng.integers([33, 20, 1], [300, 400, 6], (6, 3)):
        assert_plain(NOISE + 50, window, step, wavelet, levels)


def test_a_window_shorter_than_the_filter_and_more_windows_than_one_call_takes():
    assert_plain(NOISE[:2500], 7, 2, "db8", 2)


def test_real_eeg():
    assert_plain(read_recording(shared("excerpts/chb01-long/chb01_26.edf")).signals[0, -130_000:])


def test_leading_axes_are_kept():
    x = NOISE.reshape(2, 3, 1000)
    assert wavelet_energy(x).shape == (2, 3, 6, 6)
    assert wavelet_energy(x[:0]).shape == (0, 3, 6, 6)
    np.testing.assert_array_equal(wavelet_energy(x)[1, 2], wavelet_energy(x[1, 2]))


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (NOISE[:255], {}, "at least 256 samples"),
        (NOISE, {"step": 0}, "step must be"),
        (NOISE, {"wavelet": "db99"}, "db99"),
        (np.full(256, np.nan), {}, "missing"),
    ],
)
def test_bad_arguments_are_refused(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        wavelet_energy(x, **options)
