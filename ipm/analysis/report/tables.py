"""The report's tables as files: CSV with every digit, and LaTeX as the page prints them."""

import csv
from dataclasses import dataclass
from functools import reduce
from numbers import Real
from operator import or_
from pathlib import Path
from typing import Any

from pylatexenc.latexencode import UnicodeToLatexEncoder

from ipm.analysis.statistics.estimates import Estimate, Share, Typical
from ipm.formats.spreadsheet import escape_cell
from ipm.support.atomic import atomic_path

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_LATEX = UnicodeToLatexEncoder(unknown_char_policy="replace", unknown_char_warning=False)


@dataclass(frozen=True)
class Sheet:
    """A table's cells, as values and as they are printed."""

    headings: list[str]
    values: list[list[Any]]
    printed: list[list[str]]
    worded: list[bool]  # the columns that are set flush left

    def save(self, stem: Path) -> None:
        rows = [reduce(or_, map(_fields, self.headings, row)) for row in self.values]
        columns = list(dict.fromkeys(key for row in rows for key in row))
        with (
            atomic_path(stem.with_suffix(".csv")) as path,
            path.open("w", newline="", encoding="utf-8") as file,
        ):
            csv.writer(file).writerow(map(escape_cell, columns))
            csv.DictWriter(file, columns).writerows(rows)
        head, *body = (
            " & ".join(map(_latex, row)) + r" \\" for row in [self.headings, *self.printed]
        )
        alignment = "".join("l" if words else "r" for words in self.worded)
        lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline", *body, r"\hline"]
        with atomic_path(stem.with_suffix(".tex")) as path:
            path.write_text("\n".join([*lines, r"\end{tabular}", ""]), encoding="utf-8")


def _fields(heading: str, value: Any) -> dict[str, Any]:
    """A cell such as 0.3 [0.2, 0.4] or "7 of 9" gets a column for each number."""
    if isinstance(value, Estimate):
        ends = zip(("low", "high"), value.interval or (), strict=False)
        return _fields(heading, value.value) | {f"{heading}, {name}": end for name, end in ends}
    if isinstance(value, Share):
        return {heading: value.count, f"{heading}, of": value.total}
    if isinstance(value, Typical):
        return _fields(heading, value.value) | {f"{heading}, censored": value.censored}
    if value is None or isinstance(value, Real):
        return {heading: value if value == value else None}
    return {heading: escape_cell(str(value))}


def _latex(text: str) -> str:
    def piece(character: str) -> str:
        if ord(character) in _SUPERSCRIPTS:
            return f"$^{{{character.translate(_SUPERSCRIPTS)}}}$"
        # After a line's end, LaTeX would take a bracket or a star for an argument.
        return f"{{{character}}}" if character in "[*" else _LATEX.unicode_to_latex(character)

    return "".join(map(piece, text)).replace("}$$^{", "")
