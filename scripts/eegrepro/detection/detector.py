"""The one detector that every feature set meets: scale, weigh, smooth, and compare."""

from typing import NamedTuple

import numpy as np

from eegrepro.detection.fast import logistic_regression, quantiles
from eegrepro.detection.seconds import trailing_mean
from eegrepro.detection.training import TrainingSet, WeightedRows
from eegrepro.recording import Array, Params

_LIMIT = 4  # Interquartile ranges. One wild value must not outvote all the others.


class Classifier(NamedTuple):
    """A logistic regression on features that are scaled by their median and interquartile range."""

    centre: Array
    spread: Array
    coefficients: Array
    intercept: float

    def log_odds(self, x: Array) -> Array:
        return np.asarray(_scaled(x, self.centre, self.spread) @ self.coefficients + self.intercept)


class Detector(NamedTuple):
    """An alarm is on while the mean log odds of the last `smoothing` seconds pass `threshold`."""

    classifier: Classifier
    smoothing: int
    threshold: float


def train(training: TrainingSet, columns: list[int], params: Params) -> Detector:
    """Fit the classifier, then choose smoothing and threshold on the inner folds' test seconds."""
    x, y = training.x[:, columns], training.y
    classifier = _fit(x, y, training.whole, params["penalty"])
    log_odds = np.empty(len(x)) if training.inner_folds else classifier.log_odds(x)
    for fold in training.inner_folds:
        log_odds[fold.test] = _fit(x, y, fold.train, params["penalty"]).log_odds(x[fold.test])

    is_sampled = training.weight > 0
    thresholds, correlations = {}, {}
    for seconds in sorted(params["smoothing"]):
        scores = trailing_mean(log_odds, training.since_gap, seconds)
        thresholds[seconds], correlations[seconds] = best_threshold(
            scores[is_sampled], y[is_sampled], training.weight[is_sampled]
        )
    smoothing = max(correlations, key=lambda seconds: correlations[seconds])
    return Detector(classifier, smoothing, thresholds[smoothing])


def best_threshold(scores: Array, y: Array, weights: Array) -> tuple[float, float]:
    """The threshold with the highest Matthews correlation, and that correlation.

    Unlike balanced accuracy, it grows strict where seizures are rare; unlike F1, it gains nothing
    from an alarm that is always on.
    """
    order = np.argsort(-scores)
    descending = scores[order]
    # The weight of the seconds above each place in that order, and of the seizures among them.
    flagged = np.cumsum(weights[order], dtype=float)
    hits = np.cumsum(np.where(y, weights, 0)[order], dtype=float)
    total, seizure = flagged[-1], hits[-1]
    steps = np.flatnonzero(descending[:-1] > descending[1:])  # No threshold parts equal scores.
    if not len(steps):
        return float(descending[0]), 0.0
    flagged, hits = flagged[steps], hits[steps]
    spread = np.sqrt(flagged * (total - flagged) * seizure * (total - seizure))
    correlation = np.round((hits * total - flagged * seizure) / spread, 12)
    best = steps[correlation.argmax()]
    return float(descending[best : best + 2].mean()), float(correlation.max())


def _fit(x: Array, y: Array, train: WeightedRows, penalty: float) -> Classifier:
    x, y = x[train.rows].astype(float), y[train.rows]
    least, low, centre, high, most = quantiles(x, [0, 0.25, 0.5, 0.75, 1])
    # A value that is nearly always the same is scaled by its range, and a constant one by 1.
    spread = np.select([high > low, most > least], [high - low, most - least], 1.0)
    scaled = _scaled(x, centre, spread)
    return Classifier(centre, spread, *logistic_regression(scaled, y, train.weights, penalty))


def _scaled(x: Array, centre: Array, spread: Array) -> Array:
    """A missing value counts as the median."""
    scaled = x - centre
    scaled /= spread
    scaled[np.isnan(scaled)] = 0
    return np.asarray(scaled.clip(-_LIMIT, _LIMIT, out=scaled))
