"""The Bonn sets of Andrzejak et al. 2001: five archives of 100 single-channel text files."""

from pathlib import Path

import numpy as np

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.manifest import load_manifest
from eegrepro.formats.archive import read_bytes
from eegrepro.formats.sheet import Entry
from eegrepro.recording import Array, Params

ABOUT = About(
    title="Bonn",
    credit="Andrzejak et al. 2001, Physical Review E 64, 061907; doi:10.34810/data490. CC BY 4.0, "
    "for research and education only.",
    caveats=(
        "Bonn names no patients. Segments that look simultaneous are held out together, as one "
        "origin, but other segments of the same person still stand on both sides of every split.",
        "Its healthy sets are scalp EEG and the others intracranial. Every accuracy on it is "
        "optimistic.",
    ),
)
RATE = 173.61
GROUP_OF_SET = {"Z": "healthy", "O": "healthy", "N": "interictal", "F": "interictal", "S": "ictal"}
NAMES = [f"{letter}{number:03d}" for letter in GROUP_OF_SET for number in range(1, 101)]
# Segments that correlate above this were most likely recorded at once, by neighbouring contacts.
SAME_ORIGIN = 0.5


def plan(options: Params) -> Dataset:
    return Dataset(
        recordings={name: [f"{name[0]}.zip"] for name in NAMES},
        files=list(load_manifest(options).values()),
    )


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    """Each segment's `origin` is named after the first of the segments that are joined to it.

    The sheet also gives the evidence: each segment's closest `partner`, their correlation, and the
    largest that remains with any segment shifted by half its length, which is what chance gives.
    """
    paths = [downloads / f"{name[0]}.zip" / f"{name}.txt" for name in NAMES]
    signals = np.array([np.array(read_bytes(path).split(), float) for path in paths])
    aligned, shifted = correlations(signals, 0), correlations(signals, signals.shape[1] // 2)
    origins, partners = first_joined(abs(aligned) > SAME_ORIGIN), abs(aligned).argmax(axis=1)
    return [
        Entry(
            paths[index],
            name,
            group=GROUP_OF_SET[name[0]],
            condition=f"set {name[0]}",
            rate=RATE,
            origin=NAMES[origins[index]],
            others={
                "partner": NAMES[partners[index]],
                "partner_r": f"{aligned[index, partners[index]]:.4f}",
                "shifted_r": f"{abs(shifted[index]).max():.4f}",
            },
        )
        for index, name in enumerate(NAMES)
    ]


def correlations(signals: Array, shift: int) -> Array:
    """Pearson's r of each row with every other row, rotated by `shift` samples; 0 with itself."""
    centred = signals - signals.mean(axis=1, keepdims=True)
    unit = centred / np.linalg.norm(centred, axis=1, keepdims=True)
    r: Array = unit @ np.roll(unit, shift, axis=1).T
    np.fill_diagonal(r, 0)
    return r


def first_joined(is_linked: Array) -> Array:
    """For each row, the first row that it reaches through any chain of links."""
    # Adapters are imported whenever the workflow is parsed, and scipy is slow to import.
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(is_linked, directed=False)
    return np.asarray(np.unique(component, return_index=True)[1][component])
