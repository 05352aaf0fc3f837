"""Each channel's Z in each band, for each section against the start of the recording."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eegrepro.recording import Array, Params, Recording, Segment
from eegrepro.study.feature_set import FeatureSet, Rows, each_window

_SHORTEST_REFERENCE = 5


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    from eegrepro.dsp.ranks import rank_z
    from eegrepro.papers.fukami.features import amplitude_spectra, band_means

    rate, (start, stop, onset) = recording.rate, recording.segments[0]
    bands = {
        name: edges for name, edges in params["bands"].items() if edges and edges[1] < rate / 2
    }
    end = min(stop, start + round(params["section"] * rate))
    if end - start < _SHORTEST_REFERENCE * rate or not bands:
        return

    def spectra(x: Array) -> Array:
        # A flat second's amplitude, which the study treats as missing, is taken for the 0 it is.
        return np.nan_to_num(amplitude_spectra(x, rate, params["max_frequency"]))

    reference = spectra(recording.read(start, end))

    def z_scores(x: Array, rate: float) -> dict[str, Array]:
        z = np.stack([rank_z(reference, spectra(section)) for section in x.swapaxes(0, 1)], axis=1)
        means = np.moveaxis(band_means(z, bands), -1, 0)
        return dict(zip((f"z_{band}" for band in bands), means, strict=True))

    later = [Segment(end, stop, onset + (end - start) / rate), *recording.segments[1:]]
    yield from each_window(replace(recording, segments=later), z_scores, params["section"])


FEATURE_SET = FeatureSet(_measure, on_windows=False, two_states=True)
