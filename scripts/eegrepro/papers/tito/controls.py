"""What the correlation integral's results rest on, and how they change with our choices.

All of the controls were thought of after seeing real data.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from eegrepro.papers.tito.cohort import Patient, Patients, Windows
from eegrepro.papers.tito.evaluation import PapersSplit, confusion, reference_and_test
from eegrepro.papers.tito.features import (
    AMPLIFIED,
    CHANGED_BY,
    LINE_LENGTH,
    SURROGATE,
    UNIT_VARIANCE,
    variant_name,
)
from eegrepro.papers.tito.method import STATISTICS, ThresholdClassifier
from eegrepro.papers.tito.names import ACTIVITY, INTEGRAL
from eegrepro.papers.tito.resampling import FEWEST_PATIENTS, MeanScores
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import Estimate, around, student
from eegrepro.study.controls import Control
from eegrepro.study.sensitivity import Variant, variants

# By key: the series that takes the correlation integral's place, the control's name and question.
_OTHER_SERIES = {
    "line_length": (
        LINE_LENGTH,
        "line length",
        "Does line length, a far cheaper measure of amplitude and shape, detect as well?",
    ),
    "variance": (
        ACTIVITY,
        "variance",
        "Does the variance, which is amplitude alone, detect as well?",
    ),
    "unit_variance": (
        UNIT_VARIANCE,
        "windows at unit variance",
        "What is left once each window is scaled to unit variance?",
    ),
    "surrogates": (
        SURROGATE,
        "surrogates",
        "Does it need more than the spectrum, which phase-randomised surrogates keep?",
    ),
}
_MEAN, _SD = STATISTICS.index("mean"), STATISTICS.index("sd")
# A ratio's interval spans at least this much of its logarithm each way, over the number of cases.
_LEAST_MARGIN = 0.1


def detector_controls(patients: Patients, balanced: MeanScores) -> Iterator[Control]:
    """Other series, learned and tested on the same splits as the correlation integral."""
    for key, (series, name, question) in _OTHER_SERIES.items():
        if patients.stored([series]):
            yield Control(
                key=key,
                name=name,
                question=question,
                ours=balanced.mean(series),
                reference=balanced.mean(INTEGRAL).value,
                difference=balanced.difference(series, INTEGRAL),
                measure="balanced accuracy over the splits",
                chance=0.5,
            )


# ---- Figure 2: whether the electrodes' correlation integrals draw together in a seizure, and why


def spread_ratios(patient: Patient, windows: Windows) -> Iterator[dict[str, object]]:
    """For each block, the logarithm of a spread across electrodes in seizure over that outside.

    `sd` is the paper's spread. `amplified` has, in the seizure's place, the signal outside it
    multiplied by the seizure's gain in amplitude, which is one number for all electrodes.
    """
    spread = windows.x[INTEGRAL][:, _SD].astype(float)
    for block in np.flatnonzero(patient.sizes.all(axis=1)):
        inside, outside = (
            (windows.block == block) & windows.y,
            (windows.block == block) & ~windows.y,
        )
        during, otherwise = spread[inside].mean(), spread[outside].mean()
        if min(during, otherwise) <= 0:  # As with one electrode.
            continue
        row = {"patient": patient.name, "sd": np.log(during / otherwise)}
        if all(name in windows.x for name in AMPLIFIED.values()):
            row["amplified"] = np.log(_amplified_sd(windows, inside, outside) / otherwise)
        yield row


def _amplified_sd(windows: Windows, inside: Array, outside: Array) -> float:
    """Features see no labels, so they hold a few gains, between which the seizure's is found."""
    variance, gains = windows.x[ACTIVITY][:, _MEAN], [*AMPLIFIED]
    gain = np.sqrt(np.median(variance[inside]) / np.median(variance[outside]))
    spreads = [windows.x[name][outside, _SD].mean() for name in AMPLIFIED.values()]
    curve = PchipInterpolator(np.log(gains), np.log(np.maximum(spreads, 1e-9)))
    return float(np.exp(curve(np.log(np.clip(gain, gains[0], gains[-1])))))


def mean_ratio(logarithms: pd.Series, patients: pd.Series) -> Estimate:
    """The geometric mean over the patients; or over their seizures, where they are too few."""
    by_patient = logarithms.groupby(patients).mean()
    cases = by_patient if len(by_patient) >= FEWEST_PATIENTS else logarithms
    mean, _, high = student(cases)
    margin = max(high - mean, _LEAST_MARGIN / len(cases))
    return Estimate(*np.exp(around(mean, margin)).tolist())


def spread_controls(ratios: pd.DataFrame) -> Iterator[Control]:
    if len(ratios) > 1 and "amplified" in ratios:
        reference = mean_ratio(ratios.sd, ratios.patient).value
        paired = mean_ratio(ratios.amplified - ratios.sd, ratios.patient)
        yield Control(
            key="amplified",
            name="background times the gain",
            question="Do the electrodes draw together as much if the signal outside the seizure is "
            "merely multiplied by the seizure's gain, the same for all of them?",
            ours=mean_ratio(ratios.amplified, ratios.patient),
            reference=reference,
            difference=Estimate(*(reference * (ratio - 1) for ratio in paired)),
            measure="spread across electrodes, in a seizure over outside it",
            chance=1.0,
        )


# ---- Sensitivity


def stored_variants(patients: Patients, params: Params) -> list[Variant]:
    """Those whose series are in the feature files, which may be from other settings."""
    found = []
    for variant in variants(params, params["sensitivity"]):
        needed = [*_changed_series(variant, patients.parameters).values()]
        if patients.stored(needed) == needed:
            found.append(variant)
    return found


def counts_under(
    varied: Sequence[Variant], result: PapersSplit, parameters: Sequence[str]
) -> list[Array]:
    """For each variant, one patient's confusion matrices in the paper's split: (parameters, 4)."""
    changes = [_changed_series(variant, parameters) for variant in varied]
    needed = dict.fromkeys(series for change in changes for series in change.values())
    reference, test = reference_and_test(result.patient, [*needed])
    tables = []
    for variant, change in zip(varied, changes, strict=True):
        counts = {name: result.counts[name].sum(axis=0) for name in parameters}
        for name, series in change.items():
            classifier = ThresholdClassifier(variant.params["criterion"])
            classifier.fit(reference.x[series], reference.y)
            counts[name] = confusion(test.y, classifier.predict(test.x[series]))
        tables.append(np.array([*counts.values()]))
    return tables


def _changed_series(variant: Variant, parameters: Sequence[str]) -> dict[str, str]:
    """The parameters that a variant changes, each with the series on which it is then learned."""
    if variant.choice == "criterion":
        return {name: name for name in parameters}
    changed = [name for name in parameters if name in CHANGED_BY[variant.choice]]
    return {name: variant_name(name, variant) for name in changed}
