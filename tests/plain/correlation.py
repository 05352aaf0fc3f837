from scipy.spatial.distance import cdist

from plain.embedding import vectors


def correlation_integral(x, radius, dimension, lag):
    points = vectors(x, dimension, lag)
    return (cdist(points, points) <= radius).mean()
