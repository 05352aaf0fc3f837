"""Small cohorts for the tests of Tito et al., held in memory as their series."""

from pathlib import Path

import numpy as np

from eegrepro import Event
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.tito import claims
from eegrepro.papers.tito.names import PARAMETERS
from eegrepro.steps.load import assemble
from eegrepro.study.study import Item
from support import params_of

PARAMS = params_of("tito") | {"sensitivity": {"criterion": ["balanced"]}}


def recorded(
    name,
    subject="",
    group="",
    seizure=None,
    *,
    seed=0,
    parameters=PARAMETERS,
    effect=None,
    seconds=100,
    start="",
    **columns,
):
    """A study's item. Each later parameter rises more in a seizure, or else by its `effect`."""
    rng = np.random.default_rng([seed, *name.encode()])
    series = rng.normal(20, size=(len(parameters), 4, seconds))
    ictal = slice(None) if group == "ictal" else slice(*seizure or (0, 0))
    effect = np.linspace(0, 3, len(parameters)) if effect is None else effect
    series[..., ictal] += np.reshape(effect, (-1, 1, 1))
    arrays = {"names": parameters, "series": series.astype("f4"), "onsets": np.arange(seconds)}
    events = [Event(seizure[0], seizure[1] - seizure[0], "seizure")] if seizure else []
    facts = Facts(
        rate=256, duration=seconds, unit="µV", channels=["G1", "G2"], events=events, start=start
    )
    return Item(Entry(Path(name), name, subject, group, **columns), facts, arrays)


def cohort(patients="ab", files=3, seizure=(60, 90), **options):
    return [
        recorded(f"{patient}{n}", patient, seizure=seizure, **options)
        for patient in patients
        for n in range(files)
    ]


def study_of(items, **changes):
    """The study as the workflow would load it, in its order and with its clock."""
    return assemble(items, PARAMS | changes)


def evidence_of(items):
    return claims.gather_evidence(study_of(items))


def measured(items):
    return claims.measure(evidence_of(items), PARAMS)
