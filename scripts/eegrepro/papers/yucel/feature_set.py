"""The line through each channel's recurrence curve, for each epoch."""

import contextlib
from collections.abc import Iterator

import numpy as np

from eegrepro.errors import InputError
from eegrepro.recording import Array, Params, Recording
from eegrepro.study.feature_set import FeatureSet, Rows, each_window


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    # The kernels take seconds to load, and planning a run needs only the set's description.
    from eegrepro.papers.yucel.features import (
        excerpt,
        first_minimum,
        gamma_subband,
        recurrence_curve,
    )
    from eegrepro.papers.yucel.line import fit_line

    def lines(x: Array, rate: float) -> dict[str, Array]:
        values = np.full((*x.shape[:-1], 3), np.nan)
        for index in np.ndindex(x.shape[:-1]):
            with contextlib.suppress(InputError):  # A flat epoch, for one, has no line.
                epoch = Recording.from_array(x[index], rate, ["epoch"])
                signal, _ = excerpt(epoch, {**params, "channel": None})
                subband = gamma_subband(signal, params, params["zero_phase"])
                lag = first_minimum(subband, params["bins"], params["max_lag"])
                curve = recurrence_curve(subband, params["dimension"], lag)
                values[index] = fit_line(curve, params["linear_region"])
        return dict(zip(("a0", "b0", "eps0"), np.moveaxis(values, -1, 0), strict=True))

    return each_window(recording, lines, params["seconds"], shortest=5)


def _why_not(rate: float, params: Params) -> str:
    return "" if rate > 2 * params["lowpass"] else f"{rate:g} Hz cannot hold the gamma subband"


FEATURE_SET = FeatureSet(
    _measure,
    why_not=_why_not,
    on_windows=False,
    is_skewed=lambda name: name != "b0",
)
