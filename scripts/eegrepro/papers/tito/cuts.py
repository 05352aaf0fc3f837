"""Section 2.3: detectors that raise an alarm where a series passes a learned cut."""

from typing import NamedTuple

import numpy as np

from eegrepro.papers.tito.parameters import ALPHA, INTEGRAL
from eegrepro.papers.tito.patients import Windows
from eegrepro.recording import Array


class Cut(NamedTuple):
    """An infinite threshold never raises an alarm, or always does."""

    parameter: str
    statistic: int
    is_above: bool
    threshold: float

    def alarms(self, windows: Windows) -> Array:
        # A midpoint of two single-precision neighbours needs double precision.
        values, threshold = (
            windows.series[self.parameter][self.statistic],
            np.float64(self.threshold),
        )
        return np.asarray(values > threshold if self.is_above else values < threshold)


class Detector(NamedTuple):
    """An alarm where all of the cuts raise one, or else where any does."""

    cuts: tuple[Cut, ...]
    needs_all: bool = False

    @property
    def is_constant(self) -> bool:
        return all(np.isinf(cut.threshold) for cut in self.cuts)

    def alarms(self, windows: Windows) -> Array:
        votes = sum((cut.alarms(windows) for cut in self.cuts), np.zeros(len(windows.truth), int))
        return np.asarray(votes >= (len(self.cuts) if self.needs_all else 1))


class Learner:
    """Learns from the windows that it is given, which are the reference files' and no others."""

    def __init__(self, reference: Windows, criterion: str) -> None:
        self._reference = reference
        truth = reference.truth
        # What an alarm in each window adds to the criterion, in whole numbers, for exact ties.
        hit, false_alarm = (1, 1) if criterion == "accuracy" else ((~truth).sum(), truth.sum())
        self._gains = np.where(truth, hit, -false_alarm)

    def single(self, parameter: str) -> Detector:
        """A parameter's classifier: the best cut and direction of the best of its statistics."""
        return Detector((self._cut(parameter, self._gains),))

    def combination(self) -> Detector:
        """The correlation integral and alpha power, joined by `and` or by `or`.

        One keeps its own cut, and the other's is learned on the windows that this leaves open.
        """
        candidates = []
        for first, second in ((INTEGRAL, ALPHA), (ALPHA, INTEGRAL)):
            kept = self._cut(first, self._gains)
            for needs_all in (True, False):
                is_open = kept.alarms(self._reference) == needs_all
                added = self._cut(second, self._gains * is_open)
                candidates.append(Detector((kept, added), needs_all))
        return self.best(candidates)

    def best(self, detectors: list[Detector]) -> Detector:
        """Of equals, the first."""
        return max(detectors, key=lambda d: self._gains[d.alarms(self._reference)].sum())

    def _cut(self, parameter: str, gains: Array) -> Cut:
        """Every place between two different values is tried, and both ends."""
        series = self._reference.series[parameter]
        order = series.argsort(axis=1)
        edges = np.full((len(series), series.shape[1] + 2), np.inf)
        edges[:, 0], edges[:, 1:-1] = -np.inf, np.take_along_axis(series, order, axis=1)
        below = np.zeros((len(series), series.shape[1] + 1))
        below[:, 1:] = gains[order].cumsum(axis=1)
        scores = np.stack([below[:, -1:] - below, below], axis=1)
        np.copyto(scores, -np.inf, where=(edges[:, :-1] == edges[:, 1:])[:, None])
        statistic, direction, place = map(int, np.unravel_index(scores.argmax(), scores.shape))
        threshold = float(edges[statistic, place : place + 2].mean())
        return Cut(parameter, statistic, direction == 0, threshold)
