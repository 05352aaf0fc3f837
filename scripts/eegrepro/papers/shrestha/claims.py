"""From the evaluation to an outcome for each claim on the signal. published.py has the others."""

import math
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from eegrepro.papers.shrestha import simulated
from eegrepro.papers.shrestha.evaluation import (
    Contrast,
    Evaluation,
    FileAnswers,
    balanced_accuracy,
)
from eegrepro.papers.shrestha.published import TABLE2
from eegrepro.papers.shrestha.sweep import claimed_views
from eegrepro.papers.shrestha.timeline import Stretches
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import share
from eegrepro.study.analysis import (
    Analysis,
    Available,
    Measurement,
    NotTested,
    Outcome,
    Outcomes,
    Readings,
    Skill,
)

_NOTHING_TO_COUNT = NotTested("These data have no case of one of the two kinds.")


def measure(evaluation: Evaluation, is_own_data: bool) -> Analysis:
    """The outcomes, with the skills and needs that they are judged by, and no tables."""
    files, high = evaluation.before_onset, evaluation.high
    # Too few cases for a permutation test are no sign of skill.
    p = high.choice.p if high.choice.was_made else 1.0
    timing = Skill("the excess of bursts before seizures", high.held_out.excess, 0, p)
    # Files differ in length and time of day, so a burst must beat the matched stretches too.
    skills = {
        "timing": timing,
        "files": max(_file_skill(files), timing, key=attrgetter("p")),
        "equal lengths": max(_file_skill(evaluation.equal_lengths), timing, key=attrgetter("p")),
    }
    outcomes: Outcomes = {
        "accuracy": _accuracy(files),
        **_predictive_values(files),
        "pre_onset_accuracy": _accuracy(evaluation.equal_lengths),
        **_timing_outcomes(evaluation),
    }
    if is_own_data:
        listed = _against_table2(files)
        outcomes["same_files"] = _accuracy(listed)
        skills["Table II"] = _file_skill(listed)
    has = available(evaluation.stretches, evaluation.matches, is_own_data)
    return Analysis({}, outcomes, skills=skills, available=has)


def available(
    stretches: Stretches, matches: Sequence[Sequence[Array]], is_own_data: bool
) -> Available:
    """What the data have of the things that the claims need."""
    timeline = stretches.timeline
    minutes = [timeline.seconds(own) / 60 for own in stretches.look_backs.values()]
    return {
        "patient": "the whole of chb01" if is_own_data else "other recordings",
        "of the paper's three top bands": int(np.median([file.bands for file in timeline.files])),
        "minutes before the median onset": round(float(np.median(minutes or [0])), 1),
        "files with signal before a seizure": len(stretches.of_seizure_files()),
        "seizure-free files": len(stretches.of_free_files()),
        "seizures with a matched stretch": sum(len(own) > 0 for own in matches),
    }


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    """The claims, measured on one simulated chb01 for the calibration."""
    items = simulated.chb01_items(rng, simulated.draw_bursts(scenario, rng), params)
    return measure(Evaluation(items, claimed_views(params), params), is_own_data=True)


# ---- Files


def _file_skill(answers: FileAnswers) -> Skill:
    score = balanced_accuracy(answers.counts(answers.held_out))
    p = answers.choice.p if answers.choice.was_made else 1.0
    return Skill("its balanced accuracy on files", score, 0.5, p)


def _against_table2(answers: FileAnswers) -> FileAnswers:
    """The files that Table II lists, with its pattern in place of the annotation."""
    names = [answers.timeline.files[number].name.lower() for number in answers.files]
    is_listed = np.isin(names, [*TABLE2])
    return FileAnswers(
        answers.timeline,
        files=answers.files[is_listed],
        truth=np.array([TABLE2[name].pattern for name in names if name in TABLE2], bool),
        fixed=answers.fixed[is_listed],
        fired=answers.fired[is_listed],
    )


def _counted(answers: FileAnswers) -> str:
    fixed, held_out = answers.counts(answers.fixed), answers.counts(answers.held_out)
    if not answers.choice.was_made:
        return f"{fixed}, by the fixed rule: there are too few files to choose constants on."
    return f"{held_out} with constants chosen on the other files; {fixed} by the fixed rule."


def _accuracy(answers: FileAnswers) -> Outcome:
    if len(set(answers.truth)) < 2:
        return _NOTHING_TO_COUNT
    baseline = answers.counts(answers.held_out).baseline
    note = f"{_counted(answers)} Always giving the commoner answer scores {baseline:.1%}."
    return Measurement(*answers.estimate(attrgetter("accuracy")), note=note, chance=baseline)


def _predictive_values(answers: FileAnswers) -> Outcomes:
    """The paper defines predictive values, but its Table III counts sensitivity and specificity."""
    if len(set(answers.truth)) < 2:
        return dict.fromkeys(["ppv", "npv"], _NOTHING_TO_COUNT)
    # Chance is what answers would give that are unrelated to the files, and as often Present.
    truly, answered = float(answers.truth.mean()), float(answers.held_out.mean())
    chances = {"ppv": truly, "npv": 1 - truly, "sensitivity": answered, "specificity": 1 - answered}
    outcomes: Outcomes = {}
    for defined, counted in {"ppv": "sensitivity", "npv": "specificity"}.items():
        rates = {
            "the paper defines it": defined,
            f"Table III counts it, which is {counted}": counted,
        }
        readings = {}
        for reading, rate in rates.items():
            ours = answers.estimate(attrgetter(rate))
            if not math.isnan(ours.value):
                readings[reading] = Measurement(*ours, note=_counted(answers), chance=chances[rate])
        outcomes[defined] = Readings(readings)
    return outcomes


# ---- Timing


def _timing_outcomes(evaluation: Evaluation) -> Outcomes:
    high, low, fixed = evaluation.high, evaluation.low, evaluation.timeline.sweep.fixed
    if not high.is_matched.any():
        names = ("every_seizure", "precedes", "beats_random", "low_bands")
        return dict.fromkeys(names, _NOTHING_TO_COUNT)
    rules, seizures = high.choice.rules, len(evaluation.stretches.cases)
    preceded, matched = int(high.preceded(rules).sum()), high.held_out
    in_matches = "of matched seizure-free stretches"
    return {
        "every_seizure": Measurement(
            *share(preceded, seizures),
            note=f"{preceded} of {seizures}; {high.preceded(fixed).sum()} by the fixed rule.",
            chance=matched.chance,
        ),
        "precedes": _excess(matched, high.against_matched(fixed), in_matches),
        "beats_random": _excess(
            high.against_random(rules), high.against_random(fixed), "for a random alarm"
        ),
        # The wavelet leaks a little of a burst into the bands below it. Constants chosen for those
        # bands can find that trace, which no eye would call a pattern.
        "low_bands": Readings(
            {
                reading: _excess(contrast, low.against_matched(fixed), in_matches)
                for reading, contrast in (
                    ("the same burst as above 16 Hz", low.against_matched(rules)),
                    ("any burst, with constants chosen for these bands", low.held_out),
                )
            }
        ),
    }


def _excess(chosen: Contrast, fixed: Contrast, other: str) -> Measurement:
    return Measurement(
        *chosen.excess,
        note=f"A burst before {chosen.preceded:.0%} of seizures, against {chosen.chance:.0%} "
        f"{other}; by the fixed rule, {fixed.preceded:.0%} against {fixed.chance:.0%}.",
        chance=0.0,
    )
