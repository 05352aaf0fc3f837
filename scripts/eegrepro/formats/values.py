"""What a channel's values show, whatever its name: counters, flags and impossible amplitudes."""

import numpy as np

from eegrepro.recording import Array, Recording

COUNTER, CONSTANT, FLAG = "a counter or a clock", "constant", "a flag or a held value"
DRIFT = "like a counter, it nearly only rises or falls"
_FEWEST_TO_JUDGE = 32
_STRETCHES = 7
_EARLIEST_UNIX_TIME = 5e8
# Standard deviations in µV. EEG from 5 to 200 µV falls outside them if it is read 1000 times wrong.
_POSSIBLE = (0.2, 5000)


def doubt(values: Array) -> str:
    """Why these values are not those of EEG, or nothing if they could be."""
    values = values[np.isfinite(values)]
    if len(values) < _FEWEST_TO_JUDGE:
        return ""
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if not rises + falls:
        return CONSTANT
    # EEG falls about as often as it rises. A counter falls only when it wraps.
    if rises + falls > 4 and min(rises, falls) < 0.15 * max(rises, falls):
        # A lead that drifts to the amplifier's limit does so too, but not in even steps.
        moves = steps[steps != 0]
        is_even = np.mean(abs(moves / np.median(moves) - 1) < 0.1) > 0.7
        return COUNTER if is_even or values.min() > _EARLIEST_UNIX_TIME else DRIFT
    if max(np.count_nonzero(steps == 1), np.count_nonzero(steps == -1)) > 0.7 * len(steps):
        return COUNTER
    has_few_levels = len(np.unique(values[:200])) <= 4 and len(np.unique(values)) <= 4
    is_held = rises + falls < 0.1 * len(steps)
    # A slower sensor's column is filled out with zeros between its readings.
    is_zero = values == 0
    is_sparse = is_zero.mean() > 0.5 and np.count_nonzero(np.diff(is_zero)) > 20
    return FLAG if has_few_levels or is_held or is_sparse else ""


def stretches(samples: int, length: int) -> list[tuple[int, int]]:
    """A few stretches spread over a recording, so that a look at it costs the same at any size."""
    starts = np.linspace(0, max(samples - length, 0), _STRETCHES).astype(int).tolist()
    return [(start, min(start + length, samples)) for start in dict.fromkeys(starts)]


def amplitudes(recording: Recording) -> dict[str, float]:
    """Each channel's usual standard deviation. One that is flat in every stretch has none."""
    length = max(round(recording.rate), _FEWEST_TO_JUDGE)
    looks = (recording.read(*each) for each in stretches(recording.samples, length))
    with np.errstate(all="ignore"):
        # Less its first sample, a flat stretch has a spread of exactly 0.
        spreads = np.array([(look - look[:, :1]).std(axis=1) for look in looks])
    return {
        name: float(np.median(own[own != 0]))
        for name, own in zip(recording.channels, spreads.T, strict=True)
        if own.any()
    }


def amplitude_warnings(by_channel: dict[str, float], unit: str) -> list[str]:
    if not by_channel:
        return []
    low, high = _POSSIBLE
    typical = float(np.median([*by_channel.values()]))
    if low <= typical <= high:
        odd = [name for name, spread in by_channel.items() if not low / 100 <= spread <= high]
        return [f"no EEG has the amplitude of {', '.join(odd)}"] if odd else []
    if unit:
        return [f"an amplitude of about {_voltage(typical)} is no EEG; set `unit` to the true one"]
    return [
        f"it states no unit, and as microvolts an amplitude of about {_rounded(typical)} is no "
        "EEG; set `unit`"
    ]


def _rounded(value: float) -> str:
    """One digit, so that recordings with one fault mostly share one warning."""
    return f"{float(f'{value:.1g}'):g}"


def _voltage(microvolts: float) -> str:
    for unit, size in (("V", 1e6), ("mV", 1e3)):
        if microvolts >= size:
            return f"{_rounded(microvolts / size)} {unit}"
    return f"{_rounded(microvolts)} µV"
