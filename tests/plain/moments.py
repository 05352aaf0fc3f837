import numpy as np


def hjorth(x):
    x = np.asarray(x, float)
    sd, slope, curvature = (np.diff(x, order).std() for order in range(3))
    return sd**2, slope / sd, (curvature / slope) / (slope / sd)
