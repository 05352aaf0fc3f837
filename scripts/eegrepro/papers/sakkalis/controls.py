"""What the result rests on: accidents of recording, other biomarkers, and our own choices."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from eegrepro.papers.sakkalis import evaluation, fast, method
from eegrepro.papers.sakkalis.claims import OCCIPITAL
from eegrepro.papers.sakkalis.design import FEWEST, Contrast, Design
from eegrepro.papers.sakkalis.evaluation import Bootstrap, mean_accuracy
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
# A control's key, name and question, and how well it tells the halves apart.
_Variant = tuple[str, str, str, Separation]


# ---- Between halves of the healthy people


def accident_controls(halves: Halves) -> list[Control]:
    """What each accident does to ARMA power, and then what else it misleads, and where."""
    params, rng = halves.params, stream(halves.params["seed"], "sakkalis accidents")

    def arma(accident: Accident) -> Separation:
        return halves.by_method(accident).of_method(ARMA).mean()

    rows, accidents = [], {}
    measure = "mean ARMA accuracy between healthy halves, against no accident"
    for key, name, question, accident in _accidents(halves):
        spared = arma(Accident(accident.floor))
        rows.append(_row(key, name, question, arma(accident), spared, measure, rng))
        accidents[key] = accident

    def follow(cause: str, after: str, others: Iterable[_Variant]) -> None:
        measure, reference = f"mean accuracy after {after}, against ARMA's", arma(accidents[cause])
        for key, name, question, ours in others:
            rows.append(_row(f"{cause}:{key}", name, question, ours, reference, measure, rng))

    if noise := accidents.get("noise"):
        follow("noise", "the added noise", _variants(halves, noise, params["priors"]))
    if lowpass := accidents.get("lowpass"):
        after = "our noise and the low-pass" if lowpass.floor else "the low-pass alone"
        follow("lowpass", after, _variants(halves, lowpass, priors=[]))
    if alone := accidents.get("lowpass_alone"):
        follow("lowpass_alone", "the low-pass alone", [_least_squares(halves, alone)])
    return rows


def _accidents(halves: Halves) -> Iterator[tuple[str, str, str, Accident]]:
    """The key, name and question of each."""
    if halves.params["added_noise"]:
        noise = min(halves.params["added_noise"])
        name = f"{noise:g} µV of noise"
        question = "Does ARMA tell healthy people apart if one half has this much more white noise?"
        yield "noise", name, question, Accident(noise=noise)
        for floor in sorted(halves.params["common_floors"]):
            on_floor = f"{name} on a {floor:g} µV floor"
            yield f"noise_on_floor:{floor:g}", on_floor, question, Accident(floor, noise)
    for key, accident in zip(("lowpass", "lowpass_alone"), halves.lowpasses, strict=False):
        name = f"{accident.cutoff:g} Hz low-pass"
        question = "Does ARMA tell healthy people apart if one half is low-passed"
        if accident.floor:
            question += ", once everyone has been given white noise for the filter to remove?"
            yield key, f"{name} after {accident.floor:g} µV of noise", question, accident
        else:
            yield key, f"{name} alone", f"{question}, and nothing is added?", accident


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


def _variants(halves: Halves, accident: Accident, priors: list[float]) -> Iterator[_Variant]:
    """The halves told apart by other biomarkers, and where the paper's groups differed least."""
    by_method, model = halves.by_method(accident), arma_model(halves.params)
    for index, (name, question) in _OTHER_METHODS.items():
        yield ALL_METHODS[index], name, question, by_method.of_method(index).mean()
    yield _least_squares(halves, accident)
    question = "Does the effect hang on our choice of the Kalman prior?"
    for _, prior, other in variants(model, {"prior": sorted(priors)}):
        ours = halves.by(_arma(other), accident).mean()
        yield f"prior:{prior:g}", f"Kalman prior {prior:g}", question, ours

    design, arma = halves.design, by_method.of_method(ARMA)
    question = "Is the paper's lowest order, which told its groups apart poorly, misled too?"
    lowest = _arma({**model, "order": (5, 2)})
    yield "lowest_order", "order (5, 2)", question, halves.by(lowest, accident).mean()
    if "gamma2" in design.bands:
        question = "Do the halves differ in gamma2, where the paper's groups differed least?"
        yield "gamma2", "gamma2 alone", question, arma.mean(bands=slice(-1, None))
    if (is_occipital := np.isin(design.channels, OCCIPITAL)).any():
        question = (
            "Do the halves differ on the occipital channels, which scored least in the paper?"
        )
        yield "occipital", "occipital channels alone", question, arma.mean(channels=is_occipital)
    if halves.in_task:
        question = (
            "If it lasts, does it show in the task, where the paper's groups hardly differed?"
        )
        in_task = halves.in_task.by_method(accident).of_method(ARMA)
        yield "task", "during the task", question, in_task.mean()


def _least_squares(halves: Halves, accident: Accident) -> _Variant:
    question = "Is a fixed AR model, fitted with no Kalman smoother, misled?"
    fixed_model = partial(least_squares_ar, order=halves.params["order"][0])
    return "least_squares", "least-squares AR", question, halves.by(fixed_model, accident).mean()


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
    if rest := design.groups_in(design.conditions[0]):
        yield from _other_methods(design, rest, study.params["seed"])
        yield from _confounds(design, rest, study)


def _other_methods(design: Design, rest: Contrast, seed: int) -> Iterator[Control]:
    """By mean accuracy. The methods' best features differ too much by luck to be compared."""
    bootstrap = Bootstrap(design, rest, seed)
    means = mean_accuracy(bootstrap.accuracies(design.biomarkers)).T
    for index, (name, question) in _OTHER_METHODS.items():
        yield Control(
            key=f"groups:{ALL_METHODS[index]}",
            name=name,
            question=question,
            ours=bootstrap.statistic(means[index]).interval().clipped(),
            reference=means[ARMA, 0],
            difference=bootstrap.statistic(means[index] - means[ARMA]).interval(),
            measure="mean accuracy on patients and controls, against ARMA's",
            chance=0.5,
        )


def _confounds(design: Design, rest: Contrast, study: Study) -> Iterator[Control]:
    """Each beside ARMA's best feature, as chosen inside the cross-validation."""
    seed, y, entries = study.params["seed"], rest.y[:, 0], design.entries(rest)
    hits = evaluation.nested_hits(
        design.biomarkers[rest.cases, ARMA], rest.y, evaluation.folds(rest.y, study.params)
    )
    score = MethodScore(
        measure="balanced accuracy on patients and controls, against ARMA's best feature",
        accuracy=evaluation.balanced_accuracy(hits[:, 0], y).value,
        hits=hits[:, 0],
        labels=y,
        people=np.arange(len(y)),
    )
    rng = stream(seed, "sakkalis groups")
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
            best = evaluation.best_feature(epochs[0], contrast.y)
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
    accuracy, folded_auc = fast.accuracy(x, y), 0.5 + abs(evaluation.auc(x, y) - 0.5)
    return float(mean_accuracy(accuracy)), accuracy.max(), float(mean_accuracy(folded_auc))


def _correlation(x: Array, other: Array) -> float:
    """Pearson's r across people between two epochs, for the median feature."""
    a, b = (each - each.mean(axis=0) for each in (x, other))
    norms = np.sqrt((a * a).sum(axis=(0, 1)) * (b * b).sum(axis=(0, 1)))
    return float(np.median((a * b).sum(axis=(0, 1)) / np.maximum(norms, 1e-300)))
