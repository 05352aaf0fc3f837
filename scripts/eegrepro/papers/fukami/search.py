"""Section 3's search for the band, electrode and period in which two groups differ most.

Cross-validation and permutation repeat it tens of thousands of times, so many pairs of groups are
searched at once: the sums that a t-test needs are then one matrix product.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtr

from eegrepro.recording import Array, Params

# Z is bounded, so everyone may score the same. This keeps t finite where they do.
_LEAST_VARIANCE = 1e-12


class Contrast(NamedTuple):
    """Patients less controls, as (searches, bands, electrodes, sections); NaN if not tested."""

    difference: Array
    t: Array
    df: Array


class Choice(NamedTuple):
    """Indices, one a search. The period runs from section `first` to `last`, both included."""

    band: Array
    electrode: Array
    first: Array
    last: Array

    def take(self, searches: Array) -> "Choice":
        return Choice(*(indices[searches] for indices in self))


class Search:
    """`z` is (people, bands, electrodes, sections), with NaN for what a person lacks."""

    def __init__(self, z: Array, params: Params) -> None:
        self.z, self.params = np.ascontiguousarray(z, float), params
        # Judged without the labels, so that the rule is the same for every permutation of them.
        known = ~np.isnan(z) & (np.mean(~np.isnan(z), axis=0) >= params["coverage"])
        values = np.where(known, z, 0.0)
        self._powers = np.stack([known, values, values**2]).reshape(3, len(z), -1)

    def contrast(self, patients: Array, controls: Array) -> Contrast:
        """t-tests. Each row of the two (searches, people) masks or counts makes one search."""
        n, total, squares = np.concatenate([patients, controls]).astype(float) @ self._powers
        n[n < 2] = np.nan
        mean = total / n
        spread = np.maximum(squares - total * mean, _LEAST_VARIANCE)
        (n1, n0), (mean1, mean0), (spread1, spread0) = (
            each.reshape(2, -1, *self.z.shape[1:]) for each in (n, mean, spread)
        )
        if self.params["welch"]:
            error1, error0 = spread1 / (n1 * (n1 - 1)), spread0 / (n0 * (n0 - 1))
            error = error1 + error0
            df = error**2 / (error1**2 / (n1 - 1) + error0**2 / (n0 - 1))
        else:
            df = n1 + n0 - 2
            error = (spread1 + spread0) * (n1 + n0) / (df * n1 * n0)
        difference = mean1 - mean0
        return Contrast(difference, difference / np.sqrt(error), df)

    def choose(self, contrast: Contrast) -> Choice:
        """The band that differs most, its electrode most often significant, and that one's run."""
        searches = np.arange(len(contrast.t))
        size = np.fmax(abs(contrast.difference), 0).reshape(*contrast.t.shape[:2], -1)
        if self.params["band_by"] == "peak":
            band = size.max(axis=-1).argmax(axis=-1)
        else:
            tested = np.count_nonzero(~np.isnan(contrast.t), axis=(2, 3))
            band = (size.sum(axis=-1) / np.maximum(tested, 1)).argmax(axis=-1)
        p = self._deciding_p(contrast.t[searches, band], contrast.df[searches, band])
        electrode = _most((p < self.params["alpha"]).sum(axis=-1), p.min(axis=-1))
        return Choice(band, electrode, *_longest_run(p[searches, electrode], self.params["alpha"]))

    def _deciding_p(self, t: Array, df: Array) -> Array:
        """p where it can affect the choice, as it is slow. It is 1 elsewhere, and 2 if untested."""
        alpha, p = self.params["alpha"], 1.0 + np.isnan(t)
        cells = abs(t) >= -ndtri(alpha / 2)  # No t-test is more lenient than the normal law.
        p[cells] = p_value(t[cells], df[cells])
        cells = (p >= alpha).all(axis=(1, 2), keepdims=True) & ~np.isnan(t)
        p[cells] = p_value(t[cells], df[cells])
        return p


def p_value(t: Array, df: Array) -> Array:
    return np.asarray(2 * stdtr(df, -abs(t)))


def _most(counts: Array, p: Array) -> Array:
    """In each row, the place of the highest count. A tie goes to the smallest p."""
    return np.asarray(np.where(counts == counts.max(-1, keepdims=True), p, np.inf).argmin(-1))


def _longest_run(p: Array, alpha: float) -> tuple[Array, Array]:
    """Each row's longest run of significant sections; with none, its one section of least p."""
    length, least = (p < alpha).astype(int), p.copy()
    for now in range(1, p.shape[1]):
        goes_on = (length[:, now] > 0) & (length[:, now - 1] > 0)
        length[goes_on, now] += length[goes_on, now - 1]
        least[goes_on, now] = np.minimum(least[goes_on, now], least[goes_on, now - 1])
    last = _most(length, least)
    return last + 1 - np.maximum(length.max(axis=1), 1), last
