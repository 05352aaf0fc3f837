import numpy as np
import pytest
from scipy.stats import chi2

from eegrepro.dsp import recurrence_rate
from plain.embedding import recurrence_rate as plain_rate
from precision import pairs


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("spacing", ["even", "uneven"])
def test_equals_the_definition(seed, spacing):
    rng = np.random.default_rng(seed)
    dimension, lag, size = (
        int(rng.integers(1, 12)),
        int(rng.integers(1, 6)),
        10.0 ** rng.integers(-6, 6),
    )
    x = (rng.normal(size=rng.integers(300, 600)) + rng.choice([0, 1e6])) * size
    grid = np.linspace(rng.uniform(-1, 1), 6, 40) if spacing == "even" else rng.uniform(-1, 6, 9)
    np.testing.assert_allclose(
        recurrence_rate(x, grid * size, dimension, lag),
        plain_rate(x, grid * size, dimension, lag),
        rtol=0,
        atol=pairs(3, len(x) - (dimension - 1) * lag),
    )


@pytest.mark.parametrize("thresholds", [np.arange(0, 30, 3), [5, 0, 5, np.inf], []])
def test_a_distance_equal_to_the_threshold_is_within_it(thresholds):
    x = np.random.default_rng(0).integers(-9, 9, (2, 400)).astype(np.int8)[:, ::2]
    expected = [plain_rate(row, thresholds, 2, 1) for row in x]
    np.testing.assert_array_equal(recurrence_rate(x, thresholds, 2, 1), expected)


def test_one_diagonal_in_seven_estimates_the_whole_count_even_of_a_rhythm_of_seven_samples():
    x = np.random.default_rng(0).laplace(size=1000) + np.sin(2 * np.pi * np.arange(1000) * 3 / 7)
    thresholds = np.linspace(0, 40, 50)
    thinned, whole = recurrence_rate(x, thresholds, 5, 2, every=7), plain_rate(x, thresholds, 5, 2)
    np.testing.assert_allclose(thinned, whole, atol=0.005)
    assert thinned[-1] == pytest.approx(whole[-1], rel=1e-12)


def test_white_noise_follows_the_chi_squared_law():
    x, thresholds = np.random.default_rng(0).normal(size=4000), np.linspace(0, 8, 50)
    expected = chi2.cdf(thresholds**2 / 2 / x.var(), 5)
    np.testing.assert_allclose(recurrence_rate(x, thresholds, 5, 1), expected, atol=0.01)


def test_henon_map_has_its_known_correlation_dimension():
    x = [0.1, 0.1]
    for _ in range(5000):
        x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    radii = np.geomspace(0.005, 0.1, 8)
    slope = np.polyfit(np.log(radii), np.log(recurrence_rate(x[100:], radii, 2, 1)), 1)[0]
    assert slope == pytest.approx(1.21, abs=0.05)
