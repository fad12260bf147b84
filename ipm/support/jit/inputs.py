"""All that goes into a kernel's machine code, in whichever file it is written.

Numba freezes into it the value of each global that it names, and the code of each subroutine.
"""

import hashlib
import inspect
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np

from ipm.support.jit.interpreter import PythonOrCompiled

# What NUMBA_OPT, NUMBA_BOUNDSCHECK and their like have set.
_NUMBA_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")
_BUILT_IN = ("builtins", "math", "numpy", "numba")  # Numba compiles these from its own code


def digest_of_inputs(kernel: Any) -> str:
    settings = [getattr(numba.config, name, None) for name in _NUMBA_SETTINGS]
    return hashlib.sha256(repr([settings, *_describe(kernel, (), set())]).encode()).hexdigest()


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[Any]:
    """Plain data that change with the value. `names` are those in the code that uses it."""
    if isinstance(value, PythonOrCompiled):
        yield from _describe(value.compiled, names, seen)
    elif isinstance(value, ModuleType):
        if not _is_library(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            yield from _describe_named(vars(value), names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _describe(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from _describe(item, names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.tolist()
    elif isinstance(value, type):
        yield value.__name__, getattr(value, "_fields", None)
    elif callable(value) and inspect.isfunction(function := inspect.unwrap(value)):
        yield function.__qualname__, sorted(getattr(value, "targetoptions", {}).items())
        if not _is_library(function.__module__) and function not in seen:
            seen.add(function)
            yield from _describe((function.__code__, function.__defaults__), (), seen)
            yield from _describe_named(function.__globals__, _names_in(function.__code__), seen)
    else:
        yield repr(value)


def _describe_named(namespace: dict[str, Any], names: tuple[str, ...], seen: set) -> Iterator[Any]:
    for name in names:
        if name in namespace:
            yield from _describe(namespace[name], names, seen)


def _names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that the code mentions, its inner functions included."""
    inner = [_names_in(part) for part in code.co_consts if isinstance(part, CodeType)]
    return sum(inner, code.co_names)


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _BUILT_IN
