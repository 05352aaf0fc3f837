import numpy as np
import pytest
from scipy.stats import chi2

from eegrepro.dsp import correlation_integral
from eegrepro.dsp.correlation import Setting, correlation_integrals
from plain.correlation import correlation_integral as plain_integral
from precision import pairs, rounding


def assert_plain(x, *settings, atol=None):
    """Rounding may put two pairs across the radius, in the windows that take single precision."""
    atol = atol or pairs(2, max(200, x.shape[-1]))
    expected = np.apply_along_axis(plain_integral, -1, x, *settings)
    np.testing.assert_allclose(correlation_integral(x, *settings), expected, rtol=0, atol=atol)


@pytest.mark.parametrize("seed", range(12))
def test_equals_the_definition(seed):
    rng = np.random.default_rng(seed)
    dimension, lag, size = rng.choice([2, 3, 5]), rng.integers(1, 12), 10.0 ** rng.integers(-30, 30)
    x = rng.normal(size=(rng.integers(1, 4), 7, rng.integers(200, 300))) + rng.choice([0, 1e7])
    assert_plain(x * size, rng.uniform(0.5, 4) * size, dimension, lag)


@pytest.mark.parametrize("radius", [0, 5, np.inf])
@pytest.mark.parametrize("samples", [5, 6, 40, 200])
def test_a_distance_equal_to_the_radius_is_within_it(radius, samples):
    x = np.random.default_rng(0).integers(-4, 4, (17, 2 * samples)).astype(np.int8)[:, ::2]
    x.flags.writeable = False
    assert_plain(x, radius, 3, 2, atol=rounding(np.float64))


def test_a_jump_far_larger_than_the_radius_costs_no_precision():
    x = np.random.default_rng(0).normal(size=(20, 256))
    x[::3, 100:] += 1e8
    x[1, 0] = -1e9
    assert_plain(x, 1.0, 3, 1)


def test_rows_past_the_first_block_are_their_own():
    x = np.random.default_rng(0).normal(size=(4100, 8))
    assert_plain(x, 1.5, 3, 1)
    assert correlation_integral(x[:0], 1.5, 3, 1).shape == (0,)


def test_settings_that_share_a_pass_each_equal_the_definition():
    radii, dimensions = (2, 1, 4, 2, 2, 0.5, 0, np.inf, 1), (3, 3, 3, 2, 5, 3, 3, 3, 3)
    settings = [Setting(2, 3, 7), *map(Setting, radii, dimensions, [4] * 9)]
    x = np.random.default_rng(0).normal(size=(2, 9, 300))
    expected = [np.apply_along_axis(plain_integral, -1, x, *each) for each in settings]
    np.testing.assert_allclose(
        correlation_integrals(x, settings), expected, rtol=0, atol=pairs(2, 284)
    )


def test_each_series_may_have_a_radius_of_its_own():
    x = np.random.default_rng(0).normal(size=(20, 256)) * np.geomspace(1e-3, 1e3, 20)[:, None]
    expected = [plain_integral(row / row.std(), 1, 3, 4) for row in x]
    _, ours = correlation_integrals(x, [Setting(50, 3, 4), Setting(x.std(axis=1), 3, 4)])
    np.testing.assert_allclose(ours, expected, rtol=0, atol=pairs(2, 248))


def test_white_noise_follows_the_chi_squared_law():
    x = np.random.default_rng(0).normal(size=5000)
    assert correlation_integral(x / x.std(), 2, 3, 4) == pytest.approx(chi2.cdf(2, 3), abs=0.01)


@pytest.mark.parametrize(
    ("x", "radius", "dimension", "cause"),
    [
        (np.ones(9), -1, 3, "radius"),
        (np.ones(9), np.nan, 3, "radius"),
        (np.ones(9), 1, 0, "dimension"),
        (np.ones(2), 1, 3, "at least 3 samples"),
        (np.full(9, np.nan), 1, 3, "missing"),
    ],
)
def test_bad_arguments_are_refused(x, radius, dimension, cause):
    with pytest.raises(ValueError, match=cause):
        correlation_integral(x, radius, dimension, 1)
