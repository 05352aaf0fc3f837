"""Permutation tests."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.recording import Array


def permutation_p(observed: ArrayLike, null: ArrayLike) -> Array:
    """The share of `null` at least as large as each observed value, which itself counts as one."""
    ordered = np.sort(np.ravel(null))
    # Accuracies tie exactly in theory, and must not be told apart by rounding.
    smaller = np.searchsorted(ordered, np.asarray(observed) - 1e-12)
    return np.asarray((len(ordered) - smaller + 1) / (len(ordered) + 1))
