"""Seeded small convex smooth programs with answers in closed form, in varied units.

Each is made with numbers near 1. Then its variables, rows and objective get units of their own.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax, xlogy

from ipm.nonlinear import Constraints, Program

INF = np.inf


class Case(NamedTuple):
    program: Program
    start: np.ndarray
    objective: float  # NaN if the program is infeasible, and −∞ if it is unbounded
    unit: float = 1.0  # of the objective

    @property
    def status(self):
        if np.isnan(self.objective):
            return "infeasible"
        return "unbounded" if self.objective == -INF else "optimal"


def convex_program(kind, seed):
    rng = np.random.default_rng([list(FAMILIES).index(kind), seed, 3])
    case = FAMILIES[kind](rng, rng.integers(2, 9))
    n = case.start.size
    columns = powers(rng, 6, n) if rng.random() < 0.5 else np.full(n, powers(rng, 9))
    case = in_units(case, columns, lambda m: powers(rng, 9, m), powers(rng, 9))
    if kind not in EXPONENTIAL and rng.random() < 0.4:  # a start that ignores the units
        return case._replace(start=np.full(n, rng.choice([0.0, 1.0])))
    return case


def powers(rng, most, size=None):
    """Powers of ten. A quarter of the time they are all 1."""
    return 10.0 ** (rng.integers(-most, most + 1, size) * (rng.random() < 0.75))


def in_units(case, columns, rows_of, unit):
    """The same program, with x, each row and the objective multiplied by these."""
    old, square = case.program, np.outer(columns, columns)

    def scaled(given):
        if given is None:
            return None
        rows = rows_of(np.size(given.values(case.start)))
        return Constraints(
            lambda x: rows * given.values(x / columns),
            lambda x: rows[:, None] * given.jacobian(x / columns) / columns,
            lambda x, w: given.hessian(x / columns, rows * w) / square,
        )

    program = Program(
        lambda x: unit * old.objective(x / columns),
        lambda x: unit * old.gradient(x / columns) / columns,
        lambda x: unit * old.hessian(x / columns) / square,
        inequalities=scaled(old.inequalities),
        equalities=scaled(old.equalities),
        lower=columns * old.lower,
        upper=columns * old.upper,
    )
    return Case(program, columns * case.start, unit * case.objective, unit)


def positive(rng, *shape):
    return rng.uniform(0.2, 3, shape)


def linear(c, **constraints):
    return Program(lambda x: c @ x, lambda x: c, lambda x: np.zeros((c.size,) * 2), **constraints)


def separable(f, slope, curvature, **constraints):
    return Program(lambda x: f(x).sum(), slope, lambda x: np.diag(curvature(x)), **constraints)


def squares(B, b, **constraints):
    return Program(
        lambda x: (B @ x - b) @ (B @ x - b),
        lambda x: 2 * B.T @ (B @ x - b),
        lambda x: 2 * B.T @ B,
        **constraints,
    )


def rows(A, b):
    A = np.atleast_2d(A)
    return Constraints(lambda x: A @ x - b, lambda x: A, lambda x, w: np.zeros((x.size,) * 2))


def balls(centres, radii):
    return Constraints(
        lambda x: radii**2 - ((x - centres) ** 2).sum(axis=1),
        lambda x: 2 * (centres - x),
        lambda x, w: -2 * w.sum() * np.eye(x.size),
    )


def spending(rng, prices, budget):
    """A budget that may, or must, be used up."""
    kind = rng.choice(["inequalities", "equalities"])
    return {kind: rows(-prices, -budget), "lower": 0.0}


def log_utility(rng, n):
    w, prices, budget = positive(rng, n), positive(rng, n), rng.uniform(1, 20)
    parts = lambda x: -w * np.log(x), lambda x: -w / x, lambda x: w / x**2
    best = -w @ np.log(budget * w / w.sum() / prices)
    return Case(separable(*parts, **spending(rng, prices, budget)), positive(rng, n), best)


def root_utility(rng, n):
    w, prices, budget = positive(rng, n), positive(rng, n), rng.uniform(1, 20)
    parts = lambda x: -w * x**0.5, lambda x: -w / 2 * x**-0.5, lambda x: w / 4 * x**-1.5
    best = -np.sqrt(budget * (w**2 / prices).sum())
    return Case(separable(*parts, **spending(rng, prices, budget)), positive(rng, n), best)


def reciprocals(rng, n):
    w, prices, budget = positive(rng, n), positive(rng, n), rng.uniform(1, 20)
    parts = lambda x: w / x, lambda x: -w / x**2, lambda x: 2 * w / x**3
    best = np.sqrt(w * prices).sum() ** 2 / budget
    return Case(separable(*parts, **spending(rng, prices, budget)), positive(rng, n), best)


def water_filling(rng, n):
    """Power goes to the channels whose noise is below a level, and the rest get none."""
    noise = positive(rng, n)
    power = np.maximum(rng.uniform(noise.min() + 0.1, 3.5) - noise, 0)
    parts = lambda x: -np.log(noise + x), lambda x: -1 / (noise + x), lambda x: (noise + x) ** -2
    program = separable(*parts, **spending(rng, np.ones(n), power.sum()))
    return Case(program, positive(rng, n), -np.log(noise + power).sum())


def entropy(rng, n):
    """The Gibbs distribution. Some shares are tiny, and one may be fixed at 0."""
    energy = rng.choice([1, 10]) * positive(rng, n)
    upper = np.append(np.full(n - 1, rng.choice([2, INF])), rng.choice([0, INF]))
    parts = lambda x: xlogy(x, x) + energy * x, lambda x: np.log(x) + 1 + energy, lambda x: 1 / x
    program = separable(*parts, equalities=rows(np.ones(n), 1), lower=0.0, upper=upper)
    return Case(program, positive(rng, n), -logsumexp(-energy[upper > 0]))


def nearest_in_ball(rng, n):
    centre, target, radius = rng.normal(size=(1, n)), 2 * rng.normal(size=n), 2 * positive(rng, 1)
    best = max(np.linalg.norm(target - centre) - radius[0], 0) ** 2
    program = squares(np.eye(n), target, inequalities=balls(centre, radius))
    return Case(program, 3 * rng.normal(size=n), best)


def cheapest_in_ball(rng, n):
    centre, c = rng.choice([0, 1, 100]) * rng.normal(size=(1, n)), rng.normal(size=n)
    radius = positive(rng, 1)
    best = centre[0] @ c - radius[0] * np.linalg.norm(c)
    return Case(linear(c, inequalities=balls(centre, radius)), 3 * rng.normal(size=n), best)


def least_squares(rng, n):
    """An exact fit or not, and free or in a box that is too wide to matter."""
    B, far = rng.normal(size=(n + 3, n)), rng.choice([1e3, 1e10, INF])
    b = B @ rng.normal(size=n) + rng.choice([0, 1]) * rng.normal(size=n + 3)
    residual = B @ np.linalg.lstsq(B, b)[0] - b
    return Case(squares(B, b, lower=-far, upper=far), rng.normal(size=n), residual @ residual)


def planted(rng, n):
    """A quartic or linear cost, with rows and bounds made to meet the KKT conditions at a point."""
    x, m, p = rng.normal(size=n), rng.integers(1, n + 2), rng.integers(n // 2 + 1)
    A, E = (rng.normal(size=(k, n)) * (rng.random((k, n)) < 0.7) for k in (m, p))
    y, z = (positive(rng, k) * (rng.permutation(k) < (n - p) // 2) for k in (m, n))
    w = rng.choice([0, 1]) * positive(rng, n)
    c = A.T @ y + E.T @ rng.normal(size=p) + z - 4 * w * x**3
    program = separable(
        lambda v: w * v**4 + c * v,
        lambda v: 4 * w * v**3 + c,
        lambda v: 12 * w * v**2,
        inequalities=rows(A, A @ x - (y == 0)),
        equalities=rows(E, E @ x) if p else None,
        lower=x - 5 * (z == 0),
        upper=x + 5,
    )
    return Case(program, 2 * rng.normal(size=n), program.objective(x))


def product(rng, n):
    """The least cost of inputs whose Cobb-Douglas output reaches a target."""
    w, c, target = positive(rng, n), positive(rng, n), rng.normal()
    output = Constraints(
        lambda x: np.array([w @ np.log(x) - target]),
        lambda x: (w / x)[None],
        lambda x, y: np.diag(-y[0] * w / x**2),
    )
    best = w.sum() * np.exp((target - w @ np.log(w / c)) / w.sum())
    return Case(linear(c, inequalities=output, lower=0.0), positive(rng, n), best)


def penalty(rng, n):
    """One huge cost, on a variable that ends at 0, beside exponentials."""
    a, is_curved = positive(rng, n), np.arange(n) > 0
    c = np.where(is_curved, -a, 10.0 ** rng.integers(3, 11))
    program = separable(
        lambda x: np.exp(x * is_curved) + c * x,
        lambda x: np.exp(x * is_curved) * is_curved + c,
        lambda x: np.exp(x * is_curved) * is_curved,
        lower=np.where(is_curved, -INF, 0),
    )
    return Case(program, rng.uniform(-3, 20, n), 1 + (a - a * np.log(a))[1:].sum())


def soft_maximum(rng, n):
    shift, total = rng.normal(size=n), rng.normal()
    program = Program(
        lambda x: logsumexp(x + shift),
        lambda x: softmax(x + shift),
        lambda x: np.diag(p := softmax(x + shift)) - np.outer(p, p),
        **{rng.choice(["inequalities", "equalities"]): rows(np.ones(n), total)},
    )
    return Case(program, 3 * rng.normal(size=n), (total + shift.sum()) / n + np.log(n))


def infeasible(rng, n):
    """Two balls apart, two rows that contradict, or a budget below the least purchase."""
    a, margin, how = positive(rng, n), rng.choice([1e-3, 0.1, 3]), rng.integers(3)
    if how == 0:
        centres = rng.normal(size=n) + np.outer([0, 3 + margin], a / np.linalg.norm(a))
        program = linear(rng.normal(size=n), inequalities=balls(centres, np.array([1.0, 2.0])))
    elif how == 1:
        a[0] *= -1  # so that x can grow without changing the rows
        both = rows([a, -a], [1 + margin, -1])
        program = linear(rng.choice([-1, 0, 1]) * positive(rng, n), inequalities=both, lower=0.0)
    else:
        program = squares(np.eye(n), a, **spending(rng, a, a.sum() / (1 + margin)))
        program = replace(program, lower=1.0)
    return Case(program, positive(rng, n), np.nan)


def unbounded(rng, n):
    """A utility, or a linear gain, with one good left out of the budget."""
    prices = np.append(positive(rng, n - 1), 0)
    utility = [log_utility, root_utility, None][rng.integers(3)]
    program = utility(rng, n).program if utility else linear(-positive(rng, n))
    program = replace(program, inequalities=rows(-prices, -5), equalities=None, lower=0.0)
    return Case(program, positive(rng, n), -INF)


FAMILIES = {
    make.__name__: make
    for make in (
        *(log_utility, root_utility, reciprocals, water_filling, entropy, nearest_in_ball),
        *(cheapest_in_ball, least_squares, planted, product, penalty, soft_maximum),
        *(infeasible, unbounded),
    )
}
EXPONENTIAL = ("penalty", "soft_maximum")  # these overflow at a start that ignores the units
