"""A program's constraints in the LP format, for people to read."""

import re
import textwrap
from collections.abc import Sequence

from ipm.formats.errors import FilePath
from ipm.formats.names import col_names, row_names
from ipm.problem import LinearProgram
from ipm.support.atomic import atomic_path


def write_constraints(lp: LinearProgram, path: FilePath) -> None:
    """The objective is left out, and a row with two sides is written twice."""
    A, cols = lp.A.tocsr(), _legal(col_names(lp))
    lines = ["Minimize", f" nothing: 0 {cols[0]}", "Subject To"]
    for i, name in enumerate(_legal(row_names(lp))):
        own = slice(A.indptr[i], A.indptr[i + 1])
        terms = zip(A.data[own].tolist(), A.indices[own], strict=True)
        left = " ".join(f"{a:+} {cols[j]}" for a, j in terms) or f"0 {cols[0]}"
        sides = {">=": lp.row_lower[i], "<=": lp.row_upper[i]}
        finite = [f"{sense}{side}" for sense, side in sides.items() if abs(side) < float("inf")]
        for suffix, side in zip(("", "_upper"), finite, strict=False):
            text = f" {name}{suffix}: {left} {side}"
            lines += textwrap.wrap(
                text, 100, subsequent_indent="   ", break_long_words=False, break_on_hyphens=False
            )
    bounds = zip(lp.col_lower, cols, lp.col_upper, strict=True)
    lines += ["Bounds", *(f" {low} <= {name} <= {high:+}" for low, name, high in bounds), "End\n"]
    with atomic_path(path) as temporary:
        temporary.write_text("\n".join(lines), encoding="utf-8")


def _legal(names: Sequence[str]) -> list[str]:
    """Brackets become parentheses. What could be a number or a keyword gets an underscore."""
    legal = [re.sub(r"[^\w(),.]", "_", str(n).replace("[", "(").replace("]", ")")) for n in names]
    legal = [f"_{name}" if _RESERVED.match(name) else name for name in legal]
    is_unique = len(set(legal)) == len(legal)
    return legal if is_unique else [f"{name}_{k}" for k, name in enumerate(legal)]


_RESERVED = re.compile(
    r"[\d.]|e\d|inf|nan|(e|end|free|st|s\.t\.|bounds?|m(in|ax)\w*|bin\w*|gen\w*|int\w*|s[eo]\w{1,3}|)$",
    re.IGNORECASE,
)
