"""The twelve parameters of each second, by their four statistics across electrodes."""

from collections.abc import Iterator

from eegrepro.recording import Params, Recording
from eegrepro.study.feature_set import FeatureSet, Rows


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    # The kernels take seconds to load, and planning a run needs only the set's description.
    from eegrepro.papers.tito.features import series_in_pieces
    from eegrepro.papers.tito.parameters import STATISTICS

    rate = recording.rate
    for onsets, parameters in series_in_pieces(recording, params):
        values = {
            f"{name.lower().replace(' ', '_')}_{statistic}": series
            for name, statistics in parameters.items()
            for statistic, series in zip(STATISTICS, statistics, strict=True)
        }
        yield Rows(onsets, round(rate) / rate, values)


FEATURE_SET = FeatureSet(
    _measure,
    why_not=lambda rate, params: "" if rate >= 26 else f"{rate:g} Hz cannot hold the alpha band",
    is_skewed=lambda name: not name.startswith("autocorrelation"),
)
