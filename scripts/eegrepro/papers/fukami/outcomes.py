"""The measurement of each claim in config/claims/fukami.yaml."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from eegrepro.papers.fukami import published
from eegrepro.papers.fukami.cohort import FEWEST_PEOPLE, Cohort, known_mean, smaller_group
from eegrepro.papers.fukami.compare import Comparison
from eegrepro.papers.fukami.describe import Focus, indices, prominence
from eegrepro.papers.fukami.protocol import is_hyperventilation
from eegrepro.papers.fukami.search import Search
from eegrepro.papers.fukami.validation import accuracies, over_draws
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import TAILS, Estimate, from_draws, mean_of, wilson
from eegrepro.study.analysis import Analysis, Available, Measurement, NotTested, Outcomes, Skill

_CHANCE = 0.5
_RULED_OUT = 0.05


def measure(
    cohort: Cohort,
    z: Array,
    comparison: Comparison | None,
    params: Params,
    confounds: Mapping[str, Skill],
) -> Analysis:
    """The outcomes, skills and offers, with no tables. `comparison` is None with too few people."""
    right = round(published.ACCURACY * published.PEOPLE)
    note = f"The nearest is {right} of {published.PEOPLE}."
    outcomes: Outcomes = {"whole_count": Measurement(right / published.PEOPLE, note=note)}
    skills: dict[str, Skill] = {}
    if comparison:
        nested = over_draws(comparison.nested, comparison.draws)
        # Folds share their training data, which the interval ignores. So an interval above chance
        # must be borne out by the permutations.
        p = comparison.deciding_p if nested.low > _CHANCE else math.nan
        what = "its accuracy with the search nested"
        skills["classifier"] = Skill(what, nested, _CHANCE, p, confounds)
        outcomes |= _accuracies(comparison, nested) | _choices(cohort, comparison, params)
        at_cz, skills_at_cz = _published_place(cohort, z, params, confounds)
        outcomes, skills = outcomes | at_cz, skills | skills_at_cz
    return Analysis({}, outcomes, skills=skills, available=_offers(cohort, z, comparison, params))


def published_focus(cohort: Cohort) -> Focus | None:
    """Theta at Cz over the paper's period, if the cohort has all three."""
    period = [
        index
        for index, (_, phase, offset, _) in enumerate(cohort.sections)
        if (phase == 0 and offset >= published.FROM_SECONDS)
        or (phase == 1 and offset < published.UNTIL_SECONDS)
    ]
    bands, electrodes = [*cohort.bands], cohort.electrodes
    if not period or published.BAND not in bands or published.ELECTRODE not in electrodes:
        return None
    band, electrode = bands.index(published.BAND), electrodes.index(published.ELECTRODE)
    return Focus(band, electrode, period[0], period[-1])


def _offers(cohort: Cohort, z: Array, comparison: Comparison | None, params: Params) -> Available:
    is_searched = ~np.isnan(comparison.contrast.t if comparison else z).all(axis=0)
    bands, electrodes, sections = (np.unique(axis) for axis in np.nonzero(is_searched))
    test = params["phases"][0]
    return {
        "people a group": smaller_group(cohort.is_patient),
        "protocol": "hyperventilation" if is_hyperventilation(params) else f"'{test['name']}'",
        "length of the test": f"{test['seconds']} s",
        "bands": [[*cohort.bands][index] for index in bands],
        "electrodes": [cohort.electrodes[index] for index in electrodes],
        "electrodes to choose from": len(electrodes),
        "sections": [cohort.sections[index].label for index in sections],
    }


def _accuracies(comparison: Comparison, nested: Estimate) -> Outcomes:
    paper, each = over_draws(comparison.paper, comparison.draws), accuracies(comparison.paper)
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


def _choices(cohort: Cohort, comparison: Comparison, params: Params) -> Outcomes:
    focus, halves = comparison.focus, comparison.halves
    # A period belongs to its band and electrode. Where those are in doubt, every half counts.
    is_same_place = (halves.band == focus.band) & (halves.electrode == focus.electrode)
    counted = is_same_place if is_same_place.mean() > 0.5 else slice(None)
    starts = np.array([section.elapsed for section in cohort.sections])
    ends = starts + params["section"]
    return {
        "band": _named([*cohort.bands], focus.band, halves.band),
        "electrode": _named(cohort.electrodes, focus.electrode, halves.electrode),
        "period_start": Measurement(
            *from_draws(starts[focus.first], starts[halves.first[counted]])
        ),
        "period_end": Measurement(*from_draws(ends[focus.last], ends[halves.last[counted]])),
    }


def _named(names: Sequence[str], ours: int, in_halves: Array) -> Measurement:
    """Ruled out are the rarest names, as long as they make up under 5% of the halves together."""
    shares = pd.Series(np.bincount(in_halves, minlength=len(names)) / len(in_halves), names)
    plausible = [name for name in names if shares[shares <= shares[name]].sum() >= _RULED_OUT]
    note = f"Of random halves of the cohort, {shares.iloc[ours]:.0%} choose {names[ours]}."
    return Measurement(names[ours], note=note, plausible=plausible)


def _published_place(
    cohort: Cohort, z: Array, params: Params, confounds: Mapping[str, Skill]
) -> tuple[Outcomes, dict[str, Skill]]:
    """The two claims on theta at Cz. The paper fixes the place, so nothing is searched."""
    lacking = NotTested("Too few people of each group have theta at Cz in the paper's period.")
    outcomes: Outcomes = dict.fromkeys(["theta_at_cz", "z_is_clearer"], lacking)
    if (focus := published_focus(cohort)) is None:
        return outcomes, {}
    mean = known_mean(z[:, focus.band, focus.electrode, focus.period], axis=1)
    patients, controls = np.array([cohort.is_patient, ~cohort.is_patient]) & ~np.isnan(mean)
    if min(patients.sum(), controls.sum()) < FEWEST_PEOPLE:
        return outcomes, {}
    test = Search(mean.reshape(-1, 1, 1, 1), {**params, "coverage": 0})
    difference, t, df = (value.item() for value in test.contrast(patients[None], controls[None]))
    half = stdtrit(df, TAILS[1]) * difference / t if t else 0.0
    note = f"Mean Z: patients {mean[patients].mean():.2f}, controls {mean[controls].mean():.2f}."
    interval = difference - half, difference + half
    outcomes["theta_at_cz"] = Measurement(difference, *interval, note, chance=0.0)
    score = _nearest_mean(mean[patients], mean[controls])
    what = "the accuracy of theta at Cz alone"
    skills = {"theta at Cz": Skill(what, score, _CHANCE, confounds=confounds)}

    spectra = indices(cohort, focus).values()
    heights = np.array([prominence(each, *cohort.bands[published.BAND]) for each in spectra])
    heights = heights[:, patients & ~np.isnan(heights).any(axis=0)]
    if heights.shape[1] >= FEWEST_PEOPLE:
        note = (
            "In patients, theta stands {:.2f} SD above its flanks in the amplitude spectrum, "
            "{:.2f} in the ratio and {:.2f} in Z. Z must lead each of the two."
        ).format(*heights.mean(axis=1))
        leads = [_mean(heights[2] - other) for other in heights[:2]]
        least = Estimate(*np.min(leads, axis=0).tolist())
        outcomes["z_is_clearer"] = Measurement(*least, note, chance=0.0)
        skills["theta rise"] = Skill("the height of theta in the patients' Z", _mean(heights[2]), 0)
    return outcomes, skills


def _mean(values: Array) -> Estimate:
    mean, n = float(values.mean()), len(values)
    half = float(stdtrit(n - 1, TAILS[1]) * values.std(ddof=1) / math.sqrt(n))
    return Estimate(mean, mean - half, mean + half)


def _nearest_mean(patients: Array, controls: Array) -> Estimate:
    """The balanced accuracy of giving each person the group whose mean, without them, is nearer."""
    rates = []
    for own, other in ((patients, controls), (controls, patients)):
        without = (own.sum() - own) / (len(own) - 1)
        rates.append(wilson(np.mean(abs(own - without) < abs(own - other.mean())), len(own)))
    return mean_of(rates)
