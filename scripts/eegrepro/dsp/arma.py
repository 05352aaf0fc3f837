"""A time-varying ARMA model, fitted by a Kalman smoother, and its spectrum."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, require_counts
from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array


class ArmaSpectrum(NamedTuple):
    """`density` is for an error variance of 1; `error_variance` is that of the predictions."""

    density: Array
    error_variance: Array


def arma_smoother(x: ArrayLike, p: int, q: int, state_noise: float, prior: float = 1.0) -> Array:
    """Fit an ARMA model whose coefficients change with time, by a Kalman smoother.

    The model is ``x[t] = sum of a[j] x[t - j] + sum of b[k] e[t - k] + e[t]``. Its coefficients
    (a, b) start from 0 and follow a random walk. The variance of e is taken as 1, and the filter's
    one-step prediction errors stand for its past values.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals, best scaled to unit variance.
    p, q : int
        The numbers of autoregressive and of moving-average coefficients.
    state_noise : float
        The variance of each coefficient's step from one sample to the next.
    prior : float
        The variance of each coefficient before the first sample.

    Returns
    -------
    array, shape (..., samples, p + q)
        The smoothed coefficients at every sample: a[1] to a[p], then b[1] to b[q].

    References
    ----------
    The model is that of Sakkalis et al., section 2.4 (docs/papers/sakkalis.md). The smoother is the
    "fast state smoother" of Durbin and Koopman, Time Series Analysis by State Space Methods.

    Examples
    --------
    >>> from scipy.signal import lfilter
    >>> x = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=5000))
    >>> print(arma_smoother(x, p=1, q=0, state_noise=1e-6).mean().round(1))
    0.8
    """
    rows, shape = _checked(x, p, q, state_noise, prior)
    coefficients = np.empty((*rows.shape, p + q))
    for index, row in enumerate(rows):
        coefficients[index] = _fit(row, p, q, state_noise, prior)[0][:, : p + q]
    return coefficients.reshape(*shape, rows.shape[1], p + q)


def arma_spectrum(
    x: ArrayLike,
    p: int,
    q: int,
    state_noise: float,
    rate: float,
    hertz: Array,
    parts: int = 1,
    prior: float = 1.0,
) -> ArmaSpectrum:
    """Average the spectrum of the model of `arma_smoother` over time.

    The spectrum at each sample is ``|B|² / (rate |A|²)``, where A and B are the autoregressive and
    moving-average polynomials. Only one signal's coefficients are in memory at a time.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals, best scaled to unit variance.
    p, q, state_noise, prior
        The model, as in `arma_smoother`.
    rate : float
        The sampling rate, in Hz.
    hertz : array, shape (frequencies,)
        The frequencies at which to evaluate the spectrum.
    parts : int
        The number of equal stretches of time, each of which gets its own average.

    Returns
    -------
    density : array, shape (..., parts, frequencies)
        The two-sided density per Hz, for an error variance of 1.
    error_variance : array, shape (...)
        The mean squared prediction error. It scales `density` to the signal's own units.

    References
    ----------
    Sakkalis et al., section 2.4 (docs/papers/sakkalis.md).
    """
    rows, shape = _checked(x, p, q, state_noise, prior)
    if not 1 <= parts <= rows.shape[1]:
        raise ValueError(f"cannot cut {rows.shape[1]} samples into {parts} parts")
    angles = np.resize(2 * np.pi * np.asarray(hertz) / rate, _padded(len(hertz), 16))
    cosines, sines = np.cos(angles), np.sin(angles)
    density, variance = np.empty((len(rows), parts, len(hertz))), np.empty(len(rows))
    for index, row in enumerate(rows):
        coefficients, variance[index] = _fit(row, p, q, state_noise, prior)
        for part, stretch in enumerate(np.array_split(coefficients, parts)):
            total = _spectrum_kernel(p, q)(stretch, cosines, sines)
            density[index, part] = total[: len(hertz)] / (len(stretch) * rate)
    return ArmaSpectrum(density.reshape(*shape, parts, len(hertz)), variance.reshape(shape))


def _checked(
    x: ArrayLike, p: int, q: int, state_noise: float, prior: float
) -> tuple[Array, tuple[int, ...]]:
    if not all(isinstance(order, int | np.integer) and order >= 0 for order in (p, q)):
        raise ValueError(f"p and q must be whole numbers of 0 or more, not {p} and {q}")
    require_counts(**{"p + q": p + q})
    if not 0 <= state_noise < math.inf:
        raise ValueError(f"state_noise must be 0 or more, not {state_noise}")
    if not 0 < prior < math.inf:
        raise ValueError(f"prior must be above 0, not {prior}")
    return as_rows(x, 1)


def _padded(count: int, multiple: int) -> int:
    """Round a loop's length up, so that vector instructions leave no slow remainder."""
    return math.ceil(count / multiple) * multiple


def _fit(row: Array, p: int, q: int, state_noise: float, prior: float) -> tuple[Array, float]:
    """Return one signal's coefficients, padded with columns of 0, and its error variance."""
    smooth = _smoother_kernel(int(p + q))
    coefficients, errors = smooth(row.astype(np.float64), p, state_noise, prior)
    # The first samples are predicted from zeros, and would outweigh the rest of a smooth signal.
    with np.errstate(over="ignore"):
        variance = float(np.mean(errors[min(p + q, len(row) - 1) :] ** 2))
    if not math.isfinite(variance):
        raise ValueError("the filter lost all precision; bring the signal near unit variance")
    return coefficients, variance


# Both kernels are compiled anew for each order of the model. The compiler then knows the length of
# the short loops over the coefficients, and can unroll them and use vector instructions.


@cache
def _smoother_kernel(size: int) -> Callable[..., tuple[Array, Array]]:
    width = _padded(size, 4)

    def smooth(x: Array, p: int, state_noise: float, prior: float) -> tuple[Array, Array]:
        """Return the smoothed states and the prediction errors. No covariance is ever inverted."""
        samples = len(x)
        regressors, gains = np.zeros((samples + 1, width)), np.empty((samples, width))
        errors, variances = np.empty(samples), np.empty(samples)
        state, covariance = np.zeros(width), np.zeros((width, width))
        for i in range(size):
            covariance[i, i] = prior

        # Forwards: the Kalman filter. `cross` is the covariance of the state with the next sample.
        cross, root = np.zeros(width), np.empty(width)
        for t in range(samples):
            error, variance = x[t], 1.0
            for i in range(width):
                error -= regressors[t, i] * state[i]
                variance += regressors[t, i] * cross[i]
            errors[t], variances[t] = error, variance
            precision = 1 / variance
            for i in range(width):
                gains[t, i] = cross[i] * precision
                state[i] += gains[t, i] * error
                root[i] = cross[i] * math.sqrt(precision)
            # The next sample's regressors are the last p samples, then the last q errors.
            for i in range(1, size):
                regressors[t + 1, i] = regressors[t, i - 1]
            regressors[t + 1, 0] = x[t]
            if p < size:
                regressors[t + 1, p] = error
            for i in range(size):
                covariance[i, i] += state_noise
            # Subtracting the outer product of `root` with itself keeps the covariance symmetric.
            for j in range(width):
                total = 0.0
                for i in range(size):
                    covariance[i, j] -= root[i] * root[j]
                    total += covariance[i, j] * regressors[t + 1, i]
                cross[j] = total

        # Backwards: r[t] is the weighted sum of the prediction errors from sample t on.
        r = np.zeros((samples + 1, width))
        for t in range(samples - 1, -1, -1):
            weight = errors[t] / variances[t]
            for i in range(width):
                weight -= gains[t, i] * r[t + 1, i]
            for i in range(width):
                r[t, i] = r[t + 1, i] + weight * regressors[t, i]

        # Forwards again: each step of the smoothed state is its variance times r.
        states = r[:samples]
        for i in range(width):
            states[0, i] = prior * r[0, i]
        for t in range(1, samples):
            for i in range(width):
                states[t, i] = states[t - 1, i] + state_noise * r[t, i]
        return states, errors

    smooth.__qualname__ = f"smooth_{size}"  # numba finds cached machine code by name.
    signature = "Tuple((f8[:, ::1], f8[::1]))(f8[::1], i8, f8, f8)"
    return kernel(signature, fastmath={"contract", "reassoc"})(smooth)


@cache
def _spectrum_kernel(p: int, q: int) -> Callable[..., Array]:
    def sum_spectra(coefficients: Array, cosines: Array, sines: Array) -> Array:
        """Sum |B|² / |A|² over time. Goertzel's recurrence evaluates each polynomial."""
        total = np.zeros(len(cosines))
        for t in range(len(coefficients)):
            for f in range(len(cosines)):
                cosine, sine = cosines[f], sines[f]
                last = before = 0.0
                for k in range(p - 1, -1, -1):
                    last, before = coefficients[t, k] - before + 2 * cosine * last, last
                ar = (-1 - before + cosine * last) ** 2 + (sine * last) ** 2
                last = before = 0.0
                for k in range(p + q - 1, p - 1, -1):
                    last, before = coefficients[t, k] - before + 2 * cosine * last, last
                ma = (1 - before + cosine * last) ** 2 + (sine * last) ** 2
                total[f] += ma / ar
        return total

    sum_spectra.__qualname__ = f"sum_spectra_{p}_{q}"
    # With no NaN and no signed zero to respect, the compiler drops the products with 0.
    signature = "f8[::1](f8[:, ::1], f8[::1], f8[::1])"
    return kernel(signature, fastmath={"contract", "nnan", "nsz"})(sum_spectra)
