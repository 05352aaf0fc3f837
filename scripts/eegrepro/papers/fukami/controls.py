"""What the result rests on: the method given another input, or with one choice changed."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegrepro.papers.fukami import protocol
from eegrepro.papers.fukami.evaluation import (
    Evaluation,
    can_be_searched,
    classifier_of,
    draws,
    hits_by_person,
    mean_accuracy,
    nested_hits,
    paper_hits,
)
from eegrepro.papers.fukami.fast import BatchSearch
from eegrepro.papers.fukami.features import (
    FAST_ABOVE,
    HIGH_BAND,
    SLOW_BELOW,
    SPECTRUM_CHOICES,
    sham_array,
    spectrum_variants,
)
from eegrepro.papers.fukami.method import band_means, known_mean
from eegrepro.papers.fukami.participants import FEWEST_PEOPLE, Participants, smaller_group
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Estimate, student
from eegrepro.study.analysis import Skill
from eegrepro.study.confounds import confound_hits
from eegrepro.study.controls import Control, MethodScore
from eegrepro.study.sensitivity import Variant, variants
from eegrepro.study.study import Study

# The versions of the feature files that first held the controls' arrays; and the leakage's and the
# spectrum variants'.
CONTROLS_SINCE, LEAKAGE_SINCE = 2, 3
SENSITIVITY_COLUMNS = [
    *("choice", "value", "band", "electrode", "first_section", "last_section", "p"),
    *("accuracy", "nested_accuracy", "nested_low", "nested_high", "accuracy_at_same_place"),
]
_HIGH = f"{HIGH_BAND[0]} to {HIGH_BAND[1]} Hz"


class OtherInput(NamedTuple):
    """Z-scores that a control classifies in place of the method's, and why they may be lacking."""

    key: str
    name: str
    question: str
    z: Array
    why_lacking: str = "too few recordings have it"


def run_controls(
    study: Study, people: Participants, evaluation: Evaluation, confounds: Mapping[str, Skill]
) -> tuple[list[Control], list[str]]:
    """The rows of controls.tsv, and a note for each control that these data cannot give."""
    score = MethodScore(
        measure="balanced accuracy, with the search nested",
        accuracy=evaluation.nested.mean(),
        hits=hits_by_person(evaluation.nested, evaluation.draws),
        labels=people.groups,
        people=np.arange(len(people.groups)),
    )
    rows, notes, person = [], [], people.person_of_entry
    for column, skill in confounds.items():
        hits = confound_hits(column, people.entries, people.groups[person])
        hits = np.bincount(person, hits) / np.bincount(person)
        rows.append(score.confound(column, skill, hits, _rng(study, f"the {column} alone")))
    for key, name, question, z, why_lacking in _other_inputs(study, people):
        if found := _nested_accuracy(z, people.is_patient, study.params):
            (ours, hits), rng = found, _rng(study, name)
            rows.append(
                score.control(key=key, name=name, question=question, ours=ours, hits=hits, rng=rng)
            )
        else:
            notes.append(f"The control '{name}' is left out: {why_lacking}.")
    if study.feature_version >= LEAKAGE_SINCE:
        rows += _leaked_shares(people)
    else:
        notes.append("These features were stored before some controls and variants existed.")
    return rows, notes


def _other_inputs(study: Study, people: Participants) -> Iterator[OtherInput]:
    params, too_low = study.params, f"the spectra do not reach {HIGH_BAND[1]} Hz"
    high_band = np.full((len(people.groups), 1, 1, 1), np.nan)
    if params["max_frequency"] >= HIGH_BAND[1]:
        high_band = people.band_z("z", row=0, bands={"high": HIGH_BAND})
    question = f"Does {_HIGH}, far from the slow waves and from alpha, tell the groups apart too?"
    yield OtherInput("high_band", f"{_HIGH} alone", question, high_band, too_low)

    if study.feature_version >= LEAKAGE_SINCE and not np.isnan(high_band).all():
        yield OtherInput(
            "high_band_of_slow",
            f"{_HIGH}, of the signal below {SLOW_BELOW} Hz",
            "Does what slow waves leak into that band tell the groups apart, however weak it is?",
            people.by_electrode(lambda item: item["z_high_band_of_slow"])[:, None],
        )
        yield OtherInput(
            "high_band_of_fast",
            f"{_HIGH}, of the signal above {FAST_ABOVE} Hz",
            "What does that band score once nothing slow can leak into it?",
            people.by_electrode(lambda item: item["z_high_band_of_fast"])[:, None],
        )
    if study.feature_version < CONTROLS_SINCE:
        return

    if names := params["control_channels"]:
        z = band_means(people.by_person(lambda item: item["z_control_channels"]), people.bands)
        yield OtherInput(
            "control_channels",
            f"channel{'s' if len(names) > 1 else ''} {', '.join(names)} alone",
            "Do channels that hold no EEG tell the groups apart, given the same analysis?",
            np.moveaxis(z, -1, 1),
            "too few recordings have these `control_channels`",
        )
    yield OtherInput(
        "relative",
        "broadband level divided out",
        "What is left once each second's spectrum is divided by its own broadband level?",
        people.band_z("z_relative"),
    )
    lower_bands = {name: edges for name, edges in people.bands.items() if edges[1] < HIGH_BAND[0]}
    if 0 < len(lower_bands) < len(people.bands):
        yield OtherInput(
            "relative_low",
            f"broadband level divided out, below {HIGH_BAND[0]} Hz",
            f"And what is left of that in the bands below {HIGH_BAND[0]} Hz?",
            people.band_z("z_relative", bands=lower_bands),
        )
    for lead in params["sham_onsets"]:
        yield OtherInput(
            f"sham:{lead}",
            f"sham onset {lead} s early",
            f"Do the groups differ as much around a moment {lead} s before the test starts?",
            people.band_z(sham_array(lead)),
            "too few recordings hold a reference and a whole section there",
        )


def _nested_accuracy(z: Array, is_patient: Array, params: Params) -> tuple[Estimate, Array] | None:
    """With each person's share of hits, among the people who have any Z. None if too few do."""
    has_z = ~np.isnan(z).all(axis=(1, 2, 3))
    if smaller_group(is_patient[has_z]) < FEWEST_PEOPLE:
        return None
    batch = BatchSearch(z[has_z], params)
    if not can_be_searched(batch, is_patient[has_z]):
        return None
    runs, shares = draws(is_patient[has_z], params), np.full(len(z), np.nan)
    hits = nested_hits(batch, runs)
    shares[has_z] = hits_by_person(hits, runs)
    return mean_accuracy(hits, runs), shares


def _leaked_shares(people: Participants) -> Iterator[Control]:
    """How much of the high band is leakage: each group's mean over people, during the test."""
    by_place = people.by_electrode(lambda item: item["slow_share"])
    shares = known_mean(by_place.reshape(len(by_place), -1), axis=1)
    for group in np.unique(people.groups):
        own = shares[(people.groups == group) & ~np.isnan(shares)]
        if len(own) >= FEWEST_PEOPLE:
            ours = student(own).clipped()
            yield Control(
                key=f"leakage:{group}",
                name=f"from below {SLOW_BELOW} Hz: {group}",
                question=f"How much of the power at {_HIGH} leaks in from below {SLOW_BELOW} Hz?",
                ours=ours,
                reference=1.0,
                difference=Estimate(*(bound - 1 for bound in ours)),
                measure=f"share of the power at {_HIGH} during the test",
            )


def _rng(study: Study, name: str) -> np.random.Generator:
    return stream(study.params["seed"], "fukami control", name)


# ---- Sensitivity


def sensitivity(study: Study, people: Participants, evaluation: Evaluation) -> pd.DataFrame:
    """Each open choice changed alone, on the same draws.

    A change may send the search elsewhere. `accuracy_at_same_place` shows what it does without
    that: it is the paper's protocol at the place that the configured search chose.
    """
    params, runs, rows = study.params, evaluation.draws, []
    for variant in [Variant("as configured", "", params), *variants(params, params["sensitivity"])]:
        if variant.choice == "gap":
            z = people.band_z("z", row=protocol.gaps(params).index(variant.value))
        elif variant.choice not in SPECTRUM_CHOICES:
            z = evaluation.batch.z
        elif study.feature_version >= LEAKAGE_SINCE:
            z = people.band_z("z_variants", row=spectrum_variants(params).index(variant))
        else:
            continue
        row: dict[str, object] = {"choice": variant.choice, "value": str(variant.value).lower()}
        batch = BatchSearch(z, variant.params)
        if not can_be_searched(batch, people.is_patient):
            rows.append(row | {"band": "nothing left to search"})
            continue
        search = classifier_of(variant.params)["search"].fit(z, people.is_patient)
        nested = mean_accuracy(nested_hits(batch, runs), runs)
        accuracy = at_same_place = paper_hits(batch, runs, search.place_).mean()
        if search.place_ != evaluation.search.place_:
            at_same_place = paper_hits(batch, runs, evaluation.search.place_).mean()
        scores = {
            "p": search.p_[search.band_, search.electrode_, search.sections_].min(),
            "accuracy": accuracy,
            "nested_accuracy": nested.value,
            "nested_low": nested.low,
            "nested_high": nested.high,
            "accuracy_at_same_place": at_same_place,
        }
        rows.append(row | people.names(search.place_) | scores)
    return pd.DataFrame(rows, columns=SENSITIVITY_COLUMNS)
