"""What the simulated cohorts share: EEG-like noise, and writing it as real files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import edfio
import numpy as np

from eegrepro.recording import Array, Event


def background(rng: np.random.Generator, channels: int, samples: int, rate: float) -> Array:
    """Noise of unit variance whose power is flat to 1 Hz and falls as 1/f^1.5 above."""
    gain = np.maximum(np.fft.rfftfreq(samples, 1 / rate), 1.0) ** -0.75
    return _shaped_noise(rng, channels, samples, gain)


def rhythm(
    rng: np.random.Generator, channels: int, samples: int, rate: float, low: float, high: float
) -> Array:
    """Noise of unit variance between `low` and `high` Hz."""
    frequencies = np.fft.rfftfreq(samples, 1 / rate)
    return _shaped_noise(rng, channels, samples, (low <= frequencies) & (frequencies <= high))


def _shaped_noise(rng: np.random.Generator, channels: int, samples: int, gain: Array) -> Array:
    white = rng.standard_normal((channels, len(gain), 2), np.float32).view(np.complex64)[..., 0]
    white[:, 0] = 0
    noise = np.fft.irfft(white * gain.astype(np.float32), samples)
    return np.asarray(noise / noise.std(axis=-1, keepdims=True))


def write_edf(
    path: Path, signals: Array, rate: float, labels: Sequence[str], events: Iterable[Event] = ()
) -> None:
    """Microvolts as EDF+, marked as simulated in its header."""
    edfio.Edf(
        [
            edfio.EdfSignal(signal.astype(float), rate, label=label, physical_dimension="uV")
            for signal, label in zip(signals, labels, strict=True)
        ],
        patient=edfio.Patient(name="simulated"),
        annotations=[edfio.EdfAnnotation(*event) for event in events],
    ).write(path)
