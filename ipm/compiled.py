"""Numba settings for the few loops that NumPy cannot express.

`python -m ipm.compiled` fills the cache, so that no later solve waits for the compiler.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache the machine code on disk."""
    # Numba watches only the function's own file, not the files of the subroutines it calls.
    digest = hashlib.sha256()
    for source in sorted(Path(function.__code__.co_filename).parent.glob("*.py")):
        if b"@subroutine" in (text := source.read_bytes()):
            digest.update(text)
    function.__qualname__ += "_" + digest.hexdigest()[:8]
    try:
        return cast(F, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # there is nowhere to write a cache
        return cast(F, numba.njit(error_model="numpy")(function))


def subroutine(function: F) -> F:
    """Compile a function that only kernels call. It counts no references, so cannot allocate."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(error_model="numpy", **options)(function))


def compile_all() -> None:
    """Reach every kernel once, by solving a small sparse LP."""
    import numpy as np
    import scipy.sparse as sp

    import ipm

    m = 2000
    A = sp.diags_array([1.0, 2.0, 4.0], offsets=[0, 1, 2], shape=(m, m + 2))
    ipm.solve(ipm.LinearProgram(np.ones(m + 2), A, 1.0, 9.0, 0.0, 5.0))


if __name__ == "__main__":
    compile_all()
