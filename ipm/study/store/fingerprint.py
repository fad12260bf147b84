"""What stored runs depend on: what the source code does, and the versions of packages.

Most of the package goes into `code_hash`, under which every run is filed. Code that only some runs
use has a hash of its own, in their keys. Code that is not named below counts for all runs, so a
new file can cost a rerun, but never lets a stale result through.
"""

import ast
import hashlib
from functools import cache
from importlib import metadata

from ipm.study.paths import PACKAGE
from ipm.study.run_spec import digest
from ipm.study.store.record import FORMAT_VERSION

NUMERICAL_PACKAGES = ("numpy", "scipy", "numba", "pymetis", "qdldl", "gmpy2")

# How the paths of each part's files begin. A file belongs to the part with the longest match.
PARTS = {
    "every run": ("", "formats/spreadsheet.py", "formats/names.py"),
    "model files": ("formats/",),
    "smooth programs": ("nonlinear/", "instances/smooth.py", "study/execution/nonlinear.py"),
    "peers": ("study/execution/peer_codes/", "study/execution/peers.py"),
    # No run of ours calls these, though a user's own family might.
    "users' tools": ("formats/mps/writer.py", "scipy_interface.py"),
    "no run": (
        *("analysis/", "bundled/", "cli/", "explanation/", "interfaces/", "study/planning/"),
        *("__main__.py", "plot.py", "central_path/plot.py", "formats/log.py"),
        *("formats/ranges.py", "formats/solution.py", "formats/lp/writer.py", "sensitivity.py"),
        *("support/platforms.py", "study/report.py", "study/store/provenance.py"),
        *("study/execution/jobs.py", "study/execution/workflow.py"),
        *("study/execution/console.py", "study/execution/progress.py"),
        *("study/execution/outdated.py", "study/execution/tables.py"),
    ),
}


@cache
def code_hash() -> str:
    """Changes with the code and the packages that every run depends on."""
    versions = map(installed_version, NUMERICAL_PACKAGES)
    return digest(FORMAT_VERSION, part_hash("every run"), *versions)


@cache
def part_hash(part: str) -> str:
    """Changes with the code and the tables of one of the `PARTS`."""
    sha = hashlib.sha256()
    for file in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.csv")]):
        path = file.relative_to(PACKAGE).as_posix()
        if part_of(path) == part:
            content = bare_code(file.read_bytes()) if file.suffix == ".py" else file.read_bytes()
            sha.update(path.encode() + content if content else b"")
    return sha.hexdigest()


def part_of(path: str) -> str:
    matches = [(start, part) for part in PARTS for start in PARTS[part] if path.startswith(start)]
    return max(matches, key=lambda match: len(match[0]))[1]


@cache
def bare_code(source: bytes) -> bytes:
    """Python code without comments or docstrings, in a standard layout. Anything else as it is."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return source
    for node in ast.walk(tree):
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not _does_nothing(statement)]
    return ast.unparse(tree).encode()


def _does_nothing(statement: ast.stmt) -> bool:
    is_text = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return is_text or isinstance(statement, ast.Pass)


@cache
def installed_version(package: str) -> str:
    """A package's version, or "missing"."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "missing"
