"""What the `check` target can tell of this study before any feature is computed."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.formats.features import Features
from eegrepro.papers.sakkalis.bands import BANDS
from eegrepro.papers.sakkalis.cohort import gather
from eegrepro.papers.sakkalis.features import choices
from eegrepro.papers.sakkalis.outcomes import offers
from eegrepro.recording import Params, Recording
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Study


def check_recording(recording: Recording, params: Params) -> Features:
    """The conditions that have an epoch, with their live channels. The biomarkers are all 0."""
    chosen, faults = choices(recording, params)
    arrays: dict[str, ArrayLike] = {"conditions": [*chosen]}
    for index, choice in chosen.items():
        channels = arrays[f"channels{index}"] = np.array(recording.channels)[choice.live]
        for name in ("by_epoch", "by_model"):
            arrays[f"{name}{index}"] = np.zeros((1, len(channels), len(BANDS)))
    return Features(arrays, faults)


def check_study(study: Study) -> Analysis:
    cohort = gather(study)
    warnings = [cohort.doubt] if cohort.doubt else []
    return Analysis({}, {}, available=offers(cohort, study.params), warnings=warnings)
