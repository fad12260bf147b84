"""Reading MPS files: the sections, and the choice between free and fixed form."""

import re
import warnings
from collections.abc import Callable
from itertools import chain

from ipm.formats.errors import FilePath, FormatError, LineError, quote
from ipm.formats.mps_fields import fixed_fields, lines_of, without_comment
from ipm.formats.mps_model import MpsModel
from ipm.formats.source import read_text
from ipm.problem import LinearProgram

_DATA_SECTIONS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
_SENSE_SECTIONS = {"OBJSENSE", "OBJSENS", "OBJSENCE"}
_UNSUPPORTED = {
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS"], "quadratic terms"),
    **dict.fromkeys(["SOS", "SETS"], "special ordered sets (SOS)"),
    **dict.fromkeys(["LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"], "cut pools"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
}
_SECTIONS = {"NAME", "OBJNAME", "ENDATA", *_DATA_SECTIONS, *_SENSE_SECTIONS, *_UNSUPPORTED}
_PULP_MAXIMIZE = re.compile(r"\*\s*SENSE:\s*Max", re.IGNORECASE)


def read_mps(path: FilePath, *, max_bytes: int | None = None) -> LinearProgram:
    """Read an MPS file, fixed or free, plain or compressed with gzip, bzip2 or xz.

    A malformed file raises FormatError. `max_bytes` replaces the limit on decompressed size.
    """
    text = read_text(path, max_bytes)
    errors = []
    # Fixed form differs from free form only in files that free form rejects.
    for fixed in (False, True):
        parser = _Parser(path, fixed)
        try:
            lp = parser.parse(text)
        except FormatError as error:
            errors.append(error)
            continue
        for message in parser.model.warnings:
            warnings.warn(f"{path}: {message}", stacklevel=2)
        return lp
    raise max(errors, key=lambda error: error.line or 0)  # the form that got further


class _Parser:
    """Hands each data line to the model's reader for the current section."""

    def __init__(self, path: FilePath, fixed: bool) -> None:
        self.path, self.fixed = path, fixed
        self.model = MpsModel()
        self.seen: list[str] = []
        self.read: Callable[[list[str]], None] = self._outside_sections
        self.comment_says_maximize = False

    def parse(self, text: str) -> LinearProgram:
        number = 0
        try:
            for number, line in enumerate(chain.from_iterable(lines_of(text)), 1):  # noqa: B007
                fields = line.split()
                if len(fields) > 2 and line[0] == " " and not self.fixed and "COLUMNS" in self.seen:
                    if "$" not in line and "*" not in line:
                        self.read(fields)  # nearly every line of a large file
                        continue
                if fields:
                    self._read_line(line, fields)
            return self._finish()
        except LineError as error:
            cause = str(error)
            if "ENDATA" not in self.seen and self.seen and number == text.rstrip().count("\n") + 1:
                cause = _truncated(cause, line)
            raise FormatError(self.path, number, cause) from None

    def _read_line(self, line: str, fields: list[str]) -> None:
        if line[0] == "*" or (fields[0][0] in "*$" and "ROWS" not in self.seen):
            self.comment_says_maximize |= bool(_PULP_MAXIMIZE.match(line.lstrip()))
            return
        if "$" in line or "*" in line:
            if fields[0].upper() in _SECTIONS and fields[1:] and fields[1][0] in "$*":
                fields = fields if fields[1] in self.model.rows else fields[:1]
            fields = without_comment(fields, self.model.rows, self.model.columns)
        if not fields:
            return
        if self._is_header(line, fields):
            self._begin(fields[0].upper(), fields[1:])
        elif len(fields) == 1 and line[0].isalpha() and self.seen[-1:] and self._in_data():
            raise LineError(f"unknown section {quote(fields[0])}")
        elif self.fixed and self._in_data():
            fields = without_comment(fixed_fields(line), self.model.rows, self.model.columns)
            continues = self.seen[-1] == "COLUMNS" and len(fields) in (2, 4) and line[:14].isspace()
            (self.model.continue_column if continues else self.read)(fields)
        else:
            self.read(fields)

    def _in_data(self) -> bool:
        return bool(self.seen) and self.seen[-1] in _DATA_SECTIONS

    def _is_header(self, line: str, fields: list[str]) -> bool:
        """Headers may be indented and data may not be, so position alone does not tell."""
        word = fields[0].upper()
        if word not in _SECTIONS:
            return False
        if len(fields) == 1 or not self._in_data():
            return True
        takes_argument = word not in _DATA_SECTIONS and not line[0].isspace()
        return takes_argument and (len(fields) == 2 or word == "CSECTION")

    def _begin(self, section: str, arguments: list[str]) -> None:
        model = self.model
        if section in _UNSUPPORTED:
            raise LineError(f"section {section}: {_UNSUPPORTED[section]} are not supported")
        if "ENDATA" in self.seen:
            # A quadratic part may come after ENDATA, under a NAME line of its own.
            if section in ("NAME", "ENDATA"):
                return
            raise LineError(f"section {section} comes after ENDATA")
        if self.seen and self.seen[-1] in _SENSE_SECTIONS and model.maximize is None:
            raise LineError("OBJSENSE is not followed by MAX or MIN")
        needed = "ROWS" if section == "COLUMNS" else "COLUMNS"
        if section in {*_DATA_SECTIONS, "ENDATA"} - {"ROWS"} and needed not in self.seen:
            raise LineError(f"there is no {needed} section before {section}")
        self.seen.append(section)
        self.read = {
            "ROWS": model.read_row,
            "COLUMNS": model.read_column,
            "RHS": model.read_rhs,
            "RANGES": model.read_range,
            "BOUNDS": model.read_bound,
            "OBJNAME": model.read_objective_name,
            **dict.fromkeys(_SENSE_SECTIONS, model.read_sense),
        }.get(section, self._outside_sections)
        if section == "NAME":
            model.name = " ".join(arguments)
        elif arguments and section not in _DATA_SECTIONS:
            self.read(arguments)

    def _outside_sections(self, fields: list[str]) -> None:
        found = quote(" ".join(fields))
        if "ENDATA" in self.seen:
            raise LineError(f"{found} comes after ENDATA; start the line with * if it is a comment")
        if self.seen == ["NAME"] and not self.model.name and len(fields) == 1:
            self.model.name = fields[0]
            return
        raise LineError(f"expected an MPS section such as NAME or ROWS, but found {found}")

    def _finish(self) -> LinearProgram:
        if "ENDATA" not in self.seen:
            raise LineError(_NO_END)
        if self.comment_says_maximize and self.model.maximize is None:
            self.model.maximize = True
            self.model.warnings.append(
                "maximising, as the comment *SENSE:Maximize asks; other readers may minimise"
            )
        return self.model.build()


_NO_END = "the file ends without ENDATA, so it is probably truncated"


def _truncated(cause: str, line: str) -> str:
    return cause if cause == _NO_END or line.strip().upper() == "ENDATA" else f"{_NO_END} ({cause})"
