"""What the `check` target can tell of this study before any feature is computed."""

import numpy as np

from eegrepro.formats.features import Features
from eegrepro.papers.fukami.cohort import gather
from eegrepro.papers.fukami.outcomes import measure
from eegrepro.papers.fukami.protocol import phase_starts, reference_start, section_start, sections
from eegrepro.recording import Params, Recording
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Study


def check_recording(recording: Recording, params: Params) -> Features:
    """`z` is 0 wherever there will be a Z-score, and NaN where there will be none."""

    def holds(start: float | None, seconds: int) -> bool:
        return start is not None and recording.window(start, seconds) is not None

    starts, planned = phase_starts(recording.events, params), sections(params)
    reference = reference_start(recording.events, starts[0], params["gap"], params)
    z = np.full((1, len(recording.channels), len(planned), params["max_frequency"]), np.nan, "f4")
    if not holds(reference, params["reference"]["seconds"]):
        return Features({"z": z}, [f"it has no unbroken reference from {reference:g} s on"])
    for index, section in enumerate(planned):
        start = section_start(section, starts, params)
        if section.elapsed >= params["gap"] and holds(start, params["section"]):
            z[:, :, index, np.arange(1, z.shape[-1] + 1) < recording.rate / 2] = 0
    return Features({"z": z})


def check_study(study: Study) -> Analysis:
    params = study.params
    cohort, recordings = gather(study)
    z = cohort.studied_z(params)
    unused = [f"{row.recording}: {row.note}" for row in recordings[~recordings.used].itertuples()]
    warnings = ["\n  ".join(["These recordings will not be used:", *unused])] if unused else []
    return Analysis(
        {}, {}, available=measure(cohort, z, None, params, {}).available, warnings=warnings
    )
