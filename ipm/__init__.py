"""Interior-point methods for linear programs."""

from importlib import import_module
from typing import Any

from ipm.formats import FormatError, read_lp, read_mps, write_mps
from ipm.problem import LinearProgram, QuadraticProgram
from ipm.result import Result, Status
from ipm.scipy_interface import linprog
from ipm.solve import solve

__all__ = [
    "FormatError",
    "LinearProgram",
    "QuadraticProgram",
    "Result",
    "Status",
    "linprog",
    "read_lp",
    "read_mps",
    "solve",
    "write_mps",
]


def __getattr__(name: str) -> Any:
    """Load the public subpackages on first use, so that `import ipm` stays quick."""
    if name in ("central_path", "instances", "monitors", "nonlinear", "plot", "verify"):
        return import_module(f"ipm.{name}")
    if name in ("Explanation", "conflict", "explain"):
        return getattr(import_module("ipm.explanation"), name)
    if name == "ranges":
        return import_module("ipm.sensitivity").ranges
    raise AttributeError(f"module 'ipm' has no attribute {name!r}")
