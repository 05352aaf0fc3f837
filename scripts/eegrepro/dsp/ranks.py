"""How far one sample lies above another, by ranks."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array

# Up to this many pairs a series, comparing them all is faster than sorting.
_MOST_PAIRS = 2**12
_PAIRS_AT_ONCE = 2**22


def rank_z(reference: ArrayLike, section: ArrayLike) -> Array:
    """(...): Mann and Whitney's Z, positive where `section` is larger.

    Ties take mid-ranks; there is no correction for them or for continuity. The two may differ in
    length, and their leading axes are broadcast.
    """
    (before, shape_before), (after, shape_after) = as_rows(reference, 1), as_rows(section, 1)
    shape = np.broadcast_shapes(shape_before, shape_after)
    m, n = before.shape[1], after.shape[1]
    before = np.broadcast_to(before.reshape(*shape_before, m), (*shape, m)).reshape(-1, m)
    after = np.broadcast_to(after.reshape(*shape_after, n), (*shape, n)).reshape(-1, n)
    # Pairs that the section wins, less those it loses, are 2U - mn.
    lead = np.empty(len(after))
    if m * n <= _MOST_PAIRS:
        step = _PAIRS_AT_ONCE // (m * n)
        for rows in (slice(start, start + step) for start in range(0, len(lead), step)):
            # With the series along the last axis, each comparison fills whole vector registers.
            old, new = before[rows].T.copy()[:, None], after[rows].T.copy()
            signs = (new > old).view(np.int8) - (new < old).view(np.int8)
            lead[rows] = signs.sum(axis=(0, 1), dtype=np.int16)
    else:
        for row, (old, new) in enumerate(zip(np.sort(before), after, strict=True)):
            lead[row] = (old.searchsorted(new, "left") + old.searchsorted(new, "right") - m).sum()
    return np.asarray(lead / np.sqrt(m * n * (m + n + 1) / 3)).reshape(shape)
