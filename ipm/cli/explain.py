"""`ipm explain`: from a model file to the reasons for its iteration count."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ipm.cli.arguments import (
    add_method,
    add_model,
    add_stopping,
    check_outputs,
    checked_settings,
    read_problem,
)
from ipm.cli.solve import ExitCode, refuse, title_of
from ipm.cli.terminal import complain, deferred_interrupt, say, shown_warnings
from ipm.formats.names import printable
from ipm.formats.solution import to_json

if TYPE_CHECKING:
    from ipm.explanation import Explanation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The method and its settings are those of the solve that is to be explained."""
    parser.epilog = "The exit code is 0 whatever the model's status, and otherwise as for solve."
    add_model(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print only the findings, as JSON")
    add("--html", type=Path, metavar="FILE", help="write a page with plots")
    add("--conflict", type=Path, metavar="FILE", help="write why it is infeasible, as an .lp file")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add_method(parser)
    budget = "for all of the work (default 60)"
    add_stopping(parser)("--time-limit", type=float, metavar="SECONDS", help=budget)


def run(args: argparse.Namespace) -> int:
    """Explain the model and return the exit code."""
    with shown_warnings() as warned:
        try:
            found = _explain(args)
        except (ValueError, OSError) as error:
            return refuse(error, args.json, warned)
    if args.json:
        say(to_json(found.to_dict() | {"file": str(args.model), "warnings": warned}))
    else:
        say(str(found))
    if args.conflict and not found.conflict:
        complain("warning", f"{args.conflict} is not written: the model is not proved infeasible")
    writers = (
        (args.html, found.write_html),
        (args.conflict, found.conflict and found.conflict.write),
    )
    for path, write in writers:
        if not (path and write):
            continue
        try:
            write(path)
        except OSError as error:
            complain("error", f"cannot write {path}: {error.strerror or error}")
            return ExitCode.OUTPUT_NOT_WRITTEN
        if not args.json:
            say(f"\nWrote {printable(str(path))}")
    return ExitCode.INTERRUPTED if found.interrupted else 0


def _explain(args: argparse.Namespace) -> "Explanation":
    method, settings = checked_settings(args)
    check_outputs(args.model, {"--html": args.html, "--conflict": args.conflict})
    lp = read_problem(args)

    # Imported here, because they load Numba, which `ipm --help` should not wait for.
    from ipm.explanation import explain
    from ipm.explanation.budget import ProgressLines

    lines = ProgressLines()
    with deferred_interrupt() as interrupted:

        def report(text: str) -> bool:
            if not args.quiet:
                lines(text)
            return interrupted.is_set()

        found = explain(lp, method, progress=report, **settings)
    found.name = title_of(lp, args.model)
    return found
