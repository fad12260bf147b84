"""Compiled block elimination: from the full Newton system to [−D A'; A 0] and back.

With the rows  A dx = r_b,  dx + dw = r_u,  A'dy + ds − dz = r_c,  s dx + x ds = r_x  and
z dw + w dz = r_w,  removing ds, dw and dz leaves  −D dx + A'dy = f,  where  D = s/x + z/w  and
f = r_c − r_x/x + (r_w − z r_u)/w.  In the arrays, w follows x, and z follows s.
"""

import numpy as np

from ipm.arrays import Vector
from ipm.compiled import kernel


@kernel
def eliminate(x: Vector, s: Vector, r_u: Vector, r_c: Vector, r_xs: Vector, free: int) -> Vector:
    f = r_c.copy()
    paired, signed = f[free:], len(f) - free
    for j in range(signed):
        paired[j] -= r_xs[j] / x[j]
    boxed, w, z, r_w = f[len(f) - len(r_u) :], x[signed:], s[signed:], r_xs[signed:]
    for j in range(len(r_u)):
        boxed[j] += (r_w[j] - z[j] * r_u[j]) / w[j]
    return f


@kernel
def recover(
    x: Vector, s: Vector, r_u: Vector, r_xs: Vector, dx: Vector, d_primal: Vector, ds: Vector
) -> None:
    """Fill in the direction's primal part and ds, so that the products' rows hold exactly."""
    for j in range(len(dx)):
        d_primal[j] = dx[j]
    boxed, dw = dx[len(dx) - len(r_u) :], d_primal[len(dx) :]
    for j in range(len(r_u)):
        dw[j] = r_u[j] - boxed[j]
    free = len(d_primal) - len(x)
    paired = d_primal[free:]
    for j in range(len(dx) + len(r_u) - free):
        ds[j] = (r_xs[j] - s[j] * paired[j]) / x[j]


@kernel
def left_sides(
    Ax: Vector, Aty: Vector, primal: Vector, s: Vector, boxed: int, extra: int
) -> Vector:
    """Ax, x + w and A'y + s − z in one vector, with room for `extra` more rows."""
    m, n, free = len(Ax), len(Aty), len(primal) - len(s)
    sides = np.empty(m + boxed + n + extra)
    upper, dual = sides[m:], sides[m + boxed :]
    for i in range(m):
        sides[i] = Ax[i]
    for j in range(free):
        dual[j] = Aty[j]
    paired, paired_Aty = dual[free:], Aty[free:]
    for j in range(n - free):
        paired[j] = paired_Aty[j] + s[j]
    x, w, z, boxed_dual = primal[n - boxed :], primal[n:], s[n - free :], dual[n - boxed :]
    for j in range(boxed):
        upper[j] = x[j] + w[j]
        boxed_dual[j] -= z[j]
    return sides
