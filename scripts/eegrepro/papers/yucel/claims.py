"""The measurement of each claim in config/claims/yucel.yaml, on real or simulated cohorts."""

import contextlib
import json
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from eegrepro.errors import InputError
from eegrepro.papers.yucel import method, simulated
from eegrepro.papers.yucel.evaluation import Evaluation, evaluate, training_sizes
from eegrepro.papers.yucel.features import subband_of
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Estimate, from_draws, rubin_weights, wilson
from eegrepro.stats.validation import hit_shares, paired_difference
from eegrepro.study.analysis import (
    Analysis,
    Available,
    Measurement,
    NotTested,
    Outcomes,
    Readings,
    Skill,
)
from eegrepro.study.cohort import Cohort

PAPER_GROUPS = ["healthy", "interictal", "ictal"]
# Section 4.2 claims its rates for more than this many training recordings a class.
LEVEL_FROM = 20
_NOISE_SIGNALS = 100


class Votes(NamedTuple):
    """The dimension that each recording votes for, and each of some signals of white noise."""

    recordings: Array
    noise: Array

    @property
    def winner(self) -> int:
        return method.most_voted(self.recordings)

    def winning_share(self, cohort: Cohort) -> Estimate:
        return wilson(float((self.recordings == self.winner).mean()), len(set(cohort.people)))


def available(cohort: Cohort, seconds: float, params: Params) -> Available:
    """What these data have of what the claims need."""
    people = [len(set(cohort.people[cohort.labels == group])) for group in cohort.classes]
    return {
        "groups": ", ".join(cohort.classes),
        "training recordings a class": training_sizes(cohort, params)[-1],
        "independent cases a group": min(people),
        "seconds a recording": seconds,
    }


def measure(
    evaluation: Evaluation,
    votes: Votes,
    seconds: float,
    confounds: Mapping[str, Skill],
    params: Params,
) -> Analysis:
    """The outcome of each claim, with what decides whether it counts. It has no tables."""
    cohort = evaluation.cohort
    outcomes: Outcomes = {"dimension": _dimension(votes, cohort, params)}
    if cohort.classes == PAPER_GROUPS:
        outcomes |= _success_rates(evaluation)
        outcomes["level"] = _gain_past_20(evaluation, params)
    classifier = Skill(
        "its balanced accuracy on held-out cases",
        cohort.rates(evaluation.held_out)["macro"],
        chance=1 / len(cohort.classes),
        confounds=confounds,
    )
    skills = {"classifier": classifier, "vote": _vote_against_noise(votes, cohort)}
    return Analysis({}, outcomes, skills=skills, available=available(cohort, seconds, params))


# ---- Section 4.2: the success rates


def _success_rates(evaluation: Evaluation) -> Outcomes:
    cohort = evaluation.cohort
    rates = {size: cohort.rates(counts) for size, counts in evaluation.by_size.items()}
    held_out = cohort.rates(evaluation.held_out)
    every_size = [*rates]
    past_20 = [size for size in every_size if size > LEVEL_FROM] or every_size[-1:]

    def lowest(group: str, sizes: list[int]) -> Measurement:
        """A claim about several sizes is tested at each, so the lowest value and bounds decide."""
        estimates = np.array([rates[size][group] for size in sizes])
        ours, low, high = estimates.min(axis=0).tolist()
        where = f"With {sizes[0]} training recordings a class."
        if len(sizes) > 1:
            where = (
                f"The lowest rate with {sizes[0]} to {sizes[-1]} training recordings a class, at "
                f"{sizes[estimates[:, 0].argmin()]}; at {sizes[-1]} it is {estimates[-1, 0]:.3f}."
            )
        again = held_out[group]
        note = (
            f"{where} Cross-validated, with each person or origin held out: {again.value:.3f} "
            f"({again.low:.3f} to {again.high:.3f})."
        )
        return Measurement(ours, low, high, note, chance=1 / len(PAPER_GROUPS))

    return {
        "healthy": lowest("healthy", past_20),
        "interictal": lowest("interictal", every_size),
        "ictal": lowest("ictal", past_20),
        "overall": Readings(
            {
                f"past {LEVEL_FROM} training recordings": lowest("macro", past_20),
                "at every size": lowest("macro", every_size),
            }
        ),
        "beats_dvv": Readings(
            {
                "the mean of the classes": lowest("macro", past_20),
                "the share of all tested recordings": lowest("overall", past_20),
            }
        ),
    }


def _gain_past_20(evaluation: Evaluation, params: Params) -> Readings | NotTested:
    """What the mean rate gains by the largest size, from 20 and from the first size over 20."""
    cohort, by_size = evaluation.cohort, evaluation.by_size
    *sizes, last = by_size
    starts = [size for size in sizes if size == LEVEL_FROM]
    starts += [size for size in sizes if size > LEVEL_FROM][:1]
    if not starts:
        return NotTested(f"It needs two training sizes of {LEVEL_FROM} or more in `n_train`.")
    rng, readings = stream(params["seed"], "yucel gain"), {}
    for start in starts:
        early, late = (hit_shares(by_size[size], cohort.labels) for size in (start, last))
        gain = paired_difference(late, early, cohort.labels, cohort.people, rng)
        before, after = (cohort.rates(by_size[size])["macro"].value for size in (start, last))
        note = f"It is {before:.3f} with {start} a class and {after:.3f} with {last}."
        readings[f"the gain from {start}"] = Measurement(*gain, note=note)
    return Readings(readings)


# ---- Section 3.2.2: the dimension


def noise_votes(seconds: float, params: Params) -> Array:
    """The votes of white noise of this length, which has no attractor and so no true dimension."""
    rng, votes = stream(params["seed"], "yucel noise"), []
    for signal in rng.normal(size=(_NOISE_SIGNALS, round(seconds * params["rate"]))):
        subband = subband_of(signal, params, params["zero_phase"])
        # Like a recording, a signal whose lag is too long has no vote.
        with contextlib.suppress(InputError):
            lag = method.optimum_lag(subband, bins=params["bins"], max_lag=params["max_lag"])
            e1, _ = method.cao_ratios(subband, lag, max_dimension=params["max_dimension"])
            votes.append(method.minimum_dimension(e1, settle=params["settle"]))
    return np.array(votes, int)


def _dimension(votes: Votes, cohort: Cohort, params: Params) -> Measurement:
    """The winner, with the range of those that win when the people are resampled."""
    people, person = np.unique(cohort.people, return_inverse=True)
    ballots = np.zeros((len(people), votes.recordings.max() + 1))
    np.add.at(ballots, (person, votes.recordings), 1)
    weights = rubin_weights(len(people), stream(params["seed"], "yucel vote"))
    _, low, high = from_draws(votes.winner, (weights[1:] @ ballots).argmax(axis=1))
    note = (
        f"{(votes.recordings == votes.winner).sum()} of {len(votes.recordings)} recordings vote "
        f"for it, and so do {(votes.noise == votes.winner).sum()} of {len(votes.noise)} signals of "
        "white noise."
    )
    doubt = ""
    if votes.winner > params["max_dimension"]:
        doubt = "E1 most often did not settle within `max_dimension`."
    return Measurement(votes.winner, low, high, note, doubt)


def _vote_against_noise(votes: Votes, cohort: Cohort) -> Skill:
    """The vote says something of the recordings only if white noise would rarely cast it."""
    p = float((votes.noise == votes.winner).sum() + 1) / (len(votes.noise) + 1)
    what = f"the share of recordings that vote for dimension {votes.winner}"
    return Skill(what, votes.winning_share(cohort), chance=p, p=p)


# ---- The calibration


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    """The claims, measured on one simulated cohort of Bonn's size."""
    lines, labels, origins = simulated.draw_lines(scenario, rng)
    noise = _noise_votes_once(json.dumps({**params, "seed": 0}))
    votes = Votes(simulated.draw_votes(scenario, len(lines), noise, rng), noise)
    # More draws would add minutes, and move a rate by a tenth of what the cohort's own luck does.
    params = {**params, "judged_draws": min(params["judged_draws"], 200)}
    evaluation = evaluate(lines, Cohort(labels, origins), params)
    return measure(evaluation, votes, params["seconds"], {}, params)


@cache
def _noise_votes_once(params_as_json: str) -> Array:
    """White noise is the same in every trial, and costs as much as one."""
    params = json.loads(params_as_json)
    return noise_votes(params["seconds"], params)
