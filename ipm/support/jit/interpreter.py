"""Running kernels as plain Python, while that is quicker than compiling them.

A small problem is solved in a fraction of a second this way, with the same result to the last bit.
"""

from collections.abc import Callable
from functools import partial
from time import thread_time
from typing import Any

import numpy as np
from numba.extending import typeof_impl

SECONDS = 2.0  # for each process. Whoever solves more than this is better served by compiling
LARGEST = 30_000  # entries in a kernel's arrays, past which one call could outlast those seconds


class Interpreter:
    def __init__(self) -> None:
        self._seconds_left = SECONDS

    def accepts(self, arguments: tuple[Any, ...]) -> bool:
        """One large call ends all interpreting, so that the kernels are compiled in one wait."""
        if self._seconds_left > 0 and _entries(arguments) > LARGEST:
            self.retire()
        return self._seconds_left > 0

    def retire(self) -> None:
        self._seconds_left = 0.0

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        began = thread_time()
        result = function(*arguments)
        self._seconds_left -= thread_time() - began
        return result


INTERPRETER = Interpreter()


class PythonOrCompiled(partial):
    """Python that calls this gets one function, and machine code gets the other."""

    compiled: Any


def python_or_compiled(python: Callable[..., Any], compiled: Any) -> Any:
    both = PythonOrCompiled(python)
    both.compiled = compiled
    return both


@typeof_impl.register(PythonOrCompiled)
def _type_of(both: PythonOrCompiled, context: Any) -> Any:
    return typeof_impl(both.compiled, context)


def _entries(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(_entries, value))
    return value.size if isinstance(value, np.ndarray) else 0
