"""Whether a study can run, asked of its paper before any feature is computed.

A study's own code begins with two steps that need no feature, and the check runs just those:

    features.check_recording(recording, params) -> Features
    analysis.check_study(study) -> Feasibility

Each raises the InputError that would stop the study. `check_recording` returns the few arrays that
`check_study` must know beyond the facts, such as the windows' times. A study with no claims has 0
`results` available if it will have none. `params` also hold the settings of the built-in `sets`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from eegrepro import catalogue
from eegrepro.errors import InputError
from eegrepro.formats.features import Facts, Features
from eegrepro.formats.sheet import Entry
from eegrepro.recording import Params, Recording
from eegrepro.steps.extract import fault_of
from eegrepro.steps.load import assemble, for_analysis
from eegrepro.study.analysis import Available, Feasibility
from eegrepro.study.study import Item
from eegrepro.verdicts import unmet
from eegrepro.wording import some_of

CAN_RUN = "can run"
CAN_RUN_IN_PART = "can run in part"
CAN_TEST_NOTHING = "can test nothing"
CANNOT_RUN = "cannot run"
NOT_CHECKED = "not checked"


class StudyStatus(NamedTuple):
    """Whether a paper's study of the dataset can run, and why not."""

    paper: str
    status: str
    reasons: list[str]


def checks_of(paper: str) -> tuple[Any, Any]:
    """The paper's `check_recording` and `check_study`, or None for each that it lacks."""
    package = catalogue.PAPERS[paper]
    return (
        getattr(import_module(f"{package}.features"), "check_recording", None),
        getattr(import_module(f"{package}.analysis"), "check_study", None),
    )


def item_for(paper: str, entry: Entry, recording: Recording, facts: Facts, params: Params) -> Item:
    """The recording as the paper's analysis would get it, but with no features."""
    check_recording, _ = checks_of(paper)
    try:
        arrays, notes = check_recording(recording, params) if check_recording else Features({})
    except InputError as error:
        return Item(entry, fault_of(entry, error), {})
    known = {name: np.asarray(values) for name, values in arrays.items()}
    return Item(entry, replace(facts, notes=[*facts.notes, *notes]), known)


def study_status(paper: str, items: list[Item], params: Params, dataset: Params) -> StudyStatus:
    """`dataset` has its `confounds`, and the papers that it is the `own_data_of`."""
    _, check_study = checks_of(paper)
    try:
        study = assemble(items, params)
    except InputError as error:
        heading = str(error).splitlines()[0]
        return StudyStatus(paper, CANNOT_RUN, [_with_lines(heading, faults_by_cause(items))])
    try:
        study = for_analysis(study, paper, dataset)
        feasibility = check_study(study) if check_study else Feasibility({})
    except InputError as error:
        return StudyStatus(paper, CANNOT_RUN, [str(error)])

    # A claim about the paper's printed numbers needs no data.
    claims = {name: c for name, c in catalogue.claims(paper).items() if not c.get("printed")}
    untested, reasons = _unmet_needs(claims, feasibility.available), []
    if untested:
        heading = f"{len(untested)} of {len(claims)} claims will not be tested:"
        # The commonest cause first, as the terminal shows only a few.
        causes = Counter(cause for own in untested.values() for cause in own).most_common()
        reasons.append(_with_lines(heading, [cause for cause, _ in causes]))
    reasons += feasibility.warnings
    if study.left_out:
        heading = f"{len(study.left_out)} of {len(items)} recordings will be left out:"
        reasons.append(_with_lines(heading, faults_by_cause(study.left_out)))

    if not check_study:
        return StudyStatus(paper, NOT_CHECKED, ["The paper states no requirements.", *reasons])
    if (claims and len(untested) == len(claims)) or feasibility.available.get("results") == 0:
        return StudyStatus(paper, CAN_TEST_NOTHING, reasons)
    return StudyStatus(paper, CAN_RUN_IN_PART if reasons else CAN_RUN, reasons)


def faults_by_cause(items: Sequence[Item]) -> list[str]:
    """A line for each fault, however many recordings have it."""
    concerned: dict[str, list[Item]] = {}
    for item in items:
        if item.facts.fault:
            cause = " ".join(item.facts.fault.removeprefix(f"{item.entry.path}: ").split())
            concerned.setdefault(cause, []).append(item)
    return [
        f"{some_of([item.entry.recording for item in own], 2)}: {cause}"
        for cause, own in concerned.items()
    ]


def _with_lines(heading: str, lines: Sequence[str]) -> str:
    return "\n  ".join([heading, *lines])


def _unmet_needs(claims: Params, available: Available) -> dict[str, list[str]]:
    """By claim, the needs that are already known not to be met."""
    by_claim = {}
    for name, claim in claims.items():
        known = {what: need for what, need in claim.get("needs", {}).items() if what in available}
        if causes := [*unmet(known, available)]:
            by_claim[name] = causes
    return by_claim
