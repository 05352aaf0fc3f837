import numpy as np
import pytest
from scipy.integrate import odeint

from eegrepro.dsp import cao
from plain.embedding import cao as plain_cao
from precision import rounding


@pytest.mark.parametrize("seed", range(12))
def test_equals_the_definition(seed):
    rng = np.random.default_rng(seed)
    lag, dimensions = int(rng.integers(1, 6)), int(rng.integers(1, 9))
    x = rng.normal(size=rng.integers(80, 400)) * 10.0 ** rng.integers(-6, 6)
    x += rng.choice([0, 1e5]) * x.std()
    np.testing.assert_allclose(
        cao(x, lag, dimensions), plain_cao(x, lag, dimensions), rounding(float, 4 * len(x))
    )


def test_passes_over_duplicates_and_takes_the_earliest_of_a_tie():
    x = np.random.default_rng(0).integers(-4, 5, 300).astype(np.int16)
    np.testing.assert_allclose(cao(x, 1, 5), plain_cao(x, 1, 5), rounding(float, 4 * len(x)))


def test_takes_the_earliest_of_a_tie_in_a_series_of_several_blocks():
    x = np.random.default_rng(0).integers(-4, 5, 1100)
    np.testing.assert_allclose(cao(x, 2, 3), plain_cao(x, 2, 3), rounding(float, 4 * len(x)))


def test_works_along_the_last_axis_of_a_strided_read_only_array():
    x = np.random.default_rng(0).normal(size=(2, 3, 200))[..., ::2]
    x.setflags(write=False)
    e1, e2 = cao(x, 2, 4)
    assert e1.shape == e2.shape == (2, 3, 4)
    np.testing.assert_allclose(
        (e1[1, 2], e2[1, 2]), plain_cao(x[1, 2], 2, 4), rounding(float, 4 * 100)
    )


def test_henon_map_settles_at_two_dimensions():
    x = [0.1, 0.1]
    for _ in range(1500):
        x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    e1, e2 = cao(x[500:], 1, 6)
    assert e1[0] < 0.1
    assert (e1[1:] > 0.9).all()
    assert e2[0] < 0.5


def test_lorenz_system_settles_at_three_dimensions():
    def flow(s, _):
        return 10 * (s[1] - s[0]), s[0] * (28 - s[2]) - s[1], s[0] * s[1] - 8 / 3 * s[2]

    e1, _ = cao(odeint(flow, [1, 1, 1], np.arange(0, 110, 0.01))[1000:, 0], 15, 6)
    assert (e1[:2] < 0.8).all()
    assert (e1[2:] > 0.85).all()


def test_white_noise_has_e2_of_one():
    _, e2 = cao(np.random.default_rng(0).normal(size=4000), 1, 8)
    np.testing.assert_allclose(e2, 1, atol=0.06)


@pytest.mark.parametrize(
    ("x", "lag", "cause"),
    [
        (np.ones(100), 1, "flat"),
        (np.arange(5.0), 1, "at least"),
        (np.full(100, np.nan), 1, "missing"),
        (np.arange(100.0), 0, "lag"),
    ],
)
def test_refuses(x, lag, cause):
    with pytest.raises(ValueError, match=cause):
        cao(x, lag, 4)
