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
from eegrepro.steps.extract import facts_of, fault_of
from eegrepro.steps.load import assemble
from eegrepro.study.analysis import Available, Feasibility
from eegrepro.study.confounds import check_confounds
from eegrepro.study.study import Item
from eegrepro.verdicts import unmet
from eegrepro.wording import some_of

CAN_RUN, LIMITED, CANNOT_RUN, UNCHECKED = "can run", "can run in part", "cannot run", "not checked"
FUTILE = "can test nothing"


class Outlook(NamedTuple):
    paper: str
    status: str
    reasons: list[str]


def requirements(paper: str) -> tuple[Any, Any]:
    """The paper's `check_recording` and `check_study`, or None for each that it lacks."""
    package, apart = catalogue.PAPERS[paper], catalogue.modules_named("requirements").get(paper)
    return (
        getattr(import_module(apart or f"{package}.features"), "check_recording", None),
        getattr(import_module(apart or f"{package}.analysis"), "check_study", None),
    )


def item_for(paper: str, entry: Entry, recording: Recording, params: Params) -> Item:
    """The recording as the paper's analysis would get it, but with no features."""
    check_recording, _ = requirements(paper)
    try:
        arrays, notes = check_recording(recording, params) if check_recording else Features({})
    except InputError as error:
        return unusable(entry, fault_of(entry, error))
    known = {name: np.asarray(values) for name, values in arrays.items()}
    return Item(entry, facts_of(recording, notes), known)


def unusable(entry: Entry, facts: Facts) -> Item:
    return Item(entry, facts, {})


def outlook(paper: str, items: list[Item], params: Params, dataset: Params) -> Outlook:
    """`dataset` has its `confounds`, and the papers that it is the `own_data_of`."""
    _, check_study = requirements(paper)
    faults = by_cause(items)
    try:
        study = assemble(items, params)
    except InputError as error:
        return Outlook(paper, CANNOT_RUN, ["\n  ".join([str(error).splitlines()[0], *faults])])
    try:
        check_confounds(dataset["confounds"], study.items[0].entry)
        study = replace(study, is_own_data=paper in dataset["own_data_of"] and not study.left_out)
        expected = check_study(study) if check_study else Feasibility({})
    except InputError as error:
        return Outlook(paper, CANNOT_RUN, [str(error)])
    claims = {name: c for name, c in catalogue.claims(paper).items() if not c.get("printed")}
    lacks, reasons = _lacks(claims, expected.available), [*expected.warnings]
    if lacks:
        heading = f"{len(lacks)} of {len(claims)} claims will not be tested:"
        # The commonest cause first, as the terminal shows only a few.
        causes = Counter(cause for own in lacks.values() for cause in own).most_common()
        reasons.insert(0, "\n  ".join([heading, *(cause for cause, _ in causes)]))
    if study.left_out:
        heading = f"{len(study.left_out)} of {len(items)} recordings will be left out:"
        reasons.append("\n  ".join([heading, *faults]))
    if not check_study:
        return Outlook(paper, UNCHECKED, ["The paper states no requirements.", *reasons])
    if (claims and len(lacks) == len(claims)) or expected.available.get("results") == 0:
        return Outlook(paper, FUTILE, reasons)
    return Outlook(paper, LIMITED if reasons else CAN_RUN, reasons)


def by_cause(items: Sequence[Item]) -> list[str]:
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


def _lacks(claims: Params, available: Available) -> dict[str, list[str]]:
    """By claim, the needs that are already known not to be met."""
    lacks = {}
    for name, claim in claims.items():
        needs = claim.get("needs", {})
        known = {what: needs[what] for what in needs if what in available}
        if causes := [*unmet(known, available)]:
            lacks[name] = causes
    return lacks
