"""A centring rule of one's own. Try it with

ipm-sweep -m --config-dir examples/custom_rule algorithm=cautious,infeasible instance.n=32,128
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class CentreWhenUneven:
    """Aim low while the products xᵢsᵢ are even, and centre more as the smallest falls behind."""

    sigma: float = 0.05  # a field of this name is swept by `sigma=...`
    caution: float = 0.3

    def __call__(self, state):
        evenness = state.products.min() / state.mu
        return min(1.0, self.sigma + self.caution * (1 - evenness) ** 3)
