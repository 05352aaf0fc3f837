"""Yücel and Özgüler, "Detection of epileptic indicators on clinical subbands of EEG".

The paper's method, in the paper's order. Each setting is marked "Paper" where the paper gives it,
and "Ours" where the paper is silent and we had to choose.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pywt
from numpy.typing import ArrayLike
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted

from eegrepro import dsp
from eegrepro.dsp.signals import as_signal, require_not_flat, require_rate, require_seconds
from eegrepro.errors import InputError
from eegrepro.recording import Array

FEATURE_NAMES = ("a0", "b0", "eps0")
SHORTEST_SECONDS = 5
FEWEST_VECTORS = 50
THRESHOLDS = 100


# ---- Section 2: the data


def like_bonn(
    x: ArrayLike,
    rate: float,
    *,
    seconds: float = 23.6,
    paper_rate: float = 173.61,
    lowpass: float = 60.0,
) -> Array:
    """The first `seconds` of one channel, without its mean and at the paper's sampling rate.

    One wavelet level is the gamma subband only at that rate. A Bonn recording loses only its mean.
    """
    signal = as_signal(x, ["samples"]).astype(np.float64)
    require_rate(rate, 2 * lowpass, "hold the gamma subband")
    signal = signal[: round(seconds * rate)]
    require_seconds(signal, rate, SHORTEST_SECONDS)
    require_not_flat(signal)
    return dsp.resample(signal - signal.mean(), rate, paper_rate)


# ---- Section 3.1: the gamma subband


def gamma_subband(
    signal: Array,
    rate: float,
    *,
    lowpass: float = 60.0,
    filter_order: int = 10,
    zero_phase: bool = False,
    wavelet: str = "db3",
) -> Array:
    """d1: the detail coefficients of one wavelet level of the low-passed signal."""
    sections, steady_state = _butterworth(filter_order, lowpass, rate)
    if zero_phase:
        filtered = sosfiltfilt(sections, signal)
    else:
        filtered, _ = sosfilt(sections, signal, zi=steady_state * signal[0])
    _, detail = pywt.dwt(filtered, wavelet)
    return np.asarray(detail)


@cache  # Designing the filter takes longer than applying it.
def _butterworth(order: int, cutoff: float, rate: float) -> tuple[Array, Array]:
    sections = butter(order, cutoff, fs=rate, output="sos")
    return sections, sosfilt_zi(sections)


# ---- Section 3.2.1: the lag


def optimum_lag(subband: Array, *, bins: int = 16, max_lag: int = 50) -> int:
    """m0: the lag of the first local minimum of the mutual information I(m)."""
    information = dsp.lagged_information(subband, bins, min(max_lag + 1, len(subband) - 1))
    for lag, (now, following) in enumerate(pairwise(information)):
        if lag > 0 and following > now:
            return lag
    raise InputError(
        f"the mutual information of its subband has no minimum up to lag {max_lag}, "
        f"with {bins} bins; see `max_lag`"
    )


# ---- Section 3.2.2: the embedding dimension


def cao_ratios(subband: Array, lag: int, *, max_dimension: int = 12) -> tuple[Array, Array]:
    """Cao's E1(d) and E2(d), for d from 1 to `max_dimension`.

    The paper prints a(i, d) upside down and drops a lag from E*. We follow Cao (1997).
    """
    _require_vectors(subband, max_dimension + 2, lag)
    return dsp.cao(subband, lag, max_dimension)


def minimum_dimension(ratios: Array, *, settle: float = 0.9) -> Array:
    """d0: the first d whose ratio passes `settle`, or one more than the last d if none does."""
    has_settled = ratios > settle
    first = np.where(has_settled.any(axis=-1), has_settled.argmax(axis=-1), ratios.shape[-1])
    return np.asarray(first + 1)


def most_voted(dimensions: ArrayLike) -> int:
    """The dimension that most recordings have. A tie goes to the smaller one."""
    return int(np.bincount(np.asarray(dimensions)).argmax())


# ---- Section 3.3: the recurrence curve and its line


def recurrence_curve(subband: Array, dimension: int, lag: int, *, every: int = 1) -> Array:
    """(2, thresholds): distances from 0 to past the steep part, and the recurrence rate at each.

    The paper divides the count of close pairs by the subband's length squared, and we by the
    number of vectors squared. With `every` above 1, only one pair in that many is counted.
    """
    _require_vectors(subband, dimension, lag)
    vectors = dsp.delay_vectors(subband, dimension, lag)  # Equation 1
    # Amplitudes differ a hundredfold between recordings, so each sets its own range from a sample
    # of its distances: every vector against the ones a half and a third of the series away.
    partners = np.array([np.roll(vectors, len(vectors) // part, axis=0) for part in (2, 3)])
    far = np.quantile(np.linalg.norm(vectors - partners, axis=-1), 0.95)
    thresholds = np.linspace(0, 1.25 * far, THRESHOLDS)
    return np.array([thresholds, dsp.recurrence_rate(subband, thresholds, dimension, lag, every)])


def fit_line(
    curve: Array, *, linear_region: Sequence[float] = (0.25, 0.75)
) -> tuple[float, float, float]:
    """Section 3.3.2: the slope a0, intercept b0 and centre eps0 of the curve's linear region."""
    thresholds, rates = curve
    if not rates[0] < linear_region[0] < linear_region[1] < rates[-1]:
        raise InputError(
            f"its recurrence rate runs from {rates[0]:.2f} to {rates[-1]:.2f}, which does not "
            f"span the `linear_region` {[*linear_region]}"
        )
    # The ends are interpolated, so that the fit does not jump with the grid of thresholds.
    start, end = np.interp(linear_region, rates, thresholds)
    region = np.linspace(start, end, 51)
    slope, intercept = np.polyfit(region, np.interp(region, thresholds, rates), 1)
    return float(slope), float(intercept), float(start + end) / 2


def _require_vectors(subband: Array, dimension: int, lag: int) -> None:
    if len(subband) - (dimension - 1) * lag < FEWEST_VECTORS:
        raise InputError(f"too short for {dimension} dimensions at its lag of {lag}")


class RecurrenceFeatures(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Section 3 of Yücel and Özgüler: from single-channel recordings to a0, b0 and eps0.

    `fit` lets the recordings vote on the embedding dimension. `transform` turns (recordings,
    samples) in microvolts into (recordings, 3): the slope a0 in 1/µV, the intercept b0, and the
    centre eps0 in µV of the line through each recording's recurrence curve.

    Parameters
    ----------
    rate : float
        The recordings' sampling rate in Hz. It must be above twice `lowpass`.
    seconds : float
        Paper. How much of each recording's start is used. A recording must last 5 s.
    paper_rate : float
        Paper. The rate in Hz to which a recording is resampled.
    lowpass : float
        Paper. The cut-off of the Butterworth low-pass, in Hz.
    filter_order : int
        Paper. The order of that filter.
    zero_phase : bool
        Ours. Whether to filter forwards and backwards.
    wavelet : str
        Paper. The wavelet whose first detail level is the gamma subband.
    bins : int
        Ours. The bins of the histogram for mutual information.
    max_lag : int
        Ours. The longest lag, in subband samples, that is searched for its first minimum.
    max_dimension : int
        Ours. The largest dimension for which Cao's ratios are computed.
    settle : float
        Ours. A recording votes for the first dimension whose E1 passes this.
    dimension : int or None
        The embedding dimension, to skip the vote. The paper's vote gave 7.
    linear_region : pair of float
        Ours. The recurrence rates between which the line is fitted.

    Attributes
    ----------
    dimension_ : int
        The embedding dimension that `transform` uses.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(0, 20, size=(4, 4097))
    >>> RecurrenceFeatures(rate=173.61).fit_transform(x).shape
    (4, 3)
    """

    def __init__(
        self,
        rate: float = 173.61,
        *,
        seconds: float = 23.6,
        paper_rate: float = 173.61,
        lowpass: float = 60.0,
        filter_order: int = 10,
        zero_phase: bool = False,
        wavelet: str = "db3",
        bins: int = 16,
        max_lag: int = 50,
        max_dimension: int = 12,
        settle: float = 0.9,
        dimension: int | None = None,
        linear_region: Sequence[float] = (0.25, 0.75),
    ) -> None:
        self.rate = rate
        self.seconds = seconds
        self.paper_rate = paper_rate
        self.lowpass = lowpass
        self.filter_order = filter_order
        self.zero_phase = zero_phase
        self.wavelet = wavelet
        self.bins = bins
        self.max_lag = max_lag
        self.max_dimension = max_dimension
        self.settle = settle
        self.dimension = dimension
        self.linear_region = linear_region

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Vote on the embedding dimension. The labels `y` are not used."""
        if self.dimension is None:
            votes = []
            for subband, lag in self._subbands_and_lags(X):
                e1, _ = cao_ratios(subband, lag, max_dimension=self.max_dimension)
                votes.append(minimum_dimension(e1, settle=self.settle))
            self.dimension_ = most_voted(votes)
        else:
            self.dimension_ = self.dimension
        return self

    def transform(self, X: ArrayLike) -> Array:
        """The a0, b0 and eps0 of each recording."""
        check_is_fitted(self)
        lines = []
        for subband, lag in self._subbands_and_lags(X):
            curve = recurrence_curve(subband, self.dimension_, lag)
            lines.append(fit_line(curve, linear_region=self.linear_region))
        return np.array(lines)

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """The names of the three columns."""
        return np.array(FEATURE_NAMES, object)

    def _subbands_and_lags(self, X: ArrayLike) -> Iterator[tuple[Array, int]]:
        for row, x in enumerate(as_signal(X, ["recordings", "samples"])):
            try:
                signal = like_bonn(
                    x,
                    self.rate,
                    seconds=self.seconds,
                    paper_rate=self.paper_rate,
                    lowpass=self.lowpass,
                )
                subband = gamma_subband(
                    signal,
                    self.paper_rate,
                    lowpass=self.lowpass,
                    filter_order=self.filter_order,
                    zero_phase=self.zero_phase,
                    wavelet=self.wavelet,
                )
                yield subband, optimum_lag(subband, bins=self.bins, max_lag=self.max_lag)
            except InputError as error:
                raise InputError(f"row {row}: {error}") from None


# ---- Section 4: classification


def classifier(
    rate: float = 173.61, *, k: int = 3, standardise: bool = True, **settings: Any
) -> Pipeline:
    """The whole method of Yücel and Özgüler: recurrence features, a scaler, and nearest neighbours.

    Parameters
    ----------
    rate : float
        The recordings' sampling rate in Hz.
    k : int
        Ours. The number of neighbours. The nearest of them breaks a tied vote.
    standardise : bool
        Ours. Whether to scale each feature by its SD in the training recordings.
    **settings
        Any other keyword of `RecurrenceFeatures`.

    Returns
    -------
    sklearn.pipeline.Pipeline
        The steps "features", "scaler" and "knn". It takes (recordings, samples) in microvolts.
    """
    return Pipeline(
        [
            ("features", RecurrenceFeatures(rate, **settings)),
            ("scaler", StandardScaler(with_std=standardise)),
            ("knn", KNeighborsClassifier(k, weights=nearest_breaks_ties)),
        ]
    )


def nearest_breaks_ties(distances: Array) -> Array:
    """One vote for each neighbour, and a little more for the nearer ones.

    The extras add up to less than one vote. Without them, a tie would go to the class whose name
    comes first in the alphabet.
    """
    extras = 0.25 / 2 ** np.arange(distances.shape[1], dtype=float)
    return np.tile(1 + extras, (len(distances), 1))
