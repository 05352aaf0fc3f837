"""The measurement of each claim, on real data and in the calibration alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from eegrepro.papers.yucel.classify import classify, folds, hit_shares, random_draws
from eegrepro.papers.yucel.vote import winner
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import RESAMPLES, Estimate, from_draws, wilson
from eegrepro.stats.validation import Split, paired_difference
from eegrepro.study.analysis import Analysis, Measurement, NotTested, Outcomes, Readings, Skill
from eegrepro.study.cohort import Cohort

PAPER_GROUPS = ["healthy", "interictal", "ictal"]
# Section 4.2: the rates are reached "as number of training samples gets over 20".
LEVEL_FROM = 20


@dataclass(frozen=True)
class Evidence:
    """All that the claims rest on. `lines` are each recording's (a0, b0, eps0)."""

    lines: Array
    votes: Array
    noise_votes: Array
    seconds: float
    cohort: Cohort
    params: Params
    confounds: Mapping[str, Skill] = field(default_factory=dict)

    @cached_property
    def folds(self) -> list[Split]:
        return folds(self.cohort, self.params)

    @cached_property
    def held_out(self) -> pd.DataFrame:
        """The predictions with each person or origin held out."""
        return classify(self.lines, self.cohort, self.params, self.folds)

    @cached_property
    def drawn(self) -> dict[int, pd.DataFrame]:
        """The predictions by the paper's protocol, for each size of the training set."""
        draws = random_draws(self.cohort, self.params["judged_draws"], self.params)
        return {n: classify(self.lines, self.cohort, self.params, [split]) for n, split in draws}

    @cached_property
    def rates(self) -> dict[int, dict[str, Estimate]]:
        return {size: self.cohort.rates(counts) for size, counts in self.drawn.items()}

    def share_voting(self, dimension: int) -> Estimate:
        return wilson(float((self.votes == dimension).mean()), len(set(self.cohort.people)))


def measure(evidence: Evidence) -> Analysis:
    """The outcomes, with the skills and offers that decide whether they count; no tables."""
    cohort = evidence.cohort
    held_out, chance = cohort.rates(evidence.held_out), 1 / len(cohort.classes)
    classifier = Skill("its balanced accuracy on held-out cases", held_out["macro"], chance)
    outcomes: Outcomes = {"dimension": _dimension(evidence)}
    if cohort.classes == PAPER_GROUPS:
        outcomes |= _rates(evidence, held_out)
        outcomes["level"] = _level(evidence)
    return Analysis(
        {},
        outcomes,
        skills={
            "classifier": replace(classifier, confounds=evidence.confounds),
            "vote": _vote_against_noise(evidence),
        },
        available={
            "groups": ", ".join(cohort.classes),
            "training recordings a class": max(evidence.rates),
            "independent cases a group": min(
                len(set(cohort.people[cohort.labels == group])) for group in cohort.classes
            ),
            "seconds a recording": evidence.seconds,
        },
    )


def _rates(evidence: Evidence, held_out: Mapping[str, Estimate]) -> Outcomes:
    every_size = [*evidence.rates]
    late = [size for size in every_size if size > LEVEL_FROM] or every_size[-1:]

    def lowest(group: str, sizes: list[int]) -> Measurement:
        """A claim about several sizes is tested at each, so the lowest value and bounds decide."""
        estimates = np.array([evidence.rates[size][group] for size in sizes])
        (ours, low, high), again = estimates.min(axis=0).tolist(), held_out[group]
        where = f"With {sizes[0]} training recordings a class."
        if len(sizes) > 1:
            where = (
                f"The lowest rate with {sizes[0]} to {sizes[-1]} training recordings a class, at "
                f"{sizes[estimates[:, 0].argmin()]}; at {sizes[-1]} it is {estimates[-1, 0]:.3f}."
            )
        note = (
            f"{where} Cross-validated, with each person or origin held out: {again.value:.3f} "
            f"({again.low:.3f} to {again.high:.3f})."
        )
        return Measurement(ours, low, high, note, chance=1 / len(PAPER_GROUPS))

    return {
        "healthy": lowest("healthy", late),
        "interictal": lowest("interictal", every_size),
        "ictal": lowest("ictal", late),
        "overall": Readings(
            {
                f"past {LEVEL_FROM} training recordings": lowest("macro", late),
                "at every size": lowest("macro", every_size),
            }
        ),
        "beats_dvv": Readings(
            {
                "the mean of the classes": lowest("macro", late),
                "the share of all tested recordings": lowest("overall", late),
            }
        ),
    }


def _level(evidence: Evidence) -> Readings | NotTested:
    """What the mean rate gains by the largest size, from 20 and from the first size over 20."""
    cohort, (*sizes, last) = evidence.cohort, evidence.rates
    starts = [size for size in sizes if size == LEVEL_FROM]
    starts += [size for size in sizes if size > LEVEL_FROM][:1]
    if not starts:
        return NotTested(f"It needs two training sizes of {LEVEL_FROM} or more in `n_train`.")
    rng, late = (
        stream(evidence.params["seed"], "yucel gain"),
        hit_shares(evidence.drawn[last], cohort),
    )
    readings = {}
    for start in starts:
        early = hit_shares(evidence.drawn[start], cohort)
        tested = np.isfinite(late)
        gain = paired_difference(
            late[tested], early[tested], cohort.labels[tested], cohort.people[tested], rng
        )
        before, after = (evidence.rates[size]["macro"].value for size in (start, last))
        note = f"It is {before:.3f} with {start} a class and {after:.3f} with {last}."
        readings[f"the gain from {start}"] = Measurement(*gain, note=note)
    return Readings(readings)


def _dimension(evidence: Evidence) -> Measurement:
    votes, noise, params = evidence.votes, evidence.noise_votes, evidence.params
    voted, person = winner(votes), np.unique(evidence.cohort.people, return_inverse=True)[1]
    ballots = np.zeros((person.max() + 1, votes.max() + 1))
    np.add.at(ballots, (person, votes), 1)
    weights = stream(params["seed"], "yucel vote").exponential(size=(RESAMPLES, len(ballots)))
    _, low, high = from_draws(voted, (weights @ ballots).argmax(axis=1))
    note = (
        f"{(votes == voted).sum()} of {len(votes)} recordings vote for it, and so do "
        f"{(noise == voted).sum()} of {len(noise)} signals of white noise."
    )
    doubt = ""
    if voted > params["max_dimension"]:
        doubt = "E1 most often did not settle within `max_dimension`."
    return Measurement(voted, low, high, note, doubt)


def _vote_against_noise(evidence: Evidence) -> Skill:
    """The vote says something of the recordings only if white noise would rarely cast it."""
    voted, noise = winner(evidence.votes), evidence.noise_votes
    p = float((noise == voted).sum() + 1) / (len(noise) + 1)
    what = f"the share of recordings that vote for dimension {voted}"
    return Skill(what, evidence.share_voting(voted), chance=p, p=p)
