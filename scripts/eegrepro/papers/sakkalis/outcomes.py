"""The measurement of each claim in config/claims/sakkalis.yaml."""

import re
import warnings
from dataclasses import replace
from itertools import compress, product

import numpy as np
from scipy import stats

from eegrepro.papers.sakkalis import lda
from eegrepro.papers.sakkalis.bands import (
    CLAIMED_BANDS,
    PAPER_METHODS,
    PAPER_ORDERS,
    configured,
    models,
)
from eegrepro.papers.sakkalis.cohort import Cohort, Contrast
from eegrepro.papers.sakkalis.scores import FEWEST_FOR_NORMALITY
from eegrepro.papers.sakkalis.skills import AT_REST, IN_TASK, skills
from eegrepro.papers.sakkalis.uncertainty import Bootstrap, Part, least, share_rejected, welch
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import wilson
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
from eegrepro.study.study import Study

_FT, _WT, _ARMA = range(3)
_OCCIPITAL = ("O1", "Oz", "O2")
_LATERAL = re.compile(r"(Fp|AF|F|FT|FC|T|C|TP|CP|P|PO|O)(\d?[13579])")


def measure_claims(cohort: Cohort, study: Study) -> Analysis:
    """All that the verdicts need, and no table."""
    params = study.params
    rest, task = _rest_and_task(cohort, params)
    values = cohort.values[:, : len(PAPER_METHODS)]
    found: Outcomes = {}
    known: dict[str, Skill] = {}
    if rest:
        bootstrap = Bootstrap(cohort, rest, params["seed"])
        at_rest = bootstrap.accuracies(values)
        found |= _methods(cohort, bootstrap, at_rest) | _places(
            cohort, bootstrap, at_rest[:, _ARMA]
        )
        found |= _orders(cohort, bootstrap, params) | _distributions(cohort, rest)
        known |= skills(cohort, rest, AT_REST, study)
    if task:
        bootstrap = Bootstrap(cohort, task, params["seed"])
        in_task = bootstrap.accuracies(values)
        found |= _in_task(cohort, bootstrap, in_task)
        known |= skills(cohort, task, IN_TASK, study)
        if rest:
            gap = _mean(at_rest[:, _ARMA]) - _mean(in_task[:, _ARMA])
            found["rest_ahead"] = _above_all([bootstrap.part(gap)])
    outcomes = {claim: _doubted(outcome, cohort.doubt) for claim, outcome in found.items()}
    return Analysis({}, outcomes, cohort.notes, known, offers(cohort, params), cohort.warnings)


def offers(cohort: Cohort, params: Params) -> Available:
    """What these data have of all that the claims need. It reads no biomarker."""
    rest, task = _rest_and_task(cohort, params)
    occipital = sum(channel in _OCCIPITAL for channel in cohort.channels)
    return {
        "people a group at rest": rest.smallest if rest else 0,
        "people a group in the task": task.smallest if task else 0,
        "samples a second": cohort.rate,
        "hertz of bandwidth": cohort.bandwidth,
        "electrodes": cohort.channels,
        "occipital electrodes": occipital,
        "other electrodes": len(cohort.channels) - occipital,
        "pairs of left and right electrodes": len(_mirrored(cohort.channels)),
    }


def _rest_and_task(cohort: Cohort, params: Params) -> tuple[Contrast | None, Contrast | None]:
    first = cohort.conditions[0]
    rest = cohort.groups_in(first) if first != params["task"] else None
    return rest, cohort.groups_in(params["task"])


def _doubted(outcome: Outcome, doubt: str) -> Outcome:
    if isinstance(outcome, Readings):
        return Readings({k: replace(each, doubt=doubt) for k, each in outcome.measurements.items()})
    return replace(outcome, doubt=doubt) if isinstance(outcome, Measurement) else outcome


def _mean(accuracy: Array, bands: slice = CLAIMED_BANDS) -> Array:
    """Over the channels and bands of (..., channels, bands)."""
    return np.asarray(accuracy[..., bands].mean(axis=(-2, -1)))


def _above_all(gaps: list[Part], note: str = "") -> Measurement:
    return Measurement(*least(gaps), note, chance=0.0)


def _methods(cohort: Cohort, bootstrap: Bootstrap, accuracy: Array) -> Outcomes:
    ft, wt, arma = _mean(accuracy).T
    note = f"Mean accuracy: FT {ft[0]:.3f}, WT {wt[0]:.3f}, ARMA {arma[0]:.3f}."
    median = float(np.median(accuracy[0, _ARMA, :, CLAIMED_BANDS]).round(12))
    return {
        "arma_best": _best(cohort, bootstrap.contrast, ("arma",)),
        # The median feature is no less certain than a single one.
        "arma_most": Measurement(*wilson(median, bootstrap.people), chance=0.5),
        "arma_ahead": _above_all([bootstrap.part(arma - ft), bootstrap.part(arma - wt)], note),
        "fourier_ahead": _above_all([bootstrap.part(ft - wt)], note),
    }


def _places(cohort: Cohort, bootstrap: Bootstrap, arma: Array) -> Outcomes:
    """Where on the head, and in which band, ARMA scores highest."""
    found: Outcomes = {}
    back = np.isin(cohort.channels, _OCCIPITAL)
    if back.any() and not back.all():
        gap = _mean(arma[:, back]) - _mean(arma[:, ~back])
        found["occipital_lowest"] = Measurement(*least([bootstrap.part(gap)]), chance=0.0)
    if pairs := _mirrored(cohort.channels):
        left, right = (arma[:, side] for side in np.transpose(pairs))
        # The paper says "most bands", and that beta and gamma1 shift to the back.
        readings = {"delta to gamma1": CLAIMED_BANDS, "delta to alpha": slice(3)}
        found["left_highest"] = Readings(
            {k: _above_all([bootstrap.part(_mean(left - right, b))]) for k, b in readings.items()}
        )
    if "gamma2" in cohort.bands:
        *others, gamma2 = by_band = arma.mean(axis=1).T
        note = f"Mean accuracy: {_by_band(cohort, by_band[:, 0], '.2f')}."
        found["gamma2_least"] = _above_all([bootstrap.part(each - gamma2) for each in others], note)
    return found


def _mirrored(channels: list[str]) -> list[tuple[int, int]]:
    """The indices of each left electrode and of its mirror image, where both are present."""
    matches = filter(None, map(_LATERAL.fullmatch, channels))
    pairs = ((match[0], f"{match[1]}{int(match[2]) + 1}") for match in matches)
    return [(channels.index(a), channels.index(b)) for a, b in pairs if b in channels]


def _by_band(cohort: Cohort, values: Array, form: str) -> str:
    return ", ".join(f"{band} {v:{form}}" for band, v in zip(cohort.bands, values, strict=False))


def _orders(cohort: Cohort, bootstrap: Bootstrap, params: Params) -> Outcomes:
    fitted = models(params)
    wanted = [configured(params)._replace(p=p, q=q) for p, q in PAPER_ORDERS]
    if not set(wanted) <= set(fitted):
        reason = NotTested("It needs the paper's four orders in `order` and `orders`.")
        return {"lower_orders": reason, "higher_order": reason}
    values = cohort.by_model[:, [fitted.index(model) for model in wanted], :, CLAIMED_BANDS]
    *lower, chosen, higher = means = _mean(bootstrap.accuracies(values)).T
    note = "Mean accuracy from the lowest order up: {:.3f}, {:.3f}, {:.3f}, {:.3f}."
    note = note.format(*means[:, 0])
    return {
        "lower_orders": _above_all([bootstrap.part(chosen - each) for each in lower], note),
        "higher_order": _above_all([bootstrap.part(higher - chosen)], note),
    }


def _distributions(cohort: Cohort, rest: Contrast) -> Outcomes:
    values, y = cohort.values[rest.cases[:, 0], : len(PAPER_METHODS)], rest.y[:, 0]
    power = values[:, _ARMA, :, CLAIMED_BANDS].mean(axis=1)
    gaps = [welch(band[~y], band[y]) for band in power.T]
    listed = _by_band(cohort, np.array([gap.value for gap in gaps]), "+.2f")
    note = f"The least of the differences in log10 power, averaged over channels: {listed}."
    found: Outcomes = {"more_power": _above_all(gaps, note)}
    if rest.smallest > FEWEST_FOR_NORMALITY:
        flat = values.reshape(len(y), -1)
        note = "The share of tests that reject at 0.05, over all features and methods at rest."
        with warnings.catch_warnings():
            # Copies of one recording have no spread, so their tests come out empty.
            warnings.simplefilter("ignore", RuntimeWarning)
            for claim, test in (("normal", _normality), ("unequal_variances", _levene)):
                share = share_rejected(test, flat[~y], flat[y])
                found[claim] = Measurement(*share, note, chance=0.05)
    return found


def _normality(first: Array, second: Array) -> Array:
    p_values = (stats.normaltest(each, axis=-2).pvalue for each in (first, second))
    return np.concatenate(np.broadcast_arrays(*p_values), axis=-1)


def _levene(first: Array, second: Array) -> Array:
    """For two groups, Levene's test is Student's on the distances from each group's mean."""
    distances = (abs(each - each.mean(axis=-2, keepdims=True)) for each in (first, second))
    moments = [(d.mean(axis=-2), d.std(axis=-2, ddof=1), d.shape[-2]) for d in distances]
    return np.asarray(stats.ttest_ind_from_stats(*moments[0], *moments[1]).pvalue)


def _in_task(cohort: Cohort, bootstrap: Bootstrap, accuracy: Array) -> Outcomes:
    task = bootstrap.contrast
    names = [f"{band} at {channel}" for channel, band in product(cohort.channels, cohort.bands)]
    best = lda.best_feature(cohort.values[task.cases, _WT], task.y)
    wavelet = accuracy[:, _WT].reshape(len(accuracy), -1)
    # The best was picked from them all, so it rules out only those that it beats in every draw.
    can_match = (wavelet >= wavelet[:, [best]] - 1e-9).any(axis=0)
    plausible = [*compress(names, np.ravel(can_match))]
    mean = bootstrap.part(accuracy.mean(axis=(1, 2, 3)))
    return {
        "task_mean": Measurement(*least([mean]), chance=0.5),
        "task_best": _best(cohort, task, PAPER_METHODS),
        "task_cell": Measurement(names[best], plausible=plausible),
    }


def _best(cohort: Cohort, contrast: Contrast, methods: tuple[str, ...]) -> Measurement:
    """The best feature as the paper would report it. The claim's skill allows for the search."""
    x, y = cohort.values[contrast.cases][:, :, [*map(PAPER_METHODS.index, methods)]], contrast.y
    method, channel, band = np.unravel_index(lda.best_feature(x, y), x.shape[2:])
    feature = x[:, :, method, channel, band]
    note = (
        f"{methods[method].upper()}, {cohort.bands[band]} at {cohort.channels[channel]}, "
        f"with an AUC of {0.5 + abs(lda.auc(feature, y) - 0.5):.2f}."
    )
    return Measurement(*wilson(float(lda.accuracy(feature, y)), len(y)), note, chance=0.5)
