"""What the `check` target can tell of this study before any feature is computed."""

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.tito.features import check_rate
from eegrepro.papers.tito.limits import ranked_parameters
from eegrepro.papers.tito.measurement import testable
from eegrepro.papers.tito.parameters import BANDS, PARAMETERS
from eegrepro.papers.tito.patients import gather
from eegrepro.recording import Params, Recording
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Study


def check_recording(recording: Recording, params: Params) -> Features:
    rate, size = recording.rate, round(recording.rate)
    check_rate(rate, params)
    onsets = np.concatenate(
        [
            onset + np.arange((stop - start) // size) * size / rate
            for start, stop, onset in recording.segments
        ]
    )
    if not len(onsets):
        raise InputError("too short: it has no unbroken second")
    names = [name for name in PARAMETERS if name not in BANDS or BANDS[name][1] <= rate / 2]
    return Features({"onsets": onsets, "names": names})


def check_study(study: Study) -> Analysis:
    files, patients = gather(study)
    tested = testable(files, patients)
    parameters, warnings = ranked_parameters([file for each in tested for file in each.files])
    left_out = [f"{each.name}: {each.fault}" for each in patients if each.fault]
    if left_out:
        warnings.append("\n  ".join(["These patients will be left out:", *left_out]))
    if unlabelled := sum(file.fault == "unlabelled" for file in files):
        warnings.append(f"Recordings left out, as no mark or group labels them: {unlabelled}.")
    offers = {
        "patients": len(tested),
        "seizures": sum(patient.seizures for patient in tested),
        "parameters": len(parameters),
    }
    return Analysis({}, {}, available=offers, warnings=warnings)
