"""An `mne.io.Raw` that is already open, as a recording."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from eegrepro.errors import InputError
from eegrepro.formats.channels import Request
from eegrepro.formats.vendor import channels_of, from_mne
from eegrepro.recording import Recording


def name_of(raw: Any) -> Path:
    """Return what messages call the Raw: its file, if it has one. Anything else is refused."""
    import mne

    if not isinstance(raw, mne.io.BaseRaw):
        raise InputError(
            f"needs a path or an mne.io.Raw, not {type(raw).__name__}; "
            "for an array, use Recording.from_array"
        )
    return Path(next(filter(None, raw.filenames), "raw"))


def raw_reader(raw: Any) -> Callable[[Request], Recording]:
    """Return the function that gives any of the Raw's channels."""
    from mne.io.constants import FIFF

    name = name_of(raw)
    # MNE's methods work in place, and must not change samples that are yet to be read.
    raw = raw.copy()
    # Whatever unit its file had, MNE has converted the values to volts.
    channels = [
        channel._replace(unit="V" if described["unit"] == FIFF.FIFF_UNIT_V else "")
        for channel, described in zip(channels_of(name, raw), raw.info["chs"], strict=True)
    ]
    return partial(from_mne, name, raw, channels)
