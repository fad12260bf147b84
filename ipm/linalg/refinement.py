"""Iterative refinement against the unregularised equations."""

from collections.abc import Callable

import numpy as np

from ipm.arrays import Vector, norm

STAGNATION = 0.9
PATIENCE = 2


def refine(
    solution: Vector,
    rhs: Vector,
    apply: Callable[[Vector], Vector],
    approximate: Callable[[Vector], Vector],
    weights: Vector,
    max_steps: int = 10,
) -> float:
    """Improve `solution` in place until ‖weights·(rhs − apply(solution))‖ ≤ 1 or it stagnates.

    The corrections are combined to minimise that norm (generalised conjugate residuals), so the
    few directions that regularisation spoils cost about one step each. Returns the norm reached.
    """
    residual = weights * (rhs - apply(solution))
    size = norm(residual)
    history: list[tuple[Vector, Vector]] = []
    slow = 0
    while size > 1 and len(history) < max_steps and slow < PATIENCE:
        correction = approximate(residual / weights)
        image = weights * apply(correction)
        for old_correction, old_image in history:
            overlap = image @ old_image
            image -= overlap * old_image
            correction -= overlap * old_correction
        length = norm(image)
        if not 0 < length < np.inf:
            break
        image /= length
        correction /= length
        history.append((correction, image))
        gain = residual @ image
        residual -= gain * image
        previous, size = size, norm(residual)
        if size > 0.999 * previous:  # the rest is out of reach, and chasing it only adds noise
            break
        solution += gain * correction
        slow = slow + 1 if size > STAGNATION * previous else 0
    return size
