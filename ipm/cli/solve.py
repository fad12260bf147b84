"""`ipm solve`: from a model file to a log, a summary, a solution file and a plot."""

import argparse
from dataclasses import replace
from enum import IntEnum
from pathlib import Path
from typing import Any

from ipm import LinearProgram, Result, Status, solve
from ipm.cli.arguments import (
    Adder,
    add_method,
    add_model,
    add_stopping,
    check_outputs,
    checked_settings,
    read_problem,
)
from ipm.cli.terminal import complain, deferred_interrupt, say, shown_warnings
from ipm.formats.log import IterationLog, describe_model, describe_result
from ipm.formats.names import printable
from ipm.formats.ranges import describe_ranges
from ipm.formats.solution import summary, to_json, write_solution
from ipm.methods import Method
from ipm.result import Progress
from ipm.study.tracebacks import raised_at


class ExitCode(IntEnum):
    """What the shell is told. Python itself uses 1 for a crash."""

    OPTIMAL = 0
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNBOUNDED = 4
    LIMIT_REACHED = 5
    NUMERICAL_FAILURE = 6
    OUTPUT_NOT_WRITTEN = 7
    INTERRUPTED = 130


_EXIT_CODES = {
    Status.optimal: ExitCode.OPTIMAL,
    Status.infeasible: ExitCode.INFEASIBLE,
    Status.unbounded: ExitCode.UNBOUNDED,
    Status.iteration_limit: ExitCode.LIMIT_REACHED,
    Status.time_limit: ExitCode.LIMIT_REACHED,
    Status.numerical_failure: ExitCode.NUMERICAL_FAILURE,
}
_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments. One that is left out takes the solver's default."""
    codes = (f"{code.value} {code.name.lower().replace('_', ' ')}" for code in ExitCode)
    parser.epilog = f"exit codes: {', '.join(codes)}"
    add_model(parser)

    add: Adder = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print only a JSON summary")
    add("-q", "--quiet", action="store_true", help="print no iteration log")
    add("--solution", type=Path, metavar="FILE", help="write values and duals (CSV, or .json)")
    add("--plot", type=Path, metavar="FILE", help="draw the convergence (.png, .pdf or .svg)")

    add = add_method(parser)
    add("--precision", type=int, metavar="BITS", help="multiple precision, for a small model")
    add("--finite-termination", action="store_true", help="end on the optimal face, exactly")
    add("--vertex", action="store_true", help="go on to a vertex, and add ranges to --solution")
    add("--monitors", action="store_true", help="check the theorems at every iterate")

    add = add_stopping(parser)
    add("--time-limit", type=float, metavar="SECONDS", help="time limit")


def run(args: argparse.Namespace) -> int:
    """Solve the model and return the exit code."""
    with shown_warnings() as warned:
        try:
            method, settings = checked_settings(args)
            _check_outputs(args)
            lp = read_problem(args)
            result = _solve(lp, method, settings, args)
        except (ValueError, OSError) as error:
            return refuse(error, args.json, warned)
        if args.json:
            say(to_json({**summary(lp, result), "file": str(args.model), "warnings": warned}))
        else:
            say(f"\n{describe_result(result)}")
        if not _write_outputs(lp, result, args):
            return ExitCode.OUTPUT_NOT_WRITTEN
    return ExitCode.INTERRUPTED if result.interrupted else _EXIT_CODES[result.status]


def refuse(error: Exception, as_json: bool, warned: list[str]) -> int:
    """Report bad input, and return its exit code."""
    if raised_at(error):
        raise error  # a fault in the user's rule, whose traceback says more than one line could
    named = isinstance(error, OSError) and error.filename and f"{error.filename}: {error.strerror}"
    complain("error", message := named or str(error))
    if as_json:
        nothing = {"status": "error", "objective": None, "iterations": 0}
        say(to_json({**nothing, "message": message, "warnings": warned}))
    return ExitCode.BAD_INPUT


def _check_outputs(args: argparse.Namespace) -> None:
    if args.plot and args.plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise ValueError(f"--plot {args.plot}: the name must end in {', '.join(_PLOT_SUFFIXES)}")
    check_outputs(args.model, {"--solution": args.solution, "--plot": args.plot})


def _solve(
    lp: LinearProgram, method: Method, settings: dict[str, Any], args: argparse.Namespace
) -> Result:
    if not args.json:
        say(f"{printable(title_of(lp, args.model))}: {describe_model(lp)}")
    log = None if args.json or args.quiet else IterationLog()
    if log:
        say(f"Ranges: {describe_ranges(lp)}")
    with deferred_interrupt() as interrupted:

        def observe(progress: Progress) -> bool:
            if log:
                say(log.report(progress))
            return interrupted.is_set()

        result = solve(lp, method, callback=observe, **settings)
    return replace(result, message="stopped by Ctrl-C") if result.interrupted else result


def _write_outputs(lp: LinearProgram, result: Result, args: argparse.Namespace) -> bool:
    """Write each file asked for, even if another fails, and return whether all were written."""

    def write_plot(lp: LinearProgram, result: Result, path: Path) -> None:
        from ipm.plot import convergence

        convergence(result, printable(title_of(lp, args.model)), path)

    all_written = True
    for path, write in ((args.solution, write_solution), (args.plot, write_plot)):
        if path is None:
            continue
        try:
            write(lp, result, path)
        except OSError as error:
            complain("error", f"cannot write {path}: {error.strerror or error}")
            all_written = False
        else:
            if not args.json:
                say(f"{'Wrote':<11} {printable(str(path))}")
    return all_written


def title_of(lp: LinearProgram, path: Path) -> str:
    return f"{lp.name} ({path.name})" if lp.name else path.name
