"""The correlation integral of many short windows, a window to each lane of a vector register."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, require_counts
from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array

_LANES = 16
_ROWS_AT_A_TIME = 4096
# The compiler vectorises across lanes only if it unrolls all within them: this many terms at most.
_UNROLLED = 24
# Single precision keeps the result within 1e-4 unless a window spans more radii than this, or has
# so few vectors that one pair misjudged by rounding would show.
_WIDEST, _FEWEST = 1000, 150


def correlation_integral(x: ArrayLike, radius: float, dimension: int, lag: int) -> Array:
    """(...): ordered pairs of the n delay vectors within a Euclidean `radius`, over n squared.

    Each vector is paired with itself too, so the result lies between 1/n and 1.
    """
    require_counts(dimension=dimension, lag=lag)
    if not radius >= 0:
        raise ValueError(f"radius must be 0 or more, not {radius}")
    rows, shape = as_rows(x, (dimension - 1) * lag + 1)
    vectors = rows.shape[1] - (dimension - 1) * lag
    # A power of two keeps whole numbers exact, and brings the squares within single precision.
    scale = 2.0 ** -math.frexp(radius)[1]
    lag = lag if dimension > 1 else 1
    settings = _lag_one_places(rows.shape[1], lag), scale, (float(radius) * scale) ** 2
    pairs = np.empty(len(rows), np.int64)
    for first in range(0, len(rows), _ROWS_AT_A_TIME):
        part = np.ascontiguousarray(rows[first : first + _ROWS_AT_A_TIME], np.float64)
        counts = pairs[first : first + _ROWS_AT_A_TIME]
        is_single = (np.ptp(part, axis=1) <= _WIDEST * float(radius)) & (vectors >= _FEWEST)
        for real, chosen in ((np.float32, is_single), (np.float64, ~is_single)):
            if chosen.any():
                count = _counter(int(dimension), real)
                counts[chosen] = count(part, np.flatnonzero(chosen), *settings)
    return np.asarray((vectors + 2 * pairs) / vectors**2).reshape(shape)


def _lag_one_places(samples: int, lag: int) -> Array:
    """Where to put each sample so that a delay vector's coordinates stand side by side.

    Every lag-th sample makes a chain. A place is skipped between chains, and holds NaN, so a vector
    that spans two chains is near to nothing.
    """
    chain = np.arange(samples) % lag
    return np.argsort(chain, kind="stable").argsort() + chain


@cache
def _counter(dimension: int, real: type) -> Callable[..., Array]:
    """A kernel that counts the near pairs i < j of the chosen rows, for one dimension and type."""
    # Pairs (i, j), (i + 1, j + 1), ... share their differences, so they are taken a run at a time.
    run = max(1, _UNROLLED // dimension)

    def count(rows: Array, chosen: Array, places: Array, scale: float, bound: float) -> Array:
        vectors, limit = places.max() + 2 - dimension, real(bound)
        store: Array = np.full((vectors + dimension + run + 1) * _LANES, np.nan, real)
        lanes = store[(64 - store.ctypes.data % 64) // store.itemsize :]  # On a cache line's edge.
        pairs, near = np.zeros(len(chosen), np.int64), np.zeros(_LANES, np.int32)
        for first in range(0, len(chosen), _LANES):
            used = min(_LANES, len(chosen) - first)
            for lane in range(used):
                row = rows[chosen[first + lane]]
                for sample in range(len(row)):
                    lanes[np.uint64(places[sample] * _LANES + lane)] = (
                        row[sample] - row[0]
                    ) * scale
            for apart in range(1, vectors):
                near[:] = 0
                for start in range(0, vectors - apart, run):
                    # Unsigned indices spare numba its check for negative ones.
                    one, other = np.uint64(start * _LANES), np.uint64((start + apart) * _LANES)
                    for lane in range(_LANES):
                        hits = np.int32(0)
                        for pair in range(run):
                            squared = real(0)
                            for coordinate in range(dimension):
                                at = np.uint64((pair + coordinate) * _LANES + lane)
                                step = lanes[one + at] - lanes[other + at]
                                squared += step * step
                            hits = np.int32(hits + (squared <= limit))
                        near[lane] += hits
                for lane in range(used):
                    pairs[first + lane] += near[lane]
        return pairs

    # numba links cached machine code by name, so each version needs a name of its own.
    count.__qualname__ = f"count_{dimension}_{real.__name__}"
    return kernel("i8[::1](Array(f8, 2, 'C', readonly=True), i8[::1], i8[::1], f8, f8)")(count)
