"""One walk along the central path, for Sonnevend's curvature integral and the path's length."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache

from numpy.typing import ArrayLike

from ipm.central_path.measures import Curvature, integrate, mu_unit
from ipm.central_path.points import PATIENCE, path_options, phases_on
from ipm.central_path.samples import Sample, sample_at
from ipm.central_path.tracing import ON_PATH, Tracing
from ipm.driver.loop import Verdict, failure, follow
from ipm.driver.phases import Phases
from ipm.driver.route import held_for
from ipm.driver.stop_tests import shows_an_interior
from ipm.linalg.backends import FactorisationError
from ipm.methods.checks import require_between
from ipm.methods.state import State
from ipm.methods.stopping import STOP_RULES
from ipm.options import Options, Start
from ipm.problem import LinearProgram
from ipm.result import Progress, Status
from ipm.support.interruption import Abandoned, abandon_when

BENDS = (0.6, 0.2, 0.05)  # of the integral in a step; each is tried if the last was too coarse
ACCURACY, NEGLIGIBLE = 0.01, 1e-3  # the error that is allowed: relative, and absolute
LOST = 20  # so many steps in a row that end off the path show that round-off hides it
ARRIVED = 1 + 1e-6  # times the last μ, which a step that aims at it may miss by round-off
SEARCH = 50  # iterations without gain, after which an LP is taken to have no interior


def curvature(
    lp: LinearProgram,
    first_mu: float | None = None,
    last_mu: float | None = None,
    *,
    multiplicity: ArrayLike | None = None,
    start: Start | None = None,
    tol: float = 1e-8,
    stop: str = "relative",
    precision: int | None = None,
    time_limit: float | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> Curvature:
    """How much the central path bends between two values of μ, to 1%, and how long it is.

    The path is the LP's own if it and its dual have interior points, and otherwise that of the
    embedding which the feasible methods follow. ArithmeticError says that round-off hides it.

    Args:
        first_mu: By default the start's, which is 1 in the embedding.
        last_mu: By default, where the stop rule of `tol` and `stop` is met.
        start: "embedding" to take that path in any case, or a point (x, y, s) near the LP's own.
        multiplicity, precision, time_limit, callback: As for `ipm.solve`. If either of the last
            two ends the walk, that raises TimeoutError.
    """
    if not isinstance(lp, LinearProgram):
        raise TypeError(f"lp must be an ipm.LinearProgram, not {type(lp).__name__}")
    for name, mu in (("first_mu", first_mu), ("last_mu", last_mu)):
        if mu is not None:
            require_between(name, mu, 0)
    if first_mu and last_mu and not last_mu < first_mu:
        raise ValueError(f"last_mu must be below first_mu, but they are {last_mu} and {first_mu}")
    if isinstance(start, str) and start != "embedding":
        raise ValueError(f"start must be 'embedding' or a point (x, y, s), not {start!r}")
    options = path_options(start, multiplicity, precision)
    options = replace(options, tol=tol, stop=stop, time_limit=time_limit)
    with (
        held_for(lp.checked(), options) as (lp, options),
        _in_time(phases_on(lp, options, callback)) as phases,
    ):
        first_mu = first_mu and lp.arithmetic.positive("first_mu", first_mu)
        first = _on_the_path(phases, first_mu)
        last = last_mu and lp.arithmetic.positive("last_mu", last_mu) / mu_unit(first)
        if last and not last < first.mu:
            first_mu = first.mu * mu_unit(first)
            raise ValueError(f"last_mu must be below the start's μ, {first_mu:.3g}")
        try:
            return _measure(phases, first, last or 0.0)
        except ArithmeticError:
            if not first.equations.system.become_precise():
                raise
            return _measure(phases, first, last or 0.0)


def has_interior(
    lp: LinearProgram,
    time_limit: float | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> bool:
    """Whether a point is found inside both the program and its dual. See `curvature`."""
    options = replace(path_options(None, None, None), time_limit=time_limit)
    with (
        held_for(lp.checked(), options) as (lp, options),
        _in_time(phases_on(lp, options, callback)) as phases,
    ):
        return _in_the_interior(phases) is not None


@contextmanager
def _in_time(phases: Phases) -> Iterator[Phases]:
    try:
        with abandon_when(phases.log.is_overdue):
            yield phases
    except Abandoned:
        if limit := phases.log.limit_reached():
            _check_time(Verdict(*limit), phases)
        raise KeyboardInterrupt from None


def _measure(phases: Phases, first: State, last_mu: float) -> Curvature:
    for bend in BENDS:
        found, noise = _walk(phases, first, bend, last_mu)
        if found.error <= (allowed := ACCURACY * found.integral + NEGLIGIBLE):
            return found
        if noise > allowed:
            break
    raise ArithmeticError(
        f"the integral of {found.integral:.3g} is uncertain by {found.error:.2g}: "
        "try a larger last_mu, or precision=BITS"
    )


def _on_the_path(phases: Phases, mu: float | None) -> State:
    start, is_linear = phases.options.start, phases.form.Q is None
    first = _in_the_interior(phases) if start is None else None
    if first is None:
        if not (is_linear or phases.options.has_point):
            raise ValueError("a QP has no embedding, so it and its dual need interior points")
        first = phases.first_state(start or "embedding")
    if found := _centred(phases, first, mu and mu / mu_unit(first), PATIENCE):
        return found
    raise ArithmeticError("round-off hides the path's first point; try precision=BITS")


def _in_the_interior(phases: Phases) -> State | None:
    """A point of the LP's own path, if it has one."""
    with suppress(FactorisationError):
        patience = SEARCH if phases.form.weights is None else PATIENCE
        found = _centred(phases, phases.first_state("mehrotra"), None, patience)
        return found if found and shows_an_interior(found) else None
    return None


def _centred(phases: Phases, state: State, mu: float | None, patience: int) -> State | None:
    verdict = phases.centre(state, mu, ON_PATH / 4, patience)
    _check_time(verdict, phases)
    found = phases.log.state
    return State(found.equations, found.point) if found and verdict.status == "optimal" else None


def _walk(phases: Phases, first: State, bend: float, last_mu: float) -> tuple[Curvature, float]:
    """The result of one walk, and the part of its error that is round-off."""
    sampler = _Sampler(first, last_mu, phases.options)
    method = Tracing(bend=bend, last_mu=last_mu, sample_at=sampler.sample_at)
    phases.log.begin("path", phases.prepared)
    try:
        verdict = follow(method, State(first.equations, first.point), sampler, phases.log)
    except FactorisationError as error:
        verdict = failure(str(error))
    _check_time(verdict, phases)
    samples = sampler.samples
    if verdict.status != Status.optimal:
        reached = (samples[-1].mu if samples else first.mu) * mu_unit(first)
        raise ArithmeticError(f"the path is lost below μ = {reached:.2g}: {verdict.message}")
    return integrate(samples, first, phases.prepared.standardised, phases.log.iterations)


class _Sampler:
    """A judge that takes a sample at each point on the path, until the range is covered."""

    def __init__(self, first: State, last_mu: float, options: Options) -> None:
        self._first_gap, self._last_mu, self._options = first.measures.gap, last_mu, options
        self.sample_at = lru_cache(maxsize=1)(sample_at)  # the step that follows needs it too
        self.samples: list[Sample] = []
        self._seen_at = 0

    def __call__(self, state: State) -> Verdict | None:
        samples = self.samples
        if not state.proximity() <= ON_PATH or (samples and state.mu >= samples[-1].mu):
            is_lost = state.iteration > self._seen_at + LOST
            return failure("round-off outweighs μ; try precision=BITS") if is_lost else None
        samples.append(self.sample_at(state))
        self._seen_at = state.iteration
        if self._last_mu:
            is_over = state.previous is not None and state.previous.target == self._last_mu
            is_over |= len(samples) > 1 and state.mu <= self._last_mu * ARRIVED
        else:
            value, unit = STOP_RULES[self._options.stop](state.measures, self._first_gap)
            rays = state.equations.rays(state.point, state.residual)  # there is no optimum
            is_over = value <= self._options.tol * unit or (
                state.equations.tau(state.point) < self._options.tol * state.s[-1] and any(rays)
            )
        return Verdict(Status.optimal, "traced") if is_over else None


def _check_time(verdict: Verdict, phases: Phases) -> None:
    if verdict.status == Status.time_limit or phases.log.interrupted:
        raise TimeoutError(f"the curvature was not measured: it {verdict.message}")
