"""BLAS's threads during a solve.

NumPy and SciPy each bring a BLAS, whose idle threads spin. With several in both they take each
other's cores, and the order of a sum depends on their number. So a solve runs on one thread.
"""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any

# BLAS has one setting for the whole process, which the Python threads that solve must share.
_LOCK = threading.Lock()
_SOLVING: Counter[int] = Counter()  # the depth of `single_threaded` in each of them
_CALLERS: list[int] = []  # each library's threads before the first of them began
_FOR_PANELS: ContextVar[int] = ContextVar("threads", default=1)


@cache
def _libraries() -> list[Any]:
    """Found once, since that takes longer than a small solve."""
    from threadpoolctl import ThreadpoolController

    import_module("scipy.linalg")  # only a library that is loaded is found
    return ThreadpoolController().select(user_api="blas").lib_controllers


def _set(counts: list[int]) -> None:
    for library, count in zip(_libraries(), counts, strict=True):
        # From version 3.8 on, only the Python thread that set a limit first is obeyed.
        release = getattr(library, "clear_controlling_thread", lambda force: None)
        release(force=True)
        library.set_num_threads(count)
        release(force=True)


@contextmanager
def single_threaded(for_panels: int | None = None) -> Iterator[None]:
    """One thread, but for `dense_panels`. The last solve to end restores the caller's setting."""
    own, token = threading.get_ident(), _FOR_PANELS.set(for_panels or _FOR_PANELS.get())
    with _LOCK:
        if not _SOLVING.total():
            _CALLERS[:] = [library.get_num_threads() for library in _libraries()]
        _SOLVING[own] += 1
        _set([1] * len(_CALLERS))
    try:
        yield
    finally:
        _FOR_PANELS.reset(token)
        with _LOCK:
            _SOLVING.subtract([own])
            if not _SOLVING.total():
                _SOLVING.clear()
                _set(_CALLERS)


@contextmanager
def dense_panels() -> Iterator[None]:
    """The threads that the solve was given, unless they would change another solve's sums."""
    with _LOCK:
        if is_raised := _FOR_PANELS.get() > 1 and len(+_SOLVING) == 1:
            _set([_FOR_PANELS.get()] * len(_CALLERS))
    try:
        yield
    finally:
        if is_raised:
            with _LOCK:
                _set([1] * len(_CALLERS))
