"""What the pooled features' score rests on."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrepro.comparison.evaluation import Score, accuracy_difference, cross_validate, outer_folds
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Estimate, difference
from eegrepro.stats.validation import count_predictions
from eegrepro.study.analysis import Skill
from eegrepro.study.cohort import Cohort
from eegrepro.study.confounds import confound_hits
from eegrepro.study.controls import Control, MethodScore
from eegrepro.study.study import Study

_FEWEST_PEOPLE = 8  # On each side of a confound, within one group.


def controls(
    study: Study,
    cohort: Cohort,
    pooled: Array,
    scores: Mapping[str, Score],
    confounds: Mapping[str, Skill],
) -> Iterator[Control]:
    """`pooled` is (recordings, features), and `scores` has each set's and the pooled features'."""
    params, method = study.params, scores["pooled"]

    def beside_method(key: str, name: str, question: str, score: Score) -> Control:
        return Control(
            key=key,
            name=name,
            question=question,
            ours=score.rates["overall"],
            reference=method.rates["overall"].value,
            difference=accuracy_difference(score, method, cohort.people, params["seed"]),
            measure="accuracy",
            chance=cohort.largest_share,
        )

    if "bandpower" in scores:
        question = "Do the papers' features know more than the power in five bands?"
        yield beside_method("band_power", "band power alone", question, scores["bandpower"])

    without_origins = np.array([entry.subject or entry.recording for entry in study.entries])
    if len(set(without_origins)) > len(set(cohort.people)):
        leaky = Cohort(cohort.labels, without_origins)
        score = cross_validate(pooled, leaky, outer_folds(leaky, params), params, study.processes)
        question = "What do the pooled features score if files of one origin may be split?"
        yield beside_method("origins_split", "origins not held out", question, score)

    balanced = method.rates["macro"]
    as_balanced = MethodScore(
        "balanced accuracy", balanced.value, method.hits, cohort.labels, cohort.people
    )
    for column, skill in confounds.items():
        hits = confound_hits(column, study.entries, cohort.labels)
        yield as_balanced.confound(column, skill, hits, stream(params["seed"], column))
        yield from _within_groups(study, cohort, pooled, column, balanced)


def _within_groups(
    study: Study, cohort: Cohort, pooled: Array, column: str, method: Estimate
) -> Iterator[Control]:
    """Within each group that is large enough, tell the confound's commonest value from the rest."""
    values = np.array([entry.cell(column) for entry in study.entries])
    for group in cohort.classes:
        in_group = (cohort.labels == group) & (values != "")
        if not in_group.any():
            continue
        commonest, _ = Counter(sorted(values[in_group])).most_common(1)[0]
        is_commonest, people = values[in_group] == commonest, cohort.people[in_group]
        if min(len(set(people[is_commonest])), len(set(people[~is_commonest]))) < _FEWEST_PEOPLE:
            continue
        sides = Cohort(np.where(is_commonest, "commonest", "other"), people)
        ours = linear_accuracy(pooled[in_group], sides, study.params)
        yield Control(
            key=f"within:{column}:{group}",
            name=f"{column} within the {group} group",
            question=f"Within the {group} group, do the pooled features tell the {column} "
            f"{commonest} from the others?",
            ours=ours,
            reference=method.value,
            difference=difference(ours, method),  # The task is another one, so nothing pairs.
            measure="balanced accuracy",
            chance=0.5,
        )


def linear_accuracy(x: Array, cohort: Cohort, params: Params) -> Estimate:
    """The balanced accuracy of the logistic regression alone, with no inner folds."""
    classifier = make_pipeline(StandardScaler(), LogisticRegression(max_iter=2000))

    def predict(train: Array, test: Array) -> Array:
        return np.asarray(classifier.fit(x[train], cohort.labels[train]).predict(x[test]))

    counts = count_predictions(predict, outer_folds(cohort, params), len(x), cohort.classes)
    return cohort.rates(counts)["macro"]
