"""Fukami et al., "Quantitative evaluation of EEG and epilepsy disease detection on
hyperventilation test".

The paper's method, in the paper's order. Each setting is marked "Paper" where the paper gives it,
and "Ours" where the paper is silent and we had to choose. NaN stands for a value that is missing.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import butter, get_window, sosfilt, sosfiltfilt
from scipy.stats import ttest_ind_from_stats
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.pipeline import Pipeline
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from eegrepro import dsp
from eegrepro.dsp.signals import as_signal, require_not_flat, require_rate, require_seconds
from eegrepro.errors import InputError
from eegrepro.recording import Array

Bands = Mapping[str, Sequence[int]]
BANDS: Bands = MappingProxyType(
    {"delta": (1, 3), "theta": (4, 7), "alpha": (8, 13), "beta": (14, 29), "gamma": (30, 40)}
)
# Z is bounded, so everyone may score the same. This keeps t finite where they do.
LEAST_SQUARES = 1e-12


# ---- Section 2: the Z-score


def amplitude_spectra(
    x: Array,
    rate: float,
    *,
    max_frequency: int = 40,
    taper: str | None = None,
    high_pass: float | None = None,
    time_constant: float | None = None,
) -> Array:
    """Equations 1 to 3: (..., frequencies, seconds), each whole second's amplitude from 1 Hz up.

    It is NaN for a second that is flat, and for frequencies that the rate cannot hold.
    """
    width, seconds = int(rate), int((x.shape[-1] + 0.5) / rate)
    samples = (np.arange(seconds) * rate).astype(int)[:, None] + np.arange(width)
    is_flat = np.ptp(np.take(x, samples, axis=-1), axis=-1) == 0
    windows = np.take(_filtered(x, rate, high_pass, time_constant), samples, axis=-1)
    windows -= windows.mean(axis=-1, keepdims=True)
    weights = get_window(taper or "boxcar", width)
    transform = ((windows * weights) @ _fourier_matrix(rate, max_frequency)).view(complex)
    amplitude = abs(transform) * (2 / weights.sum())
    amplitude[is_flat] = np.nan
    amplitude[..., np.arange(1, max_frequency + 1) >= rate / 2] = np.nan
    return np.asarray(amplitude.swapaxes(-1, -2))


def _filtered(x: Array, rate: float, high_pass: float | None, time_constant: float | None) -> Array:
    x = x.astype(np.float64)
    if time_constant:
        corner = 1 / (2 * np.pi * time_constant)
        require_rate(rate, 2 * corner, f"apply a `time_constant` of {time_constant:g} s")
        x = sosfilt(_butterworth(1, corner, rate), x - x[..., :1])
    if high_pass:
        require_rate(rate, 2 * high_pass, f"apply a `high_pass` of {high_pass:g} Hz")
        x = sosfiltfilt(_butterworth(4, high_pass, rate), x, padlen=int(rate))
    return x


@cache  # Designing the filter takes longer than applying it.
def _butterworth(order: int, corner: float, rate: float) -> Array:
    return np.asarray(butter(order, corner, "highpass", fs=rate, output="sos"))


@cache
def _fourier_matrix(rate: float, max_frequency: int) -> Array:
    """Equation 1, with real and imaginary parts in turn. An FFT would need a whole-number rate."""
    cycles = np.outer(np.arange(int(rate)) / rate, np.arange(1, max_frequency + 1))
    return np.asarray(np.exp(-2j * np.pi * cycles).view(float))


def z_by_frequency(reference: Array, section: Array) -> Array:
    """Equations 4 to 6 on two sets of amplitude spectra; NaN where either lacks a second."""
    is_missing = np.isnan(reference.sum(axis=-1) + section.sum(axis=-1))
    if is_missing.all():
        return np.full(is_missing.shape, np.nan)
    z = dsp.rank_z(np.nan_to_num(reference), np.nan_to_num(section))
    return np.where(is_missing, np.nan, z)


def band_means(values: Array, bands: Bands) -> Array:
    """(..., frequencies) to (..., bands): the mean of each band's 1 Hz values."""
    return np.stack([values[..., low - 1 : high].mean(axis=-1) for low, high in bands.values()], -1)


def z_scores(
    x: ArrayLike,
    rate: float,
    onset: float = 40,
    *,
    section: int = 30,
    reference_seconds: int = 30,
    test_seconds: int = 480,
    bands: Bands = BANDS,
    taper: str | None = None,
    high_pass: float | None = None,
    time_constant: float | None = None,
) -> Array:
    """Section 2 of Fukami et al.: how far each band's amplitude rises or falls during a test.

    At each frequency, Mann and Whitney's Z compares a section's one-second amplitudes with those
    just before the test. A band's Z is the mean over its frequencies.

    Parameters
    ----------
    x : array, shape (electrodes, samples)
        The recording, in microvolts.
    rate : float
        The sampling rate in Hz. It must be above twice the highest frequency in `bands`.
    onset : float
        The start of the test, in seconds from the first sample.
    section : int
        Paper. The length of a section in seconds.
    reference_seconds : int
        Paper. The length of the reference, which ends at `onset`.
    test_seconds : int
        Paper. The length of the test with its recovery. A shorter recording gives fewer sections.
    bands : mapping of str to (low, high)
        Paper. The bands in whole Hz, both ends included.
    taper : str or None
        Paper: none. A window of `scipy.signal.get_window` for each second, such as "hann".
    high_pass : float or None
        Paper: none. The corner in Hz of a fourth-order Butterworth filter, run both ways.
    time_constant : float or None
        Ours: none. Imitates an amplifier of this time constant in seconds. The paper's had 0.3.

    Returns
    -------
    array, shape (bands, electrodes, sections)
        Z, which is positive for a rise. It is NaN where an electrode is flat for a whole second.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(0, 20, size=(19, 100 * 200))
    >>> z_scores(x, 200, onset=40).shape
    (5, 19, 2)
    """
    signal = as_signal(x, ["electrodes", "samples"])
    if not bands or not all(1 <= low <= high for low, high in bands.values()):
        raise InputError(f"each of the `bands` must rise from 1 Hz or more, unlike {dict(bands)}")
    if min(reference_seconds, section) < 2 or test_seconds < section:
        raise InputError("the reference and a section must last 2 s, and the test a whole section")
    highest = max(high for _, high in bands.values())
    require_rate(rate, 2 * highest, f"hold {highest} Hz")
    if not onset >= reference_seconds:
        raise InputError(
            f"an `onset` of {onset:g} s leaves too short a reference: it needs "
            f"{reference_seconds} s before the test"
        )
    require_seconds(signal, rate, onset + section)
    require_not_flat(signal)

    def spectra(start: float, seconds: int) -> Array:
        first = min(round(start * rate), signal.shape[-1] - round(seconds * rate))
        return amplitude_spectra(
            signal[:, first : first + round(seconds * rate)],
            rate,
            max_frequency=highest,
            taper=taper,
            high_pass=high_pass,
            time_constant=time_constant,
        )

    reference = spectra(onset - reference_seconds, reference_seconds)
    count = int(min(test_seconds, (signal.shape[-1] + 0.5) / rate - onset) // section)
    z = [z_by_frequency(reference, spectra(onset + n * section, section)) for n in range(count)]
    return band_means(np.array(z), bands).T


# ---- Section 3: the search for a band, an electrode and a period


class Place(NamedTuple):
    """Indices of a band, an electrode, and the first and last sections of a period."""

    band: int
    electrode: int
    first: int
    last: int

    @property
    def period(self) -> slice:
        return slice(self.first, self.last + 1)


def known_mean(values: Array, axis: int = 0) -> Array:
    """The mean of what is not NaN; NaN, with no warning, where nothing is left."""
    count = np.count_nonzero(~np.isnan(values), axis=axis)
    return np.asarray(np.nansum(values, axis=axis) / np.where(count, count, np.nan))


def _mean_sd_and_count(values: Array) -> tuple[Array, Array, Array]:
    """Over the first axis. The SD is NaN where fewer than two values are known."""
    mean, count = known_mean(values), np.count_nonzero(~np.isnan(values), axis=0)
    count = np.where(count >= 2, count, np.nan)
    squares = np.maximum(np.nansum((values - mean) ** 2, axis=0), LEAST_SQUARES)
    return mean, np.sqrt(squares / (count - 1)), count


def _as_z(X: ArrayLike, fitted_shape: tuple[int, ...] | None = None) -> Array:
    axes = "(people, bands, electrodes, sections)"
    try:
        z = np.asarray(X, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"the Z-scores must be an array of numbers, {axes}") from None
    if z.ndim != 4 or not z.size:
        raise InputError(f"the Z-scores must have the shape {axes}, not {z.shape}")
    if fitted_shape and z.shape[1:] != fitted_shape:
        raise InputError(f"a person's Z-scores have the shape {z.shape[1:]}, not {fitted_shape}")
    if np.isinf(z).any():
        raise InputError("the Z-scores hold infinite values")
    return z


class Search(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Section 3 of Fukami et al.: the band, electrode and period in which two groups differ most.

    `fit` makes a t-test of every band, electrode and section. It takes the band that differs most,
    that band's electrode with the most significant sections, and that electrode's longest run of
    them. Ties go to the smallest p. `transform` turns (people, bands, electrodes, sections) into
    (people, sections of the chosen period). NaN stands for a section that a person lacks.

    Parameters
    ----------
    alpha : float
        Paper. A section is significant if its p is below this.
    welch : bool
        Ours. Whether to use Welch's t-test in place of Student's.
    band_by : {"t", "mean", "peak"}
        Ours. The best band has the largest t, or the largest mean or single difference in Z. The
        last two favour narrow bands, whose Z is noisier.
    coverage : float
        Ours. The share of the people who must have a section for it to be tested.

    Attributes
    ----------
    band_, electrode_ : int
        The indices of the chosen band and electrode.
    sections_ : array of int
        The indices of the chosen sections, which follow each other.
    difference_, t_, p_ : array, shape (bands, electrodes, sections)
        The group whose label sorts last, less the other, and the t-test. NaN where none was made.

    Examples
    --------
    >>> z, y = np.random.default_rng(0).normal(size=(40, 5, 19, 16)), np.arange(40) < 20
    >>> z[y, 1, 9, 2:11] += 3
    >>> search = Search().fit(z, y)
    >>> search.band_, search.electrode_, search.sections_.tolist()
    (1, 9, [2, 3, 4, 5, 6, 7, 8, 9, 10])
    """

    def __init__(
        self, *, alpha: float = 0.05, welch: bool = False, band_by: str = "t", coverage: float = 0.5
    ) -> None:
        self.alpha = alpha
        self.welch = welch
        self.band_by = band_by
        self.coverage = coverage

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Search the Z-scores `X` of people whose two groups are given by `y`."""
        z, labels = _as_z(X), np.asarray(y)
        if labels.shape != z.shape[:1] or len(np.unique(labels)) != 2:
            raise InputError(f"`y` must put each of the {len(z)} people in one of two groups")
        if self.band_by not in ("t", "mean", "peak"):
            raise InputError(f"`band_by` must be 't', 'mean' or 'peak', not {self.band_by!r}")
        z = np.where(np.mean(~np.isnan(z), axis=0) >= self.coverage, z, np.nan)
        controls, patients = (_mean_sd_and_count(z[labels == g]) for g in np.unique(labels))
        t, p = ttest_ind_from_stats(*patients, *controls, equal_var=not self.welch)
        if np.isnan(t).all():
            raise InputError(
                "no electrode has a section that is known, and not NaN, for two people of each "
                f"group and a share of {self.coverage:g} of everyone (`coverage`). Do the groups "
                "share a montage?"
            )
        self.t_, self.p_ = t, np.where(np.isnan(t), np.nan, p)
        self.difference_ = np.where(np.isnan(t), np.nan, patients[0] - controls[0])

        self.band_ = self._best_band()
        p_in_band = np.nan_to_num(self.p_[self.band_], nan=np.inf)
        self.electrode_ = self._best_electrode(p_in_band)
        self.sections_ = self._best_period(p_in_band[self.electrode_])
        return self

    def transform(self, X: ArrayLike) -> Array:
        """Each person's Z in the chosen band, electrode and sections."""
        check_is_fitted(self)
        return np.asarray(_as_z(X, self.t_.shape)[:, self.band_, self.electrode_, self.sections_])

    @property
    def place_(self) -> Place:
        """The chosen band, electrode, first section and last section."""
        return Place(self.band_, self.electrode_, int(self.sections_[0]), int(self.sections_[-1]))

    def _best_band(self) -> int:
        sizes = abs(self.t_ if self.band_by == "t" else self.difference_).reshape(len(self.t_), -1)
        scores = known_mean(sizes, axis=1) if self.band_by == "mean" else np.fmax.reduce(sizes, 1)
        return int(np.nanargmax(scores))

    def _best_electrode(self, p: Array) -> int:
        return min(range(len(p)), key=lambda row: (-(p[row] < self.alpha).sum(), p[row].min()))

    def _best_period(self, p: Array) -> Array:
        """With no significant section, it is the one of the smallest p."""
        stretches = groupby(range(len(p)), key=lambda section: p[section] < self.alpha)
        runs = [[*sections] for is_significant, sections in stretches if is_significant]
        return np.array(min(runs, key=lambda run: (-len(run), p[run].min()), default=[p.argmin()]))


# ---- Section 4: classification


class Scaler(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Scales each section as R's e1071 does by default, since the paper's SVM ran in R.

    It also divides by the root of the number of sections, so that an SVM's gamma of 1 is e1071's
    1/d for a period of any length. A missing value becomes the training mean, and a section that
    no training person has is dropped.
    """

    def __init__(self, standardise: bool = True) -> None:
        self.standardise = standardise

    def fit(self, X: Array, y: object = None) -> Self:
        self.mean_, sd, count = _mean_sd_and_count(X)
        varies = sd**2 * (count - 1) > 2 * LEAST_SQUARES
        self.scale_ = np.where(varies & self.standardise, sd, 1)
        return self

    def transform(self, X: Array) -> Array:
        is_known = ~np.isnan(self.mean_)
        if not is_known.any():  # The SVM then knows only the sizes of the groups.
            return np.zeros((len(X), 1))
        scaled = np.nan_to_num((X - self.mean_) / self.scale_)[:, is_known]
        return np.asarray(scaled / np.sqrt(is_known.sum()))


def classifier(
    *, cost: float = 1.0, gamma: float = 1.0, standardise: bool = True, **settings: Any
) -> Pipeline:
    """Sections 3 and 4 of Fukami et al.: the search, a scaler, and a Gaussian SVM.

    Cross-validating it repeats the search in each fold. The paper searches once, among everyone,
    and cross-validates only the last two steps, which is optimistic.

    Parameters
    ----------
    cost : float
        Ours. The SVM's C.
    gamma : float
        Ours. The kernel is exp(-gamma d), where d is the mean squared difference over the sections.
    standardise : bool
        Ours. Whether to scale each section by its SD in the training people.
    **settings
        Any keyword of `Search`.

    Returns
    -------
    sklearn.pipeline.Pipeline
        The steps "search", "scaler" and "svm". It takes (people, bands, electrodes, sections).
    """
    return Pipeline(
        [
            ("search", Search(**settings)),
            ("scaler", Scaler(standardise)),
            ("svm", SVC(C=cost, kernel="rbf", gamma=gamma)),
        ]
    )
