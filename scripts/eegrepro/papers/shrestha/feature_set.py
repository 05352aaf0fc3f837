"""Each lead's wavelet energy in each of Table I's bands, for each window."""

from collections.abc import Iterator

from eegrepro.recording import Params, Recording
from eegrepro.study.feature_set import FeatureSet, Rows


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    # The kernels take seconds to load, and planning a run needs only the set's description.
    from eegrepro.papers.shrestha.features import pieces
    from eegrepro.papers.shrestha.published import BANDS

    names = [f"energy_{low}_{high}" for low, high in BANDS.values()]
    for piece in pieces(recording, params):
        values = dict(zip(names, piece.energy.transpose(2, 0, 1), strict=False))
        yield Rows(piece.onsets, params["window"], values)


FEATURE_SET = FeatureSet(
    _measure,
    why_not=lambda rate, params: "" if rate >= 16 else f"{rate:g} Hz cannot hold two of its bands",
    is_skewed=lambda name: True,
)
