"""What the `check` target can tell of this study before any feature is computed."""

import numpy as np

from eegrepro.detection.folds import WHY_NO_FOLD, others_folds, own_folds
from eegrepro.detection.seconds import seizures_of, within
from eegrepro.detection.training import Sample, check_can_predict
from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import configured
from eegrepro.formats.features import Features
from eegrepro.recording import Params, Recording
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Item, Study


def check_recording(recording: Recording, params: Params) -> Features:
    """`times` are the ends of the seconds that get a decision: all but a stretch's first."""
    size = max(round(recording.rate), 1)
    times = np.concatenate(
        [
            onset + np.arange(2, (stop - start) // size + 1) * size / recording.rate
            for start, stop, onset in recording.segments
        ]
    )
    if not len(times):
        raise InputError("has no two unbroken seconds in which a channel varies")
    return Features({"times": times})


def check_study(study: Study) -> Analysis:
    params, items, name = study.params, study.items, study.params["detector"]
    rate = min(item.facts.rate for item in items)
    if name in params["sets"] and (reason := configured(name, params["sets"][name]).why_not(rate)):
        raise InputError(f"The `detector` is {name}, which does not apply: {reason}.")
    samples = [_sample(item, params) for item in items]
    if params["predict"]:
        check_can_predict(samples, params)
    folds = {
        "own": own_folds(items, samples),
        "others": others_folds(items, samples, params["folds"]),
    }
    warnings = [
        f"The scope `{scope}` will not be scored: {WHY_NO_FOLD[scope]}."
        for scope in folds
        if not folds[scope]
    ]
    results = [*filter(None, [*folds.values(), params["predict"]])]
    return Analysis({}, {}, available={"results": len(results)}, warnings=warnings)


def _sample(item: Item, params: Params) -> Sample:
    """With no values, and only which classes the recording holds, which is all that folds need."""
    classes = np.unique(within(item["times"], seizures_of(item, params)))
    ones = np.ones(len(classes), int)
    return Sample(item.entry.person, np.empty((len(classes), 0)), classes, ones, ones)
