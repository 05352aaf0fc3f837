"""Tito et al., "An analysis of subdural EEG parameters for epileptic seizure evaluation".

The paper's method, in the paper's order. Each setting is marked "Paper" where the paper gives it,
and "Ours" where the paper is silent and we had to choose. `evaluation.papers_split` puts these
steps together for one patient.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import fft
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import type_of_target
from sklearn.utils.validation import check_is_fitted, validate_data

from eegrepro import dsp
from eegrepro.dsp.signals import as_signal, require_rate, require_seconds
from eegrepro.errors import InputError
from eegrepro.recording import Array

BANDS = {
    "delta power": (0, 4),
    "theta power": (4, 8),
    "alpha power": (8, 13),
    "beta I power": (13, 20),
    "beta II power": (20, 36),
    "gamma power": (36, 44),
}
STATISTICS = ("mean", "sd", "min", "max")


# ---- Section 2.1: the filter


def band_pass(
    x: Array, rate: float, *, passband: Sequence[float] = (0.1, 70.0), filter_order: int = 4
) -> "dsp.BandPass":
    """The filter for the (electrodes, samples) `x`, and for any signal that follows on from it."""
    check_passband(passband, rate)
    low, high = passband
    return dsp.BandPass(low, high, filter_order, rate, level=x[:, : round(rate)].mean(axis=1))


def check_passband(passband: Sequence[float], rate: float) -> None:
    low, high = passband
    if low >= min(high, rate / 2):
        raise InputError(f"the `passband` {low:g} to {high:g} Hz passes nothing at {rate:g} Hz")


# ---- Section 2.2.1: the time around each seizure


def around_seizures(
    times: Array,
    seizures: Sequence[tuple[float, float]],
    *,
    look_back: float = 3600.0,
    after_onset: float = 120.0,
) -> tuple[Array, Array]:
    """Which of these times are used, and which lie between a seizure's onset and its end.

    Paper: up to 60 minutes before an onset and 2 after. Ours: not back into an earlier seizure.
    """
    is_used, is_seizure = np.zeros(len(times), bool), np.zeros(len(times), bool)
    previous_end = -np.inf
    for onset, end in seizures:
        is_used |= (max(onset - look_back, previous_end) <= times) & (times < onset + after_onset)
        is_seizure |= (onset <= times) & (times < end)
        previous_end = end
    return is_used, is_seizure


# ---- Section 2.2.2: twelve parameters of each electrode and second


def one_second_windows(x: Array, rate: float, filter_: "dsp.BandPass") -> tuple[Array, Array]:
    """The filtered (electrodes, windows, samples) less their means, and which were not flat."""
    size = round(rate)
    whole_seconds = x[:, : x.shape[1] // size * size]
    windows = filter_(whole_seconds).reshape(len(x), -1, size)
    windows -= windows.mean(axis=-1, keepdims=True)
    return windows, np.ptp(whole_seconds.reshape(windows.shape), axis=-1) > 0


def window_parameters(
    windows: Array,
    rate: float,
    *,
    max_lag: float = 0.25,
    normalise: bool = True,
    radius: float = 50.0,
    dimension: int = 3,
    lag: float = 0.02,
    taper: str = "hann",
) -> dict[str, Array]:
    """F1 to F12 of each window, less any band that passes the Nyquist frequency."""
    activity, mobility, complexity = np.moveaxis(dsp.hjorth(windows), -1, 0)
    covariances = autocovariance(windows, rate, max_lag)
    return {
        "activity": activity,
        "mobility": mobility * rate,  # Equation 1, in radians a second so that rates can be mixed
        "complexity": complexity,  # Equation 2
        **autocorrelation_parameters(covariances, rate, max_lag, normalise),
        "correlation integral": dsp.correlation_integral(  # Equations 3 and 4
            windows, radius, dimension, lag_in_samples(lag, dimension, rate)
        ),
        **band_powers(windows, rate, taper),
    }


def autocovariance(windows: Array, rate: float, max_lag: float) -> Array:
    """The biased estimate for windows of zero mean, at each lag from 0 to `max_lag` seconds."""
    size, last = windows.shape[-1], _last_lag(max_lag, rate)
    padded = fft.next_fast_len(size + last, real=True)
    spectrum = fft.rfft(windows.astype(np.float32), padded)
    products = fft.irfft(spectrum.real**2 + spectrum.imag**2, padded)
    return np.asarray(products[..., : last + 1] / size)


def autocorrelation_parameters(
    covariances: Array, rate: float, max_lag: float, normalise: bool
) -> dict[str, Array]:
    """F4 and F5: the mean and SD of the autocorrelation, from one sample to `max_lag` seconds."""
    lagged = covariances[..., 1 : _last_lag(max_lag, rate) + 1]
    if normalise:
        lagged = lagged / np.maximum(covariances[..., :1], np.finfo(np.float32).tiny)
    return {"autocorrelation mean": lagged.mean(axis=-1), "autocorrelation SD": lagged.std(axis=-1)}


def _last_lag(max_lag: float, rate: float) -> int:
    return min(max(2, round(max_lag * rate)), round(rate) - 1)


def lag_in_samples(lag: float, dimension: int, rate: float) -> int:
    """The delay of equation 4. A second must hold two delay vectors."""
    samples = max(1, round(lag * rate))
    if (dimension - 1) * samples + 2 > round(rate):
        raise InputError(
            f"a `dimension` of {dimension} at a `lag` of {samples} samples does not fit in a second"
        )
    return samples


def bands_held(rate: float) -> dict[str, tuple[int, int]]:
    """The bands that lie wholly below the Nyquist frequency."""
    return {name: edges for name, edges in BANDS.items() if edges[1] <= rate / 2}


def band_powers(windows: Array, rate: float, taper: str) -> dict[str, Array]:
    """F7 to F12: the periodogram summed over each band. An edge goes to the band above it."""
    bands = bands_held(rate)
    highest = max(high for _, high in bands.values())
    power = dsp.low_periodogram(windows.astype(np.float32), taper, highest)  # Bin k is k Hz.
    return {name: power[..., max(low, 1) : high].sum(-1) for name, (low, high) in bands.items()}


# ---- Section 2.3: four statistics of each parameter, and a threshold on one of them


def across_electrodes(values: Array, is_live: Array) -> Array:
    """From (..., electrodes, windows) to (..., 4, windows): the mean, SD, minimum and maximum.

    Ours: only the electrodes that are live in a window count, and a window with none is dropped.
    """
    is_kept = is_live.any(axis=0)
    values = values.compress(is_kept, axis=-1)
    # NumPy is several times faster without a mask.
    where: Array | bool = True if is_live.all() else is_live[:, is_kept]
    statistics = [
        values.mean(axis=-2, where=where),
        values.std(axis=-2, where=where),
        values.min(axis=-2, where=where, initial=np.inf),
        values.max(axis=-2, where=where, initial=-np.inf),
    ]
    return np.stack(statistics, axis=-2)


def statistic_columns(parameters: Mapping[str, Array], is_live: Array) -> dict[str, Array]:
    """The paper's 48 series, under names such as `alpha_power_max`."""
    return as_columns(parameters, across_electrodes(np.array([*parameters.values()]), is_live))


def as_columns(names: Iterable[str], statistics: Array) -> dict[str, Array]:
    """From (parameters, 4, windows) to a named series for each parameter and statistic."""
    return {
        f"{name.lower().replace(' ', '_')}_{statistic}": series
        for name, of_parameter in zip(names, statistics, strict=True)
        for statistic, series in zip(STATISTICS, of_parameter, strict=True)
    }


def parameter_table(
    x: ArrayLike,
    rate: float,
    *,
    passband: Sequence[float] = (0.1, 70.0),
    filter_order: int = 4,
    max_lag: float = 0.25,
    normalise: bool = True,
    radius: float = 50.0,
    dimension: int = 3,
    lag: float = 0.02,
    taper: str = "hann",
) -> pd.DataFrame:
    """Compute Tito et al.'s twelve parameters of each second, each summed up in four ways.

    These are Sections 2.1 to 2.3 of the paper. For a long recording, or one below 88 Hz, use
    `eegrepro.feature_table(recording, "tito")`, which reads in pieces and leaves such bands out.

    Parameters
    ----------
    x : array, shape (electrodes, samples)
        The signal, in microvolts.
    rate : float
        The sampling rate in Hz. It must be above 88, to hold the gamma band.
    passband : pair of float
        Paper. The edges of the band-pass, in Hz.
    filter_order : int
        Ours. The order of the causal Butterworth filter at each edge.
    max_lag : float
        Ours. The seconds of the autocorrelation whose mean and SD are taken.
    normalise : bool
        Ours. Whether to divide the autocorrelation by the window's variance.
    radius : float
        Ours. The radius of the correlation integral, in microvolts.
    dimension : int
        Ours. The number of coordinates of its delay vectors.
    lag : float
        Ours. The seconds between two coordinates, rounded to one sample or more.
    taper : str
        Ours. The periodogram's taper, by its name in `scipy.signal.get_window`.

    Returns
    -------
    pandas.DataFrame
        A row for each second, indexed by its `onset` in seconds. The 48 columns are each
        parameter's `_mean`, `_sd`, `_min` and `_max` across the electrodes. An electrode is left
        out of a second in which it is flat, and a second in which all are flat has no row.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(0, 20, size=(8, 10 * 256))
    >>> table = parameter_table(x, rate=256)
    >>> table.shape, table.filter(like="correlation_integral").shape
    ((10, 48), (10, 4))
    """
    signal = as_signal(x, ["electrodes", "samples"])
    require_rate(rate, 2 * BANDS["gamma power"][1], "hold the gamma band")
    require_seconds(signal, rate, 1)
    filter_ = band_pass(signal, rate, passband=passband, filter_order=filter_order)
    windows, is_live = one_second_windows(signal, rate, filter_)
    if not is_live.any():
        raise InputError("the signal is flat: no electrode varies within any second")
    parameters = window_parameters(
        windows,
        rate,
        max_lag=max_lag,
        normalise=normalise,
        radius=radius,
        dimension=dimension,
        lag=lag,
        taper=taper,
    )
    onsets = np.flatnonzero(is_live.any(axis=0)) * round(rate) / rate
    return pd.DataFrame(statistic_columns(parameters, is_live), pd.Index(onsets, name="onset"))


def reference_half(files: Array) -> Array:
    """Paper: half of a patient's files are for reference. Ours: the earlier and larger half."""
    return files[: (len(files) + 1) // 2]


def class_weights(sizes: Array, criterion: str) -> Array:
    """What one window of each class counts for, from the (..., 2) sizes of the two classes.

    For balanced accuracy each class is weighted by the size of the other. These are whole
    numbers, so that equally good thresholds tie exactly.
    """
    if criterion not in ("accuracy", "balanced"):
        raise ValueError(f"criterion must be 'accuracy' or 'balanced', not {criterion!r}")
    return sizes[..., ::-1] if criterion == "balanced" else np.ones_like(sizes)


class ThresholdClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Section 2.3 of Tito et al.: an alarm wherever one column passes one threshold.

    `fit` tries every column, both directions and every threshold halfway between two values, and
    keeps the most accurate. Of equals it keeps the first column, then "above", then the lowest
    threshold. Given one parameter's four columns of `parameter_table`, it is the paper's classifier
    for that parameter. `y` has two classes, and the later one in sorted order is the seizure.

    Parameters
    ----------
    criterion : "accuracy" or "balanced"
        Paper. What the threshold maximises: equation 8, or the mean of the two classes' rates.

    Attributes
    ----------
    column_ : int
        The position of the column that is used.
    direction_ : "above" or "below"
        The side of the threshold on which it raises an alarm.
    threshold_ : float
        In the column's unit. It is infinite where one constant answer does best.
    train_score_ : float
        The criterion's value on the windows given to `fit`.
    classes_ : array, shape (2,)
        The two classes.

    Examples
    --------
    >>> x, y = [[5, 0.9], [3, 0.8], [4, 0.2], [6, 0.1]], [0, 0, 1, 1]
    >>> fitted = ThresholdClassifier().fit(x, y)
    >>> fitted.column_, fitted.direction_, fitted.threshold_
    (1, 'below', 0.5)
    """

    def __init__(self, criterion: str = "accuracy") -> None:
        self.criterion = criterion

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Choose the column, direction and threshold. A window of weight 0 is left out."""
        x, labels = validate_data(self, X, y, dtype=np.float64)
        if (target := type_of_target(labels, raise_unknown=True)) != "binary":
            raise ValueError(f"Only binary classification is supported, and y is {target}.")
        self.classes_, seizure = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("y has one class, where a threshold needs seizure and other windows")
        weight = np.ones(len(x)) if sample_weight is None else np.asarray(sample_weight, float)
        if weight.shape != labels.shape or weight.min() < 0 or not weight.any():
            raise ValueError("sample_weight needs a weight of 0 or more for each row, not all zero")
        weight = weight * class_weights(np.bincount(seizure, weight), self.criterion)[seizure]
        x, seizure, weight = x[weight > 0], seizure[weight > 0], weight[weight > 0]

        self.train_score_ = -np.inf
        for column, values in enumerate(x.T):
            thresholds, scores_by_direction = _threshold_scores(values, seizure, weight)
            for direction, scores in scores_by_direction.items():
                if scores.max() > self.train_score_:
                    self.column_, self.direction_ = column, direction
                    self.threshold_ = float(thresholds[scores.argmax()])
                    self.train_score_ = float(scores.max())
        return self

    def predict(self, X: ArrayLike) -> Array:
        """The class of each row."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=np.float64, reset=False)
        return np.asarray(self.classes_[self.alarms(x).astype(int)])

    def alarms(self, x: Array) -> Array:
        """Whether each row passes the threshold: `predict` without its checks, which are slow.

        Parameters
        ----------
        x : array, shape (windows, columns)
            The columns that `fit` was given.
        """
        values = x[:, self.column_].astype(np.float64)
        return values > self.threshold_ if self.direction_ == "above" else values < self.threshold_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags


def _threshold_scores(
    values: Array, seizure: Array, weight: Array
) -> tuple[Array, dict[str, Array]]:
    """Every threshold in rising order, and the weighted accuracy of an alarm above or below it."""
    levels, level = np.unique(values, return_inverse=True)
    thresholds = (np.append(-np.inf, levels) + np.append(levels, np.inf)) / 2
    seizure_below = np.append(0, np.bincount(level, weight * seizure).cumsum())
    other_below = np.append(0, np.bincount(level, weight * (1 - seizure)).cumsum())
    seizure_above, other_above = seizure_below[-1] - seizure_below, other_below[-1] - other_below
    return thresholds, {
        "above": (seizure_above + other_below) / weight.sum(),
        "below": (seizure_below + other_above) / weight.sum(),
    }


# ---- Section 2.4.1: evaluation


def accuracy(counts: Array, measure: str = "accuracy") -> Array:
    """Equation 8, of confusion matrices laid out as (..., 4): TN, FP, FN and TP.

    The paper also says that it has its accuracy from the TP and FP rates of equations 5 and 6.
    That reading is the measure "balanced".
    """
    tn, fp, fn, tp = np.moveaxis(counts, -1, 0)
    if measure == "balanced":
        return np.asarray((tp / (tp + fn) + tn / (tn + fp)) / 2)
    return np.asarray((tp + tn) / (tp + tn + fp + fn))
