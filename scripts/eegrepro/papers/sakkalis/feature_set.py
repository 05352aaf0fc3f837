"""Each channel's log band power by the paper's three methods, for each epoch."""

from collections.abc import Iterator

import numpy as np

from eegrepro.recording import Array, Params, Recording
from eegrepro.study.feature_set import FeatureSet, Rows, each_window


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    # The kernels take seconds to load, and planning a run needs only the set's description.
    from eegrepro.papers.sakkalis.bands import PAPER_METHODS
    from eegrepro.papers.sakkalis.features import bands_at, biomarkers

    def powers(x: Array, rate: float) -> dict[str, Array]:
        bands, is_live = bands_at(rate), np.ptp(x, axis=-1) > 0
        values = np.full((len(PAPER_METHODS), *is_live.shape, len(bands)), np.nan)
        if is_live.any():
            values[:, is_live] = biomarkers(x[is_live], rate, params)[: len(PAPER_METHODS)]
        return {
            f"{method}_{band}": values[m, ..., b]
            for m, method in enumerate(PAPER_METHODS)
            for b, band in enumerate(bands)
        }

    return each_window(recording, powers, params["seconds"], shortest=5)


FEATURE_SET = FeatureSet(
    _measure,
    why_not=lambda rate, params: "" if rate >= 32 else "it needs 32 samples a second or more",
    on_windows=False,
)
