"""A result as a JSON summary, and as a solution file with names and duals."""

import csv
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ipm.arithmetic import arithmetic_of
from ipm.formats.errors import FilePath
from ipm.formats.names import col_names, row_names
from ipm.formats.spreadsheet import escape_cell
from ipm.problem import LinearProgram
from ipm.result import Result, Status
from ipm.support.atomic import atomic_path

_HEADINGS = ("name", "value", "dual", "lower", "upper", "certificate")
_OF_A_VERTEX = ("basis", "range_lower", "range_upper")  # of a column's cost, or a row's side


def summary(lp: LinearProgram, result: Result) -> dict[str, Any]:
    """Everything about a solve but its vectors and its trace."""
    size = {"rows": lp.shape[0], "columns": lp.shape[1], "nonzeros": lp.A.nnz}
    if lp.Q is not None:
        size["quadratic_nonzeros"] = lp.Q.nnz
    shape = result.presolved_shape
    return {
        "status": result.status.value,
        "objective": result.objective,
        "iterations": result.iterations,
        "polishing_steps": result.polishing_steps,
        "message": result.message,
        "verified": bool(result.verified),
        **result.verification.errors,
        "interrupted": result.interrupted,
        "seconds": result.seconds,
        "name": lp.name,
        "sense": "maximize" if lp.maximize else "minimize",
        "size": size,
        "presolved_size": shape and {"rows": shape[0], "columns": shape[1]},
        "attempts": [
            attempt._asdict() | {"status": attempt.status.value} for attempt in result.attempts
        ],
        "linear_algebra": result.linear_algebra,
        "settings": result.settings,
        "events": result.events,
        "monitors": {name: asdict(report) for name, report in result.monitors.items()},
    }


def to_json(data: Mapping[str, Any]) -> str:
    """Strict JSON, in which NaN and the infinities are null."""
    return json.dumps(plain(data), indent=2, allow_nan=False)


def write_solution(lp: LinearProgram, result: Result, path: FilePath) -> None:
    """Write every column's and row's value and dual: as JSON if named .json, else as CSV."""
    lp = lp.held_in(arithmetic_of(result.x))
    columns, rows = _columns(lp, result), _rows(lp, result)
    if result.basis:
        from ipm.sensitivity import ranges  # loads HiGHS and pandas

        costs, sides = ranges(lp, result)
        columns = _with_ranges(columns, result.basis.cols, costs.lower, costs.upper)
        rows = _with_ranges(rows, result.basis.rows, sides.lower, sides.upper)
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        if Path(path).suffix.lower() == ".json":
            data = {**summary(lp, result), "columns": list(columns), "rows": list(rows)}
            file.write(to_json(data) + "\n")
            return
        writer = csv.DictWriter(file, ["kind", *_HEADINGS, *_OF_A_VERTEX * bool(result.basis)])
        writer.writeheader()
        writer.writerow({"kind": "status", "name": result.status.value})
        writer.writerow({"kind": "objective", "value": plain(result.objective)})
        for kind, records in (("column", columns), ("row", rows)):
            for record in records:
                writer.writerow(
                    {**plain(record), "kind": kind, "name": escape_cell(record["name"])}
                )


def _columns(lp: LinearProgram, result: Result) -> Iterator[dict[str, Any]]:
    ray = result.certificate if result.status == Status.unbounded else None
    return _records(col_names(lp), result.x, result.reduced_costs, lp.col_lower, lp.col_upper, ray)


def _rows(lp: LinearProgram, result: Result) -> Iterator[dict[str, Any]]:
    multipliers = result.certificate if result.status == Status.infeasible else None
    activity = lp.A @ result.x
    return _records(
        row_names(lp), activity, result.row_duals, lp.row_lower, lp.row_upper, multipliers
    )


def _with_ranges(records: Iterator[dict[str, Any]], *table: Any) -> Iterator[dict[str, Any]]:
    for record, *more in zip(records, *table, strict=True):
        yield record | dict(zip(_OF_A_VERTEX, more, strict=True))


def _records(*table: Any) -> Iterator[dict[str, Any]]:
    present = [column for column in table if column is not None]
    return (dict(zip(_HEADINGS, line, strict=False)) for line in zip(*present, strict=True))


def plain(value: Any) -> Any:
    """The value in the types that JSON has."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "fits_a_double"):  # as text it keeps its digits
        return str(value) if abs(value) < math.inf else None
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
