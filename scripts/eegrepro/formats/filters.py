"""The filters that a recording's files state, as text that is equal where they state the same."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from eegrepro.formats.tabular import MISSING, read_rows
from eegrepro.recording import Params


def of_channels(texts: Iterable[str]) -> str:
    """What most channels state, such as `HP:0.5Hz LP:70Hz` in EDF."""
    counts = Counter(" ".join(text.split()) for text in texts)
    return max(sorted(counts), key=lambda text: counts[text], default="")


def of_mne(info: Any) -> str:
    """Where a file states no filter, MNE gives 0 Hz and half the rate."""
    high_pass, low_pass = info["highpass"], info["lowpass"]
    stated = [f"HP:{high_pass:g}Hz"] if high_pass else []
    if low_pass and low_pass < info["sfreq"] / 2:
        stated.append(f"LP:{low_pass:g}Hz")
    return " ".join(stated)


def with_sidecars(own: str, channels_file: Path | None, metadata: Params) -> str:
    """The file's `own` filters, and then those of its BIDS channels file and JSON sidecar."""
    stated = [own]
    if channels_file:
        rows = [row.cells for row in read_rows(channels_file, "name")]
        for column in ("low_cutoff", "high_cutoff", "notch"):
            value = of_channels(row.get(column, "") for row in rows)
            if value.lower() not in MISSING:
                stated.append(f"{column} {value}")
    for key in ("HardwareFilters", "SoftwareFilters"):
        if (value := metadata.get(key, "")) and str(value).lower() not in MISSING:
            stated.append(f"{key} {json.dumps(value, sort_keys=True, ensure_ascii=False)}")
    return ", ".join(filter(None, stated))
