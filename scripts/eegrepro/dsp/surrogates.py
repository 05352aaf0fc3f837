"""Surrogate signals, which keep a signal's spectrum and destroy all else."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array


def phase_randomised(x: ArrayLike, rng: np.random.Generator) -> Array:
    """Make a surrogate of each signal, by giving its Fourier terms random phases.

    The mean, variance and periodogram are kept. Bursts and nonlinear structure are destroyed, and
    so is any coupling between the signals, as each gets phases of its own.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals. Single precision stays single.
    rng : numpy.random.Generator
        The source of the phases.

    Returns
    -------
    array, shape (..., samples)

    References
    ----------
    Theiler et al. 1992, Testing for nonlinearity in time series: the method of surrogate data,
    Physica D 58, 77.
    """
    rows, shape = as_rows(x, 1)
    samples = rows.shape[1]
    spectrum = fft.rfft(rows)
    # The terms at zero and at the Nyquist frequency are real, and have no phase to draw.
    complex_terms = spectrum[:, 1 : (samples + 1) // 2]
    # Single precision makes the sines several times faster, and moves the spectrum by 1e-7.
    phases = np.float32(2 * np.pi) * rng.random(complex_terms.shape, np.float32)
    complex_terms *= np.cos(phases) + 1j * np.sin(phases)
    return np.asarray(fft.irfft(spectrum, samples)).reshape(*shape, samples)
