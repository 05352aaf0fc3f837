"""Every feature set on the same folds: the ranking, and the paired differences."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from eegrepro.comparison.controls import controls
from eegrepro.comparison.evaluation import Score, accuracy_difference, cross_validate, outer_folds
from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import OF_PAPERS, names_in
from eegrepro.recording import Array
from eegrepro.study.analysis import Analysis, Feasibility, Skill
from eegrepro.study.cohort import Cohort, unnamed_people
from eegrepro.study.confounds import confound_scores
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Study
from eegrepro.verdicts import obstacle


def check_study(study: Study) -> Feasibility:
    _cohort(study)
    return Feasibility({}, [*_sets_left_out(study).values()])


def analyse(study: Study) -> Analysis:
    if study.feature_version == 1:
        raise InputError(
            "The first release stored the comparison's features, and defined them otherwise. Add "
            "`--forcerun comparison_features` to have them computed again."
        )
    params, cohort, left_out = study.params, _cohort(study), _sets_left_out(study)
    features = {name: _matrix(study, name) for name in names_in(params) if name not in left_out}
    features["pooled"] = np.hstack([features[name] for name in OF_PAPERS if name in features])

    splits = outer_folds(cohort, params)
    scores = {
        name: cross_validate(x, cohort, splits, params, study.processes)
        for name, x in features.items()
    }
    ranking = _ranking(scores, features, cohort)
    differences = [
        (a, b, *accuracy_difference(scores[a], scores[b], cohort.people, params["seed"]))
        for a, b in combinations(ranking.features, 2)
    ]
    confounds = confound_scores(study.confounds, study.entries, cohort.labels, params["seed"])
    tables = {
        "ranking": ranking,
        "differences": pd.DataFrame(
            differences, columns=["features", "against", "difference", "low", "high"]
        ),
        "controls": controls_table(controls(study, cohort, features["pooled"], scores, confounds)),
    }
    skill = Skill(
        "the pooled features' balanced accuracy",
        scores["pooled"].rates["macro"],
        chance=1 / len(cohort.classes),
        confounds=confounds,
    )
    warnings = [text for text in (unnamed_people(study.entries), obstacle(skill)) if text]
    return Analysis(tables, {}, notes=[*left_out.values()], warnings=warnings)


def _cohort(study: Study) -> Cohort:
    """The groups. Refuses recordings whose features would not line up."""
    first = study.items[0]
    for item in study.items:
        has_same_channels = sorted(item.facts.channels) == sorted(first.facts.channels)
        if item.facts.rate != first.facts.rate or not has_same_channels:
            raise InputError(
                f"{item.entry.path}: the comparison needs one rate and one set of channels, and "
                f"this differs from {first.entry.path}; the dataset's `channels` selects"
            )
    return Cohort.of(study.entries, fewest=4)


def _sets_left_out(study: Study) -> dict[str, str]:
    """A note for each set that does not apply. Refuses a study to which no paper's set does."""
    notes = {}
    for name in names_in(study.params):
        for item in study.items:
            stored = item.arrays.get(name)
            if stored is not None and np.issubdtype(stored.dtype, np.str_):
                notes[name] = f"The set {name} is left out: {stored}."
                break
    if all(name in notes for name in OF_PAPERS):
        reasons = " ".join(notes.values())
        raise InputError(f"No paper's features apply to these recordings. {reasons}")
    return notes


def _matrix(study: Study, name: str) -> Array:
    """(recordings, features) of one set."""
    vectors = [item[name] for item in study.items]
    if len({len(vector) for vector in vectors}) > 1:
        raise InputError(f"feature set '{name}' gives other values for some recordings")
    return np.array(vectors)


def _ranking(
    scores: Mapping[str, Score], features: Mapping[str, Array], cohort: Cohort
) -> pd.DataFrame:
    """A row for each set, with the most accurate first."""
    rows = []
    for name, score in scores.items():
        accuracy, balanced = score.rates["overall"], score.rates["macro"]
        classifier, times_chosen = score.chosen.most_common(1)[0]
        rows.append(
            {
                "features": name,
                "classifier": classifier,
                "accuracy": accuracy.value,
                "low": accuracy.low,
                "high": accuracy.high,
                "balanced": balanced.value,
                "baseline": cohort.largest_share,
                "chosen": times_chosen / score.chosen.total(),
                "count": features[name].shape[1],
            }
        )
    return pd.DataFrame(rows).sort_values("accuracy", ascending=False, kind="stable")
