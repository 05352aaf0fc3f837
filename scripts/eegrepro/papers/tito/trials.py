"""Each patient's detectors, learned on the reference files and tried on the test files."""

from dataclasses import dataclass

import numpy as np

from eegrepro.papers.tito.cuts import Detector, Learner
from eegrepro.papers.tito.parameters import (
    CHOSEN,
    COMBINATION,
    HINDSIGHT,
    SILENCE,
    Variant,
    variants,
)
from eegrepro.papers.tito.patients import Patient, Windows
from eegrepro.papers.tito.scoring import accuracies, cases, confusion, event_counts
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.event_scores import EventCounts


@dataclass(frozen=True)
class Trial:
    """`counts` is (detectors, test files, cells). The other counts are of the parameters alone:
    (parameters, cells) under each variant, and (splits, parameters, cells) for the random splits.
    """

    patient: Patient
    cases: tuple[int, int]
    detectors: dict[str, Detector]
    counts: Array
    events: dict[str, list[EventCounts]]
    variant_counts: dict[Variant, Array]
    resplit_counts: Array


def run_trial(patient: Patient, parameters: list[str], params: Params) -> Trial:
    windows = patient.windows()
    learner = Learner(windows.of_files(patient.is_reference, parameters), params["criterion"])
    singles = [learner.single(parameter) for parameter in parameters]
    detectors = dict(zip(parameters, singles, strict=True))
    detectors |= {COMBINATION: learner.combination(), CHOSEN: learner.best(singles)}

    test = windows.of_files(~patient.is_reference, parameters)
    detectors |= {HINDSIGHT: Learner(test, "accuracy").best(singles), SILENCE: Detector(())}
    alarms = {name: detector.alarms(test) for name, detector in detectors.items()}
    return Trial(
        patient,
        cases(patient.test_files),
        detectors,
        np.array([confusion(raised, test) for raised in alarms.values()]),
        {name: event_counts(raised, patient.test_files) for name, raised in alarms.items()},
        {v: _under(v, patient, windows, parameters, params) for v in variants(params)},
        _resplit(patient, windows, parameters, params),
    )


def transfer(trials: list[Trial]) -> Array:
    """(whose cuts, whose test files, detectors, cells)."""
    counts = []
    for target in trials:
        test = target.patient.windows().of_files(~target.patient.is_reference)
        counts.append(
            [
                [confusion(d.alarms(test), test).sum(axis=0) for d in source.detectors.values()]
                for source in trials
            ]
        )
    return np.swapaxes(counts, 0, 1)


def mean_accuracies(counts: list[Array]) -> Array:
    """(measures, ...): the mean over patients, each of whom counts once however long recorded."""
    return np.asarray(accuracies(np.array(counts)).mean(axis=1))


def _held_out(windows: Windows, is_reference: Array, names: list[str], criterion: str) -> Array:
    learner = Learner(windows.of_files(is_reference, names), criterion)
    test = windows.of_files(~is_reference, names)
    return np.array([confusion(learner.single(n).alarms(test), test).sum(axis=0) for n in names])


def _under(
    variant: Variant, patient: Patient, windows: Windows, parameters: list[str], params: Params
) -> Array:
    names = [variant.name(p) if variant.name(p) in windows.series else p for p in parameters]
    criterion = {**params, variant.choice: variant.value}["criterion"]
    return _held_out(windows, patient.is_reference, names, criterion)


def _resplit(patient: Patient, windows: Windows, parameters: list[str], params: Params) -> Array:
    rng, known, counts = stream(params["seed"], "tito split", patient.name), {}, []
    for _ in range(params["resplits"]):
        is_reference = patient.split(rng)
        while not patient.has_background(
            is_reference
        ):  # The split in time order has, so this ends.
            is_reference = patient.split(rng)
        if (key := is_reference.tobytes()) not in known:
            known[key] = _held_out(windows, is_reference, parameters, params["criterion"])
        counts.append(known[key])
    return np.array(counts)
