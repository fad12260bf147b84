"""From the user's LP to the form that the methods iterate on, and back."""

from dataclasses import dataclass

from ipm.prepare.form import Form, Standardised, standardise
from ipm.prepare.model import Model
from ipm.prepare.presolve import Presolved, presolve
from ipm.problem import LinearProgram
from ipm.support.arrays import Vector


@dataclass(frozen=True)
class Prepared:
    lp: LinearProgram
    presolved: Presolved | None
    standardised: Standardised

    @property
    def form(self) -> Form:
        return self.standardised.form

    def restore(
        self, x: Vector, y: Vector, ray: bool = False, dx: Vector | None = None
    ) -> tuple[Vector, Vector]:
        """Map a point of the form, or a pair of rays, to the LP's columns and rows."""
        x, y = self.standardised.restore(x, y, ray, dx)
        if self.presolved:
            x, y = self.presolved.restore(x, y, ray)
        return x, y if ray else self.lp.sense * y

    def carry(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """The inverse of `restore`: map a point of the LP's columns and rows to the form."""
        y, A = self.lp.sense * y, self.lp.A
        if self.presolved:
            (x, y), A = self.presolved.carry(x, y), self.presolved.model.A
        return self.standardised.carry(x, A @ x, y)


def prepare(
    lp: LinearProgram, reduce: bool, scale: bool, multiplicity: Vector | None = None
) -> Prepared:
    model = Model.of(lp)
    presolved = presolve(model) if reduce else None
    model = presolved.model if presolved else model
    return Prepared(lp, presolved, standardise(model, scale, multiplicity))
