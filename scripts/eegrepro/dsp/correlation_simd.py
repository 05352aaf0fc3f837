"""The count of near pairs for `correlation`, written in the processor's vector instructions.

A vector register holds several numbers, called lanes, and one instruction works on them all. Here
each lane holds another signal. The result is that of the plain definition in tests/plain/, and
docs/performance.md says how much time this saves. It is written against numba's internals, which
is why pyproject.toml caps numba's version.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array

_LANES = 16


def count_pairs(
    rows: Array,
    chosen: Array,
    scales: Array,
    radii: Array,
    dimensions: Array,
    lag: int,
    dtype: type,
) -> Array:
    """Count the pairs of delay vectors i < j within each radius, as (settings, chosen rows).

    `rows` is (rows, samples), and `chosen` a mask of them. Each row is multiplied by its entry in
    `scales` and then rounded to `dtype`. `radii` is (settings, rows), and each setting has its
    entry in `dimensions`.
    """
    places = _lag_one_places(rows.shape[1], lag if dimensions.max() > 1 else 1)
    count = _counting_kernel(" ".join(map(str, dimensions)), dtype)
    return count(rows, np.flatnonzero(chosen), places, scales, (radii * scales) ** 2)


def _lag_one_places(samples: int, lag: int) -> Array:
    """Return a new place for each sample, such that a delay vector's coordinates are adjacent.

    Samples 0, lag, 2 lag, ... come first, then 1, 1 + lag, ..., and so on. One place is left empty
    between two such chains. It holds NaN, so a vector that spans two chains is never counted.
    """
    chain = np.arange(samples) % lag
    return np.argsort(chain, kind="stable").argsort() + chain


@cache
def _counting_kernel(dimensions: str, dtype: type) -> Callable[..., Array]:
    """Compile the count for these dimensions. They come as text, which numba takes as constant."""

    def count(rows: Array, chosen: Array, places: Array, scales: Array, bounds: Array) -> Array:
        settings, length = len(bounds), places.max() + 1
        store: Array = np.full((length + 1) * _LANES, np.nan, dtype)
        lanes = store[(64 - store.ctypes.data % 64) // store.itemsize :]  # Starts on a cache line.
        limits: Array = np.zeros(settings * _LANES, dtype)
        pairs = np.empty((settings, len(chosen)), np.int64)
        for first in range(0, len(chosen), _LANES):
            used, near = min(_LANES, len(chosen) - first), np.zeros(settings * _LANES, np.int64)
            for lane in range(used):
                row, scale = rows[chosen[first + lane]], scales[chosen[first + lane]]
                for sample in range(len(row)):
                    # Unsigned indices spare numba its check for negative ones.
                    place = np.uint64(places[sample] * _LANES + lane)
                    lanes[place] = (row[sample] - row[0]) * scale
                for k in range(settings):
                    limits[k * _LANES + lane] = bounds[k, chosen[first + lane]]
            for apart in range(1, length):
                _add_near(lanes, limits, near, apart, length - apart, dimensions)
            for lane in range(used):
                for k in range(settings):
                    pairs[k, first + lane] = near[k * _LANES + lane]
        return pairs

    # numba links cached machine code by name, so each version needs a name of its own.
    count.__qualname__ = f"count_{dimensions.replace(' ', '_')}_{dtype.__name__}"
    signature = (
        "i8[:, ::1](Array(f8, 2, 'C', readonly=True), i8[::1], i8[::1], f8[::1], f8[:, ::1])"
    )
    return kernel(signature)(count)


_intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic(prefer_literal=True)


@_intrinsic
def _add_near(
    _: Any, lanes: Any, limits: Any, near: Any, apart: Any, pairs: Any, listed: Any
) -> Any:
    """For each lane and each listed dimension, count the vectors near to the one `apart` later.

        for i in range(pairs):
            square = (lanes[i] - lanes[i + apart]) ** 2
            sums = [square, *(each + square for each in sums)]
            for k, dimension in enumerate(listed):
                near[k] += sums[dimension - 1] <= limits[k]

    Written out in vector instructions, the sums and counts stay in registers, which in numba's own
    loops they do not. LLVM fits the vectors to whatever the processor has. The counts are floats,
    because a float is incremented in one instruction and an integer in two. They are exact up to
    16 million.
    """
    dimensions = [*map(int, listed.literal_value.split())]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def vector(argument: int, index: Any) -> Any:
            data = context.make_array(signature.args[argument])(context, builder, values[argument])
            kind = ir.VectorType(context.get_data_type(signature.args[argument].dtype), _LANES)
            return builder.gep(builder.bitcast(data.data, kind.as_pointer()), [index])

        def load(argument: int, index: Any) -> Any:
            return builder.load(vector(argument, index), align=4)

        places = [cgutils.intp_t(k) for k in range(len(dimensions))]
        bounds, tally = [load(1, k) for k in places], ir.VectorType(ir.FloatType(), _LANES)
        one = tally([1.0] * _LANES)
        real = bounds[0].type
        nothing, name = real([float("nan")] * _LANES), real.element.intrinsic_name
        multiply_add = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(real, [real] * 3), f"llvm.fmuladd.v{_LANES}{name}"
        )
        sums = [cgutils.alloca_once_value(builder, nothing) for _ in range(max(dimensions))]
        counts = [cgutils.alloca_once_value(builder, tally(None)) for _ in dimensions]
        with cgutils.for_range(builder, values[4]) as loop:
            step = builder.fsub(load(0, loop.index), load(0, builder.add(loop.index, values[3])))
            longer = [builder.fmul(step, step)]
            for before in map(builder.load, sums[:-1]):
                # Processors add and multiply in different units, so the two take turns.
                if len(longer) % 2:
                    longer.append(builder.call(multiply_add, [step, step, before]))
                else:
                    longer.append(builder.fadd(before, longer[0]))
            for each, value in zip(sums, longer, strict=True):
                builder.store(value, each)
            for count, dimension, bound in zip(counts, dimensions, bounds, strict=True):
                is_near = builder.fcmp_ordered("<=", longer[dimension - 1], bound)
                before = builder.load(count)
                builder.store(builder.select(is_near, builder.fadd(before, one), before), count)
        for k, count in zip(places, counts, strict=True):
            before = load(2, k)
            after = builder.add(before, builder.fptosi(builder.load(count), before.type))
            builder.store(after, vector(2, k), align=4)

    return types.none(lanes, limits, near, types.intp, types.intp, listed), emit
