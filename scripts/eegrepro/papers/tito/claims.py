"""The measurement of each claim in config/claims/tito.yaml, and what the paper prints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import mean

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from eegrepro.papers.tito import method, simulated
from eegrepro.papers.tito.cohort import File, Patient, Patients, Windows
from eegrepro.papers.tito.controls import mean_ratio, spread_ratios
from eegrepro.papers.tito.features import AMPLIFIED, LINE_LENGTH, SURROGATE, UNIT_VARIANCE
from eegrepro.papers.tito.names import (
    ALPHA,
    AUTOCORRELATION_MEAN,
    BEST_CONSTANT,
    BEST_ON_REFERENCE,
    INTEGRAL,
    MEASURES,
    PARAMETERS,
)
from eegrepro.papers.tito.resampling import (
    FEWEST_PATIENTS,
    ManySplits,
    MeanScores,
    many_splits,
    transfer,
)
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import TAILS, Estimate, from_draws, wilson
from eegrepro.study.analysis import Analysis, Measurement, Outcomes, Readings, Skill
from eegrepro.study.study import Study
from eegrepro.wording import some_of

# ---- What the paper prints, and whether it agrees with itself

# Each classifier's number, and the mean and SD of its accuracy.
_TABLE_3 = [
    *((6, 0.86, 0.19), (9, 0.82, 0.18), (2, 0.76, 0.24), (3, 0.74, 0.22)),
    *((11, 0.72, 0.26), (8, 0.71, 0.26), (10, 0.67, 0.27), (5, 0.66, 0.25)),
    *((12, 0.65, 0.22), (7, 0.59, 0.27), (1, 0.58, 0.25), (4, 0.45, 0.31)),
]
PUBLISHED_MEAN = {PARAMETERS[number - 1]: value for number, value, _ in _TABLE_3}
PUBLISHED_SD = {PARAMETERS[number - 1]: sd for number, _, sd in _TABLE_3}
TABLE_2_LEVEL = 0.8
# The good classifiers of patients 1 and 2: above 0.8 in Table 2, and above 0.5 in the text.
_TABLE_2_LISTS = ({3, 9}, {5, 8, 9, 11, 12})
_TEXT_LISTS = ({3, 8}, {5, 7, 8, 10, 11})


def _printed_outcomes() -> Outcomes:
    missing = [sorted(a - b) for a, b in zip(_TABLE_2_LISTS, _TEXT_LISTS, strict=True)]
    plain = Measurement(
        mean(before / (before + simulated.MINUTES_AFTER) for before in simulated.MINUTES_BEFORE),
        note="The least that never raising an alarm scores, with four patients at 60 + 2 minutes "
        "and four at 10 + 2, if every window counts and no earlier one is a seizure.",
    )
    balanced = Measurement(0.5, note="Equation 8 is plain accuracy, by which the claim would fail.")
    return {
        "printed_best": _text_against_table(PUBLISHED_MEAN[INTEGRAL]),
        "printed_worst": _text_against_table(PUBLISHED_MEAN[AUTOCORRELATION_MEAN]),
        "printed_lists": Measurement(
            sum(map(len, missing)),
            note="Classifiers above 0.8 in Table 2 but not above 0.5 in the text: "
            f"{missing[0]} for patient 1 and {missing[1]} for patient 2. Reading the text's 0.5 "
            "as the TP rate less the FP rate does not mend that.",
        ),
        "printed_baseline": Readings({MEASURES["accuracy"]: plain, MEASURES["balanced"]: balanced}),
    }


def _text_against_table(accuracy: float) -> Readings:
    note = f"That is twice Table 3's {accuracy} less 1, if Table 3 holds balanced accuracy."
    return Readings(
        {
            "an accuracy": Measurement(accuracy),
            "the TP rate less the FP rate": Measurement(2 * accuracy - 1, note=note),
        }
    )


# ---- What the claims are judged on


@dataclass(frozen=True)
class Evidence:
    """`scores` are by measure, and `transfer` is as `resampling.transfer` gives it.

    `ratios` has the rows of `controls.spread_ratios`, and `misfits` each patient's files that the
    radius does not fit.
    """

    patients: Patients
    results: list[ManySplits]
    scores: dict[str, MeanScores]
    transfer: dict[tuple[str, str], Array]
    ratios: pd.DataFrame
    misfits: dict[Patient, list[File]]


def gather_evidence(study: Study) -> Evidence:
    patients = Patients.of(study)
    parameters = patients.parameters
    detectors = [*parameters, *patients.stored([LINE_LENGTH, UNIT_VARIANCE, SURROGATE])]
    needed = [*dict.fromkeys(detectors + patients.stored(AMPLIFIED.values()))]
    results, misfits = [], {}
    ratios: list[dict[str, object]] = []
    for patient in patients.tested:
        windows = patient.windows(needed)
        of_detectors = windows._replace(x={name: windows.x[name] for name in detectors})
        results.append(many_splits(patient, of_detectors, parameters, study.params))
        ratios += spread_ratios(patient, windows)
        misfits[patient] = _radius_misfits(patient, windows, study.params)
    scores = {measure: MeanScores(results, parameters, measure) for measure in MEASURES}
    tables = transfer(results, parameters)
    return Evidence(patients, results, scores, tables, pd.DataFrame(ratios), misfits)


def _radius_misfits(patient: Patient, windows: Windows, params: Params) -> list[File]:
    """The files in 99% of whose windows all the delay vectors lie within the radius, or none do."""
    ends = np.cumsum([len(file.y) for file in patient.files])[:-1]
    integrals = np.split(windows.x[INTEGRAL][:, method.STATISTICS.index("mean")], ends)
    misfits = []
    for file, values in zip(patient.files, integrals, strict=True):
        rate, dimension = file.item.facts.rate, params["dimension"]
        vectors = round(rate) - (dimension - 1) * method.lag_in_samples(
            params["lag"], dimension, rate
        )
        # Each vector is paired with itself, which sets the floor.
        at_ends = np.isclose(values, 1, atol=1e-4), np.isclose(values, 1 / vectors, rtol=0.1)
        if np.mean(at_ends, axis=1).max() >= 0.99:
            misfits.append(file)
    return misfits


def _radius_warning(misfits: Mapping[Patient, list[File]], params: Params) -> str:
    if names := [file.item.entry.recording for files in misfits.values() for file in files]:
        return (
            f"The `radius` of {params['radius']:g} does not fit the amplitude of "
            f"{some_of(names, 1)}: the correlation integral stays at an end of its scale. If the "
            "signal is not in microvolts, give the dataset's `unit`."
        )
    return ""


# ---- The claims


def measure(evidence: Evidence, params: Params) -> Analysis:
    """Every claim's outcome, with no tables."""
    warning, doubt = _radius_warning(evidence.misfits, params), ""
    # No claim is decided if the radius does not fit a tenth of some patient's files.
    if any(len(own) >= 0.1 * len(patient.files) for patient, own in evidence.misfits.items()):
        doubt = f"The radius does not fit the signal. {warning}"

    # Where the two readings agree the first is shown, and balanced accuracy suits any dataset.
    readings: dict[str, dict[str, Measurement]] = {}
    for name in ("balanced", "accuracy"):
        scores, table = evidence.scores[name], evidence.transfer[BEST_ON_REFERENCE, name]
        # Each reading has its own skills, so plain accuracy cannot pass on the share of seizure.
        skills = _skills(scores)
        for claim, each in _by_one_measure(scores, table, params["seed"]).items():
            judged = replace(each, skills=skills, doubt=doubt or each.doubt)
            readings.setdefault(claim, {})[MEASURES[name]] = judged
    outcomes: Outcomes = {claim: Readings(each) for claim, each in readings.items()}
    if len(evidence.ratios) > 1:
        outcomes["integral_narrows"] = replace(_narrows(evidence.ratios), doubt=doubt)
    return Analysis(
        tables={},
        outcomes=outcomes | _printed_outcomes(),
        skills=_skills(evidence.scores["balanced"]),
        available=evidence.patients.available()
        | {"seizures with other time on several electrodes": len(evidence.ratios)},
        warnings=[warning] if warning else [],
    )


def _skills(scores: MeanScores) -> dict[str, Skill]:
    """The methods that claims name as their conditions."""

    def skill(name: str, described: str) -> Skill:
        what = f"the gain in {MEASURES[scores.measure]} of {described} over {BEST_CONSTANT}"
        return Skill(what, scores.difference(name, BEST_CONSTANT), chance=0.0)

    return {
        "correlation integral": skill(INTEGRAL, "the correlation integral"),
        "alpha power": skill(ALPHA, "alpha power"),
        "some parameter": skill(
            BEST_ON_REFERENCE, "the parameter that is best on the reference files"
        ),
    }


def _by_one_measure(scores: MeanScores, transferred: Array, seed: int) -> dict[str, Measurement]:
    by_patient = scores.by_patient(scores.parameters)
    draws = scores.with_patients_redrawn(stream(seed, "tito patients"))
    measured = {
        "integral_best": _lead(scores, INTEGRAL),
        "alpha_second": _lead(scores, ALPHA, passed_over=INTEGRAL),
        "autocorrelation_worst": _lead(scores, AUTOCORRELATION_MEAN, is_last=True),
        "order": _order(scores.parameters, by_patient, draws),
        "integral_accuracy": _accuracy(scores, INTEGRAL),
        "alpha_accuracy": _accuracy(scores, ALPHA),
        "integral_detects": Measurement(*scores.difference(INTEGRAL, BEST_CONSTANT), chance=0.0),
    }
    if len(by_patient) >= FEWEST_PATIENTS:
        measured["no_winner"] = _no_winner(scores, stream(seed, "tito wins"))
        measured["no_transfer"] = _no_transfer(scores, transferred)
        measured["spread"] = _spread(by_patient, draws)
    return measured


def _lead(
    scores: MeanScores, name: str, passed_over: str = "", is_last: bool = False
) -> Measurement:
    """How far a parameter stands above the best of its rivals, or below the worst.

    It must beat every rival, so each is tested at the usual level. Any one may beat it, so for
    that the level is shared among them (Bonferroni).
    """
    rivals = [other for other in scores.parameters if other not in (name, passed_over)]
    pairs = {rival: (rival, name) if is_last else (name, rival) for rival in rivals}
    gaps = {rival: scores.difference(*pair) for rival, pair in pairs.items()}
    nearest = min(rivals, key=lambda rival: gaps[rival].value)
    lead = Estimate(
        gaps[nearest].value,
        min(gap.low for gap in gaps.values()),
        min(scores.difference(*pair, TAILS[0] / len(pairs)).high for pair in pairs.values()),
    )
    means = scores.by_patient(scores.parameters).mean(axis=0).round(12)
    rank = 1 + (means > means[scores.parameters.index(name)]).sum()
    note = (
        f"By {MEASURES[scores.measure]} it ranks {rank} of {len(means)}; the margin is against "
        f"{nearest}."
    )
    doubt = ""
    if lead.low > 0 and (absent := [p for p in PARAMETERS if p not in scores.parameters]):
        doubt = f"These data lack some parameters: it holds without {' and '.join(absent)}."
    return Measurement(*lead, note, doubt)


def rank_correlation(a: Array, b: Array) -> Array:
    """Spearman's rho along the last axis; 0 where either side is all ties."""

    def standardised(values: Array) -> Array:
        centred = rankdata(values.round(12), axis=-1) - (values.shape[-1] + 1) / 2
        length = np.linalg.norm(centred, axis=-1, keepdims=True)
        return np.asarray(centred / np.where(length > 0, length, 1))

    return np.asarray((standardised(a) * standardised(b)).sum(axis=-1))


def _order(parameters: Sequence[str], by_patient: Array, draws: Array) -> Measurement:
    published = np.array([PUBLISHED_MEAN[name] for name in parameters])
    ours, drawn = (rank_correlation(each.mean(axis=-2), published) for each in (by_patient, draws))
    note = f"Spearman's rho over {len(published)} parameters."
    return Measurement(*from_draws(float(ours), drawn), note, chance=0.0)


def _accuracy(scores: MeanScores, name: str) -> Measurement:
    note = f"By {MEASURES[scores.measure]}, {BEST_CONSTANT} scores {scores.chance:.3f}."
    return Measurement(*scores.mean(name), note, chance=scores.chance)


def _no_winner(scores: MeanScores, rng: np.random.Generator) -> Measurement:
    """The largest share of the patients for whom one parameter is the best."""

    def shares_won(table: Array) -> Array:
        table = table.round(12)
        return np.asarray((table == table.max(axis=-1, keepdims=True)).mean(axis=-2))

    by_patient = scores.by_patient(scores.parameters)
    shares, drawn = shares_won(by_patient), shares_won(scores.with_splits_redrawn(rng))
    over_splits = [from_draws(*pair) for pair in zip(shares, drawn.T, strict=True)]
    share, low, high = np.max(over_splits, axis=0).tolist()
    over_patients = wilson(share, len(by_patient))
    note = (
        f"Most often best, ties included: {scores.parameters[int(shares.argmax())]}, in "
        f"{share * len(by_patient):.0f} of {len(by_patient)}."
    )
    return Measurement(share, min(low, over_patients.low), max(high, over_patients.high), note)


def _no_transfer(scores: MeanScores, table: Array) -> Measurement:
    """What a patient loses, on average, by being given another's detector for their own."""
    count, own, losses = len(table), table.diagonal().mean(), table.diagonal() - table
    loss = losses.sum() / (count * (count - 1))
    # A patient both lends and borrows, so the jackknife leaves out their row and their column.
    without = (losses.sum() - losses.sum(0) - losses.sum(1)) / ((count - 1) * (count - 2))
    pseudo_values = count * loss - (count - 1) * without
    note = (
        f"The loss in {MEASURES[scores.measure]} of the detector that is best on a patient's "
        f"reference files: {own:.3f} with one's own, and {own - loss:.3f} with another's."
    )
    return Measurement(*scores.over_patients(pseudo_values), note, chance=0.0)


def _spread(by_patient: Array, draws: Array) -> Measurement:
    """The paper cites its Figure 3 for this trend, which has a point for each patient.

    We read that as a slip for Figure 4, which has one for each parameter: the sentence stands in
    the discussion of Figure 4 and concludes on parameters, and earlier the paper finds no clear
    relation in Figure 3.
    """
    ours, drawn = (rank_correlation(s.mean(axis=-2), s.std(axis=-2)) for s in (by_patient, draws))
    of_patients = rank_correlation(by_patient.mean(axis=1), by_patient.std(axis=1))
    note = (
        "Spearman's rho between the parameters' means and SDs, as in Figure 4. The paper's "
        f"sentence cites Figure 3, of patients, over whom rho is {of_patients:.2f}. An accuracy "
        "cannot pass 1, which alone narrows the spread of a high mean."
    )
    return Measurement(*from_draws(float(ours), drawn), note, chance=0.0)


def _narrows(ratios: pd.DataFrame) -> Measurement:
    note = (
        f"The geometric mean; it is below 1 in {(ratios.sd < 0).sum()} of {len(ratios)} "
        "seizures. A rise in amplitude alone can do that: see the controls."
    )
    return Measurement(*mean_ratio(ratios.sd, ratios.patient), note, chance=1.0)


# ---- The calibration


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    """The claims, measured on one simulated cohort of the paper's size."""
    items = simulated.draw_cohort(scenario, PUBLISHED_MEAN, rng)
    return measure(gather_evidence(Study(items, params)), params)
