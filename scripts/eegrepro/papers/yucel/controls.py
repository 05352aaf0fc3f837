"""What the result rests on: the method with one thing taken away, or one choice changed."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from eegrepro.errors import InputError, refuse
from eegrepro.papers.yucel import method
from eegrepro.papers.yucel.claims import Votes
from eegrepro.papers.yucel.evaluation import Evaluation, predict_many, random_draws
from eegrepro.papers.yucel.features import (
    ALTERED_SIGNALS,
    GAMMA_FROM,
    study_variants,
    voted_embeddings,
)
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Estimate, difference, share
from eegrepro.stats.validation import hit_shares, paired_difference
from eegrepro.study.analysis import Skill
from eegrepro.study.cohort import Cohort
from eegrepro.study.confounds import confound_hits
from eegrepro.study.controls import Control, MethodScore
from eegrepro.study.study import Study

# By key, the name and the question of each control that gives the classifier other features.
OTHER_FEATURES = {
    "below_gamma": (
        f"only below {GAMMA_FROM} Hz",
        f"Does it need gamma? All above {GAMMA_FROM} Hz is removed from the signal.",
    ),
    "gamma_alone": (
        f"only above {GAMMA_FROM} Hz",
        f"Does gamma suffice? All below {GAMMA_FROM} Hz is removed from the signal.",
    ),
    "shuffled": (
        "subband shuffled in time",
        "Does it need dynamics? The subband's samples are put in random order.",
    ),
    "surrogates": (
        "phase-randomised surrogates",
        "Does it need more than the spectrum? The subband gets random phases.",
    ),
    "moments": (
        "subband SD and kurtosis alone",
        "Do the subband's SD and kurtosis do as well as the recurrence curve?",
    ),
    "sd": ("subband SD alone", "Does the subband's amplitude alone do as well?"),
}


def fit_lines(study: Study, curves: Array, params: Params) -> Array:
    """(recordings, 3): the line through each of the study's curves. Names all that have none."""
    lines, faults = [], []
    for item, curve in zip(study.items, curves, strict=True):
        try:
            lines.append(method.fit_line(curve, linear_region=params["linear_region"]))
        except InputError as error:
            faults.append(f"{item.entry.path}: {error}")
    refuse("No line can be fitted for", faults)
    return np.array(lines)


def other_features(study: Study) -> tuple[dict[str, Array], list[str]]:
    """By key, the features of each of OTHER_FEATURES; and notes on those that are left out."""
    features, notes = {}, []
    if study.feature_version < 2:
        notes.append("These features were stored before the controls on altered signals existed.")
    else:
        curves = np.array([item["control_curves"] for item in study.items])
        for index, key in enumerate(ALTERED_SIGNALS):
            try:
                features[key] = fit_lines(study, curves[:, index], study.params)
            except InputError:
                notes.append(
                    f"The control '{OTHER_FEATURES[key][0]}' is left out: for at least one "
                    "recording, that signal has no lag or no line."
                )
    moments = np.array([_sd_and_kurtosis(item["subband"]) for item in study.items])
    return features | {"moments": moments, "sd": moments[:, :1]}, notes


def _sd_and_kurtosis(subband: Array) -> tuple[float, float]:
    sd = subband.std()
    return sd, np.mean(((subband - subband.mean()) / sd) ** 4)


def accuracy_controls(
    study: Study,
    evaluation: Evaluation,
    predictions: Mapping[str, pd.DataFrame],
    confounds: Mapping[str, Skill],
) -> Iterator[Control]:
    """`predictions` are those of each of OTHER_FEATURES, on the method's own folds."""
    cohort = evaluation.cohort
    score = MethodScore(
        measure="mean of the classes' success rates, on held-out cases",
        accuracy=cohort.rates(evaluation.held_out)["macro"].value,
        hits=hit_shares(evaluation.held_out, cohort.labels),
        labels=cohort.labels,
        people=cohort.people,
    )
    for key, counts in predictions.items():
        name, question = OTHER_FEATURES[key]
        yield score.control(
            key=key,
            name=name,
            question=question,
            ours=cohort.rates(counts)["macro"],
            hits=hit_shares(counts, cohort.labels),
            rng=_rng(study),
        )
    for column, skill in confounds.items():
        hits = confound_hits(column, study.entries, cohort.labels)
        yield score.confound(column, skill, hits, _rng(study))


def origin_controls(
    study: Study, evaluation: Evaluation, ignoring_origins: pd.DataFrame
) -> Iterator[Control]:
    """Cross-validation that holds people or origins out, against one that ignores them."""
    cohort = evaluation.cohort
    held_out, ignored = cohort.rates(evaluation.held_out), cohort.rates(ignoring_origins)
    hits = hit_shares(evaluation.held_out, cohort.labels)
    leaky_hits = hit_shares(ignoring_origins, cohort.labels)
    for group in ["macro", *cohort.classes]:
        yield Control(
            key=f"origins_held_out:{group}",
            name="origins held out" if group == "macro" else f"origins held out: {group}",
            question="Does it gain from recordings of one person or origin on both sides of a "
            "split?",
            ours=held_out[group],
            reference=ignored[group].value,
            difference=_difference_in(group, hits, leaky_hits, cohort, _rng(study)),
            measure="success rate, against splits that ignore origins",
            chance=1 / len(cohort.classes),
        )


def leakage_controls(study: Study, cohort: Cohort) -> Iterator[Control]:
    """How much of each group's subband is not gamma: the mean share over its recordings."""
    if study.feature_version < 2:
        return
    below, above = np.array([item["band_parts"].var(axis=1) for item in study.items]).T
    shares, whole = below / (below + above), np.ones(len(below))
    for group in cohort.classes:
        less_than_whole = _difference_in(group, shares, whole, cohort, _rng(study))
        yield Control(
            key=f"leakage:{group}",
            name=f"from below {GAMMA_FROM} Hz: {group}",
            question=f"How much of the gamma subband's power comes from below {GAMMA_FROM} Hz?",
            ours=Estimate(*(1 + bound for bound in less_than_whole)),
            reference=1.0,
            difference=less_than_whole,
            measure="share of the whole subband's power",
        )


def noise_controls(votes: Votes, cohort: Cohort) -> Iterator[Control]:
    """How often white noise votes for the dimension that wins among the recordings."""
    if len(votes.noise):
        of_noise = share(int((votes.noise == votes.winner).sum()), len(votes.noise))
        of_recordings = votes.winning_share(cohort)
        yield Control(
            key="white_noise",
            name="white noise",
            question="Does white noise vote for the same dimension as the recordings?",
            ours=of_noise,
            reference=of_recordings.value,
            difference=difference(of_noise, of_recordings),
            measure=f"share voting for d = {votes.winner}",
        )


def sensitivity(study: Study, curves: Array, cohort: Cohort) -> pd.DataFrame:
    """Each open choice changed alone, by the paper's protocol at its largest training set."""
    *_, (_, draws) = random_draws(cohort, study.params["judged_draws"], study.params)
    embeddings = voted_embeddings(study)
    curve_rows, rows = [*dict.fromkeys(embeddings)], []
    for variant, embedding in zip(study_variants(study.params), embeddings, strict=True):
        lines = fit_lines(study, curves[:, curve_rows.index(embedding)], variant.params)
        rates = cohort.rates(predict_many(lines, cohort, variant.params, [draws]))
        rows.append(
            {"choice": variant.choice, "value": str(variant.value).lower()}
            | {"dimension": embedding.dimension}
            | {group: rate.value for group, rate in rates.items()}
        )
    return pd.DataFrame(rows)


def _difference_in(
    group: str, values: Array, others: Array, cohort: Cohort, rng: np.random.Generator
) -> Estimate:
    """The paired difference within one group, or its mean over the groups for `macro`."""
    if group != "macro":
        values = np.where(cohort.labels == group, values, np.nan)
    return paired_difference(values, others, cohort.labels, cohort.people, rng)


def _rng(study: Study) -> np.random.Generator:
    """Each control resamples afresh, so that leaving one out changes no other."""
    return stream(study.params["seed"], "yucel controls")
