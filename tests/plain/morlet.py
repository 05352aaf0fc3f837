"""The Morlet transform as a sum over time, with the signal wrapped into a circle."""

import numpy as np


def morlet_power(x, rate, scales):
    x = np.asarray(x, float) - np.mean(x)
    power = []
    for width in np.asarray(scales) * rate:
        lags = np.arange(-round(8 * width), round(8 * width) + 1)
        wavelet = np.pi**-0.25 * np.exp(6j * lags / width - (lags / width) ** 2 / 2) / width**0.5
        transform = x[(np.arange(len(x))[:, None] + lags) % len(x)] @ wavelet.conj()
        power.append(np.mean(abs(transform) ** 2))
    return np.array(power)
