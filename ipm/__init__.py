"""Interior-point methods for linear programs."""

from ipm.problem import LinearProgram
from ipm.result import Result, Status

__all__ = ["LinearProgram", "Result", "Status"]
