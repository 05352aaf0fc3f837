import numpy as np
import pytest
from scipy.signal import freqz, lfilter
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from eegrepro.dsp import arma_smoother
from eegrepro.dsp.arma import arma_spectrum
from plain import arma as plain

AR, MA = [1, -1.2, 0.6], [1, 0.5]


def process(samples, seed=0):
    return lfilter(MA, AR, np.random.default_rng(seed).normal(size=samples))


@pytest.mark.parametrize(
    ("order", "state_noise", "prior"),
    [
        ((18, 5), 1e-4, 1),
        ((5, 2), 1e-2, 1),
        ((24, 6), 0, 1),
        ((18, 5), 1e-4, 0.01),
        ((5, 2), 0, 100),
    ],
)
def test_equals_statsmodels_on_the_same_regressors(order, state_noise, prior):
    x, identity = process(600) / 3, np.eye(sum(order))
    model = KalmanSmoother(1, len(identity))
    model.bind(x[:, None])
    model["design"] = plain.kalman_filter(x, *order, state_noise, prior=prior)[0].T[None]
    model["transition"], model["selection"] = identity, identity
    model["obs_cov"], model["state_cov"] = np.eye(1), state_noise * identity
    model.initialize_known(np.zeros(len(identity)), prior * identity)
    expected = model.smooth().smoothed_state.T
    ours = arma_smoother(x, *order, state_noise, prior)
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("prior", [0, -1, np.inf, np.nan])
def test_a_prior_that_is_no_variance_is_refused(prior):
    with pytest.raises(ValueError, match="prior"):
        arma_smoother(process(50), 2, 1, 1e-4, prior)


# Each number of coefficients takes a second or two to compile.
LARGER = [pytest.param(order, marks=pytest.mark.slow) for order in [(8, 1), (12, 4), (30, 11)]]


@pytest.mark.parametrize("order", [(1, 0), (0, 3), (8, 0), (7, 1), *LARGER])
@pytest.mark.parametrize("samples", [1, 5, 120])
def test_any_order_and_length_equals_the_plain_smoother(order, samples):
    x = process(samples)
    expected = plain.arma_smoother(x, *order, 1e-3)
    np.testing.assert_allclose(arma_smoother(x, *order, 1e-3), expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("offset", [4e3, 1e6])
def test_a_large_offset_costs_no_accuracy(offset):
    x = 10 * process(300) + offset
    expected = plain.arma_smoother(x, 18, 5, 1e-4, np.longdouble)
    np.testing.assert_allclose(arma_smoother(x, 18, 5, 1e-4), expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("dtype", [np.int16, np.uint8, np.float32, ">f8"])
def test_takes_any_real_array(dtype):
    x = (process(1200).reshape(2, 3, 200) + 20).astype(dtype)[..., ::-2]
    x.flags.writeable = False
    ours = arma_smoother(x, 4, 2, 1e-4)
    assert ours.shape == (2, 3, 100, 6)
    np.testing.assert_allclose(ours[1, 2], plain.arma_smoother(x[1, 2], 4, 2, 1e-4), atol=1e-8)
    assert arma_smoother(x[:0], 4, 2, 1e-4).shape == (0, 3, 100, 6)


def test_follows_a_coefficient_that_changes():
    noise = np.random.default_rng(0).normal(size=(2, 2000))
    x = np.r_[lfilter([1], [1, -0.8], noise[0]), lfilter([1], [1, 0.5], noise[1])]
    ours = arma_smoother(x, 1, 0, 1e-4)[:, 0]
    assert (ours[:1800].mean(), ours[2200:].mean()) == pytest.approx((0.8, -0.5), abs=0.05)


@pytest.mark.parametrize(("order", "top"), [((18, 5), 90), ((3, 0), 32), ((0, 2), 200)])
def test_spectrum_is_the_mean_of_each_samples(order, top):
    x, hertz = process(200), np.arange(top + 1.0)[1:]
    each = plain.spectra(arma_smoother(x, *order, 1e-3), order[0], 400, hertz)
    expected = [part.mean(axis=0) for part in np.array_split(each, 3)]
    ours = arma_spectrum(x, *order, 1e-3, 400, hertz, parts=3).density
    np.testing.assert_allclose(ours, expected, rtol=1e-8)


def test_spectrum_times_the_error_variance_is_the_true_density():
    hertz = np.arange(1.0, 50)
    density, variance = arma_spectrum(0.5 * process(20000), 2, 1, 0, 100, hertz)
    assert variance == pytest.approx(0.25, rel=0.03)
    true = 0.25 * abs(freqz(MA, AR, hertz, fs=100)[1]) ** 2 / 100
    np.testing.assert_allclose(density[0] * variance, true, rtol=0.1)


def test_error_variance_leaves_out_the_errors_of_the_start():
    x = process(100) + 50
    errors = plain.kalman_filter([*x, 0], 4, 2, 1e-4)[0][1:, 4]
    ours = arma_spectrum(x, 4, 2, 1e-4, 100, np.ones(1)).error_variance
    assert ours == pytest.approx(np.mean(errors[6:] ** 2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1.0, np.nan], 1, 0, 0), "missing"),
        (([1.0], 0, 0, 0), r"p \+ q"),
        (([1.0], -1, 3, 0), "whole numbers"),
        (([1.0], 1.5, 0, 0), "whole numbers"),
        (([1.0], 1, 0, -1), "state_noise"),
        ((process(50) * 1e200, 4, 2, 0), "precision"),
    ],
)
def test_refuses(arguments, message):
    with pytest.raises(ValueError, match=message):
        arma_smoother(*arguments)
