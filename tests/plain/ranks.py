"""Fukami et al.'s equations 4 to 6, as printed."""

import numpy as np
from scipy.stats import rankdata


def rank_z(reference, section):
    n1, n2 = len(section), len(reference)
    r1 = rankdata(np.concatenate([section, reference]))[:n1].sum()
    u2 = n1 * n2 + n1 * (n1 + 1) / 2 - r1
    return (n1 * n2 / 2 - u2) / np.sqrt(n1 * n2 * (n1 + n2 + 1) / 12)
