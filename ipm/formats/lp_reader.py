"""Reading CPLEX LP files. HiGHS parses them; what it would drop or guess is refused here."""

import re
import tempfile
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.formats.errors import FilePath, FormatError, decimal_comma, quote, relaxation_warning
from ipm.formats.source import read_text
from ipm.problem import LinearProgram

_HIGHS_OPTIONS: dict[str, Any] = {
    "log_to_console": False,
    "small_matrix_value": 1e-12,  # the least that HiGHS allows
    "large_matrix_value": 1e30,
    "infinite_cost": 1e30,
}
_COMMENT = re.compile(r"\\[^\n]*")
_DECIMAL_COMMA = re.compile(r"(?<![^\s:+\-<>=])[\d.]*\d,\d+")
_NOT_FINITE = re.compile(r"nan|inf|infinity", re.IGNORECASE)


class _Remark(NamedTuple):
    """An error or a warning in HiGHS's log."""

    is_error: bool
    line: int | None
    text: str


def read_lp(path: FilePath, *, max_bytes: int | None = None) -> LinearProgram:
    """Read a CPLEX LP file, plain or compressed with gzip, bzip2 or xz.

    A malformed file raises FormatError. `max_bytes` replaces the limit on decompressed size.
    """
    text = read_text(path, max_bytes).replace("−", "-")
    highs, remarks = _parse(text)
    text = _COMMENT.sub("", text)
    if "," in text and (comma := _DECIMAL_COMMA.search(text)):
        cause = decimal_comma(comma[0])
        raise FormatError(path, text.count("\n", 0, comma.start()) + 1, cause)
    for remark in remarks:
        if remark.is_error or "is ignored" in remark.text:
            raise FormatError(path, remark.line, remark.text.replace("is ignored", "is ambiguous"))
    model = highs.getLp()
    if highs.getHessianNumNz():
        raise FormatError(path, _line_of(r"\[", text), "quadratic terms are not supported")
    kinds = [kind.name for kind in model.integrality_]
    if any(kind.startswith("kSemi") for kind in kinds):
        cause = "semi-continuous variables are not supported: this is not an LP"
        raise FormatError(path, _line_of(r"(?im)^[ \t]*semi", text), cause)
    if not model.num_col_:
        raise FormatError(path, 1, "the file has no variables")
    for name in filter(_NOT_FINITE.fullmatch, model.col_names_):
        cause = f"{quote(name)} stands in an expression, whose numbers must be finite"
        raise FormatError(path, _line_of(rf"(?<![^\s:+\-]){name}\b", text), cause)
    try:
        lp = _to_linear_program(model, Path(path).name.partition(".")[0])
    except ValueError as error:
        raise FormatError(path, None, str(error)) from None

    notes = [f"line {r.line}: {r.text}" if r.line else r.text for r in remarks]
    if integers := kinds.count("kInteger"):
        notes.append(relaxation_warning(integers))
    if (crossed := (lp.col_lower == 0) & (lp.col_upper < 0)).any():
        name = model.col_names_[crossed.argmax()]
        notes.append(
            f"{quote(name)} has a negative upper bound and, as LP files have it, lower bound 0: "
            "the LP is infeasible unless you give another, such as -inf"
        )
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return lp


def _parse(text: str) -> tuple[Any, list[_Remark]]:
    import highspy

    class QuietHighs(highspy.Highs):
        def enableCallbacks(self) -> None:
            """Called on construction, where it would print a banner to standard output."""

    highs = QuietHighs()
    # HiGHS gets a copy, since it knows neither our encodings nor our compressions.
    with tempfile.TemporaryDirectory() as folder:
        copy, log = Path(folder, "model.lp"), Path(folder, "log")
        copy.write_text(text, encoding="utf-8")
        for option, value in {**_HIGHS_OPTIONS, "log_file": str(log)}.items():
            highs.setOptionValue(option, value)
        failed = highs.readModel(str(copy)) == highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        remarks = _remarks(log.read_text(encoding="utf-8", errors="replace"))
    if failed:
        remarks.append(_Remark(True, None, "this is not a CPLEX LP file"))
    return highs, remarks


def _remarks(log: str) -> list[_Remark]:
    remarks = []
    for entry in re.split(r"(?m)^(?=ERROR:|WARNING:)", log)[1:]:
        level, _, text = entry.partition("\n")[0].partition(":")
        text = " ".join(text.replace(" by HiGHS", "").removeprefix(" HighsSparseMatrix").split())
        if "found end of file" in text:
            text += ", so the file is probably truncated"
        if advice := re.search(r"= help: (.*)", entry):
            text += f" ({advice[1]})"
        place = re.search(r"--> .*:(\d+):\d+", entry)
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:300])
        remarks.append(_Remark(level == "ERROR", int(place[1]) if place else None, text))
    return remarks


def _line_of(pattern: str, text: str) -> int | None:
    match = re.search(pattern, text)
    return text.count("\n", 0, match.start()) + 1 if match else None


def _to_linear_program(model: Any, name: str) -> LinearProgram:
    matrix = model.a_matrix_
    data = np.array(matrix.value_), np.array(matrix.index_, dtype=int), np.array(matrix.start_)
    return LinearProgram(
        model.col_cost_,
        sp.csc_array(data, shape=(model.num_row_, model.num_col_)),
        model.row_lower_,
        model.row_upper_,
        model.col_lower_,
        model.col_upper_,
        offset=model.offset_,
        maximize=model.sense_.name == "kMaximize",
        name=name,
        row_names=model.row_names_ or None,
        col_names=model.col_names_,
    )
