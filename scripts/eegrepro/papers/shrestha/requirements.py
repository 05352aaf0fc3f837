"""What the `check` target can tell of this study before any feature is computed."""

from dataclasses import replace

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.shrestha.cohort import Cohort
from eegrepro.papers.shrestha.features import bands_at, windows_of
from eegrepro.papers.shrestha.outcomes import Evidence, claimed_views, offers
from eegrepro.recording import Params, Recording
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Item, Study


def check_recording(recording: Recording, params: Params) -> Features:
    bands = bands_at(recording.rate)
    onsets = np.concatenate(
        [
            segment.onset + params["step"] * np.arange(windows_of(segment, recording.rate, params))
            for segment in recording.segments
        ]
    )
    if not len(onsets):
        raise InputError(f"too short: it holds no unbroken {params['window']:g} s")
    return Features({"bands": bands, "onsets": onsets})


def check_study(study: Study) -> Analysis:
    """The cohort is laid out as in the analysis, under the fixed rule alone."""
    params = {**study.params, "sweep": {key: [] for key in study.params["sweep"]}}
    cohort = Cohort([*map(_with_steady_energy, study.items)], claimed_views(params), params)
    warnings = [
        "\n  ".join([f"These will not be judged, as {why}:", *names])
        for why, names in cohort.passed_over.items()
    ]
    if not cohort.seizures:
        warnings.append("No recording has a seizure marked.")
    return Analysis(
        {}, {}, available=offers(Evidence(cohort), study.is_own_data), warnings=warnings
    )


def _with_steady_energy(item: Item) -> Item:
    """One lead with no burst, which shows what windows can be watched."""

    steady = np.ones((int(item["bands"]), len(item["onsets"])), np.float32)
    facts = replace(item.facts, channels=item.facts.channels[:1])
    return replace(item, facts=facts, arrays={**item.arrays, "lead0": steady})
