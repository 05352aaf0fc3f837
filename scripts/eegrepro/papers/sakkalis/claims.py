"""The measurement of each claim in config/claims/sakkalis.yaml, on real or simulated cohorts."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import compress, product

import numpy as np

from eegrepro.papers.sakkalis import evaluation, fast, method, simulated
from eegrepro.papers.sakkalis.design import Contrast, Design, design_of
from eegrepro.papers.sakkalis.evaluation import (
    ALPHA,
    CLAIMED_BANDS,
    Bootstrap,
    Statistic,
    mean_accuracy,
)
from eegrepro.papers.sakkalis.features import ARMA, FT, WT, arma_model, arma_models
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import wilson
from eegrepro.stats.permutation import permutation_p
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
from eegrepro.study.cohort import unnamed_people
from eegrepro.study.confounds import confound_scores
from eegrepro.study.study import Study

PAPER_ORDERS = ([5, 2], [12, 3], [18, 5], [24, 6])
OCCIPITAL = ("O1", "Oz", "O2")
_LEFT_ELECTRODE = re.compile(r"(Fp|AF|F|FT|FC|T|C|TP|CP|P|PO|O)(\d?[13579])")
_PAPER_METHODS = [FT, WT, ARMA]
# Under the names that the claims use: the methods among which the best feature is sought.
_SEARCHES_AT_REST = {
    "ARMA at rest": [ARMA],
    "FT or WT at rest": [FT, WT],
    "any method at rest": _PAPER_METHODS,
}
_SEARCHES_IN_TASK = {"any method in the task": _PAPER_METHODS}


def available(design: Design, params: Params) -> Available:
    """What these data have of what the claims need."""
    rest, task = _rest_and_task(design, params)
    occipital = sum(channel in OCCIPITAL for channel in design.channels)
    return {
        "people a group at rest": rest.smaller_class if rest else 0,
        "people a group in the task": task.smaller_class if task else 0,
        "samples a second": design.rate,
        "hertz of bandwidth": design.bandwidth,
        "electrodes": design.channels,
        "occipital electrodes": occipital,
        "other electrodes": len(design.channels) - occipital,
        "pairs of left and right electrodes": len(_mirrored(design.channels)),
    }


def measure(design: Design, study: Study) -> Analysis:
    """The outcome of each claim, with what decides whether it counts. It has no tables."""
    params, biomarkers = study.params, design.biomarkers[:, _PAPER_METHODS]
    rest, task = _rest_and_task(design, params)
    outcomes: Outcomes = {}
    skills: dict[str, Skill] = {}
    if rest:
        bootstrap = Bootstrap(design, rest, params["seed"])
        at_rest = bootstrap.accuracies(biomarkers)
        outcomes |= _methods(design, bootstrap, at_rest)
        outcomes |= _channels_and_bands(design, bootstrap, at_rest[:, ARMA])
        outcomes |= _orders(design, bootstrap, params) | _distributions(design, rest)
        skills |= _skills(design, rest, _SEARCHES_AT_REST, study)
    if task:
        bootstrap = Bootstrap(design, task, params["seed"])
        in_task = bootstrap.accuracies(biomarkers)
        outcomes |= _in_task(design, bootstrap, in_task)
        skills |= _skills(design, task, _SEARCHES_IN_TASK, study)
        if rest:
            gap = mean_accuracy(at_rest[:, ARMA]) - mean_accuracy(in_task[:, ARMA])
            outcomes["rest_ahead"] = _least_gap([bootstrap.statistic(gap)])
    unnamed = unnamed_people([case.item.entry for case in design.cases])
    return Analysis(
        tables={},
        outcomes={claim: _doubted(outcome, design.doubt) for claim, outcome in outcomes.items()},
        notes=design.notes,
        skills=skills,
        available=available(design, params),
        warnings=[warning for warning in (design.doubt, unnamed) if warning],
    )


def _rest_and_task(design: Design, params: Params) -> tuple[Contrast | None, Contrast | None]:
    first = design.conditions[0]
    rest = design.groups_in(first) if first != params["task"] else None
    return rest, design.groups_in(params["task"])


def _doubted(outcome: Outcome, doubt: str) -> Outcome:
    if isinstance(outcome, Readings):
        return Readings({k: replace(each, doubt=doubt) for k, each in outcome.measurements.items()})
    return replace(outcome, doubt=doubt) if isinstance(outcome, Measurement) else outcome


def _least_gap(gaps: list[Statistic], note: str = "") -> Measurement:
    """A claim of several differences is as good as the least of them."""
    return Measurement(*evaluation.least(gaps), note, chance=0.0)


def _skills(
    design: Design, contrast: Contrast, searches: Mapping[str, list[int]], study: Study
) -> dict[str, Skill]:
    """Whether each search tells patients from controls at all.

    The score is nested. The p sets the best feature against the best of shuffled labels.
    """
    params, y, biomarkers = study.params, contrast.y, design.biomarkers[contrast.cases]
    null = np.array(
        [evaluation.shuffled_best(biomarkers[:, :, i], contrast, params) for i in _PAPER_METHODS]
    )
    confounds = confound_scores(study.confounds, design.entries(contrast), y[:, 0], params["seed"])
    splits, skills = evaluation.folds(y, params), {}
    for name, methods in searches.items():
        x = biomarkers[:, :, methods]
        score = evaluation.balanced_accuracy(evaluation.nested_hits(x, y, splits)[:, 0], y[:, 0])
        p = float(permutation_p(fast.accuracy(x, y).max(), null[methods].max(axis=0)))
        skills[name] = Skill(f"the nested balanced accuracy of {name}", score, 0.5, p, confounds)
    return skills


def _best(design: Design, contrast: Contrast, methods: list[int]) -> Measurement:
    """The best feature as the paper would report it. The claim's skill allows for the search."""
    x, y = design.biomarkers[contrast.cases][:, :, methods], contrast.y
    index, channel, band = np.unravel_index(evaluation.best_feature(x, y), x.shape[2:])
    feature = x[:, :, index, channel, band]
    auc = float(evaluation.auc(feature, y))
    note = (
        f"{method.METHODS[methods[index]].upper()}, {design.bands[band]} at "
        f"{design.channels[channel]}, with an AUC of {max(auc, 1 - auc):.2f}."
    )
    return Measurement(*wilson(float(fast.accuracy(feature, y)), len(y)), note, chance=0.5)


# ---- Task 1: at rest. An `accuracy` is (1 + bootstrap draws, methods, channels, bands).


def _methods(design: Design, bootstrap: Bootstrap, accuracy: Array) -> Outcomes:
    ft, wt, arma = mean_accuracy(accuracy).T
    note = f"Mean accuracy: FT {ft[0]:.3f}, WT {wt[0]:.3f}, ARMA {arma[0]:.3f}."
    median = float(np.median(accuracy[0, ARMA, :, CLAIMED_BANDS]).round(12))
    return {
        "arma_best": _best(design, bootstrap.contrast, [ARMA]),
        # The median feature is no less certain than a single one.
        "arma_most": Measurement(*wilson(median, bootstrap.people), chance=0.5),
        "arma_ahead": _least_gap([bootstrap.statistic(arma - other) for other in (ft, wt)], note),
        "fourier_ahead": _least_gap([bootstrap.statistic(ft - wt)], note),
    }


def _channels_and_bands(design: Design, bootstrap: Bootstrap, arma: Array) -> Outcomes:
    """Where on the head, and in which band, ARMA scores highest."""
    outcomes: Outcomes = {}
    is_occipital = np.isin(design.channels, OCCIPITAL)
    if is_occipital.any() and not is_occipital.all():
        gap = mean_accuracy(arma[:, is_occipital]) - mean_accuracy(arma[:, ~is_occipital])
        outcomes["occipital_lowest"] = _least_gap([bootstrap.statistic(gap)])
    if pairs := _mirrored(design.channels):
        left, right = (arma[:, side] for side in np.transpose(pairs))
        # The paper says "most bands", and that beta and gamma1 shift to the back.
        readings = {"delta to gamma1": CLAIMED_BANDS, "delta to alpha": slice(3)}
        outcomes["left_highest"] = Readings(
            {
                name: _least_gap([bootstrap.statistic(mean_accuracy(left - right, bands))])
                for name, bands in readings.items()
            }
        )
    if "gamma2" in design.bands:
        *others, gamma2 = by_band = arma.mean(axis=1).T
        gaps = [bootstrap.statistic(other - gamma2) for other in others]
        note = f"Mean accuracy: {_by_band(design, by_band[:, 0], '.2f')}."
        outcomes["gamma2_least"] = _least_gap(gaps, note)
    return outcomes


def _mirrored(channels: list[str]) -> list[tuple[int, int]]:
    """The indices of each left electrode and of its mirror image, where both are present."""
    matches = filter(None, map(_LEFT_ELECTRODE.fullmatch, channels))
    pairs = ((match[0], f"{match[1]}{int(match[2]) + 1}") for match in matches)
    return [(channels.index(a), channels.index(b)) for a, b in pairs if b in channels]


def _by_band(design: Design, values: Array, form: str) -> str:
    return ", ".join(f"{band} {v:{form}}" for band, v in zip(design.bands, values, strict=False))


def _orders(design: Design, bootstrap: Bootstrap, params: Params) -> Outcomes:
    fitted = arma_models(params)
    wanted = [{**arma_model(params), "order": order} for order in PAPER_ORDERS]
    if any(model not in fitted for model in wanted):
        reason = NotTested("It needs the paper's four orders in `order` and `orders`.")
        return {"lower_orders": reason, "higher_order": reason}
    biomarkers = design.by_model[:, [fitted.index(model) for model in wanted], :, CLAIMED_BANDS]
    *lower, chosen, higher = means = mean_accuracy(bootstrap.accuracies(biomarkers)).T
    listed = ", ".join(f"{mean:.3f}" for mean in means[:, 0])
    note = f"Mean accuracy from the lowest order up: {listed}."
    return {
        "lower_orders": _least_gap([bootstrap.statistic(chosen - each) for each in lower], note),
        "higher_order": _least_gap([bootstrap.statistic(higher - chosen)], note),
    }


def _distributions(design: Design, rest: Contrast) -> Outcomes:
    biomarkers, y = design.biomarkers[rest.cases[:, 0]][:, _PAPER_METHODS], rest.y[:, 0]
    power = biomarkers[:, ARMA, :, CLAIMED_BANDS].mean(axis=1)
    gaps = [evaluation.welch(band[~y], band[y]) for band in power.T]
    listed = _by_band(design, np.array([gap.value for gap in gaps]), "+.2f")
    note = f"The least of the differences in log10 power, averaged over channels: {listed}."
    outcomes: Outcomes = {"more_power": _least_gap(gaps, note)}
    if rest.smaller_class > evaluation.FEWEST_FOR_NORMALITY:
        flat = biomarkers.reshape(len(y), -1)
        outcomes |= _assumptions(flat[~y], flat[y])
    return outcomes


def _assumptions(controls: Array, patients: Array) -> Outcomes:
    """Section 2.5 finds normality by one test "or" the other, so either will do."""
    note = "The share of tests that reject at 0.05, over all features and methods at rest."
    lenient = "With a fitted mean and SD, this test rejects only gross departures."

    def rejected(test: Callable[[Array, Array], Array], note: str) -> Measurement:
        with warnings.catch_warnings():
            # Copies of one recording have no spread, so their tests come out empty.
            warnings.simplefilter("ignore", RuntimeWarning)
            return Measurement(
                *evaluation.share_rejected(test, controls, patients), note, chance=ALPHA
            )

    def in_each_group(test: Callable[[Array], Array]) -> Callable[[Array, Array], Array]:
        return lambda a, b: np.concatenate(np.broadcast_arrays(test(a), test(b)), axis=-1)

    normal = {
        "D'Agostino and Pearson's test": rejected(in_each_group(method.dagostino_pearson), note),
        "Kolmogorov and Smirnov's": rejected(
            in_each_group(method.kolmogorov_smirnov), f"{note} {lenient}"
        ),
    }
    return {"normal": Readings(normal), "unequal_variances": rejected(method.levene, note)}


# ---- Task 2: during subtraction


def _in_task(design: Design, bootstrap: Bootstrap, accuracy: Array) -> Outcomes:
    task = bootstrap.contrast
    names = [f"{band} at {channel}" for channel, band in product(design.channels, design.bands)]
    best = evaluation.best_feature(design.biomarkers[task.cases, WT], task.y)
    wavelet = accuracy[:, WT].reshape(len(accuracy), -1)
    # The best was picked from them all, so it rules out only those that it beats in every draw.
    can_match = (wavelet >= wavelet[:, [best]] - 1e-9).any(axis=0)
    mean = bootstrap.statistic(accuracy.mean(axis=(1, 2, 3)))
    return {
        "task_mean": Measurement(*mean.interval(), chance=0.5),
        "task_best": _best(design, task, _PAPER_METHODS),
        "task_cell": Measurement(names[best], plausible=[*compress(names, np.ravel(can_match))]),
    }


# ---- The calibration


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    """The claims, measured on one simulated cohort of the paper's size."""

    def measured(effects: simulated.Effects) -> Analysis:
        study = simulated.draw_study(effects, rng, params)
        return measure(design_of(study), study)

    if scenario != "overstated":
        return measured(simulated.PUBLISHED if scenario == "published" else simulated.NO_EFFECT)
    # The best feature lies far above the median, so no one cohort has both at the same rate.
    of_best, of_median = measured(simulated.BEST_OVERSTATED), measured(simulated.MOST_OVERSTATED)
    median = of_median.outcomes["arma_most"]
    assert isinstance(median, Measurement)
    outcomes = {**of_best.outcomes, "arma_most": replace(median, skills=of_median.skills)}
    return replace(of_best, outcomes=outcomes)
