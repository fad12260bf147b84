"""Interior-point methods for smooth programs: minimise f(x) subject to g(x) ≥ 0 and h(x) = 0."""

from ipm.nonlinear.program import Constraints, Program
from ipm.nonlinear.qualification import mfcq
from ipm.nonlinear.result import Result
from ipm.nonlinear.solver import solve

__all__ = ["Constraints", "Program", "Result", "mfcq", "solve"]
