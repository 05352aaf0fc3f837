"""What the `check` target can tell of this study before any feature is computed."""

import numpy as np

from eegrepro.formats.features import Features
from eegrepro.papers.yucel.features import excerpt
from eegrepro.recording import Params, Recording
from eegrepro.study.analysis import Analysis, Available
from eegrepro.study.cohort import Cohort
from eegrepro.study.study import Study


def check_recording(recording: Recording, params: Params) -> Features:
    return Features({}, excerpt(recording, params)[1])


def check_study(study: Study) -> Analysis:
    cohort = Cohort.of([item.entry for item in study.items], fewest=2)
    people = [len(set(cohort.people[cohort.labels == group])) for group in cohort.classes]
    seconds = float(np.median([item.facts.duration for item in study.items]))
    offers: Available = {
        "groups": ", ".join(cohort.classes),
        "independent cases a group": min(people),
        "seconds a recording": min(study.params["seconds"], seconds),
    }
    return Analysis({}, {}, available=offers)
