"""From the recordings to an outcome for each claim on the signal."""

import math
from dataclasses import replace

import numpy as np

from eegrepro.papers.shrestha.bursts import View
from eegrepro.papers.shrestha.cohort import Cohort
from eegrepro.papers.shrestha.counts import share
from eegrepro.papers.shrestha.files import Answers, before_onsets, equal_lengths
from eegrepro.papers.shrestha.precedence import Comparison, Contrast
from eegrepro.papers.shrestha.published import TABLE2
from eegrepro.papers.shrestha.stretches import Stretches
from eegrepro.recording import Params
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


def claimed_views(params: Params) -> dict[str, View]:
    return {"high": View(tuple(params["bands"])), "low": View((1, 2, 3))}


class Evidence:
    """What the claims are measured on. No seizure and no aftermath is part of it."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort, self.stretches = cohort, Stretches(cohort)
        self.matches = self.stretches.matched(cohort.params["time_of_day"])
        self.files, self.equal = before_onsets(self.stretches), equal_lengths(self.stretches)
        self.high, self.low = self.comparison("high"), self.comparison("low")

    def comparison(self, view: str) -> Comparison:
        return Comparison(self.stretches, self.matches, view)


def measure(evidence: Evidence, is_own_data: bool) -> Analysis:
    """The outcomes, with the skills and offers that they are judged by, and no tables."""
    files, high = evidence.files, evidence.high
    excess = high.held_out.excess
    timing = Skill("the excess of bursts before seizures", excess, 0, _tested(high.choice.p))
    skills = {
        "timing": timing,
        "files": _file_skill(files, timing),
        "equal lengths": _file_skill(evidence.equal, timing),
    }
    outcomes: Outcomes = {
        "accuracy": _accuracy(files),
        "ppv": _predictive_value(files, "ppv", "sensitivity"),
        "npv": _predictive_value(files, "npv", "specificity"),
        "pre_onset_accuracy": _accuracy(evidence.equal),
        **_timing_outcomes(evidence),
    }
    if is_own_data:
        listed = _against_table2(files)
        outcomes["same_files"] = _accuracy(listed)
        skills["Table II"] = _file_skill(listed)
    return Analysis({}, outcomes, skills=skills, available=offers(evidence, is_own_data))


def offers(evidence: Evidence, is_own_data: bool) -> Available:
    """What the data have of the things that the claims need."""
    cohort, files = evidence.cohort, evidence.files
    minutes = [cohort.seconds(own) / 60 for own in evidence.stretches.look_backs.values()]
    return {
        "patient": "the whole of chb01" if is_own_data else "other recordings",
        "of the paper's three top bands": int(np.median([m.bands for m in cohort.members])),
        "minutes before the median onset": round(float(np.median(minutes or [0])), 1),
        "files with signal before a seizure": int(files.truth.sum()),
        "seizure-free files": int((~files.truth).sum()),
        "seizures with a matched stretch": int((evidence.high.sizes > 0).sum()),
    }


def _tested(p: float) -> float:
    """Too few cases for a permutation test are no sign of skill."""
    return 1.0 if math.isnan(p) else p


def _file_skill(answers: Answers, timing: Skill | None = None) -> Skill:
    """Files differ in length and time of day, so a burst must beat the matched stretches too."""
    p = _tested(answers.choice.p)
    if timing and timing.p > p:
        return timing
    return Skill("its balanced accuracy on files", answers.held_out.balanced, 0.5, p)


def _against_table2(files: Answers) -> Answers:
    """The files that Table II lists, with its pattern in place of the annotation."""
    names = [files.cohort.members[index].name.lower() for index in files.members]
    is_listed = np.isin(names, [*TABLE2])
    pattern = np.array([TABLE2[name][1] for name in names if name in TABLE2], bool)
    members, fired = files.members[is_listed], files.fired[is_listed]
    return replace(files, members=members, truth=pattern, fired=fired)


def _counted(answers: Answers) -> str:
    fixed = answers.counts(answers.cohort.sweep.fixed)
    if math.isnan(answers.choice.p):
        return f"{fixed}, by the fixed rule: there are too few files to choose constants on."
    return (
        f"{answers.held_out} with constants chosen on the other files; {fixed} by the fixed rule."
    )


def _accuracy(answers: Answers) -> Outcome:
    if len(set(answers.truth)) < 2:
        return _NOTHING_TO_COUNT
    counts = answers.held_out
    note = f"{_counted(answers)} Always giving the commoner answer scores {counts.baseline:.1%}."
    return Measurement(*answers.rate("accuracy"), note=note, chance=counts.baseline)


def _predictive_value(answers: Answers, defined: str, counted: str) -> Outcome:
    """The paper defines predictive values, but its Table III counts sensitivity and specificity."""
    if len(set(answers.truth)) < 2:
        return _NOTHING_TO_COUNT
    # What answers that are unrelated to the files, and as often Present, would give.
    prevalence, answered = float(answers.truth.mean()), float(answers.said.mean())
    if defined == "npv":
        prevalence, answered = 1 - prevalence, 1 - answered
    names = {
        "the paper defines it": (defined, prevalence),
        f"Table III counts it, which is {counted}": (counted, answered),
    }
    readings = {}
    for reading, (name, chance) in names.items():
        rate = answers.rate(name)
        if not math.isnan(rate.value):
            readings[reading] = Measurement(*rate, note=_counted(answers), chance=chance)
    return Readings(readings)


def _timing_outcomes(evidence: Evidence) -> Outcomes:
    high, low, fixed = evidence.high, evidence.low, evidence.cohort.sweep.fixed
    if not high.sizes.any():
        names = ("every_seizure", "precedes", "beats_random", "low_bands")
        return dict.fromkeys(names, _NOTHING_TO_COUNT)
    rules, seizures = high.choice.rules, len(high.sizes)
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
