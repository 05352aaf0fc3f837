"""How kernels are compiled: once, and kept on disk where there is somewhere to write."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import cpu_target

from eegrepro.locks import locked

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(signature: str, **options: Any) -> Callable[[Function], Function]:
    """Compile for `signature` on import. Fused multiply-add is allowed; reordering sums is not.

    numba notices edits to the kernel's own file only, so keep what a kernel calls in that file.
    """
    options = {"fastmath": {"contract"}, "error_model": "numpy", "nogil": True, **options}

    def compile_function(function: Function) -> Function:
        if numba.config.DISABLE_JIT:
            return function
        cpu_target.target_context.refresh()  # numba's slow start-up need not wait for the lock.
        source = Path(function.__code__.co_filename)
        # Jobs that start together wait for the first one's machine code, then load it.
        with locked(source.parent / "__pycache__" / f"{source.stem}.lock"):
            try:
                return cast(Function, numba.njit(signature, cache=True, **options)(function))
            except (RuntimeError, OSError):  # Neither the install nor the home can be written to.
                return cast(Function, numba.njit(signature, **options)(function))

    return compile_function
