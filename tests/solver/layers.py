"""For each of the solver's ways to recover, a function that takes it out."""

from ipm.driver import attempts, optimality, polish, search
from ipm.linalg import system
from ipm.methods import fast
from ipm.prepare import relaxation


def without_row(table, name):
    rows = tuple(row for row in getattr(attempts, table) if row.name != name)
    return lambda patch: patch.setattr(attempts, table, rows)


def setting(owner, name, value):
    return lambda patch: patch.setattr(owner, name, value)


def never(*_, **__):
    return None


REMOVALS = {
    "embedding": without_row("FOR_AN_LP", "embedding"),
    "precise": without_row("FOR_AN_LP", "precise"),
    "precise embedding": without_row("FOR_AN_LP", "precise embedding"),
    "certificate": without_row("FOR_A_QP", "certificate"),
    "precise, on a QP": without_row("FOR_A_QP", "precise"),
    "far bounds": setting(relaxation, "FAR", float("inf")),
    "polishing": setting(polish, "MAX_STEPS", 0),
    "polishing in 32 digits": setting(polish, "LAST_RESORT", -1),
    "polishing's correction": setting(polish._Acceptance, "_corrected", never),
    "polishing a rounded point": setting(optimality, "RESIDUAL_ROUND_OFF", -1),
    "polishing an exhausted run": setting(optimality, "LOOSE_TOL", 0.0),
    "32 digits in mid-solve": setting(system.NewtonSystem, "note_inaccurate_direction", never),
    "damping": setting(system.NewtonSystem, "try_damping", never),
    "more regularisation": setting(system, "MOST_REGULARISATION", 0),
    "lifting": setting(fast, "_creeps", never),
    "leaving a rounded residual": setting(fast, "DATA_ROUNDING", -1),
    "the verifier's further digits": setting(search, "with_more_digits", lambda point: ()),
}
