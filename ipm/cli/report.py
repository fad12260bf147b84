"""`ipm report DIR`."""

import argparse
import sys
from pathlib import Path

from ipm.cli.solve import ExitCode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "directory",
        metavar="DIR",
        type=Path,
        help="a folder that holds runs.csv; the report and its figures are written into it",
    )
    add = parser.add_argument_group(
        "a sweep's plots", "A KEY is a setting or a column."
    ).add_argument
    add("-x", "--x", metavar="KEY", help="across the heat maps (default: a method's first setting)")
    add("-y", "--y", metavar="KEY", help="down the heat maps (default: its second)")
    add("--panels", metavar="KEY", help="a panel for each value (default: size), or none")
    add("--where", type=condition, action="append", default=[], metavar="KEY=A,B", help="a subset")


def condition(text: str) -> tuple[str, list[str]]:
    key, values = text.split("=", 1)
    return key, values.split(",")


def run(args: argparse.Namespace) -> int:
    # Imported here, because pandas and matplotlib would slow every command.
    from ipm.analysis.evidence import View
    from ipm.analysis.report.page import write_report

    directory: Path = args.directory
    if directory.name in ("runs.csv", "runs.csv.gz") and directory.is_file():
        directory = directory.parent
    try:
        write_report(directory, view=View(args.x, args.y, args.panels, dict(args.where)))
    except (OSError, ValueError) as error:
        print(f"ipm report: {error}", file=sys.stderr)
        return ExitCode.BAD_INPUT
    print(directory / "report.html")
    return 0
