"""The toy paper's method. It takes arrays, and knows nothing of the workflow."""

import numpy as np

from eegrepro import dsp
from eegrepro.dsp.signals import as_signal, require_seconds


def amplitude(x, rate, *, seconds=2.0):
    """The standard deviation of (channels, samples), over the first `seconds` (paper)."""
    signals = as_signal(x, ["channels", "samples"])
    require_seconds(signals, rate, seconds)
    variances = dsp.hjorth(signals[:, : round(seconds * rate)])[:, 0]
    return float(np.sqrt(variances.mean()))
