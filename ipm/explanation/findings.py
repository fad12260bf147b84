"""All that was found out about one model."""

from dataclasses import dataclass, field

import numpy as np

from ipm.explanation.blocking import Blame, Path
from ipm.explanation.certificate import Certificate
from ipm.explanation.groups import Groups
from ipm.explanation.infeasibility import Conflict
from ipm.explanation.interior import Interior
from ipm.explanation.published import Placing
from ipm.explanation.shortfall import Shortfall, shortfall_of
from ipm.explanation.stages import STAGES
from ipm.explanation.suspects import GroupRanges, Suspect
from ipm.explanation.trials import Trial
from ipm.problem import LinearProgram
from ipm.result import Result, Status

# Against the length. Of 177 LPs, `hsd` took 0.72 to 1.07 lengths on nine in ten.
FAR_ABOVE, FAR_BELOW = 1.5, 0.6
FEW = 5  # iterations, a difference that means nothing on a short path
HELPS = 0.9  # of the first solve's factorisations
LONG_STEP_METHODS = ("auto", "mehrotra", "gondzio", "overstep", "hsd")


@dataclass(eq=False, repr=False, kw_only=True)
class Findings:
    """A part that is None was not found out. If it applies to the model, `missing` says why."""

    lp: LinearProgram
    name: str
    result: Result
    groups: Groups
    stages: list[str]
    ranges: list[GroupRanges]
    suspects: list[Suspect]
    placing: Placing | None = None
    path: Path | None = None
    bounds_left_out: int = 0  # of the model whose path was traced
    interior: Interior | None = None
    certificate: Certificate | None = None
    trials: list[Trial] = field(default_factory=list)
    untried: list[str] = field(default_factory=list)
    missing: dict[str, str] = field(default_factory=dict)
    seconds: float = 0.0
    interrupted: bool = False

    @property
    def iterations(self) -> int:
        return self.result.iterations

    @property
    def length(self) -> float | None:
        """The central path's, in longest steps."""
        return self.path.bends.length if self.path else None

    @property
    def blocking(self) -> list[Blame]:
        """The groups whose share of the length is well above their share of the model."""
        return self.path.blocking if self.path else []

    @property
    def conflict(self) -> Conflict | None:
        """What `ipm.conflict` gives, for an infeasible model."""
        return self.certificate.conflict if self.certificate else None

    @property
    def shortfall(self) -> Shortfall | None:
        """None unless the model is infeasible, and by more than bounds that cross."""
        if not (self.certificate and self.conflict and np.any(self.result.certificate)):
            return None
        return shortfall_of(self.lp, self.groups, self.certificate)

    @property
    def spent(self) -> dict[str, int]:
        return {stage: self.stages.count(stage) for stage in STAGES}

    @property
    def cause(self) -> str | None:
        """What the count says beside the length. docs/explain.md lists the values."""
        if self.length is None:
            return None
        if self.iterations > max(FAR_ABOVE * self.length, self.length + FEW):
            is_long_step = self.result.settings["algorithm"] in LONG_STEP_METHODS
            return "start_or_numerics" if is_long_step else "method"
        if self.result.status != Status.optimal:  # the count is only a lower bound
            return None
        is_below = self.iterations < min(FAR_BELOW * self.length, self.length - FEW)
        return "shortcut" if is_below or not self.iterations else "geometry"

    @property
    def best_trial(self) -> Trial | None:
        """The one with fewest factorisations, if it decides the model and is clearly better."""
        decided = (Status.optimal, Status.infeasible, Status.unbounded)
        trials = [trial for trial in self.trials if trial.status in decided]
        if self.result.status in decided:
            own = Trial.of("", self.result).factorisations
            trials = [t for t in trials if t.factorisations <= min(HELPS * own, own - 2)]
        return min(trials, key=lambda trial: trial.factorisations, default=None)
