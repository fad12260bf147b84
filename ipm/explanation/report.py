"""What `ipm.explain` returns: the findings, as text, as data and as a page."""

from collections.abc import Iterable
from typing import Any

from ipm.explanation.findings import Findings
from ipm.explanation.screen import screen
from ipm.explanation.wording import USUAL
from ipm.formats.errors import FilePath
from ipm.formats.solution import plain, summary
from ipm.support.atomic import atomic_path


class Explanation(Findings):
    """Why a model took its iterations. `result` is the solve, and `to_dict()` has the rest."""

    def __repr__(self) -> str:
        return screen(self)

    def _repr_html_(self) -> str:
        return self._page(whole=False)

    def write_html(self, path: FilePath) -> None:
        """Write a page with plots, which needs no other file."""
        text = self._page(whole=True)
        with atomic_path(path) as temporary:
            temporary.write_text(text, encoding="utf-8")

    def to_dict(self) -> dict[str, Any]:
        """The findings as plain data, which is what `ipm explain --json` prints."""
        interior, short = self.interior, self.shortfall
        data = summary(self.lp, self.result) | {
            "interrupted": self.interrupted,
            "published": self._published(),
            "spent": self.spent,
            "length": self.length,
            "length_tol": self.path and self.path.tol,
            "bounds_left_out": self.bounds_left_out,
            "cause": self.cause,
            "blocking": _records(self.blocking),
            "groups": _records(self.path.blames if self.path else []),
            "ranges": _records(self.ranges),
            "suspects": [
                {"finding": s.finding, **s.members._asdict(), "value": s.value}
                for s in self.suspects
            ],
            "interior": interior and {"found": interior.found, "tight": _records(interior.tight)},
            "certificate": self._certificate(),
            "shortfall": short
            and {"unit": short.unit, "needed": short.needed, "available": short.available},
            "trials": _records(self.trials),
            "untried": self.untried,
            "missing": self.missing,
            "total_seconds": self.seconds,
        }
        return plain(data)

    def _published(self) -> dict[str, Any] | None:
        if (placing := self.placing) is None:
            return None
        return {
            "algorithm": placing.algorithm,
            "problems": len(placing.neighbours),
            "sizes": placing.sizes,
            "median": placing.count_at(0.5),
            "usual": [placing.count_at(share) for share in USUAL],
            "fewer": placing.fewer_than(self.iterations),
        }

    def _certificate(self) -> dict[str, Any] | None:
        if (proof := self.certificate) is None:
            return None
        data: dict[str, Any] = {"rows": [], "columns": [], "minimal": proof.is_minimal}
        for line, weight in zip(proof.lines, proof.weights, strict=True):
            kind = "rows" if line < self.groups.rows else "columns"
            data[kind].append({"name": self.groups.line_names[line], "weight": weight})
        return data

    def _page(self, whole: bool) -> str:
        from ipm.explanation.page import page  # loads Matplotlib

        return page(self, whole)


def _records(rows: Iterable[Any]) -> list[dict[str, Any]]:
    return [row._asdict() for row in rows]
