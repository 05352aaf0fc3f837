"""Tolerances that follow from the precision of the arithmetic, and so hold on any processor.

Processors and BLAS kernels add in different orders. In any order, a sum of n terms is off by at
most n times the precision, relative to the size of its terms rather than to that of the result.
"""

import numpy as np


def rounding(dtype, terms=1):
    """The largest relative error of a sum of so many terms, or of so many operations in turn."""
    return terms * float(np.finfo(dtype).eps)


def assert_same(actual, expected, dtype, terms=1, axis=None, slack=0.0):
    """Assert that two results differ by no more than the rounding of a sum of `terms` in `dtype`.

    A small value may be the difference of large ones, so the error is taken relative to the largest
    expected value along `axis`. `slack` is a further absolute allowance, such as `pairs` gives.
    """
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape
    allowed = rounding(dtype, terms) * abs(expected).max(axis=axis, keepdims=True) + slack
    is_close = abs(actual - expected) <= allowed
    assert is_close.all(), f"{actual[~is_close]} should be {expected[~is_close]}"


def pairs(count, vectors):
    """The change in a correlation sum if rounding puts `count` pairs across the radius."""
    return count * 2 / vectors**2
