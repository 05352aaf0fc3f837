import numpy as np
import pycwt

from benchmarks.case import Case
from eegrepro.dsp import morlet_power
from eegrepro.recording import Array

RATE = 400.0
SCALES = 2 / RATE * 2 ** (np.arange(30) / 4)


def with_pycwt(x: Array) -> Array:
    transforms = (pycwt.cwt(row, 1 / RATE, 0.25, SCALES[0], len(SCALES) - 1)[0] for row in x)
    return np.array([np.mean(abs(transform) ** 2, axis=1) for transform in transforms])


def case() -> Case:
    x = np.random.default_rng(0).normal(size=(30, 4096))
    return Case(
        work="30 channels, 4096 samples, 30 scales",
        peer_name="pycwt",
        ours=lambda: morlet_power(x, RATE, SCALES),
        peer=lambda: with_pycwt(x),
        tolerance=1e-4,
        relative=True,
    )
