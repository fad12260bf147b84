"""Numba's decorators, as we set them for the few loops that NumPy cannot express.

Under NUMBA_DISABLE_JIT=1 nothing is compiled, so that a debugger can step through a kernel.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np

from ipm.support.jit.interpreter import INTERPRETER, python_or_compiled
from ipm.support.jit.notice import NOTICE

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: Any) -> F:
    """Compile a function that Python calls, once that pays, and cache the machine code on disk."""
    interpreted = np.errstate(all="ignore")(function)  # machine code overflows in silence too
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return interpreted
    dispatcher, cache = _compiled(function, **options), None
    # No folder may be writable, or this Numba may lack the private parts that we extend.
    with suppress(Exception):
        from ipm.support.jit.cache import KernelCache

        dispatcher._cache = cache = KernelCache(dispatcher)
    with suppress(AttributeError):
        compile_for = dispatcher._compile_for_args  # Numba asks it for code that is not loaded

        def code_for(*arguments: Any) -> Any:
            if INTERPRETER.accepts(arguments) and not (cache and cache.is_filled):
                return partial(INTERPRETER.run, interpreted)
            return compile_for(*arguments)

        dispatcher._compile_for_args = code_for
    NOTICE.watch(dispatcher, cache is not None)
    return cast(F, dispatcher)


def in_place_kernel(function: F) -> F:
    """A kernel that allocates nothing. It counts no references, so calls and slices cost less."""
    return kernel(function, _nrt=False)


def subroutine(function: F) -> F:
    """Compile a function that only kernels call. It counts no references, so cannot allocate.

    It is inlined: passing an array takes seven words, which outweighs the work on a short column.
    """
    compiled = _compiled(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)
    return cast(F, python_or_compiled(function, compiled))


def record_type(fields: list[tuple[str, str]]) -> np.dtype:
    """A type of array whose entries have these fields as attributes, compiled or not."""
    return np.dtype((np.record, np.dtype(fields, align=True)))


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}  # no C code calls a kernel
    return numba.njit(**options)(function)
