"""Are files told apart, and do bursts come before seizures more often than at other times?

Each file is judged by the constants that do best on the other files, and a permutation test
repeats that whole choice.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter

from eegrepro.papers.shrestha.method import Counts, Ratio
from eegrepro.papers.shrestha.sweep import Sweep, View, scan
from eegrepro.papers.shrestha.timeline import Stretches, Timeline, starts_alarm
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import TAILS, Estimate, difference, mean_of, share
from eegrepro.stats.permutation import permutation_p
from eegrepro.study.study import Item

PERMUTATIONS = 1999
_LABELLINGS_AT_ONCE = 80  # So that their scores stay in the processor's cache.


class Evaluation:
    """What the claims are measured on. No seizure and no aftermath is part of it."""

    def __init__(self, items: Sequence[Item], views: Mapping[str, View], params: Params) -> None:
        scan_one = partial(scan, views=views, sweep=Sweep(params), params=params)
        self.timeline = Timeline(items, scan_one, params)
        self.stretches = Stretches(self.timeline)
        self.matches = self.stretches.matched(params["time_of_day"])
        self.before_onset = before_onsets(self.stretches)
        self.equal_lengths = equal_lengths(self.stretches)
        self.high = Precedence(self.stretches, self.matches, "high")
        self.low = Precedence(self.stretches, self.matches, "low")


# ---- The choice of constants


class Choice(NamedTuple):
    """The number of each case's rule, and the p-value of the score that those rules reach.

    With too few cases to choose on, each has the fixed rule and there is no p-value.
    """

    rules: Array
    p: float = math.nan

    @property
    def was_made(self) -> bool:
        return not math.isnan(self.p)


def choose(sweep: Sweep, scores: Sequence[Array], labellings: Array, files: Array) -> Choice:
    """For each case, the rule that scores most on the cases of the other files.

    `scores` has a (labels, rules) array a case: what each rule adds to the total if the case has
    that label. `labellings` is (1 + permutations, cases), with the true labels first.
    """
    smoothed = [_with_neighbours(sweep, own) for own in scores]
    folds = [np.flatnonzero(files == file).tolist() for file in np.unique(files)]
    chosen = np.empty(labellings.shape, int)
    for first in range(0, len(labellings), _LABELLINGS_AT_ONCE):
        rows = slice(first, first + _LABELLINGS_AT_ONCE)
        on_all = np.tile(sweep.tie_break, (len(labellings[rows]), 1))
        for own, labels in zip(smoothed, labellings[rows].T, strict=True):
            on_all += own[labels]
        for held_out in folds:
            on_others = on_all
            for case in held_out:
                on_others = on_others - smoothed[case][labellings[rows, case]]
            chosen[rows, held_out] = on_others.argmax(axis=1)[:, None]
    totals = np.zeros(len(labellings))
    for own, labels, rules in zip(scores, labellings.T, chosen.T, strict=True):
        totals += own[labels, rules]
    return Choice(chosen[0], float(permutation_p(totals[0], totals[1:])))


def _with_neighbours(sweep: Sweep, scores: Array) -> Array:
    """Each rule's score plus the mean around it in the sweep.

    By its own score alone, the best rule lies at the very edge of those that find the few known
    bursts, and so misses the next one.
    """
    grid = scores.reshape(-1, *map(len, sweep.values.values())).astype(float)
    around = uniform_filter(grid, (1, 3, 3, 3, 3), mode="nearest")
    return np.asarray(grid + around).reshape(scores.shape)


# ---- Tables II and III: each file is Present or Absent


def balanced_accuracy(counts: Counts) -> Estimate:
    return mean_of([share(*counts.sensitivity), share(*counts.specificity)])


@dataclass(frozen=True)
class FileAnswers:
    """For some of the timeline's `files`, whether each is Present.

    `fixed` is the fixed rule's answer, by method.py. `fired` is every rule's, as (files, rules).
    """

    timeline: Timeline
    files: Array
    truth: Array
    fixed: Array
    fired: Array

    def counts(self, answers: Array) -> Counts:
        return Counts.of(self.truth, answers)

    @cached_property
    def _scores(self) -> Array:
        """(files, 2, rules): what a file adds to sensitivity plus specificity, if Absent or not."""
        sizes = np.maximum([(~self.truth).sum(), self.truth.sum()], 1)
        return np.asarray(self.fired[:, None] * (np.array([-1, 1]) / sizes)[:, None])

    @cached_property
    def choice(self) -> Choice:
        """By balanced accuracy, as plain accuracy would favour a rule that never answers Present.

        The files' labels are permuted within each patient.
        """
        sweep = self.timeline.sweep
        if min(self.truth.sum(), (~self.truth).sum()) < 2:
            return Choice(np.full(len(self.files), sweep.fixed))
        rng = stream(self.timeline.params["seed"], "shrestha", "files")
        labellings = np.tile(self.truth.astype(int), (1 + PERMUTATIONS, 1))
        subjects = np.array([self.timeline.files[number].subject for number in self.files])
        for subject in np.unique(subjects):
            own = subjects == subject
            labellings[1:, own] = rng.permuted(labellings[1:, own], axis=1)
        return choose(sweep, [*self._scores], labellings, self.files)

    @property
    def held_out(self) -> Array:
        """Each file's answer by the constants chosen on the others."""
        return np.asarray(self.fired[np.arange(len(self.files)), self.choice.rules])

    @property
    def best_rule(self) -> int:
        """The rule that is best on all files, in hindsight."""
        own = self._scores[np.arange(len(self.files)), self.truth.astype(int)]
        return self.timeline.sweep.best(own.sum(axis=0))

    def estimate(self, rate: Callable[[Counts], Ratio]) -> Estimate:
        """A rate of the held-out answers, with an interval that allows for an unlucky choice.

        Constants chosen on so few seizures fall short of the best ones, so the interval reaches up
        to that of the rule that is best in hindsight.
        """
        held_out = share(*rate(self.counts(self.held_out)))
        if not self.choice.was_made:
            return held_out
        hindsight = share(*rate(self.counts(self.fired[:, self.best_rule])))
        return held_out._replace(high=float(np.fmax(held_out.high, hindsight.high)))


def whole_files(timeline: Timeline, files: Iterable[int]) -> FileAnswers:
    """With the seizure in, which is itself a burst."""
    return _answers(timeline, {number: timeline.of_file(number) for number in files})


def before_onsets(stretches: Stretches) -> FileAnswers:
    """A seizure file's look-backs, against all the free signal of each other file."""
    return _answers(stretches.timeline, stretches.of_seizure_files() | stretches.of_free_files())


def equal_lengths(stretches: Stretches) -> FileAnswers:
    """The same, with each seizure-free file cut to the length of one seizure file's look-backs."""
    files, look_backs = stretches.timeline.files, stretches.of_seizure_files()
    shortened = {}
    for turn, (number, free) in enumerate(stretches.of_free_files().items()):
        own = [n for n in look_backs if files[n].subject == files[number].subject]
        if sizes := [len(look_backs[n]) for n in own if len(look_backs[n]) <= len(free)]:
            shortened[number] = free[: sizes[turn % len(sizes)]]
    return _answers(stretches.timeline, look_backs | shortened)


def _answers(timeline: Timeline, by_file: Mapping[int, Array]) -> FileAnswers:
    files = np.array(sorted(by_file), int)
    return FileAnswers(
        timeline,
        files,
        truth=np.array([bool(timeline.files[number].seizures) for number in files], bool),
        fixed=np.array([timeline.alarm[by_file[number]].any() for number in files], bool),
        fired=timeline.fired("high", [by_file[number] for number in files]),
    )


# ---- Before seizures, against other times


class Contrast(NamedTuple):
    """The share of seizures with a burst before them, against the share that chance would give.

    `excess` is their difference, and `by_seizure` the same for each seizure. `chance` is as
    precise as a share of so many `stretches`.
    """

    seizures: int
    preceded: float
    chance: float
    excess: Estimate
    p: float
    by_seizure: Array
    stretches: float


class Precedence:
    """Each seizure's look-back beside its matched stretches, in one view of the signal.

    Methods take `rules`: the number of one rule, or of one for each case.
    """

    def __init__(self, stretches: Stretches, matches: list[list[Array]], view: str) -> None:
        self.stretches, self.timeline, self.view = stretches, stretches.timeline, view
        self.match_counts = np.array([len(own) for own in matches], int)
        self.is_matched = self.match_counts > 0
        # For each case, (1 + matches, rules) answers with the look-back's first.
        self._fired = [
            self.timeline.fired(view, [case.look_back, *own])
            for case, own in zip(stretches.cases, matches, strict=True)
        ]
        shape = (len(matches), len(self.timeline.sweep.rules))
        self._preceded = np.array([own[0] for own in self._fired], bool).reshape(shape)
        matches_fired = np.array([own[1:].sum(axis=0) for own in self._fired]).reshape(shape)
        self._shares = matches_fired / np.where(self.is_matched, self.match_counts, np.nan)[:, None]

    @cached_property
    def choice(self) -> Choice:
        """By the excess over the matches. A permutation lets any match stand as the look-back."""
        files = np.array([case.seizure.file for case in self.stretches.cases], int)
        if len(set(files[self.is_matched])) < 2:
            return Choice(np.full(len(files), self.timeline.sweep.fixed))
        scores = [
            own - (own.sum(axis=0) - own) / count if count else np.zeros(own.shape)
            for own, count in zip(self._fired, self.match_counts, strict=True)
        ]
        rng = stream(self.timeline.params["seed"], "shrestha", "matches")
        labellings = rng.integers(1 + self.match_counts, size=(1 + PERMUTATIONS, len(scores)))
        labellings[0] = 0
        return choose(self.timeline.sweep, scores, labellings, files)

    @cached_property
    def held_out(self) -> Contrast:
        """Against the matches, with constants chosen on the other files.

        The interval allows for that choice. It reaches down to 0 unless the permutation test is
        passed, and up to that of the rule that is best in hindsight.
        """
        contrast = self.against_matched(self.choice.rules)
        if not self.choice.was_made:
            return contrast
        by_rule = (self._preceded - self._shares)[self.is_matched].mean(axis=0)
        hindsight = self.against_matched(self.timeline.sweep.best(by_rule)).excess
        value, low, high = contrast.excess
        if self.choice.p > TAILS[0]:
            low = min(low, 0.0)
        excess = Estimate(value, low, max(high, hindsight.high))
        return contrast._replace(excess=excess, p=self.choice.p)

    def preceded(self, rules: Array | int) -> Array:
        """For each case, whether its look-back has a burst."""
        return np.asarray(self._preceded[np.arange(len(self._fired)), rules])

    def matched_shares(self, rules: Array | int) -> Array:
        """For each case, the share of its matches with a burst; NaN if it has none."""
        return np.asarray(self._shares[np.arange(len(self._fired)), rules])

    def against_matched(self, rules: Array | int) -> Contrast:
        preceded = self.preceded(rules)[self.is_matched]
        shares = self.matched_shares(rules)[self.is_matched]
        counts = self.match_counts[self.is_matched]
        # A mean of shares is as precise as one share of this many stretches.
        stretches = len(counts) ** 2 / (1 / counts).sum() if len(counts) else 0
        # With no effect, the look-back is as likely to fire as any stretch of its set.
        return _contrast(preceded, shares, stretches, (shares * counts + preceded) / (counts + 1))

    def against_random(self, rules: Array | int) -> Contrast:
        """Against a Poisson alarm at the rule's own rate in that patient."""
        timeline, cases = self.timeline, self.stretches.cases
        subjects = [timeline.files[case.seizure.file].subject for case in cases]
        pairs = [*zip(subjects, np.broadcast_to(rules, len(cases)).tolist(), strict=True)]
        rates = {pair: self._alarm_rate(*pair) for pair in set(pairs)}
        lengths = [timeline.seconds(case.look_back) for case in cases]
        chances = -np.expm1(-np.multiply([rates[pair] for pair in pairs], lengths))
        return _contrast(self.preceded(rules), chances, math.inf, chances)

    def _alarm_rate(self, subject: str, rule: int) -> float:
        """Alarms a second, outside seizures and their aftermath."""
        windows = self.timeline.of_patient(subject)
        windows = windows[self.stretches.is_clear[windows]]
        times = self.timeline.times[windows[self.timeline.is_on(self.view, rule, windows)]]
        return float(starts_alarm(times).sum() / self.timeline.seconds(windows))


def _contrast(preceded: Array, shares: Array, stretches: float, chances: Array) -> Contrast:
    """`p` is the exact tail of the number preceded, if each seizure has its own of `chances`."""
    ours = share(preceded.sum(), len(preceded))
    if not len(preceded):
        return Contrast(0, math.nan, math.nan, ours, math.nan, shares, 0)
    mean = float(shares.mean())
    is_exact = math.isinf(stretches)
    chance = Estimate(mean, mean, mean) if is_exact else share(mean * stretches, stretches)
    distribution = np.ones(1)
    for each in chances:
        distribution = np.convolve(distribution, [1 - each, each])
    p = min(1.0, float(distribution[preceded.sum() :].sum()))
    excess = difference(ours, chance)
    return Contrast(len(preceded), ours.value, mean, excess, p, preceded - shares, stretches)
