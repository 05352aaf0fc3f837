"""The measurement of each claim in config/claims/fukami.yaml, on real or simulated cohorts."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.stats import ttest_ind

from eegrepro.papers.fukami import simulated
from eegrepro.papers.fukami.evaluation import Evaluation, accuracies, evaluate, mean_accuracy
from eegrepro.papers.fukami.method import Place, known_mean
from eegrepro.papers.fukami.participants import FEWEST_PEOPLE, Participants, gather, smaller_group
from eegrepro.papers.fukami.protocol import is_hyperventilation
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import TAILS, Estimate, from_draws, mean_of, student, wilson
from eegrepro.study.analysis import Analysis, Available, Measurement, NotTested, Outcomes, Skill
from eegrepro.study.study import Study

# What the paper prints. Its period runs from so long into the test to so long into the recovery.
BAND, ELECTRODE, FROM_SECONDS, UNTIL_SECONDS = "theta", "Cz", 60, 90
ACCURACY, PEOPLE = 0.717, 46
TESTS = 5 * 19 * 16  # Bands, electrodes and sections.

_CHANCE = 0.5
_RULED_OUT = 0.05
_FLANK_HERTZ = 3


def available(
    people: Participants,
    bands: Sequence[str],
    electrodes: Sequence[str],
    sections: Sequence[str],
    params: Params,
) -> Available:
    """What these data have of what the claims need, given what can be searched."""
    test = params["phases"][0]
    return {
        "people a group": smaller_group(people.is_patient),
        "protocol": "hyperventilation" if is_hyperventilation(params) else f"'{test['name']}'",
        "length of the test": f"{test['seconds']} s",
        "bands": bands,
        "electrodes": electrodes,
        "electrodes to choose from": len(electrodes),
        "sections": sections,
    }


def measure(
    people: Participants,
    z: Array,
    evaluation: Evaluation | None,
    confounds: Mapping[str, Skill],
    params: Params,
) -> Analysis:
    """The outcome of each claim, with no tables. With too few people there is no `evaluation`."""
    right = round(ACCURACY * PEOPLE)
    note = f"The nearest is {right} of {PEOPLE}."
    outcomes: Outcomes = {"whole_count": Measurement(right / PEOPLE, note=note)}
    skills: dict[str, Skill] = {}
    if evaluation:
        nested = mean_accuracy(evaluation.nested, evaluation.draws)
        # Folds share their training data, which the interval ignores. So an interval above chance
        # must be borne out by the permutations.
        p = evaluation.deciding_p if nested.low > _CHANCE else math.nan
        what = "its accuracy with the search nested"
        skills["classifier"] = Skill(what, nested, _CHANCE, p, confounds)
        outcomes |= _best_place(people, evaluation, params) | _accuracies(evaluation, nested)
        at_cz, skills_at_cz = _theta_at_cz(people, z, confounds, params)
        outcomes, skills = outcomes | at_cz, skills | skills_at_cz

    is_searched = ~np.isnan(evaluation.search.t_ if evaluation else known_mean(z))
    bands, electrodes, sections = (np.unique(axis) for axis in np.nonzero(is_searched))
    searched = available(
        people,
        [[*people.bands][index] for index in bands],
        [people.electrodes[index] for index in electrodes],
        [people.sections[index].label for index in sections],
        params,
    )
    return Analysis({}, outcomes, skills=skills, available=searched)


# ---- Section 3: the best band, electrode and period


def _best_place(people: Participants, evaluation: Evaluation, params: Params) -> Outcomes:
    place, halves = evaluation.search.place_, evaluation.halves
    # A period belongs to its band and electrode. Where those are in doubt, every half counts.
    agrees = (halves.band == place.band) & (halves.electrode == place.electrode)
    counted = agrees if agrees.mean() > 0.5 else slice(None)
    starts = np.array([section.elapsed for section in people.sections])
    ends = starts + params["section"]
    start = from_draws(starts[place.first], starts[halves.first[counted]])
    end = from_draws(ends[place.last], ends[halves.last[counted]])
    return {
        "band": _chosen_name([*people.bands], place.band, halves.band),
        "electrode": _chosen_name(people.electrodes, place.electrode, halves.electrode),
        "period_start": Measurement(*start),
        "period_end": Measurement(*end),
    }


def _chosen_name(names: Sequence[str], ours: int, in_halves: Array) -> Measurement:
    """Ruled out are the rarest names, as long as they make up under 5% of the halves together."""
    shares = pd.Series(np.bincount(in_halves, minlength=len(names)) / len(in_halves), names)
    plausible = [name for name in names if shares[shares <= shares[name]].sum() >= _RULED_OUT]
    note = f"Of random halves of the cohort, {shares.iloc[ours]:.0%} choose {names[ours]}."
    return Measurement(names[ours], note=note, plausible=plausible)


# ---- Section 4: the accuracy


def _accuracies(evaluation: Evaluation, nested: Estimate) -> Outcomes:
    paper, each = mean_accuracy(evaluation.paper, evaluation.draws), accuracies(evaluation.paper)
    low, high = np.quantile(each, TAILS)
    spread = (
        f"The mean of {len(each)} draws of the matched groups, 95% of which give {low:.3f} to "
        f"{high:.3f}. The paper makes one draw, and our first gives {each[0]:.3f}. With the search "
        f"nested the accuracy is {nested.value:.3f}."
    )
    note = f"With the search nested; the paper's protocol gives {paper.value:.3f}."
    return {
        "accuracy": Measurement(*paper, spread),
        "beats_chance": Measurement(*nested, note, chance=_CHANCE),
    }


# ---- Figures 3 and 5: theta at Cz


def published_place(people: Participants) -> Place | None:
    """Theta at Cz over the paper's period, if the recordings have all three."""
    period = [
        index
        for index, section in enumerate(people.sections)
        if (section.phase == 0 and section.offset >= FROM_SECONDS)
        or (section.phase == 1 and section.offset < UNTIL_SECONDS)
    ]
    bands, electrodes = [*people.bands], people.electrodes
    if not period or BAND not in bands or ELECTRODE not in electrodes:
        return None
    return Place(bands.index(BAND), electrodes.index(ELECTRODE), period[0], period[-1])


def figure5_curves(people: Participants, place: Place) -> dict[str, Array]:
    """Figure 5's three ways to see a change, each as (people, frequencies)."""
    z = people.by_electrode(lambda item: item["z"][0])[:, place.electrode]
    amplitude = people.by_electrode(lambda item: item["amplitude"])[:, place.electrode]
    reference = people.by_electrode(lambda item: item["reference"])[:, place.electrode]
    amplitude[np.isnan(z)] = np.nan  # So that the three rest on the same sections.
    amplitude, z = (known_mean(values[:, place.period], axis=1) for values in (amplitude, z))
    ratio = amplitude / np.where(reference > 0, reference, np.nan)
    return {"amplitude": amplitude, "ratio": ratio, "z": z}


def prominence(curves: Array, low: int, high: int) -> Array:
    """How far a band stands above the 3 Hz on each side, in SDs of each curve's own values."""
    hertz = np.arange(1, curves.shape[-1] + 1)
    is_inside = (low <= hertz) & (hertz <= high)
    is_flank = (low - _FLANK_HERTZ <= hertz) & (hertz <= high + _FLANK_HERTZ) & ~is_inside
    height = known_mean(curves[:, is_inside], 1) - known_mean(curves[:, is_flank], 1)
    sd = np.sqrt(known_mean((curves - known_mean(curves, 1)[:, None]) ** 2, 1))
    return np.asarray(height / np.where(sd > 0, sd, np.nan))


def _theta_at_cz(
    people: Participants, z: Array, confounds: Mapping[str, Skill], params: Params
) -> tuple[Outcomes, dict[str, Skill]]:
    """The two claims for which the paper fixes the place, so that nothing is searched."""
    lacking = NotTested("Too few people of each group have theta at Cz in the paper's period.")
    outcomes: Outcomes = dict.fromkeys(["theta_at_cz", "z_is_clearer"], lacking)
    if (place := published_place(people)) is None:
        return outcomes, {}
    mean = known_mean(z[:, place.band, place.electrode, place.period], axis=1)
    is_patient, is_control = np.array([people.is_patient, ~people.is_patient]) & ~np.isnan(mean)
    patients, controls = mean[is_patient], mean[is_control]
    if min(len(patients), len(controls)) < FEWEST_PEOPLE:
        return outcomes, {}
    difference = low = high = patients.mean() - controls.mean()
    if np.ptp(patients) or np.ptp(controls):
        test = ttest_ind(patients, controls, equal_var=not params["welch"])
        low, high = test.confidence_interval()
    note = f"Mean Z: patients {patients.mean():.2f}, controls {controls.mean():.2f}."
    outcomes["theta_at_cz"] = Measurement(difference, low, high, note, chance=0.0)
    what, score = "the accuracy of theta at Cz alone", _nearest_mean_accuracy(patients, controls)
    skills = {"theta at Cz": Skill(what, score, _CHANCE, confounds=confounds)}

    curves = figure5_curves(people, place).values()
    heights = np.array([prominence(each, *people.bands[BAND]) for each in curves])
    in_amplitude, in_ratio, in_z = heights[:, is_patient & ~np.isnan(heights).any(axis=0)]
    if len(in_z) >= FEWEST_PEOPLE:
        note = (
            f"In patients, theta stands {in_amplitude.mean():.2f} SD above its flanks in the "
            f"amplitude spectrum, {in_ratio.mean():.2f} in the ratio and {in_z.mean():.2f} in Z. "
            "Z must lead each of the two."
        )
        leads = [student(in_z - in_amplitude), student(in_z - in_ratio)]
        lesser_lead = Estimate(*np.min(leads, axis=0).tolist())
        outcomes["z_is_clearer"] = Measurement(*lesser_lead, note, chance=0.0)
        skills["theta rise"] = Skill("the height of theta in the patients' Z", student(in_z), 0)
    return outcomes, skills


def _nearest_mean_accuracy(patients: Array, controls: Array) -> Estimate:
    """The balanced accuracy of giving each person the group whose mean, without them, is nearer."""
    rates = []
    for own, other in ((patients, controls), (controls, patients)):
        without = (own.sum() - own) / (len(own) - 1)
        rates.append(wilson(np.mean(abs(own - without) < abs(own - other.mean())), len(own)))
    return mean_of(rates)


# ---- The calibration


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    """The claims, measured on one simulated cohort of the paper's size."""
    params = {**params, **simulated.PROTOCOL}
    people, _ = gather(Study(simulated.draw_people(rng, simulated.RISES[scenario]), params))
    z = people.band_z("z", row=0)
    return measure(people, z, evaluate(z, people.is_patient, params), {}, params)
