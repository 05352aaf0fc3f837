import numpy as np
from scipy.spatial.distance import cdist, pdist


def vectors(x, dimension, lag):
    count = len(x) - (dimension - 1) * lag
    return np.array([x[k * lag : k * lag + count] for k in range(dimension)], float).T


def recurrence_rate(x, thresholds, dimension, lag):
    points = vectors(x, dimension, lag)
    return 2 * np.searchsorted(np.sort(pdist(points)), thresholds, "right") / len(points) ** 2


def cao(x, lag, max_dimension):
    growth, steps = [], []
    for d in range(1, max_dimension + 2):
        longer = vectors(x, d + 1, lag)
        distances = cdist(longer[:, :d], longer[:, :d])
        distances[distances == 0] = np.inf
        apart = longer - longer[distances.argmin(axis=1)]
        growth.append(np.mean(np.linalg.norm(apart, axis=1) / distances.min(axis=1)))
        steps.append(np.mean(abs(apart[:, d])))
    return np.divide(growth[1:], growth[:-1]), np.divide(steps[1:], steps[:-1])
