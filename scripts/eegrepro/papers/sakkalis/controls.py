"""What the result rests on: accidents of recording, other biomarkers, and our own choices."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from eegrepro.papers.sakkalis import fast, method
from eegrepro.papers.sakkalis.design import FEWEST, Design
from eegrepro.papers.sakkalis.evaluation import (
    auc,
    balanced_accuracy,
    best_feature,
    folds,
    mean_accuracy,
    nested_hits,
)
from eegrepro.papers.sakkalis.features import (
    ALL_METHODS,
    ARMA,
    ARMA_SCALED,
    FT,
    WT,
    arma_model,
    arma_models,
)
from eegrepro.papers.sakkalis.halves import Accident, Biomarker, Epochs, Halves, Separation
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Z95, widened, wilson
from eegrepro.stats.validation import paired_difference
from eegrepro.study.confounds import confound_hits, confound_scores
from eegrepro.study.controls import Control, MethodScore
from eegrepro.study.sensitivity import variants
from eegrepro.study.study import Study

# The name and the question of each control that gives the classifier another method's power.
_OTHER_METHODS = {
    FT: ("Fourier power", "Does Fourier power do as well?"),
    WT: ("wavelet power", "Does wavelet power do as well?"),
    ARMA_SCALED: ("ARMA × error variance", "What is left if the error variance is not fixed at 1?"),
}
_SUMMARY = ["mean_accuracy", "best_accuracy", "mean_auc"]


# ---- Between halves of the healthy people


def accident_controls(halves: Halves) -> list[Control]:
    """What each accident does to ARMA power, and then what else it misleads."""
    params, rng = halves.params, stream(halves.params["seed"], "sakkalis accidents")
    accidents, others = [], list[Control]()

    def arma(accident: Accident) -> Separation:
        return halves.by_method(accident).of_method(ARMA).mean()

    if params["added_noise"]:
        noise = min(params["added_noise"])
        question = "Does ARMA tell healthy people apart if one half has this much more white noise?"
        name = f"{noise:g} µV of noise"
        accidents.append(("noise", name, question, Accident(noise=noise)))
        for floor in sorted(params["common_floors"]):
            on_floor = f"{name} on a {floor:g} µV floor"
            accidents.append(
                (f"noise_on_floor:{floor:g}", on_floor, question, Accident(floor, noise))
            )
        accident, measure = (
            Accident(noise=noise),
            "mean accuracy after the added noise, against ARMA's",
        )
        for key, name, question, ours in _other_biomarkers(halves, accident, params["priors"]):
            others.append(_row(f"noise:{key}", name, question, ours, arma(accident), measure, rng))
    if halves.cutoff:
        accident = Accident(params["lowpass_floor"], cutoff=halves.cutoff)
        question = "Does ARMA tell healthy people apart if one half is low-passed?"
        name = f"{halves.cutoff:g} Hz low-pass on a {accident.floor:g} µV floor"
        accidents.append(("lowpass", name, question, accident))
        measure = "mean accuracy after the low-pass, against ARMA's"
        for key, name, question, ours in _other_biomarkers(halves, accident, []):
            others.append(
                _row(f"lowpass:{key}", name, question, ours, arma(accident), measure, rng)
            )
    measure = "mean ARMA accuracy between healthy halves, against no accident"
    rows = [
        _row(key, name, question, arma(accident), arma(Accident()), measure, rng)
        for key, name, question, accident in accidents
    ]
    return rows + others


def _row(
    key: str,
    name: str,
    question: str,
    ours: Separation,
    reference: Separation,
    measure: str,
    rng: np.random.Generator,
) -> Control:
    """The difference is paired on people and on splits, and its interval allows for both."""
    people = np.arange(len(ours.by_person))
    one_class = np.zeros(len(people))  # Everyone is in each half in turn.
    gap = paired_difference(ours.by_person, reference.by_person, one_class, people, rng)
    return Control(
        key=key,
        name=name,
        question=question,
        ours=wilson(float(ours.by_person.mean()), len(people)),
        reference=reference.by_person.mean(),
        difference=widened(gap, Z95 * float(np.std(ours.by_split - reference.by_split))),
        measure=measure,
        chance=0.5,
    )


def _other_biomarkers(
    halves: Halves, accident: Accident, priors: list[float]
) -> Iterator[tuple[str, str, str, Separation]]:
    """The key, name and question of each, and how well it tells the halves apart."""
    by_method, model = halves.by_method(accident), arma_model(halves.params)
    for index, (name, question) in _OTHER_METHODS.items():
        yield ALL_METHODS[index], name, question, by_method.of_method(index).mean()

    question = "Is a fixed AR model, fitted with no Kalman smoother, misled too?"
    fixed_model = partial(least_squares_ar, order=model["order"][0])
    yield "least_squares", "least-squares AR", question, halves.by(fixed_model, accident).mean()

    question = "Is the paper's lowest order, which told its groups apart poorly, misled too?"
    lowest = _arma({**model, "order": (5, 2)})
    yield "lowest_order", "order (5, 2)", question, halves.by(lowest, accident).mean()

    question = "Does the effect hang on our choice of the Kalman prior?"
    for _, prior, other in variants(model, {"prior": sorted(priors)}):
        ours = halves.by(_arma(other), accident).mean()
        yield f"prior:{prior:g}", f"Kalman prior {prior:g}", question, ours

    if "gamma2" in halves.design.bands:
        question = (
            "Does ARMA separate the halves in gamma2, where the paper's groups differed least?"
        )
        ours = by_method.of_method(ARMA).mean(bands=slice(-1, None))
        yield "gamma2", "gamma2 alone", question, ours


def _arma(model: Params) -> Biomarker:
    return partial(method.biomarkers, method="arma", **model)


def least_squares_ar(signals: Array, rate: float, order: int) -> Array:
    """The paper's ARMA biomarker, but of a fixed AR model that needs no Kalman smoother."""
    hertz = method.whole_hertz(rate)
    delays = np.exp(-2j * np.pi * np.outer(hertz, np.arange(order, 0, -1)) / rate)
    density = []
    for channel in method.standardised(signals):
        windows = np.lib.stride_tricks.sliding_window_view(channel, order + 1).copy()
        products = windows.T @ windows
        coefficients = np.linalg.lstsq(products[:-1, :-1], products[:-1, -1])[0]
        density.append(1 / (rate * abs(1 - delays @ coefficients) ** 2))
    return np.asarray(np.log10(method.band_sums(np.array(density), hertz, rate)))


# ---- Between patients and controls


def group_controls(design: Design, study: Study) -> Iterator[Control]:
    """What else than the paper's ARMA power tells patients from controls at rest."""
    if not (rest := design.groups_in(design.conditions[0])):
        return
    seed, splits, y = study.params["seed"], folds(rest.y, study.params), rest.y[:, 0]
    hits = [
        nested_hits(design.biomarkers[rest.cases, index], rest.y, splits)[:, 0]
        for index in range(len(ALL_METHODS))
    ]
    score = MethodScore(
        measure="balanced accuracy on patients and controls, against ARMA's",
        accuracy=balanced_accuracy(hits[ARMA], y).value,
        hits=hits[ARMA],
        labels=y,
        people=np.arange(len(y)),
    )
    rng, entries = stream(seed, "sakkalis groups"), design.entries(rest)
    for index, (name, question) in _OTHER_METHODS.items():
        yield score.control(
            key=f"groups:{ALL_METHODS[index]}",
            name=name,
            question=question,
            ours=balanced_accuracy(hits[index], y),
            hits=hits[index],
            rng=rng,
        )
    for column, skill in confound_scores(study.confounds, entries, y, seed).items():
        yield score.confound(column, skill, confound_hits(column, entries, y), rng)


# ---- Our choices


def sensitivity(design: Design, study: Study) -> pd.DataFrame:
    """Each choice of the ARMA model, varied alone; the prior only between the groups at rest."""
    params, fitted = study.params, arma_models(study.params)

    def sweep(choice: str, alternatives: str) -> list[Params]:
        """The configured model and its variants, in the order of this choice's values."""
        others = [each.params for each in variants(fitted[0], {choice: params[alternatives]})]
        return sorted([fitted[0], *others], key=lambda model: model[choice])

    def stored(model: Params) -> Array:
        return design.by_model[:, fitted.index(model)]

    biomarkers = [
        *(("order", str(tuple(m["order"])), stored(m)) for m in sweep("order", "orders")),
        *(
            ("state_noise", f"{m['state_noise']:g}", stored(m))
            for m in sweep("state_noise", "state_noises")
        ),
        ("error_variance", "fixed", design.biomarkers[:, ARMA]),
        ("error_variance", "estimated", design.biomarkers[:, ARMA_SCALED]),
    ]
    rows = [
        (contrast.name, choice, value, *_summary(x[contrast.cases], contrast.y))
        for contrast in design.contrasts
        for choice, value, x in biomarkers
    ]
    rest = design.groups_in(design.conditions[0])
    if rest and params["priors"] and study.feature_version >= 2:
        epochs = Epochs(design, rest.cases[:, 0].tolist(), params)
        for model in sweep("prior", "priors"):
            x = (
                stored(model)[epochs.indices]
                if model in fitted
                else epochs.biomarkers(_arma(model))
            )
            rows.append((rest.name, "prior", f"{model['prior']:g}", *_summary(x[:, None], rest.y)))
    return pd.DataFrame(rows, columns=["condition", "choice", "value", *_SUMMARY])


def stability(design: Design) -> pd.DataFrame:
    """The study again on each person's next quietest epochs, among the people who have them."""
    rows = []
    for contrast in design.contrasts:
        for index, name in enumerate(method.METHODS):
            epochs = np.moveaxis(design.by_epoch[contrast.cases, :, index], 2, 0)
            best = best_feature(epochs[0], contrast.y)
            for rank, epoch in enumerate(epochs, 1):
                has_epoch = np.isfinite(epoch).all(axis=(1, 2, 3))
                x, y = epoch[has_epoch], contrast.y[has_epoch]
                if min(y.sum(), (~y).sum()) >= FEWEST:
                    again = fast.accuracy(x, y).flat[best], _correlation(x, epochs[0][has_epoch])
                    rows.append((contrast.name, name, rank, len(y), *_summary(x, y), *again))
    columns = ["condition", "method", "epoch", "people", *_SUMMARY, "same_cell", "correlation"]
    return pd.DataFrame(rows, columns=columns)


def _summary(x: Array, y: Array) -> tuple[float, float, float]:
    """Each feature's AUC is taken in its better direction, so their mean exceeds 0.5 by chance."""
    accuracy, folded_auc = fast.accuracy(x, y), 0.5 + abs(auc(x, y) - 0.5)
    return float(mean_accuracy(accuracy)), accuracy.max(), float(mean_accuracy(folded_auc))


def _correlation(x: Array, other: Array) -> float:
    """Pearson's r across people between two epochs, for the median feature."""
    a, b = (each - each.mean(axis=0) for each in (x, other))
    norms = np.sqrt((a * a).sum(axis=(0, 1)) * (b * b).sum(axis=(0, 1)))
    return float(np.median((a * b).sum(axis=(0, 1)) / np.maximum(norms, 1e-300)))
