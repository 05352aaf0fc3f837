"""Simulated hyperventilation tests, which check the code and the verdict rules and are no evidence.

Everyone's slow waves build up during the test, and every amplitude wanders between sections. The
patients' amplitude also rises in one band, electrode and period. The demo's cohort is EDF+ files.
The calibration's cohorts have the paper's size, and are drawn as features.
"""

from pathlib import Path

import numpy as np

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.simulation import write_edf
from eegrepro.errors import InputError
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.recording import Array, Event, Params
from eegrepro.seeds import stream
from eegrepro.study.study import Item

RATE, SECTION_SECONDS, PHASE_SECONDS = 200, 30, 240
ELECTRODES = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905
BANDS = {"delta": (1, 3), "theta": (4, 7), "alpha": (8, 13), "beta": (14, 29), "gamma": (30, 40)}
SECTIONS = [
    f"{phase} {end // 60}:{end % 60:02d}"
    for phase in ("HV", "POST HV")
    for end in range(SECTION_SECONDS, PHASE_SECONDS + 1, SECTION_SECONDS)
]
# The dataset's options: the paper's groups and the place that it found, with a rise by half.
DEFAULTS: Params = {
    "controls": 44,
    "patients": 23,
    "band": "theta",
    "electrode": "Cz",
    "first_section": "HV 1:30",
    "last_section": "POST HV 1:30",
    "effect": 0.5,
}

# ---- The demo

_PEOPLE = {"type": "integer", "minimum": 0, "maximum": 500}
ABOUT = About(
    title="Simulated cohort for Fukami et al.",
    credit="Generated from the seed; hyperventilation tests in which the patients' amplitude rises "
    "in one band, electrode and period.",
    caveats=(
        "Its electrodes are independent, which real ones are not, so its search has more chances "
        "to find something in noise than a real one of the same size.",
    ),
    options={
        "controls": _PEOPLE,
        "patients": _PEOPLE,
        "band": {"enum": [*BANDS]},
        "electrode": {"enum": ELECTRODES},
        "first_section": {"enum": SECTIONS},
        "last_section": {"enum": SECTIONS},
        "effect": {"type": "number", "minimum": 0, "maximum": 10},
    },
)
_MARKS = [("HVT START", "HVT END"), ("Hyperventilation", "Post Hyperventilation")]
_SECTIONS_BEFORE = 2


def plan(options: Params) -> Dataset:
    options = {**DEFAULTS, **options}
    period = _period(options)
    planted: dict[str, float | str | None] = {
        "band": options["band"],
        "electrode": options["electrode"],
        "period_start": period.start * SECTION_SECONDS,
        "period_end": period.stop * SECTION_SECONDS,
    }
    if not options["effect"]:
        planted = dict.fromkeys([*planted, "accuracy"]) | {"beats_chance": 0.5}
    elif options["effect"] < DEFAULTS["effect"]:  # The accuracy of a weaker effect is not known.
        planted |= {"accuracy": None, "beats_chance": None}
    place = ("band", "electrode", "first_section", "last_section")
    if not options["effect"] or any(options[key] != DEFAULTS[key] for key in place):
        planted["theta_at_cz"] = None
    return Dataset({name: [] for name in _groups(options)}, simulated=True, planted=planted)


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    options, entries = {**DEFAULTS, **options}, []
    for index, (name, group) in enumerate(_groups(options).items()):
        rng = stream(options["seed"], "sim-fukami", name)
        own_effect = options["effect"] * rng.lognormal(sigma=0.3)
        effect = own_effect if group == "epilepsy" else 0.0
        start = int(rng.integers(SECTION_SECONDS, SECTION_SECONDS + 4))
        signals = _signals(rng, effect, options)[:, -(start + 2 * PHASE_SECONDS) * RATE :]
        begin, end = _MARKS[index % len(_MARKS)]
        marks = [Event(start, 0, begin), Event(start + PHASE_SECONDS, 0, end)]
        labels = [f"EEG {electrode}-Ref" for electrode in ELECTRODES]
        write_edf(folder / f"{name}.edf", signals, RATE, labels, marks)
        entries.append(Entry(folder / f"{name}.edf", name, name, group))
    return entries


def _groups(options: Params) -> dict[str, str]:
    sizes = {"control": options["controls"], "epilepsy": options["patients"]}
    return {f"{group}-{n + 1:02d}": group for group, size in sizes.items() for n in range(size)}


def _period(options: Params) -> range:
    first, last = (SECTIONS.index(options[key]) for key in ("first_section", "last_section"))
    if last < first:
        raise InputError("sim-fukami: `last_section` comes before `first_section`")
    return range(first, last + 1)


def _signals(rng: np.random.Generator, effect: float, options: Params) -> Array:
    """Microvolts, made a section at a time from that section's own spectrum."""
    samples = SECTION_SECONDS * RATE
    # Nothing is made above the paper's 60 Hz filter.
    hertz = np.arange(60 * SECTION_SECONDS) / SECTION_SECONDS
    shape = (len(ELECTRODES), _SECTIONS_BEFORE + len(SECTIONS), len(hertz))
    spectra = rng.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]
    alpha_peak = 0.4 * np.exp(-((hertz - rng.normal(10, 0.7)) ** 2))
    background = 4000 * (np.maximum(hertz, 1) ** -0.75 + alpha_peak)
    spectra *= np.where(hertz > 0.5, background, 0).astype("f4")

    test = spectra[:, _SECTIONS_BEFORE:]
    test *= rng.lognormal(sigma=0.1, size=(*test.shape[:2], 1)).astype("f4")
    build_up = np.interp(range(len(SECTIONS)), [-1, 7, 11], [1, 1.15, 1])
    test[..., hertz < 7.5] *= build_up[:, None]
    period, gain = _period(options), np.ones(test.shape[:2])
    gain[ELECTRODES.index(options["electrode"]), period] += effect
    low, high = BANDS[options["band"]]
    test[..., (low - 0.5 <= hertz) & (hertz < high + 0.5)] *= gain[..., None]
    return np.asarray(np.fft.irfft(spectra, samples).reshape(len(ELECTRODES), -1))


# ---- The calibration

# The settings under which these cohorts are read, whatever the user's are.
PROTOCOL = {
    "section": SECTION_SECONDS,
    "phases": [
        {"name": "HV", "start": "hyperventilation", "seconds": PHASE_SECONDS},
        {"name": "POST HV", "start": "recovery", "seconds": PHASE_SECONDS},
    ],
    "max_frequency": 40,
    "bands": BANDS,
    "condition": None,
    "leave_out": [],
}
# The patients' rise in log amplitude. It was solved for, so that the paper's SVM, given the true
# place, has the published accuracy of 0.717, or 0.14 less if that is overstated.
RISES = {"null": 0.0, "published": 0.129, "overstated": 0.069}
_LARGEST_Z = 6.653
# SDs of log amplitude. Sampling alone gives a Z an SD of 1, half of whose variance is the
# reference's. Outlying seconds move a mean amplitude but not its ranks, as the paper argues.
_SAMPLING = 0.5**0.5 / _LARGEST_Z
_BROADBAND_WANDER, _BAND_WANDER, _RESPONSE, _OUTLIERS = 0.04, 0.04, 0.08, 0.15
_BUILD_UP = np.interp(range(len(SECTIONS)), [-1, 7, 11], [0, 1, 0])
_MEAN_RESPONSE = (0.1, 0.1, 0.0, 0.0, 0.0)
# Each electrode's column and row on the 10-20 grid, in the order of ELECTRODES.
_GRID = np.array(
    [(-1, 2), (1, 2), *((x, y) for y in (1, 0, -1) for x in range(-2, 3)), (-1, -2), (1, -2)]
)
_NEIGHBOUR_CORRELATION = 0.6


def draw_people(
    rng: np.random.Generator,
    rise: float,
    patients: int = DEFAULTS["patients"],
    controls: int = DEFAULTS["controls"],
    band: str = DEFAULTS["band"],
    electrode: str = DEFAULTS["electrode"],
) -> list[Item]:
    """Patients and then controls, with the patients' `rise` at one band and electrode.

    Each stretch of 30 s, of which the first is the reference, has a log amplitude at every
    electrode and frequency. Neighbouring electrodes move together.
    """
    people, stretches = patients + controls, 1 + len(SECTIONS)
    widths = [high - low + 1 for low, high in BANDS.values()]
    by_band = _BAND_WANDER * _over_scalp(rng, people, stretches, len(BANDS))
    by_band += _BROADBAND_WANDER * _over_scalp(rng, people, stretches, 1)
    response = _MEAN_RESPONSE + _RESPONSE * _over_scalp(rng, people, 1, len(BANDS))
    by_band[:, :, 1:] += response * _BUILD_UP[:, None]
    period = 1 + np.array(_period(DEFAULTS))
    own_rise = rise * rng.normal(1, 0.3, (patients, 1))
    by_band[:patients, ELECTRODES.index(electrode), period, [*BANDS].index(band)] += own_rise
    level = by_band.repeat(widths, axis=-1)
    level += _SAMPLING * _over_scalp(rng, people, stretches, sum(widths))

    # Of two Rayleigh amplitudes whose scales have the ratio g, the larger wins g² times in 1 + g².
    z = _LARGEST_Z * np.tanh(level[:, :, 1:] - level[:, :, :1])
    level += _OUTLIERS * rng.standard_exponential((people, 1, *level.shape[2:]), np.float32)
    amplitude = np.exp(level) * np.arange(1, sum(widths) + 1, dtype=np.float32) ** -0.75
    facts, items = Facts(rate=200.0, channels=ELECTRODES), []
    for person in range(people):
        name, group = f"{person:03d}", "epilepsy" if person < patients else "control"
        arrays = {
            "z": z[person, None],
            "amplitude": amplitude[person, :, 1:],
            "reference": amplitude[person, :, 0],
        }
        items.append(Item(Entry(Path(), name, name, group), facts, arrays))
    return items


def _over_scalp(rng: np.random.Generator, people: int, *shape: int) -> Array:
    """(people, electrodes, ...): standard normal values that are alike at nearby electrodes."""
    distances = np.linalg.norm(_GRID[:, None] - _GRID, axis=-1)
    mixing = np.linalg.cholesky(_NEIGHBOUR_CORRELATION**distances).astype(np.float32)
    noise = rng.standard_normal((people, len(_GRID), int(np.prod(shape))), np.float32)
    return np.asarray(mixing @ noise).reshape(people, len(_GRID), *shape)
