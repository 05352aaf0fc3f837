import numpy as np
from mne_features.feature_extraction import extract_features

from benchmarks.case import Case
from eegrepro import Recording, feature_table
from eegrepro.datasets.simulation import background
from eegrepro.dsp import hjorth
from eegrepro.dsp.spectra import low_periodogram
from eegrepro.feature_sets.bandpower import BANDS
from eegrepro.recording import Array

RATE, LEADS = 256, 23


def their_features(x: Array, rate: float) -> dict[str, Array]:
    """As mne-features defines them: it puts a 0 before each series, and divides by n - 1.

    That takes three calls of `hjorth`, where the usual definitions take one.
    """
    n, padded = x.shape[-1], np.concatenate([np.zeros((*x.shape[:-1], 2)), x], axis=-1)
    plain, once, twice = hjorth(x), hjorth(padded[..., 1:]), hjorth(padded)
    power = low_periodogram(x, "hamming", 45)
    return {
        "variance": plain[..., 0] * n / (n - 1),
        "mobility": once[..., 1] * n / np.sqrt(n**2 - 1),
        "complexity": twice[..., 1] * twice[..., 2] / once[..., 1],
    } | {band: power[..., low:high].sum(axis=-1) for band, (low, high) in BANDS.items()}


def with_mne_features(x: Array) -> Array:
    epochs = x.reshape(LEADS, -1, RATE).swapaxes(0, 1)
    names = ["variance", "hjorth_mobility", "hjorth_complexity", "pow_freq_bands"]
    edges = np.array([(low, high - 1) for low, high in BANDS.values()], float)
    options = {"pow_freq_bands__freq_bands": edges, "pow_freq_bands__normalize": False}
    table = extract_features(epochs, RATE, names, options)
    powers = table[:, 3 * LEADS :].reshape(len(table), LEADS, -1).swapaxes(1, 2)
    return np.hstack([table[:, : 3 * LEADS], powers.reshape(len(table), -1)])


def case() -> Case:
    x = 30 * background(np.random.default_rng(0), LEADS, 600 * RATE, RATE).astype(np.float64)
    recording = Recording.from_array(x, RATE, [f"lead{lead}" for lead in range(LEADS)])
    return Case(
        work="ten minutes of 23 leads: Hjorth's descriptors and five band powers a second",
        peer_name="mne-features",
        ours=lambda: feature_table(recording, their_features).filter(like="_lead"),
        peer=lambda: with_mne_features(x),
        tolerance=1e-9,
        relative=True,
    )
