"""Why a model takes the iterations that it does. docs/explain.md describes each finding."""

from ipm.explanation.infeasibility import conflict
from ipm.explanation.investigation import explain
from ipm.explanation.report import Explanation

__all__ = ["Explanation", "conflict", "explain"]
