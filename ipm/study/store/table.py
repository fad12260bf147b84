"""runs.csv: the table of run records."""

import json
import math
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from ipm.arithmetic.text import for_json
from ipm.formats.spreadsheet import escape_cell, unescape_cell
from ipm.study.paths import PUBLISHED_RUNS
from ipm.study.store.record import (
    FORMAT_VERSION,
    OPTIONAL_COLUMNS,
    REAL_COLUMNS,
    RunRecord,
    parsed,
    parsed_trace,
)
from ipm.support.atomic import atomic_path

_TYPES = {field.name: field.type for field in fields(RunRecord)}
COLUMNS = list(_TYPES)
_TEXT = [name for name, kind in _TYPES.items() if kind is str]
_WHOLE = [name for name, kind in _TYPES.items() if kind in (int, int | None)]
_FLAGS = [name for name, kind in _TYPES.items() if kind == bool | None]
_MAPPINGS = [name for name, kind in _TYPES.items() if getattr(kind, "__origin__", None) is dict]


def runs_frame(records: Iterable[RunRecord]) -> pd.DataFrame:
    """One row for each record."""
    return _typed(pd.DataFrame([vars(record) for record in records], columns=COLUMNS))


def write_runs(frame: pd.DataFrame, path: str | Path) -> None:
    """Write the table atomically, compressed if the name ends in .gz."""
    table = frame.copy()
    for name in table.columns:
        if name in _MAPPINGS:
            table[name] = [
                json.dumps(cell, separators=(",", ":"), default=for_json) for cell in table[name]
            ]
        elif name in _TEXT:
            table[name] = [escape_cell(cell) for cell in table[name].fillna("")]
        elif name in _WHOLE:
            table[name] = table[name].astype("Int64")
    # With no time or name in its header, an unchanged table compresses to the same bytes.
    gzip: Any = {"method": "gzip", "mtime": 0, "filename": ""}
    compression = gzip if Path(path).suffix == ".gz" else None
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        table.to_csv(file, index=False, compression=compression, lineterminator="\r\n")


def read_runs(path: str | Path = PUBLISHED_RUNS) -> pd.DataFrame:
    """Read runs.csv or runs.csv.gz, by default that of the published study.

    Missing text is "", a missing number NaN and a missing flag None; mappings are dicts. A
    column of reals holds objects if, and only if, one of them is beyond the range of a double.
    """
    try:
        frame = pd.read_csv(
            path,
            dtype=dict.fromkeys(
                _TEXT + _MAPPINGS + REAL_COLUMNS, str
            ),  # float() then rounds exactly
            keep_default_na=False,
            na_values={name: ["", "nan"] for name in _WHOLE + REAL_COLUMNS + _FLAGS},
            low_memory=False,
        )
    except (ValueError, EOFError) as error:
        raise ValueError(f"{path} is not a table of runs: {error}".strip()) from None
    if "format_version" not in frame:
        raise ValueError(f"{path} is not a table of runs: it has no column format_version")
    if other := set(frame["format_version"]) - {FORMAT_VERSION}:
        raise ValueError(f"{path} has format version {other.pop()}, not {FORMAT_VERSION}")
    empty = {name: "" if name in _TEXT else None for name in OPTIONAL_COLUMNS}
    frame = frame.assign(**{name: cell for name, cell in empty.items() if name not in frame})
    if absent := [name for name in COLUMNS if name not in frame]:
        raise ValueError(f"{path} lacks the column {absent[0]}")
    for name in _TEXT:
        frame[name] = frame[name].map(unescape_cell)
    for name in _MAPPINGS:
        try:
            frame[name] = pd.Series([json.loads(cell) for cell in frame[name]], dtype=object)
        except ValueError:
            raise ValueError(f"{path} has a damaged cell in the column {name}") from None
    frame["trace"] = frame["trace"].map(parsed_trace).astype(object)
    return _typed(frame)


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    for name in _WHOLE:
        frame[name] = frame[name].astype(float if frame[name].isna().any() else "int64")
    for name in _FLAGS:
        flags = [None if pd.isna(cell) else bool(cell) for cell in frame[name]]
        frame[name] = pd.Series(flags, dtype=object)
    for name in REAL_COLUMNS:
        cells = [math.nan if cell is None else parsed(cell) for cell in frame[name]]
        fits = all(getattr(cell, "fits_a_double", True) for cell in cells)
        frame[name] = pd.Series(cells, frame.index, float if fits else object)
    return frame.astype({"verified": bool})
