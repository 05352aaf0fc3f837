"""What the tests of Shrestha et al. share."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from eegrepro import catalogue
from eegrepro.assets import load_yaml
from eegrepro.datasets.simulation import background
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.shrestha.analysis import analyse
from eegrepro.papers.shrestha.features import as_stored
from eegrepro.recording import Event
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.clock import in_recorded_order
from eegrepro.study.results import PlotResults
from eegrepro.study.study import Item, Study
from support import params_of

PARAMS = params_of("shrestha")
NO_SWEEP = PARAMS | {"sweep": {name: [] for name in PARAMS["sweep"]}}
# The horizons are only shown, and take most of the time.
QUICK = PARAMS | {"sweep": PARAMS["sweep"] | {"horizon": []}}
BANANA = [
    *("Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp1-F3", "F3-C3", "C3-P3", "P3-O1"),
    *("Fp2-F4", "F4-C4", "C4-P4", "P4-O2", "Fp2-F8", "F8-T8", "T8-P8", "P8-O2"),
    *("Fz-Cz", "Cz-Pz", "P7-T7", "T7-FT9", "FT9-FT10", "FT10-T8"),
]


def noise(seconds, rate=256, leads=1, seed=0):
    return 30 * background(np.random.default_rng(seed), leads, round(seconds * rate), rate)


def item_of(name, energy, seizures=(), start=None, subject="x", channels=("Cz",), **entry):
    """From (leads, bands, windows), with seizures of 20 s. `start` is seconds from a midnight."""
    onsets = np.arange(energy.shape[-1]) / 2
    seconds = onsets[-1] + 1
    arrays = {"onsets": onsets, "bands": energy.shape[1], "seconds": seconds, "shown": 0}
    facts = Facts(
        duration=seconds,
        channels=[*channels],
        events=[Event(onset, 20, "seizure") for onset in seizures],
        start="" if start is None else (datetime(2020, 1, 1) + timedelta(0, start)).isoformat(),
    )
    arrays |= as_stored(energy) | {"trace": energy[0, :2]}
    return Item(Entry(Path(name), name, subject, **entry), facts, arrays)


def item(name, seconds, bursts=(), seizures=(), start=None, **others):
    """One even lead, with bursts and seizures of 20 s."""
    energy = np.ones((1, 6, 2 * seconds - 1), np.float32)
    for onset in (*bursts, *seizures):
        energy[..., 2 * onset : 2 * onset + 39] = 100
    return item_of(name, energy, seizures, start, **others)


def study_from(items, params=QUICK):
    return Study(in_recorded_order(items), params)


def results_of(study, folder):
    names = ("claims", "recordings", *catalogue.about("shrestha")["tables"])
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    dataset = {"own_data_of": [], "simulated": False, "planted": {}}
    claims = load_yaml("config/claims/shrestha.yaml")
    tabulate(analyse, study, {"paper": "shrestha", "claims": claims, "dataset": dataset}, outputs)
    return PlotResults(folder)
