"""Sakkalis, Cassar et al., Computational Intelligence and Neuroscience 2008, article 462593.

The paper's method, in the paper's order. Each setting is marked "Paper" where the paper gives it,
and "Ours" where the paper is silent and we had to choose.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy  # It loads `stats` on first use, which the jobs that compute features never reach.
from numpy.typing import ArrayLike

from eegrepro import dsp
from eegrepro.dsp.signals import as_signal, require_rate, require_seconds
from eegrepro.errors import InputError
from eegrepro.recording import Array

if TYPE_CHECKING:
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

METHODS = ("ft", "wt", "arma")
BANDS = {
    "delta": (0, 4),
    "theta": (4, 8),
    "alpha": (8, 13),
    "beta": (13, 30),
    "gamma1": (30, 45),
    "gamma2": (45, 90),
}
TOP_HZ = 90
RATE_ABOVE = 30  # Hz
_SHORTEST_SECONDS = 1
_LEAST_POWER = 1e-30  # A calibration signal can leave a band empty, and 0 has no logarithm.


# ---- Section 2.4: the biomarkers


def biomarkers(
    x: ArrayLike,
    rate: float,
    method: str = "arma",
    *,
    order: Sequence[int] = (18, 5),
    state_noise: float = 1e-4,
    prior: float = 1.0,
) -> Array:
    """Section 2.4 of Sakkalis et al.: the log power of an epoch in six bands.

    Each signal is first set to zero mean and unit variance, so its gain and offset do not matter.
    The paper's epochs last 10.24 s at 400 Hz. ARMA power depends on the whole spectrum, so it can
    be compared only between signals of one rate and one bandwidth.

    Parameters
    ----------
    x : array, shape (..., samples)
        The epochs, each of a second or more.
    rate : float
        The sampling rate in Hz. It must be above 30.
    method : {"arma", "ft", "wt"}
        The spectrum of a time-varying ARMA model, the periodogram, or Morlet wavelet power.
    order : pair of int
        Paper. The numbers of AR and of MA coefficients.
    state_noise : float
        Ours. The variance of each coefficient's step from one sample to the next.
    prior : float
        Ours. The variance of each coefficient before the first sample.

    Returns
    -------
    array, shape (..., bands)
        log10 power in 0-4, 4-8, 8-13, 13-30, 30-45 and 45-90 Hz. A band that the Nyquist frequency
        divides is shortened, and the bands above it are left out.

    Examples
    --------
    >>> x = np.sin(2 * np.pi * 10 * np.arange(4000) / 400)
    >>> (10 ** biomarkers(x, 400, method="ft")).round(2)
    array([0., 0., 1., 0., 0., 0.])
    """
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    signals = as_signal(x, ["...", "samples"])
    require_rate(rate, RATE_ABOVE, "reach the beta band")
    require_seconds(signals, rate, _SHORTEST_SECONDS)
    signals = standardised(signals)
    if method == "ft":
        power = fourier_power(signals, rate)
    elif method == "wt":
        power = wavelet_power(signals, rate)
    else:
        power, _ = arma_power(signals, rate, order=order, state_noise=state_noise, prior=prior)
    return np.asarray(np.log10(power))


def standardised(signals: Array) -> Array:
    """Section 3: each signal at zero mean and unit variance."""
    x = np.asarray(signals, np.float64)
    if not np.ptp(x, axis=-1).all():
        raise InputError("flat: a channel of the epoch has no signal")
    return np.asarray((x - x.mean(axis=-1, keepdims=True)) / x.std(axis=-1, keepdims=True))


def bands_at(rate: float) -> list[str]:
    """The bands that the smallest wavelet scale, just under the Nyquist frequency, reaches."""
    return [band for band, (low, _) in BANDS.items() if low <= rate / 2 / _PERIOD_PER_SCALE]


def band_sums(spectrum: Array, hertz: Array, rate: float) -> Array:
    """Ours: an edge belongs to the band above it, and the top edge to the last band."""
    hertz = hertz.round(9)
    is_inside = [
        (low <= hertz) & (hertz <= high if high == TOP_HZ else hertz < high)
        for low, high in (BANDS[band] for band in bands_at(rate))
    ]
    return np.asarray(np.maximum(spectrum @ np.transpose(is_inside), _LEAST_POWER))


# ---- Section 2.4.1: the Fourier and wavelet transforms

_SCALE_STEP = 0.25  # δj, in octaves
_PERIOD_PER_SCALE = 1.03
_RECONSTRUCTION = 0.776  # Cδ


def fourier_power(x: Array, rate: float) -> Array:
    """Equations 1 to 3: the periodogram summed over each band, which is its share of variance."""
    samples = x.shape[-1]
    power = 2 * abs(np.fft.rfft(x) / samples) ** 2
    if samples % 2 == 0:
        power[..., -1] /= 2
    return band_sums(power, np.arange(power.shape[-1]) * rate / samples, rate)


def wavelet_scales(rate: float) -> Array:
    """In seconds, from two samples to the paper's longest scale, which is its 30th at 400 Hz."""
    last = 29 + round(math.log2(rate / 400) / _SCALE_STEP)
    return 2 / rate * 2 ** (_SCALE_STEP * np.arange(last + 1))


def wavelet_power(x: Array, rate: float) -> Array:
    """Equations 4 to 8: Morlet power averaged over time, and over the scales of each band."""
    scales = wavelet_scales(rate)
    weights = _SCALE_STEP / (rate * _RECONSTRUCTION * scales)
    power = dsp.morlet_power(x, rate, scales) * weights
    return band_sums(power, 1 / (_PERIOD_PER_SCALE * scales), rate)


# ---- Section 2.4.2: the ARMA model


def whole_hertz(rate: float) -> Array:
    """The frequencies of the ARMA spectrum: 1 to 90 Hz, or to the Nyquist frequency."""
    return np.arange(1.0, min(TOP_HZ, rate // 2) + 1)


def arma_power(
    x: Array,
    rate: float,
    *,
    order: Sequence[int] = (18, 5),
    state_noise: float = 1e-4,
    prior: float = 1.0,
) -> tuple[Array, Array]:
    """Equations 9 to 14: the Kalman-smoothed spectrum, averaged over time and summed by band.

    The paper takes the variance of the prediction error to be 1. Its estimate is returned as well.
    """
    (p, q), hertz = order, whole_hertz(rate)
    density, error_variance = dsp.arma_spectrum(x, p, q, state_noise, rate, hertz, prior=prior)
    return band_sums(density[..., 0, :], hertz, rate), error_variance


# ---- Section 2.5: the tests. A group is (..., people, features), and each feature has a p-value.


def t_test(first: Array, second: Array) -> Any:
    """Welch's test of the second group's mean less the first's, with `statistic` and `pvalue`."""
    return scipy.stats.ttest_ind(second, first, equal_var=False, axis=-2)


def dagostino_pearson(group: Array) -> Array:
    """The test of normality by skewness and kurtosis."""
    return np.asarray(scipy.stats.normaltest(group, axis=-2).pvalue)


def kolmogorov_smirnov(group: Array) -> Array:
    """The paper's other test of normality. Ours: against the group's own mean and SD.

    Fitting these to the same people makes the test reject far less often than its p-value says.
    """
    z = (group - group.mean(axis=-2, keepdims=True)) / group.std(axis=-2, ddof=1, keepdims=True)
    test = scipy.stats.ks_1samp(z, scipy.special.ndtr, method="approx", axis=-2)
    return np.asarray(test.pvalue)


def levene(first: Array, second: Array) -> Array:
    """The test of equal variances, about the groups' means."""
    return np.asarray(scipy.stats.levene(first, second, center="mean", axis=-2).pvalue)


# ---- Section 2.6: classification

_FEATURES_PER_FIT = 200  # A fit's time grows with the cube of their number.


def classifier() -> "LinearDiscriminantAnalysis":
    """Section 2.6 of Sakkalis et al.: linear discriminant analysis with equal priors.

    The paper gives it one biomarker at a time, the power of one channel in one band, and scores it
    by leaving one person out.

    Returns
    -------
    sklearn.discriminant_analysis.LinearDiscriminantAnalysis
        It takes (people, features), and tells two groups apart.

    Examples
    --------
    >>> from sklearn.model_selection import LeaveOneOut, cross_val_score
    >>> x = np.random.default_rng(0).normal(size=(20, 4096))
    >>> x[10:] += np.sin(2 * np.pi * 10 * np.arange(4096) / 400)
    >>> alpha, y = biomarkers(x, 400, method="ft")[:, [2]], np.repeat([0, 1], 10)
    >>> print(cross_val_score(classifier(), alpha, y, cv=LeaveOneOut()).mean())
    1.0
    """
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    return LinearDiscriminantAnalysis(priors=[0.5, 0.5])


def leave_one_out(x: Array, y: Array, people: Array) -> Array:
    """(recordings, features): whether each feature alone puts a held-out recording in class True.

    This is `cross_val_predict` of `classifier` on each column of `x` in turn, which would take
    minutes. With full shrinkage the features do not interact, and the discriminant is a sum with
    a term for each. A term's sign is that feature's own decision, so one fit serves them all.
    """
    lda = classifier().set_params(solver="lsqr", shrinkage=1.0)
    predicted = np.empty(x.shape, bool)
    for person in np.unique(people):
        train, test = people != person, people == person
        for start in range(0, x.shape[1], _FEATURES_PER_FIT):
            features = slice(start, start + _FEATURES_PER_FIT)
            lda.fit(x[train, features], y[train])
            terms = lda.coef_ * (x[test, features] - lda.means_.mean(axis=0))
            predicted[test, features] = terms > 0
    return predicted
