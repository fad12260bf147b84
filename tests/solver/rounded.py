"""LPs whose data carry round-off, and LPs whose small entries are no round-off."""

import numpy as np
import scipy.sparse as sp

import ipm


def with_matrix(lp, A, rows=1.0, cols=1.0):
    """The LP with another matrix, and with its rows and columns in other units."""
    A = sp.diags_array(rows * np.ones(A.shape[0])) @ A @ sp.diags_array(cols * np.ones(A.shape[1]))
    bounds = rows * lp.row_lower, rows * lp.row_upper, lp.col_lower / cols, lp.col_upper / cols
    return ipm.LinearProgram(cols * lp.c, A, *bounds, offset=lp.offset, maximize=lp.maximize)


def with_round_off(lp, seed=0, share=0.03):
    """Entries of 1e-17 to 1e-14 at random places, as many as that share of the nonzeros."""
    rng, count = np.random.default_rng(seed), int(np.ceil(share * lp.A.nnz))
    entries = rng.choice([-1, 1], count) * 10 ** rng.uniform(-17, -14, count)
    places = tuple(rng.integers(size, size=count) for size in lp.shape)
    return with_matrix(lp, lp.A + sp.coo_array((entries, places), lp.shape))


def in_other_units(lp, seed=0, decades=7):
    rng = np.random.default_rng(seed)
    return with_matrix(lp, lp.A, *(10 ** rng.uniform(-decades, decades, k) for k in lp.shape))


def transport(source, target):
    """The LP that moves one histogram onto another, and its optimum from their running sums."""
    n = source.size
    A = sp.vstack([sp.kron(sp.eye_array(n), np.ones((1, n))), sp.hstack([sp.eye_array(n)] * n)])
    cost, sides = abs(np.subtract.outer(range(n), range(n))).ravel(), np.append(source, target)
    optimum = abs(np.cumsum(source, dtype=float) - np.cumsum(target, dtype=float))[:-1].sum()
    return ipm.LinearProgram(cost, A, sides, sides), optimum


def histograms(seed, dtype=float):
    """Two bell curves, the first normalised in that type."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(8, 40))
    bells = (
        np.exp(-(((np.arange(n) - rng.uniform(0, n)) / 10 ** rng.uniform(-0.3, 1)) ** 2)).astype(
            own
        )
        for own in (dtype, float)
    )
    return [bell / bell.sum() for bell in bells]
